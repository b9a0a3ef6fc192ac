//! Where everyone is at any time. It stands for a game's own logic, and knows nothing of effects.

use std::f32::consts::TAU;
use std::ops::Range;

use billboard_gpu::Color;
use billboard_gpu::glam::{Mat4, Quat, Vec3, vec3};

use crate::props::Prop;

/// The battle repeats after this many seconds.
const ROUND: f32 = 8.0;
const CASTING: Range<f32> = 2.0..4.5;
/// The spell ends with a hit, which stalls the drone's engine.
const STALLED: Range<f32> = CASTING.end..6.0;

pub const WALL_CENTER: Vec3 = vec3(-2.0, 2.0, -5.0);
pub const WALL_SIZE: Vec3 = vec3(10.0, 4.0, 0.5);
pub const SHIELD_SIZE: Vec3 = vec3(0.15, 1.7, 1.7);
pub const WAND: Vec3 = vec3(-0.6, 1.9, 3.0);
pub const BOW: Vec3 = vec3(7.0, 1.3, 1.0);
const TURRET: Vec3 = vec3(-5.5, 1.1, 1.0);
const KNIGHT: Vec3 = vec3(2.2, 0.0, 1.0);

/// The game at one moment.
pub struct Moment {
    /// Seconds into the round.
    time: f32,
}

impl Moment {
    pub fn at(seconds: f64) -> Self {
        Self { time: (seconds % f64::from(ROUND)) as f32 }
    }

    /// A sine that fits this many times into a round.
    fn wave(&self, times: f32) -> f32 {
        (self.time / ROUND * times * TAU).sin()
    }

    pub fn is_casting(&self) -> bool {
        CASTING.contains(&self.time)
    }

    pub fn is_stalled(&self) -> bool {
        STALLED.contains(&self.time)
    }

    pub fn throttle(&self) -> f32 {
        0.5 + 0.5 * self.wave(2.0)
    }

    pub fn drone(&self) -> Vec3 {
        let (sin, cos) = (self.time / ROUND * TAU).sin_cos();
        let fall = ((self.time - STALLED.start) / (ROUND - STALLED.start)).max(0.0);
        vec3(-4.0 * cos, 4.6 - 1.2 * (1.0 - (fall * TAU).cos()), -1.0 + 2.0 * sin)
    }

    /// It fires along its Y axis.
    pub fn muzzle(&self) -> Mat4 {
        let aim = WALL_CENTER + vec3(3.8 * self.wave(3.0), 1.3 * self.wave(7.0), 0.0);
        let rotation = Quat::from_rotation_arc(Vec3::Y, (aim - TURRET).normalize());
        Mat4::from_rotation_translation(rotation, TURRET + rotation * Vec3::Y)
    }

    /// The knight changes hands halfway through the round, by a negative scale.
    fn knight(&self) -> Mat4 {
        let hand = if self.time < ROUND / 2.0 { 1.0 } else { -1.0 };
        Mat4::from_translation(KNIGHT) * Mat4::from_scale(vec3(1.0, 1.0, hand))
    }

    /// Its blade is along Y.
    pub fn sword(&self) -> Mat4 {
        let swing = Quat::from_rotation_x(0.5) * Quat::from_rotation_z(0.5 + 1.3 * self.wave(10.0));
        self.knight() * Mat4::from_rotation_translation(swing, vec3(-0.2, 1.3, 0.4))
    }

    pub fn shield_position(&self) -> Vec3 {
        KNIGHT + vec3(0.9, 1.3 + 0.3 * self.wave(3.0), 0.0)
    }

    pub fn shield_rotation(&self) -> Quat {
        Quat::from_rotation_y(0.5 * self.wave(2.0))
    }

    pub fn props(&self) -> Vec<Prop> {
        let world = Mat4::IDENTITY;
        let steel = Color::rgb(0.5, 0.55, 0.62);
        let figure = |feet: Vec3, color| {
            let body = Prop::new(world, feet + Vec3::Y * 0.7, vec3(0.5, 1.4, 0.5), color);
            [body, Prop::new(world, feet + Vec3::Y * 1.62, Vec3::splat(0.34), color)]
        };
        let shield =
            Mat4::from_rotation_translation(self.shield_rotation(), self.shield_position());
        let mut props = vec![
            Prop::new(world, WALL_CENTER, WALL_SIZE, Color::rgb(0.2, 0.19, 0.2)),
            Prop::new(world, TURRET.with_y(0.5), Vec3::ONE, Color::rgb(0.25, 0.3, 0.2)),
            Prop::new(self.muzzle(), Vec3::NEG_Y * 0.6, vec3(0.22, 1.2, 0.22), steel),
            Prop::new(world, self.drone() + Vec3::Y * 0.15, vec3(0.7, 0.25, 0.7), steel),
            Prop::new(self.sword(), Vec3::Y * 0.85, vec3(0.07, 1.7, 0.03), Color::WHITE),
            Prop::new(shield, Vec3::ZERO, SHIELD_SIZE, Color::rgb(0.5, 0.08, 0.06)),
        ];
        props.extend(figure(KNIGHT, steel));
        props.extend(figure(WAND.with_y(0.0) - Vec3::X * 0.4, Color::rgb(0.3, 0.12, 0.55)));
        props.extend(figure(BOW.with_y(0.0) + Vec3::X * 0.4, Color::rgb(0.15, 0.35, 0.12)));
        props
    }
}

/// Along an avenue that leads away behind the arena.
pub fn torches() -> impl Iterator<Item = Vec3> {
    (0..60).flat_map(|row| [-9.0, 9.0].map(|x| vec3(x, 0.0, 2.0 - 6.0 * row as f32)))
}

//! A particle's size, roll and colour. They follow from its state, so neither simulator stores
//! them.

use glam::{Quat, Vec2, Vec3, Vec4};

use crate::compile::emitter::CompiledEmitter;
use crate::compile::features::Traits;
use crate::random::{Channel, random};
use crate::state::State;

/// A depth is a multiple of the width, so neither factor may vanish.
pub const LEAST_SIDE: f32 = 1e-4;

/// What follows from a [`State`].
#[derive(Clone, Copy, Debug)]
pub struct Appearance {
    /// Seconds.
    pub life: f32,
    /// Width and height.
    pub size: Vec2,
    /// Radians.
    pub roll: f32,
    /// Pitch and yaw, in radians.
    pub tilt: Vec2,
    /// A mesh's, divided by its width.
    pub depth: f32,
    /// Linear, not premultiplied.
    pub color: Vec4,
}

impl Appearance {
    /// Before the playback's scale and styling.
    pub fn of(emitter: &CompiledEmitter, state: &State) -> Self {
        let CompiledEmitter { params, details, curves, .. } = emitter;
        let has = |wanted| params.traits.contains(wanted);
        let pick = |channel| random(state.id, channel);
        let life = params.life.at(pick(Channel::Life)) * state.factors.life;
        let age = state.age.min(state.clocks.died_at);
        let progress = age / life;
        let [mut width, height, mut size, pace] =
            curves.at(params.scale_curve, progress).to_array();
        let [other_size, hue_factor, angle_factor, depth] =
            curves.at(details.factor_curve, progress).to_array();
        let speed = state.velocity.length() * pace / params.top_speeds;

        if has(Traits::TWO_SIZES) {
            size += (other_size - size) * pick(Channel::SizeBlend);
        }
        if has(Traits::DEEP) {
            width = width.max(LEAST_SIDE);
        }
        size *= params.size.at(pick(Channel::Size)) * state.factors.size;
        size *= curves.at(params.size_by_speed_curve, speed.y).x;

        let mut color = curves.at(params.color_curve, progress);
        if has(Traits::TWO_COLORS) {
            color = color
                .lerp(curves.at(details.other_color_curve, progress), pick(Channel::ColorBlend));
        }
        color *= curves.at(params.random_color_curve, pick(Channel::Color));
        color *= curves.at(params.color_by_speed_curve, speed.x);
        if has(Traits::HUE) {
            color = with_turned_hue(color, details.hue.at(pick(Channel::Hue)) * hue_factor);
        }

        let spun = life * curves.at(params.spin_curve, (age - state.clocks.rested) / life).x;
        let angle = |start: f32, spin: f32| (start * angle_factor + spin * spun).to_radians();
        let mut tilt = Vec2::ZERO;
        if has(Traits::TILTS) {
            tilt.x = angle(
                details.pitch.at(pick(Channel::Pitch)),
                details.pitch_spin.at(pick(Channel::PitchSpin)),
            );
            tilt.y = angle(
                details.yaw.at(pick(Channel::Yaw)),
                details.yaw_spin.at(pick(Channel::YawSpin)),
            );
        }
        Self {
            life,
            size: Vec2::new(width, height) * size,
            roll: angle(params.roll.at(pick(Channel::Roll)), params.spin.at(pick(Channel::Spin))),
            tilt,
            depth: if has(Traits::DEEP) { (depth / width).max(LEAST_SIDE) } else { 1.0 },
            color: color * state.tint.extend(state.factors.opacity),
        }
    }
}

/// Turns it about the axis of the greys.
fn with_turned_hue(color: Vec4, degrees: f32) -> Vec4 {
    let turn = Quat::from_axis_angle(Vec3::ONE.normalize(), degrees.to_radians());
    (turn * color.truncate()).max(Vec3::ZERO).extend(color.w)
}

/// How a mesh particle has turned: by its roll, about an axis of its own.
pub fn tumble(id: u32, roll: f32) -> Quat {
    let y = 1.0 - 2.0 * random(id, Channel::TumbleHeight);
    let turn = random(id, Channel::TumbleTurn) * std::f32::consts::TAU;
    let ring = (1.0 - y * y).max(0.0).sqrt();
    Quat::from_axis_angle(Vec3::new(ring * turn.cos(), y, ring * turn.sin()), roll)
}

//! Lowers the fields of an emitter that only change how its particles look.

use glam::{Vec2, Vec4};

use super::features::Traits;
use crate::baked::{CurveId, Curves};
use crate::effect::Emitter;
use crate::values::Range;

crate::record! {
    /// What few emitters use of their particles' appearance. Angles are in degrees.
    pub struct AppearanceDetails {
        /// Over life: the other size, and the factors of the hue, the angles and the depth.
        factor_curve: CurveId,
        other_color_curve: CurveId,
        hue: Range,
        pitch: Range,
        yaw: Range,
        pitch_spin: Range,
        yaw_spin: Range,
    }
}

impl AppearanceDetails {
    pub(super) fn of(emitter: &Emitter, curves: &mut Curves) -> Self {
        let Emitter { hue, pitch, yaw, pitch_spin, yaw_spin, depth, color, .. } = *emitter;
        let factors = [
            &emitter.other_size_over_life,
            &emitter.hue_over_life,
            &emitter.angles_over_life,
            emitter.depth_curve(),
        ];
        Self {
            factor_curve: curves.add_four(factors, Vec4::ONE.with_w(depth)),
            other_color_curve: curves.add_gradient(
                &emitter.other_color_over_life,
                1.0,
                color.into(),
            ),
            hue,
            pitch,
            yaw,
            pitch_spin,
            yaw_spin,
        }
    }
}

impl Emitter {
    fn depth_curve(&self) -> &crate::Curve {
        if self.depth_over_life.keys.is_empty() {
            &self.width_over_life
        } else {
            &self.depth_over_life
        }
    }

    pub(super) fn traits(&self) -> Traits {
        let any = |ranges: &[Range]| ranges.iter().any(|range| range.magnitude() > 0.0);
        let spins = any(&[self.spin, self.pitch_spin, self.yaw_spin]);
        let by_speed = !self.color_by_speed.keys.is_empty() || !self.size_by_speed.keys.is_empty();
        let has_own_depth = self.depth != 1.0 || !self.depth_over_life.keys.is_empty();
        Traits::when([
            (self.size.varies(), Traits::RANDOM_SIZE),
            (!self.color_random.keys.is_empty(), Traits::RANDOM_COLOR),
            (any(&[self.roll, self.spin]), Traits::ROLL),
            (spins && !self.spin_over_life.keys.is_empty(), Traits::SPIN_CURVE),
            (by_speed, Traits::BY_SPEED),
            (self.mesh.is_some(), Traits::MESH),
            (self.mesh.is_some() && self.tumbles, Traits::TUMBLES),
            (!self.other_size_over_life.keys.is_empty(), Traits::TWO_SIZES),
            (!self.other_color_over_life.keys.is_empty(), Traits::TWO_COLORS),
            (any(&[self.hue]), Traits::HUE),
            (!self.angles_over_life.keys.is_empty(), Traits::ANGLE_CURVE),
            (any(&[self.pitch, self.yaw, self.pitch_spin, self.yaw_spin]), Traits::TILTS),
            (self.align_to_velocity, Traits::ALIGNS),
            (has_own_depth, Traits::DEEP),
        ])
    }

    /// No particle is wider or deeper than the first, or taller than the second.
    pub(super) fn largest_size(&self) -> Vec2 {
        let others = self.other_size_over_life.keys.iter().map(|key| key.1);
        let over_life = others.fold(self.size_over_life.peak(), f32::max);
        let depth = if self.mesh.is_some() { self.depth * self.depth_curve().peak() } else { 0.0 };
        let sides = Vec2::new(
            self.width_over_life.peak().max(depth),
            self.height_over_life.peak() * self.aspect,
        );
        sides * (self.size.max * over_life * self.size_by_speed.peak())
    }
}

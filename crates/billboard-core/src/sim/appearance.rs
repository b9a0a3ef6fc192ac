//! A particle's size, roll and colour. They follow from its state, so neither simulator stores
//! them.

use glam::{Quat, Vec2, Vec3, Vec4};

use crate::compile::emitter::CompiledEmitter;
use crate::random::{Channel, random};
use crate::state::State;

/// What follows from a [`State`].
#[derive(Clone, Copy, Debug)]
pub struct Appearance {
    /// Seconds.
    pub life: f32,
    /// Width and height.
    pub size: Vec2,
    /// Radians.
    pub roll: f32,
    /// Linear, not premultiplied.
    pub color: Vec4,
}

impl Appearance {
    pub(crate) fn of(emitter: &CompiledEmitter, state: &State) -> Self {
        let CompiledEmitter { params, curves, .. } = emitter;
        let pick = |channel| random(state.id, channel);
        let life = params.life.at(pick(Channel::Life)) * state.factors.life;
        let age = state.age.min(state.clocks.died_at);
        let progress = age / life;
        let [width, height, size, pace] = curves.at(params.scale_curve, progress).to_array();
        let speed = state.velocity.length() * pace / params.top_speeds;

        let size = params.size.at(pick(Channel::Size))
            * size
            * state.factors.size
            * curves.at(params.size_by_speed_curve, speed.y).x;
        let spin = params.spin.at(pick(Channel::Spin));
        let turned =
            spin * life * curves.at(params.spin_curve, (age - state.clocks.rested) / life).x;
        Self {
            life,
            size: Vec2::new(width, height) * size,
            roll: (params.roll.at(pick(Channel::Roll)) + turned).to_radians(),
            color: curves.at(params.color_curve, progress)
                * curves.at(params.random_color_curve, pick(Channel::Color))
                * curves.at(params.color_by_speed_curve, speed.x)
                * state.tint.extend(state.factors.opacity),
        }
    }
}

/// How a mesh particle has turned: by its roll, about an axis of its own.
pub fn tumble(id: u32, roll: f32) -> Quat {
    let y = 1.0 - 2.0 * random(id, Channel::TumbleHeight);
    let turn = random(id, Channel::TumbleTurn) * std::f32::consts::TAU;
    let ring = (1.0 - y * y).max(0.0).sqrt();
    Quat::from_axis_angle(Vec3::new(ring * turn.cos(), y, ring * turn.sin()), roll)
}

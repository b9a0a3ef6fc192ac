//! A particle's size, roll and colour. They follow from its state, so neither simulator stores them.

use glam::{Quat, Vec2, Vec3, Vec4};

use super::program::Program;
use crate::random::{Channel, random};

/// All that is stored of a particle, apart from its trail.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// In the playback's frame.
    pub position: Vec3,
    /// In the playback's frame.
    pub velocity: Vec3,
    /// Seconds.
    pub age: f32,
    /// The source of its random numbers; the lowest bit is set once it has stuck.
    pub id: u32,
    /// Inherited or set by a behaviour.
    pub tint: Vec3,
}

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

impl Program {
    /// The appearance of a particle of one emitter.
    pub fn appearance(&self, emitter: usize, state: &State) -> Appearance {
        let (e, recipe) = (&self.effect.emitters[emitter], &self.recipes[emitter]);
        let pick = |channel| random(state.id, channel);
        let life = e.life.at(pick(Channel::Life));
        let progress = state.age / life;
        let shape = recipe.shape.at(progress);
        let pace = state.velocity.length() * shape.w / recipe.speed_range;
        let size = e.size.at(pick(Channel::Size)) * shape.z * recipe.size_by_speed.at(pace).x;
        let turned = e.spin.at(pick(Channel::Spin)) * life * recipe.spin.at(progress).x;
        Appearance {
            life,
            size: Vec2::new(shape.x, shape.y) * size,
            roll: (e.roll.at(pick(Channel::Roll)) + turned).to_radians(),
            color: recipe.color.at(progress)
                * recipe.color_random.at(pick(Channel::Color))
                * recipe.color_by_speed.at(pace)
                * state.tint.extend(1.0),
        }
    }
}

impl State {
    /// How a mesh particle has turned: by its roll, about an axis of its own.
    pub fn tumble(&self, roll: f32) -> Quat {
        let y = 1.0 - 2.0 * random(self.id, Channel::TumbleHeight);
        let turn = random(self.id, Channel::TumbleTurn) * std::f32::consts::TAU;
        let ring = (1.0 - y * y).max(0.0).sqrt();
        Quat::from_axis_angle(Vec3::new(ring * turn.cos(), y, ring * turn.sin()), roll)
    }
}

//! Custom behaviour on the CPU: a closure over a block's columns.

use std::collections::HashMap;

use glam::Vec3;

use super::block::Block;
use super::context::Context;
use crate::state::Extra;
use crate::values::ENDLESS;

pub(crate) type Behaviour = dyn Fn(&mut Particles<'_>) + Send + Sync;

/// The behaviours that the host has defined, by name.
#[derive(Default)]
pub(crate) struct Behaviours(HashMap<String, Box<Behaviour>>);

impl Behaviours {
    pub fn define(&mut self, name: &str, behaviour: Box<Behaviour>) {
        self.0.insert(name.to_owned(), behaviour);
    }

    /// The empty name stands for none.
    pub fn get(&self, name: &str) -> Option<&Behaviour> {
        if name.is_empty() { None } else { self.0.get(name).map(Box::as_ref) }
    }
}

/// Some of an emitter's particles, as a structure of arrays, just before a step moves them.
///
/// A behaviour is called with up to a few thousand at a time, from several threads at once. A
/// particle whose position or velocity stops being finite is removed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Particles<'a> {
    /// X, Y and Z in metres before the playback's scale. Subtract [`origin`](Self::origin) to
    /// measure from the effect.
    pub position: [&'a mut [f32]; 3],
    /// X, Y and Z in metres per second.
    pub velocity: [&'a mut [f32]; 3],
    /// Red, green and blue factors of the colour.
    pub tint: [&'a mut [f32]; 3],
    /// The length of the step, in seconds.
    pub dt: f32,
    /// The playback's time at the start of the step, in seconds. Prefer [`clock`](Self::clock),
    /// because this loses precision.
    pub time: f32,
    /// The same, and still smooth after months.
    pub clock: f64,
    /// Where the effect is, in the same frame as the positions.
    pub origin: Vec3,
    /// What the host gave to [`Playback::set_parameters`](crate::Playback::set_parameters).
    pub parameters: [f32; 8],
    age: &'a mut [f32],
    id: &'a [u32],
}

impl Particles<'_> {
    /// The length of every slice.
    pub fn count(&self) -> usize {
        self.age.len()
    }

    /// Seconds since each was born.
    pub fn ages(&self) -> &[f32] {
        self.age
    }

    /// A particle's [`id`](crate::Particle::id), or `None` beyond the end.
    pub fn id(&self, index: usize) -> Option<u32> {
        self.id.get(index).map(|id| id >> 1)
    }

    /// Ends a particle's life in this step. An index beyond the end does nothing.
    pub fn kill(&mut self, index: usize) {
        if let Some(age) = self.age.get_mut(index) {
            *age = ENDLESS;
        }
    }
}

pub(super) fn apply(context: &Context<'_>, behaviour: &Behaviour, block: &mut Block) {
    let len = block.len;
    let mut columns = block.columns();
    let [red, green, blue, _] = columns.extras.get(Extra::Tint).unwrap_or_default();
    behaviour(&mut Particles {
        position: columns.position.map(|column| &mut column[..len]),
        velocity: columns.velocity.map(|column| &mut column[..len]),
        tint: [red, green, blue].map(|column| &mut column[..len]),
        dt: context.step.dt,
        time: context.step.time as f32,
        clock: context.step.time,
        origin: context.step.origin_before(),
        parameters: context.parameters,
        age: &mut columns.age[..len],
        id: bytemuck::cast_slice(&columns.id[..len]),
    });
}

//! Forces and colliders that belong to the scene and act on every effect.

use glam::{DVec3, Quat};
use slotmap::Key;

use crate::check;
use crate::effect::{Collider, Force};
use crate::error::{Error, Result};
use crate::handle::{Arena, Handle};
use crate::limits::MAX_INFLUENCES;
use crate::schema::data::Data;

/// Names a force in an [`Environment`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ForceId(Handle);

/// Names a collider in an [`Environment`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ColliderId(Handle);

#[derive(Debug)]
pub(super) struct Placed<T> {
    pub what: T,
    pub position: DVec3,
    /// Where it was at the last advance.
    pub previous: DVec3,
    /// How a collider was turned then.
    pub previous_rotation: Quat,
    /// Whether its turn since then lends speed to particles.
    pub spins: bool,
}

/// Forces and colliders that act on every emitter that has not opted out.
///
/// Each method refuses an invalid value, a stale handle, or more than
/// [`MAX_INFLUENCES`] of a kind, and then changes nothing.
///
/// ```
/// # use billboard_core::{*, glam::*};
/// let mut simulation = Simulation::new();
/// let environment = simulation.environment_mut();
/// environment.add_force(Force::Wind { velocity: Vec3::X * 3.0, drag: 0.5 }, Vec3::ZERO)?;
/// let ball = Collider::default().solid(Solid::Sphere { radius: 0.5 });
/// let player = environment.add_collider(ball, Vec3::ZERO)?;
/// environment.move_collider(player, Vec3::Z)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Environment {
    pub(super) forces: Arena<Placed<Force>>,
    pub(super) colliders: Arena<Placed<Collider>>,
}

impl Environment {
    /// Adds a force whose centre is measured from a world position.
    pub fn add_force(&mut self, force: Force, position: impl Into<DVec3>) -> Result<ForceId> {
        force.first_problem()?;
        add(&mut self.forces, "forces", force, position.into()).map(ForceId)
    }

    /// Changes or moves a force.
    pub fn set_force(
        &mut self,
        id: ForceId,
        force: Force,
        position: impl Into<DVec3>,
    ) -> Result<()> {
        force.first_problem()?;
        move_to(self.forces.get_mut(id.0)?, position.into())?.what = force;
        Ok(())
    }

    /// Removes a force.
    pub fn remove_force(&mut self, id: ForceId) -> Result<()> {
        self.forces.remove(id.0).map(drop)
    }

    /// Adds a collider whose own position is measured from a world position.
    pub fn add_collider(
        &mut self,
        collider: Collider,
        position: impl Into<DVec3>,
    ) -> Result<ColliderId> {
        collider.first_problem()?;
        let rotation = collider.rotation;
        let handle = add(&mut self.colliders, "colliders", collider, position.into())?;
        self.colliders.get_mut(handle)?.previous_rotation = rotation;
        Ok(ColliderId(handle))
    }

    /// Moves a collider during the next advance. It sweeps particles along and lends them its
    /// speed.
    pub fn move_collider(&mut self, id: ColliderId, position: impl Into<DVec3>) -> Result<()> {
        move_to(self.colliders.get_mut(id.0)?, position.into()).map(drop)
    }

    /// Turns a collider about its centre during the next advance, as
    /// [`move_collider`](Self::move_collider) moves it.
    pub fn turn_collider(&mut self, id: ColliderId, rotation: Quat) -> Result<()> {
        check::rotation("rotation", rotation)?;
        let placed = self.colliders.get_mut(id.0)?;
        placed.what.rotation = rotation;
        placed.spins = true;
        Ok(())
    }

    /// Changes a collider at once. If it keeps its shape and only turns, it pushes particles ahead
    /// of it, but lends them no speed.
    pub fn set_collider(&mut self, id: ColliderId, collider: Collider) -> Result<()> {
        collider.first_problem()?;
        let placed = self.colliders.get_mut(id.0)?;
        if collider.position != placed.what.position || collider.solid != placed.what.solid {
            placed.previous_rotation = collider.rotation;
        }
        placed.what = collider;
        Ok(())
    }

    /// Removes a collider.
    pub fn remove_collider(&mut self, id: ColliderId) -> Result<()> {
        self.colliders.remove(id.0).map(drop)
    }

    /// A force, and the world position that it is measured from.
    pub fn force(&self, id: ForceId) -> Result<(&Force, DVec3)> {
        self.forces.get(id.0).map(|placed| (&placed.what, placed.position))
    }

    /// Every force with that position, in no set order.
    pub fn forces(&self) -> impl Iterator<Item = (ForceId, &Force, DVec3)> {
        self.forces.iter().map(|(handle, placed)| (ForceId(handle), &placed.what, placed.position))
    }

    /// A collider, and the world position that it is measured from.
    pub fn collider(&self, id: ColliderId) -> Result<(&Collider, DVec3)> {
        self.colliders.get(id.0).map(|placed| (&placed.what, placed.position))
    }

    /// Every collider with that position, in no set order.
    pub fn colliders(&self) -> impl Iterator<Item = (ColliderId, &Collider, DVec3)> {
        self.colliders
            .iter()
            .map(|(handle, placed)| (ColliderId(handle), &placed.what, placed.position))
    }

    pub(crate) fn collider_with(&self, key: u32) -> Option<ColliderId> {
        let mut handles = self.colliders.iter().map(|own| own.0);
        handles.find(|&handle| collider_key(handle) == key).map(ColliderId)
    }

    /// Ends the moves that an advance has just carried out.
    pub(crate) fn finish_moves(&mut self) {
        self.each_place(|position, previous| *previous = *position);
        for collider in self.colliders.values_mut() {
            collider.previous_rotation = collider.what.rotation;
            collider.spins = false;
        }
    }

    pub(crate) fn shift(&mut self, offset: DVec3) {
        self.each_place(|position, previous| {
            *position += offset;
            *previous += offset;
        });
    }

    fn each_place(&mut self, mut visit: impl FnMut(&mut DVec3, &mut DVec3)) {
        for force in self.forces.values_mut() {
            visit(&mut force.position, &mut force.previous);
        }
        for collider in self.colliders.values_mut() {
            visit(&mut collider.position, &mut collider.previous);
        }
    }
}

/// Its name in the simulators: the slot and its generation, above the keys of an emitter's own.
pub(super) fn collider_key(handle: Handle) -> u32 {
    let slot = handle.key.data().as_ffi();
    ((slot >> 32 << 12) | (slot << 6)) as u32
}

fn add<T>(
    arena: &mut Arena<Placed<T>>,
    kind: &'static str,
    what: T,
    position: DVec3,
) -> Result<Handle> {
    check::position("position", position)?;
    let count = arena.values().len() as u64;
    let fits = MAX_INFLUENCES as u64;
    if count == fits {
        return Err(Error::Limit {
            what: kind,
            limit: "MAX_INFLUENCES",
            requested: count + 1,
            fits,
        });
    }
    Ok(arena.insert(Placed {
        what,
        position,
        previous: position,
        previous_rotation: Quat::IDENTITY,
        spins: false,
    }))
}

fn move_to<T>(placed: &mut Placed<T>, position: DVec3) -> Result<&mut Placed<T>> {
    check::position("position", position)?;
    placed.position = position;
    Ok(placed)
}

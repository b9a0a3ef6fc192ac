//! Switching a playback's emission off and on, and bursts on command.

use glam::{DVec3, Vec3, Vec4};

use super::control::Playback;
use crate::check;
use crate::effect::Effect;
use crate::error::{Error, Result, invalid};
use crate::limits::{MAX_COMMANDS, MAX_PARTICLES};
use crate::physics::shapes::Deformation;
use crate::plan::controls::Command;
use crate::plan::pose::{Pose, upright_to};
use crate::values::Color;

mod sealed {
    pub trait Sealed {}
    impl Sealed for usize {}
    impl Sealed for &str {}
}

/// Names an emitter of an effect: by its index as a `usize`, or by its name as a `&str`.
pub trait EmitterKey: sealed::Sealed + Copy + std::fmt::Debug {
    #[doc(hidden)]
    fn find_in(self, effect: &Effect) -> Option<usize>;
}

impl EmitterKey for usize {
    fn find_in(self, effect: &Effect) -> Option<usize> {
        (self < effect.emitters.len()).then_some(self)
    }
}

impl EmitterKey for &str {
    fn find_in(self, effect: &Effect) -> Option<usize> {
        effect.emitter_index(self)
    }
}

crate::plain_data! {
    /// Where and how a burst on command takes place, whatever its playback's own place.
    #[derive(Copy)]
    pub struct BurstOrigin {
        /// In the world, in metres.
        position[into]: DVec3 = DVec3::ZERO,
        /// The direction in which the effect's Y axis points, such as a surface's normal.
        facing: Vec3 = Vec3::Y,
        /// Multiplies the colour of its particles and their descendants. Only a
        /// [`pooled`](Effect::pooled) effect has room for it.
        tint: Color = Color::WHITE,
        /// Added to that of each particle, in metres per second.
        velocity: Vec3 = Vec3::ZERO,
    }
}

impl BurstOrigin {
    /// Upright at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }
}

impl Playback {
    /// Switches all scheduled emission off or on, timed bursts included. The living particles and
    /// their sub-emitters go on, and so does its time. Ribbons show only while it is on.
    ///
    /// Switching it on also undoes a [`stop`](Self::stop).
    #[doc(alias = "set_enabled")]
    pub fn set_emitting(&mut self, emitting: bool) {
        self.controls.is_off = !emitting;
        if emitting {
            self.controls.stopped_at = f64::INFINITY;
        }
    }

    /// Whether it is neither switched off nor stopped.
    pub fn is_emitting(&self) -> bool {
        !self.controls.is_off && self.controls.stopped_at.is_infinite()
    }

    /// Switches one emitter off or on. It can be a sub-emitter.
    ///
    /// # Errors
    /// If there is no such emitter.
    pub fn set_emitter_on(&mut self, emitter: impl EmitterKey, on: bool) -> Result<()> {
        let bit = 1 << self.find_emitter(emitter)?;
        self.controls.emitters_off = self.controls.emitters_off & !bit | if on { 0 } else { bit };
        Ok(())
    }

    /// Whether one emitter's own switch is on.
    ///
    /// # Errors
    /// If there is no such emitter.
    pub fn is_emitter_on(&self, emitter: impl EmitterKey) -> Result<bool> {
        Ok(self.controls.is_on(self.find_emitter(emitter)?))
    }

    /// Moves the vertices of the mesh that an emitter is born on, as for a skinned character. They
    /// are in the mesh's own coordinates and order. Triangles keep the share of births that they
    /// have at rest. With no positions it is at rest again.
    ///
    /// The GPU simulator uploads twelve bytes for each.
    ///
    /// # Errors
    /// If the emitter's shape is no mesh, or the positions are not finite or not one for each
    /// vertex.
    #[doc(alias = "skinning", alias = "deform")]
    pub fn set_mesh_positions(
        &mut self,
        emitter: impl EmitterKey,
        positions: &[Vec3],
    ) -> Result<()> {
        let index = self.find_emitter(emitter)?;
        let vertices = self.compiled.emitters[index].shape.vertices;
        check::require(vertices > 0, "emitter", "has no mesh as its shape; give it `Shape::Mesh`")?;
        let mut deformation = None;
        if !positions.is_empty() {
            check::length("positions", positions.len(), vertices..=vertices)?;
            let coordinates: &[f32] = bytemuck::cast_slice(positions);
            check::numbers("positions", coordinates, check::ANY)?;
            let radius =
                positions.iter().map(|own| own.length_squared()).fold(0.0, f32::max).sqrt();
            deformation = Some(Deformation { coordinates: coordinates.into(), radius });
        }
        let all = &mut self.controls.deformations;
        all.resize(all.len().max(index + 1), None);
        all[index] = deformation;
        Ok(())
    }

    /// What an emitter's mesh has been deformed to; none while it is at rest.
    ///
    /// # Errors
    /// If there is no such emitter.
    pub fn mesh_positions(&self, emitter: impl EmitterKey) -> Result<&[Vec3]> {
        let index = self.find_emitter(emitter)?;
        let deformation =
            self.controls.deformation(index, self.compiled.emitters[index].shape.vertices);
        Ok(deformation.map_or(&[], |own| bytemuck::cast_slice(&own.coordinates)))
    }

    /// Ends scheduled emission. The living particles play out, and then it is finished. To switch
    /// it off for a while, use [`set_emitting`](Self::set_emitting).
    pub fn stop(&mut self) {
        self.controls.stopped_at = self.controls.stopped_at.min(self.time());
    }

    /// Gives birth to particles of one emitter at the end of the next step, where the effect is
    /// now. Like every command, it works while emission is off or stopped.
    /// [`burst_at`](Self::burst_at) and [`fire`](Self::fire) take a place of their own.
    ///
    /// # Errors
    /// If `emitter` is not the index of an emitter without a parent, or [`MAX_COMMANDS`] are
    /// waiting.
    pub fn burst(&mut self, emitter: usize, count: u32) -> Result<()> {
        let command =
            Command { emitter, count, pose: self.controls.pose, tint: Vec4::ONE, velocity: None };
        self.add_command(command)
    }

    /// As [`burst`](Self::burst), with a place of its own.
    ///
    /// # Errors
    /// As `burst`, if a value is invalid, or for a tint unless the effect is
    /// [`pooled`](Effect::pooled).
    pub fn burst_at(
        &mut self,
        emitter: impl EmitterKey,
        count: u32,
        origin: BurstOrigin,
    ) -> Result<()> {
        let emitter = self.find_emitter(emitter)?;
        self.add_command(Command { emitter, count, ..self.command_at(origin)? })
    }

    /// Fires the whole effect once at a place of its own: each emitter that is on gives birth at
    /// once to all that its schedule holds. So one [`pooled`](Effect::pooled) playback serves any
    /// number of impacts.
    ///
    /// ```
    /// use billboard_core::{glam::Vec3, *};
    ///
    /// let sparks = Emitter::default().bursts([Burst::of(12)]).speed(4.0).spread(60.0);
    /// let mut simulation = Simulation::new();
    /// let pool = simulation.spawn(&Effect::from(sparks).pooled(true), Vec3::ZERO)?;
    ///
    /// let orange = Color::rgb(1.0, 0.2, 0.0);
    /// let hit = BurstOrigin::at(Vec3::X * 9.0).facing(Vec3::NEG_X).tint(orange);
    /// simulation.playback_mut(pool)?.fire(hit)?;
    /// simulation.advance(0.01)?;
    /// assert_eq!(simulation.playback(pool)?.live(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`burst_at`](Self::burst_at). No emitter fires then.
    pub fn fire(&mut self, origin: BurstOrigin) -> Result<()> {
        let command = self.command_at(origin)?;
        let before = self.controls.commands.len();
        for emitter in 0..self.compiled.emitters.len() {
            let count = self.compiled.emitters[emitter].births_per_firing;
            if count > 0 && self.controls.is_on(emitter) {
                let added = self.add_command(Command { emitter, count, ..command });
                added.inspect_err(|_| self.controls.commands.truncate(before))?;
            }
        }
        Ok(())
    }

    /// Whether its schedule goes on, even if it is switched off.
    pub(super) fn has_births_to_come(&self) -> bool {
        let clock = self.planner.clock;
        clock <= self.compiled.emission_end && clock < self.controls.stopped_at
    }

    fn find_emitter(&self, key: impl EmitterKey) -> Result<usize> {
        key.find_in(self.effect()).ok_or_else(|| {
            let names: Vec<_> =
                self.effect().emitters.iter().map(|emitter| &emitter.name).collect();
            invalid("emitter", format!("is {key:?}, which is none of the effect's: {names:?}"))
        })
    }

    fn command_at(&self, origin: BurstOrigin) -> Result<Command> {
        let BurstOrigin { position, facing, tint, velocity } = origin;
        check::position("position", position)?;
        check::direction("facing", facing)?;
        check::color("tint", tint)?;
        check::vector("velocity", velocity)?;
        let problem = "has no room in this effect's particles; set the effect's `pooled`";
        check::require(tint == Color::WHITE || self.effect().pooled, "tint", problem)?;
        let rotation = upright_to(facing);
        let pose = Pose { position, rotation, ..self.controls.pose };
        Ok(Command { emitter: 0, count: 0, pose, tint: tint.into(), velocity: Some(velocity) })
    }

    fn add_command(&mut self, command: Command) -> Result<()> {
        let Command { emitter, count, .. } = command;
        check::number("count", count, 0.0..=MAX_PARTICLES.into())?;
        if self.effect().emitters.get(emitter).is_none_or(|emitter| emitter.parent.is_some()) {
            return Err(invalid(
                "emitter",
                format!("is {emitter}; it must be the index of an emitter without a parent"),
            ));
        }
        let waiting = self.controls.commands.len() as u64;
        let fits = MAX_COMMANDS as u64;
        if waiting == fits {
            return Err(Error::Limit {
                what: "waiting bursts",
                limit: "MAX_COMMANDS",
                requested: waiting + 1,
                fits,
            });
        }
        self.controls.commands.push(command);
        self.controls.has_commanded = true;
        // Catching up could not bring these particles back.
        self.wake();
        self.awake_until = self.time()
            + f64::from(self.compiled.horizon + self.compiled.budget.sleep_after.unwrap_or(0.0));
        Ok(())
    }
}

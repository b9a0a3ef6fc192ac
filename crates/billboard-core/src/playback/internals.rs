//! What a renderer needs of a playback. It is a trait so that hosts do not see it.

use glam::Vec3;

use std::sync::Arc;

use super::control::{Backend, Playback};
use super::queue::StepQueue;
use crate::compile::bindings::{Bindings, BoundPoint, Styling};
use crate::compile::effect::CompiledEffect;
use crate::compile::emitter::CompiledEmitter;
use crate::effect::parameter::Target;
use crate::plan::bounds::Bounds;
use crate::plan::environment::Environment;
use crate::plan::space::SimSpace;
use crate::plan::strips::StripJoint;
use crate::sim::block::Block;
use crate::sim::simulator::CpuSimulator;

/// A playback as a renderer sees it.
pub trait PlaybackInternals {
    /// What it plays.
    fn compiled(&self) -> &Arc<CompiledEffect>;
    /// Where its particles of one kind of space are stored now.
    fn space(&self, is_local: bool) -> SimSpace;
    /// Where those particles can be.
    fn bounds_in(&self, is_local: bool) -> Bounds;
    /// An emitter's particles on the CPU; none if it is simulated elsewhere.
    fn blocks(&self, emitter: usize) -> &[Block];
    /// How many slots hold an emitter's living particles, once what is planned has run.
    fn slots(&self, emitter: usize) -> u32;
    /// Rises with each spawn.
    fn serial(&self) -> u64;
    /// Changes whenever all its particles are thrown away.
    fn epoch(&self) -> u32;
    /// Whether the effect's ribbons are to be drawn.
    fn shows_ribbons(&self) -> bool;
    /// Whether particles of different ages may lie at the very same depth, seen along a unit
    /// vector.
    fn may_tie(&self, emitter: usize, look: Vec3, environment: &Environment) -> bool;
    /// What multiplies the colour and size of an emitter, ribbon or strip.
    fn styling(&self, bindings: &Bindings) -> Styling;
    /// How far parameters have moved a ribbon's first and last point, in the effect's coordinates.
    fn ribbon_moves(&self, ribbon: usize) -> [Vec3; 2];
    /// A strip, from its head to its tail.
    fn strip_joints(&self, strip: usize) -> impl Iterator<Item = StripJoint>;
    /// Its waiting steps, unless the CPU runs them.
    fn queue(&self) -> Option<&StepQueue>;
    /// The same, to take steps and to report.
    fn queue_mut(&mut self) -> Option<&mut StepQueue>;
    /// Chooses whether its steps are queued for another simulator. A change makes it replay.
    fn set_external(&mut self, external: bool);
    /// Throws its particles away, to be rebuilt for the same time by the next seek.
    fn replay(&mut self);
}

impl PlaybackInternals for Playback {
    #[inline]
    fn compiled(&self) -> &Arc<CompiledEffect> {
        &self.compiled
    }

    #[inline]
    fn space(&self, is_local: bool) -> SimSpace {
        self.planner.space(is_local, &self.controls.pose)
    }

    #[inline]
    fn bounds_in(&self, is_local: bool) -> Bounds {
        match is_local {
            true => self.planner.travel.around(self.position(), self.scale()),
            false => self.planner.bounds,
        }
    }

    fn blocks(&self, emitter: usize) -> &[Block] {
        self.backend.blocks(emitter)
    }

    fn slots(&self, emitter: usize) -> u32 {
        self.planner.slots(emitter)
    }

    fn serial(&self) -> u64 {
        self.serial
    }

    #[inline]
    fn epoch(&self) -> u32 {
        self.epoch
    }

    #[inline]
    fn shows_ribbons(&self) -> bool {
        self.is_emitting() && !self.is_asleep() && !self.is_finished()
    }

    #[inline]
    fn styling(&self, bindings: &Bindings) -> Styling {
        self.styled(bindings)
    }

    fn may_tie(&self, emitter: usize, look: Vec3, environment: &Environment) -> bool {
        let emitters = &self.compiled.emitters;
        if emitters[emitter].schedule.is_one_burst() && !self.controls.has_commanded {
            return false;
        }
        let in_effect = self.rotation().conjugate() * look;
        // On a floor, rounding alone sets particles apart unless the view is along an axis.
        let is_along_axis = look.abs().max(in_effect.abs()).max_element() > 1.0 - 1e-6;
        let mut line = std::iter::successors(Some(&emitters[emitter]), |own| {
            Some(&emitters[own.lineage.parent?])
        });
        let has_floor = |own: &CompiledEmitter| {
            !own.influences.colliders.is_empty()
                || (own.influences.environment_colliders
                    && environment.colliders().next().is_some())
        };
        !emitters[emitter].scatter.spreads_along(in_effect)
            || (is_along_axis && line.any(has_floor))
    }

    fn ribbon_moves(&self, ribbon: usize) -> [Vec3; 2] {
        let points = &self.effect().ribbons[ribbon].points;
        let moved = |target, own: Vec3| match self.compiled.ribbons[ribbon]
            .point(target, &self.controls.settings)
        {
            Some(BoundPoint::InWorld([_, now])) => self.controls.pose.space().to_local(now) - own,
            Some(BoundPoint::InEffect(point)) => point.as_vec3() - own,
            None => Vec3::ZERO,
        };
        [moved(Target::FirstPoint, points[0]), moved(Target::LastPoint, points[points.len() - 1])]
    }

    fn strip_joints(&self, strip: usize) -> impl Iterator<Item = StripJoint> {
        let seconds = self.effect().strips[strip].seconds;
        self.strips
            .get(strip)
            .into_iter()
            .flat_map(move |path| path.joints(self.planner.clock, seconds))
    }

    #[inline]
    fn queue(&self) -> Option<&StepQueue> {
        match &self.backend {
            Backend::Cpu(_) => None,
            Backend::External(queue) => Some(queue),
        }
    }

    #[inline]
    fn queue_mut(&mut self) -> Option<&mut StepQueue> {
        match &mut self.backend {
            Backend::Cpu(_) => None,
            Backend::External(queue) => Some(queue),
        }
    }

    fn set_external(&mut self, external: bool) {
        if external == self.queue().is_some() {
            return;
        }
        self.backend = match external {
            true => Backend::External(StepQueue::default()),
            false => Backend::Cpu(CpuSimulator::new(&self.compiled)),
        };
        self.schedule_replay();
    }

    fn replay(&mut self) {
        self.schedule_replay();
    }
}

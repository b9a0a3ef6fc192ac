//! What a renderer needs of a playback. It is a trait so that hosts do not see it.

use std::sync::Arc;

use super::control::{Backend, Playback};
use super::queue::StepQueue;
use crate::compile::effect::CompiledEffect;
use crate::plan::bounds::Bounds;
use crate::plan::space::SimSpace;
use crate::sim::block::Block;
use crate::sim::simulator::CpuSimulator;

/// A playback as a renderer sees it.
pub trait PlaybackInternals {
    /// What it plays.
    fn compiled(&self) -> &Arc<CompiledEffect>;
    /// Where its particles of one kind of space are stored now.
    fn space(&self, is_local: bool) -> SimSpace;
    /// Where those particles can be.
    fn bounds(&self, is_local: bool) -> Bounds;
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
    fn bounds(&self, is_local: bool) -> Bounds {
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
        self.is_emitting() && !self.is_finished()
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

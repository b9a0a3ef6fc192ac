//! Runs one playback's planned steps on the CPU.

use super::behaviour::Behaviours;
use super::block::Block;
use super::context::Context;
use super::output::LocalEvent;
use super::store::ParticleStore;
use crate::compile::effect::CompiledEffect;
use crate::limits::MAX_EVENTS;
use crate::plan::space::SimSpace;
use crate::plan::step::Plan;
use crate::simd::Level;

/// An event that the simulation has not collected yet.
#[derive(Debug)]
pub struct PendingEvent {
    pub space: SimSpace,
    pub emitter: usize,
    pub event: LocalEvent,
}

/// What a step needs that is no part of the plan.
pub struct StepInputs<'a> {
    pub level: Level,
    pub behaviours: &'a Behaviours,
    pub parameters: [f32; 8],
}

#[derive(Debug)]
pub struct CpuSimulator {
    /// Holds one round at a time, and is kept for its memory.
    pub plan: Box<Plan>,
    stores: Vec<ParticleStore>,
    pub dropped: u64,
    pub events: Vec<PendingEvent>,
    pub lost_events: u64,
}

impl CpuSimulator {
    pub fn new(effect: &CompiledEffect) -> Self {
        let mut simulator = Self {
            plan: Box::default(),
            stores: effect.emitters.iter().map(|_| ParticleStore::default()).collect(),
            dropped: 0,
            events: Vec::new(),
            lost_events: 0,
        };
        simulator.expect(effect);
        simulator
    }

    /// Sizes later blocks for this effect.
    pub fn expect(&mut self, effect: &CompiledEffect) {
        for (index, store) in self.stores.iter_mut().enumerate() {
            store.expected = effect.expected_particles(index) as usize;
        }
    }

    #[inline]
    pub fn live(&self) -> usize {
        self.stores.iter().map(|store| store.live).sum()
    }

    pub fn blocks(&self, emitter: usize) -> &[Block] {
        &self.stores[emitter].blocks
    }

    /// Runs the round in the plan. An empty plan means that no particle can be alive.
    pub fn run_round(&mut self, effect: &CompiledEffect, inputs: &StepInputs<'_>) {
        let Self { plan, stores, dropped, events, lost_events } = self;
        if plan.steps.is_empty() {
            return stores.iter_mut().for_each(ParticleStore::clear);
        }
        for &index in &effect.order {
            let emitter = &effect.emitters[index];
            let step = &plan.steps[index];
            let context = Context {
                level: inputs.level,
                emitter,
                step,
                round: &plan.steps,
                runs: &plan.runs[step.runs.clone()],
                fields: &plan.fields[step.fields.clone()],
                colliders: &plan.colliders[step.colliders.clone()],
                parameters: inputs.parameters,
            };
            // Taken out, so that its children's stores can be written meanwhile.
            let mut store = std::mem::take(&mut stores[index]);
            *dropped += store.step(&context, inputs.behaviours.get(&emitter.behaviour), |output| {
                for child in emitter.children.iter().map(|link| link.child as usize) {
                    stores[child].triggers +=
                        u64::from(std::mem::take(&mut output.triggers[child]));
                }
                for (child, spawn) in output.spawns.drain(..) {
                    let waiting = &mut stores[child].spawns;
                    if waiting.len() < plan.steps[child].trigger_room as usize {
                        waiting.push(spawn);
                    }
                }
                let room = MAX_EVENTS - events.len();
                *lost_events += output.events.len().saturating_sub(room) as u64;
                let pending = |event| PendingEvent { space: step.space, emitter: index, event };
                events.extend(output.events.drain(..).take(room).map(pending));
            });
            stores[index] = store;
        }
        plan.clear();
    }
}

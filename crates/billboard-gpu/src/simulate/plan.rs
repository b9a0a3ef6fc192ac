//! Turns the steps of all GPU playbacks into records, within the memory that a frame may take.

use std::sync::Arc;

use billboard_core::internal::{ObstacleKind, Plan, Program, Step};
use billboard_core::limits::{MAX_EMITTERS, MAX_EVENTS};
use billboard_core::{Error, HeightField, Overflow, Playback, Result, Trigger};
use glam::Vec4;

use super::Effort;
use super::ledger::{Ledger, Reporter, Tally};
use super::pool::{Pool, Slots};
use super::records::{encode_field, encode_obstacle, encode_run};
use super::work::{Buckets, Work};
use crate::assets::heap::Lease;
use crate::device::Capabilities;
use crate::layout::*;
use crate::scene::effects::Entry;

/// Once a frame's plan has this many texels, further playbacks wait, and go first in the next frame.
const FRAME_BUDGET: usize = 1 << 21;
/// Events come first in the scratch buffer.
const FIRST_TRIGGER: u32 = MAX_EVENTS as u32 * EVENT_TEXELS;

#[derive(Debug, Default)]
pub struct Planner {
    /// Details, until `finish` appends the work.
    texels: Vec<Texel>,
    buckets: Buckets,
    /// The end of each round's triggers. Rounds share the scratch buffer.
    trigger_ends: Vec<u32>,
    dispatches: Vec<(Effort, DispatchUniform)>,
    ledger: Ledger,
    promised_texels: usize,
    most_texels: usize,
    most_scratch: u32,
}

pub struct Finished<'a> {
    pub texels: &'a [Texel],
    pub dispatches: &'a [(Effort, DispatchUniform)],
    pub scratch: u32,
    pub ledger: &'a mut Ledger,
}

/// One step of all of a playback's emitters.
struct Round<'a> {
    number: usize,
    playback: &'a Playback,
    steps: &'a [Step],
    first_tally: usize,
    /// Each emitter's triggers: their address and the room for them.
    triggers: &'a [[u32; 2]],
    /// The address of each obstacle's heights.
    heights: &'a [u32],
}

impl Planner {
    pub fn begin(&mut self, can: &Capabilities) {
        self.texels.clear();
        self.trigger_ends.clear();
        self.ledger.tallies.clear();
        self.ledger.reporters.clear();
        self.ledger.held.clear();
        (self.ledger.event_room, self.ledger.shift, self.promised_texels) =
            (0, glam::DVec3::ZERO, 0);
        self.most_scratch = (can.storage_bytes / TEXEL_BYTES) as u32;
        self.most_texels = can.data_texels().min(self.most_scratch) as usize;
    }

    /// Takes a playback's waiting steps. After an error it goes on with the memory that it has.
    #[inline]
    pub fn take(
        &mut self,
        playback: &mut Playback,
        entry: &mut Entry,
        pool: &mut Pool,
        store_terrain: impl FnMut(&HeightField) -> Result<Arc<Lease>>,
    ) -> Result<()> {
        let coasts = playback.has_coasted();
        if coasts {
            let texels = entry
                .emitters
                .iter()
                .map(|state| state.slots.regions() * WORK_TEXELS as usize)
                .sum();
            if !self.has_room(texels) {
                return Ok(());
            }
            self.promised_texels += texels;
            self.add_coast(entry, playback.take_coasted());
        }
        match playback.has_planned() {
            true => self.take_steps(playback, entry, (pool, coasts.into()), store_terrain),
            false => Ok(()),
        }
    }

    fn has_room(&self, texels: usize) -> bool {
        self.promised_texels == 0
            || self.promised_texels + texels <= FRAME_BUDGET.min(self.most_texels)
    }

    /// Repeats each emitter's last step for another length of time, as the frame's first round.
    fn add_coast(&mut self, entry: &Entry, seconds: f32) {
        let emitters = entry
            .emitters
            .iter()
            .zip(&entry.baked.emitters)
            .zip(&entry.baked.program.effect.emitters);
        for ((state, baked), emitter) in emitters {
            let (slots, counters) = (&state.slots, Ledger::counters(self.ledger.tallies.len()));
            self.ledger.tallies.push(Tally::without_births(entry));
            let work = Work {
                recipe: baked.address,
                flags: baked.stride,
                counters,
                details: 0,
                extent: slots.written,
                written: slots.written,
                open: 0,
                forces: slots.last_forces.into(),
                time: Vec4::W * seconds,
                life: emitter.life,
            };
            self.buckets.add((0, 0, Effort::Coast), slots, &work);
        }
    }

    fn take_steps(
        &mut self,
        playback: &mut Playback,
        entry: &mut Entry,
        (pool, first_round): (&mut Pool, usize),
        mut store_terrain: impl FnMut(&HeightField) -> Result<Arc<Lease>>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        if !playback.plan().steps.is_empty() {
            outcome = provide_memory(playback.plan(), entry, pool);
            let texels = most_texels(playback.plan(), entry);
            if !self.has_room(texels) {
                return outcome;
            }
            let stored = playback.plan().obstacles.iter().map(|obstacle| {
                let ObstacleKind::Terrain(field) = &obstacle.kind else { return Ok(0) };
                let lease = store_terrain(field)?;
                self.ledger.hold(&lease);
                Ok(lease.start)
            });
            let added = stored.collect::<Result<Vec<_>>>().and_then(|heights| {
                self.add_playback(playback, entry, (first_round, texels), &heights)
            });
            if added.is_err() {
                entry.emitters.iter_mut().for_each(|state| pool.retire(&mut state.slots, 0));
                entry.restart(playback.epoch());
            }
            outcome = outcome.and(added);
        }
        playback.clear_plan();
        for (emitter, state) in entry.emitters.iter_mut().enumerate() {
            pool.retire(&mut state.slots, playback.extent(emitter));
        }
        outcome
    }

    fn add_playback(
        &mut self,
        playback: &Playback,
        entry: &mut Entry,
        (first_round, texels): (usize, usize),
        heights: &[u32],
    ) -> Result<()> {
        let (plan, program) = (playback.plan(), &**playback.program());
        if texels > self.most_texels {
            let (requested, fits) =
                (plan.steps.len() as u64, (plan.steps.len() * self.most_texels / texels) as u64);
            return Err(Error::Limit {
                what: "steps in one frame",
                limit: "max_texture_dimension_2d",
                requested,
                fits,
            });
        }
        self.promised_texels += texels;
        self.ledger.hold(&entry.baked.records);
        for (number, steps) in (first_round..).zip(plan.steps.chunks_exact(program.recipes.len())) {
            let (first_tally, mut triggers) = (self.ledger.tallies.len(), [[0; 2]; MAX_EMITTERS]);
            self.open_round(number, entry, steps, &mut triggers);
            let round =
                Round { number, playback, steps, first_tally, triggers: &triggers, heights };
            for (emitter, (state, baked)) in
                entry.emitters.iter_mut().zip(&entry.baked.emitters).enumerate()
            {
                self.add_step(&round, emitter, &mut state.slots, [baked.address, baked.stride]);
            }
        }
        Ok(())
    }

    /// Gives each emitter its counters and its room for triggers.
    fn open_round(
        &mut self,
        number: usize,
        entry: &Entry,
        steps: &[Step],
        triggers: &mut [[u32; 2]],
    ) {
        self.trigger_ends.resize(self.trigger_ends.len().max(number + 1), FIRST_TRIGGER);
        let (program, end) = (&entry.baked.program, &mut self.trigger_ends[number]);
        for (index, (step, emitter)) in steps.iter().zip(&program.effect.emitters).enumerate() {
            let spare = self.most_scratch.saturating_sub(*end) / TRIGGER_TEXELS;
            let trigger_room = step.trigger_room.min(spare);
            triggers[index] = [*end, trigger_room];
            *end += trigger_room * TRIGGER_TEXELS;
            let replaces = emitter.overflow == Overflow::ReplaceOldest;
            self.ledger.tallies.push(Tally {
                effect: entry.id,
                epoch: entry.epoch,
                births: step.births,
                births_per_trigger: emitter.parent.as_ref().map_or(0, |parent| parent.count),
                trigger_room,
                most_births: if replaces { program.recipes[index].capacity } else { u32::MAX },
            });
        }
    }

    fn add_step(
        &mut self,
        round: &Round<'_>,
        index: usize,
        slots: &mut Slots,
        [recipe_address, stride]: [u32; 2],
    ) {
        let (program, step) = (round.playback.program(), &round.steps[index]);
        let (emitter, recipe) = (&program.effect.emitters[index], &program.recipes[index]);
        let (extent, first_birth) = (step.extent.min(slots.capacity()), slots.next_birth);
        slots.next_birth = first_birth.wrapping_add(step.births);
        let written = std::mem::replace(&mut slots.written, extent);
        slots.last_forces = step.acceleration.extend(step.drag).into();
        if extent == 0 {
            return;
        }
        let effort = match (step.ballistic && step.trigger_room == 0, step.births) {
            (true, 0) => Effort::Coast,
            (true, _) => Effort::Births,
            (false, _) => Effort::Full,
        };
        let counter = slots
            .birth_counter
            .as_deref_mut()
            .map(|(lease, turns)| (lease.start, std::mem::replace(turns, *turns + 1)));
        let reports = emitter.events && !step.silent;
        let bits = flags([
            (recipe.extended, WORK_EXTENDED),
            (emitter.parent.is_some(), WORK_CHILD),
            (
                emitter.overflow == Overflow::ReplaceOldest
                    && (emitter.parent.is_none() || counter.is_some()),
                WORK_REPLACES,
            ),
            (reports, WORK_REPORTS),
            (counter.is_some_and(|(_, turns)| turns % 2 == 1), WORK_ODD_TURN),
            (counter.is_some_and(|(_, turns)| turns == 0), WORK_FIRST_TURN),
        ]);
        if reports {
            self.ledger.reporters.push(Reporter {
                tally: round.first_tally + index,
                emitter: index,
                frame: step.frame,
            });
            // A slot's particle and its successor can each collide and die.
            let most = (MAX_EVENTS as u32).min(self.most_scratch / EVENT_TEXELS);
            self.ledger.event_room = (self.ledger.event_room + 4 * extent).min(most);
        }
        let details = self.add_details(
            round,
            index,
            effort,
            counter.map_or(first_birth, |counter| counter.0),
        );
        let work = Work {
            recipe: recipe_address,
            flags: bits | stride,
            counters: Ledger::counters(round.first_tally + index),
            details,
            extent,
            written,
            open: step.limit,
            forces: slots.last_forces.into(),
            time: step.shift.extend(step.dt),
            life: emitter.life,
        };
        self.buckets.add((round.number, recipe.lineage.generation, effort), slots, &work);
    }

    /// Returns the address and the number of the records.
    fn append<const N: usize>(
        &mut self,
        records: impl ExactSizeIterator<Item = [Texel; N]>,
    ) -> [u32; 2] {
        let place = [self.texels.len() as u32, records.len() as u32];
        self.texels.extend(records.flatten());
        place
    }

    fn add_details(
        &mut self,
        round: &Round<'_>,
        index: usize,
        effort: Effort,
        numbering: u32,
    ) -> u32 {
        if effort == Effort::Coast {
            return 0;
        }
        let (plan, program, step) =
            (round.playback.plan(), round.playback.program(), &round.steps[index]);
        let [runs, run_count] = self.append(plan.runs[step.runs.clone()].iter().map(encode_run));
        let births = [step.births, runs, run_count, numbering];
        if effort == Effort::Births {
            return self.append([[births]].into_iter())[0];
        }
        let children = program.recipes[index].children.iter();
        let [links, link_count] =
            self.append(children.map(|&child| encode_link(round, program, child)));
        let [fields, field_count] =
            self.append(plan.fields[step.fields.clone()].iter().map(encode_field));
        let obstacles = step
            .obstacles
            .clone()
            .map(|at| encode_obstacle(&plan.obstacles[at], round.heights[at]));
        let [obstacles, obstacle_count] = self.append(obstacles);
        let [a, b]: [Texel; 2] = bytemuck::cast(round.playback.parameters());
        let details = record::<{ DETAIL_TEXELS as usize }>(&[
            (DETAIL_BIRTHS, births),
            (
                DETAIL_FAMILY,
                [links, link_count, round.triggers[index][0], round.triggers[index][1]],
            ),
            (DETAIL_ROTATION, floats(step.rotation)),
            (DETAIL_PLACE, floats((step.origin - step.shift).extend(step.time))),
            (DETAIL_INFLUENCES, [fields, field_count, obstacles, obstacle_count]),
            (DETAIL_PARAMETERS, a),
            (DETAIL_PARAMETERS + 1, b),
        ]);
        self.append([details].into_iter())[0]
    }

    pub fn finish(&mut self) -> Option<Finished<'_>> {
        self.dispatches.clear();
        if self.ledger.tallies.is_empty() {
            return None;
        }
        self.buckets.drain(&mut self.texels, |effort, dispatch| {
            self.dispatches
                .push((effort, DispatchUniform { event_room: self.ledger.event_room, ..dispatch }));
        });
        let triggers_end = self.trigger_ends.iter().copied().max().unwrap_or(0);
        let scratch = if triggers_end > FIRST_TRIGGER {
            triggers_end
        } else {
            self.ledger.event_room * EVENT_TEXELS
        };
        Some(Finished {
            texels: &self.texels,
            dispatches: &self.dispatches,
            scratch,
            ledger: &mut self.ledger,
        })
    }
}

fn provide_memory(plan: &Plan, entry: &mut Entry, pool: &mut Pool) -> Result<()> {
    let (program, count, mut outcome) = (&entry.baked.program, entry.emitters.len(), Ok(()));
    for (index, (state, baked)) in entry.emitters.iter_mut().zip(&entry.baked.emitters).enumerate()
    {
        let (emitter, recipe, slots) =
            (&program.effect.emitters[index], &program.recipes[index], &mut state.slots);
        let needed =
            plan.steps[index..].iter().step_by(count).map(|step| step.extent).max().unwrap_or(0);
        // Guessing at most eightfold keeps the regions few, without taking a slow effect's peak at once.
        let hoped =
            recipe.expected.min(needed.saturating_mul(8).max(1024)).max(slots.capacity() * 5 / 4);
        outcome =
            outcome.and(pool.provide(slots, baked.stride, needed, hoped.min(recipe.capacity)));
        if emitter.overflow == Overflow::ReplaceOldest && emitter.parent.is_some() {
            outcome = outcome.and(pool.provide_birth_counter(slots));
        }
    }
    outcome
}

/// No less than the plan's records take.
fn most_texels(plan: &Plan, entry: &Entry) -> usize {
    let regions = entry.emitters.iter().map(|state| state.slots.regions()).max().unwrap_or(0);
    plan.steps.len() * (regions * WORK_TEXELS as usize + (DETAIL_TEXELS + LINK_TEXELS) as usize)
        + plan.runs.len() * RUN_TEXELS as usize
        + plan.fields.len() * FIELD_TEXELS as usize
        + plan.obstacles.len() * OBSTACLE_TEXELS as usize
}

fn encode_link(
    round: &Round<'_>,
    program: &Program,
    child: usize,
) -> [Texel; LINK_TEXELS as usize] {
    let Some(link) = &program.effect.emitters[child].parent else { return Default::default() };
    let (kind, rate) = match link.on {
        Trigger::Birth => (TRIGGER_BIRTH, 0.0),
        Trigger::Every(seconds) => (TRIGGER_EVERY, seconds.recip()),
        Trigger::Collision => (TRIGGER_COLLISION, 0.0),
        _ => (TRIGGER_DEATH, 0.0),
    };
    let [address, room] = round.triggers[child];
    [
        [address, room, Ledger::counters(round.first_tally + child), child as u32],
        [kind, rate.to_bits(), link.chance.to_bits(), link.inherit_color.into()],
    ]
}

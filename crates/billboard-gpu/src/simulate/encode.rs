//! Turns the steps of all GPU playbacks into records, within the memory that a frame may take.

use std::sync::Arc;

use billboard_core::internal::record::Record;
use billboard_core::internal::{
    BirthFactors, BirthRun, ChildLink, ColliderParams, CompiledEmitter, Extras, Features,
    ForceField, ParentSpace, Plan, PlaybackInternals, SolidKind, Spawn, Step,
};
use billboard_core::limits::{MAX_EMITTERS, MAX_EVENTS};
use billboard_core::{Error, Playback, Result};
use glam::{Vec3, Vec4};

use super::arrays::Arrays;
use super::playback::ScenePlayback;
use super::pool::{Pool, Slots};
use super::records::*;
use super::reports::{CountedStep, EventSource, PendingReadback};
use super::seen::Seen;
use super::work::{Dispatch, Turn, WorkLists};
use crate::assets::effect::EmitterAssets;
use crate::assets::table::Table;
use crate::device::capabilities::Capabilities;
use crate::device::layout::{TEXEL_BYTES, Texel};

/// Once a frame's plan has this many texels, further playbacks wait, and go first in the next one.
const FRAME_BUDGET: usize = 1 << 21;
/// Events come first in the scratch buffer.
const FIRST_SPAWN: u32 = MAX_EVENTS as u32 * EventReport::TEXELS;

/// Builds one frame's plan at a time.
#[derive(Debug, Default)]
pub struct PlanEncoder {
    /// The steps' details, until `finish` appends the work.
    texels: Vec<Texel>,
    work: WorkLists,
    /// The end of each round's spawns. Rounds share the scratch buffer.
    spawn_ends: Vec<u32>,
    dispatches: Vec<Dispatch>,
    readback: PendingReadback,
    arrays: Arrays,
    /// Its camera is the plan's first record.
    pub seen: Option<Seen>,
    promised_texels: usize,
    most_texels: usize,
    most_scratch: u32,
}

/// A frame's plan, ready to upload.
pub struct EncodedPlan<'a> {
    pub texels: &'a [Texel],
    pub dispatches: &'a [Dispatch],
    pub scratch_texels: u32,
    pub readback: &'a mut PendingReadback,
}

/// One step of all of a playback's emitters.
struct Round<'a> {
    number: usize,
    plan: &'a Plan,
    steps: &'a [Step],
    parameters: [f32; 8],
    first_counted: usize,
    /// Where each emitter takes triggers.
    children: [ChildStep; MAX_EMITTERS],
    addresses: &'a Addresses,
    /// In the plan.
    first_step: usize,
}

/// Of a plan's arrays in the table; zero for none.
struct Addresses {
    colliders: Vec<u32>,
    /// Of their deformations, up to the last that has one.
    steps: Vec<u32>,
}

impl PlanEncoder {
    pub fn begin(&mut self, capabilities: &Capabilities) {
        self.texels.clear();
        self.seen.iter().for_each(|seen| seen.camera.append_to(&mut self.texels));
        self.spawn_ends.clear();
        self.readback.clear();
        self.arrays.forget_unused();
        self.promised_texels = 0;
        self.most_scratch = (capabilities.storage_bytes / TEXEL_BYTES) as u32;
        self.most_texels =
            capabilities.data_texels().min(self.most_scratch) as usize - self.texels.len();
    }

    /// Takes a playback's waiting steps, unless the frame is full. After an error the playback
    /// goes on with the memory that it has.
    #[inline]
    pub fn take(
        &mut self,
        playback: &mut Playback,
        own: &mut ScenePlayback,
        pool: &mut Pool,
        table: &mut Table,
    ) -> Result<()> {
        let Some(queue) = playback.queue_mut() else { return Ok(()) };
        let has_coasted = queue.has_coasted();
        if has_coasted {
            let regions: usize = own.emitters.iter().map(|memory| memory.slots.regions()).sum();
            let texels = regions * SlotWork::TEXELS as usize;
            if !self.has_room(texels) {
                return Ok(());
            }
            self.promised_texels += texels;
            self.add_coasting(own, queue.take_coasted());
        }
        if queue.plan().is_none() {
            return Ok(());
        }
        self.take_plan(playback, own, pool, table, has_coasted.into())
    }

    fn has_room(&self, texels: usize) -> bool {
        let is_first = self.promised_texels == 0;
        is_first || self.promised_texels + texels <= FRAME_BUDGET.min(self.most_texels)
    }

    /// Repeats each emitter's last step for another length of time, as the frame's first round.
    fn add_coasting(&mut self, own: &ScenePlayback, seconds: f32) {
        let emitters = own.assets.emitters.iter().zip(&own.assets.compiled.emitters);
        for (memory, (assets, emitter)) in own.emitters.iter().zip(emitters) {
            let slots = &memory.slots;
            let work = SlotWork {
                slots: slots.written,
                dt: seconds,
                ..blank_work(assets, emitter, slots, self.readback.steps.len())
            };
            self.readback.steps.push(CountedStep::without_births(own.id, own.epoch));
            self.work.add(
                Turn { round: 0, generation: 0, variant: SimVariant::Ballistic },
                StepUses::empty(),
                slots,
                &work,
            );
        }
    }

    fn take_plan(
        &mut self,
        playback: &mut Playback,
        own: &mut ScenePlayback,
        pool: &mut Pool,
        table: &mut Table,
        first_round: usize,
    ) -> Result<()> {
        let mut outcome = Ok(());
        let plan = playback.queue().and_then(|queue| queue.plan());
        if let Some(plan) = plan.filter(|plan| !plan.steps.is_empty()) {
            outcome = provide_memory(plan, own, pool);
            let texels = most_texels(plan, own);
            if !self.has_room(texels) {
                return outcome;
            }
            let added = self.promise(plan, texels).and_then(|()| self.store_arrays(plan, table));
            match added {
                Ok(addresses) => {
                    self.add_plan(plan, &addresses, playback.parameters(), own, first_round)
                }
                Err(error) => {
                    own.emitters.iter_mut().for_each(|memory| pool.retire(&mut memory.slots, 0));
                    own.restart(playback.epoch());
                    outcome = outcome.and(Err(error));
                }
            }
        }
        if let Some(queue) = playback.queue_mut() {
            queue.clear_plan();
        }
        for (index, memory) in own.emitters.iter_mut().enumerate() {
            pool.retire(&mut memory.slots, playback.slots(index));
        }
        outcome
    }

    fn promise(&mut self, plan: &Plan, texels: usize) -> Result<()> {
        if texels > self.most_texels {
            return Err(Error::Limit {
                what: "steps in one frame",
                limit: "max_texture_dimension_2d",
                requested: plan.steps.len() as u64,
                fits: (plan.steps.len() * self.most_texels / texels) as u64,
            });
        }
        self.promised_texels += texels;
        Ok(())
    }

    fn store_arrays(&mut self, plan: &Plan, table: &mut Table) -> Result<Addresses> {
        let mut store = |numbers: Option<&Arc<[f32]>>| {
            let Some(numbers) = numbers else { return Ok(0) };
            let lease = self.arrays.store(table, numbers)?;
            self.readback.hold(&lease);
            Ok(lease.start)
        };
        let colliders =
            plan.colliders.iter().map(|own| store(own.samples.as_ref())).collect::<Result<_>>()?;
        let deformed = plan
            .steps
            .iter()
            .rposition(|step| step.deformation.is_some())
            .map_or(0, |last| last + 1);
        let steps = plan.steps[..deformed]
            .iter()
            .map(|step| store(step.deformation.as_ref().map(|own| &own.coordinates)));
        Ok(Addresses { colliders, steps: steps.collect::<Result<_>>()? })
    }

    fn add_plan(
        &mut self,
        plan: &Plan,
        addresses: &Addresses,
        parameters: [f32; 8],
        own: &mut ScenePlayback,
        first_round: usize,
    ) {
        self.readback.hold(&own.assets.records);
        for (number, steps) in (first_round..).zip(plan.steps.chunks_exact(own.emitters.len())) {
            let mut round = Round {
                number,
                plan,
                steps,
                parameters,
                first_counted: self.readback.steps.len(),
                children: [ChildStep { spawns: 0, trigger_room: 0, counters: 0 }; MAX_EMITTERS],
                addresses,
                first_step: (number - first_round) * steps.len(),
            };
            self.open_round(&mut round, own);
            for (index, memory) in own.emitters.iter_mut().enumerate() {
                let emitter = &own.assets.compiled.emitters[index];
                self.add_step(
                    &round,
                    index,
                    emitter,
                    &own.assets.emitters[index],
                    &mut memory.slots,
                );
            }
        }
    }

    /// Gives each emitter its counters and its room for triggers.
    fn open_round(&mut self, round: &mut Round<'_>, own: &ScenePlayback) {
        self.spawn_ends.resize(self.spawn_ends.len().max(round.number + 1), FIRST_SPAWN);
        let end = &mut self.spawn_ends[round.number];
        for (index, (step, emitter)) in
            round.steps.iter().zip(&own.assets.compiled.emitters).enumerate()
        {
            let trigger_room =
                step.trigger_room.min(self.most_scratch.saturating_sub(*end) / Spawn::TEXELS);
            let counters = PendingReadback::counters_of(round.first_counted + index);
            round.children[index] = ChildStep { spawns: *end, trigger_room, counters };
            *end += trigger_room * Spawn::TEXELS;
            let replaces = emitter.has(Features::REPLACES_OLDEST);
            self.readback.steps.push(CountedStep {
                playback: own.id,
                epoch: own.epoch,
                births: step.births,
                births_per_trigger: emitter.params.births_per_trigger,
                trigger_room,
                most_births: if replaces { emitter.params.capacity } else { u32::MAX },
            });
        }
    }

    fn add_step(
        &mut self,
        round: &Round<'_>,
        index: usize,
        emitter: &CompiledEmitter,
        assets: &EmitterAssets,
        slots: &mut Slots,
    ) {
        let step = &round.steps[index];
        let counted = round.first_counted + index;
        let variant = match step.ballistic && step.trigger_room == 0 {
            true if step.births == 0 => SimVariant::Ballistic,
            // Only a general step knows the plane.
            true if emitter.has(Features::FLAT) => SimVariant::General,
            true => SimVariant::BallisticWithBirths,
            false => SimVariant::General,
        };
        slots.last_forces = step.uniform;
        let mut work = SlotWork {
            slots: step.slots.min(slots.capacity()),
            open: step.limit,
            shift: step.shift,
            dt: step.dt,
            ..blank_work(assets, emitter, slots, counted)
        };
        if work.slots > 0 {
            work.flags = work_flags(emitter, step, slots);
            work.details = self.add_details(round, index, emitter, variant, slots);
            let generation = emitter.lineage.generation;
            let uses = StepUses::of_step(emitter, round.plan, step);
            self.work.add(Turn { round: round.number, generation, variant }, uses, slots, &work);
            if let Some(totals) = &mut slots.birth_totals {
                totals.turns += 1;
            }
        }
        if work.flags.contains(WorkFlags::REPORTS) {
            let source = EventSource { step: counted, emitter: index, space: step.space };
            self.readback.event_sources.push(source);
            // A slot's particle and its successor can each collide and die.
            let most = (MAX_EVENTS as u32).min(self.most_scratch / EventReport::TEXELS);
            self.readback.event_room = (self.readback.event_room + 4 * work.slots).min(most);
        }
        slots.written = work.slots;
        slots.next_birth = slots.next_birth.wrapping_add(step.births);
    }

    fn next_address(&self) -> u32 {
        self.texels.len() as u32
    }

    /// Appends as much as this variant reads, and returns the address of the [`StepBirths`].
    fn add_details(
        &mut self,
        round: &Round<'_>,
        index: usize,
        emitter: &CompiledEmitter,
        variant: SimVariant,
        slots: &Slots,
    ) -> u32 {
        if variant == SimVariant::Ballistic {
            return 0;
        }
        let step = &round.steps[index];
        let births = StepBirths {
            count: step.births,
            first_number: slots.next_birth,
            runs: self.next_address(),
            run_count: step.runs.len() as u32,
        };
        round.plan.runs[step.runs.clone()].iter().for_each(|run| run.append_to(&mut self.texels));
        let details =
            (variant == SimVariant::General).then(|| self.add_lists(round, index, emitter, slots));
        let address = self.next_address();
        births.append_to(&mut self.texels);
        details.iter().for_each(|details| details.append_to(&mut self.texels));
        address
    }

    /// Appends the lists that a general step reads, and returns the record that points to them.
    fn add_lists(
        &mut self,
        round: &Round<'_>,
        index: usize,
        emitter: &CompiledEmitter,
        slots: &Slots,
    ) -> StepDetails {
        let step = &round.steps[index];
        let links = self.next_address();
        for link in &emitter.children {
            let is_off = round.steps[link.child as usize].is_off;
            ChildLink { chance: if is_off { 0.0 } else { link.chance }, ..*link }
                .append_to(&mut self.texels);
            round.children[link.child as usize].append_to(&mut self.texels);
        }
        let fields = self.next_address();
        for field in &round.plan.fields[step.fields.clone()] {
            field.append_to(&mut self.texels);
        }
        let colliders = self.next_address();
        for collider in step.colliders.clone() {
            let params = round.plan.colliders[collider].params;
            let seen = self.seen.as_ref().filter(|_| params.kind == SolidKind::Depth);
            seen.map_or(params, |seen| seen.place(params, &step.space)).append_to(&mut self.texels);
            ColliderResources { samples: round.addresses.colliders[collider] }
                .append_to(&mut self.texels);
        }
        let factors = self.next_address();
        if emitter.has(Features::BOUND_BIRTHS) {
            step.factors.append_to(&mut self.texels);
        }
        let parent_space = self.next_address();
        if emitter.has(Features::OTHER_SPACE) {
            step.parent_space.append_to(&mut self.texels);
        }
        StepDetails {
            deformation: round.addresses.steps.get(round.first_step + index).copied().unwrap_or(0),
            rescale: step.rescale,
            wrap_center: step.wrap_center,
            since_frame: step.since_frame,
            parent_space,
            factors,
            links,
            link_count: emitter.children.len() as u32,
            spawns: round.children[index].spawns,
            trigger_room: round.children[index].trigger_room,
            fields,
            field_count: step.fields.len() as u32,
            colliders,
            collider_count: step.colliders.len() as u32,
            rotation: step.rotation,
            // Behaviours run before the shift.
            origin: step.origin_before(),
            time: step.time as f32,
            seconds: step.time as u32,
            fraction: step.time.fract() as f32,
            low_parameters: Vec4::from_slice(&round.parameters[..4]),
            high_parameters: Vec4::from_slice(&round.parameters[4..]),
            birth_totals: slots.birth_totals.as_ref().map_or(0, |totals| totals.lease.start),
        }
    }

    /// `None` if no playback had a step.
    pub fn finish(&mut self) -> Option<EncodedPlan<'_>> {
        self.dispatches.clear();
        if self.readback.steps.is_empty() {
            return None;
        }
        self.work.drain(&mut self.texels, self.readback.event_room, &mut self.dispatches);
        let spawns_end = self.spawn_ends.iter().copied().max().filter(|&end| end > FIRST_SPAWN);
        Some(EncodedPlan {
            texels: &self.texels,
            dispatches: &self.dispatches,
            scratch_texels: spawns_end.unwrap_or(self.readback.event_texels() as u32),
            readback: &mut self.readback,
        })
    }
}

/// The work of no slots for no time, under the emitter's last forces.
#[inline(always)]
fn blank_work(
    assets: &EmitterAssets,
    emitter: &CompiledEmitter,
    slots: &Slots,
    counted: usize,
) -> SlotWork {
    SlotWork {
        first_job: 0,
        address: 0,
        slots: 0,
        written: slots.written,
        emitter: assets.address,
        flags: WorkFlags::empty(),
        open: 0,
        counters: PendingReadback::counters_of(counted),
        acceleration: slots.last_forces.acceleration,
        drag: slots.last_forces.drag,
        shift: Vec3::ZERO,
        dt: 0.0,
        life: emitter.params.life,
        details: 0,
        stride: assets.stride,
    }
}

fn work_flags(emitter: &CompiledEmitter, step: &Step, slots: &Slots) -> WorkFlags {
    let is_sub_emitter = emitter.has(Features::SUB_EMITTER);
    let turns = slots.birth_totals.as_ref().map(|totals| totals.turns);
    // A sub-emitter that found no room for its totals cannot number its births.
    let numbers_births = !is_sub_emitter || turns.is_some();
    WorkFlags::when([
        (emitter.storage.extras != Extras::default(), WorkFlags::EXTRAS),
        (is_sub_emitter, WorkFlags::SUB_EMITTER),
        (step.evicts, WorkFlags::EVICTS),
        (emitter.has(Features::REPLACES_OLDEST) && numbers_births, WorkFlags::REPLACES_OLDEST),
        (emitter.has(Features::EVENTS) && !step.silent, WorkFlags::REPORTS),
        (turns.is_some_and(|turns| turns % 2 == 1), WorkFlags::ODD_TURN),
        (turns == Some(0), WorkFlags::FIRST_TURN),
    ])
}

fn provide_memory(plan: &Plan, own: &mut ScenePlayback, pool: &mut Pool) -> Result<()> {
    let effect = &own.assets.compiled;
    let mut outcome = Ok(());
    for (index, memory) in own.emitters.iter_mut().enumerate() {
        let emitter = &effect.emitters[index];
        let slots = &mut memory.slots;
        let steps = plan.steps[index..].iter().step_by(effect.emitters.len());
        let needed = steps.map(|step| step.slots).max().unwrap_or(0);
        if needed > slots.capacity() {
            // Guessing at most eightfold keeps the regions few, without taking a slow effect's
            // peak at once.
            let guess = effect.expected_particles(index).min(needed.saturating_mul(8).max(1024));
            let hoped = guess.max(slots.capacity() * 5 / 4).min(emitter.params.capacity);
            let stride = own.assets.emitters[index].stride;
            outcome = outcome.and(pool.grow_slots(slots, stride, needed, hoped));
        }
        if emitter.has(Features::REPLACES_OLDEST) && emitter.has(Features::SUB_EMITTER) {
            outcome = outcome.and(pool.provide_birth_totals(slots));
        }
    }
    outcome
}

/// No less than the plan's records take.
fn most_texels(plan: &Plan, own: &ScenePlayback) -> usize {
    let regions = own.emitters.iter().map(|memory| memory.slots.regions()).max().unwrap_or(0);
    // An emitter is the child of one link at most.
    let details = StepBirths::TEXELS
        + StepDetails::TEXELS
        + ChildLink::TEXELS
        + ChildStep::TEXELS
        + ParentSpace::TEXELS
        + BirthFactors::TEXELS;
    plan.steps.len() * (regions * SlotWork::TEXELS as usize + details as usize)
        + plan.runs.len() * BirthRun::TEXELS as usize
        + plan.fields.len() * ForceField::TEXELS as usize
        + plan.colliders.len() * (ColliderParams::TEXELS + ColliderResources::TEXELS) as usize
}

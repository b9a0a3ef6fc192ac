//! The work records of a frame, grouped so that a few dispatches run them all.

use billboard_core::Range;
use billboard_core::limits::MAX_GENERATIONS;
use glam::Vec4;

use super::Effort;
use super::pool::Slots;
use crate::layout::*;

const EFFORTS: [Effort; 3] = [Effort::Coast, Effort::Births, Effort::Full];
const BUCKETS_PER_ROUND: usize = (MAX_GENERATIONS + 1) * EFFORTS.len();
/// A seek needs hundreds of rounds; a steady frame needs a few.
const KEPT_ROUNDS: usize = 4;

/// One step of one emitter, as `step.wgsl` reads it.
pub struct Work {
    pub recipe: u32,
    /// With the stride.
    pub flags: u32,
    pub counters: u32,
    pub details: u32,
    /// Slots that may hold a particle after it, that did before it, and that are open to births.
    pub extent: u32,
    pub written: u32,
    pub open: u32,
    /// Acceleration and drag.
    pub forces: Vec4,
    /// The shift of the origin, and the seconds.
    pub time: Vec4,
    pub life: Range,
}

/// The work of one dispatch.
#[derive(Debug, Default)]
struct Bucket {
    records: Vec<Texel>,
    jobs: Jobs,
}

/// By round, then generation, then effort: the order in which they must run.
#[derive(Debug, Default)]
pub struct Buckets(Vec<Bucket>);

impl Buckets {
    /// Adds a record for each region of the slots.
    #[inline(always)]
    pub fn add(
        &mut self,
        (round, generation, effort): (usize, usize, Effort),
        slots: &Slots,
        work: &Work,
    ) {
        let index = round * BUCKETS_PER_ROUND + generation * EFFORTS.len() + effort as usize;
        if index >= self.0.len() {
            self.0.resize_with(index + 1, Bucket::default);
        }
        let (bucket, life) = (&mut self.0[index], work.life);
        for (region, count) in slots.within(work.extent) {
            let bits = work.flags | flags([(region.first == 0, WORK_FIRST_REGION)]);
            let own = |slots: u32| slots.saturating_sub(region.first);
            bucket.records.extend_from_slice(&record::<{ WORK_TEXELS as usize }>(&[
                (WORK_SLOTS, [bucket.jobs.total, region.lease.start, count, own(work.written)]),
                (WORK_EMITTER, [work.recipe, bits, own(work.open), work.counters]),
                (WORK_FORCES, floats(work.forces)),
                (WORK_TIME, floats(work.time)),
                (WORK_LIFE, [life.min.to_bits(), (life.max - life.min).to_bits(), work.details, 0]),
            ]));
            bucket.jobs.add(count);
        }
    }

    /// Moves the records to the end of `texels`, and describes each dispatch.
    pub fn drain(
        &mut self,
        texels: &mut Vec<Texel>,
        mut dispatch: impl FnMut(Effort, DispatchUniform),
    ) {
        for (bucket, &effort) in
            self.0.iter_mut().zip(EFFORTS.iter().cycle()).filter(|pair| pair.0.jobs.total > 0)
        {
            let (first_work, work_count) =
                (texels.len() as u32, bucket.records.len() as u32 / WORK_TEXELS);
            let Jobs { total: jobs, each: jobs_each } = std::mem::take(&mut bucket.jobs);
            dispatch(
                effort,
                DispatchUniform { first_work, work_count, jobs, jobs_each, ..Default::default() },
            );
            if texels.is_empty() {
                std::mem::swap(texels, &mut bucket.records);
            }
            texels.append(&mut bucket.records);
        }
        self.0.truncate(KEPT_ROUNDS * BUCKETS_PER_ROUND);
    }
}

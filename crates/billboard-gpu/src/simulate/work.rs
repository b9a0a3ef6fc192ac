//! The work records of a frame, grouped so that a few dispatches run them all.

use billboard_core::internal::record::Record;
use billboard_core::limits::MAX_GENERATIONS;

use super::pool::Slots;
use super::records::{DispatchUniform, SimVariant, SlotWork, StepUses, WorkFlags};
use crate::device::layout::{Jobs, Texel};

const VARIANTS: usize = SimVariant::ALL.len();
const BUCKETS_PER_ROUND: usize = (MAX_GENERATIONS + 1) * VARIANTS;
/// A seek needs hundreds of rounds; a steady frame needs a few.
const KEPT_ROUNDS: usize = 4;

/// Which dispatch runs some work. They run in the order of these fields.
#[derive(Clone, Copy)]
pub struct Turn {
    pub round: usize,
    pub generation: usize,
    pub variant: SimVariant,
}

#[derive(Clone, Copy, Debug)]
pub struct Dispatch {
    pub variant: SimVariant,
    pub uses: StepUses,
    pub uniform: DispatchUniform,
}

/// The work of one dispatch.
#[derive(Debug, Default)]
struct Bucket {
    records: Vec<Texel>,
    jobs: Jobs,
    uses: StepUses,
}

#[derive(Debug, Default)]
pub struct WorkLists(Vec<Bucket>);

impl WorkLists {
    /// Cuts the work of a whole emitter into a record for each region of its slots.
    #[inline(always)]
    pub fn add(&mut self, turn: Turn, uses: StepUses, slots: &Slots, whole: &SlotWork) {
        let index =
            turn.round * BUCKETS_PER_ROUND + turn.generation * VARIANTS + turn.variant as usize;
        if index >= self.0.len() {
            self.0.resize_with(index + 1, Bucket::default);
        }
        let bucket = &mut self.0[index];
        bucket.uses |= uses;
        for (region, count) in slots.within(whole.slots) {
            let work = SlotWork {
                first_job: bucket.jobs.total,
                address: region.lease.start,
                slots: count,
                written: whole.written.saturating_sub(region.first),
                open: whole.open.saturating_sub(region.first),
                flags: whole.flags
                    | WorkFlags::when([(region.first == 0, WorkFlags::FIRST_REGION)]),
                ..*whole
            };
            work.append_to(&mut bucket.records);
            bucket.jobs.add(count);
        }
    }

    /// Moves the records to the end of `texels`, and describes each dispatch.
    pub fn drain(&mut self, texels: &mut Vec<Texel>, event_room: u32, out: &mut Vec<Dispatch>) {
        for (bucket, variant) in self.0.iter_mut().zip(SimVariant::ALL.into_iter().cycle()) {
            let jobs = std::mem::take(&mut bucket.jobs);
            let uses = std::mem::take(&mut bucket.uses);
            if jobs.total == 0 {
                continue;
            }
            let uniform = DispatchUniform {
                first_work: texels.len() as u32,
                work_count: bucket.records.len() as u32 / SlotWork::TEXELS,
                jobs: jobs.total,
                event_room,
                fewest_jobs: jobs.fewest,
                most_jobs: jobs.most,
                padding: [0; 2],
            };
            out.push(Dispatch { variant, uses, uniform });
            // Where every effect coasts there is one bucket and nothing else, so nothing is copied.
            if texels.is_empty() {
                std::mem::swap(texels, &mut bucket.records);
            }
            texels.append(&mut bucket.records);
        }
        self.0.truncate(KEPT_ROUNDS * BUCKETS_PER_ROUND);
    }
}

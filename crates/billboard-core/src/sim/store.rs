//! The living particles of one emitter, and their step: move, make room, give birth.

use std::ops::Range;

use super::behaviour::{self, Behaviour};
use super::block::{Block, DEAD, LARGEST_BLOCK};
use super::context::Context;
use super::output::{BlockOutput, Spawn};
use super::{birth, motion};
use crate::compile::features::Features;
use crate::parallel;

/// Below these counts, waking another thread costs more than it saves.
const SPLIT_BALLISTIC_ABOVE: usize = 65_536;
const SPLIT_ABOVE: usize = 8192;
const SMALLEST_BLOCK: usize = 32;

#[derive(Debug, Default)]
pub struct ParticleStore {
    pub blocks: Vec<Block>,
    spare: Vec<Block>,
    pub live: usize,
    /// How many particles it is likely to hold, which sizes new blocks.
    pub expected: usize,
    next_number: u32,
    /// For a sub-emitter: this step's triggers that found room, and how many there were in all.
    pub spawns: Vec<Spawn>,
    pub triggers: u64,
}

impl ParticleStore {
    /// Runs one step and hands each block's output to `collect`. Returns how many particles were
    /// lost to capacity.
    pub fn step(
        &mut self,
        context: &Context<'_>,
        behaviour: Option<&Behaviour>,
        mut collect: impl FnMut(&mut BlockOutput),
    ) -> u64 {
        // An emitter has either scheduled births or triggers.
        let Context { emitter, step, .. } = *context;
        let each = emitter.params.births_per_trigger;
        let requested = u64::from(step.births) + self.triggers * u64::from(each);
        let births = step.births + self.spawns.len() as u32 * each;
        let first_number = self.next_number;
        let next_number = first_number.wrapping_add(births);

        let threshold = if step.ballistic { SPLIT_BALLISTIC_ABOVE } else { SPLIT_ABOVE };
        parallel::for_each(&mut self.blocks, self.live > threshold, |block| {
            if let Some(custom) = behaviour {
                behaviour::apply(context, custom, block);
            }
            motion::advance_living(context, next_number, block);
        });

        let mut living: usize = self.blocks.iter().map(Block::count).sum();
        let evicted = if step.evicts { living.saturating_sub(step.limit as usize) } else { 0 };
        self.remove_oldest(context, evicted);
        living -= evicted;
        let skipped = match emitter.has(Features::REPLACES_OLDEST) {
            true => births.saturating_sub(emitter.params.capacity),
            false => 0,
        };
        let born = (births - skipped).min(step.limit.saturating_sub(living as u32));
        if born > 0 {
            let first_open = self.make_room(context, skipped..skipped + born, living);
            let open = &mut self.blocks[first_open..];
            parallel::for_each(open, born as usize > SPLIT_ABOVE, |block| {
                let start = block.len;
                birth::append(context, &self.spawns, first_number, block);
                motion::advance_newborn(context, next_number, block, start);
            });
        }

        let mut dropped = requested - u64::from(born) + evicted as u64;
        if !step.ballistic {
            for block in &mut self.blocks {
                dropped += std::mem::take(&mut block.output.replaced);
                collect(&mut block.output);
            }
        }
        self.merge_blocks();
        self.spawns.clear();
        self.triggers = 0;
        self.next_number = next_number;
        dropped
    }

    fn remove_oldest(&mut self, context: &Context<'_>, mut count: usize) {
        for block in &mut self.blocks {
            if count == 0 {
                break;
            }
            let removed = count.min(block.len);
            block.columns().age[..removed].fill(DEAD);
            block.remove_dead(context.level, 0);
            count -= removed;
        }
    }

    /// Shares the births among the last block and new ones. Returns the index of the first.
    fn make_room(&mut self, context: &Context<'_>, mut births: Range<u32>, living: usize) -> usize {
        let first_open = self.blocks.len().saturating_sub(1);
        for index in first_open.. {
            if index == self.blocks.len() {
                let wanted = births.len().max(living).max(self.expected);
                let capacity = wanted.next_multiple_of(SMALLEST_BLOCK).min(LARGEST_BLOCK);
                let new = || Block::new(context.emitter.storage, capacity);
                self.blocks.push(self.spare.pop().unwrap_or_else(new));
            }
            let block = &mut self.blocks[index];
            let end = births.start + births.len().min(block.capacity - block.len) as u32;
            block.newborn = births.start..end;
            births.start = end;
            if births.is_empty() {
                break;
            }
        }
        first_open
    }

    /// Joins neighbours that have thinned out, so that cost follows the living.
    fn merge_blocks(&mut self) {
        let mut kept: usize = 0;
        for index in 0..self.blocks.len() {
            let (before, after) = self.blocks.split_at_mut(index);
            let block = &mut after[0];
            match kept.checked_sub(1).map(|last| &mut before[last]) {
                _ if block.len == 0 => {}
                Some(last) if last.len + block.len <= last.capacity => last.absorb(block),
                _ => {
                    self.blocks.swap(kept, index);
                    kept += 1;
                }
            }
        }
        self.spare.extend(self.blocks.drain(kept..));
        self.live = self.blocks.iter().map(Block::count).sum();
    }

    /// Removes every particle, and gives back all memory but one block's.
    pub fn clear(&mut self) {
        self.spare.append(&mut self.blocks);
        self.spare.truncate(1);
        self.spare.iter_mut().for_each(|block| block.len = 0);
        self.live = 0;
    }
}

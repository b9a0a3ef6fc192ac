//! The living particles of one emitter, and their step: move, make room, give birth.

use super::block::{Block, LARGEST_BLOCK};
use super::offspring::{Outbox, Spawn};
use super::{Context, behaviour, birth, motion};
use crate::effect::Overflow;
use crate::parallel;

/// Below these counts, waking another thread costs more than it saves.
const SPLIT_BALLISTIC_ABOVE: usize = 65_536;
const SPLIT_ABOVE: usize = 8192;
const SMALLEST_BLOCK: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Population {
    pub blocks: Vec<Block>,
    spare: Vec<Block>,
    pub live: usize,
    /// The next birth's number.
    head: u32,
    /// For a sub-emitter: this step's triggers that found room, and how many there were in all.
    pub spawns: Vec<Spawn>,
    pub triggers: u64,
}

impl Population {
    /// Runs one step and hands each block's results to `collect`. Returns how many particles were dropped.
    pub fn step(&mut self, context: &Context<'_>, mut collect: impl FnMut(&mut Outbox)) -> u64 {
        let (requested, births) = match &context.emitter.parent {
            Some(parent) => {
                (self.triggers * u64::from(parent.count), self.spawns.len() as u32 * parent.count)
            }
            None => (context.step.births.into(), context.step.births),
        };
        let first_number = self.head;
        let head = first_number.wrapping_add(births);
        let threshold = if context.step.ballistic { SPLIT_BALLISTIC_ABOVE } else { SPLIT_ABOVE };
        parallel::for_each(&mut self.blocks, self.live > threshold, |block| {
            if let Some(custom) = context.behaviour {
                behaviour::apply(context, custom, block);
            }
            motion::advance_living(context, head, block);
        });

        let living: usize = self.blocks.iter().map(Block::count).sum();
        let skipped = match context.emitter.overflow {
            Overflow::DropNew => 0,
            Overflow::ReplaceOldest => births.saturating_sub(context.recipe.capacity),
        };
        let born = (births - skipped).min(context.step.limit.saturating_sub(living as u32));
        if born > 0 {
            let first_open = self.make_room(context, skipped..skipped + born, living);
            parallel::for_each(
                &mut self.blocks[first_open..],
                born as usize > SPLIT_ABOVE,
                |block| {
                    let start = block.len;
                    birth::append(context, &self.spawns, first_number, block);
                    motion::advance(context, head, block, start, true);
                },
            );
        }

        let mut dropped = requested - u64::from(born);
        if !context.step.ballistic {
            for block in &mut self.blocks {
                dropped += std::mem::take(&mut block.outbox.dropped);
                collect(&mut block.outbox);
            }
        }
        self.merge_blocks();
        self.spawns.clear();
        (self.head, self.triggers) = (head, 0);
        dropped
    }

    /// Shares the births among the last block and new ones. Returns the index of the first of those.
    fn make_room(
        &mut self,
        context: &Context<'_>,
        mut births: std::ops::Range<u32>,
        living: usize,
    ) -> usize {
        let first_open = self.blocks.len().saturating_sub(1);
        for index in first_open.. {
            if index == self.blocks.len() {
                let wanted = births.len().max(living).max(context.recipe.expected as usize);
                let capacity = wanted.next_multiple_of(SMALLEST_BLOCK).min(LARGEST_BLOCK);
                self.blocks
                    .push(self.spare.pop().unwrap_or_else(|| Block::new(context.recipe, capacity)));
            }
            let block = &mut self.blocks[index];
            let end = births.start + births.len().min(block.capacity - block.len) as u32;
            (block.newborn, births.start) = (births.start..end, end);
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
            match kept.checked_sub(1).map(|last| &mut before[last]) {
                _ if after[0].len == 0 => {}
                Some(last) if last.len + after[0].len <= last.capacity => {
                    last.absorb(&mut after[0])
                }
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

//! Settles the order of items at one depth: billboards by their order of adding, effects by theirs
//! of spawning, and the younger particle on top.
//!
//! A stable sort keeps the order of the list, which is mostly right already. It is not for
//! billboards of several styles or in reused slots, nor for the GPU's particles, which take any
//! free slot. A draw in which those could tie is first sorted by a key of that order.

use billboard_core::internal::PlaybackInternals;

use super::context::Frame;
use super::records::Span;
use super::source::{Data, Source};
use crate::assets::effect::ItemKind;
use crate::assets::records::SERIALS;

/// As many as an `f32` can tell apart.
const MOST_AGE_BITS: u32 = 23;

pub fn billboards_are_out_of_order(sources: &[Source<'_>]) -> bool {
    let mut latest = 0;
    let mut is_in_order = true;
    let mut order_shows = false;
    // Billboards are gathered first.
    for source in sources {
        let (serials, is_sorted) = match source.data {
            Data::Billboards(page) => (page.serials, page.is_in_order),
            Data::Stamps(group) => (group.serials(), true),
            _ => break,
        };
        let [first, last] = serials.unwrap_or([latest; 2]);
        is_in_order &= is_sorted && first >= latest;
        order_shows |= source.style.depends_on_order();
        latest = last;
    }
    order_shows && !is_in_order
}

pub fn gpu_particles_may_tie(sources: &[Source<'_>], frame: &Frame<'_>) -> bool {
    let look = frame.camera.basis().look;
    sources.iter().any(|source| match source.data {
        Data::OnGpu { playback, emitter } if source.style.depends_on_order() => {
            playback.may_tie(emitter as usize, look, frame.scene.environment())
        }
        _ => false,
    })
}

/// Gives each source of a draw its range of keys, in turn.
pub struct TieKeys {
    age_bits: u32,
    next: u32,
    /// What tells the last source's emitter and part from others. Its regions share a range.
    last: Option<(u64, u32, ItemKind)>,
}

impl TieKeys {
    pub fn new(sources: usize) -> Self {
        let source_bits = (sources as u32 + 1).next_power_of_two().ilog2();
        Self { age_bits: (SERIALS.ilog2() - source_bits).min(MOST_AGE_BITS), next: 0, last: None }
    }

    pub fn add_to(&mut self, span: &mut Span, source: &Source<'_>) {
        let Data::OnGpu { playback, emitter } = source.data else {
            self.last = None;
            self.next += u32::from(span.first_index == 0);
            span.tie_key = SERIALS + (self.next << self.age_bits);
            return;
        };
        let own = Some((playback.serial(), emitter, source.kind));
        self.next += u32::from(std::mem::replace(&mut self.last, own) != own);
        span.tie_key = SERIALS + (self.next << self.age_bits);
        span.oldest = playback.compiled().emitters[emitter as usize].longest_stay;
        span.steps_per_second = ((1 << self.age_bits) - 2) as f32 / span.oldest;
    }
}

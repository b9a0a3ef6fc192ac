//! Groups sources into draws, and numbers their items.

use billboard_core::Error;

use super::indices::Topology;
use super::options::{Sorting, ViewOptions};
use super::source::{Data, Source};
use crate::Target;
use crate::assets::style::{Class, Style, Tier};
use crate::device::Recorder;
use crate::layout::*;

/// Keeps the number of sort tiles within one row of workgroups.
const MOST_ITEMS: u64 = 1 << 26;
/// `Sorting::Auto` visits up to this many items one by one on the CPU, to save the GPU its dispatches.
const FEW_ITEMS: u32 = 4096;

/// What one draw call shows.
pub struct Batch<'a> {
    pub sources: &'a [Source<'a>],
    pub class: Class,
    pub tier: Tier,
    pub topology: Topology,
    pub sorted: bool,
    pub splats: bool,
    pub on_gpu: bool,
    /// Whether a compute shader works out its plain particles for the vertex shader.
    pub writes_quads: bool,
    pub uniform: BatchUniform,
}

/// What a view can do this frame.
pub struct Rules {
    pub target: Target,
    pub options: ViewOptions,
    pub flags: u32,
}

impl Rules {
    /// Whether drawing it may read the copy of the depth, or end in a layer that is blended over the screen.
    pub fn needs_screen_pass(&self, source: &Source<'_>) -> bool {
        (self.options.splat_size > 0.0 && source.flags & SPAN_SPLATS != 0)
            || (self.options.reduces() && source.style.class == Class::Reduced)
            || (self.flags & BATCH_HAS_DEPTH != 0 && source.style.soft)
    }

    /// Sources with equal keys share a draw, and draws are made in the order of their keys.
    pub fn key(&self, style: &Style) -> (bool, i8, Class, bool, u32) {
        let class = style.class_in(&self.target, self.options.reduces());
        (style.on_top, style.layer, class, !style.is_mesh, if style.is_mesh { style.corner_shift } else { 0 })
    }
}

/// The largest number of bits for an item's index that leaves enough for the number of its span.
fn item_shift(sources: &[Source<'_>]) -> u32 {
    let largest = sources.iter().map(|source| source.count).max().unwrap_or(0);
    let spans =
        |shift: u32| sources.iter().map(|source| u64::from(source.count.div_ceil(1 << shift))).sum::<u64>();
    let first = largest.next_power_of_two().ilog2().max(JOB_SIZE.ilog2());
    (JOB_SIZE.ilog2()..=first).rfind(|&shift| spans(shift) < 1 << (32 - shift)).unwrap_or(JOB_SIZE.ilog2())
}

/// Appends the sources' spans, and returns the uniform's fields that describe them.
pub fn write_spans(sources: &[Source<'_>], spans: &mut Vec<Texel>) -> BatchUniform {
    let mut uniform = BatchUniform {
        first_span: spans.len() as u32,
        item_shift: item_shift(sources),
        ..Default::default()
    };
    for source in sources {
        for first in (0..source.count).step_by(1 << uniform.item_shift) {
            let count = (source.count - first).min(1 << uniform.item_shift);
            spans.extend(source.span(first, count, uniform.jobs));
            uniform.span_count += 1;
            uniform.jobs += count.div_ceil(JOB_SIZE);
        }
    }
    uniform
}

impl<'a> Batch<'a> {
    /// For sources that have one key. Those beyond what the device can hold are refused.
    pub fn new(
        recorder: &mut Recorder<'_>,
        rules: &Rules,
        sources: &'a [Source<'a>],
        spans: &mut Vec<Texel>,
    ) -> Option<Self> {
        let sources = within_limits(recorder, sources, spans.len());
        let (first, options, compute) = (sources.first()?.style, &rules.options, recorder.gpu.can.compute);
        let (class, styles) = (rules.key(&first).2, || sources.iter().map(|source| source.style));
        let trims = options.trim && styles().any(|style| style.trims);
        let corner_shift = styles().map(|style| style.corner_shift).max()?.max(if trims { 3 } else { 2 });
        let tier = styles().map(|style| style.tier).max()?.max(if corner_shift > 2 {
            Tier::Textured
        } else {
            Tier::Plain
        });
        let additive = styles().all(|style| style.additive);
        let splats = options.splat_size > 0.0
            && (class == Class::Blend && additive)
            && sources.iter().any(|source| source.flags & SPAN_SPLATS != 0);
        let one_by_one = sources.iter().filter(|source| !matches!(source.data, Data::Particles(..)));
        let prefers_gpu = match options.sorting {
            Sorting::Auto => one_by_one.map(|source| source.count).sum::<u32>() > FEW_ITEMS,
            sorting => sorting == Sorting::Gpu,
        };
        let on_gpu = compute
            && (splats || prefers_gpu || sources.iter().any(|source| matches!(source.data, Data::OnGpu)));
        let topology = Topology { corner_shift, is_mesh: first.is_mesh };
        let uniform = BatchUniform {
            corner_shift,
            items_per_instance: topology.items_per_instance(),
            flags: rules.flags | flags([(on_gpu, BATCH_KEYED), (trims, BATCH_TRIMS)]),
            splat_size: options.splat_size,
            ..write_spans(sources, spans)
        };
        // What splatting leaves is too little to repay a pass over every slot.
        let writes_quads = (on_gpu && tier == Tier::Plain && !splats)
            && padded_slots(&uniform) <= recorder.gpu.can.data_texels() / QUAD_TEXELS;
        Some(Self {
            writes_quads,
            sources,
            class,
            tier,
            topology,
            sorted: class >= Class::Reduced && !additive,
            splats,
            on_gpu,
            uniform,
        })
    }

    /// The most items in its list, padding included.
    pub fn padded_slots(&self) -> u32 {
        padded_slots(&self.uniform)
    }

    /// Each source with the code of its first item. Its other items follow on.
    pub fn numbered(&self) -> impl Iterator<Item = (&Source<'a>, u32)> {
        let (shift, mut span) = (self.uniform.item_shift, 0);
        self.sources.iter().map(move |source| {
            let first = span << shift;
            span += source.count.div_ceil(1 << shift);
            (source, first)
        })
    }
}

fn padded_slots(uniform: &BatchUniform) -> u32 {
    (uniform.jobs * JOB_SIZE).next_multiple_of(uniform.items_per_instance)
}

fn within_limits<'a>(
    recorder: &mut Recorder<'_>,
    sources: &'a [Source<'a>],
    span_texels: usize,
) -> &'a [Source<'a>] {
    let can = recorder.gpu.can;
    let (limit, room) = match can.compute {
        true => (can.storage_limit, can.storage_bytes / 8),
        false => ("max_texture_dimension_2d", u64::from(can.data_texels()) * 4),
    };
    // The end of the list is padded to a whole instance, and a large source can take many spans.
    let fits = room.min(MOST_ITEMS).saturating_sub(256);
    let most_sources =
        ((can.data_texels() as usize).saturating_sub(span_texels) / SPAN_TEXELS as usize / 2).min(1 << 20);
    let slots = |source: &Source<'_>| u64::from(source.count.next_multiple_of(JOB_SIZE));
    let mut total = 0;
    let kept = sources.iter().take(most_sources).take_while(|source| {
        total += slots(source);
        total <= fits
    });
    let kept = kept.count();
    if kept < sources.len() {
        let (requested, fits) =
            (sources.iter().map(slots).sum(), if kept == most_sources { total } else { fits });
        recorder.refuse(Error::Limit { what: "items in one draw", limit, requested, fits });
    }
    &sources[..kept]
}

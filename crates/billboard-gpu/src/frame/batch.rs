//! Groups sources into draws, and numbers their items.

use billboard_core::Error;
use glam::Vec4;

use super::config::{BatchKey, FrameConfig};
use super::context::Frame;
use super::indices::{Joining, Topology};
use super::records::{BatchFlags, BatchUniform, QUAD_TEXELS, Span};
use super::source::{Data, Source};
use crate::assets::style::{RenderPhase, ShaderVariant};
use crate::device::layout::{JOB_SIZE, Jobs, Texel};
use crate::device::recorder::Recorder;
use crate::options::Sorting;

/// Keeps the number of sort tiles within one row of workgroups.
const MOST_ITEMS: u64 = 1 << 26;
/// `Sorting::Auto` visits up to this many items one by one on the CPU, to save the GPU its
/// dispatches.
const FEW_ITEMS: u32 = 4096;
/// Up to this many pixels in a quad, saving a triangle is worth more than the fragments wasted
/// around it.
const SPECK_AREA: f32 = 16.0;

/// What one draw call shows.
pub struct Batch<'a> {
    pub sources: &'a [Source<'a>],
    pub key: BatchKey,
    pub variant: ShaderVariant,
    pub topology: Topology,
    pub sorted: bool,
    pub splats: bool,
    pub on_gpu: bool,
    /// Whether a compute shader works out its plain particles for the vertex shader.
    pub writes_quads: bool,
    pub uniform: BatchUniform,
}

/// The most that any of some sources asks of their draw.
#[derive(Default)]
struct Needs {
    variant: ShaderVariant,
    corner_shift: u32,
    trims: bool,
    /// Whether one is not additive.
    covers: bool,
    splats: bool,
    gpu: bool,
    /// Items that the CPU would have to cull without SIMD.
    one_by_one: u32,
}

impl Needs {
    fn of(sources: &[Source<'_>]) -> Self {
        sources.iter().fold(Self::default(), |most, source @ Source { style, data, count, .. }| {
            Self {
                variant: most.variant.max(style.variant),
                corner_shift: most.corner_shift.max(style.corner_shift),
                trims: most.trims | style.trims,
                covers: most.covers | !style.additive,
                splats: most.splats | source.can_splat(),
                gpu: most.gpu | matches!(data, Data::OnGpu),
                one_by_one: most.one_by_one
                    + if matches!(data, Data::Particles { .. }) { 0 } else { *count },
            }
        })
    }
}

/// Whether plain particles are small on average, judged at their effects' positions.
/// A large speck costs twice the fill, and is displaced by a thousandth of its size.
fn are_specks(sources: &[Source<'_>], pixel: Vec4) -> bool {
    let excess = sources.iter().map(|Source { placed, margin, count, .. }| {
        let half_diagonal = margin.world / pixel.dot(placed.owner_position.extend(1.0)).max(0.0);
        *count as f32 * (2.0 * half_diagonal * half_diagonal - SPECK_AREA)
    });
    excess.sum::<f32>() <= 0.0
}

/// The largest number of bits for an item's index that leaves enough for the number of its span.
fn item_shift(sources: &[Source<'_>]) -> u32 {
    let largest = sources.iter().map(|source| source.count).max().unwrap_or(0);
    let spans = |shift: u32| {
        sources.iter().map(|source| u64::from(source.count.div_ceil(1 << shift))).sum::<u64>()
    };
    let first = largest.next_power_of_two().ilog2().max(JOB_SIZE.ilog2());
    (JOB_SIZE.ilog2()..=first)
        .rfind(|&shift| spans(shift) < 1 << (32 - shift))
        .unwrap_or(JOB_SIZE.ilog2())
}

/// Appends the sources' spans, and returns the uniform's fields that describe them.
pub fn write_spans(
    sources: &[Source<'_>],
    variant: ShaderVariant,
    spans: &mut Vec<Texel>,
) -> BatchUniform {
    let mut uniform = BatchUniform {
        first_span: spans.len() as u32,
        span_texels: Span::texels_for(variant),
        item_shift: item_shift(sources),
        ..Default::default()
    };
    let mut jobs = Jobs::default();
    for source in sources {
        for first in (0..source.count).step_by(1 << uniform.item_shift) {
            let count = (source.count - first).min(1 << uniform.item_shift);
            let span = source.span(first, count, jobs.total).encode();
            spans.extend_from_slice(&span[..uniform.span_texels as usize]);
            uniform.span_count += 1;
            jobs.add(count);
        }
    }
    BatchUniform { jobs: jobs.total, fewest_jobs: jobs.fewest, most_jobs: jobs.most, ..uniform }
}

impl<'a> Batch<'a> {
    /// Puts the sources in the order of drawing, and replaces `spans` with theirs.
    pub fn all(
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        config: &FrameConfig,
        sources: &'a mut [Source<'_>],
        spans: &mut Vec<Texel>,
    ) -> Vec<Self> {
        let compare = |a: &Source<'_>, b: &Source<'_>| match a.style == b.style {
            true => std::cmp::Ordering::Equal,
            false => config.key(&a.style).cmp(&config.key(&b.style)),
        };
        if !sources.is_sorted_by(|a, b| compare(a, b).is_le()) {
            sources.sort_by_cached_key(|source| config.key(&source.style));
        }
        spans.clear();
        let groups = sources.chunk_by(|a, b| compare(a, b).is_eq());
        groups.filter_map(|group| Self::new(recorder, frame, config, group, spans)).collect()
    }

    /// For sources that have one key. Those beyond what the device can hold are refused.
    fn new(
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        config: &FrameConfig,
        sources: &'a [Source<'a>],
        spans: &mut Vec<Texel>,
    ) -> Option<Self> {
        let sources = within_limits(recorder, sources, spans.len());
        let first = sources.first()?.style;
        let options = &frame.view.options;
        let compute = recorder.gpu.capabilities.compute;
        let key = config.key(&first);
        let needs = Needs::of(sources);
        let trims = options.trim && needs.trims;
        let corner_shift = needs.corner_shift.max(if trims { 3 } else { 2 });
        let variant = needs.variant.max(if corner_shift > 2 {
            ShaderVariant::Textured
        } else {
            ShaderVariant::Plain
        });
        let splats =
            config.splats && key.phase == RenderPhase::Blend && !needs.covers && needs.splats;
        let prefers_gpu = match options.sorting {
            Sorting::Auto => needs.one_by_one > FEW_ITEMS,
            sorting => sorting == Sorting::Gpu,
        };
        let on_gpu = compute && (splats || prefers_gpu || needs.gpu);
        let may_be_specks =
            variant == ShaderVariant::Plain && !splats && frame.view.target.takes_specks();
        let joining = if first.is_mesh {
            Joining::Mesh
        } else if may_be_specks && are_specks(sources, frame.frustum.pixel) {
            Joining::Speck
        } else {
            Joining::Fan
        };
        let topology = Topology { corner_shift, joining };
        let uniform = BatchUniform {
            corner_shift,
            flags: BatchFlags::when([
                (on_gpu, BatchFlags::KEYED),
                (trims, BatchFlags::TRIMS),
                (config.reads_depth, BatchFlags::HAS_DEPTH),
                (frame.view.counts_culled, BatchFlags::COUNTS_CULLED),
            ])
            .bits(),
            splat_size: options.splat_size,
            ..write_spans(sources, variant, spans)
        };
        // What splatting leaves is too little to repay a pass over every slot.
        let writes_quads = (on_gpu && variant == ShaderVariant::Plain && !splats)
            && padded_slots(&uniform, topology)
                <= recorder.gpu.capabilities.data_texels() / QUAD_TEXELS;
        Some(Self {
            writes_quads,
            sources,
            key,
            variant,
            topology,
            sorted: key.phase >= RenderPhase::Reduced && needs.covers,
            splats,
            on_gpu,
            uniform,
        })
    }

    /// The most items in its list, padding included.
    pub fn padded_slots(&self) -> u32 {
        padded_slots(&self.uniform, self.topology)
    }

    /// Each source with the code of its first item. Its other items follow on.
    pub fn numbered(&self) -> impl Iterator<Item = (&Source<'a>, u32)> {
        let shift = self.uniform.item_shift;
        let mut span = 0;
        self.sources.iter().map(move |source| {
            let first = span << shift;
            span += source.count.div_ceil(1 << shift);
            (source, first)
        })
    }
}

fn padded_slots(uniform: &BatchUniform, topology: Topology) -> u32 {
    (uniform.jobs * JOB_SIZE).next_multiple_of(topology.items_per_instance())
}

fn within_limits<'a>(
    recorder: &mut Recorder<'_>,
    sources: &'a [Source<'a>],
    span_texels: usize,
) -> &'a [Source<'a>] {
    let capabilities = recorder.gpu.capabilities;
    let (limit, room) = match capabilities.compute {
        true => (capabilities.storage_limit, capabilities.storage_bytes / 8),
        false => ("max_texture_dimension_2d", u64::from(capabilities.data_texels()) * 4),
    };
    // The end of the list is padded to a whole instance, and a large source can take many spans.
    let fits = room.min(MOST_ITEMS).saturating_sub(256);
    let most_sources = ((capabilities.data_texels() as usize).saturating_sub(span_texels)
        / Span::TEXELS as usize
        / 2)
    .min(1 << 20);
    let slots = |source: &Source<'_>| u64::from(source.count.next_multiple_of(JOB_SIZE));
    let mut total = 0;
    let kept = sources.iter().take(most_sources).take_while(|source| {
        total += slots(source);
        total <= fits
    });
    let kept = kept.count();
    if kept < sources.len() {
        let requested = sources.iter().map(slots).sum();
        let fits = if kept == most_sources { total } else { fits };
        recorder.refuse(Error::Limit { what: "items in one draw", limit, requested, fits });
    }
    &sources[..kept]
}

//! Groups sources into draws, and numbers their items.

use billboard_core::Error;
use glam::Vec4;

use super::config::{BatchKey, FrameConfig};
use super::context::Frame;
use super::gpu_order::{Order, Ordering};
use super::indices::{Joining, Topology};
use super::quads::{DrawKey, DrawPipeline, targets_for};
use super::records::{BatchFlags, BatchUniform, Span};
use super::resolve;
use super::source::{Data, Source};
use super::ties::{self, TieKeys};
use super::variants::Variants;
use crate::assets::functions::CustomWgsl;
use crate::assets::history::Past;
use crate::assets::style::RenderPhase;
use crate::assets::variant::{Uses, Variant};
use crate::device::gpu::Gpu;
use crate::device::layout::{JOB_SIZE, Jobs, Texel};
use crate::device::recorder::Recorder;
use crate::options::Sorting;
use crate::target::Target;

/// Leaves room in a word for the numbers of spans.
const MOST_ITEMS: u64 = 1 << 26;
/// `Sorting::Auto` visits up to this many items one by one on the CPU, to save the GPU its
/// dispatches.
const FEW_ITEMS: u32 = 4096;
/// It also leaves up to this many that the CPU has listed to the vertex shader, so that a frame of
/// them needs no compute pass.
const MOST_INLINE: u32 = 32_768;
/// From this many additive items on, grouping them by tile repays a pass of the sort.
const BY_TILE_FROM: u32 = 32_768;
/// Up to this many pixels in a quad, saving a triangle is worth more than the fragments wasted
/// around it.
const SPECK_AREA: f32 = 16.0;

/// What one draw call shows.
pub struct Batch<'a> {
    pub sources: &'a [Source<'a>],
    pub key: BatchKey,
    pub draw: DrawKey,
    /// Of group 1.
    pub layout: wgpu::BindGroupLayout,
    pub topology: Topology,
    pub order: Order,
    /// Whether its list has to be put in order before it is sorted.
    pub has_ties: bool,
    pub splats: bool,
    pub on_gpu: bool,
    /// Before culling.
    items: u32,
    pub uniform: BatchUniform,
}

/// The most that any of some sources asks of their draw.
#[derive(Default)]
struct Needs {
    variant: Variant,
    items: u32,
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
                variant: most.variant.union(source.variant),
                items: most.items.saturating_add(*count),
                corner_shift: most.corner_shift.max(style.corner_shift),
                trims: most.trims | style.trims,
                covers: most.covers | !style.additive,
                splats: most.splats | source.can_splat(),
                gpu: most.gpu | matches!(data, Data::OnGpu { .. }),
                one_by_one: most.one_by_one
                    + if matches!(data, Data::Particles { .. } | Data::Stamps(_)) {
                        0
                    } else {
                        *count
                    },
            }
        })
    }

    fn choose_draw(
        &self,
        gpu: &Gpu,
        frame: &Frame<'_>,
        config: &FrameConfig,
        phase: RenderPhase,
        target: Target,
        on_gpu: bool,
    ) -> DrawKey {
        let Frame { scene, camera, view, .. } = *frame;
        let variant =
            self.variant.with(Uses::when([(view.options.trim && self.trims, Uses::POLYGONS)]));
        let variant = variant.without(Uses::when([(!config.has_depth_for(phase), Uses::SOFT)]));
        let variant = variant.with_raw_depth(config.needs_raw_depth());
        let variant = Variant { hosting: config.hosting(view.hosting(gpu, phase)), ..variant };
        let variant = variant.also_in(scene.assets.atlas.moved_into);
        let variant = variant.in_scene(scene.fog.density > 0.0, !scene.lighting.points.is_empty());

        // With room for padding, and for a somewhat larger variant.
        let fits = u64::from(self.items) < resolve::most_items(&gpu.capabilities, variant) / 2;
        let may_compute = gpu.capabilities.compute && view.options.sorting != Sorting::Cpu;
        let may_write = on_gpu || (may_compute && fits);
        let inline = !may_write || (!on_gpu && self.items <= MOST_INLINE);
        let fragments = scene.assets.fragments.wgsl();
        let plain = DrawKey::plain(gpu, target, camera.has_reversed_depth(), phase).lit_as(view);
        let wanted = DrawKey { inline, ..plain.with_variant(variant, &fragments) };
        Variants::of(gpu).choose(wanted, &fragments, may_write)
    }
}

/// Whether particles are small on average, judged at their effects' positions.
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

/// A frame's spans.
#[derive(Debug, Default)]
pub struct Spans {
    /// The address of the first.
    start: u32,
    pub texels: Vec<Texel>,
}

impl Spans {
    pub fn restart_at(&mut self, address: u32) {
        self.start = address;
        self.texels.clear();
    }

    /// Adds other records before the spans, and returns their address.
    pub fn append(&mut self, texels: &[Texel]) -> u32 {
        let address = self.end();
        self.texels.extend_from_slice(texels);
        address
    }

    fn end(&self) -> u32 {
        self.start + self.texels.len() as u32
    }
}

/// Appends the sources' spans, and returns the uniform's fields that describe them.
pub fn write_spans(
    sources: &[Source<'_>],
    variant: Variant,
    has_ties: bool,
    spans: &mut Spans,
) -> BatchUniform {
    let mut tie_keys = has_ties.then(|| TieKeys::new(sources.len()));
    let mut uniform = BatchUniform {
        first_span: spans.end(),
        span_texels: Span::texels_for(variant, has_ties),
        item_shift: item_shift(sources),
        ..Default::default()
    };
    let mut jobs = Jobs::default();
    for source in sources {
        for first in (0..source.count).step_by(1 << uniform.item_shift) {
            let count = (source.count - first).min(1 << uniform.item_shift);
            let mut span = source.span(first, count, jobs.total);
            if let Some(keys) = &mut tie_keys {
                keys.add_to(&mut span, source);
            }
            spans.texels.extend_from_slice(
                &span.encode()[..uniform.span_texels.min(Span::TEXELS) as usize],
            );
            if uniform.span_texels > Span::TEXELS {
                spans.texels.extend(source.placed.past().encode());
            }
            uniform.span_count += 1;
            jobs.add(count);
        }
    }
    BatchUniform { jobs: jobs.total, fewest_jobs: jobs.fewest, most_jobs: jobs.most, ..uniform }
}

impl<'a> Batch<'a> {
    /// Puts the sources in the order of drawing, and appends their spans.
    pub fn all(
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        config: &FrameConfig,
        sources: &'a mut [Source<'_>],
        spans: &mut Spans,
    ) -> Vec<Self> {
        let compare = |a: &Source<'_>, b: &Source<'_>| match a.style == b.style {
            true => std::cmp::Ordering::Equal,
            false => config.key(&a.style).cmp(&config.key(&b.style)),
        };
        if !sources.is_sorted_by(|a, b| compare(a, b).is_le()) {
            sources.sort_by_cached_key(|source| config.key(&source.style));
        }
        let groups = sources.chunk_by(|a, b| compare(a, b).is_eq());
        groups.filter_map(|group| Self::new(recorder, frame, config, group, spans)).collect()
    }

    /// For sources that have one key. Those beyond what the device can hold are refused.
    fn new(
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        config: &FrameConfig,
        sources: &'a [Source<'a>],
        spans: &mut Spans,
    ) -> Option<Self> {
        let options = &frame.view.options;
        let first = sources.first()?.style;
        let key = config.key(&first);
        let needs = Needs::of(sources);
        let trims = options.trim && needs.trims;
        let splats =
            config.splats && key.phase == RenderPhase::Blend && !needs.covers && needs.splats;
        let prefers_gpu = match options.sorting {
            Sorting::Auto => needs.one_by_one > FEW_ITEMS,
            sorting => sorting == Sorting::Gpu,
        };
        let on_gpu = recorder.gpu.capabilities.compute && (splats || prefers_gpu || needs.gpu);
        let targets = targets_for(frame.view, first, key.phase);
        let mut draw =
            needs.choose_draw(recorder.gpu, frame, config, key.phase, *targets.first()?, on_gpu);
        let allows_specks = targets.iter().all(|&target| draw.in_target(target).allows_specks());
        draw.specks = !splats && allows_specks && are_specks(sources, frame.pixel);
        let layout = compile(recorder, &mut draw)?.layout;

        let sources = within_limits(recorder, sources, &draw, spans.end());
        let joining = match (first.is_mesh, draw.specks) {
            (true, _) => first.indices.map_or(Joining::Mesh, |own| Joining::Indexed(own.triangles)),
            (false, true) => Joining::Speck,
            (false, false) => Joining::Fan,
        };
        let corner_shift = needs.corner_shift.max(if trims { 3 } else { 2 });
        let items = sources.iter().map(|source| source.count).sum();
        let blends = targets.iter().any(Target::blends);
        let order = match blends && key.phase >= RenderPhase::Reduced {
            true if needs.covers => Order::ByDepth,
            true if items >= BY_TILE_FROM && !splats => Order::ByTile,
            _ => Order::AsListed,
        };
        // The keys wait in a buffer that has to fit the device too.
        let key_bytes = 10 * u64::from(items) + 1024 * sources.len() as u64 + 8192;
        let has_room = !on_gpu || key_bytes < recorder.gpu.capabilities.storage_bytes;
        let has_ties = needs.covers
            && has_room
            && (ties::billboards_are_out_of_order(sources)
                || (needs.gpu && ties::gpu_particles_may_tie(sources, frame)));
        let flags = BatchFlags::when([
            (order == Order::ByTile, BatchFlags::BY_TILE),
            (on_gpu, BatchFlags::KEYED),
            (trims, BatchFlags::TRIMS),
            (first.indices.is_some(), BatchFlags::INDEXED),
            (key.on_top, BatchFlags::ON_TOP),
            (config.has_depth_for(key.phase), BatchFlags::HAS_DEPTH),
            (frame.view.counts_culled, BatchFlags::COUNTS_CULLED),
        ]);
        let uniform = BatchUniform {
            corner_shift,
            flags: flags.bits(),
            splat_size: options.splat_size,
            reduction: if key.phase == RenderPhase::Reduced { config.reduction() } else { 1 },
            ..write_spans(sources, draw.variant, has_ties && on_gpu, spans)
        };
        (!sources.is_empty()).then(|| Self {
            sources,
            key,
            draw,
            layout,
            topology: Topology { corner_shift, joining },
            order,
            has_ties,
            splats,
            on_gpu,
            items,
            uniform,
        })
    }

    /// The most items in its list, without padding.
    pub fn most_listed(&self) -> u32 {
        self.items
    }

    pub fn ordering(&self) -> Ordering {
        Ordering {
            jobs: self.uniform.jobs,
            items: self.items,
            order: self.order,
            has_ties: self.has_ties,
            topology: self.topology,
        }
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

/// If the device refuses the scene's fragment functions, drawing goes on without them.
fn compile(recorder: &mut Recorder<'_>, draw: &mut DrawKey) -> Option<DrawPipeline> {
    if !draw.fragments.is_empty() {
        if let Some(pipeline) = recorder.optional(&draw.for_drawing()) {
            return Some(pipeline);
        }
        draw.fragments = CustomWgsl::no_fragments();
    }
    recorder.accept(recorder.gpu.get(&draw.for_drawing()))
}

fn within_limits<'a>(
    recorder: &mut Recorder<'_>,
    sources: &'a [Source<'a>],
    draw: &DrawKey,
    span_texels: u32,
) -> &'a [Source<'a>] {
    let capabilities = recorder.gpu.capabilities;
    let of_storage = (capabilities.storage_bytes / 8, capabilities.storage_limit);
    let of_quads = (resolve::most_items(&capabilities, draw.variant), "max_texture_dimension_2d");
    let (room, limit) = match draw.inline {
        true => (u64::from(capabilities.data_texels()) * 4, "max_texture_dimension_2d"),
        false => of_storage.min(of_quads),
    };
    // The end of the list is padded to a whole instance, and a large source can take many spans.
    let fits = room.min(MOST_ITEMS).saturating_sub(256);
    let most_sources = (capabilities.data_texels().saturating_sub(span_texels) as usize
        / (Span::TEXELS + Past::TEXELS) as usize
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

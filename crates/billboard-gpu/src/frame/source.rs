//! Gathers what a camera may see, culling whole effects by their bounds.

use billboard_core::Playback;
use billboard_core::internal::{Bounds, CullMargin, PlaybackInternals, Styling};
use glam::{DVec3, Quat, Vec3, Vec4};

use super::context::Frame;
use super::records::{Span, SpanFlags};
use crate::assets::effect::{ItemKind, Part};
use crate::assets::history::{Past, Track};
use crate::assets::ribbon::{BandLook, RibbonAssets};
use crate::assets::style::Style;
use crate::assets::variant::{Uses, Variant};
use crate::markers::stamps::StampGroup;
use crate::scene::billboard_store::{Page, PageKind};
use crate::simulate::playback::ScenePlayback;

/// A run of items that share a record layout and a space.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub data: Data<'a>,
    pub kind: ItemKind,
    pub style: Style,
    pub variant: Variant,
    pub count: u32,
    pub margin: CullMargin,
    pub placed: Placed<'a>,
    pub styling: Styling,
    /// As in [`Span`].
    pub records: u32,
    pub params: u32,
    pub stride: u32,
    pub flags: SpanFlags,
    pub first_matrix: u32,
}

/// Where the CPU finds a source's items.
#[derive(Clone, Copy, Debug)]
pub enum Data<'a> {
    OnGpu { playback: &'a Playback, emitter: u32 },
    Particles { playback: &'a Playback, emitter: u32 },
    Trails { playback: &'a Playback, emitter: u32 },
    Chain { playback: &'a Playback, emitter: u32 },
    Billboards(&'a Page),
    Stamps(&'a StampGroup),
    Ribbon(Band),
}

/// What changes from frame to frame about a ribbon or a strip. The fields are those of [`Span`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Band {
    pub moves: [Vec3; 2],
    scroll: f32,
    age: f32,
    /// No joint is farther from the origin of its space.
    radius: f32,
}

/// A space relative to the camera, and the playback that owns it.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'a> {
    pub origin: Vec3,
    pub rotation: Quat,
    pub scale: f32,
    pub is_local: bool,
    pub owner: Option<&'a Playback>,
    /// Zero without an owner.
    pub owner_position: Vec3,
    /// Of the owner, or of a ribbon of the host's.
    track: Option<&'a Track>,
}

impl<'a> Placed<'a> {
    fn at(origin: Vec3) -> Self {
        Self {
            origin,
            rotation: Quat::IDENTITY,
            scale: 1.0,
            is_local: false,
            owner: None,
            owner_position: Vec3::ZERO,
            track: None,
        }
    }

    #[inline]
    fn of(own: &'a ScenePlayback, playback: &'a Playback, is_local: bool, eye: DVec3) -> Self {
        let space = playback.space(is_local);
        Self {
            origin: (space.origin - eye).as_vec3(),
            rotation: space.rotation,
            scale: space.scale,
            is_local,
            owner: Some(playback),
            owner_position: (playback.position() - eye).as_vec3(),
            track: own.track.as_deref(),
        }
    }

    /// What is left in the world does not move with its owner.
    pub fn past(&self) -> Past {
        let still =
            Past { shift: Vec3::ZERO, seconds: 0.0, rotation: self.rotation, scale: self.scale };
        match self.track {
            Some(track) if self.is_local || self.owner.is_none() => track.past,
            Some(track) => Past { seconds: track.past.seconds, ..still },
            None => still,
        }
    }
}

/// A sphere relative to the camera.
pub struct Ball {
    pub center: Vec3,
    pub radius: f32,
}

impl Ball {
    fn around(bounds: &Bounds, margin: CullMargin, frame: &Frame<'_>) -> Self {
        // An infinite speed must not count where nothing stretches.
        let stretch = if margin.seconds > 0.0 { margin.seconds * bounds.speed } else { 0.0 };
        let center = (bounds.center - frame.camera.position()).as_vec3();
        let radius = bounds.radius + margin.world + stretch;
        Self { center, radius: frame.frustum.grown(center, radius, margin.pixels) }
    }

    fn is_in_view(&self, frame: &Frame<'_>) -> bool {
        frame.frustum.sees(self.center, self.radius, 0.0)
    }
}

impl<'a> Source<'a> {
    fn new(data: Data<'a>, kind: ItemKind, style: Style, count: u32, records: u32) -> Self {
        Self {
            data,
            kind,
            style,
            variant: Variant::default(),
            count,
            margin: CullMargin::default(),
            placed: Placed::at(Vec3::ZERO),
            styling: Styling::PLAIN,
            records,
            params: 0,
            stride: 0,
            flags: SpanFlags::empty(),
            first_matrix: 0,
        }
    }

    /// One part of an emitter: a source for each region on the GPU, or one for the CPU's stream.
    #[inline]
    pub fn of_emitter(
        own: &'a ScenePlayback,
        playback: &'a Playback,
        index: usize,
        part: &Part,
        eye: DVec3,
        mut add: impl FnMut(Self),
    ) {
        let assets = &own.assets.emitters[index];
        let memory = &own.emitters[index];
        let placed = Placed::of(own, playback, assets.is_local, eye);
        let whole = Self {
            variant: part.variant,
            margin: part.margin.scaled(placed.scale.abs()),
            placed,
            styling: playback.styling(&own.assets.compiled.emitters[index].bindings),
            params: assets.address,
            flags: SpanFlags::when([
                (playback.is_on_gpu(), SpanFlags::ON_GPU),
                (assets.has_extras, SpanFlags::EXTRAS),
                (part.kind == ItemKind::Mesh, SpanFlags::REPEATS),
                (part.can_splat, SpanFlags::CAN_SPLAT),
                (part.variant.uses.contains(Uses::WRAPS), SpanFlags::WRAPS),
            ]),
            ..Self::new(
                Data::OnGpu { playback, emitter: index as u32 },
                part.kind,
                part.style,
                0,
                0,
            )
        };
        if playback.is_on_gpu() {
            for (region, particles) in memory.slots.within(memory.slots.written) {
                let count = particles * part.items_per_particle;
                add(Self { count, records: region.lease.start, stride: assets.stride, ..whole });
            }
        } else if memory.streamed > 0 {
            let emitter = index as u32;
            add(Self {
                data: match part.kind {
                    ItemKind::Trail => Data::Trails { playback, emitter },
                    ItemKind::Chain => Data::Chain { playback, emitter },
                    _ => Data::Particles { playback, emitter },
                },
                count: memory.streamed * part.items_per_particle,
                records: memory.stream_address,
                stride: assets.upload_stride,
                ..whole
            });
        }
    }

    /// `widest` is before the scale and the styling.
    fn of_band(
        look: &BandLook,
        band: Band,
        placed: Placed<'a>,
        styling: Styling,
        widest: f32,
    ) -> Self {
        Self {
            margin: CullMargin {
                world: widest * placed.scale.abs() * styling.size,
                ..CullMargin::default()
            },
            placed,
            styling,
            variant: look.variant,
            params: look.record.start,
            ..Self::new(Data::Ribbon(band), ItemKind::Ribbon, look.style, 0, 0)
        }
    }

    /// `clocks` are the seconds for which it has scrolled, and played its flipbook.
    fn of_ribbon(
        ribbon: &RibbonAssets,
        placed: Placed<'a>,
        styling: Styling,
        moves: [Vec3; 2],
        clocks: [f64; 2],
    ) -> Self {
        let band = Band {
            moves,
            scroll: (clocks[0] * f64::from(ribbon.scroll)).rem_euclid(1.0) as f32,
            age: ribbon.look.wrapped(clocks[1]),
            radius: ribbon.radius + moves[0].length().max(moves[1].length()),
        };
        Self {
            count: ribbon.pieces,
            records: ribbon.joints.start,
            flags: SpanFlags::when([(ribbon.repeats, SpanFlags::REPEATS)]),
            ..Self::of_band(&ribbon.look, band, placed, styling, ribbon.widest)
        }
    }

    pub fn can_splat(&self) -> bool {
        self.flags.contains(SpanFlags::CAN_SPLAT)
    }

    /// All that it draws lies within this. Billboards have none.
    pub fn bounding_ball(&self, frame: &Frame<'_>) -> Option<Ball> {
        if let Data::Ribbon(band) = self.data {
            return Some(Ball {
                center: self.placed.origin,
                radius: band.radius * self.placed.scale.abs() + self.margin.world,
            });
        }
        Some(Ball::around(&self.placed.owner?.bounds_in(self.placed.is_local), self.margin, frame))
    }

    /// The span that holds `count` of its items from `first_index` on.
    #[inline]
    pub fn span(&self, first_index: u32, count: u32, first_job: u32) -> Span {
        let owner = self.placed.owner;
        let band = if let Data::Ribbon(band) = self.data { band } else { Band::default() };
        let parameters = owner.map_or([0.0; 8], Playback::parameters);
        Span {
            origin: self.placed.origin,
            records: self.records,
            params: self.params,
            flags: self.flags,
            first_index,
            stride: self.stride,
            first_job,
            count,
            margin: self.margin.world,
            scale: self.placed.scale,
            kind: self.kind,
            size: self.styling.size,
            tint: self.styling.tint,
            pixel_margin: self.margin.pixels,
            travel_margin: self.margin.seconds * self.placed.scale.abs(),
            start_move: band.moves[0],
            scroll: band.scroll,
            end_move: band.moves[1],
            age: band.age,
            owner: self.placed.owner_position,
            first_matrix: self.first_matrix,
            tie_key: 0,
            oldest: 0.0,
            steps_per_second: 0.0,
            source_count: self.count,
            rotation: self.placed.rotation,
            low_parameters: Vec4::from_slice(&parameters[..4]),
            high_parameters: Vec4::from_slice(&parameters[4..]),
        }
    }
}

/// The same room, empty and free of what it borrowed. The standard library collects in place.
pub fn recycled<'a>(mut sources: Vec<Source<'_>>) -> Vec<Source<'a>> {
    sources.clear();
    sources.into_iter().map_while(|_| None).collect()
}

/// Returns the number of pieces culled.
fn gather_ribbon<'a>(frame: &Frame<'_>, source: Source<'a>, sources: &mut Vec<Source<'a>>) -> u64 {
    let is_seen = source.bounding_ball(frame).is_some_and(|ball| ball.is_in_view(frame));
    sources.extend((is_seen && source.count > 0).then_some(source));
    if is_seen { 0 } else { source.count.into() }
}

/// The same for a playback's ribbons and strips.
fn gather_bands<'a>(
    frame: &Frame<'_>,
    own: &'a ScenePlayback,
    playback: &'a Playback,
    sources: &mut Vec<Source<'a>>,
) -> u64 {
    let compiled = &own.assets.compiled;
    let placed = Placed::of(own, playback, true, frame.camera.position());
    let mut culled = 0;
    for (index, ribbon) in
        own.assets.ribbons.iter().enumerate().filter(|_| playback.shows_ribbons())
    {
        let styling = playback.styling(&compiled.ribbons[index]);
        let moves = playback.ribbon_moves(index);
        let source = Source::of_ribbon(ribbon, placed, styling, moves, [playback.time(); 2]);
        culled += gather_ribbon(frame, source, sources);
    }
    let placed =
        Placed { rotation: Quat::IDENTITY, scale: playback.scale(), track: None, ..placed };
    for ((memory, look), bindings) in
        own.strips.iter().zip(&own.assets.strips).zip(&compiled.strips)
    {
        let band =
            Band { age: look.wrapped(playback.time()), radius: memory.radius, ..Band::default() };
        let whole = Source::of_band(look, band, placed, playback.styling(bindings), memory.widest);
        for run in &memory.runs {
            let source = Source { count: run.pieces, records: run.first_joint, ..whole };
            culled += gather_ribbon(frame, source, sources);
        }
    }
    culled
}

/// Appends the sources, and returns how many particles and ribbon pieces were culled with their
/// owners.
pub fn gather<'a>(
    frame: &Frame<'a>,
    stamps: &'a [StampGroup],
    sources: &mut Vec<Source<'a>>,
) -> u64 {
    let scene = frame.scene;
    let eye = frame.camera.position();
    let mut culled = 0;
    let shows = |mask: u64| mask & frame.view.mask != 0;
    for (&(PageKind { style, .. }, _), page) in
        scene.billboards.pages.iter().filter(|(key, _)| shows(key.0.mask) && !key.0.has_markers)
    {
        let count = page.owners.len() as u32;
        let source = Source::new(
            Data::Billboards(page),
            ItemKind::Billboard,
            style,
            count,
            page.lease.start,
        );
        let params = page.moves.as_ref().map_or(0, |moves| moves.start);
        sources.push(Source { variant: page.variant, params, ..source });
    }
    for group in stamps {
        let source =
            Source::new(Data::Stamps(group), ItemKind::Stamp, group.style, group.count(), 0);
        sources.push(Source { variant: group.variant, ..source });
    }
    for ribbon in scene.ribbons.values().iter().filter(|ribbon| shows(ribbon.mask)) {
        let placed = Placed {
            track: ribbon.track.as_deref(),
            ..Placed::at((ribbon.position - eye).as_vec3())
        };
        culled += gather_ribbon(
            frame,
            Source::of_ribbon(
                &ribbon.assets,
                placed,
                Styling::PLAIN,
                [Vec3::ZERO; 2],
                [scene.time, scene.time - ribbon.started],
            ),
            sources,
        );
    }
    for own in scene.playbacks.iter().filter(|own| !own.is_dormant) {
        let Ok(playback) = scene.simulation.playback(own.id) else { continue };
        if playback.is_asleep() || !shows(playback.mask()) {
            continue;
        }
        if !(own.assets.ribbons.is_empty() && own.strips.is_empty()) {
            culled += gather_bands(frame, own, playback, sources);
        }

        let mut any_seen = false;
        for (index, emitter) in own.assets.emitters.iter().enumerate() {
            let bounds = playback.bounds_in(emitter.is_local);
            let scale = playback.space(emitter.is_local).scale.abs();
            for part in &emitter.parts {
                if Ball::around(&bounds, part.margin.scaled(scale), frame).is_in_view(frame) {
                    Source::of_emitter(own, playback, index, part, eye, |source| {
                        sources.push(source)
                    });
                    any_seen = true;
                }
            }
        }
        culled += if any_seen { 0 } else { playback.live() as u64 };
    }
    if !frame.view.shows_everything() {
        let cutouts = frame.view.cutouts();
        sources.retain(|source| frame.view.shows(source.style, cutouts));
    }
    culled
}

//! Gathers what a camera may see, culling whole effects by their bounds.

use billboard_core::internal::{Bounds, Frustum, Reach};
use billboard_core::{Camera, Playback};
use glam::{DVec3, Quat, Vec3, Vec4};

use crate::Scene;
use crate::assets::recipe::Part;
use crate::assets::ribbon::BakedRibbon;
use crate::assets::style::{Style, Tier};
use crate::layout::*;
use crate::scene::billboards::Page;
use crate::scene::effects::Entry;

/// A run of items that share a record layout and a frame.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub data: Data<'a>,
    pub style: Style,
    pub count: u32,
    pub reach: Reach,
    pub placed: Placed<'a>,
    pub records: u32,
    pub recipe: u32,
    pub flags: u32,
    pub first_matrix: u32,
}

/// Where the CPU finds a source's items.
#[derive(Clone, Copy, Debug)]
pub enum Data<'a> {
    OnGpu,
    Particles(&'a Playback, u32),
    Trails(&'a Playback, u32),
    Billboards(&'a Page),
    /// With its scroll.
    Ribbon(&'a BakedRibbon, f32),
}

/// A frame relative to the camera, and the playback that owns it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placed<'a> {
    pub origin: Vec3,
    pub rotation: Quat,
    pub owner: Option<&'a Playback>,
    /// Zero without an owner.
    pub owner_position: Vec3,
}

impl<'a> Source<'a> {
    fn new(data: Data<'a>, style: Style, count: u32, records: u32, flags: u32) -> Self {
        let (reach, placed) = Default::default();
        Self { data, style, count, reach, placed, records, recipe: 0, flags, first_matrix: 0 }
    }

    /// One part of an emitter: a source for each region on the GPU, or one for the CPU's stream.
    #[inline]
    pub fn of_emitter(
        entry: &Entry,
        playback: &'a Playback,
        emitter: usize,
        part: &Part,
        eye: DVec3,
        mut add: impl FnMut(Self),
    ) {
        let (baked, memory, frame) =
            (&entry.baked.emitters[emitter], &entry.emitters[emitter], playback.frame());
        let (owner, owner_position) = (Some(playback), (playback.position() - eye).as_vec3());
        let placed = Placed {
            origin: (frame.origin - eye).as_vec3(),
            rotation: frame.rotation,
            owner,
            owner_position,
        };
        let mut add = |data, [records, particles]: [u32; 2], flags: u32| {
            let Part { style, reach, items_per_particle, .. } = *part;
            let (count, recipe, flags) =
                (particles * items_per_particle, baked.address, part.flags | flags);
            add(Self {
                data,
                style,
                count,
                reach,
                placed,
                records,
                recipe,
                flags,
                first_matrix: 0,
            });
        };
        if playback.is_on_gpu() {
            for (region, count) in memory.slots.within(memory.slots.written) {
                add(Data::OnGpu, [region.lease.start, count], SPAN_ON_GPU | baked.stride);
            }
        } else if memory.streamed[1] > 0 {
            let data =
                if part.flags & KIND_MASK == KIND_TRAIL { Data::Trails } else { Data::Particles };
            add(data(playback, emitter as u32), memory.streamed, baked.upload_stride);
        }
    }

    fn of_ribbon(ribbon: &'a BakedRibbon, placed: Placed<'a>, time: f64) -> Self {
        let data = Data::Ribbon(ribbon, (time * f64::from(ribbon.scroll)).rem_euclid(1.0) as f32);
        let flags = KIND_RIBBON | flags([(ribbon.repeats, SPAN_REPEATS)]);
        let bare = Self::new(data, ribbon.style, ribbon.pieces, ribbon.first_joint(), flags);
        Self {
            reach: Reach { world: ribbon.widest, ..Reach::default() },
            placed,
            recipe: ribbon.look(),
            ..bare
        }
    }

    /// A centre relative to the camera and a radius, within which it draws. Billboards have none.
    pub fn bounding_ball(&self, eye: DVec3, frustum: &Frustum) -> Option<(Vec3, f32)> {
        if let Data::Ribbon(ribbon, _) = self.data {
            return Some((self.placed.origin, ribbon.radius + ribbon.widest));
        }
        Some(ball_around(&self.placed.owner?.bounds(), self.reach, eye, frustum))
    }

    /// Appends the span that holds `count` of its items from `first` on, as far as this tier reads it.
    #[inline]
    pub fn write_span(
        &self,
        [first, count, first_job]: [u32; 3],
        tier: Tier,
        spans: &mut Vec<Texel>,
    ) {
        let owner = self.placed.owner;
        let third =
            if let Data::Ribbon(_, scroll) = self.data { scroll } else { self.reach.seconds };
        spans.extend_from_slice(&record::<{ SPAN_EFFECT as usize }>(&[
            (SPAN_PLACE, vector_and_word(self.placed.origin, self.records)),
            (SPAN_SOURCE, [self.recipe, self.flags, first, first_job]),
            (
                SPAN_REACH,
                vector_and_word(Vec3::new(self.reach.world, self.reach.pixels, third), count),
            ),
            (SPAN_TINT, floats(owner.map_or(Vec4::ONE, |playback| playback.tint().into()))),
        ]));
        if tier >= Tier::Textured {
            let effect = self.placed.owner_position;
            spans
                .extend([vector_and_word(effect, self.first_matrix), floats(self.placed.rotation)]);
        }
        if tier == Tier::Full {
            let parameters = owner.map_or([0.0; 8], |playback| playback.parameters());
            spans.extend(bytemuck::cast::<_, [Texel; 2]>(parameters));
        }
    }
}

fn ball_around(bounds: &Bounds, reach: Reach, eye: DVec3, frustum: &Frustum) -> (Vec3, f32) {
    let stretch = if reach.seconds > 0.0 { reach.seconds * bounds.speed } else { 0.0 };
    let center = (bounds.center - eye).as_vec3();
    (center, frustum.grown(center, bounds.radius + reach.world + stretch, reach.pixels))
}

/// The same room, empty and free of what it borrowed. The standard library collects in place.
pub fn recycled<'a>(mut sources: Vec<Source<'_>>) -> Vec<Source<'a>> {
    sources.clear();
    sources.into_iter().map_while(|_| None).collect()
}

/// Appends the sources, and returns how many particles and ribbon pieces were culled with their owners.
pub fn gather<'a>(
    scene: &'a Scene,
    camera: &Camera,
    frustum: &Frustum,
    sources: &mut Vec<Source<'a>>,
) -> u64 {
    let (eye, mut culled) = (camera.position(), 0);
    for (&(style, _), page) in &scene.billboards.pages {
        sources.push(Source::new(
            Data::Billboards(page),
            style,
            page.owners.len() as u32,
            page.lease.start,
            KIND_BILLBOARD,
        ));
    }
    // Returns the number of pieces culled.
    let add_ribbon = |sources: &mut Vec<_>, ribbon: &'a BakedRibbon, placed: Placed<'a>, time| {
        let seen = frustum.sees(placed.origin, ribbon.radius + ribbon.widest, 0.0);
        sources
            .extend((seen && ribbon.pieces > 0).then(|| Source::of_ribbon(ribbon, placed, time)));
        if seen { 0 } else { u64::from(ribbon.pieces) }
    };
    for ribbon in scene.ribbons.values() {
        let placed = Placed { origin: (ribbon.position - eye).as_vec3(), ..Placed::default() };
        culled += add_ribbon(sources, &ribbon.baked, placed, scene.time);
    }
    for entry in &scene.effects.entries {
        let Ok(playback) = scene.simulation.playback(entry.id) else { continue };
        for ribbon in entry.baked.ribbons.iter().filter(|_| playback.shows_ribbons()) {
            let origin = (playback.position() - eye).as_vec3();
            let placed = Placed {
                origin,
                rotation: playback.rotation(),
                owner: Some(playback),
                owner_position: origin,
            };
            culled += add_ribbon(sources, ribbon, placed, playback.time());
        }
        let bounds = playback.bounds();
        let sees = |reach: Reach| {
            let (center, radius) = ball_around(&bounds, reach, eye, frustum);
            frustum.sees(center, radius, 0.0)
        };
        let mut any_seen = false;
        for (index, emitter) in entry.baked.emitters.iter().enumerate() {
            for part in emitter.parts.iter().filter(|part| sees(part.reach)) {
                Source::of_emitter(entry, playback, index, part, eye, |source| {
                    sources.push(source)
                });
                any_seen = true;
            }
        }
        culled += if any_seen { 0 } else { playback.live() as u64 };
    }
    culled
}

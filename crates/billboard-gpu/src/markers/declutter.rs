//! Chooses the markers that a view has room for. Each takes the first of its places that is free,
//! from the highest priority down.

use billboard_core::Basis;
use glam::Vec2;

use super::fades::{Fades, Shown};
use super::grid::Grid;
use super::lens::Lens;
use super::pose::{Part, Pose};
use super::rect::Rect;
use crate::scene::billboard::{Billboard, BillboardId};
use crate::scene::billboard_store::BillboardStore;
use crate::scene::footprint::Footprint;
use crate::text::label::Side;

/// The further room that a box needs before it appears, in a look's pixels.
const ENTRY_MARGIN: f32 = 2.0;

/// A marker that decluttering has found room for. Its boxes are without padding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlacedMarker {
    /// The marker.
    pub billboard: BillboardId,
    /// Around the billboard itself, unless that has no size.
    pub body: Option<Rect>,
    /// Around its label, if that shows.
    pub label: Option<Rect>,
    /// Where its label stands, if that shows.
    pub side: Option<Side>,
    offset: u8,
    serial: u32,
    spot: u32,
}

impl PlacedMarker {
    fn parts(&self) -> impl Iterator<Item = Shown> + use<> {
        let Self { billboard: id, serial, offset, .. } = *self;
        let sides = self.body.map(|_| None).into_iter().chain(self.side.map(Some));
        sides.map(move |side| Shown {
            serial,
            id,
            part: Part { offset, side },
            opacity: 0.0,
            is_placed: true,
        })
    }
}

/// One marker in this frame.
struct Candidate<'a> {
    own: &'a Footprint,
    lens: &'a Lens,
    pose: Pose,
    /// Of its anchor.
    pixel: Vec2,
    /// Most need nothing but their footprints.
    details: Option<(&'a Billboard, Basis)>,
}

impl<'a> Candidate<'a> {
    #[inline]
    fn new(own: &'a Footprint, lens: &'a Lens, pose: Pose, store: &'a BillboardStore) -> Self {
        let needs_details = !own.faces_screen || own.offset_count > 0;
        let stored = needs_details.then(|| store.entries.get(own.id.0).ok()).flatten();
        let details =
            stored.map(|stored| (&stored.billboard, Pose::basis(own, &stored.billboard, lens)));
        Self { own, lens, pose, pixel: lens.project(pose.anchor), details }
    }

    #[inline]
    fn box_of(&self, part: Part) -> Rect {
        let Self { own, lens, pose, pixel, details } = *self;
        let Some((billboard, basis)) = details else {
            return pose.upright_box(own, lens, pixel, part.side);
        };
        pose.moved(lens, part.offset_of(billboard))
            .plain_face(own, lens, basis, part.side)
            .screen_box(lens)
    }

    /// The place that it had comes first.
    #[inline]
    fn find_room(&self, grid: &Grid, before: Option<&PlacedMarker>) -> Option<PlacedMarker> {
        let own = self.own;
        let free_box = |part: Part| {
            let is_held = before.is_some_and(|old| {
                old.offset == part.offset && part.side.is_none_or(|_| old.side == part.side)
            });
            let margin = own.padding + if is_held { 0.0 } else { ENTRY_MARGIN };
            Some(self.box_of(part))
                .filter(|rect| grid.is_free(&rect.grown(margin * self.lens.ratio)))
        };
        let sides = own.label.sides();
        let old_side = before.and_then(|old| old.side).filter(|side| sides.contains(side));
        let old_offset = before.map(|old| old.offset).filter(|&offset| offset <= own.offset_count);
        let mut without_label = None;
        for offset in old_offset.into_iter().chain(0..own.offset_count + 1) {
            let body = own.has_body().then(|| free_box(Part { offset, side: None }));
            if body == Some(None) {
                continue;
            }
            let bare = PlacedMarker {
                billboard: own.id,
                body: body.flatten(),
                label: None,
                side: None,
                offset,
                serial: own.serial,
                spot: own.spot,
            };
            for side in old_side.iter().chain(sides).copied().map(Some) {
                if let label @ Some(_) = free_box(Part { offset, side }) {
                    return Some(PlacedMarker { label, side, ..bare });
                }
            }
            if sides.is_empty() {
                return bare.body.map(|_| bare);
            }
            without_label =
                without_label.or(bare.body.filter(|_| own.label.is_optional).map(|_| bare));
        }
        without_label
    }
}

#[derive(Debug, Default)]
pub struct Declutterer {
    /// From the highest priority down.
    pub placed: Vec<PlacedMarker>,
    pub fades: Fades,
    grid: Grid,
    /// Those of the last frame, by their present ranks.
    incumbents: Vec<(usize, PlacedMarker)>,
}

impl Declutterer {
    /// `pose_of` gives `None` for what is out of view, and `is_hidden` tells what is behind a hill.
    /// Both are told whether it was placed before. The markers before `first` take no part.
    pub fn place(
        &mut self,
        store: &BillboardStore,
        first: usize,
        lens: &Lens,
        mut pose_of: impl FnMut(&Footprint, bool) -> Option<Pose>,
        is_hidden: impl Fn(&Footprint, &Pose, bool) -> bool,
    ) {
        let Self { placed, grid, incumbents, .. } = self;
        let all = store.markers.all();
        let ranked =
            placed.drain(..).filter_map(|old| Some((store.markers.rank_of(old.spot)?, old)));
        incumbents.clear();
        incumbents
            .extend(ranked.filter(|(rank, old)| *rank >= first && all[*rank].id == old.billboard));
        incumbents.sort_unstable_by_key(|own| own.0);
        if first == all.len() {
            return;
        }
        grid.reset(lens.viewport, lens.ratio);
        let mut try_one = |own: &Footprint, before: Option<&PlacedMarker>| {
            let Some(pose) = pose_of(own, before.is_some()) else { return };
            let room = Candidate::new(own, lens, pose, store).find_room(grid, before);
            if let Some(room) = room.filter(|_| !is_hidden(own, &pose, before.is_some())) {
                for rect in [room.body, room.label].into_iter().flatten() {
                    grid.insert(rect.grown(own.padding * lens.ratio));
                }
                placed.push(room);
            }
        };
        // Each incumbent goes before the first of its equals, and is skipped in its own turn.
        let mut early = incumbents.iter().peekable();
        let mut skipped = incumbents.iter().peekable();
        let mut next_priority = early.peek().map_or(f32::NAN, |own| all[own.0].priority);
        for (rank, own) in all.iter().enumerate().skip(first) {
            while own.priority <= next_priority
                && let Some((rank, before)) = early.next()
            {
                try_one(&all[*rank], Some(before));
                next_priority = early.peek().map_or(f32::NAN, |own| all[own.0].priority);
            }
            if skipped.next_if(|old| old.0 == rank).is_none() {
                try_one(own, None);
            }
        }
    }

    /// `time` is the scene's.
    pub fn fade(&mut self, time: f64, seconds: f32) {
        self.fades.update(self.placed.iter().flat_map(PlacedMarker::parts), time, seconds);
    }
}

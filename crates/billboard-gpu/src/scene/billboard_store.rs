//! Billboards that the host places itself. Each is one record, which is uploaded only when it
//! changes.

use std::collections::BTreeMap;

use billboard_core::Result;
use billboard_core::internal::{Arena, Handle};
use glam::{DVec3, Vec3};

use super::billboard::{Billboard, BillboardId};
use super::footprint::{Footprint, Markers};
use super::spots::{Spot, Spots};
use crate::assets::heap::Lease;
use crate::assets::history::{BillboardMove, History};
use crate::assets::label::LabelAssets;
use crate::assets::look::LookAssets;
use crate::assets::records::{
    BILLBOARD_TEXELS, BillboardRecord, LookResources, SERIALS, split_position,
};
use crate::assets::style::Style;
use crate::assets::table::Table;
use crate::assets::variant::{Stamping, Uses, Variant};

const SMALLEST_PAGE: usize = 64;
const LARGEST_PAGE: usize = 16_384;
/// In milliseconds: a quarter of the way to where the scene's clock wraps.
pub const LONGEST_PLAY: u32 = 1 << 30;

/// What the billboards of one page share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageKind {
    pub style: Style,
    pub mask: u64,
    /// Whether views place them, and draw them as stamps.
    pub has_markers: bool,
}

/// A kind, and a number that rises with each of its pages.
type PageKey = (PageKind, u64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub page: PageKey,
    slot: u32,
}

#[derive(Debug)]
pub struct Stored {
    pub billboard: Billboard,
    pub look: LookAssets,
    pub label: Option<Box<LabelAssets>>,
    pub place: Place,
    pub address: u32,
    /// When it was given its flipbook and frame, in the scene's milliseconds.
    pub started: u32,
    /// Among billboards at one depth, the greater is drawn later.
    pub serial: u32,
    /// Its number among the [`Spots`], once it is committed.
    pub spot: u32,
}

/// Consecutive records of one style. Records never move, so adding to a scene uploads nothing old.
#[derive(Debug)]
pub struct Page {
    pub lease: Lease,
    /// A `BillboardMove` for each slot, once a cut-out has moved in a scene that keeps its history.
    pub moves: Option<Lease>,
    /// Of all that it has ever held.
    pub variant: Variant,
    capacity: usize,
    /// Up to the last slot that was ever used.
    pub owners: Vec<Option<Handle>>,
    free: Vec<u32>,
    /// Those of the first and the latest billboard that it was given.
    pub serials: Option<[u32; 2]>,
    latest_slot: u32,
    /// Whether its slots are in the order of adding.
    pub is_in_order: bool,
}

#[derive(Debug, Default)]
pub struct BillboardStore {
    pub entries: Arena<Stored>,
    pub pages: BTreeMap<PageKey, Page>,
    pub spots: Spots,
    pub markers: Markers,
    added: u32,
}

impl Stored {
    pub fn footprint(&self, id: BillboardId) -> Footprint {
        let label_size = self.label.as_ref().map(|own| own.layout.size);
        Footprint {
            serial: self.serial,
            spot: self.spot,
            ..Footprint::new(id, &self.billboard, label_size)
        }
    }

    fn variant(&self) -> Variant {
        // One that turns about an axis can be a beam, or a tree that towers over the camera.
        let slants = Uses::when([(self.look.variant.uses.contains(Uses::MODES), Uses::SLANTS)]);
        let stamping = Stamping::when([
            (self.billboard.is_marker(), Stamping::MARKERS),
            (self.billboard.whole, Stamping::FEET),
        ]);
        let own = Variant { stamping, ..self.look.variant.with(Uses::BILLBOARDS | slants) };
        self.label.as_ref().map_or(own, |label| own.union(label.variant))
    }

    fn write(&self, table: &mut Table) {
        let Billboard { position, size, roll, axis, color, .. } = self.billboard;
        let look = self.billboard.compiled_look();
        let margin = look.margin(size);
        let (cell, offset) = split_position(position);
        let record = BillboardRecord {
            cell,
            range: look.params.far_fade.y,
            offset,
            roll,
            size,
            margin: margin.world + margin.seconds * axis.map_or(0.0, Vec3::length),
            pixel_margin: margin.pixels,
            color: color.into(),
        };
        let resources = LookResources { serial: self.serial, ..self.look.resources(&look) };
        let parts = [&record.encode()[..], &look.params.encode(), &resources.encode()];
        let mut texels = [[0; 4]; BILLBOARD_TEXELS as usize];
        texels.iter_mut().zip(parts.into_iter().flatten()).for_each(|(to, from)| *to = *from);
        table.write(self.address, &texels);
    }
}

impl Page {
    fn note_arrival(&mut self, slot: u32, serial: u32) {
        self.is_in_order &=
            self.serials.is_none_or(|[_, latest]| serial > latest && slot > self.latest_slot);
        self.serials = Some([self.serials.map_or(serial, |[first, _]| first), serial]);
        self.latest_slot = slot;
    }

    /// `shift` leads back to where it was; `None` for a new one. Without room, it seems not to
    /// move.
    fn note_move(&mut self, table: &mut Table, slot: u32, shift: Option<Vec3>, frame: u32) {
        if self.moves.is_none() && shift.is_some_and(|own| own != Vec3::ZERO) {
            self.moves = table.store(&vec![[0; 4]; self.capacity]).ok();
        }
        let Some(moves) = &self.moves else { return };
        let earlier = BillboardMove::decode(table.from(moves.start + slot));
        let so_far = if earlier.frame == frame { earlier.shift } else { Vec3::ZERO };
        let shift = shift.map_or(Vec3::ZERO, |own| own + so_far);
        table.write(moves.start + slot, &BillboardMove { shift, frame }.encode());
    }
}

impl BillboardStore {
    pub fn next_serial(&mut self) -> u32 {
        self.added = (self.added + 1) % SERIALS;
        self.added
    }

    /// Takes an empty slot, and returns it with its address.
    pub fn reserve(&mut self, table: &mut Table, kind: PageKind) -> Result<(Place, u32)> {
        let pages = || self.pages.range((kind, 0)..=(kind, u64::MAX));
        let open = pages()
            .rev()
            .find(|(_, page)| page.owners.len() < page.capacity || !page.free.is_empty());
        let key = open.map_or_else(
            || (kind, pages().next_back().map_or(0, |(key, _)| key.1 + 1)),
            |(key, _)| *key,
        );
        let capacity =
            open.is_none().then(|| pages().map(|(_, page)| page.capacity).sum::<usize>());
        let page = match self.pages.entry(key) {
            std::collections::btree_map::Entry::Occupied(page) => page.into_mut(),
            std::collections::btree_map::Entry::Vacant(vacant) => {
                let capacity = capacity.unwrap_or(0).clamp(SMALLEST_PAGE, LARGEST_PAGE);
                let lease = table.lease(capacity * BILLBOARD_TEXELS as usize)?;
                vacant.insert(Page {
                    lease,
                    moves: None,
                    variant: Variant::default(),
                    capacity,
                    owners: Vec::new(),
                    free: Vec::new(),
                    serials: None,
                    latest_slot: 0,
                    is_in_order: true,
                })
            }
        };
        let slot = page.free.pop().unwrap_or(page.owners.len() as u32);
        page.owners.resize(page.owners.len().max(slot as usize + 1), None);
        Ok((Place { page: key, slot }, page.lease.start + slot * BILLBOARD_TEXELS))
    }

    pub fn release(&mut self, table: &mut Table, place: Place) {
        let Some(page) = self.pages.get_mut(&place.page) else { return };
        let address = page.lease.start + place.slot * BILLBOARD_TEXELS;
        let empty = BillboardRecord { range: 0.0, ..BillboardRecord::decode(table.from(address)) };
        table.write(address, &empty.encode());
        page.owners[place.slot as usize] = None;
        page.free.push(place.slot);
        if page.free.len() == page.owners.len() {
            self.pages.remove(&place.page);
        }
    }

    /// Stores a billboard under its old handle, or under a new one.
    pub fn commit(
        &mut self,
        table: &mut Table,
        history: &History,
        id: Option<BillboardId>,
        mut stored: Stored,
    ) -> BillboardId {
        let Stored { place, serial, .. } = stored;
        let variant = stored.variant();
        stored.write(table);
        let old = id.and_then(|id| self.entries.get(id.0).ok());
        let shift = old.map(|old| (old.billboard.position - stored.billboard.position).as_vec3());
        stored.spot = old.map_or_else(|| self.spots.take(), |old| old.spot);
        let handle = match id.and_then(|id| Some((id.0, self.entries.get_mut(id.0).ok()?))) {
            Some((handle, old)) => {
                let left = std::mem::replace(old, stored).place;
                if left != place {
                    self.release(table, left);
                }
                handle
            }
            None => self.entries.insert(stored),
        };
        if let Some(page) = self.pages.get_mut(&place.page) {
            if page.owners[place.slot as usize].replace(handle).is_none() {
                page.note_arrival(place.slot, serial);
            }
            page.variant = page.variant.union(variant);
            if history.is_kept && place.page.0.style.phase.writes_depth() {
                page.note_move(table, place.slot, shift, history.frame.wrapping_add(1));
            }
        }
        self.index(BillboardId(handle));
        BillboardId(handle)
    }

    /// Brings picking and decluttering up to date with a billboard.
    fn index(&mut self, id: BillboardId) {
        let Ok(stored) = self.entries.get(id.0) else { return };
        let footprint = stored.footprint(id);
        let Footprint { position, reach, .. } = footprint;
        self.spots.set(
            stored.spot,
            Spot { position, reach, id: stored.billboard.pickable.then_some(id) },
        );
        self.markers.set(stored.spot, stored.billboard.is_marker().then_some(footprint));
    }

    pub fn remove(&mut self, table: &mut Table, id: BillboardId) -> Result<Billboard> {
        let stored = self.entries.remove(id.0)?;
        self.release(table, stored.place);
        self.spots.free(stored.spot);
        self.markers.set(stored.spot, None);
        Ok(stored.billboard)
    }

    pub fn shift(&mut self, table: &mut Table, offset: DVec3) {
        self.spots.shift(offset);
        self.markers.shift(offset);
        for stored in self.entries.values_mut() {
            stored.billboard.position += offset;
            stored
                .billboard
                .look
                .orientation
                .target
                .iter_mut()
                .for_each(|target| *target += offset);
            stored.write(table);
        }
    }
}

//! Billboards that the host places itself. Each is one record, which is uploaded only when it changes.

use std::collections::BTreeMap;

use billboard_core::internal::{Arena, Handle, check};
use billboard_core::{Color, Error, Look, Placement, Result, plain_data};
use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};

use super::Scene;
use crate::assets::heap::Lease;
use crate::assets::look::{self, Material, Wearer};
use crate::assets::style::Style;
use crate::assets::table::Table;
use crate::layout::*;
use crate::limits::MAX_BILLBOARDS;

const SMALLEST_PAGE: usize = 64;
const LARGEST_PAGE: usize = 16_384;

plain_data! {
    /// A sprite, tree, marker or label.
    pub struct Billboard {
        /// Where its pivot is in the world, in metres.
        position[into]: DVec3 = DVec3::ZERO,
        /// Width and height, in the look's size unit.
        size: Vec2 = Vec2::ONE,
        /// Rotation about the look direction in radians, anticlockwise as the viewer sees it.
        roll: f32 = 0.0,
        /// The velocity for [`Mode::Velocity`](crate::Mode::Velocity), or an axis that replaces that of the two
        /// axis modes.
        axis[into]: Option<Vec3> = None,
        /// Multiplies the texture.
        color: Color = Color::WHITE,
        /// The flipbook's frame, from 0. A flipbook with a rate plays on from it.
        frame: f32 = 0.0,
        /// How it is drawn.
        look: Look = Look::default(),
    }
}

impl Billboard {
    /// A white square of size 1 at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }

    /// Applies a parent transform, as [`Placement::under`] does.
    #[must_use]
    pub fn under(self, parent: DAffine3) -> Self {
        let Placement { position, size, .. } = self.placement().under(parent);
        Self { position, size, ..self }
    }

    /// Its geometry, as an [`Orientation`](crate::Orientation) takes it.
    pub fn placement(&self) -> Placement {
        Placement::at(self.position).size(self.size).roll(self.roll).axis(self.axis)
    }

    fn validate(&self) -> Result<()> {
        check::position("position", self.position)?;
        check::numbers("size", self.size.as_ref(), check::NOT_NEGATIVE)?;
        check::number("roll", self.roll, check::ANY)?;
        check::vector("axis", self.axis.unwrap_or_default())?;
        check::color("color", self.color)?;
        check::number("frame", self.frame, check::NOT_NEGATIVE)?;
        check::within("look", self.look.validate())
    }
}

/// Names a [`Billboard`] in a [`Scene`]. Once that is removed, the handle never names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BillboardId(pub(crate) Handle);

/// A style, and a number that rises with each of its pages.
type PageKey = (Style, u64);

#[derive(Clone, Copy, Debug)]
struct Place {
    page: PageKey,
    slot: u32,
}

#[derive(Debug)]
pub struct Stored {
    pub billboard: Billboard,
    material: Material,
    place: Place,
    pub address: u32,
}

/// Consecutive records of one style. Records never move, so adding to a scene uploads nothing old.
#[derive(Debug)]
pub struct Page {
    pub lease: Lease,
    capacity: usize,
    /// Up to the last slot that was ever used.
    pub owners: Vec<Option<Handle>>,
    free: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Billboards {
    pub entries: Arena<Stored>,
    pub pages: BTreeMap<PageKey, Page>,
}

impl Stored {
    /// Among billboards at one depth, the greater is drawn later.
    pub fn order(&self) -> impl Ord + use<> {
        (self.place.page, self.place.slot)
    }

    fn write(&self, table: &mut Table) {
        let Billboard { position, size, roll, axis, color, frame, ref look } = self.billboard;
        let ((cell, offset), reach) = (split_position(position), look::reach(look, size));
        let metres = reach.world + reach.seconds * axis.map_or(0.0, Vec3::length);
        let [x, y, z] = cell.to_array().map(i32::cast_unsigned);
        let mut texels: [Texel; BILLBOARD_TEXELS as usize] = record(&[
            (BILLBOARD_CELL, [x, y, z, look::fades(look).w.to_bits()]),
            (BILLBOARD_OFFSET, floats(offset.extend(roll))),
            (BILLBOARD_SIZE, floats([size.x, size.y, metres, reach.pixels])),
            (BILLBOARD_COLOR, floats(Vec4::from(color))),
        ]);
        texels[BILLBOARD_LOOK as usize..].copy_from_slice(
            &self.material.encode(look, Wearer::Billboard { position, axis, frame }),
        );
        table.write(self.address, &texels);
    }
}

impl Billboards {
    /// Takes an empty slot, and returns it with its address.
    fn reserve(&mut self, table: &mut Table, style: Style) -> Result<(Place, u32)> {
        let pages = || self.pages.range((style, 0)..=(style, u64::MAX));
        let open = pages()
            .rev()
            .find(|(_, page)| page.owners.len() < page.capacity || !page.free.is_empty());
        let key = open.map_or_else(
            || (style, pages().next_back().map_or(0, |(key, _)| key.1 + 1)),
            |(key, _)| *key,
        );
        let capacity =
            open.is_none().then(|| pages().map(|(_, page)| page.capacity).sum::<usize>());
        let page = match self.pages.entry(key) {
            std::collections::btree_map::Entry::Occupied(page) => page.into_mut(),
            std::collections::btree_map::Entry::Vacant(vacant) => {
                let capacity = capacity.unwrap_or(0).clamp(SMALLEST_PAGE, LARGEST_PAGE);
                let lease = table.lease(capacity * BILLBOARD_TEXELS as usize)?;
                vacant.insert(Page { lease, capacity, owners: Vec::new(), free: Vec::new() })
            }
        };
        let slot = page.free.pop().unwrap_or(page.owners.len() as u32);
        page.owners.resize(page.owners.len().max(slot as usize + 1), None);
        Ok((Place { page: key, slot }, page.lease.start + slot * BILLBOARD_TEXELS))
    }

    fn release(&mut self, table: &mut Table, place: Place) {
        let Some(page) = self.pages.get_mut(&place.page) else { return };
        table.write(page.lease.start + place.slot * BILLBOARD_TEXELS + BILLBOARD_CELL, &[[0; 4]]);
        page.owners[place.slot as usize] = None;
        page.free.push(place.slot);
        if page.free.len() == page.owners.len() {
            self.pages.remove(&place.page);
        }
    }

    /// Stores a billboard under its old handle, or under a new one.
    fn commit(
        &mut self,
        table: &mut Table,
        id: Option<BillboardId>,
        stored: Stored,
    ) -> BillboardId {
        let place = stored.place;
        stored.write(table);
        let handle = match id.and_then(|id| Some((id.0, self.entries.get_mut(id.0).ok()?))) {
            Some((handle, old)) => {
                let left = std::mem::replace(old, stored).place;
                if left.page != place.page || left.slot != place.slot {
                    self.release(table, left);
                }
                handle
            }
            None => self.entries.insert(stored),
        };
        if let Some(page) = self.pages.get_mut(&place.page) {
            page.owners[place.slot as usize] = Some(handle);
        }
        BillboardId(handle)
    }

    pub fn shift(&mut self, table: &mut Table, offset: DVec3) {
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

impl Scene {
    /// Adds a billboard.
    ///
    /// # Errors
    /// If a value is invalid, an image or function that its look names is missing, or the scene is full.
    pub fn add_billboard(&mut self, billboard: Billboard) -> Result<BillboardId> {
        let stored = self.stage(None, billboard, 0)?;
        Ok(self.billboards.commit(&mut self.assets.table, None, stored))
    }

    /// Changes a billboard. Setting it to what it is uploads nothing.
    ///
    /// # Errors
    /// As [`add_billboard`](Self::add_billboard), or for a stale handle.
    pub fn set_billboard(&mut self, id: BillboardId, billboard: Billboard) -> Result<()> {
        let stored = self.stage(Some(id), billboard, 0)?;
        self.billboards.commit(&mut self.assets.table, Some(id), stored);
        Ok(())
    }

    /// Removes a billboard, and returns it.
    pub fn remove_billboard(&mut self, id: BillboardId) -> Result<Billboard> {
        let stored = self.billboards.entries.remove(id.0)?;
        self.billboards.release(&mut self.assets.table, stored.place);
        Ok(stored.billboard)
    }

    /// A billboard, or an error if it has been removed.
    pub fn billboard(&self, id: BillboardId) -> Result<&Billboard> {
        self.billboards.entries.get(id.0).map(|stored| &stored.billboard)
    }

    /// Every billboard, in no set order.
    pub fn billboards(&self) -> impl Iterator<Item = (BillboardId, &Billboard)> {
        self.billboards
            .entries
            .iter()
            .map(|(handle, stored)| (BillboardId(handle), &stored.billboard))
    }

    /// Adds all of these billboards, or after an error none of them.
    pub fn add_billboards(
        &mut self,
        billboards: impl IntoIterator<Item = Billboard>,
    ) -> Result<Vec<BillboardId>> {
        self.store_all(billboards.into_iter().map(|billboard| (None, billboard)))
    }

    /// Makes all of these changes, or after an error none of them. Each handle may come once.
    pub fn set_billboards(
        &mut self,
        changes: impl IntoIterator<Item = (BillboardId, Billboard)>,
    ) -> Result<()> {
        let changes: Vec<_> = changes.into_iter().take(MAX_BILLBOARDS + 1).collect();
        distinct(changes.iter().map(|change| change.0))?;
        self.store_all(changes.into_iter().map(|(id, billboard)| (Some(id), billboard))).map(drop)
    }

    /// Removes all of these billboards, or after an error none of them. Each handle may come once.
    pub fn remove_billboards(&mut self, ids: impl IntoIterator<Item = BillboardId>) -> Result<()> {
        let ids = distinct(ids.into_iter().take(MAX_BILLBOARDS + 1))?;
        ids.iter().try_for_each(|&id| self.billboard(id).map(drop))?;
        ids.into_iter().try_for_each(|id| self.remove_billboard(id).map(drop))
    }

    /// Does all that can fail, and takes a slot unless the billboard can keep its own.
    fn stage(
        &mut self,
        id: Option<BillboardId>,
        billboard: Billboard,
        staged: usize,
    ) -> Result<Stored> {
        let old = id
            .map(|id| self.billboards.entries.get(id.0))
            .transpose()?
            .map(|old| (old.place, old.address));
        let (requested, fits) =
            ((self.billboards.entries.values().len() + staged + 1) as u64, MAX_BILLBOARDS as u64);
        if id.is_none() && requested > fits {
            return Err(Error::Limit {
                what: "billboards",
                limit: "MAX_BILLBOARDS",
                requested,
                fits,
            });
        }
        billboard.validate()?;
        let (material, style) =
            (self.assets.material(&billboard.look)?, Style::of(&billboard.look));
        let (place, address) = match old.filter(|(place, _)| place.page.0 == style) {
            Some(kept) => kept,
            None => self.billboards.reserve(&mut self.assets.table, style)?,
        };
        Ok(Stored { billboard, material, place, address })
    }

    fn store_all(
        &mut self,
        billboards: impl Iterator<Item = (Option<BillboardId>, Billboard)>,
    ) -> Result<Vec<BillboardId>> {
        let mut staged: Vec<(Option<BillboardId>, Stored)> = Vec::new();
        for (index, (id, billboard)) in billboards.enumerate() {
            match check::within(
                format_args!("billboards[{index}]"),
                self.stage(id, billboard, index),
            ) {
                Ok(stored) => staged.push((id, stored)),
                Err(error) => {
                    for (id, stored) in staged {
                        let old = id.and_then(|id| self.billboards.entries.get(id.0).ok());
                        if old.is_none_or(|old| old.address != stored.address) {
                            self.billboards.release(&mut self.assets.table, stored.place);
                        }
                    }
                    return Err(error);
                }
            }
        }
        Ok(staged
            .into_iter()
            .map(|(id, stored)| self.billboards.commit(&mut self.assets.table, id, stored))
            .collect())
    }
}

fn distinct(ids: impl Iterator<Item = BillboardId>) -> Result<Vec<BillboardId>> {
    let mut ids: Vec<_> = ids.collect();
    ids.sort_unstable();
    check::require(
        ids.windows(2).all(|pair| pair[0] != pair[1]),
        "handles",
        "name a billboard twice; list each once",
    )?;
    Ok(ids)
}

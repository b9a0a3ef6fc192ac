//! Adding, changing and removing a scene's billboards.

use billboard_core::internal::check;
use billboard_core::{Error, Result};

use super::billboard::{Billboard, BillboardId};
use super::billboard_store::{PageKind, Stored};
use super::state::Scene;
use crate::assets::label::LabelAssets;
use crate::assets::look::LookAssets;
use crate::assets::style::Style;
use crate::limits::MAX_BILLBOARDS;
use crate::text::layout::Lettering;

impl Scene {
    /// Adds a billboard.
    ///
    /// # Errors
    /// If a value is invalid, an image or function that its look names is missing, or the scene is
    /// full.
    pub fn add_billboard(&mut self, billboard: Billboard) -> Result<BillboardId> {
        let stored = self.stage(None, billboard, 0)?;
        Ok(self.billboards.commit(&mut self.assets.table, &self.history, None, stored))
    }

    /// Changes a billboard. Setting it to what it is uploads nothing.
    ///
    /// # Errors
    /// As [`add_billboard`](Self::add_billboard), or for a stale handle.
    pub fn set_billboard(&mut self, id: BillboardId, billboard: Billboard) -> Result<()> {
        if *self.billboard(id)? == billboard {
            return Ok(());
        }
        let stored = self.stage(Some(id), billboard, 0)?;
        self.billboards.commit(&mut self.assets.table, &self.history, Some(id), stored);
        Ok(())
    }

    /// Removes a billboard, and returns it.
    pub fn remove_billboard(&mut self, id: BillboardId) -> Result<Billboard> {
        self.billboards.remove(&mut self.assets.table, id)
    }

    /// A billboard, or an error if it has been removed.
    pub fn billboard(&self, id: BillboardId) -> Result<&Billboard> {
        self.billboards.entries.get(id.0).map(|stored| &stored.billboard)
    }

    /// The characters of a billboard's label that its font lacks, and that show as boxes.
    ///
    /// # Errors
    /// If it has been removed.
    pub fn missing_characters(&self, id: BillboardId) -> Result<&[char]> {
        let label = self.billboards.entries.get(id.0)?.label.as_ref();
        Ok(label.map_or(&[], |own| &own.layout.lettering.missing))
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
        let old = id.map(|id| self.billboards.entries.get(id.0)).transpose()?;
        let plays_on = |old: &&Stored| {
            old.billboard.look.flipbook == billboard.look.flipbook
                && old.billboard.frame == billboard.frame
        };
        let started = old.filter(plays_on).map_or(self.milliseconds(), |old| old.started);
        let serial = old.map(|old| old.serial);
        let lettering = old.and_then(|old| {
            let is_shared =
                Lettering::is_shared(old.billboard.label.as_ref()?, billboard.label.as_ref()?);
            old.label.as_ref().filter(|_| is_shared).map(|own| own.layout.lettering.clone())
        });
        let old = old.map(|old| (old.place, old.address));
        let requested = (self.billboards.entries.values().len() + staged + 1) as u64;
        let fits = MAX_BILLBOARDS as u64;
        if id.is_none() && requested > fits {
            return Err(Error::Limit {
                what: "billboards",
                limit: "MAX_BILLBOARDS",
                requested,
                fits,
            });
        }
        billboard.validate()?;
        let mut compiled = billboard.compiled_look();
        if compiled.params.frame_rate > 0.0 {
            compiled.sampling.started = started;
        }
        let look = LookAssets::new(&mut self.assets, &billboard.look, &compiled)?;
        let store_label =
            |label| LabelAssets::new(&mut self.assets, label, lettering, billboard.look.fog);
        let label = billboard.label.as_deref().map(store_label).transpose()?.map(Box::new);
        let has_markers = billboard.is_marker();
        let style = Style::of(&compiled);
        let style = if has_markers { style.of_marker(billboard.whole) } else { style };
        let kind = PageKind { style, mask: billboard.mask, has_markers };
        let (place, address) = match old.filter(|(place, _)| place.page.0 == kind) {
            Some(kept) => kept,
            None => self.billboards.reserve(&mut self.assets.table, kind)?,
        };
        let serial = serial.unwrap_or_else(|| self.billboards.next_serial());
        Ok(Stored { billboard, look, label, place, address, started, serial, spot: 0 })
    }

    fn store_all(
        &mut self,
        billboards: impl Iterator<Item = (Option<BillboardId>, Billboard)>,
    ) -> Result<Vec<BillboardId>> {
        let mut staged: Vec<(Option<BillboardId>, Stored)> = Vec::new();
        for (index, (id, billboard)) in billboards.enumerate() {
            if id.is_some_and(|id| self.billboard(id) == Ok(&billboard)) {
                continue;
            }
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
            .map(|(id, stored)| {
                self.billboards.commit(&mut self.assets.table, &self.history, id, stored)
            })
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

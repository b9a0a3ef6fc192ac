//! Ribbons and beams that the host places itself.

use billboard_core::internal::{Handle, check};
use billboard_core::{Result, Ribbon};
use glam::DVec3;

use super::state::{PlacedRibbon, Scene};
use crate::assets::ribbon::RibbonAssets;

/// Names a ribbon in a [`Scene`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RibbonId(Handle);

impl Scene {
    /// Adds a ribbon whose points are measured from a world position.
    ///
    /// # Errors
    /// If a value is invalid, or an image or function that its look names is missing.
    pub fn add_ribbon(&mut self, ribbon: &Ribbon, position: impl Into<DVec3>) -> Result<RibbonId> {
        let placed = self.place_ribbon(ribbon, position.into())?;
        Ok(RibbonId(self.ribbons.insert(placed)))
    }

    /// Changes or moves a ribbon.
    ///
    /// # Errors
    /// As [`add_ribbon`](Self::add_ribbon), or for a stale handle.
    pub fn set_ribbon(
        &mut self,
        id: RibbonId,
        ribbon: &Ribbon,
        position: impl Into<DVec3>,
    ) -> Result<()> {
        let placed = self.place_ribbon(ribbon, position.into())?;
        let old = self.ribbons.get_mut(id.0)?;
        let started = if old.ribbon.look.flipbook == ribbon.look.flipbook {
            old.started
        } else {
            placed.started
        };
        *old = PlacedRibbon { started, mask: old.mask, track: old.track.take(), ..placed };
        Ok(())
    }

    /// Chooses the views that show a ribbon: those whose mask shares a bit with this. It starts as
    /// 1.
    pub fn set_ribbon_mask(&mut self, id: RibbonId, mask: u64) -> Result<()> {
        self.ribbons.get_mut(id.0).map(|placed| placed.mask = mask)
    }

    /// A ribbon's mask, or an error if it has been removed.
    pub fn ribbon_mask(&self, id: RibbonId) -> Result<u64> {
        self.ribbons.get(id.0).map(|placed| placed.mask)
    }

    /// Removes a ribbon.
    pub fn remove_ribbon(&mut self, id: RibbonId) -> Result<()> {
        self.ribbons.remove(id.0).map(drop)
    }

    /// A ribbon and its position, or an error if it has been removed.
    pub fn ribbon(&self, id: RibbonId) -> Result<(&Ribbon, DVec3)> {
        self.ribbons.get(id.0).map(|placed| (&placed.ribbon, placed.position))
    }

    /// Every ribbon with its position, in no set order.
    pub fn ribbons(&self) -> impl Iterator<Item = (RibbonId, &Ribbon, DVec3)> {
        self.ribbons
            .iter()
            .map(|(handle, placed)| (RibbonId(handle), &placed.ribbon, placed.position))
    }

    fn place_ribbon(&mut self, ribbon: &Ribbon, position: DVec3) -> Result<PlacedRibbon> {
        check::position("position", position)?;
        ribbon.validate()?;
        Ok(PlacedRibbon {
            assets: RibbonAssets::new(&mut self.assets, ribbon)?,
            position,
            started: self.time,
            ribbon: ribbon.clone(),
            mask: 1,
            track: None,
        })
    }
}

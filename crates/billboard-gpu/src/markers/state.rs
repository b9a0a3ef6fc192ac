//! A view's markers from frame to frame.

use billboard_core::{Error, Result};

use super::declutter::Declutterer;
use super::fades::Shown;
use super::horizon::Horizon;
use super::lens::Lens;
use super::pose::{Face, Part, Pose};
use super::stamps::{Placed, Stamps};
use crate::limits::MAX_MARKER_PARTS;
use crate::scene::footprint::Footprint;
use crate::scene::state::Scene;

/// What a view is in one frame.
pub struct Viewing {
    pub lens: Lens,
    pub mask: u64,
    /// In seconds.
    pub fade: f32,
    /// Otherwise it is a shadow map, in which only plain bodies show.
    pub has_picture: bool,
    /// Among the scene's views in this frame.
    pub is_first: bool,
    /// That the device has for stamps and plates.
    pub most_texels: usize,
}

#[derive(Debug, Default)]
pub struct MarkerState {
    pub declutter: Declutterer,
    pub horizon: Option<Horizon>,
    pub stamps: Stamps,
    /// Empty between frames, and kept for its room.
    shown: Vec<Shown>,
}

impl MarkerState {
    /// The parts of a billboard that can be picked. One that is fading out cannot.
    pub fn parts_of(&self, scene: &Scene, lens: &Lens, own: &Footprint, pose: &Pose) -> Vec<Part> {
        let slack = Face::slack(pose.anchor, lens);
        if self
            .horizon
            .as_ref()
            .is_some_and(|hills| hills.hides(own, scene.history.shift, slack, false))
        {
            return Vec::new();
        }
        if !own.is_decluttered {
            return Part::usual(own).collect();
        }
        let placed = self.declutter.fades.of(own.serial, own.id).filter(|own| own.is_placed);
        placed.map(|own| own.part).collect()
    }

    /// Chooses what shows, and makes its stamps.
    pub fn place(&mut self, scene: &mut Scene, viewing: &Viewing) -> Result<()> {
        self.stamps.clear();
        let assets = &mut scene.assets;
        let waited = match viewing.is_first {
            true => assets.glyphs.begin_frame(&mut assets.table, &mut assets.atlas),
            false => Ok(()),
        };
        let viewport = viewing.lens.viewport;
        if viewport.max.cmpgt(viewport.min).all() {
            scene.billboards.markers.settle();
            self.choose(scene, viewing);
        }
        scene.assets.atlas.is_pinned_down = !viewing.is_first;
        let stamped = self.stamp(scene, viewing);
        scene.assets.atlas.is_pinned_down = false;
        self.stamps.finish();
        waited.and(stamped)
    }

    fn choose(&mut self, scene: &Scene, viewing: &Viewing) {
        let Self { declutter, horizon, stamps, shown } = self;
        let Viewing { ref lens, mask, fade, has_picture, .. } = *viewing;
        let mut pose_of = |own: &Footprint, is_held| {
            if own.mask & mask == 0 || (!has_picture && (own.is_decluttered || own.is_whole)) {
                return None;
            }
            let pose = Pose::if_seen(own, lens, is_held);
            stamps.culled += u64::from(pose.is_none());
            stamps.has_feet |= own.is_whole && pose.is_some();
            pose
        };
        let all = scene.billboards.markers.all();
        let first = all.partition_point(|own| !own.is_decluttered);
        // The GPU hides those of these that are behind hills, and does so without delay.
        for own in all[..first].iter().filter(|own| pose_of(own, false).is_some()) {
            let parts = Part::usual(own).filter(|part| has_picture || part.side.is_none());
            shown.extend(parts.map(|part| Shown {
                serial: own.serial,
                id: own.id,
                part,
                opacity: 1.0,
                is_placed: true,
            }));
        }
        let shift = scene.history.shift;
        let is_hidden = |own: &Footprint, pose: &Pose, is_held| {
            let slack = Face::slack(pose.anchor, lens);
            horizon.as_ref().is_some_and(|hills| hills.hides(own, shift, slack, is_held))
        };
        declutter.place(&scene.billboards, first, lens, pose_of, is_hidden);
        declutter.fade(scene.time, fade);
        let is_current = |own: &&Shown| {
            let stored = scene.billboards.entries.get(own.id.0);
            stored.is_ok_and(|own| {
                own.billboard.declutter.is_some() && own.billboard.mask & mask != 0
            })
        };
        shown.extend(declutter.fades.shown.iter().filter(is_current));
        shown.sort_by_key(Shown::order);
    }

    fn stamp(&mut self, scene: &mut Scene, viewing: &Viewing) -> Result<()> {
        let Scene { billboards: store, assets, .. } = scene;
        let lens = &viewing.lens;
        let wanted = self.shown.len();
        for (done, shown) in self.shown.drain(..).enumerate() {
            let Ok(stored) = store.entries.get(shown.id.0) else { continue };
            let Some(own) =
                store.markers.rank_of(stored.spot).map(|rank| &store.markers.all()[rank])
            else {
                continue;
            };
            let Some(pose) = Pose::if_seen(own, lens, false) else { continue };
            let is_label = shown.part.side.is_some();
            let opacity = shown.opacity * pose.opacity(own);
            // One that is fading out may have been changed meanwhile.
            if opacity <= 0.0 || (is_label && stored.label.is_none()) {
                continue;
            }
            if self.stamps.count() >= MAX_MARKER_PARTS
                || self.stamps.texels() >= viewing.most_texels
            {
                let [requested, fits] = [wanted, done].map(|own| own as u64);
                let is_of_device = self.stamps.count() < MAX_MARKER_PARTS;
                let limit =
                    if is_of_device { "max_texture_dimension_2d" } else { "MAX_MARKER_PARTS" };
                return Err(Error::Limit {
                    what: "markers and labels in view",
                    limit,
                    requested,
                    fits,
                });
            }
            let variant =
                store.pages.get(&stored.place.page).map(|page| page.variant).unwrap_or_default();
            let face = pose.face(own, stored, lens, shown.part);
            self.stamps.add(assets, lens, &Placed { stored, face, opacity, variant, is_label })?;
        }
        Ok(())
    }
}

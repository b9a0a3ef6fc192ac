//! The likely mistakes in a scene, as a view shows it.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use billboard_core::internal::{color_warning, warning};
use billboard_core::{Camera, Emitter, Playback, SizeUnit, Solid, Warning};
use glam::Vec3;

use crate::assets::images::image::name_of;
use crate::assets::images::library::Source;
use crate::scene::state::Scene;
use crate::view::View;

impl Scene {
    /// What is accepted but probably not meant, each once: in the effects that are playing, the
    /// billboards, the images, and the view as it was last prepared. It visits the whole scene, so
    /// call it after loading and not in every frame.
    pub fn warnings(&self, view: &View) -> Vec<Warning> {
        let mut known = HashSet::new();
        let playing = self.playbacks.iter().filter(|own| self.playback(own.id).is_ok());
        let effects = playing.filter(|own| known.insert(Arc::as_ptr(&own.assets)));
        let mut warnings: Vec<_> =
            effects.flat_map(|own| own.assets.compiled.source.warnings()).collect();
        let mut colors = self.billboards().map(|(_, billboard)| billboard.color);
        warnings.extend(colors.find_map(|color| color_warning("billboard.color", color)));
        warnings.extend(self.uneven_sheets());
        warnings.extend(self.lacking_fonts());

        if view.settings.depth().is_none() {
            let problem = "has no effect, because the view has no depth; call `View::set_depth`";
            if self.demands().iter().any(|(style, _)| style.soft) {
                warnings.push(warning("look.soft", problem));
            }
            if self.billboards().any(|own| own.1.whole) {
                warnings.push(warning("billboard.whole", problem));
            }
        }
        if view.settings.color().is_none() && self.demands().iter().any(|(style, _)| style.refracts)
        {
            let problem = "is not drawn, because the view has no colour; call `View::set_color`";
            warnings.push(warning("look.material.refraction", problem));
        }
        let feels_depth = |playback: &Playback| {
            let mut colliders =
                playback.effect().emitters.iter().flat_map(|emitter| &emitter.colliders);
            colliders.any(|own| matches!(own.solid, Solid::Depth { .. }))
        };
        for (_, playback) in self.playbacks().filter(|own| feels_depth(own.1)) {
            if !playback.is_on_gpu() {
                warnings.push(warning(
                    "colliders",
                    "has `Depth`, which the CPU simulator ignores; use the GPU's",
                ));
            } else if !view.options().collides {
                warnings.push(warning(
                    "colliders",
                    "has `Depth`, but the view keeps none; set its option `collides`",
                ));
            }
        }
        warnings.extend(view.last_camera.iter().flat_map(|own| self.blind_spots(view, own)));
        let mut said = HashSet::new();
        warnings.retain(|warning| said.insert(warning.to_string()));
        warnings
    }

    /// Why a view that has been prepared may show nothing.
    fn blind_spots(&self, view: &View, camera: &Camera) -> Vec<Warning> {
        let [_, _, width, height] = view.viewport();
        let pixel = view.settings.lens(&[*camera; 2]).pixel_at(Vec3::ZERO);
        let is_minute = |playback: &Playback| {
            let is_speck = |own: &Emitter| {
                let in_world =
                    own.look.size_unit == SizeUnit::World && own.look.pixel_size.is_none();
                in_world && own.visible && own.size.max * playback.scale() < 0.25 * pixel
            };
            playback.effect().emitters.iter().any(is_speck)
        };
        let mut playbacks = self.playbacks().map(|own| own.1).peekable();
        let doubts = [
            (
                camera.seems_made_for_opengl(),
                "projection",
                "seems to map depth to -1…1 as OpenGL does, which cuts off what is near; use one \
                 for 0…1, as for Direct3D or WebGPU",
            ),
            (
                camera.seems_to_have_its_view_twice(),
                "projection",
                "seems to include the view matrix; pass the two separately",
            ),
            (width == 0 || height == 0, "view", "has no pixels; call `View::resize`"),
            (
                self.time() == 0.0 && playbacks.peek().is_some(),
                "scene",
                "has effects, but no time has passed; call `Scene::advance` in each frame",
            ),
            (
                height > 0 && camera.is_orthographic() && playbacks.any(is_minute),
                "size",
                "is under a quarter of a pixel in this view; in 2D, write sizes in pixels",
            ),
        ];
        doubts.into_iter().filter(|own| own.0).map(|own| warning(own.1, own.2)).collect()
    }

    fn lacking_fonts(&self) -> Option<Warning> {
        let labels = self.billboards.entries.values().iter().filter_map(|own| own.label.as_ref());
        let missing: BTreeSet<_> = labels.flat_map(|own| &own.layout.lettering.missing).collect();
        let named =
            missing.iter().take(8).map(|&&own| format!("{own:?} (U+{:04X})", u32::from(own)));
        let problem = format!(
            "lacks {} characters, which show as boxes, such as {}; add a fallback that has them",
            missing.len(),
            named.collect::<Vec<_>>().join(", ")
        );
        (!missing.is_empty()).then(|| warning("label.font", problem))
    }

    fn uneven_sheets(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (key, sheet) in self.assets.atlas.shown_sheets() {
            let size = sheet.region_size();
            let grid = key.cut.grid;
            if !matches!(sheet.source, Source::Pattern(_)) && size % grid != glam::UVec2::ZERO {
                let name = name_of(&key.texture);
                let problem = format!(
                    "cuts {} × {} frames from the {} × {} pixels of `{name}`, which do not divide \
                     evenly; check `columns` and `rows`",
                    grid.x, grid.y, size.x, size.y
                );
                warnings.push(warning("look.flipbook", problem));
            }
        }
        warnings.sort_by(|a, b| a.problem.cmp(&b.problem));
        warnings
    }
}

//! The likely mistakes in a scene, as a view shows it.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use billboard_core::internal::{color_warning, warning};
use billboard_core::{Playback, Solid, Warning};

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

        if view.settings.depth().is_none() && self.demands().iter().any(|(style, _)| style.soft) {
            let problem = "has no effect, because the view has no depth; call `View::set_depth`";
            warnings.push(warning("look.soft", problem));
        }
        if view.settings.depth().is_none() && self.billboards().any(|own| own.1.whole) {
            let problem = "has no effect, because the view has no depth; call `View::set_depth`";
            warnings.push(warning("billboard.whole", problem));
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
        if view.last_camera.is_some_and(|camera| camera.seems_made_for_opengl()) {
            let problem = "seems to map depth to -1…1 as OpenGL does, which cuts off what is \
                           near; use one for 0…1, as for Direct3D or WebGPU";
            warnings.push(warning("projection", problem));
        }
        let mut said = HashSet::new();
        warnings.retain(|warning| said.insert(warning.to_string()));
        warnings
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

//! Finding the billboard under a cursor. `on_screen` is the twin of the WGSL function of that name.

use billboard_core::internal::{Channel, ENDLESS, Frustum, LookFeatures, random};
use billboard_core::{Basis, Camera, SizeUnit};
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles, vec2};

use crate::assets::records::BillboardRecord;
use crate::frame::context::ViewSettings;
use crate::frame::records::SNAP_BIAS;
use crate::scene::billboard_store::{Billboard, BillboardId, Stored};
use crate::scene::state::Scene;
use crate::view::View;

/// The opacity from which a blended billboard counts as there.
const SOLID_ENOUGH: f32 = 0.1;

/// Where a ray meets a billboard.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The billboard.
    pub billboard: BillboardId,
    /// In the world, in metres.
    pub position: DVec3,
    /// In metres along the ray; for a cursor, from the near plane.
    pub distance: f32,
    /// From (0, 0) at the billboard's top left to (1, 1).
    pub uv: Vec2,
}

/// A ray relative to the camera, and the view in which billboards take their shape.
struct Probe<'a> {
    camera: &'a Camera,
    frustum: Frustum,
    viewport: Vec2,
    origin: Vec3,
    direction: Vec3,
}

impl Probe<'_> {
    fn pixel_at(&self, position: Vec3) -> f32 {
        self.frustum.pixel.dot(position.extend(1.0)).max(0.0)
    }

    /// A billboard's centre, axes and size.
    fn on_screen(&self, billboard: &Billboard, position: Vec3) -> (Vec3, Basis, Vec2) {
        let look = &billboard.look;
        let eye = self.camera.basis();
        let pixel = self.pixel_at(position);
        let basis = look.orientation.basis(self.camera, &billboard.placement());
        let mut size = billboard.size
            + Vec2::Y * look.orientation.stretch() * billboard.axis.map_or(0.0, Vec3::length);
        size *= if look.size_unit == SizeUnit::Pixels { pixel } else { 1.0 };
        if let Some(limits) = look.pixel_size {
            let longer = size.max_element().max(ENDLESS.recip());
            size *= longer.max(limits.min * pixel).min(limits.max * pixel) / longer;
        }
        let offset = look.pixel_offset * pixel;
        let pivot = look.orientation.pivot * size;
        let mut center = position + eye.right * offset.x + eye.up * offset.y
            - basis.right * pivot.x
            - basis.up * pivot.y;
        if look.snap {
            let to_clip = self.camera.clip_from_relative();
            let clip =
                to_clip * (center + 0.5 * (basis.up * size.y - basis.right * size.x)).extend(1.0);
            let pixels = (clip.truncate().xy() / clip.w.max(1e-12) * 0.5 + 0.5) * self.viewport;
            let per_metre =
                vec2((to_clip * eye.right.extend(0.0)).x, (to_clip * eye.up.extend(0.0)).y);
            let nudge =
                ((pixels + SNAP_BIAS).floor() - pixels) * 2.0 / self.viewport * clip.w / per_metre;
            center += eye.right * nudge.x + eye.up * nudge.y;
        }
        (center, basis, size)
    }
}

impl Scene {
    /// The billboard that shows on top at a point, given in pixels from the top left of the host's
    /// target.
    ///
    /// It follows size, outline, layers, fades and the texture's opacity: a cut-out's threshold,
    /// and otherwise 0.1. It knows nothing of particles, materials, custom fragments or the host's
    /// own geometry.
    pub fn pick(&self, view: &View, camera: &Camera, cursor: Vec2) -> Option<Hit> {
        let device =
            ((cursor - view.settings.corner.as_vec2()) / view.settings.size.as_vec2() * 2.0 - 1.0)
                * vec2(1.0, -1.0);
        let (origin, direction) =
            camera.ray(device.abs().cmple(Vec2::ONE).all().then_some(device)?);
        self.find_hit(view, camera, origin, direction, true)
    }

    /// The nearest billboard on any ray, as this view and camera shape them.
    pub fn pick_ray(
        &self,
        view: &View,
        camera: &Camera,
        origin: DVec3,
        direction: Vec3,
    ) -> Option<Hit> {
        self.find_hit(view, camera, origin, direction, false)
    }

    fn find_hit(
        &self,
        view: &View,
        camera: &Camera,
        origin: DVec3,
        direction: Vec3,
        as_drawn: bool,
    ) -> Option<Hit> {
        let viewport = view.settings.size.as_vec2();
        let direction = direction.try_normalize()?;
        let origin = (origin - camera.position()).as_vec3();
        let probe =
            Probe { camera, frustum: Frustum::new(camera, viewport), viewport, origin, direction };
        let is_shown = |stored: &Stored| stored.billboard.mask & view.mask() != 0;
        let hits =
            self.billboards.entries.iter().filter(|(_, stored)| is_shown(stored)).filter_map(
                |(handle, stored)| Some((self.hit(&probe, BillboardId(handle), stored)?, stored)),
            );
        if !as_drawn {
            return hits.map(|(hit, _)| hit).min_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        let relative = |position: DVec3| (position - camera.position()).as_vec3();
        let passes = view.passes_with(view.settings.main_target());
        let cutouts = ViewSettings { passes, ..view.settings.clone() }.cutouts();
        let phase =
            |stored: &Stored| stored.place.page.0.style.phase_in(cutouts, view.prepared.reduces);
        let hits: Vec<_> =
            hits.filter(|(hit, _)| probe.frustum.sees(relative(hit.position), 1e-4, 0.0)).collect();
        let solid = hits.iter().filter(|(_, stored)| phase(stored).writes_depth());
        let nearest_solid = solid.map(|(hit, _)| hit.distance).fold(f32::INFINITY, f32::min);
        let shown = hits
            .iter()
            .filter(|(hit, stored)| stored.billboard.look.on_top || hit.distance <= nearest_solid);
        let last = shown.max_by_key(|(_, stored)| {
            let Billboard { position, look, .. } = &stored.billboard;
            (
                look.on_top,
                look.layer,
                phase(stored),
                probe.frustum.key(relative(*position)),
                stored.serial,
            )
        });
        last.map(|(hit, _)| *hit)
    }

    fn hit(&self, probe: &Probe<'_>, id: BillboardId, stored: &Stored) -> Option<Hit> {
        let billboard = &stored.billboard;
        let position = (billboard.position - probe.camera.position()).as_vec3();
        let record = BillboardRecord::decode(self.assets.table.from(stored.address));
        let miss = (position - probe.origin).reject_from_normalized(probe.direction).length();
        if miss > 1.01 * (record.margin + record.pixel_margin * probe.pixel_at(position)) {
            return None;
        }
        let (center, basis, size) = probe.on_screen(billboard, position);
        let distance = (center - probe.origin).dot(basis.look) / probe.direction.dot(basis.look);
        let point = probe.origin + probe.direction * distance;
        let model = vec2((point - center).dot(basis.right), (point - center).dot(basis.up)) / size;
        let uv = vec2(0.5 + model.x, 0.5 - model.y);
        let look = billboard.compiled_look();
        let threshold =
            if look.has(LookFeatures::CUTS) { look.params.cutoff } else { SOLID_ENOUGH };
        let threshold = threshold.max(f32::MIN_POSITIVE);
        (distance >= 0.0
            && billboard.look.outline.contains(model)
            && self.opacity(stored, position.length(), uv) >= threshold)
            .then(|| Hit {
                billboard: id,
                position: probe.camera.position() + point.as_dvec3(),
                distance,
                uv,
            })
    }

    fn opacity(&self, stored: &Stored, distance: f32, uv: Vec2) -> f32 {
        let Billboard { color, frame, look, .. } = &stored.billboard;
        let compiled = stored.billboard.compiled_look();
        let ramp = |ends: Vec2| ((distance - ends.x) / (ends.y - ends.x).max(1e-6)).clamp(0.0, 1.0);
        let fade = ramp(compiled.params.near_fade) * (1.0 - ramp(compiled.params.far_fade));
        let texel = self.assets.sheet(look, &compiled).map_or(glam::Vec4::ONE, |sheet| {
            let flipbook = look.flipbook.unwrap_or_default();
            let count = sheet.cut.count;
            let start = if flipbook.random_start {
                random(stored.address << 1, Channel::Frame) * count as f32
            } else {
                0.0
            };
            let elapsed = self.milliseconds().wrapping_sub(stored.started);
            let seconds = match flipbook.rate.filter(|&rate| rate > 0.0 && flipbook.looping) {
                Some(rate) => seconds_in_loop(elapsed, count as f32 / rate),
                None => elapsed as f32 / 1000.0,
            };
            let frame = (frame + seconds * flipbook.rate.unwrap_or(0.0) + start.floor()) as u32;
            let frame = if flipbook.looping { frame % count } else { frame.min(count - 1) };
            let tiles = compiled.sampling.tiles;
            let mapped = Vec2::select(tiles.cmplt(Vec2::ZERO), 1.0 - uv, uv) * tiles.abs();
            let mapped = Vec2::select(mapped.cmpgt(Vec2::ONE), mapped.fract(), mapped);
            sheet.texels(frame)((mapped * sheet.frame.as_vec2()).as_uvec2().min(sheet.frame - 1))
        });
        let shown = texel * glam::Vec4::from(*color) * fade;
        if compiled.has(LookFeatures::PREMULTIPLIED) { shown.max_element() } else { shown.w }
    }
}

/// The twin of `seconds_played` in WGSL.
fn seconds_in_loop(milliseconds: u32, period: f32) -> f32 {
    let each_millisecond = (4_294_967.5 / period).min(4_294_967_040.0).ceil() as u32;
    milliseconds.wrapping_mul(each_millisecond) as f32 / 4_294_967_296.0 * period
}

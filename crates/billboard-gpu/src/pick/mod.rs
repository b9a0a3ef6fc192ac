//! Finding the billboards under a cursor, in a rectangle or on a ray.

mod ink;
mod target;

use billboard_core::{Camera, plain_data};
use glam::{DVec3, Vec2, Vec3};

use self::ink::LabelInk;
use self::target::{Meeting, Ray, Target};
use crate::frame::context::ViewSettings;
use crate::markers::lens::Lens;
use crate::markers::pose::Pose;
use crate::markers::rect::Rect;
use crate::scene::billboard::BillboardId;
use crate::scene::footprint::Reach;
use crate::scene::state::Scene;
use crate::view::View;

/// In a look's pixels.
const MOST_TOLERANCE: f32 = 64.0;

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
    /// From (0, 0) at the top left of the billboard, or of its label, to (1, 1).
    pub uv: Vec2,
    /// Whether it is on the billboard's label.
    pub on_label: bool,
    /// The billboard's [`value`](crate::Billboard::value).
    pub value: u64,
}

plain_data! {
    /// What counts as touching a billboard.
    ///
    /// ```
    /// # use billboard_gpu::{*, glam::*};
    /// # fn example(scene: &mut Scene, view: &View, camera: &Camera, finger: Vec2) ->
    /// # Result<()> {
    /// let for_fingers = PickOptions::default().by_box(true).tolerance(8.0);
    /// if let Some(hit) = scene.pick_with(view, camera, finger, for_fingers) {
    ///     scene.remove_billboard(hit.billboard)?;
    /// }
    /// # Ok(()) }
    /// ```
    #[derive(Copy)]
    pub struct PickOptions {
        /// Whether all of its rectangle counts, and not only its ink.
        by_box: bool = false,
        /// How far it may be missed, in pixels before the view's
        /// [ratio](View::set_pixel_ratio). It is held within 0 to 64.
        tolerance: f32 = 0.0,
    }
}

impl PickOptions {
    /// In the target's pixels.
    fn margin(self, lens: &Lens) -> f32 {
        if self.tolerance > 0.0 { self.tolerance.min(MOST_TOLERANCE) * lens.ratio } else { 0.0 }
    }
}

fn hit(target: &Target<'_>, lens: &Lens, meeting: Meeting) -> Hit {
    Hit {
        billboard: target.id,
        position: lens.camera.position() + meeting.point.as_dvec3(),
        distance: meeting.distance,
        uv: meeting.uv,
        on_label: target.label.is_some(),
        value: target.stored.billboard.value,
    }
}

/// Of several that are at one pixel, the one that shows there.
fn on_top(view: &View, lens: &Lens, met: &[(&Target<'_>, Meeting)]) -> Option<Hit> {
    let passes = view.passes_with(view.settings.main_target());
    let cutouts = ViewSettings { passes, ..view.settings.clone() }.cutouts();
    let phase = |target: &Target<'_>| {
        let style = target.stored.place.page.0.style;
        let style = if target.label.is_some() { style.of_label() } else { style };
        style.phase_in(cutouts, view.prepared.reduces)
    };
    let solid = met.iter().filter(|own| phase(own.0).writes_depth());
    let nearest_solid = solid.map(|own| own.1.distance).fold(f32::INFINITY, f32::min);
    let shown = met.iter().filter(|(target, meeting)| {
        let billboard = &target.stored.billboard;
        // A label can lie in its own cut-out's plane.
        let slack = if target.label.is_some() { 1.0001 } else { 1.0 };
        billboard.look.on_top || billboard.whole || meeting.distance <= nearest_solid * slack
    });
    let last = shown.max_by_key(|(target, _)| {
        let look = &target.stored.billboard.look;
        let depth = lens.frustum.key(target.face.anchor);
        (
            look.on_top,
            look.layer,
            phase(target),
            depth,
            target.stored.serial,
            target.label.is_some(),
        )
    });
    last.map(|&(target, meeting)| hit(target, lens, meeting))
}

impl Scene {
    /// The billboard that shows on top at a point, given in pixels from the top left of the host's
    /// target.
    ///
    /// It follows size, outline, layers, fades, the letters of labels, and the texture's opacity: a
    /// cut-out's threshold, and otherwise 0.1. Of decluttered markers it finds those that the view
    /// last placed. It knows nothing of particles, materials or custom fragments, and of the host's
    /// geometry only for [`whole`](crate::Billboard::whole) markers.
    ///
    /// The first pick builds an index, which takes a while with many billboards.
    /// [`pick_with`](Self::pick_with) has options.
    pub fn pick(&self, view: &View, camera: &Camera, cursor: Vec2) -> Option<Hit> {
        self.pick_with(view, camera, cursor, PickOptions::default())
    }

    /// As [`pick`](Self::pick), with options. If nothing is right at the cursor, it is what comes
    /// nearest within the tolerance.
    pub fn pick_with(
        &self,
        view: &View,
        camera: &Camera,
        cursor: Vec2,
        options: PickOptions,
    ) -> Option<Hit> {
        let lens = &view.settings.lens(&[*camera; 2]);
        if !lens.to_device(cursor).abs().cmple(Vec2::ONE).all() {
            return None;
        }
        let margin = options.margin(lens);
        let area = Rect::around(cursor, Vec2::splat(margin)).within(lens.viewport);
        let targets = self.targets_in(view, lens, area, options);
        let at = |pixel| {
            let met: Vec<_> =
                targets.iter().filter_map(|own| Some((own, own.meet_at(lens, pixel)?))).collect();
            on_top(view, lens, &met)
        };
        at(cursor).or_else(|| {
            let mut nearest = None;
            let mut gap = margin;
            for target in targets.iter().filter(|_| margin > 0.0) {
                for pixel in target.pixels_in(lens, area) {
                    if pixel.distance(cursor) <= gap && target.meet_at(lens, pixel).is_some() {
                        gap = pixel.distance(cursor);
                        nearest = Some(pixel);
                    }
                }
            }
            at(nearest?)
        })
    }

    /// Every billboard that shows some of itself in a rectangle, or would if others did not cover
    /// it. Each comes once, in the order of adding.
    ///
    /// Ink is tried at each pixel, and in a part of over 64 pixels a side at 64 even steps.
    pub fn pick_rect(
        &self,
        view: &View,
        camera: &Camera,
        rect: Rect,
        options: PickOptions,
    ) -> Vec<Hit> {
        let lens = &view.settings.lens(&[*camera; 2]);
        let area =
            Rect::between(rect.min, rect.max).grown(options.margin(lens)).within(lens.viewport);
        if !(rect.min + rect.max).is_finite() || !area.max.cmpge(area.min).all() {
            return Vec::new();
        }
        let mut targets = self.targets_in(view, lens, area, options);
        targets.sort_by_key(|target| target.stored.serial);
        let meet = |target: &Target<'_>| {
            let meeting =
                target.pixels_in(lens, area).find_map(|pixel| target.meet_at(lens, pixel))?;
            Some(hit(target, lens, meeting))
        };
        targets
            .chunk_by(|a, b| a.id == b.id)
            .filter_map(|parts| parts.iter().find_map(meet))
            .collect()
    }

    /// The nearest billboard on any ray, as this view and camera shape them.
    pub fn pick_ray(
        &self,
        view: &View,
        camera: &Camera,
        origin: DVec3,
        direction: Vec3,
    ) -> Option<Hit> {
        let lens = &view.settings.lens(&[*camera; 2]);
        let ray = Ray {
            origin: (origin - camera.position()).as_vec3(),
            direction: direction.try_normalize()?,
        };
        let is_near = |center: Vec3, radius: f32| {
            (center - ray.origin).reject_from_normalized(ray.direction).length() <= radius
        };
        let targets = self.targets(view, lens, PickOptions::default(), is_near);
        let hits = targets.iter().filter_map(|own| Some((own, hit(own, lens, own.meet(ray)?))));
        let order = |a: &(&Target<'_>, Hit), b: &(&Target<'_>, Hit)| {
            a.1.distance.total_cmp(&b.1.distance).then(a.0.stored.serial.cmp(&b.0.stored.serial))
        };
        hits.min_by(order).map(|own| own.1)
    }

    fn targets_in(
        &self,
        view: &View,
        lens: &Lens,
        area: Rect,
        options: PickOptions,
    ) -> Vec<Target<'_>> {
        let [x, y, w] = [0, 1, 3].map(|row| lens.camera.clip_from_relative().row(row));
        let Rect { min, max } = Rect::between(lens.to_device(area.min), lens.to_device(area.max));
        let planes = [x - w * min.x, w * max.x - x, y - w * min.y, w * max.y - y];
        let planes = planes.map(|plane| plane / plane.truncate().length());
        let is_near = |center: Vec3, radius: f32| {
            !planes.iter().any(|own| own.dot(center.extend(1.0)) < -radius)
        };
        self.targets(view, lens, options, is_near)
    }

    /// `is_near` tests a ball relative to the camera.
    fn targets(
        &self,
        view: &View,
        lens: &Lens,
        options: PickOptions,
        is_near: impl Fn(Vec3, f32) -> bool,
    ) -> Vec<Target<'_>> {
        let may_hold = |position: DVec3, reach: Reach| {
            let center = (position - lens.camera.position()).as_vec3();
            let radius = lens.frustum.grown(center, reach.metres, reach.pixels);
            is_near(center, 1.01 * radius + 1e-6 * center.abs().max_element())
        };
        let mut targets = Vec::new();
        for id in self.billboards.spots.find(may_hold) {
            let Ok(stored) = self.billboards.entries.get(id.0) else { continue };
            let own = &stored.footprint(id);
            if own.mask & view.mask() == 0 {
                continue;
            }
            let pose = Pose::new(own, lens, (own.position - lens.camera.position()).as_vec3());
            targets.extend(view.markers.parts_of(self, lens, own, &pose).into_iter().map(|part| {
                Target {
                    scene: self,
                    id,
                    stored,
                    face: pose.face(own, stored, lens, part),
                    label: part.side.and_then(|_| LabelInk::new(stored)),
                    fade: pose.opacity(own),
                    by_box: options.by_box,
                }
            }));
        }
        targets
    }
}

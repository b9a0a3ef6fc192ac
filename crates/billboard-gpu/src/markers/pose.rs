//! A billboard's geometry in one view: the twin of `placement.wgsl`, and the same for its label.

use billboard_core::Basis;
use billboard_core::internal::ENDLESS;
use glam::{Vec2, Vec3, vec2};

use super::lens::Lens;
use super::rect::Rect;
use crate::scene::billboard::Billboard;
use crate::scene::billboard_store::Stored;
use crate::scene::footprint::Footprint;
use crate::text::label::Side;

/// A billboard or its label, at one of the places that it can take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    /// Counts its decluttering's offsets from 1.
    pub offset: u8,
    /// `None` for the billboard itself.
    pub side: Option<Side>,
}

impl Part {
    /// What it shows without decluttering.
    pub fn usual(footprint: &Footprint) -> impl Iterator<Item = Self> + use<> {
        let body = footprint.has_body().then_some(None);
        let label = footprint.label.sides().first().map(|&side| Some(side));
        body.into_iter().chain(label).map(|side| Self { offset: 0, side })
    }

    /// In a look's pixels.
    pub fn offset_of(self, billboard: &Billboard) -> Vec2 {
        let offsets = billboard.declutter.as_ref().map(|own| &own.offsets);
        let index = usize::from(self.offset).checked_sub(1);
        offsets.zip(index).and_then(|(all, index)| all.get(index).copied()).unwrap_or_default()
    }
}

#[inline]
fn ramp(value: f32, edges: Vec2) -> f32 {
    ((value - edges.x) / (edges.y - edges.x).max(1e-6)).clamp(0.0, 1.0)
}

/// Lengths are in metres at its position.
#[derive(Clone, Copy)]
pub struct Pose {
    /// Its position, from the camera.
    pub anchor: Vec3,
    /// The height of one of the target's pixels.
    pub pixel: f32,
    /// Along the camera's right and up.
    shift: Vec2,
    /// Along its own.
    center: Vec2,
    size: Vec2,
    em: f32,
    distance: f32,
}

/// A finished rectangle, relative to the camera.
#[derive(Clone, Copy)]
pub struct Face {
    /// What it is sorted by.
    pub anchor: Vec3,
    pub center: Vec3,
    pub basis: Basis,
    /// In metres.
    pub size: Vec2,
    pub em: f32,
}

impl Pose {
    #[inline]
    pub fn new(own: &Footprint, lens: &Lens, anchor: Vec3) -> Self {
        let pixel = lens.pixel_at(anchor);
        let of_look = pixel * lens.ratio;
        let distance = anchor.length();
        let scaling = own.scaling;
        let share = ramp(distance, vec2(scaling.near, scaling.far));
        let scale = scaling.near_scale + (scaling.far_scale - scaling.near_scale) * share;
        let size = own.size * if own.in_pixels { of_look } else { 1.0 };
        let longer = size.max_element().max(ENDLESS.recip());
        let limits = own.pixel_size * of_look;
        let size = size * (longer.max(limits.x).min(limits.y) / longer) * scale;
        let em = own.label.em * scale * if own.label.in_pixels { of_look } else { 1.0 };
        let shift = own.pixel_offset * (of_look * scale);
        Self { anchor, pixel, shift, center: -own.pivot * size, size, em, distance }
    }

    /// `None` if none of it can be in view. One that `is_held` may go a little further, so that it
    /// does not come and go by turns.
    #[inline]
    pub fn if_seen(own: &Footprint, lens: &Lens, is_held: bool) -> Option<Self> {
        let (pixels, leeway) = if is_held { (4.0, 1.01) } else { (0.0, 1.0) };
        let anchor = (own.position - lens.camera.position()).as_vec3();
        let radius = own.reach.metres
            + (own.reach.pixels + pixels) * lens.frustum.pixel.dot(anchor.extend(1.0)).max(0.0);
        let squared = anchor.length_squared();
        let near = own.near_fade.x / leeway;
        let far = own.far_fade.y * leeway;
        let is_unfaded = squared > near * near.abs() && squared < far * far;
        (is_unfaded && lens.frustum.sees(anchor, radius, 0.0)).then(|| Self::new(own, lens, anchor))
    }

    /// What its fades leave of it.
    pub fn opacity(&self, own: &Footprint) -> f32 {
        ramp(self.distance, own.near_fade) * (1.0 - ramp(self.distance, own.far_fade))
    }

    /// By some of a look's pixels.
    #[inline]
    pub fn moved(self, lens: &Lens, pixels: Vec2) -> Self {
        Self { shift: self.shift + pixels * (self.pixel * lens.ratio), ..self }
    }

    /// The centre and the size of the billboard, or of its label on a side.
    #[inline]
    fn area(&self, own: &Footprint, side: Option<Side>) -> (Vec2, Vec2) {
        let Some(side) = side else { return (self.center, self.size) };
        let size = own.label.size * self.em;
        let apart = 0.5 * (self.size + size) + own.label.gap * self.em;
        (self.center + side.direction() * apart, size)
    }

    /// For one that faces the screen, with its anchor at this pixel. It is not snapped, because
    /// that would make neighbours touch and part by turns.
    #[inline]
    pub fn upright_box(&self, own: &Footprint, lens: &Lens, at: Vec2, side: Option<Side>) -> Rect {
        let (center, size) = self.area(own, side);
        let per_metre = self.pixel.max(1e-30).recip();
        Rect::around(
            at + lens.axes * (self.shift + center) * per_metre,
            lens.axes.abs() * size * (0.5 * per_metre),
        )
    }

    pub fn basis(own: &Footprint, billboard: &Billboard, lens: &Lens) -> Basis {
        match own.faces_screen {
            true => lens.basis,
            false => billboard.look.orientation.basis(&lens.camera, &billboard.placement()),
        }
    }

    /// Without snapping or the depth offset.
    pub fn plain_face(
        &self,
        own: &Footprint,
        lens: &Lens,
        basis: Basis,
        side: Option<Side>,
    ) -> Face {
        let (center, size) = self.area(own, side);
        let shifted = self.anchor + lens.basis.right * self.shift.x + lens.basis.up * self.shift.y;
        let center = shifted + basis.right * center.x + basis.up * center.y;
        Face { anchor: self.anchor, center, basis, size, em: self.em }
    }

    /// As it is drawn.
    pub fn face(&self, own: &Footprint, stored: &Stored, lens: &Lens, part: Part) -> Face {
        let billboard = &stored.billboard;
        let basis = Self::basis(own, billboard, lens);
        let mut face =
            self.moved(lens, part.offset_of(billboard)).plain_face(own, lens, basis, part.side);
        if billboard.look.snap {
            // Text is sharpest with its baseline on a boundary.
            let layout =
                stored.label.as_ref().filter(|_| part.side.is_some()).map(|own| &own.layout);
            let corner = face.size * vec2(-0.5, 0.5);
            let point =
                layout.map_or(corner, |own| (own.text_center + own.lettering.start) * face.em);
            face.center += lens.snapping(face.point(point));
        }
        face.lifted(lens, own.depth_offset)
    }
}

impl Face {
    /// `point` is in metres from its centre.
    pub fn point(&self, point: Vec2) -> Vec3 {
        self.center + self.basis.right * point.x + self.basis.up * point.y
    }

    pub fn screen_box(&self, lens: &Lens) -> Rect {
        let corners = [vec2(-0.5, -0.5), vec2(0.5, -0.5), vec2(-0.5, 0.5), vec2(0.5, 0.5)];
        let [a, b, c, d] = corners.map(|own| lens.project(self.point(own * self.size)));
        Rect { min: a.min(b).min(c).min(d), max: a.max(b).max(c).max(d) }
    }

    /// Nearer by some metres, but not through the near plane, and the same on the screen.
    fn lifted(self, lens: &Lens, metres: f32) -> Self {
        let depth = -self.anchor.dot(lens.basis.look);
        if metres == 0.0 || depth <= lens.near {
            return self;
        }
        if lens.camera.is_orthographic() {
            let way = lens.basis.look * metres.min(0.99 * (depth - lens.near));
            return Self { anchor: self.anchor + way, center: self.center + way, ..self };
        }
        let factor = (1.0 - metres / self.anchor.length()).max((1.5 * lens.near / depth).min(1.0));
        let [anchor, center] = [self.anchor, self.center].map(|own| own * factor);
        Self { anchor, center, size: self.size * factor, em: self.em * factor, ..self }
    }

    /// How far its anchor may lie behind the host's geometry and still be in sight, in metres.
    pub fn slack(anchor: Vec3, lens: &Lens) -> f32 {
        (0.002 * anchor.length() + 2.0 * lens.pixel_at(anchor)).max(f32::MIN_POSITIVE)
    }
}

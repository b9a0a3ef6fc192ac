//! One billboard or label, as rays meet it.

use billboard_core::internal::LookFeatures;
use glam::{Vec2, Vec3, vec2};

use super::ink::LabelInk;
use crate::markers::lens::Lens;
use crate::markers::pose::Face;
use crate::markers::rect::Rect;
use crate::scene::billboard::BillboardId;
use crate::scene::billboard_store::Stored;
use crate::scene::state::Scene;

/// The opacity from which a blended billboard counts as there.
const SOLID_ENOUGH: f32 = 0.1;
/// In an area, at most so many points are tried along each side.
const MOST_STEPS: f32 = 64.0;

/// Relative to the camera, with a unit direction.
#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

impl Ray {
    pub fn through(lens: &Lens, pixel: Vec2) -> Self {
        let (origin, direction) = lens.camera.ray(lens.to_device(pixel));
        Self { origin: (origin - lens.camera.position()).as_vec3(), direction }
    }
}

#[derive(Clone, Copy)]
pub struct Meeting {
    /// Relative to the camera.
    pub point: Vec3,
    pub distance: f32,
    pub uv: Vec2,
}

pub struct Target<'a> {
    pub scene: &'a Scene,
    pub id: BillboardId,
    pub stored: &'a Stored,
    pub face: Face,
    /// `None` for the billboard itself.
    pub label: Option<LabelInk<'a>>,
    /// What its fades leave of it.
    pub fade: f32,
    pub by_box: bool,
}

impl Target<'_> {
    /// `model` is in its sizes from its centre.
    fn covers(&self, model: Vec2, uv: Vec2) -> bool {
        let billboard = &self.stored.billboard;
        if self.by_box {
            return model.abs().max_element() <= 0.5 && self.fade >= SOLID_ENOUGH;
        }
        if let Some(ink) = &self.label {
            return ink.opacity(model * self.face.size / self.face.em) * self.fade >= SOLID_ENOUGH;
        }
        billboard.look.outline.contains(model) && {
            let look = billboard.compiled_look();
            let threshold =
                if look.has(LookFeatures::CUTS) { look.params.cutoff } else { SOLID_ENOUGH };
            self.scene.opacity(self.stored, uv) * self.fade >= threshold.max(f32::MIN_POSITIVE)
        }
    }

    pub fn meet(&self, Ray { origin, direction }: Ray) -> Option<Meeting> {
        let Face { center, basis, size, .. } = self.face;
        let distance = (center - origin).dot(basis.look) / direction.dot(basis.look);
        let point = origin + direction * distance;
        let model = vec2((point - center).dot(basis.right), (point - center).dot(basis.up)) / size;
        let uv = vec2(0.5 + model.x, 0.5 - model.y);
        (distance >= 0.0 && model.is_finite() && self.covers(model, uv)).then_some(Meeting {
            point,
            distance,
            uv,
        })
    }

    /// Only where the view shows it.
    pub fn meet_at(&self, lens: &Lens, pixel: Vec2) -> Option<Meeting> {
        self.meet(Ray::through(lens, pixel)).filter(|own| lens.frustum.sees(own.point, 1e-4, 0.0))
    }

    /// The pixels to try in an area, about one apart. The first is near its own middle.
    pub fn pixels_in(&self, lens: &Lens, area: Rect) -> impl Iterator<Item = Vec2> + use<> {
        let Rect { min, max } = self.face.screen_box(lens).within(area);
        let is_empty = !max.cmpge(min).all();
        let steps = (max - min).ceil().clamp(Vec2::ONE, Vec2::splat(MOST_STEPS)).as_uvec2();
        let grid = (0..steps.element_product()).map(move |index| {
            let cell = glam::uvec2(index % steps.x, index / steps.x).as_vec2();
            min + (max - min) * (cell + 0.5) / steps.as_vec2()
        });
        [min.midpoint(max)].into_iter().chain(grid).take(if is_empty { 0 } else { usize::MAX })
    }
}

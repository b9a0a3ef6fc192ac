//! Between the world and the viewport's points.

use billboard_gpu::Camera;
use billboard_gpu::glam::{Vec2, Vec3};
use eframe::egui::{Painter, Pos2, Rect, Shape, Stroke, vec2};

pub struct Lens {
    pub rect: Rect,
    pub camera: Camera,
}

impl Lens {
    /// `None` behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        let relative = point - self.camera.position().as_vec3();
        let clip = self.camera.clip_from_relative() * relative.extend(1.0);
        let place = self.rect.center() + vec2(clip.x, -clip.y) / clip.w * self.rect.size() / 2.0;
        (clip.w > clip.z && place.is_finite()).then_some(place)
    }

    pub fn ray(&self, place: Pos2) -> (Vec3, Vec3) {
        let share = (place - self.rect.center()) / self.rect.size() * 2.0;
        let (origin, direction) = self.camera.ray(Vec2::new(share.x, -share.y));
        (origin.as_vec3(), direction)
    }

    /// The metres that one point of the screen covers there.
    pub fn metres_at(&self, point: Vec3) -> f32 {
        let aside = self.project(point + self.camera.basis().right);
        self.project(point).zip(aside).map_or(0.0, |(a, b)| 1.0 / a.distance(b))
    }

    pub fn line(&self, painter: &Painter, points: impl IntoIterator<Item = Vec3>, stroke: Stroke) {
        let places: Vec<_> = points.into_iter().map(|point| self.project(point)).collect();
        for run in places.split(Option::is_none).filter(|run| run.len() > 1) {
            let mut run: Vec<_> = run.iter().flatten().copied().collect();
            run.dedup();
            painter.add(Shape::line(run, stroke));
        }
    }
}

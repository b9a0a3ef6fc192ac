//! The rectangle of a view that some sources can reach. The passes over the screen cover only that.

use billboard_core::Camera;
use glam::{DVec2, DVec4, UVec2, Vec3};

use super::context::Frame;
use super::source::Source;

/// Whole pixels from the viewport's top left; `end` is not included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub start: UVec2,
    pub end: UVec2,
}

impl Area {
    pub fn whole(size: UVec2) -> Self {
        Self { start: UVec2::ZERO, end: size }
    }

    /// Holds all that the sources draw, and `margin` more pixels on each side.
    pub fn around<'a>(
        sources: impl Iterator<Item = &'a Source<'a>>,
        frame: &Frame<'_>,
        margin: u32,
    ) -> Self {
        let size = frame.view.size;
        if frame.now.eyes[0] != frame.now.eyes[1] {
            return Self::whole(size);
        }
        let mut low = DVec2::ONE;
        let mut high = DVec2::NEG_ONE;
        for source in sources {
            let ball = source.bounding_ball(frame);
            let corners = ball.and_then(|ball| project(&frame.camera, ball.center, ball.radius));
            let Some([own_low, own_high]) = corners else { return Self::whole(size) };
            low = low.min(own_low);
            high = high.max(own_high);
        }
        let to_pixels = |x: f64, y: f64| (DVec2::new(x, -y) + 1.0) * 0.5 * size.as_dvec2();
        let start = (to_pixels(low.x, high.y) - f64::from(margin)).as_uvec2().min(size);
        let end =
            (to_pixels(high.x, low.y) + f64::from(margin)).ceil().as_uvec2().clamp(start, size);
        Self { start, end }
    }

    pub fn pixels(&self) -> u32 {
        (self.end - self.start).element_product()
    }
}

/// The least and greatest device coordinates of a ball, unless it reaches behind the camera.
fn project(camera: &Camera, center: Vec3, radius: f32) -> Option<[DVec2; 2]> {
    let row = |index| camera.clip_from_relative().row(index).as_dvec4();
    let center = center.as_dvec3().extend(1.0);
    let radius = f64::from(radius);
    let w = row(3);
    // The plane `x - t·w` touches the ball where this product of it with itself is zero: a
    // quadratic in `t`.
    let product = |a: DVec4, b: DVec4| {
        a.dot(center) * b.dot(center) - radius * radius * a.truncate().dot(b.truncate())
    };
    let [x, y] = [row(0), row(1)].map(|axis| {
        let middle = product(axis, w) / product(w, w);
        (middle, (middle * middle - product(axis, axis) / product(w, w)).max(0.0).sqrt())
    });
    let middle = DVec2::new(x.0, y.0);
    let half = DVec2::new(x.1, y.1);
    let in_front = w.dot(center) > 0.0 && product(w, w) > 0.0;
    (in_front && middle.is_finite() && half.is_finite()).then_some([middle - half, middle + half])
}

#[cfg(test)]
mod tests {
    use glam::camera::rh;

    use super::*;

    #[test]
    fn a_projected_ball_is_held_tightly() {
        let view = rh::view::look_to_mat4(Vec3::ZERO, Vec3::NEG_Z, Vec3::Y);
        let camera = |projection| Camera::new(view, projection).unwrap();
        let lens = camera(rh::proj::directx::perspective(90f32.to_radians(), 2.0, 0.1, 100.0));
        // Seen from 5 away at 30° to the right, a ball of radius 3 spans asin(0.6) to each side.
        let bearing = 30f64.to_radians();
        let half = 0.6f64.asin();
        let center = Vec3::new(bearing.sin() as f32, 0.0, -bearing.cos() as f32) * 5.0;
        let [low, high] = project(&lens, center, 3.0).unwrap();
        let expected = DVec2::new((bearing - half).tan(), (bearing + half).tan()) / 2.0;
        assert!(DVec2::new(low.x, high.x).abs_diff_eq(expected, 1e-5), "{low} {high}");

        let flat = camera(rh::proj::directx::orthographic(-10.0, 10.0, -5.0, 5.0, 0.0, 100.0));
        let [low, high] = project(&flat, Vec3::new(2.0, 1.0, 4.0), 1.0).unwrap();
        assert!(
            low.abs_diff_eq(DVec2::new(0.1, 0.0), 1e-6)
                && high.abs_diff_eq(DVec2::new(0.3, 0.4), 1e-6)
        );

        for (center, radius) in
            [(Vec3::NEG_Z, 2.0), (Vec3::Z * 9.0, 1.0), (Vec3::NEG_Z, f32::INFINITY)]
        {
            assert_eq!(project(&lens, center, radius), None);
        }
    }
}

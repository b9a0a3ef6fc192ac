//! Which spheres a camera can see, and how deep they are.

use glam::{Quat, Vec2, Vec3, Vec4};

use crate::camera::Camera;
use crate::simd::*;
use crate::sort::depth_key;

/// Along each side of the screen, so that a tile's number is one digit of the sort.
const TILES: f32 = 16.0;

/// What a camera sees, in coordinates relative to it.
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    /// Unit normals pointing inward, and offsets. A far plane at infinity passes everything.
    pub planes: [Vec4; 6],
    /// Gives a point's distance in front of the camera.
    pub depth: Vec4,
    /// Gives the height of a pixel at a point, in world units.
    pub pixel: Vec4,
    /// Whether keys number tiles of the screen, instead of rising as depth falls.
    pub keys_are_tiles: bool,
}

/// How far something drawn can extend from its position.
#[derive(Clone, Copy, Debug, Default)]
pub struct CullMargin {
    /// In world units.
    pub world: f32,
    /// In pixels, on top of that.
    pub pixels: f32,
    /// In seconds of its travel, on top of that.
    pub seconds: f32,
}

impl CullMargin {
    /// For things that are this many times as large.
    #[must_use]
    #[inline]
    pub fn scaled(self, scale: f32) -> Self {
        // Limits and offsets in pixels do not shrink.
        Self { world: self.world * scale, pixels: self.pixels * scale.max(1.0), ..self }
    }
}

impl Frustum {
    /// For a viewport of this many pixels. The planes are rows of the matrix, as in Gribb and
    /// Hartmann, "Fast Extraction of Viewing Frustum Planes" (2001).
    pub fn new(camera: &Camera, viewport: Vec2) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| camera.clip_from_relative().row(row));
        let unit =
            |plane: Vec4| Some(plane / plane.truncate().length()).filter(|plane| plane.is_finite());
        let look = camera.basis().look;
        Self {
            planes: [w + x, w - x, w + y, w - y, z, w - z]
                .map(|plane| unit(plane).unwrap_or(Vec4::W)),
            depth: (-look).extend(0.0),
            pixel: w * (2.0 / (viewport.y * y.truncate().dot(camera.basis().up).abs())),
            keys_are_tiles: false,
        }
    }

    /// Makes the frustum of a camera between two eyes hold both of theirs, whichever way those are
    /// turned. It has no far plane then.
    pub fn widen_to(&mut self, middle: &Camera, eyes: &[Camera; 2]) {
        let basis = middle.basis();
        let corners = [Vec2::NEG_ONE, Vec2::ONE, Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)];
        let rays: Vec<_> =
            eyes.iter().flat_map(|eye| corners.map(|corner| eye.ray(corner))).collect();
        let around_origins = |normal: Vec3| {
            let heights = rays.iter().map(|ray| normal.dot((ray.0 - middle.position()).as_vec3()));
            normal.extend(-heights.fold(f32::INFINITY, f32::min))
        };
        let side = |inward: Vec3| {
            let slopes = rays.iter().map(|ray| ray.1.dot(inward) / -ray.1.dot(basis.look));
            around_origins((inward + basis.look * slopes.fold(f32::INFINITY, f32::min)).normalize())
        };
        let [left, right, bottom, top] = [basis.right, -basis.right, basis.up, -basis.up].map(side);
        let planes = [left, right, bottom, top, around_origins(-basis.look), Vec4::W];
        let looks_ahead = rays.iter().all(|ray| ray.1.dot(basis.look) < 0.0);
        self.planes =
            planes.map(|plane| if looks_ahead && plane.is_finite() { plane } else { Vec4::W });
    }

    /// The same frustum for points given in a space with this origin, rotation and scale. Distances
    /// from its planes stay in the world's unit.
    #[must_use]
    pub fn in_space(&self, origin: Vec3, rotation: Quat, scale: f32) -> Self {
        let inward = rotation.conjugate();
        let convert =
            |plane: Vec4| (inward * plane.truncate() * scale).extend(plane.dot(origin.extend(1.0)));
        Self {
            planes: self.planes.map(convert),
            depth: convert(self.depth),
            pixel: convert(self.pixel),
            ..*self
        }
    }

    /// Whether a sphere, grown by some pixels, may be in view. True if in doubt.
    #[inline]
    pub fn sees(&self, center: Vec3, radius: f32, pixels: f32) -> bool {
        let radius = self.grown(center, radius, pixels);
        !self.planes.iter().any(|plane| plane.dot(center.extend(1.0)) < -radius)
    }

    /// The radius of a sphere that has grown by some pixels, even at its far side.
    #[inline]
    pub fn grown(&self, center: Vec3, radius: f32, pixels: f32) -> f32 {
        if pixels <= 0.0 {
            return radius;
        }
        radius
            + pixels
                * (self.pixel.dot(center.extend(1.0)).max(0.0)
                    + self.pixel.truncate().length() * radius)
    }

    /// The sort key of a point.
    pub fn key(&self, point: Vec3) -> u32 {
        let point = point.extend(1.0);
        if !self.keys_are_tiles {
            return depth_key(self.depth.dot(point));
        }
        let tile = |first: usize| {
            let [before, after] = [first, first + 1].map(|plane| self.planes[plane].dot(point));
            (TILES * before / (before + after)).clamp(0.0, TILES - 1.0) as u32
        };
        tile(2) * TILES as u32 + tile(0)
    }

    /// Appends `key << 32 | item` for each point that may be in view, counting items from
    /// `first_item`. The velocities are read only if the margin depends on them.
    pub fn cull(
        &self,
        positions: [&[f32]; 3],
        velocities: [&[f32]; 3],
        margin: CullMargin,
        first_item: u32,
        out: &mut Vec<u64>,
    ) {
        self.cull_at(Level::new(), positions, velocities, margin, first_item, out);
    }

    fn cull_at(
        &self,
        level: Level,
        positions: [&[f32]; 3],
        velocities: [&[f32]; 3],
        margin: CullMargin,
        first_item: u32,
        out: &mut Vec<u64>,
    ) {
        dispatch!(level, simd => {
            self.cull_groups(simd, positions, velocities, margin, first_item, out)
        });
        for index in positions[0].len() / LANES * LANES..positions[0].len() {
            let [position, velocity] =
                [positions, velocities].map(|all| Vec3::from(all.map(|column| column[index])));
            let pixels = margin.pixels * self.pixel.dot(position.extend(1.0)).max(0.0);
            if self.sees(position, margin.world + pixels + margin.seconds * velocity.length(), 0.0)
            {
                out.push(
                    u64::from(self.key(position)) << 32 | u64::from(first_item + index as u32),
                );
            }
        }
    }

    /// The columns or rows of tiles in which points lie between a plane and the next.
    #[inline(always)]
    fn tiles<S: Simd>(&self, first: usize, points: Vectors<S>) -> Floats<S> {
        let before = height(self.planes[first], points);
        let both = (before + height(self.planes[first + 1], points)).max(1e-12);
        (before * TILES / both).max(0.0).min(TILES - 1.0).floor()
    }

    #[inline(always)]
    fn cull_groups<S: Simd>(
        &self,
        simd: S,
        positions: [&[f32]; 3],
        velocities: [&[f32]; 3],
        margin: CullMargin,
        first_item: u32,
        out: &mut Vec<u64>,
    ) {
        out.reserve(positions[0].len());
        for at in (0..positions[0].len() / LANES * LANES).step_by(LANES) {
            let points = Vectors::load(simd, &positions, at);
            let mut slack =
                height(self.pixel, points).max(0.0).mul_add(margin.pixels, margin.world);
            if margin.seconds > 0.0 {
                slack += Vectors::load(simd, &velocities, at).length() * margin.seconds;
            }
            let mut lowest = height(self.planes[0], points);
            for &plane in &self.planes[1..] {
                lowest = lowest.min(height(plane, points));
            }
            let visible = lowest.simd_ge(-slack);

            let bits: Words<S> = (height(self.depth, points) + 0.0).bitcast();
            let mut keys = bits.simd_lt(1 << 31).select(bits ^ (u32::MAX >> 1), bits);
            if self.keys_are_tiles {
                let number = self.tiles(2, points).mul_add(TILES, self.tiles(0, points));
                keys = number.to_int();
            }
            let mut items = lane_numbers(simd) + (first_item + at as u32);
            if !visible.all_true() {
                keys = keys.compress(visible);
                items = items.compress(visible);
            }
            let entries: [u64; LANES] =
                std::array::from_fn(|lane| u64::from(keys[lane]) << 32 | u64::from(items[lane]));
            out.extend_from_slice(&entries);
            out.truncate(out.len() - LANES + visible.to_bitmask().count_ones() as usize);
        }
    }
}

#[inline(always)]
fn height<S: Simd>(plane: Vec4, points: Vectors<S>) -> Floats<S> {
    points.x.mul_add(plane.x, points.y.mul_add(plane.y, points.z.mul_add(plane.z, plane.w)))
}

#[cfg(test)]
mod tests {
    use glam::camera::rh;

    use super::*;
    use crate::random::{Channel, random};

    #[test]
    fn every_level_keeps_what_projects_into_view_and_orders_it_by_depth() {
        let view = rh::view::look_at_mat4(Vec3::ZERO, Vec3::new(1.0, 0.3, -1.0), Vec3::Y);
        let camera =
            Camera::new(view, rh::proj::directx::perspective(1.0, 1.5, 0.5, 12.0)).unwrap();
        let columns = [Channel::Life, Channel::Size, Channel::Roll].map(|channel| {
            (0..2003).map(|id| random(2 * id, channel) * 30.0 - 15.0).collect::<Vec<_>>()
        });
        let columns = [0, 1, 2].map(|axis| &columns[axis][..]);
        let point = |index: u32| Vec3::from(columns.map(|column| column[index as usize]));
        let in_view = |index: &u32| {
            let clip = camera.clip_from_relative() * point(*index).extend(1.0);
            clip.x.abs() <= clip.w && clip.y.abs() <= clip.w && (0.0..=clip.w).contains(&clip.z)
        };
        let expected: Vec<u32> = (0..2003).filter(in_view).collect();
        assert!(expected.len() > 30);
        for level in levels() {
            let mut entries = Vec::new();
            Frustum::new(&camera, Vec2::ONE).cull_at(
                level,
                columns,
                columns,
                CullMargin::default(),
                0,
                &mut entries,
            );
            assert_eq!(
                entries.iter().map(|&entry| entry as u32).collect::<Vec<_>>(),
                expected,
                "{level:?}"
            );
            entries.sort_unstable();
            assert!(
                entries.is_sorted_by_key(|&entry| view.transform_point3(point(entry as u32)).z)
            );
        }
    }
}

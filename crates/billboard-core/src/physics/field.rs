//! Reads a distance field, and follows a path through it. `field.wgsl` is the twin.

use glam::{UVec3, Vec3, vec3};

/// A path is followed in at most this many steps, each of half a cell or more.
pub const FIELD_STEPS: u32 = 48;

/// A field in its collider's coordinates.
pub struct Field<'a> {
    pub distances: &'a [f32],
    pub counts: UVec3,
    pub corner: Vec3,
    /// Negative in a mirror image.
    pub cell: f32,
    /// Multiplies the distances.
    pub unit: f32,
}

impl Field<'_> {
    /// The distance at a point, and its gradient.
    pub fn at(&self, point: Vec3) -> (f32, Vec3) {
        let last = (self.counts - 1).as_vec3();
        let unclamped = (point - self.corner) / self.cell;
        let grid = unclamped.max(Vec3::ZERO).min(last);
        let cell = grid.floor().min(last - 1.0);
        let within = grid - cell;
        let [columns, rows, _] = self.counts.to_array().map(|count| count as usize);
        let first = (cell.z as usize * rows + cell.y as usize) * columns + cell.x as usize;
        // Each holds a value and its slopes so far.
        let row = |start: usize| {
            let [a, b] = [0, 1].map(|offset| self.distances[first + start + offset]);
            vec3(a + (b - a) * within.x, b - a, 0.0)
        };
        let layer = |start: usize| {
            let [a, b] = [row(start), row(start + columns)];
            a.lerp(b, within.y).with_z(b.x - a.x)
        };
        let [near, far] = [layer(0), layer(columns * rows)];
        let own = near.lerp(far, within.z) * self.unit;
        let gradient = vec3(own.y, own.z, (far.x - near.x) * self.unit) / self.cell;
        // Nothing lies beyond the grid.
        let beyond = (unclamped - grid) * self.cell;
        match beyond == Vec3::ZERO {
            true => (own.x, gradient),
            false => (beyond.length().hypot(own.x.max(0.0)), beyond.normalize_or_zero()),
        }
    }

    /// The fraction of the way at which the distance falls below the margin, by the sphere tracing
    /// of Hart (1996).
    pub fn entry(&self, start: Vec3, end: Vec3, margin: f32) -> Option<f32> {
        let length = start.distance(end).max(1e-12);
        let mut fraction = 0.0;
        let mut before = (self.at(start).0 - margin).max(0.0);
        for _ in 0..FIELD_STEPS {
            let next = (fraction + (0.9 * before).max(0.5 * self.cell.abs()) / length).min(1.0);
            let after = self.at(start.lerp(end, next)).0 - margin;
            if after < 0.0 {
                return Some(fraction + (next - fraction) * before / (before - after));
            }
            if next >= 1.0 {
                break;
            }
            fraction = next;
            before = after;
        }
        None
    }
}

//! The samples of a distance field while it is baked, and triangles among them. Lengths are in
//! cells.

use glam::{UVec3, Vec3};

/// A triangle is cut into pieces of at most this size, so that the box around each is nearly empty
/// of samples that are far from it.
pub const PIECE: f32 = 4.0;

pub type Triangle = [Vec3; 3];

#[derive(Clone, Copy)]
pub struct Grid(pub UVec3);

impl Grid {
    pub fn len(self) -> usize {
        self.0.element_product() as usize
    }

    /// From a sample to the next along each axis.
    pub fn strides(self) -> [usize; 3] {
        [1, self.0.x, self.0.x * self.0.y].map(|stride| stride as usize)
    }

    pub fn index(self, at: UVec3) -> usize {
        ((at.z * self.0.y + at.y) * self.0.x + at.x) as usize
    }

    pub fn place(self, index: usize) -> UVec3 {
        let index = index as u32;
        UVec3::new(index % self.0.x, index / self.0.x % self.0.y, index / (self.0.x * self.0.y))
    }

    /// The samples within a box.
    pub fn within(self, low: Vec3, high: Vec3) -> impl Iterator<Item = UVec3> {
        let first = low.ceil().as_uvec3();
        let last = high.as_uvec3().min(self.0 - 1);
        (first.z..=last.z).flat_map(move |z| {
            (first.y..=last.y)
                .flat_map(move |y| (first.x..=last.x).map(move |x| UVec3::new(x, y, z)))
        })
    }
}

pub fn bounds([a, b, c]: Triangle) -> [Vec3; 2] {
    [a.min(b).min(c), a.max(b).max(c)]
}

/// Its length is twice the area.
pub fn normal([a, b, c]: Triangle) -> Vec3 {
    (b - a).cross(c - a)
}

pub fn for_each_piece(mut triangle: Triangle, visit: &mut impl FnMut(Triangle)) {
    let side = |index: usize| triangle[index].distance_squared(triangle[(index + 1) % 3]);
    let longest = (0..3).max_by(|&a, &b| side(a).total_cmp(&side(b))).unwrap_or(0);
    if side(longest) <= PIECE * PIECE {
        return visit(triangle);
    }
    triangle.rotate_left(longest);
    let [a, b, c] = triangle;
    for_each_piece([a, a.midpoint(b), c], visit);
    for_each_piece([a.midpoint(b), b, c], visit);
}

pub fn nearest_point(triangle: Triangle, point: Vec3) -> Vec3 {
    let [a, b, c] = triangle;
    let normal = normal(triangle);
    let edges = [[a, b], [b, c], [c, a]];
    if edges.iter().all(|[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - (point - a).project_onto(normal);
    }
    let on_edge = |[from, to]: [Vec3; 2]| {
        let share = (point - from).dot(to - from) / from.distance_squared(to).max(1e-20);
        from.lerp(to, share.clamp(0.0, 1.0))
    };
    let nearer = |a: Vec3, b: Vec3| {
        if a.distance_squared(point) < b.distance_squared(point) { a } else { b }
    };
    edges.map(on_edge).into_iter().fold(a, nearer)
}

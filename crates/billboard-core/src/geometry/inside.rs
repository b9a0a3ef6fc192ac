//! Finds the samples that lie within a mesh, which need not be closed.
//!
//! Triangles cut the grid's edges, and so divide its samples into regions. A region is solid if it
//! is enclosed, and mostly sees the backs of triangles. So a room stays empty.

use glam::{UVec3, Vec3};

use super::grid::{Grid, Triangle, bounds, normal};

/// An edge that passes this near a triangle counts as cut, so that nothing leaks through a seam.
const SLACK: f32 = 1e-3;

pub struct Cuts {
    grid: Grid,
    /// For each sample, a bit for each axis along which the edge to the next one is cut.
    edges: Vec<u8>,
    /// The fronts that each sample sees on its edges, less the backs.
    votes: Vec<i8>,
}

impl Cuts {
    pub fn new(grid: Grid) -> Self {
        Self { grid, edges: vec![0; grid.len()], votes: vec![0; grid.len()] }
    }

    pub fn add(&mut self, piece: Triangle) {
        let normal = normal(piece);
        let [low, high] = bounds(piece);
        for (axis, along) in Vec3::AXES.into_iter().enumerate().filter(|own| normal[own.0] != 0.0) {
            let side = normal[axis].signum();
            let across = 1.0 - along;
            for line in self.grid.within((low - SLACK) * across, (high + SLACK) * across) {
                let [a, b, c] = piece.map(|corner| (corner - line.as_vec3()) * across);
                let is_within = |[from, to]: [Vec3; 2]| {
                    from.cross(to)[axis] * side >= -SLACK * from.distance(to)
                };
                if [[a, b], [b, c], [c, a]].into_iter().all(is_within) {
                    let height = (piece[0] - line.as_vec3()).dot(normal) / normal[axis];
                    let mut before = line;
                    before[axis] = height.clamp(low[axis], high[axis]) as u32;
                    self.cut(before, axis, side as i8);
                }
            }
        }
    }

    /// `side` is 1 if the triangle faces along the axis.
    fn cut(&mut self, before: UVec3, axis: usize, side: i8) {
        let index = self.grid.index(before);
        let after = index + self.grid.strides()[axis];
        self.edges[index] |= 1 << axis;
        self.votes[index] = self.votes[index].saturating_sub(side);
        self.votes[after] = self.votes[after].saturating_add(side);
    }

    pub fn insides(&self) -> Vec<bool> {
        let Self { grid, edges, votes } = self;
        let mut insides = vec![false; grid.len()];
        let mut is_reached = vec![false; grid.len()];
        let mut region = Vec::new();
        for first in 0..grid.len() {
            if std::mem::replace(&mut is_reached[first], true) {
                continue;
            }
            region.clear();
            region.push(first);
            let mut visited = 0;
            while let Some(&index) = region.get(visited) {
                visited += 1;
                let place = grid.place(index);
                for (axis, stride) in grid.strides().into_iter().enumerate() {
                    let is_whole = |from: &usize| edges[*from] & 1 << axis == 0;
                    let before = (place[axis] > 0).then(|| index - stride).filter(is_whole);
                    let after = (place[axis] + 1 < grid.0[axis] && is_whole(&index))
                        .then_some(index + stride);
                    let is_new = |own: &usize| !std::mem::replace(&mut is_reached[*own], true);
                    region.extend(before.into_iter().chain(after).filter(is_new));
                }
            }
            // The first sample is in the margin, which is all one region.
            let fronts: i64 = region.iter().map(|&index| i64::from(votes[index])).sum();
            region.iter().for_each(|&index| insides[index] = first > 0 && fronts < 0);
        }
        insides
    }
}

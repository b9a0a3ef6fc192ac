//! Bakes a mesh into a distance field.
//!
//! Samples beside a triangle get their nearest point on it, and sweeps along each axis pass those
//! on, as in Danielsson, "Euclidean Distance Mapping" (1980).

use glam::{Vec3, vec3};

use super::grid::{Grid, PIECE, Triangle, bounds, for_each_piece, nearest_point, normal};
use super::inside::Cuts;
use super::resolve::triangles_of;
use crate::check::{self, POSITIVE};
use crate::effect::{DistanceField, Mesh};
use crate::error::{Error, Result};
use crate::limits::{MAX_BAKED_AREA, MAX_DISTANCES, MAX_MAGNITUDE};
use crate::schema::data::Data;

/// Cells around the mesh. They are not whole, so that no level face lies on the samples.
const MARGIN: Vec3 = vec3(2.371, 2.413, 2.293);
/// Cells that are added to each side of a wall with no inside. Between samples, the distance to a
/// wall stays as high as half a cell.
const COAT: f32 = 0.75;
/// Samples within this many cells of a triangle get their exact distance.
const EXACT: f32 = 1.5;

/// Tells the host how far one of several equal stages has come.
struct Progress<F> {
    report: F,
    stage: u8,
}

impl<F: FnMut(f32)> Progress<F> {
    const STAGES: f32 = 5.0;

    fn over<T>(&mut self, all: impl ExactSizeIterator<Item = T>, mut visit: impl FnMut(T)) {
        let count = all.len();
        for (done, own) in all.enumerate() {
            if done % count.div_ceil(20) == 0 {
                (self.report)((f32::from(self.stage) + done as f32 / count as f32) / Self::STAGES);
            }
            visit(own);
        }
        self.stage += 1;
    }

    /// Takes two stages. With no triangles they are all infinite.
    fn distances(&mut self, grid: Grid, triangles: &[Triangle]) -> Vec<f32> {
        let mut nearest = vec![Vec3::INFINITY; grid.len()];
        let mut distances = vec![f32::INFINITY; grid.len()];
        let mut offer = |nearest: &mut [Vec3], index: usize, sample: Vec3, point: Vec3| {
            if point.distance_squared(sample) < distances[index] {
                distances[index] = point.distance_squared(sample);
                nearest[index] = point;
            }
        };
        self.over(triangles.iter(), |&triangle| {
            for_each_piece(triangle, &mut |piece| {
                let [low, high] = bounds(piece);
                for at in grid.within(low - EXACT, high + EXACT) {
                    offer(
                        &mut nearest,
                        grid.index(at),
                        at.as_vec3(),
                        nearest_point(piece, at.as_vec3()),
                    );
                }
            });
        });
        // A neighbour across the grid's edge is far away, but its point is still one of the mesh.
        self.over(0..if triangles.is_empty() { 0 } else { 4 }, |sweep| {
            for step in 0..grid.len() {
                let index = if sweep % 2 == 0 { step } else { grid.len() - 1 - step };
                let sample = grid.place(index).as_vec3();
                for stride in grid.strides().into_iter().filter(|stride| *stride <= step) {
                    let point =
                        nearest[if sweep % 2 == 0 { index - stride } else { index + stride }];
                    offer(&mut nearest, index, sample, point);
                }
            }
        });
        distances.into_iter().map(f32::sqrt).collect()
    }
}

/// Whether most of a triangle has samples of the inside behind it.
fn is_backed(grid: Grid, insides: &[bool], triangle: Triangle) -> bool {
    let mut balance = 0.0;
    for_each_piece(triangle, &mut |piece| {
        let center = piece.into_iter().sum::<Vec3>() / 3.0;
        let is_backed = grid.within(center - 1.0, center + 1.0).any(|at| insides[grid.index(at)]);
        balance += normal(piece).length() * if is_backed { 1.0 } else { -3.0 };
    });
    balance > 0.0
}

/// A long thin triangle makes more pieces than its area says.
fn effort(triangle: Triangle) -> f64 {
    let [low, high] = bounds(triangle);
    f64::from(0.5 * normal(triangle).length() + 4.0 * (low.distance(high) / PIECE).powf(1.6))
}

impl DistanceField {
    /// Bakes any mesh, open or closed, with samples that are `cell` metres apart. `progress` is
    /// called with shares from 0 to 1.
    ///
    /// Flat faces of a solid are exact, and edges are rounded within a cell. A wall with no inside,
    /// or thinner than a cell, gets three quarters of a cell thicker on each side.
    ///
    /// ```
    /// use billboard_core::*;
    ///
    /// let mesh = Mesh::from(Model::Sphere { radius: 1.0, segments: 24 });
    /// let saved = DistanceField::bake(&mesh, 0.1, |_| {})?.to_bytes();
    /// let rock = Solid::DistanceField(DistanceField::from_bytes(&saved)?);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the mesh is invalid, or `cell` is so small that it exceeds [`MAX_DISTANCES`] or
    /// [`MAX_BAKED_AREA`].
    pub fn bake(mesh: &Mesh, cell: f32, progress: impl FnMut(f32)) -> Result<Self> {
        check::number("cell", cell, POSITIVE)?;
        check::within("mesh", mesh.first_problem())?;
        let modelled = mesh.model.as_ref().map(|model| triangles_of(model, &mut Vec::new()));
        let mesh = &modelled.unwrap_or_else(|| Ok(mesh.clone()))?;
        let corners = || mesh.faces().flatten();
        let low = corners().fold(Vec3::INFINITY, Vec3::min);
        let size = corners().fold(Vec3::NEG_INFINITY, Vec3::max) - low;
        let counts = (size / cell + 2.0 * MARGIN).ceil() + 1.0;
        within(
            "samples at this `cell`",
            "MAX_DISTANCES",
            counts.as_dvec3().element_product(),
            MAX_DISTANCES as u64,
        )?;
        let triangles: Vec<_> =
            mesh.faces().map(|face| face.map(|own| (own - low) / cell + MARGIN)).collect();
        within(
            "squares of this `cell`",
            "MAX_BAKED_AREA",
            triangles.iter().copied().map(effort).sum(),
            MAX_BAKED_AREA,
        )?;

        let grid = Grid(counts.as_uvec3());
        let mut progress = Progress { report: progress, stage: 0 };
        let mut cuts = Cuts::new(grid);
        progress.over(triangles.iter(), |&triangle| {
            for_each_piece(triangle, &mut |piece| cuts.add(piece))
        });
        let insides = cuts.insides();
        let (solid, thin): (Vec<_>, Vec<_>) =
            triangles.into_iter().partition(|&own| is_backed(grid, &insides, own));
        let [to_solid, to_thin] = [solid, thin].map(|own| progress.distances(grid, &own));
        let signed = |index: usize| match insides[index] {
            true => -to_solid[index].min(to_thin[index] + COAT),
            false => to_solid[index].min(to_thin[index] - COAT),
        };
        let distances = (0..grid.len())
            .map(|index| (signed(index) * cell).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
        let field = Self {
            corner: low - MARGIN * cell,
            cell,
            columns: grid.0.x,
            rows: grid.0.y,
            distances: distances.collect(),
        };
        (progress.report)(1.0);
        field.first_problem().map(|()| field)
    }
}

fn within(what: &'static str, limit: &'static str, requested: f64, fits: u64) -> Result<()> {
    match requested <= fits as f64 {
        true => Ok(()),
        false => Err(Error::Limit { what, limit, requested: requested as u64, fits }),
    }
}

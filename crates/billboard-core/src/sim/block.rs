//! A few thousand particles as a structure of arrays: the unit of work for one thread.

use std::ops::Range;

use glam::Vec3;

use super::output::BlockOutput;
use super::state::State;
use crate::compile::emitter::Storage;
use crate::orient::transpose::write_quads;
use crate::simd::*;

/// The age that marks a particle for removal.
pub(super) const DEAD: f32 = 1e30;
pub(super) const LARGEST_BLOCK: usize = 4096;

/// Particles in order of birth.
#[derive(Debug)]
pub struct Block {
    pub(super) len: usize,
    pub(super) capacity: usize,
    /// Columns one after another, each with a spare group so that kernels need no tail loop.
    floats: Vec<f32>,
    trail: Vec<Vec3>,
    trail_points: usize,
    /// The births of this step that go here, by their numbers in the step.
    pub(super) newborn: Range<u32>,
    pub(super) output: BlockOutput,
}

/// A block's columns. `tint` and `number` are empty unless the storage has extras; `id` and
/// `number` hold the bits of integers.
pub(super) struct Columns<'a> {
    pub position: [&'a mut [f32]; 3],
    pub age: &'a mut [f32],
    pub velocity: [&'a mut [f32]; 3],
    pub id: &'a mut [f32],
    pub tint: [&'a mut [f32]; 3],
    pub number: &'a mut [f32],
    pub trail: &'a mut [Vec3],
    pub output: &'a mut BlockOutput,
}

// Four columns make one texel of a packed particle.
const AGE: usize = 3;
const VELOCITY: usize = 4;
const ID: usize = 7;
const TINT: usize = 8;

impl Block {
    pub(super) fn new(storage: Storage, capacity: usize) -> Self {
        let columns = if storage.has_extras { 12 } else { 8 };
        Self {
            len: 0,
            capacity,
            floats: vec![0.0; columns * (capacity + LANES)],
            trail: vec![Vec3::ZERO; capacity * storage.trail_points],
            trail_points: storage.trail_points,
            newborn: 0..0,
            output: BlockOutput::default(),
        }
    }

    /// The number of particles.
    pub fn count(&self) -> usize {
        self.len
    }

    fn stride(&self) -> usize {
        self.capacity + LANES
    }

    fn column(&self, index: usize) -> &[f32] {
        &self.floats[index * self.stride()..][..self.stride()]
    }

    fn vectors(&self, first: usize) -> [&[f32]; 3] {
        [0, 1, 2].map(|axis| &self.column(first + axis)[..self.len])
    }

    /// X, Y and Z of each particle.
    pub fn positions(&self) -> [&[f32]; 3] {
        self.vectors(0)
    }

    /// X, Y and Z of each particle's velocity.
    pub fn velocities(&self) -> [&[f32]; 3] {
        self.vectors(VELOCITY)
    }

    /// One particle's ring of past positions.
    pub fn trail(&self, index: usize) -> &[Vec3] {
        &self.trail[index * self.trail_points..][..self.trail_points]
    }

    /// Each particle in turn.
    pub fn states(&self) -> impl Iterator<Item = State> {
        (0..self.len).map(|index| self.state(index))
    }

    /// One particle.
    pub fn state(&self, index: usize) -> State {
        let vector = |first| Vec3::from(self.vectors(first).map(|column| column[index]));
        State {
            position: vector(0),
            velocity: vector(VELOCITY),
            age: self.column(AGE)[index],
            id: self.column(ID)[index].to_bits(),
            tint: if self.floats.len() > TINT * self.stride() { vector(TINT) } else { Vec3::ONE },
        }
    }

    pub(super) fn columns(&mut self) -> Columns<'_> {
        let stride = self.stride();
        let mut columns = self.floats.chunks_exact_mut(stride);
        let mut next = || columns.next().unwrap_or_default();
        Columns {
            position: [next(), next(), next()],
            age: next(),
            velocity: [next(), next(), next()],
            id: next(),
            tint: [next(), next(), next()],
            number: next(),
            trail: &mut self.trail,
            output: &mut self.output,
        }
    }

    /// Closes the gaps left by the dead from `start` on, keeping the order.
    pub(super) fn remove_dead(&mut self, level: Level, start: usize) {
        dispatch!(level, simd => self.compact(simd, start));
    }

    #[inline(always)]
    fn compact<S: Simd>(&mut self, simd: S, start: usize) {
        let len = self.len;
        let stride = self.stride();
        let points = self.trail_points;
        let mut kept = start;
        for at in (start..len).step_by(LANES) {
            let exists = lane_numbers(simd).simd_lt((len - at) as u32);
            let alive = load(simd, self.column(AGE), at).simd_lt(DEAD) & exists;
            if kept != at || !alive.all_true() {
                for column in self.floats.chunks_exact_mut(stride) {
                    store(load(simd, column, at).compress(alive), column, kept);
                }
                if points > 0 {
                    for (rank, lane) in set_lanes(alive).enumerate() {
                        let from = (at + lane) * points;
                        self.trail.copy_within(from..from + points, (kept + rank) * points);
                    }
                }
            }
            kept += alive.to_bitmask().count_ones() as usize;
        }
        self.len = kept;
    }

    /// Moves all of another block's particles to the end of this one.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        let stride = self.stride();
        let points = self.trail_points;
        for (index, column) in self.floats.chunks_exact_mut(stride).enumerate() {
            column[self.len..][..other.len].copy_from_slice(&other.column(index)[..other.len]);
        }
        self.trail[self.len * points..][..other.len * points]
            .copy_from_slice(&other.trail[..other.len * points]);
        self.len += std::mem::take(&mut other.len);
    }

    /// Writes each as a [packed particle](super::state::ParticlePlace) of `stride` texels. A short
    /// stride leaves out the later ones.
    pub fn pack(&self, stride: usize, out: &mut [[f32; 4]]) {
        dispatch!(Level::new(), simd => self.interleave(simd, stride, out));
    }

    #[inline(always)]
    fn interleave<S: Simd>(&self, simd: S, stride: usize, out: &mut [[f32; 4]]) {
        let head = stride.min(self.floats.len() / self.stride() / 4);
        let whole = self.len / LANES * LANES;
        for texel in 0..head {
            let [a, b, c, d] = [0, 1, 2, 3].map(|part| self.column(4 * texel + part));
            for at in (0..whole).step_by(LANES) {
                let quads =
                    [load(simd, a, at), load(simd, b, at), load(simd, c, at), load(simd, d, at)];
                write_quads(quads, out[at * stride..].as_flattened_mut(), 4 * texel, 4 * stride);
            }
            for at in whole..self.len {
                out[at * stride + texel] = [a[at], b[at], c[at], d[at]];
            }
        }
        if stride > head {
            for (index, record) in out.chunks_exact_mut(stride).enumerate() {
                for (texel, point) in record[head..].iter_mut().zip(self.trail(index)) {
                    *texel = point.extend(0.0).to_array();
                }
            }
        }
    }
}

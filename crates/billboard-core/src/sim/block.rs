//! A few thousand particles as a structure of arrays: the unit of work for one thread.

use std::ops::Range;

use glam::Vec3;

use super::output::BlockOutput;
use crate::compile::emitter::Storage;
use crate::orient::transpose::write_quads;
use crate::simd::*;
use crate::state::{Extra, Extras, State};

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
    extras: Extras,
    /// The births of this step that go here, by their numbers in the step.
    pub(super) newborn: Range<u32>,
    pub(super) output: BlockOutput,
}

/// A block's columns. `id` holds the bits of integers.
pub(super) struct Columns<'a> {
    pub position: [&'a mut [f32]; 3],
    pub age: &'a mut [f32],
    pub velocity: [&'a mut [f32]; 3],
    pub id: &'a mut [f32],
    pub extras: ExtraColumns<'a>,
    pub trail: &'a mut [Vec3],
    pub output: &'a mut BlockOutput,
}

/// Four columns for each [`Extra`] that the particles have, in the order of its record's words.
pub(super) struct ExtraColumns<'a> {
    layout: Extras,
    stride: usize,
    floats: &'a mut [f32],
}

impl ExtraColumns<'_> {
    #[inline(always)]
    pub fn get(&mut self, extra: Extra) -> Option<[&mut [f32]; 4]> {
        let first = 4 * self.layout.texel(extra)? - FIRST_EXTRA;
        let mut columns = self.floats[first * self.stride..].chunks_exact_mut(self.stride);
        Some([(); 4].map(|()| columns.next().unwrap_or_default()))
    }

    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, extra: Extra, at: usize) -> Option<[Floats<S>; 4]> {
        let [a, b, c, d] = self.get(extra)?;
        Some([load(simd, a, at), load(simd, b, at), load(simd, c, at), load(simd, d, at)])
    }

    /// Does nothing if the particles do not have it.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, extra: Extra, at: usize, words: [Floats<S>; 4]) {
        for (column, word) in self.get(extra).into_iter().flatten().zip(words) {
            store(word, column, at);
        }
    }

    /// One particle's extras, with the rest of its state left at zero.
    pub fn state(&self, index: usize) -> State {
        let word = |column: usize| {
            column
                .checked_sub(FIRST_EXTRA)
                .map_or(0, |own| self.floats[own * self.stride + index].to_bits())
        };
        State::unpack(self.layout, |texel| [0, 1, 2, 3].map(|part| word(4 * texel + part)))
    }
}

// Four columns make one texel of a packed particle.
const AGE: usize = 3;
const VELOCITY: usize = 4;
const FIRST_EXTRA: usize = 8;

impl Block {
    pub(super) fn new(storage: Storage, capacity: usize) -> Self {
        let columns = 4 * storage.extras.head_texels() as usize;
        Self {
            len: 0,
            capacity,
            floats: vec![0.0; columns * (capacity + LANES)],
            trail: vec![Vec3::ZERO; capacity * storage.trail_points],
            trail_points: storage.trail_points,
            extras: storage.extras,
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
        let word = |column: usize| self.floats[column * self.stride() + index].to_bits();
        State::unpack(self.extras, |texel| [0, 1, 2, 3].map(|part| word(4 * texel + part)))
    }

    pub(super) fn columns(&mut self) -> Columns<'_> {
        let stride = self.stride();
        let (usual, floats) = self.floats.split_at_mut(FIRST_EXTRA * stride);
        let mut columns = usual.chunks_exact_mut(stride);
        let mut next = || columns.next().unwrap_or_default();
        Columns {
            position: [next(), next(), next()],
            age: next(),
            velocity: [next(), next(), next()],
            id: next(),
            extras: ExtraColumns { layout: self.extras, stride, floats },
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

    /// Writes each as a [packed particle](crate::state::ParticlePlace) of `stride` texels. A short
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

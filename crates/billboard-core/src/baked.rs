//! Curves baked into evenly spaced samples, which a shader can read without searching.

use glam::Vec4;

use crate::curve::{Curve, Gradient};

/// The finest spacing, used when the keys fit no coarser one.
const MOST_INTERVALS: usize = 200;
/// The low bits of a `CurveId`, which count its intervals.
pub const CURVE_INTERVAL_BITS: u32 = 8;

/// Names four curves in [`Curves`] that were sampled together from 0 to 1: the index of the first
/// sample, above the number of intervals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CurveId(u32);

crate::word_member!(CurveId, |id| id.0, CurveId);

/// The samples of all of an emitter's curves.
#[derive(Clone, Debug, Default)]
pub struct Curves {
    /// One curve after another.
    pub samples: Vec<Vec4>,
}

impl Curves {
    /// The value at a position, held beyond 0 and 1.
    #[inline]
    pub fn at(&self, id: CurveId, position: f32) -> Vec4 {
        let intervals = (id.0 % (1 << CURVE_INTERVAL_BITS)) as usize;
        let samples = &self.samples[(id.0 >> CURVE_INTERVAL_BITS) as usize..];
        let scaled = position.clamp(0.0, 1.0) * intervals as f32;
        let index = (scaled as usize).min(intervals - 1);
        samples[index].lerp(samples[index + 1], scaled - index as f32)
    }

    /// Four curves, each times its factor.
    pub(crate) fn add_four(&mut self, curves: [&Curve; 4], factors: Vec4) -> CurveId {
        let keys = curves.map(|curve| shares(curve.bends(), 1.0));
        self.add(&keys, |position| Vec4::from(curves.map(|curve| curve.at(position))) * factors)
    }

    /// One curve whose keys run from 0 to `end`, in X.
    pub(crate) fn add_curve(&mut self, curve: &Curve, end: f32) -> CurveId {
        self.add(&[shares(curve.bends(), end)], |position| Vec4::X * curve.at(position * end))
    }

    /// A gradient whose keys run from 0 to `end`, times a colour.
    pub(crate) fn add_gradient(&mut self, gradient: &Gradient, end: f32, times: Vec4) -> CurveId {
        let color_at = |position| Vec4::from(gradient.at(position * end)) * times;
        self.add(&[shares(gradient.bends(), end)], color_at)
    }

    /// The integral of a curve from 0, in X, by the midpoint rule.
    pub(crate) fn add_integral(&mut self, curve: &Curve) -> CurveId {
        let intervals = if curve.keys.is_empty() { 1 } else { MOST_INTERVALS };
        let mut sum = 0.0;
        self.sample(intervals, |position| {
            if position > 0.0 {
                sum += curve.at(position - 0.5 / intervals as f32) / intervals as f32;
            }
            Vec4::X * sum
        })
    }

    /// Uses the fewest samples that land on every key, so that typical curves are tiny and exact.
    fn add(&mut self, key_lists: &[Vec<f32>], value: impl Fn(f32) -> Vec4) -> CurveId {
        let is_jump = |pair: &[f32]| pair[1] - pair[0] < 1e-3;
        let jumps = key_lists.iter().any(|keys| keys.windows(2).any(is_jump));
        let lands = |intervals: &usize| {
            let mut scaled = key_lists.iter().flatten().map(|key| key * *intervals as f32);
            !jumps && scaled.all(|at| (at - at.round()).abs() < 1e-4)
        };
        let fewest = [1, 2, 4, 5, 10, 20, 50, 100].into_iter().find(lands);
        self.sample(fewest.unwrap_or(MOST_INTERVALS), value)
    }

    fn sample(&mut self, intervals: usize, mut value: impl FnMut(f32) -> Vec4) -> CurveId {
        let id = CurveId((self.samples.len() << CURVE_INTERVAL_BITS | intervals) as u32);
        self.samples.extend((0..=intervals).map(|index| value(index as f32 / intervals as f32)));
        id
    }
}

fn shares(positions: Vec<f32>, end: f32) -> Vec<f32> {
    positions.into_iter().map(|position| position / end).collect()
}

//! Curves baked into evenly spaced samples, which a shader can read without searching.

use glam::Vec4;

/// The finest spacing, used when the keys fit no coarser one.
const MOST_INTERVALS: usize = 200;

/// Four curves sampled from 0 to 1.
#[derive(Clone, Debug)]
pub struct Lut {
    /// At least two.
    pub samples: Vec<Vec4>,
}

impl Lut {
    /// Uses the fewest samples that land on every key, so that typical curves are both tiny and exact.
    pub(crate) fn bake(key_lists: &[Vec<f32>], value: impl Fn(f32) -> Vec4) -> Self {
        let jumps = key_lists.iter().any(|keys| keys.windows(2).any(|pair| pair[0] == pair[1]));
        let lands = |count: &usize| {
            let mut scaled = key_lists.iter().flatten().map(|key| key * *count as f32);
            !jumps && scaled.all(|at| (at - at.round()).abs() < 1e-4)
        };
        Self::sample(
            [1, 2, 4, 5, 10, 20, 50, 100].into_iter().find(lands).unwrap_or(MOST_INTERVALS),
            value,
        )
    }

    /// The integral of a curve from 0, in X.
    pub(crate) fn integral(curve: &crate::Curve) -> Self {
        let intervals = if curve.keys.is_empty() { 1 } else { MOST_INTERVALS };
        let mut sum = 0.0;
        Self::sample(intervals, |position| {
            if position > 0.0 {
                sum += curve.at(position - 0.5 / intervals as f32) / intervals as f32;
            }
            Vec4::X * sum
        })
    }

    fn sample(intervals: usize, mut value: impl FnMut(f32) -> Vec4) -> Self {
        Self {
            samples: (0..=intervals).map(|index| value(index as f32 / intervals as f32)).collect(),
        }
    }

    /// The value at a position, held beyond 0 and 1.
    pub fn at(&self, position: f32) -> Vec4 {
        let intervals = self.samples.len() - 1;
        let scaled = position.clamp(0.0, 1.0) * intervals as f32;
        let index = (scaled as usize).min(intervals - 1);
        self.samples[index].lerp(self.samples[index + 1], scaled - index as f32)
    }
}

/// The positions of keys, divided by `scale`.
pub(crate) fn positions<T>(keys: &[(f32, T)], scale: f32) -> Vec<f32> {
    keys.iter().map(|key| key.0 / scale).collect()
}

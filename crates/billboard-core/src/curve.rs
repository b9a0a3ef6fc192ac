//! Curves and gradients: keys, and the ways from one to the next.

use glam::Vec4;

use crate::limits::MAX_KEYS;
use crate::values::Color;

/// How a curve or a gradient goes from one key to the next. In files it is a key's third value.
#[doc(alias = "interpolation")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Ease {
    /// In a straight line.
    #[default]
    Linear,
    /// Along a cubic that never overshoots. It is level at a peak, a dip and either end.
    Smooth,
    /// It holds its value until the next key.
    Step,
}

/// A bit for each key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Eases {
    smooth: u64,
    stepped: u64,
}

const _: () = assert!(MAX_KEYS <= u64::BITS as usize);

impl Eases {
    fn bit(key: usize) -> u64 {
        if key < MAX_KEYS { 1 << key } else { 0 }
    }

    fn get(self, key: usize) -> Ease {
        match Self::bit(key) {
            bit if self.smooth & bit != 0 => Ease::Smooth,
            bit if self.stepped & bit != 0 => Ease::Step,
            _ => Ease::Linear,
        }
    }

    fn set(&mut self, key: usize, ease: Ease) {
        let bit = Self::bit(key);
        self.smooth = if ease == Ease::Smooth { self.smooth | bit } else { self.smooth & !bit };
        self.stepped = if ease == Ease::Step { self.stepped | bit } else { self.stepped & !bit };
    }
}

/// A factor that varies between keys and holds beyond the ends. With no keys it is 1.
///
/// ```
/// use billboard_core::{Curve, Ease};
///
/// let swell = Curve::from([(0.0, 0.0), (1.0, 2.0)]).eased(Ease::Smooth);
/// assert_eq!(swell.at(0.25), 0.3125);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// Positions, in rising order, and their values.
    pub keys: Vec<(f32, f32)>,
    eases: Eases,
}

/// A colour that varies between keys and holds beyond the ends. With no keys it is white.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// Positions, in rising order, and their colours.
    pub keys: Vec<(f32, Color)>,
    eases: Eases,
}

macro_rules! keyed {
    ($($type:ty: $value:ty),*) => {$(
        impl $type {
            /// How it goes on from the key with this index.
            pub fn ease(&self, key: usize) -> Ease {
                self.eases.get(key)
            }

            /// Sets how it goes on from the key with this index. An ease stays at its index when
            /// keys are inserted or removed.
            pub fn set_ease(&mut self, key: usize, ease: Ease) {
                self.eases.set(key, ease);
            }

            /// The same keys, all with this ease.
            #[must_use]
            pub fn eased(mut self, ease: Ease) -> Self {
                (0..self.keys.len()).for_each(|key| self.eases.set(key, ease));
                self
            }

            #[cfg_attr(not(feature = "files"), allow(dead_code))]
            pub(crate) fn is_eased(&self) -> bool {
                self.eases != Eases::default()
            }

            /// Positions between which straight lines follow it closely. A jump has two that are
            /// equal, or nearly.
            #[doc(hidden)]
            pub fn bends(&self) -> Vec<f32> {
                bends(&self.keys, self.eases)
            }
        }

        impl<K: IntoIterator<Item = (f32, $value)>> From<K> for $type {
            fn from(keys: K) -> Self {
                Self { keys: keys.into_iter().collect(), eases: Eases::default() }
            }
        }
    )*};
}

keyed!(Curve: f32, Gradient: Color);

impl Curve {
    /// The value at a position.
    pub fn at(&self, position: f32) -> f32 {
        interpolate(&self.keys, self.eases, position, Vec4::splat).map_or(1.0, |value| value.x)
    }

    /// Its integral between two positions. Gauss's rule is exact for the cubic between two keys.
    pub(crate) fn area(&self, from: f64, to: f64) -> f64 {
        let keys =
            self.keys.iter().map(|key| f64::from(key.0)).filter(|&key| from < key && key < to);
        let mut start = from;
        let piece = |end: f64| {
            let width = end - std::mem::replace(&mut start, end);
            let at = |side: f64| self.at((end - width * (0.5 + side / 12f64.sqrt())) as f32);
            width * f64::from(at(-1.0)).midpoint(at(1.0).into())
        };
        keys.chain([to]).map(piece).sum()
    }

    /// The greatest magnitude.
    #[doc(hidden)]
    pub fn peak(&self) -> f32 {
        self.keys.iter().map(|key| key.1.abs()).reduce(f32::max).unwrap_or(1.0)
    }
}

impl Gradient {
    /// The colour at a position.
    pub fn at(&self, position: f32) -> Color {
        interpolate(&self.keys, self.eases, position, Vec4::from).map_or(Color::WHITE, Color::from)
    }
}

fn bends<K>(keys: &[(f32, K)], eases: Eases) -> Vec<f32> {
    const PIECES: u8 = 12;
    let mut bends = Vec::new();
    for (index, pair) in keys.windows(2).enumerate() {
        let along = |share: f32| pair[0].0 + (pair[1].0 - pair[0].0) * share;
        bends.push(pair[0].0);
        match eases.get(index) {
            Ease::Linear => {}
            Ease::Smooth => {
                bends.extend((1..PIECES).map(|piece| along(f32::from(piece) / f32::from(PIECES))))
            }
            Ease::Step => bends.push(along(0.999)),
        }
    }
    bends.extend(keys.last().map(|key| key.0));
    bends
}

fn interpolate<K: Copy>(
    keys: &[(f32, K)],
    eases: Eases,
    position: f32,
    value: impl Fn(K) -> Vec4,
) -> Option<Vec4> {
    let next = keys.partition_point(|key| key.0 <= position);
    let index = next.saturating_sub(1);
    let from = keys.get(index)?;
    let to = keys.get(next).or(keys.last())?;
    let width = to.0 - from.0;
    let ease = eases.get(index);
    if width <= 0.0 || ease == Ease::Step {
        return Some(value(from.1));
    }
    let share = (position - from.0) / width;
    let straight = value(from.1) * (1.0 - share) + value(to.1) * share;
    if ease == Ease::Linear {
        return Some(straight);
    }
    // What the piece after a key would rise by over this one's width.
    let rise = |key: usize| match keys.get(key..key + 2) {
        Some([a, b]) if b.0 > a.0 && eases.get(key) != Ease::Step => {
            (value(b.1) - value(a.1)) * (width / (b.0 - a.0)).min(1e12)
        }
        _ => Vec4::ZERO,
    };
    let own = rise(index);
    let leaving = gentle_mean(index.checked_sub(1).map_or(Vec4::ZERO, rise), own);
    let arriving = gentle_mean(own, rise(next));
    let bulge = (leaving - own) * (1.0 - share) - (arriving - own) * share;
    let curved = straight + bulge * (share * (1.0 - share));
    // Rounding must not take it below zero.
    Some(curved.max(value(from.1).min(value(to.1))).min(value(from.1).max(value(to.1))))
}

/// The harmonic mean, or zero where the signs differ. A cubic with such slopes is monotone.
fn gentle_mean(a: Vec4, b: Vec4) -> Vec4 {
    Vec4::select((a * b).cmpgt(Vec4::ZERO), 2.0 * a * b / (a + b), Vec4::ZERO)
}

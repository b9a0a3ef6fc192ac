//! Finds few keys that follow a function from 0 to 1.

use billboard_core::limits::MAX_MAGNITUDE;
use billboard_core::{Color, Curve, Ease, Gradient};
use glam::Vec4;

const SAMPLES: u16 = 200;
const MOST_KEYS: usize = 32;
/// The error that is allowed: this share of the value, and that of the greatest value.
const TOLERANCE: [f32; 2] = [0.015, 0.004];

/// Numbers that an effect can hold.
fn sane(value: Vec4) -> Vec4 {
    value.map(|own| if own.is_nan() { 0.0 } else { own.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE) })
}

struct Fitter<F> {
    function: F,
    samples: Vec<(f32, Vec4)>,
    floor: Vec4,
}

impl<F: Fn(f32) -> Vec4> Fitter<F> {
    fn through(&self, positions: &[f32], ease: Ease) -> Gradient {
        let key = |&position: &f32| (position, Color::from(sane((self.function)(position))));
        let mut gradient = Gradient::from(positions.iter().map(key)).eased(ease);
        // The last key leads nowhere.
        gradient.set_ease(positions.len() - 1, Ease::Linear);
        gradient
    }

    /// Where keys miss by most, and by what multiple of the tolerance.
    fn worst(&self, positions: &[f32], ease: Ease) -> (f32, f32) {
        let gradient = self.through(positions, ease);
        let miss = |&(position, value): &(f32, Vec4)| {
            let allowed = value.abs() * TOLERANCE[0] + self.floor;
            (position, ((Vec4::from(gradient.at(position)) - value).abs() / allowed).max_element())
        };
        self.samples.iter().map(miss).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// Adds keys where it misses, and then takes out those that it can do without.
    fn refine(&self, mut positions: Vec<f32>, ease: Ease) -> (Gradient, f32) {
        let mut worst = self.worst(&positions, ease);
        while worst.1 > 1.0 && positions.len() < MOST_KEYS {
            positions.insert(positions.partition_point(|own| *own < worst.0), worst.0);
            worst = self.worst(&positions, ease);
        }
        for index in (0..positions.len()).rev() {
            let mut fewer = positions.clone();
            fewer.remove(index);
            if !fewer.is_empty() && self.worst(&fewer, ease).1 <= 1.0 {
                positions = fewer;
            }
        }
        (self.through(&positions, ease), worst.1.max(1.0))
    }
}

/// `hints` are where the function may bend or jump.
pub fn gradient(hints: impl IntoIterator<Item = f32>, function: impl Fn(f32) -> Vec4) -> Gradient {
    // Keys are written with few digits, and must stay on the right side of a jump.
    let written = |position: f32| (position * 1e3 - 1e-3).ceil().abs() / 1e3;
    let hints = hints.into_iter().filter(|position| (0.0..=1.0).contains(position));
    let mut positions: Vec<_> = hints.take(MOST_KEYS - 2).map(written).chain([0.0, 1.0]).collect();
    positions.sort_by(f32::total_cmp);
    positions.dedup();
    let samples = (0..=SAMPLES).map(|index| f32::from(index) / f32::from(SAMPLES));
    let samples: Vec<_> = samples.map(|position| (position, sane(function(position)))).collect();
    let peak = samples.iter().fold(Vec4::splat(1e-6), |peak, sample| peak.max(sample.1.abs()));
    let floor = Vec4::splat(peak.truncate().max_element()).with_w(peak.w) * TOLERANCE[1];
    let fitter = Fitter { function, samples, floor };
    let fits =
        [Ease::Linear, Ease::Smooth, Ease::Step].map(|ease| fitter.refine(positions.clone(), ease));
    let best = fits
        .into_iter()
        .min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.keys.len().cmp(&b.0.keys.len())));
    best.map(|fit| fit.0).unwrap_or_default()
}

/// It has no keys if it is 1 throughout.
pub fn curve(hints: impl IntoIterator<Item = f32>, function: impl Fn(f32) -> f32) -> Curve {
    let fitted = gradient(hints, |position| Vec4::splat(function(position)));
    let mut curve = Curve::from(fitted.keys.iter().map(|key| (key.0, key.1.r)));
    (0..curve.keys.len()).for_each(|key| curve.set_ease(key, fitted.ease(key)));
    if matches!(curve.keys[..], [(_, only)] if (only - 1.0).abs() < 1e-3) {
        Curve::default()
    } else {
        curve
    }
}

//! Lowers how the strength of a force varies.

use glam::Vec4;

use crate::baked::{CurveId, Curves};
use crate::effect::VaryingForce;
use crate::values::Range;

/// As in [`ForceField`](crate::physics::forces::ForceField).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variation {
    pub factor: Range,
    pub curve: CurveId,
    pub channel: u32,
    /// The greatest magnitude of the curves.
    pub peak: f32,
}

impl Variation {
    pub(super) fn new(varying: &VaryingForce, index: usize, curves: &mut Curves) -> Self {
        let VaryingForce { force: _, factor, over_life, other_over_life } = varying;
        let other = if other_over_life.keys.is_empty() { over_life } else { other_over_life };
        Self {
            factor: *factor,
            curve: curves.add_four([over_life, other, over_life, other], Vec4::ONE),
            channel: 2 * index as u32,
            peak: over_life.peak().max(other.peak()),
        }
    }
}

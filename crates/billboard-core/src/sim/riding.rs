//! Keeps stuck particles on the colliders that they have stuck to.

use super::block::ExtraColumns;
use super::context::Context;
use super::integrate::Motion;
use crate::physics::colliders::{to_local, turned};
use crate::simd::*;
use crate::state::Extra;

/// For the eight particles from `at` on, once they have been integrated.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub(super) fn ride<S: Simd>(
    context: &Context<'_>,
    motion: &mut Motion<S>,
    extras: &mut ExtraColumns<'_>,
    at: usize,
) {
    let simd = motion.time.simd;
    let Some([x, y, z, key]) = extras.load(simd, Extra::Anchor, at) else { return };
    let is_new = motion.stuck_to.simd_gt(0);
    let key: Words<S> = is_new.select(motion.stuck_to, key.bitcast());
    let mut anchor = Vectors::new(x, y, z);
    let dt = splat(simd, context.step.dt);
    let seconds = is_new.select(dt - motion.time, dt);
    for collider in context.colliders {
        let params = &collider.params;
        let rides = key.simd_eq(params.key);
        if !rides.any_true() {
            continue;
        }
        let met = to_local(params, motion.position, seconds) * params.unit.recip();
        anchor = met.or_else(rides & is_new, anchor);
        let carried = (anchor * params.unit).rotate(params.rotation) + params.center;
        motion.position = carried.or_else(rides, motion.position);

        // Its heading and its look turn too.
        let seconds = rides.select(seconds, splat(simd, 0.0));
        motion.velocity = turned(params, motion.velocity, seconds);
        if let Some([x, y, z, w]) = extras.load(simd, Extra::Rotation, at) {
            let (sin, cos) = sin_cos_turns(seconds * (0.5 * params.turn_rate));
            let turn = Rotations { axis: Vectors::splat(simd, params.turn_axis) * sin, w: cos };
            let own = Rotations { axis: Vectors::new(x, y, z), w };
            extras.store(Extra::Rotation, at, turn.after(own).normalized().words());
        }
    }
    extras.store(Extra::Anchor, at, [anchor.x, anchor.y, anchor.z, key.bitcast()]);
}

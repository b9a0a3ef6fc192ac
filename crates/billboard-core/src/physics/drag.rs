//! The exact solution of `dv/dt = a - drag·v` over some seconds.

use crate::simd::*;

/// What is gained, as multiples of the initial `dv/dt`.
#[derive(Clone, Copy)]
pub struct DragIntegrals<T> {
    pub velocity: T,
    /// Beyond the initial velocity times the seconds.
    pub position: T,
}

pub fn drag_integrals(drag: f32, seconds: f32) -> DragIntegrals<f32> {
    let drag = f64::from(drag);
    let time = f64::from(seconds);
    if drag * time < 1e-6 {
        return DragIntegrals { velocity: seconds, position: (0.5 * time * time) as f32 };
    }
    let velocity = -(-drag * time).exp_m1() / drag;
    DragIntegrals { velocity: velocity as f32, position: ((time - velocity) / drag) as f32 }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn drag_integrals_each<S: Simd>(
    drag: Floats<S>,
    seconds: Floats<S>,
) -> DragIntegrals<Floats<S>> {
    let decay = seconds * drag;
    // (z - 1 + e^-z) / z², by its series where the direct form would cancel.
    let mut series = splat(decay.simd, 1.0 / 40_320.0);
    for term in [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5] {
        series = series.mul_add(-decay, term);
    }
    let position = series * seconds * seconds;
    let velocity = seconds - position * drag;
    let is_gentle = decay.simd_lt(0.5);
    if is_gentle.all_true() {
        return DragIntegrals { velocity, position };
    }
    let direct = Floats::from_fn(decay.simd, |lane| (1.0 - (-decay[lane]).exp()) / drag[lane]);
    DragIntegrals {
        velocity: is_gentle.select(velocity, direct),
        position: is_gentle.select(position, (seconds - direct) / drag),
    }
}

// The exact solution of `dv/dt = a - drag·v` over some seconds.

// What is gained, as multiples of the initial `dv/dt`.
struct DragIntegrals {
    velocity: f32,
    // Beyond the initial velocity times the seconds.
    position: f32,
}

fn drag_integrals(drag: f32, seconds: f32) -> DragIntegrals {
    let z = drag * seconds;
    if z >= 0.5 {
        let velocity = (1.0 - exp(-z)) / drag;
        return DragIntegrals(velocity, (seconds - velocity) / drag);
    }
    // (z - 1 + e^-z) / z², by its series where the direct form would cancel.
    let tail = 1.0 / 120.0 - z * (1.0 / 720.0 - z * (1.0 / 5040.0 - z / 40320.0));
    let position = (0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z * tail))) * seconds * seconds;
    return DragIntegrals(seconds - position * drag, position);
}

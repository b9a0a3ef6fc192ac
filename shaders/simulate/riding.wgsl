// Keeps a stuck particle on the collider that it has stuck to.

// `stuck_at` is when in the step it stuck, or negative if that was earlier.
fn ride(work: SlotWork, state: ptr<function, State>, stuck_at: f32) {
    let details = details_of(work);
    let seconds = work.dt - max(stuck_at, 0.0);
    for (var index = 0u; index < details.collider_count; index++) {
        let params = load_collider(details.colliders, index).params;
        if params.key != (*state).anchor.collider {
            continue;
        }
        if stuck_at >= 0.0 {
            (*state).anchor.point = to_local(params, (*state).position, seconds) / params.unit;
        }
        let offset = billboard_rotate(params.rotation, (*state).anchor.point * params.unit);
        (*state).position = params.center + offset;

        // Its heading and its look turn too.
        let turn = turn_during(params, seconds);
        (*state).velocity = billboard_rotate(turn, (*state).velocity);
        (*state).rotation = normalize(rotation_after(turn, (*state).rotation));
    }
}

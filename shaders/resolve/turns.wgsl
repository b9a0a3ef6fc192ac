// How a particle turns away from the axes that its look gives it.

fn turn_about(axis: vec3f, angle: f32) -> vec4f {
    let half_turn = billboard_circle(angle / 12.566370614);
    return vec4(axis * half_turn.y, half_turn.x);
}

// `rotation` is in the basis's own coordinates.
fn turned_within(basis: BillboardBasis, rotation: vec4f) -> BillboardBasis {
    let rest = BillboardBasis(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, 1.0));
    let own = billboard_rotated(rest, rotation);
    let axes = mat3x3(basis.right, basis.up, basis.look);
    return BillboardBasis(axes * own.right, axes * own.up, axes * own.look);
}

// A mesh turns about an axis of its own.
fn tumble_axis(id: u32) -> vec3f {
    let height = 1.0 - 2.0 * random(id, CHANNEL_TUMBLE_HEIGHT);
    return on_sphere(height, random(id, CHANNEL_TUMBLE_TURN));
}

fn tumbled(basis: BillboardBasis, id: u32, angle: f32) -> BillboardBasis {
    return turned_within(basis, turn_about(tumble_axis(id), angle));
}

// Puts `up` along the velocity. `right` moves as little as it can, or in a plane `look` does.
fn aligned(basis: BillboardBasis, velocity: vec3f, is_flat: bool) -> BillboardBasis {
    let hand = billboard_handedness(basis);
    let up = billboard_unit_or(velocity, basis.up);
    let kept = across(basis.right, up);
    let keeps_look = is_flat || dot(kept, kept) < 1e-6;
    let side = select(kept, cross(up, basis.look) * hand, keeps_look);
    let right = billboard_unit_or(side, basis.right);
    return BillboardBasis(right, up, cross(right, up) * hand);
}

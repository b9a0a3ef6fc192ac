// Works an item out once more as it was in the last frame, for motion vectors. While `is_past` is
// set, the functions that place and turn it read the camera and the spaces of that frame.

fn past_of(present: Item, end: u32) -> QuadPast {
    var item = present;
    item.origin += past_shift(item.span);
    is_past = true;
    var sprite: Sprite;
    if is_piece(item) {
        sprite = end_of_piece(item, end).sprite;
    } else {
        sprite = placed_sprite(item);
    }
    is_past = false;
    let basis = sprite.basis;
    let size = sprite.size;
    return QuadPast(sprite.position, basis.right * size.x, basis.up * size.y, basis.look);
}

// Back along its velocity, and no further than its birth.
fn rewound(item: Item, present: State) -> State {
    var state = present;
    let seconds = clamp(past_seconds(item.span), 0.0, max(state.age, 0.0));
    let life = pick(emitter_life(item.params), state.id, CHANNEL_LIFE) * state.factors.life;
    let pace = scales_at(item.params, state.age / life).pace;
    state.position -= state.velocity * (pace * seconds);
    state.age -= seconds;
    state.clocks.rested -= select(0.0, seconds, state.clocks.rested >= seconds && is_still(state));
    return state;
}

fn is_still(state: State) -> bool {
    return dot(state.velocity, state.velocity) < 1e-4;
}

fn billboard_shift(item: Item) -> vec3f {
    let own = load_billboard_move(item.params + item.index);
    return select(vec3(0.0), own.shift, item.params != 0u && own.frame == view.frame);
}

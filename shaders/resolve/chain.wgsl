// One ribbon through an emitter's particles. Those born one after the other lie side by side, in
// the CPU's stream and in the GPU's ring of slots.

// The particle born just before (-1) or after (1) this one, or itself if that is gone.
fn neighbour(item: Item, particle: u32, step: i32) -> u32 {
    let count = span_source_count(item.span) / faces_of(item);
    let other = u32(i32(particle + count) + step) % count;
    let tint = extra_texel(item.params, EXTRA_TINT);
    let number = decode_particle_tint(particle_words(item, particle, tint)).number;
    let found = decode_particle_tint(particle_words(item, other, tint)).number;
    let is_next = found == number + u32(step) && load_place(item, other).age >= 0.0;
    return select(particle, other, is_next);
}

fn piece_of_chain(item: Item) -> Piece {
    let particle = particle_of(item);
    let start = load_place(item, particle);
    let end = load_place(item, neighbour(item, particle, -1));
    let exists = start.age >= 0.0 && any(start.position != end.position);
    return Piece(relative(item, start.position), relative(item, end.position), exists);
}

fn joint_of_chain(item: Item, end: u32) -> Joint {
    let emitter = item.params;
    let own = particle_of(item);
    let particle = select(own, neighbour(item, own, -1), end == 1u);
    let state = load_particle(item, particle);
    let looks = appearance(emitter, state);
    let u = saturate(looks.progress);
    let look = emitter + EMITTER_TRAIL_LOOK;
    let color = looks.color * curve_at(emitter, emitter_trail_color_curve(emitter), u);
    // It is one thing, with one set of random numbers.
    let frame = flipbook_frame(look, state.age, u, 0u);
    return Joint(
        load_place(item, neighbour(item, particle, 1)).position,
        state.position,
        load_place(item, neighbour(item, particle, -1)).position,
        looks.size.x * curve_at(emitter, emitter_trail_width_curve(emitter), u).x,
        vec3(0.0),
        u,
        Paint(color, look, frame, u, 0u, scale_of(item), AGELESS),
    );
}

// Resolves an item at each of its corners. The CPU has listed them, so none is in the pool.

@group(1) @binding(1) var list: texture_2d<u32>;

fn pool_words(address: u32) -> vec4u {
    return vec4(0u);
}

fn quad_at(place: u32, end: u32) -> Quad {
    return resolve_listed(textureLoad(list, texel_at(place / 4u), 0)[place % 4u], end);
}

// Reads the quads that a compute shader has resolved.

@group(1) @binding(1) var quads: texture_2d<u32>;

fn quad_words(address: u32) -> vec4u {
    return textureLoad(quads, quad_texel(address), 0);
}

fn quad_at(place: u32, end: u32) -> Quad {
    return load_quad((place * QUADS_PER_ITEM + end % QUADS_PER_ITEM) * QUAD_TEXELS);
}

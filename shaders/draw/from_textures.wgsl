// Without storage buffers (WebGL2) there are no GPU particles, and the order of drawing is a
// texture.

@group(1) @binding(1) var list: texture_2d<u32>;

fn pool_words(address: u32) -> vec4u {
    return vec4(0u);
}

fn listed_item(index: u32) -> u32 {
    return textureLoad(list, texel_at(index / 4u), 0)[index % 4u];
}

// The particles of the GPU simulator. Only compute shaders read them, so that vertex shaders need
// no storage buffer.

@group(0) @binding(4) var<storage, read> pool: array<vec4u>;

fn pool_words(address: u32) -> vec4u {
    return pool[address];
}

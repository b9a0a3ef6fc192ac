// Where the device has compute shaders, GPU particles and the order of drawing are in storage
// buffers.

@group(0) @binding(8) var<storage, read> pool: array<vec4u>;
@group(1) @binding(1) var<storage, read> list: array<u32>;

fn pool_words(address: u32) -> vec4u {
    return pool[address];
}

fn listed_item(index: u32) -> u32 {
    return list[index << u32(has(batch.flags, BATCH_KEYED))];
}

// Resolves each listed item once, and leaves its quads in the order of drawing.

@group(1) @binding(1) var<storage, read> list: array<u32>;
// Of a list that the GPU has made.
@group(1) @binding(2) var<storage, read> tallies: array<u32>;
@group(1) @binding(3) var written_quads: texture_storage_2d<rgba32uint, write>;

fn set_quad_words(address: u32, words: vec4u) {
    textureStore(written_quads, quad_texel(address), words);
}

// Only the GPU knows how many items are left, so a fixed number of invocations share them.
@compute @workgroup_size(JOB_SIZE)
fn write_quads(invocation: Invocation) {
    let is_keyed = has(batch.flags, BATCH_KEYED);
    var listed = batch.listed;
    if is_keyed {
        listed = tallies[OUTCOME_SURVIVORS];
    }
    // The last instance is filled up with quads of no size.
    let padded = (listed + items_per_instance() - 1u) / items_per_instance() * items_per_instance();
    let count = padded * QUADS_PER_ITEM;
    var index = job_of(invocation) * JOB_SIZE + invocation.lane;
    if index >= count {
        return;
    }
    loop {
        let place = index / QUADS_PER_ITEM;
        let code = select(NO_ITEM, list[min(place, listed - 1u) << u32(is_keyed)], place < listed);
        store_quad(index * QUAD_TEXELS, resolve_listed(code, index % QUADS_PER_ITEM));
        continuing {
            index += batch.resolvers;
            break if index >= count;
        }
    }
}

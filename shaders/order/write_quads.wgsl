// Works out each listed plain particle once, instead of once a corner, and leaves it in the order of drawing.

@group(1) @binding(2) var<storage, read> outcome: array<u32, 6>;
@group(1) @binding(3) var written_quads: texture_storage_2d<rgba32uint, write>;

@compute @workgroup_size(JOB_SIZE)
fn write_quads(invocation: Invocation) {
    let index = job_of(invocation) * JOB_SIZE + invocation.lane;
    if index >= outcome[1] * items_per_instance() {
        return;
    }
    let texels = pack_quad(listed_quad(listed_item(index)));
    textureStore(written_quads, texel_at(index * QUAD_TEXELS), texels[0]);
    textureStore(written_quads, texel_at(index * QUAD_TEXELS + 1u), texels[1]);
}

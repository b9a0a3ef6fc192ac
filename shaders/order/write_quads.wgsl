// Works out each listed plain particle once, instead of once a corner, and leaves it in the order
// of drawing.

// True where nothing is sorted. The list is then as culling left it, and is compacted on the way.
override COMPACTS: bool = false;

@group(1) @binding(2) var<storage, read> outcome: Outcome;
@group(1) @binding(3) var<storage, read> marks: array<u32>;
@group(1) @binding(4) var<storage, read> sums: array<u32>;
@group(1) @binding(5) var<uniform> order: OrderUniform;
@group(1) @binding(6) var written_quads: texture_storage_2d<rgba32uint, write>;

@compute @workgroup_size(JOB_SIZE)
fn write_quads(invocation: Invocation) {
    let slot = job_of(invocation) * JOB_SIZE + invocation.lane;
    var place = slot;
    var survives = !COMPACTS;
    if COMPACTS && slot < order.slots {
        // The culled go after the survivors, where the first few pad the last instance.
        let rank = rank_of(slot);
        place = select(outcome.survivors + slot - rank.before, rank.before, rank.survives);
        survives = rank.survives;
    }
    if place >= outcome.instance_count * items_per_instance() {
        return;
    }
    let texels = pack_quad(listed_quad(select(NO_ITEM, listed_item(slot), survives)));
    textureStore(written_quads, texel_at(place * QUAD_TEXELS), texels[0]);
    textureStore(written_quads, texel_at(place * QUAD_TEXELS + 1u), texels[1]);
}

// Reads what culling marked and scanning summed. The module binds `order`, `marks` and `sums`.

// An indirect draw, with or without indices, and the number of survivors.
struct Outcome {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
    survivors: u32,
}

// The sum of everything before an index, once both dispatches have run.
fn scanned(index: u32) -> u32 {
    return sums[index] + sums[order.totals + index / SCAN_BLOCK];
}

fn survivors_in(word: u32) -> u32 {
    return marks[word] ^ order.mark_flip;
}

struct Rank {
    survives: bool,
    // The survivors in earlier slots.
    before: u32,
}

fn rank_of(slot: u32) -> Rank {
    let word = survivors_in(slot / 32u);
    let bit = 1u << (slot % 32u);
    return Rank((word & bit) != 0u, scanned(slot / 32u) + countOneBits(word & (bit - 1u)));
}

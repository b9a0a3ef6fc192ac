// Packs the survivors of culling together, in their original order, and sets up the draw.

fn marks_in(word: u32) -> u32 {
    return tallies[FIRST_MARK + word];
}

fn set_up_draw(survivors: u32) {
    let instances = (survivors + order.items_per_instance - 1u) / order.items_per_instance;
    tallies[OUTCOME_INDEX_COUNT] = order.indices_per_instance;
    tallies[OUTCOME_INSTANCE_COUNT] = instances;
    tallies[OUTCOME_SURVIVORS] = survivors;
}

@compute @workgroup_size(JOB_SIZE)
fn count_survivors(invocation: Invocation) {
    let words = order.slots / 32u;
    // Each lane fills exactly the part that it goes on to scan.
    let first = job_of(invocation) * SCAN_BLOCK + invocation.lane * (SCAN_BLOCK / JOB_SIZE);
    for (var word = first; word < min(first + SCAN_BLOCK / JOB_SIZE, words); word++) {
        tallies[order.sums + word] = countOneBits(marks_in(word));
    }
    scan_block(job_of(invocation), invocation.lane, words);
}

@compute @workgroup_size(JOB_SIZE)
fn total_survivors(invocation: Invocation) {
    scan_totals(invocation.lane, order.slots / 32u);
    if invocation.lane == 0u {
        set_up_draw(group_sum);
    }
}

// One invocation for each word of marks.
@compute @workgroup_size(JOB_SIZE)
fn compact(invocation: Invocation) {
    let word = job_of(invocation) * JOB_SIZE + invocation.lane;
    if word >= order.slots / 32u {
        return;
    }
    var place = scanned(word);
    for (var bits = marks_in(word); bits != 0u; bits &= bits - 1u) {
        destination[place] = source[word * 32u + firstTrailingBit(bits)];
        place++;
    }
}

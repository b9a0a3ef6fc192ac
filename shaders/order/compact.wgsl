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

// Once slots are sorted by their keys for ties, this lists their real entries in that order, as if
// culling had found them so.
@compute @workgroup_size(JOB_SIZE)
fn relist(invocation: Invocation) {
    let place = job_of(invocation) * JOB_SIZE + invocation.lane;
    let survivors = tallies[OUTCOME_SURVIVORS];
    if place < survivors {
        let kept = FIRST_MARK + order.slots / 32u + 2u * source[place].x;
        destination[place] = vec2(tallies[kept], tallies[kept + 1u]);
    }
    if place < order.slots && place % 32u == 0u {
        let count = survivors - min(survivors, place);
        tallies[FIRST_MARK + place / 32u] = select((1u << (count % 32u)) - 1u, ~0u, count >= 32u);
    }
}

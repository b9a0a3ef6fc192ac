// Packs the survivors of culling together, in their original order, and sets up the draw.

@compute @workgroup_size(JOB_SIZE)
fn count_survivors(invocation: Invocation) {
    let words = order.slots / 32u;
    // Each lane fills exactly the part that it goes on to scan.
    let first = invocation.group.x * SCAN_BLOCK + invocation.lane * (SCAN_BLOCK / JOB_SIZE);
    for (var word = first; word < min(first + SCAN_BLOCK / JOB_SIZE, words); word++) {
        sums[word] = countOneBits(survivors_in(word));
    }
    scan_block(invocation, words);
}

@compute @workgroup_size(JOB_SIZE)
fn total_survivors(invocation: Invocation) {
    scan_totals(invocation.lane, order.slots / 32u);
    let instances = (group_sum + order.items_per_instance - 1u) / order.items_per_instance;
    for (var index = group_sum + invocation.lane; index < instances * order.items_per_instance; index += JOB_SIZE) {
        destination[index] = vec2(NO_ITEM);
    }
    if invocation.lane == 0u {
        outcome = Outcome(order.indices_per_instance, instances, 0u, 0u, 0u, group_sum);
    }
}

@compute @workgroup_size(JOB_SIZE)
fn compact(invocation: Invocation) {
    let index = job_of(invocation) * JOB_SIZE + invocation.lane;
    if index >= order.slots {
        return;
    }
    let rank = rank_of(index);
    if rank.survives {
        destination[rank.before] = source[index];
    }
}

// The same where survivors are rare: one invocation for each word of marks.
@compute @workgroup_size(JOB_SIZE)
fn compact_few(invocation: Invocation) {
    let word = job_of(invocation) * JOB_SIZE + invocation.lane;
    if word >= order.slots / 32u {
        return;
    }
    var place = scanned(word);
    for (var bits = survivors_in(word); bits != 0u; bits &= bits - 1u) {
        destination[place] = source[word * 32u + firstTrailingBit(bits)];
        place++;
    }
}

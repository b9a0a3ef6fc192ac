// One pass of a stable radix sort: count each tile's digits, scan the counts, scatter.

// For each digit: its count in the tile, or its next place in the output.
var<workgroup> places: array<atomic<u32>, DIGITS>;
// For each digit: one bit for each lane that holds it in this round. Two sets take turns, so that
// one can be cleared while the other is filled, which saves a barrier.
var<workgroup> peers: array<atomic<u32>, 4u * DIGITS>;
var<workgroup> tile_length: u32;

fn digit_of(key: u32) -> u32 {
    return (key >> order.shift) % DIGITS;
}

// The survivors are shared evenly, so the more that culling removes, the shorter each workgroup's
// loop.
fn tile_start(tile: u32) -> u32 {
    let survivors = tallies[OUTCOME_SURVIVORS];
    let rounds = (survivors + order.tiles * JOB_SIZE - 1u) / (order.tiles * JOB_SIZE);
    return min(tile * rounds * JOB_SIZE, survivors);
}

@compute @workgroup_size(JOB_SIZE)
fn count_digits(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let tile = job_of_group(group);
    if tile >= order.tiles {
        return;
    }
    for (var digit = lane; digit < DIGITS; digit += JOB_SIZE) {
        atomicStore(&places[digit], 0u);
    }
    workgroupBarrier();
    let end = tile_start(tile + 1u);
    for (var index = tile_start(tile) + lane; index < end; index += JOB_SIZE) {
        atomicAdd(&places[digit_of(source[index].y)], 1u);
    }
    workgroupBarrier();
    for (var digit = lane; digit < DIGITS; digit += JOB_SIZE) {
        tallies[order.sums + digit * order.tiles + tile] = atomicLoad(&places[digit]);
    }
}

@compute @workgroup_size(JOB_SIZE)
fn scan_digits(invocation: Invocation) {
    scan_block(job_of(invocation), invocation.lane, DIGITS * order.tiles);
}

@compute @workgroup_size(JOB_SIZE)
fn total_digits(invocation: Invocation) {
    scan_totals(invocation.lane, DIGITS * order.tiles);
}

@compute @workgroup_size(JOB_SIZE)
fn scatter(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let tile = job_of_group(group);
    if tile >= order.tiles {
        return;
    }
    for (var digit = lane; digit < DIGITS; digit += JOB_SIZE) {
        atomicStore(&places[digit], scanned(digit * order.tiles + tile));
    }
    for (var word = lane; word < 4u * DIGITS; word += JOB_SIZE) {
        atomicStore(&peers[word], 0u);
    }
    let first = tile_start(tile);
    if lane == 0u {
        tile_length = tile_start(tile + 1u) - first;
    }
    // Also a barrier. Loading it this way lets a loop that contains barriers depend on it.
    let count = workgroupUniformLoad(&tile_length);

    let bit = 1u << (lane % 32u);
    let earlier = select(vec2(bit - 1u, 0u), vec2(0xffffffffu, bit - 1u), lane >= 32u);
    let own = select(vec2(bit, 0u), vec2(0u, bit), lane >= 32u);
    for (var start = 0u; start < count; start += JOB_SIZE) {
        let holds = start + lane < count;
        let entry = source[first + min(start + lane, count - 1u)];
        let digit = digit_of(entry.y);
        let words = 2u * (digit + DIGITS * ((start / JOB_SIZE) % 2u));
        if holds {
            atomicOr(&peers[words + lane / 32u], bit);
        }
        workgroupBarrier();
        let alike = vec2(atomicLoad(&peers[words]), atomicLoad(&peers[words + 1u]));
        let place = atomicLoad(&places[digit]) + dot(countOneBits(alike & earlier), vec2(1u));
        workgroupBarrier();
        if holds {
            destination[place] = entry;
            atomicStore(&peers[words + lane / 32u], 0u);
            // The last lane with this digit.
            if all((alike & ~earlier) == own) {
                atomicStore(&places[digit], place + 1u);
            }
        }
    }
}

// One pass of a stable radix sort: count each tile's digits, scan the counts, scatter.

// For each digit: its count in the tile, or its next place in the output.
var<workgroup> places: array<atomic<u32>, DIGITS>;
// For each digit: one bit for each lane that holds it in this round.
var<workgroup> peers: array<atomic<u32>, 2u * DIGITS>;
var<workgroup> tile_length: u32;

fn digit_of(entry: vec2u) -> u32 {
    return (entry.y >> order.shift) % DIGITS;
}

// Also a barrier. Loading it this way lets loops that contain barriers depend on it.
fn measure_tile(invocation: Invocation) -> u32 {
    if invocation.lane == 0u {
        let start = invocation.group.x * SORT_TILE;
        tile_length = min(outcome.survivors - min(start, outcome.survivors), SORT_TILE);
    }
    return workgroupUniformLoad(&tile_length);
}

@compute @workgroup_size(JOB_SIZE)
fn count_digits(invocation: Invocation) {
    let tile = invocation.group.x;
    for (var digit = invocation.lane; digit < DIGITS; digit += JOB_SIZE) {
        atomicStore(&places[digit], 0u);
    }
    let count = measure_tile(invocation);
    for (var index = invocation.lane; index < count; index += JOB_SIZE) {
        atomicAdd(&places[digit_of(source[tile * SORT_TILE + index])], 1u);
    }
    workgroupBarrier();
    for (var digit = invocation.lane; digit < DIGITS; digit += JOB_SIZE) {
        sums[digit * order.tiles + tile] = atomicLoad(&places[digit]);
    }
}

@compute @workgroup_size(JOB_SIZE)
fn scan_digits(invocation: Invocation) {
    scan_block(invocation, DIGITS * order.tiles);
}

@compute @workgroup_size(JOB_SIZE)
fn total_digits(invocation: Invocation) {
    scan_totals(invocation.lane, DIGITS * order.tiles);
}

@compute @workgroup_size(JOB_SIZE)
fn scatter(invocation: Invocation) {
    let tile = invocation.group.x;
    let lane = invocation.lane;
    for (var digit = lane; digit < DIGITS; digit += JOB_SIZE) {
        atomicStore(&places[digit], scanned(digit * order.tiles + tile));
        atomicStore(&peers[2u * digit], 0u);
        atomicStore(&peers[2u * digit + 1u], 0u);
    }
    let count = measure_tile(invocation);
    let bit = 1u << (lane % 32u);
    let earlier = select(vec2(bit - 1u, 0u), vec2(0xffffffffu, bit - 1u), lane >= 32u);
    for (var start = 0u; start < count; start += JOB_SIZE) {
        let holds = start + lane < count;
        let entry = source[tile * SORT_TILE + min(start + lane, count - 1u)];
        let digit = digit_of(entry);
        if holds {
            atomicOr(&peers[2u * digit + lane / 32u], bit);
        }
        workgroupBarrier();
        let alike = vec2(atomicLoad(&peers[2u * digit]), atomicLoad(&peers[2u * digit + 1u]));
        let rank = dot(countOneBits(alike & earlier), vec2(1u));
        let place = atomicLoad(&places[digit]);
        workgroupBarrier();
        if holds {
            destination[place + rank] = entry;
            if rank == 0u {
                atomicStore(&places[digit], place + dot(countOneBits(alike), vec2(1u)));
                atomicStore(&peers[2u * digit], 0u);
                atomicStore(&peers[2u * digit + 1u], 0u);
            }
        }
        workgroupBarrier();
    }
}

// Exclusive prefix sums in two dispatches: within blocks, then over the blocks' totals. No
// workgroup waits for another and no subgroup size is assumed. Compaction and sorting share these
// bindings.

@group(0) @binding(0) var<uniform> order: OrderUniform;
@group(0) @binding(1) var<storage, read> source: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> destination: array<vec2u>;
// The draw's `Outcome`, then a bit for each slot that survives, and then the sums.
@group(0) @binding(3) var<storage, read_write> tallies: array<u32>;

var<workgroup> lane_sums: array<u32, JOB_SIZE>;
var<workgroup> group_sum: u32;

// The sum over the lanes before this one. Afterwards `group_sum` holds the sum over all.
fn sum_before(lane: u32, value: u32) -> u32 {
    lane_sums[lane] = value;
    workgroupBarrier();
    if lane == 0u {
        var running = 0u;
        for (var index = 0u; index < JOB_SIZE; index++) {
            let next = running + lane_sums[index];
            lane_sums[index] = running;
            running = next;
        }
        group_sum = running;
    }
    workgroupBarrier();
    return lane_sums[lane];
}

// Replaces the sums from `start` to `end` by their prefix sums, `each` to a lane.
fn scan_range(lane: u32, start: u32, end: u32, each: u32) {
    let first = order.sums + start + lane * each;
    let last = min(first + each, order.sums + end);
    var own = 0u;
    for (var index = first; index < last; index++) {
        own += tallies[index];
    }
    var running = sum_before(lane, own);
    for (var index = first; index < last; index++) {
        let next = running + tallies[index];
        tallies[index] = running;
        running = next;
    }
}

fn blocks_in(count: u32) -> u32 {
    return (count + SCAN_BLOCK - 1u) / SCAN_BLOCK;
}

fn scan_block(block: u32, lane: u32, count: u32) {
    scan_range(lane, block * SCAN_BLOCK, count, SCAN_BLOCK / JOB_SIZE);
    if lane == 0u && block < blocks_in(count) {
        tallies[order.sums + order.totals + block] = group_sum;
    }
}

// The sum of everything before an index, once both dispatches have run.
fn scanned(index: u32) -> u32 {
    return tallies[order.sums + index] + tallies[order.sums + order.totals + index / SCAN_BLOCK];
}

fn scan_totals(lane: u32, count: u32) {
    let blocks = blocks_in(count);
    scan_range(lane, order.totals, order.totals + blocks, (blocks + JOB_SIZE - 1u) / JOB_SIZE);
}

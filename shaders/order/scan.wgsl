// Exclusive prefix sums in two dispatches: within blocks, then over the blocks' totals. No
// workgroup waits for another and no subgroup size is assumed. Compaction and sorting share these
// bindings.

@group(0) @binding(0) var<uniform> order: OrderUniform;
@group(0) @binding(1) var<storage, read> source: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> destination: array<vec2u>;
@group(0) @binding(3) var<storage, read> marks: array<u32>;
@group(0) @binding(4) var<storage, read_write> sums: array<u32>;
@group(0) @binding(5) var<storage, read_write> outcome: Outcome;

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

// Replaces `sums[start..end]` by its prefix sums, `each` to a lane.
fn scan_range(lane: u32, start: u32, end: u32, each: u32) {
    let first = start + lane * each;
    let last = min(first + each, end);
    var own = 0u;
    for (var index = first; index < last; index++) {
        own += sums[index];
    }
    var running = sum_before(lane, own);
    for (var index = first; index < last; index++) {
        let next = running + sums[index];
        sums[index] = running;
        running = next;
    }
}

fn scan_block(invocation: Invocation, count: u32) {
    scan_range(invocation.lane, invocation.group.x * SCAN_BLOCK, count, SCAN_BLOCK / JOB_SIZE);
    if invocation.lane == 0u {
        sums[order.totals + invocation.group.x] = group_sum;
    }
}

fn scan_totals(lane: u32, count: u32) {
    let blocks = (count + SCAN_BLOCK - 1u) / SCAN_BLOCK;
    scan_range(lane, order.totals, order.totals + blocks, (blocks + JOB_SIZE - 1u) / JOB_SIZE);
}

// Compacts and sorts up to `FEW_ITEMS` in one dispatch. Every workgroup gathers all the keys, and
// each invocation counts those that go before its own.

var<workgroup> keys: array<u32, FEW_ITEMS>;
// The slots of this workgroup's share of the survivors.
var<workgroup> own_slots: array<u32, JOB_SIZE>;

@compute @workgroup_size(JOB_SIZE)
fn rank(invocation: Invocation) {
    let job = job_of(invocation);
    let lane = invocation.lane;
    let words = order.slots / 32u;
    let each = (words + JOB_SIZE - 1u) / JOB_SIZE;
    let end = min((lane + 1u) * each, words);
    var found = 0u;
    for (var word = lane * each; word < end; word++) {
        found += countOneBits(marks_in(word));
    }
    var place = sum_before(lane, found);
    for (var word = lane * each; word < end; word++) {
        for (var bits = marks_in(word); bits != 0u; bits &= bits - 1u) {
            let slot = word * 32u + firstTrailingBit(bits);
            keys[place] = source[slot].y;
            if place / JOB_SIZE == job {
                own_slots[place % JOB_SIZE] = slot;
            }
            place++;
        }
    }
    workgroupBarrier();

    let survivors = group_sum;
    let own = job * JOB_SIZE + lane;
    if own == 0u {
        set_up_draw(survivors);
    }
    if own >= survivors {
        return;
    }
    let key = keys[own];
    var before = own;
    if order.is_sorted != 0u {
        before = 0u;
        for (var other = 0u; other < survivors; other++) {
            let other_key = keys[other];
            before += u32(other_key < key || (other_key == key && other < own));
        }
    }
    destination[before] = source[own_slots[lane]];
}

// One step of every GPU emitter. Each invocation owns one slot: it moves the particle there, and if the slot
// is then empty it claims one of the step's births. So there is no free list, and nothing to compact.

struct Dispatch {
    first_work: u32,
    work_count: u32,
    jobs: u32,
    event_room: u32,
    jobs_each: vec2u,
    padding: vec2u,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(2) var plan: texture_2d<u32>;
@group(0) @binding(3) var<storage, read_write> pool: array<vec4u>;
// Events, then the triggers that wait for sub-emitters.
@group(0) @binding(4) var<storage, read_write> scratch: array<vec4u>;
// The number of events, then COUNTER_WORDS for each step of each emitter.
@group(0) @binding(5) var<storage, read_write> counters: array<atomic<u32>>;

// False where no emitter has more than gravity, wind and drag.
override FEATURES: bool = true;

// One slot, and the step of its emitter.
struct Work {
    address: u32,
    exists: bool,
    // It has never been written, so it is empty whatever it holds.
    fresh: bool,
    open: bool,
    leads: bool,
    recipe: u32,
    flags: u32,
    counters: u32,
    details: u32,
    acceleration: vec3f,
    drag: f32,
    shift: vec3f,
    dt: f32,
    life: vec2f,
}

fn plan_words(address: u32) -> vec4u {
    return textureLoad(plan, texel_at(address), 0);
}

fn plan_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(plan_words(address));
}

// The last of `count` records whose first word is at most `value`.
fn find_record(first: u32, count: u32, texels: u32, value: u32) -> u32 {
    var low = 0u;
    var size = count;
    while size > 1u {
        let half = size / 2u;
        low += select(0u, half, plan_words(first + (low + half) * texels).x <= value);
        size -= half;
    }
    return first + low * texels;
}

fn find_work(invocation: Invocation) -> Work {
    let job = job_of(invocation);
    let range = records_that_may_hold(job, dispatch.jobs_each, dispatch.work_count);
    let record = find_record(dispatch.first_work + range.x * WORK_TEXELS, range.y, WORK_TEXELS, job);
    let slots = plan_words(record + WORK_SLOTS);
    let emitter = plan_words(record + WORK_EMITTER);
    let forces = plan_floats(record + WORK_FORCES);
    let time = plan_floats(record + WORK_TIME);
    let life = plan_words(record + WORK_LIFE);
    let slot = (job - slots.x) * JOB_SIZE + invocation.lane;
    return Work(
        slots.y + slot * (emitter.y & STRIDE_MASK),
        (job < dispatch.jobs) && (slot < slots.z),
        slot >= slots.w,
        (slot < emitter.z),
        slot == 0u && has(emitter.y, WORK_FIRST_REGION),
        emitter.x, emitter.y, emitter.w, life.z,
        forces.xyz, forces.w, time.xyz, time.w, bitcast<vec2f>(life.xy),
    );
}

fn load_state(work: Work) -> State {
    let first = bitcast<vec4f>(pool[work.address]);
    let second = pool[work.address + 1u];
    return State(first.xyz, select(first.w, -1.0, work.fresh), bitcast<vec3f>(second.xyz), second.w, vec3(1.0), 0u);
}

fn store_state(work: Work, state: State) {
    pool[work.address] = bitcast<vec4u>(vec4(state.position, state.age));
    pool[work.address + 1u] = vec4(bitcast<vec3u>(state.velocity), state.id);
}

// The whole step where there are no births and no features.
@compute @workgroup_size(JOB_SIZE)
fn coast(invocation: Invocation) {
    let work = find_work(invocation);
    if !work.exists {
        return;
    }
    var state = load_state(work);
    if state.age >= 0.0 {
        let integrals = drag_integrals(work.drag, work.dt);
        let change = work.acceleration - state.velocity * work.drag;
        state.position += work.shift + state.velocity * work.dt + change * integrals.y;
        state.velocity += change * integrals.x;
        state.age += work.dt;
        if state.age >= work.life.x + work.life.y * random(state.id, CHANNEL_LIFE) {
            state.age = -1.0;
            atomicAdd(&counters[work.counters + COUNTER_DIED], 1u);
        }
    }
    store_state(work, state);
}

// The births of this step, and the number that the first of them gets.
fn count_births(work: Work) -> vec2u {
    let scheduled = plan_words(work.details + DETAIL_BIRTHS);
    if !FEATURES || !has(work.flags, WORK_CHILD) {
        return scheduled.xw;
    }
    // The parent's dispatch has ended, so this counter is final.
    let triggers = min(atomicLoad(&counters[work.counters + COUNTER_TRIGGERS]), plan_words(work.details + DETAIL_FAMILY).w);
    let births = triggers * table_words(work.recipe + RECIPE_SPEED).w;
    var first_number = 0u;
    if has(work.flags, WORK_REPLACES) {
        // Only the GPU knows the running total. Two texels take turns, so that it is never read as it is written.
        let turn = u32(has(work.flags, WORK_ODD_TURN));
        first_number = select(pool[scheduled.w + turn].x, 0u, has(work.flags, WORK_FIRST_TURN));
        if work.leads {
            pool[scheduled.w + 1u - turn] = vec4(first_number + births);
        }
    }
    return vec2(births, first_number);
}

@compute @workgroup_size(JOB_SIZE)
fn simulate(invocation: Invocation) {
    let work = find_work(invocation);
    if !work.exists {
        return;
    }
    let extended = FEATURES && has(work.flags, WORK_EXTENDED);
    var state = load_state(work);
    if extended {
        let third = pool[work.address + 2u];
        state.tint = bitcast<vec3f>(third.xyz);
        state.number = third.w;
    }
    let births = count_births(work);
    let capacity = table_words(work.recipe + RECIPE_SPEED).z;
    let skipped = select(0u, births.x - min(births.x, capacity), has(work.flags, WORK_REPLACES));

    // First the particle that was here, then perhaps its successor.
    for (var turn = u32(state.age < 0.0); turn < 2u; turn++) {
        var time = 0.0;
        if turn == 1u {
            let claims = &counters[work.counters + COUNTER_CLAIMED];
            if state.age >= 0.0 || !work.open || skipped + atomicLoad(claims) >= births.x {
                break;
            }
            let index = skipped + atomicAdd(claims, 1u);
            if index >= births.x {
                break;
            }
            state = give_birth(work, index);
            state.number = births.y + index;
            time = state.age;
            state.age = 0.0;
        }
        state = advance(work, state, time, turn == 1u, has(work.flags, WORK_REPLACES) && births.x + births.y - state.number > capacity);
    }
    store_state(work, state);
    if extended {
        pool[work.address + 2u] = vec4(bitcast<vec3u>(state.tint), state.number);
    }
}

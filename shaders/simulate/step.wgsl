// One step of every GPU emitter. Each invocation owns one slot: it moves the particle there, and if
// the slot is then empty it claims one of the step's births. So there is no free list, and nothing
// to compact. `GENERAL` is false where no emitter has more than gravity, wind and drag, and the
// `STEP_` switches leave out what a general dispatch does not need.

@group(0) @binding(0) var<uniform> dispatch: DispatchUniform;
@group(0) @binding(2) var plan: texture_2d<u32>;
@group(0) @binding(3) var<storage, read_write> pool: array<vec4u>;
// Events, then the spawns that wait for sub-emitters.
@group(0) @binding(4) var<storage, read_write> scratch: array<vec4u>;
// The number of events, then `StepCounters` for each step of each emitter.
@group(0) @binding(5) var<storage, read_write> counters: array<atomic<u32>>;

// The place of one particle, and the step of its emitter.
struct Slot {
    work: SlotWork,
    // Among the work's slots.
    index: u32,
    // In the pool.
    address: u32,
    exists: bool,
}

// The births of a step, and the number that the first of them gets.
struct Births {
    count: u32,
    first_number: u32,
}

fn plan_words(address: u32) -> vec4u {
    return textureLoad(plan, texel_at(address), 0);
}

fn pool_words(address: u32) -> vec4u {
    return pool[address];
}

fn scratch_words(address: u32) -> vec4u {
    return scratch[address];
}

fn set_pool_words(address: u32, words: vec4u) {
    pool[address] = words;
}

fn set_scratch_words(address: u32, words: vec4u) {
    scratch[address] = words;
}

fn details_of(work: SlotWork) -> StepDetails {
    return load_step_details(work.details + STEP_BIRTHS_TEXELS);
}

// For records that begin with a rising word: the address of the last whose word is at most `value`.
fn find_record(records: u32, among: Candidates, texels: u32, value: u32) -> u32 {
    var low = among.first;
    var size = among.count;
    while size > 1u {
        let half = size / 2u;
        low += select(0u, half, plan_words(records + (low + half) * texels)[0] <= value);
        size -= half;
    }
    return records + low * texels;
}

const_assert SLOT_WORK_FIRST_JOB == 0u && BIRTH_RUN_FIRST == 0u;

fn find_slot(invocation: Invocation) -> Slot {
    let job = job_of(invocation);
    let among =
        records_that_may_hold(job, dispatch.fewest_jobs, dispatch.most_jobs, dispatch.work_count);
    let work = load_slot_work(find_record(dispatch.first_work, among, SLOT_WORK_TEXELS, job));
    let index = (job - work.first_job) * JOB_SIZE + invocation.lane;
    let exists = job < dispatch.jobs && index < work.slots;
    return Slot(work, index, work.address + index * work.stride, exists);
}

fn load_state(slot: Slot) -> State {
    let place = load_particle_place(slot.address);
    let motion = load_particle_motion(slot.address + 1u);
    // A slot that has never been written is empty, whatever it holds.
    let age = select(-1.0, place.age, slot.index < slot.work.written);
    return new_state(place.position, age, motion.velocity, motion.id);
}

fn store_state(slot: Slot, state: State) {
    store_particle_place(slot.address, ParticlePlace(state.position, state.age));
    store_particle_motion(slot.address + 1u, ParticleMotion(state.velocity, state.id));
}

// The whole step where there are no births, and only uniform forces.
@compute @workgroup_size(JOB_SIZE)
fn step_ballistic(invocation: Invocation) {
    let slot = find_slot(invocation);
    if !slot.exists {
        return;
    }
    let work = slot.work;
    var state = load_state(slot);
    if state.age >= 0.0 {
        state.position += work.shift;
        state = move_ballistic(work, state, work.dt);
        if state.age >= pick(work.life, state.id, CHANNEL_LIFE) {
            state.age = -1.0;
            atomicAdd(&counters[work.counters + STEP_COUNTERS_DIED], 1u);
        }
    }
    store_state(slot, state);
}

fn count_births(slot: Slot) -> Births {
    let work = slot.work;
    let scheduled = load_step_births(work.details);
    if !STEP_SUB_EMITTERS || !has(work.flags, WORK_SUB_EMITTER) {
        return Births(scheduled.count, scheduled.first_number);
    }
    // The parent's dispatch has ended, so this counter is final.
    let details = details_of(work);
    let triggers = atomicLoad(&counters[work.counters + STEP_COUNTERS_TRIGGERS]);
    let count = min(triggers, details.trigger_room) * emitter_births_per_trigger(work.emitter);
    var first_number = 0u;
    if has(work.flags, WORK_REPLACES_OLDEST) {
        // Only the GPU knows the running total. Two records take turns, so that it is never read
        // as it is written.
        let turn = u32(has(work.flags, WORK_ODD_TURN));
        if !has(work.flags, WORK_FIRST_TURN) {
            first_number = load_birth_total(details.birth_totals + turn).births;
        }
        if slot.index == 0u && has(work.flags, WORK_FIRST_REGION) {
            store_birth_total(details.birth_totals + 1u - turn, BirthTotal(first_number + count));
        }
    }
    return Births(count, first_number);
}

// The number of a birth for an empty slot. It is not below the count if there is none.
fn claim_birth(slot: Slot, state: State, skipped: u32, births: Births) -> u32 {
    let claims = &counters[slot.work.counters + STEP_COUNTERS_CLAIMED];
    if STEP_CHAINS && has(emitter_features(slot.work.emitter), FEATURE_CHAIN) {
        // The latest birth whose number falls on this slot of the ring.
        let back = (births.first_number + births.count - 1u - slot.index) & (slot.work.slots - 1u);
        if state.age < 0.0 && skipped + back < births.count {
            atomicAdd(claims, 1u);
            return births.count - 1u - back;
        }
        return 0xffffffffu;
    }
    let is_open = state.age < 0.0 && slot.index < slot.work.open;
    if is_open && skipped + atomicLoad(claims) < births.count {
        return skipped + atomicAdd(claims, 1u);
    }
    return 0xffffffffu;
}

@compute @workgroup_size(JOB_SIZE)
fn step_with_births(invocation: Invocation) {
    let slot = find_slot(invocation);
    if !slot.exists {
        return;
    }
    let work = slot.work;
    let has_extras = GENERAL && has(work.flags, WORK_EXTRAS);
    var state = load_state(slot);
    if has_extras {
        load_extras(slot, &state);
    }
    let births = count_births(slot);
    let capacity = emitter_capacity(work.emitter);
    let replaces = has(work.flags, WORK_REPLACES_OLDEST);
    // Births that younger ones of the same step would replace at once.
    let skipped = select(0u, births.count - min(births.count, capacity), replaces);

    // First the particle that was here, then perhaps its successor.
    var birth = claim_birth(slot, state, skipped, births);
    if state.age >= 0.0 || birth < births.count {
        loop {
            let is_newborn = birth < births.count;
            var time = 0.0;
            if is_newborn {
                state = give_birth(work, birth);
                state.number = births.first_number + birth;
                time = state.age;
                state.age = 0.0;
            }
            let births_since = births.first_number + births.count - state.number;
            let is_evicted = has(work.flags, WORK_EVICTS) && slot.index >= work.open;
            let is_surplus = is_evicted || (replaces && births_since > capacity);
            state = advance(slot, state, time, is_newborn, is_surplus);
            let left = Births(select(births.count, 0u, is_newborn), births.first_number);
            birth = claim_birth(slot, state, skipped, left);
            continuing {
                break if birth >= births.count;
            }
        }
    }
    store_state(slot, state);
    if has_extras {
        store_extras(slot, state);
    }
}

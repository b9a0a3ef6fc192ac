// Moves one particle through one step.

// What happened to one particle in one step.
struct ParticleStep {
    start: State,
    end: State,
    // Seconds into the step.
    start_time: f32,
    end_time: f32,
    // The first impact. The normal is zero if there was none.
    contact: State,
    normal: vec3f,
    is_newborn: bool,
    died: bool,
    // Whether it ends the step at rest on a surface.
    is_still: bool,
}

// The bits of 1e18, whose square an `f32` can still hold.
const LARGEST_FINITE_BITS = 0x5d5e0b6bu;

// Looks at the bits, because a compiler may assume that floats are never NaN.
fn is_finite(state: State) -> bool {
    // Casting a `vec3` member would not compile on Metal with naga 30.
    let magnitude = vec4(0x7fffffffu);
    let position = bitcast<vec4u>(vec4(state.position, 0.0)) & magnitude;
    let velocity = bitcast<vec4u>(vec4(state.velocity, 0.0)) & magnitude;
    return all(max(position, velocity) < vec4(LARGEST_FINITE_BITS));
}

// Under the uniform forces alone.
fn move_ballistic(work: SlotWork, start: State, seconds: f32) -> State {
    let gains = drag_integrals(work.drag, seconds);
    let change = work.acceleration - start.velocity * work.drag;
    var end = start;
    end.position += start.velocity * seconds + change * gains.position;
    end.velocity += change * gains.velocity;
    end.age += seconds;
    return end;
}

// `time` is when in the step the particle sets off. The result's age is negative if it is gone.
fn advance(slot: Slot, stored: State, time: f32, is_newborn: bool, is_surplus: bool) -> State {
    let work = slot.work;
    let life = pick(work.life, stored.id, CHANNEL_LIFE);
    var start = stored;
    if !is_newborn {
        if STEP_BEHAVIOURS {
            start = apply_behaviour(work, start, life);
        }
        var rescale = 1.0;
        if STEP_SPACES {
            rescale = details_of(work).rescale;
        }
        if STEP_TRAILS {
            shift_trail(slot, rescale);
        }
        start.position = start.position * rescale + work.shift;
        start.velocity *= rescale;
        start.age = min(start.age, life);
    }
    let expires = start.age + (work.dt - time) >= life;
    let seconds = select(work.dt - time, life - start.age, expires);
    let end_time = time + seconds;
    var own = ParticleStep(start, start, time, end_time, start, vec3(), is_newborn, expires, false);
    own.end.age += seconds;
    if !GENERAL {
        own.end = move_ballistic(work, start, seconds);
    } else if !has(start.id, STUCK) {
        integrate(work, &own, seconds, life);
    }

    let stays_finite = is_finite(start) && is_finite(own.end);
    let replaced = is_surplus && !own.died;
    if GENERAL && stays_finite && !replaced {
        record(slot, own);
    }
    if own.died || replaced || !stays_finite {
        own.end.age = -1.0;
        let counter = select(STEP_COUNTERS_DIED, STEP_COUNTERS_REPLACED, replaced);
        atomicAdd(&counters[work.counters + counter], 1u);
    }
    return own.end;
}

fn apply_behaviour(work: SlotWork, state: State, life: f32) -> State {
    let which = emitter_behaviour(work.emitter);
    if which == 0u {
        return state;
    }
    let details = details_of(work);
    let parameters = join_parameters(details.low_parameters, details.high_parameters);
    let id = state.id >> 1u;
    var particle = Particle(state.position, state.velocity, state.tint, true, state.age, id);
    custom_update(which, &particle, Context(work.dt, details.time, details.origin, parameters));
    let age = select(life, state.age, particle.alive);
    return State(particle.position, age, particle.velocity, state.id, particle.tint, state.number);
}

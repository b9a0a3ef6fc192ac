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
    collider: u32,
    is_newborn: bool,
    died: bool,
    // Whether it ends the step at rest on a surface.
    is_still: bool,
    // When in the step it stuck; negative if it did not.
    stuck_at: f32,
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

// The time that a particle has in a step.
struct Lifespan {
    // At the start.
    age: f32,
    seconds: f32,
    // Whether that is all the time that it has.
    expires: bool,
}

fn lifespan(work: SlotWork, state: State, life: f32, time: f32, is_newborn: bool) -> Lifespan {
    var last_age = life;
    if STEP_EXTRAS && is_dead(state) {
        let points = f32(emitter_trail_points(work.emitter));
        last_age = state.clocks.died_at + points / emitter_trail_rate(work.emitter);
    }
    let age = min(state.age, last_age);
    let available = work.dt - time;
    if STEP_HOLDS && has(emitter_features(work.emitter), FEATURE_ALWAYS_SHOWN) {
        let since_frame = details_of(work).since_frame;
        let is_recent = is_newborn || age < since_frame * SAME_TIME;
        if since_frame >= 0.0 && is_recent && age < life && !is_dead(state) {
            return Lifespan(age, max(min(available, 0.5 * life - age), 0.0), false);
        }
    }
    let expires = age + available >= last_age;
    return Lifespan(age, select(available, last_age - age, expires), expires);
}

// For a particle that was alive before the step.
fn begin_step(slot: Slot, stored: State) -> State {
    let work = slot.work;
    var state = stored;
    if STEP_BEHAVIOURS {
        state = apply_behaviour(work, state);
    }
    var rescale = 1.0;
    if STEP_SPACES {
        rescale = details_of(work).rescale;
    }
    if STEP_TRAILS {
        shift_trail(slot, rescale, work.shift);
    }
    state.position = state.position * rescale + work.shift;
    state.velocity *= rescale;
    state.drift *= rescale;
    return state;
}

// `time` is when in the step the particle sets off. The result's age is negative if it is gone.
fn advance(slot: Slot, stored: State, time: f32, is_newborn: bool, is_surplus: bool) -> State {
    let work = slot.work;
    let life = pick(work.life, stored.id, CHANNEL_LIFE) * stored.factors.life;
    var own: ParticleStep;
    own.start = stored;
    if !is_newborn {
        own.start = begin_step(slot, stored);
    }
    if STEP_WRAPS {
        let jump = wrapping(work.emitter, own.start.position - details_of(work).wrap_center);
        own.start.position += jump;
        if STEP_TRAILS {
            shift_trail(slot, 1.0, jump);
        }
    }
    let span = lifespan(work, own.start, life, time, is_newborn);
    let was_dead = is_dead(stored);
    own.start.age = span.age;
    own.end = own.start;
    own.end.age += span.seconds;
    own.start_time = time;
    own.end_time = time + span.seconds;
    own.is_newborn = is_newborn;
    own.died = span.expires && !was_dead;
    own.stuck_at = -1.0;
    if !GENERAL {
        own.end = move_ballistic(work, own.start, span.seconds);
    } else if !has(stored.id, STUCK) && !was_dead {
        integrate(work, &own, span.seconds, life);
    }

    var is_gone = own.died;
    if STEP_EXTRAS {
        let features = emitter_features(work.emitter);
        var end = own.end;
        let is_stuck = has(end.id, STUCK);
        if has(features, FEATURE_RIDES) && is_stuck {
            ride(work, &end, own.stuck_at);
        }
        if has(features, FEATURE_STOPS_SPINNING) && (own.is_still || is_stuck) && !was_dead {
            end.clocks.rested += span.seconds;
        }
        if has(features, FEATURE_TRAIL_PLAYS_OUT) {
            end.clocks.died_at = select(end.clocks.died_at, end.age, own.died);
            is_gone = span.expires && was_dead;
        }
        own.end = end;
    }
    let stays_finite = is_finite(own.start) && is_finite(own.end);
    let replaced = is_surplus && !is_gone;
    if GENERAL && stays_finite && !replaced {
        record(slot, own);
    }
    if is_gone || replaced || !stays_finite {
        own.end.age = -1.0;
        let counter = select(STEP_COUNTERS_DIED, STEP_COUNTERS_REPLACED, replaced);
        atomicAdd(&counters[work.counters + counter], 1u);
    }
    return own.end;
}

fn apply_behaviour(work: SlotWork, state: State) -> State {
    let which = emitter_behaviour(work.emitter);
    if which == 0u {
        return state;
    }
    let details = details_of(work);
    let parameters = join_parameters(details.low_parameters, details.high_parameters);
    let id = state.id >> 1u;
    var particle = Particle(state.position, state.velocity, state.tint, true, state.age, id);
    let clock = BillboardClock(details.seconds, details.fraction);
    let context = Context(work.dt, details.time, details.origin, parameters, clock);
    custom_update(which, &particle, context);
    var changed = state;
    changed.position = particle.position;
    changed.velocity = particle.velocity;
    changed.tint = particle.tint;
    changed.age = select(ENDLESS, state.age, particle.alive);
    return changed;
}

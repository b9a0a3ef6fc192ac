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
}

// The bits of 1e18, whose square an `f32` can still hold.
const LARGEST_FINITE_BITS = 0x5d5e0b6bu;

fn shortened(vector: vec3f, longest: f32) -> vec3f {
    return vector * min(longest / max(length(vector), 1e-12), 1.0);
}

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
        if STEP_TRAILS {
            shift_trail(slot);
        }
        start.position += work.shift;
        start.age = min(start.age, life);
    }
    let expires = start.age + (work.dt - time) >= life;
    let seconds = select(work.dt - time, life - start.age, expires);
    var own = ParticleStep(start, start, time, time + seconds, start, vec3(), is_newborn, expires);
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

fn integrate(work: SlotWork, own: ptr<function, ParticleStep>, seconds: f32, life: f32) {
    let details = details_of(work);
    let middle_age = (*own).start.age + 0.5 * seconds;
    let pace = scales_at(work.emitter, middle_age / life).pace;
    let limit = emitter_speed_limit(work.emitter);
    var state = (*own).end;
    var time = (*own).start_time;
    var remaining = seconds;

    var acceleration = work.acceleration;
    let halfway = state.position + state.velocity * (remaining * pace * 0.5);
    let input = ForceInput(halfway, state.velocity, middle_age, state.id);
    if STEP_FIELDS && details.field_count > 0u {
        acceleration += sum_of_fields(details, input);
    }

    for (var impacts = 0u; impacts < MAX_IMPACTS && remaining > 0.0; impacts++) {
        let gains = drag_integrals(work.drag, remaining);
        let change = acceleration - state.velocity * work.drag;
        let end_velocity = shortened(state.velocity + change * gains.velocity, limit);
        let travel = state.velocity * remaining + change * gains.position;
        let end = state.position + shortened(travel, remaining * limit) * pace;
        let time_left = work.dt - time;
        let path = Path(state.position, end, time_left, time_left - remaining);
        let impact = first_impact(details, path);
        if !STEP_COLLIDERS || impact.fraction > 1.0 {
            state.position = end;
            state.velocity = end_velocity;
            break;
        }
        let collider = impact.collider;
        let normal = impact.normal;
        state.position += (end - state.position) * impact.fraction + impact.correction;
        time += remaining * impact.fraction;
        remaining -= remaining * impact.fraction;

        // Relative to the surface.
        let met_at = state.velocity + (end_velocity - state.velocity) * impact.fraction;
        let arriving = met_at - collider.velocity;
        let approach = max(-dot(arriving, normal), 0.0);
        let pressure = max(-dot(acceleration, normal), 0.0);
        let rests = approach <= pressure * REST_TIME;
        let along = across(arriving, normal);
        var response = along * (1.0 - collider.friction) + normal * (approach * collider.bounce);
        if rests {
            let braking = collider.friction * (approach + pressure * remaining);
            response = shortened(along, max(length(along) - braking, 0.0));
            acceleration += normal * pressure;
        }
        state.velocity = response + normal * max(dot(arriving, normal), 0.0) + collider.velocity;

        var contact = state;
        contact.age = (*own).start.age + (time - (*own).start_time);
        var ends = true;
        switch collider.response {
            case RESPONSE_BOUNCE: {
                ends = false;
            }
            case RESPONSE_STICK: {
                state.velocity = vec3(0.0);
                state.id |= STUCK;
            }
            case RESPONSE_DIE: {
                state.age = contact.age;
                (*own).end_time = time;
                (*own).died = true;
            }
            default: {}
        }
        if (ends || !rests) && all((*own).normal == vec3(0.0)) {
            (*own).contact = contact;
            (*own).normal = normal;
        }
        if ends {
            break;
        }
    }
    (*own).end = state;
}

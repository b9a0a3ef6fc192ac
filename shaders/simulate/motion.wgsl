// Moves one particle through one step.

// One particle's step.
struct Journey {
    start: State,
    end: State,
    // Seconds into the step at the start and the end.
    times: vec2f,
    // The first impact; its normal is zero if there was none.
    contact: State,
    normal: vec3f,
    newborn: bool,
    died: bool,
}

// For `dv/dt = a - drag·v`: what velocity and position gain, as multiples of the initial `dv/dt`.
fn drag_integrals(drag: f32, seconds: f32) -> vec2f {
    let z = drag * seconds;
    if z >= 0.5 {
        let first = (1.0 - exp(-z)) / drag;
        return vec2(first, (seconds - first) / drag);
    }
    let tail = 1.0 / 120.0 - z * (1.0 / 720.0 - z * (1.0 / 5040.0 - z / 40320.0));
    let second = (0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z * tail))) * seconds * seconds;
    return vec2(seconds - second * drag, second);
}

fn shortened(vector: vec3f, longest: f32) -> vec3f {
    return vector * min(longest / max(length(vector), 1e-12), 1.0);
}

// Looks at the bits, because a compiler may assume that floats are never NaN.
fn is_sound(vector: vec3f) -> bool {
    return all((bitcast<vec3u>(vector) & vec3(0x7fffffffu)) < vec3(0x5d5e0b6bu));
}

// `time` is when in the step the particle sets off. The result's age is negative if it is gone.
fn advance(work: Work, stored: State, time: f32, newborn: bool, replaced: bool) -> State {
    let life = work.life.x + work.life.y * random(stored.id, CHANNEL_LIFE);
    var start = stored;
    if !newborn {
        if FEATURES {
            start = behave(work, start, life);
            shift_trail(work);
        }
        start.position += work.shift;
        start.age = min(start.age, life);
    }
    let expires = start.age + (work.dt - time) >= life;
    let seconds = select(work.dt - time, life - start.age, expires);
    var journey = Journey(start, start, vec2(time, time + seconds), start, vec3(0.0), newborn, expires);
    journey.end.age += seconds;
    if !FEATURES {
        let integrals = drag_integrals(work.drag, seconds);
        let change = work.acceleration - start.velocity * work.drag;
        journey.end.position += start.velocity * seconds + change * integrals.y;
        journey.end.velocity += change * integrals.x;
    } else if !has(start.id, 1u) {
        fly(work, &journey, seconds, (start.age + 0.5 * seconds) / life);
    }

    let sound = is_sound(start.position) && is_sound(start.velocity) && is_sound(journey.end.position) && is_sound(journey.end.velocity);
    let pushed_out = replaced && !journey.died;
    if FEATURES && sound && !pushed_out {
        record(work, journey);
    }
    if journey.died || pushed_out || !sound {
        journey.end.age = -1.0;
        atomicAdd(&counters[work.counters + select(COUNTER_DIED, COUNTER_REPLACED, pushed_out)], 1u);
    }
    return journey.end;
}

fn behave(work: Work, state: State, life: f32) -> State {
    let which = table_words(work.recipe + RECIPE_MESH).z;
    if which == 0u {
        return state;
    }
    let place = plan_floats(work.details + DETAIL_PLACE);
    let a = plan_floats(work.details + DETAIL_PARAMETERS);
    let b = plan_floats(work.details + DETAIL_PARAMETERS + 1u);
    var particle = Particle(state.position, state.velocity, state.tint, true, state.age, state.id >> 1u);
    custom_update(which, &particle, Context(work.dt, place.w, place.xyz, array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w)));
    return State(particle.position, select(life, state.age, particle.alive), particle.velocity, state.id, particle.tint, state.number);
}

fn fly(work: Work, journey: ptr<function, Journey>, seconds: f32, progress: f32) {
    let influences = plan_words(work.details + DETAIL_INFLUENCES);
    let pace = lut_at(table_words(work.recipe + RECIPE_BASE).y, progress).w;
    let limit = table_floats(work.recipe + RECIPE_DIRECTION).w;
    var state = (*journey).end;
    var time = (*journey).times.x;
    var remaining = seconds;
    var acceleration = work.acceleration;
    let halfway = state.position + state.velocity * (remaining * pace * 0.5);
    for (var index = 0u; index < influences.y; index++) {
        acceleration += field_acceleration(influences.x + index * FIELD_TEXELS, halfway);
    }

    for (var impacts = 0u; impacts < MAX_IMPACTS && remaining > 0.0; impacts++) {
        let integrals = drag_integrals(work.drag, remaining);
        let change = acceleration - state.velocity * work.drag;
        let end_velocity = shortened(state.velocity + change * integrals.x, limit);
        let end = state.position + shortened(state.velocity * remaining + change * integrals.y, remaining * limit) * pace;
        let impact = first_impact(influences.zw, state.position, end, work.dt - time - vec2(0.0, remaining));
        if impact.fraction > 1.0 {
            state.position = end;
            state.velocity = end_velocity;
            break;
        }
        let obstacle = impact.obstacle;
        let normal = impact.normal;
        state.position += (end - state.position) * impact.fraction + impact.correction;
        time += remaining * impact.fraction;
        remaining -= remaining * impact.fraction;

        let arriving = state.velocity + (end_velocity - state.velocity) * impact.fraction - obstacle.velocity;
        let approach = max(-dot(arriving, normal), 0.0);
        let pressure = max(-dot(acceleration, normal), 0.0);
        let rests = approach <= pressure * REST_TIME;
        let along = across(arriving, normal);
        var response = along * (1.0 - obstacle.friction) + normal * (approach * obstacle.bounce);
        if rests {
            response = shortened(along, max(length(along) - obstacle.friction * (approach + pressure * remaining), 0.0));
            acceleration += normal * pressure;
        }
        state.velocity = response + normal * max(dot(arriving, normal), 0.0) + obstacle.velocity;

        let age = (*journey).start.age + (time - (*journey).times.x);
        if (obstacle.response != RESPONSE_BOUNCE || !rests) && all((*journey).normal == vec3(0.0)) {
            (*journey).contact = state;
            (*journey).contact.age = age;
            (*journey).normal = normal;
        }
        if obstacle.response == RESPONSE_STICK {
            state.velocity = vec3(0.0);
            state.id |= 1u;
            break;
        }
        if obstacle.response == RESPONSE_DIE {
            state.age = age;
            (*journey).times.y = time;
            (*journey).died = true;
            break;
        }
    }
    (*journey).end = state;
}

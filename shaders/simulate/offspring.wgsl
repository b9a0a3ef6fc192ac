// What a particle leaves behind in a step: births for sub-emitters, events and trail points.

fn trail_address(work: Work) -> u32 {
    return work.address + select(2u, 3u, has(work.flags, WORK_EXTENDED));
}

fn shift_trail(work: Work) {
    let points = select(0u, table_words(work.recipe + RECIPE_TRAIL).y, any(work.shift != vec3(0.0)));
    for (var point = trail_address(work); point < trail_address(work) + points; point++) {
        pool[point] = bitcast<vec4u>(bitcast<vec4f>(pool[point]) + vec4(work.shift, 0.0));
    }
}

// The first and last whole multiple of `1 / rate` seconds of age within the step.
fn ticks(journey: Journey, rate: f32) -> vec2u {
    let last = u32(journey.end.age * rate);
    return vec2(max(u32(journey.start.age * rate), last - min(last, MAX_TICKS)) + 1u, last);
}

fn state_at_tick(journey: Journey, tick: u32, rate: f32) -> State {
    var state = journey.start;
    state.age = f32(tick) / rate;
    let blend = saturate((state.age - journey.start.age) / max(journey.end.age - journey.start.age, 1e-30));
    state.position = mix(state.position, journey.end.position, blend);
    state.velocity = mix(state.velocity, journey.end.velocity, blend);
    return state;
}

fn record(work: Work, journey: Journey) {
    let trail = table_words(work.recipe + RECIPE_TRAIL);
    if trail.y > 0u {
        let rate = bitcast<f32>(trail.x);
        for (var point = 0u; point < select(0u, trail.y, journey.newborn); point++) {
            pool[trail_address(work) + point] = bitcast<vec4u>(vec4(journey.start.position, 0.0));
        }
        let due = ticks(journey, rate);
        for (var tick = due.x; tick <= due.y; tick++) {
            pool[trail_address(work) + tick % trail.y] = bitcast<vec4u>(vec4(state_at_tick(journey, tick, rate).position, 0.0));
        }
    }
    let touched = any(journey.normal != vec3(0.0));
    let family = plan_words(work.details + DETAIL_FAMILY);
    for (var index = 0u; index < family.y; index++) {
        follow_link(work, journey, touched, family.x + index * LINK_TEXELS);
    }
    if has(work.flags, WORK_REPORTS) {
        if touched {
            report(work, journey.contact, journey.normal);
        }
        if journey.died {
            report(work, journey.end, vec3(0.0));
        }
    }
}

fn follow_link(work: Work, journey: Journey, touched: bool, link: u32) {
    let child = plan_words(link);
    let rule = plan_words(link + 1u);
    let rate = bitcast<f32>(rule.y);
    var state = journey.start;
    // The ordinals of this step's triggers, from the first to the last.
    var due = vec2(1u, 0u);
    if rule.x == TRIGGER_EVERY {
        due = ticks(journey, rate);
    } else if rule.x == TRIGGER_BIRTH && journey.newborn {
        due = vec2(0u);
    } else if rule.x == TRIGGER_DEATH && journey.died {
        due = vec2(0u);
        state = journey.end;
    } else if rule.x == TRIGGER_COLLISION && touched {
        due = vec2(u32(journey.contact.age * IMPACTS_PER_SECOND));
        state = journey.contact;
    }
    for (var ordinal = due.x; ordinal <= due.y; ordinal++) {
        if rule.x == TRIGGER_EVERY {
            state = state_at_tick(journey, ordinal, rate);
        }
        let id = derive(derive(state.id | 1u, 64u + child.w), ordinal);
        if random(id, CHANNEL_CHANCE) >= bitcast<f32>(rule.z) {
            continue;
        }
        let place = atomicAdd(&counters[child.z + COUNTER_TRIGGERS], 1u);
        if place >= child.y {
            continue;
        }
        var tint = vec4(1.0);
        if rule.w != 0u {
            tint = appearance(work.recipe, state).color;
        }
        let time = clamp(journey.times.x + (state.age - journey.start.age), 0.0, min(journey.times.y, work.dt));
        let address = child.x + place * TRIGGER_TEXELS;
        scratch[address] = bitcast<vec4u>(vec4(state.position, time));
        scratch[address + 1u] = vec4(bitcast<vec3u>(state.velocity), id);
        scratch[address + 2u] = bitcast<vec4u>(tint);
    }
}

fn report(work: Work, state: State, normal: vec3f) {
    let place = atomicAdd(&counters[0], 1u);
    if place < dispatch.event_room {
        scratch[place * EVENT_TEXELS] = vec4(bitcast<vec3u>(state.position), work.counters);
        scratch[place * EVENT_TEXELS + 1u] = vec4(bitcast<vec3u>(state.velocity), state.id);
        scratch[place * EVENT_TEXELS + 2u] = bitcast<vec4u>(vec4(normal, 0.0));
    }
}

// What a particle leaves behind in a step: births for sub-emitters, events and trail points.

// Whole numbers from the first to the last; none if the last is less.
struct Ordinals {
    first: u32,
    last: u32,
}

// The ring of past positions ends the slot.
fn trail_address(slot: Slot) -> u32 {
    return slot.address + slot.work.stride - emitter_trail_points(slot.work.emitter);
}

fn shift_trail(slot: Slot, rescale: f32, shift: vec3f) {
    let has_moved = rescale != 1.0 || any(shift != vec3(0.0));
    let points = select(0u, emitter_trail_points(slot.work.emitter), has_moved);
    for (var point = 0u; point < points; point++) {
        let address = trail_address(slot) + point;
        let position = load_trail_point(address).position * rescale + shift;
        store_trail_point(address, TrailPoint(position));
    }
}

// The whole multiples of `1 / rate` seconds of age within the step.
fn ticks(own: ParticleStep, rate: f32) -> Ordinals {
    let last = u32(own.end.age * rate);
    return Ordinals(max(u32(own.start.age * rate), last - min(last, MAX_TICKS)) + 1u, last);
}

fn state_at_tick(own: ParticleStep, tick: u32, rate: f32) -> State {
    var state = own.start;
    state.age = f32(tick) / rate;
    let blend = saturate((state.age - own.start.age) / max(own.end.age - own.start.age, 1e-30));
    state.position = mix(state.position, own.end.position, blend);
    state.velocity = mix(state.velocity, own.end.velocity, blend);
    return state;
}

fn has_touched(own: ParticleStep) -> bool {
    return any(own.normal != vec3(0.0));
}

fn record(slot: Slot, own: ParticleStep) {
    let work = slot.work;
    if STEP_TRAILS && emitter_trail_points(work.emitter) > 0u {
        extend_trail(slot, own);
    }
    let details = details_of(work);
    if STEP_CHILDREN && details.link_count > 0u && !is_dead(own.start) {
        follow_links(work, own, details);
    }
    if STEP_EVENTS && has(work.flags, WORK_REPORTS) {
        if has_touched(own) {
            report(work, own.contact, own.normal, own.collider);
        }
        if own.died {
            report(work, own.end, vec3(0.0), 0u);
        }
    }
}

fn extend_trail(slot: Slot, own: ParticleStep) {
    let points = emitter_trail_points(slot.work.emitter);
    let rate = emitter_trail_rate(slot.work.emitter);
    let ring = trail_address(slot);
    for (var point = 0u; point < select(0u, points, own.is_newborn); point++) {
        store_trail_point(ring + point, TrailPoint(own.start.position));
    }
    let due = ticks(own, rate);
    for (var tick = due.first; tick <= due.last; tick++) {
        let position = state_at_tick(own, tick, rate).position;
        store_trail_point(ring + tick % points, TrailPoint(position));
    }
}

// For an emitter that has at least one.
fn follow_links(work: SlotWork, own: ParticleStep, details: StepDetails) {
    var index = 0u;
    loop {
        let address = details.links + index * (CHILD_LINK_TEXELS + CHILD_STEP_TEXELS);
        let child = load_child_step(address + CHILD_LINK_TEXELS);
        follow_link(work, own, load_child_link(address), child);
        continuing {
            index++;
            break if index >= details.link_count;
        }
    }
}

fn follow_link(work: SlotWork, own: ParticleStep, link: ChildLink, child: ChildStep) {
    var state = own.start;
    var due = Ordinals(0u, 0u);
    var fires = false;
    switch link.trigger {
        case TRIGGER_BIRTH: {
            fires = own.is_newborn;
        }
        case TRIGGER_EVERY: {
            fires = true;
            due = ticks(own, link.rate);
        }
        case TRIGGER_COLLISION: {
            fires = has_touched(own);
            state = own.contact;
            let ordinal = u32(state.age * IMPACTS_PER_SECOND);
            due = Ordinals(ordinal, ordinal);
        }
        case TRIGGER_DEATH: {
            fires = own.died;
            state = own.end;
        }
        default: {}
    }
    // The ordinal tells a trigger from the particle's others, at any frame rate.
    for (var ordinal = due.first; fires && ordinal <= due.last; ordinal++) {
        if link.trigger == TRIGGER_EVERY {
            state = state_at_tick(own, ordinal, link.rate);
        }
        let id = derive(derive(state.id | STUCK, FIRST_CHILD_CHANNEL + link.child), ordinal);
        if random(id, CHANNEL_CHANCE) >= link.chance {
            continue;
        }
        let place = atomicAdd(&counters[child.counters + STEP_COUNTERS_TRIGGERS], 1u);
        if place >= child.trigger_room {
            continue;
        }
        var tint = vec4(1.0);
        if STEP_EXTRAS && has(emitter_features(work.emitter), FEATURE_POOLED) {
            tint = vec4(state.tint, state.factors.opacity);
        }
        if link.inherits_color {
            tint = vec4(appearance(work.emitter, state).color.rgb, tint.a);
        }
        let latest = min(own.end_time, work.dt);
        let time = clamp(own.start_time + (state.age - own.start.age), 0.0, latest);
        let spawn = Spawn(state.position, time, state.velocity, id, tint, state.rotation);
        store_spawn(child.spawns + place * SPAWN_TEXELS, spawn);
    }
}

fn report(work: SlotWork, state: State, normal: vec3f, collider: u32) {
    let place = atomicAdd(&counters[EVENT_COUNTER], 1u);
    if place < dispatch.event_room {
        let event =
            EventReport(state.position, work.counters, state.velocity, state.id, normal, collider);
        store_event_report(place * EVENT_REPORT_TEXELS, event);
    }
}

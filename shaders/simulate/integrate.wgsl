// Follows one particle through one step, from impact to impact.

// The surface that a particle lies on. The normal is zero if there is none.
struct Support {
    normal: vec3f,
    velocity: vec3f,
    // The most that friction can decelerate it.
    grip: f32,
}

// A particle on its way through a step.
struct Motion {
    push: Push,
    // The velocity before it halted, if it has.
    heading: vec3f,
    support: Support,
    // Seconds into the step, and seconds of motion still to come.
    time: f32,
    remaining: f32,
}

// Where a particle gets to if it meets nothing.
struct Flight {
    travel: vec3f,
    velocity: vec3f,
    is_still: bool,
}

fn shortened(vector: vec3f, longest: f32) -> vec3f {
    return vector * min(longest / max(length(vector), 1e-12), 1.0);
}

fn integrate(work: SlotWork, own: ptr<function, ParticleStep>, seconds: f32, life: f32) {
    let details = details_of(work);
    let start = (*own).start;
    let progress = (start.age + 0.5 * seconds) / life;
    let pace = scales_at(work.emitter, progress).pace;
    let velocity = start.velocity - start.drift;
    (*own).end.velocity = velocity;

    var push = Push(work.acceleration, work.drag, 0.0, vec3(0.0));
    if STEP_FIELDS && details.field_count > 0u {
        let halfway = start.position + velocity * (seconds * pace * 0.5);
        let quickened = velocity + work.acceleration * (seconds * 0.5);
        add_fields(&push, work, ForceInput(halfway, quickened, progress, seconds * pace, start.id));
    }
    let is_flat = STEP_FLAT && has(emitter_features(work.emitter), FEATURE_FLAT);
    if is_flat {
        push.acceleration = across(push.acceleration, plane_normal(details));
        push.drift = across(push.drift, plane_normal(details));
    }
    var motion = Motion(push, velocity, Support(), (*own).start_time, seconds);
    var radius = 0.0;
    if STEP_SIZED_COLLISIONS {
        var aged = start;
        aged.age += seconds;
        let width = appearance(work.emitter, aged).size.x;
        radius = width * emitter_collision_radius_by_size(work.emitter);
    }

    for (var impacts = 0u; impacts < MAX_IMPACTS && motion.remaining > 0.0; impacts++) {
        let flight = fly(work, motion, (*own).end.velocity);
        let here = (*own).end.position;
        let end = here + flight.travel * pace;
        let time_left = work.dt - motion.time;
        let path = Path(here, end, time_left, time_left - motion.remaining, impacts == 0u, radius);
        let impact = first_impact(details, path);
        (*own).is_still = (*own).is_still || flight.is_still;
        if !STEP_COLLIDERS || impact.fraction > 1.0 {
            (*own).end.position = end;
            (*own).end.velocity = flight.velocity;
            break;
        }
        (*own).end.position += (end - here) * impact.fraction + impact.correction;
        respond(own, &motion, impact, flight.velocity);
        if STEP_MOVING_COLLIDERS && impacts + 1u == MAX_IMPACTS {
            // It waits at the surface, which may be going on.
            (*own).end.position += impact.surface_velocity * motion.remaining;
        }
    }

    if is_flat {
        let normal = plane_normal(details);
        (*own).end.position += normal * dot(start.position - (*own).end.position, normal);
        (*own).end.velocity = across((*own).end.velocity, normal);
    }
    let least = max(length(motion.heading) * HALTED_SHARE, 2.0 * HEADING_SPEED);
    let keeps_heading = STEP_HEADINGS && has(emitter_features(work.emitter), FEATURE_KEEPS_HEADING);
    if keeps_heading && length((*own).end.velocity) < least {
        (*own).end.velocity = unit(motion.heading) * HEADING_SPEED;
    }
    if STEP_RARE_FORCES && has(emitter_features(work.emitter), FEATURE_DRIFTS) {
        (*own).end.drift = select(motion.push.drift, vec3(0.0), has((*own).end.id, STUCK));
        (*own).end.velocity += (*own).end.drift;
    }
}

fn fly(work: SlotWork, motion: Motion, start_velocity: vec3f) -> Flight {
    let push = motion.push;
    let gains = drag_integrals(push.drag, motion.remaining);
    var change = push.acceleration - start_velocity * push.drag;
    var velocity = start_velocity + change * gains.velocity;
    // The share of the time in which it moves.
    var moved = 1.0;
    if STEP_RARE_FORCES && push.damping > 0.0 {
        let most = push.damping * gains.velocity;
        let loss = length(start_velocity - velocity + unit(start_velocity) * most);
        let until_rest = min(length(start_velocity) / max(loss, 1e-12), 1.0);
        moved = select(1.0, until_rest, length(velocity) < most);
        let braking = shortened(velocity, most);
        change -= braking / max(gains.velocity, 1e-12);
        velocity -= braking;
    }
    var is_still = false;
    let support = motion.support;
    if STEP_COLLIDERS && any(support.normal != vec3(0.0)) {
        // Coulomb friction: it takes as much of the sliding as the surface's grip allows.
        let relative = velocity - support.velocity;
        let slip = across(relative, support.normal);
        let braking = shortened(slip, support.grip * gains.velocity);
        change -= braking / max(gains.velocity, 1e-12);
        is_still = max(length(slip - braking), dot(relative, support.normal)) <= STILL_SPEED;
        velocity = select(velocity - braking, support.velocity, is_still);
    }
    let limit = emitter_speed_limit(work.emitter);
    let travel = (start_velocity * motion.remaining + change * gains.position) * moved;
    let limited = shortened(travel, motion.remaining * limit);
    return Flight(limited + push.drift * motion.remaining, shortened(velocity, limit), is_still);
}

// For a particle that has been moved to the impact.
fn respond(
    own: ptr<function, ParticleStep>,
    motion: ptr<function, Motion>,
    impact: Impact,
    end_velocity: vec3f,
) {
    let collider = impact.collider;
    let normal = impact.normal;
    let spent = (*motion).remaining * impact.fraction;
    (*motion).time += spent;
    (*motion).remaining -= spent;

    let met_at = (*own).end.velocity + (end_velocity - (*own).end.velocity) * impact.fraction;
    let arriving = met_at - impact.surface_velocity;
    let approach = max(-dot(arriving, normal), 0.0);
    let pressure = max(-dot((*motion).push.acceleration, normal), 0.0);
    let rests = approach <= pressure * REST_TIME;
    let along = across(arriving, normal);
    var response = along * (1.0 - collider.friction) + normal * (approach * collider.bounce);
    if rests {
        response = along - shortened(along, collider.friction * approach);
        (*motion).push.acceleration += normal * pressure;
        (*motion).support = Support(normal, impact.surface_velocity, collider.friction * pressure);
    }
    // What carries it goes on along the surface.
    (*motion).push.drift += normal * max(-dot((*motion).push.drift, normal), 0.0);
    let leaving = normal * max(dot(arriving, normal), 0.0);
    (*own).end.velocity = response + leaving + impact.surface_velocity;

    var contact = (*own).end;
    contact.age = (*own).start.age + ((*motion).time - (*own).start_time);
    var ends = true;
    switch collider.response {
        case RESPONSE_BOUNCE: {
            (*own).end.position += impact.carry;
            ends = false;
        }
        case RESPONSE_STICK: {
            (*motion).heading = met_at;
            (*own).end.velocity = vec3(0.0);
            (*own).end.id |= STUCK;
            (*own).end.anchor.collider = collider.key;
            (*own).stuck_at = (*motion).time;
        }
        case RESPONSE_DIE: {
            (*own).end.age = contact.age;
            (*own).end_time = (*motion).time;
            (*own).died = true;
        }
        default: {}
    }
    if (ends || !rests) && !has_touched(*own) {
        (*own).contact = contact;
        (*own).normal = normal;
        (*own).collider = impact.collider.key;
    }
    if ends {
        (*motion).remaining = 0.0;
    }
}

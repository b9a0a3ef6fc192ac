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
    acceleration: vec3f,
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
    let middle_age = start.age + 0.5 * seconds;
    let pace = scales_at(work.emitter, middle_age / life).pace;
    var motion = Motion(work.acceleration, start.velocity, Support(), (*own).start_time, seconds);
    let halfway = start.position + start.velocity * (seconds * pace * 0.5);
    let input = ForceInput(halfway, start.velocity, middle_age, start.id);
    if STEP_FIELDS && details.field_count > 0u {
        motion.acceleration += sum_of_fields(details, input);
    }
    let is_flat = STEP_FLAT && has(emitter_features(work.emitter), FEATURE_FLAT);
    if is_flat {
        motion.acceleration = across(motion.acceleration, plane_normal(details));
    }

    for (var impacts = 0u; impacts < MAX_IMPACTS && motion.remaining > 0.0; impacts++) {
        let flight = fly(work, motion, (*own).end.velocity);
        let here = (*own).end.position;
        let end = here + flight.travel * pace;
        let time_left = work.dt - motion.time;
        let path = Path(here, end, time_left, time_left - motion.remaining, impacts == 0u);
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
}

fn fly(work: SlotWork, motion: Motion, start_velocity: vec3f) -> Flight {
    let gains = drag_integrals(work.drag, motion.remaining);
    var change = motion.acceleration - start_velocity * work.drag;
    var velocity = start_velocity + change * gains.velocity;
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
    let travel = start_velocity * motion.remaining + change * gains.position;
    let farthest = motion.remaining * limit;
    return Flight(shortened(travel, farthest), shortened(velocity, limit), is_still);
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
    let pressure = max(-dot((*motion).acceleration, normal), 0.0);
    let rests = approach <= pressure * REST_TIME;
    let along = across(arriving, normal);
    var response = along * (1.0 - collider.friction) + normal * (approach * collider.bounce);
    if rests {
        response = along - shortened(along, collider.friction * approach);
        (*motion).acceleration += normal * pressure;
        (*motion).support = Support(normal, impact.surface_velocity, collider.friction * pressure);
    }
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
    }
    if ends {
        (*motion).remaining = 0.0;
    }
}

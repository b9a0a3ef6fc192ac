// Start positions and velocities.

// Where and when a particle is born, before the shape is applied.
struct Origin {
    id: u32,
    // Seconds into the step.
    time: f32,
    position: vec3f,
    // What it inherits.
    velocity: vec3f,
    tint: vec4f,
    // The effect's.
    rotation: vec4f,
}

// The age of the result holds its time of birth within the step.
fn give_birth(work: SlotWork, index: u32) -> State {
    var origin: Origin;
    if STEP_SUB_EMITTERS && has(work.flags, WORK_SUB_EMITTER) {
        origin = from_parent(work, index);
    } else {
        origin = from_schedule(work, index);
    }

    let emitter = work.emitter;
    let id = origin.id;
    let factors = birth_factors(work);
    let features = emitter_features(emitter);
    var sample = sample_shape(work, id);
    if STEP_RARE_BIRTHS && has(features, FEATURE_RESHAPED) {
        sample = reshaped(emitter, sample);
    }
    let axis = emitter_axis(emitter);
    let speed = pick(emitter_speed(emitter), id, CHANNEL_SPEED) * factors.speed;
    let jitter = in_cube(id, CHANNEL_JITTER) * 2.0 * emitter_velocity_jitter(emitter);
    var direction = start_direction(emitter, sample);
    var offset = billboard_rotate(axis, sample.point * factors.shape);
    let is_flat = STEP_FLAT && has(features, FEATURE_FLAT);
    if STEP_RARE_BIRTHS && has(features, FEATURE_FAN) {
        direction = billboard_rotate(axis, in_rectangle(emitter, direction, id, factors.spread));
    } else if is_flat {
        direction = fanned(billboard_rotate(axis, direction), id, factors.spread);
    } else {
        direction = billboard_rotate(axis, in_cone(direction, id, factors.spread));
    }
    offset.z = select(offset.z, 0.0, is_flat);
    offset += emitter_offset(emitter);
    let position = origin.position + billboard_rotate(origin.rotation, offset);
    var velocity = origin.velocity + billboard_rotate(origin.rotation, direction * speed + jitter);
    if is_flat {
        velocity = across(velocity, plane_normal(details_of(work)));
    }
    var state = new_state(position, origin.time, velocity, id);
    let tint = origin.tint * factors.tint;
    state.tint = tint.rgb;
    state.factors = ParticleFactors(tint.a, factors.size, factors.life);
    state.rotation = origin.rotation;
    return state;
}

fn birth_factors(work: SlotWork) -> BirthFactors {
    if STEP_BOUND_BIRTHS && has(emitter_features(work.emitter), FEATURE_BOUND_BIRTHS) {
        return load_birth_factors(details_of(work).factors);
    }
    return BirthFactors(vec4(1.0), 1.0, 1.0, 1.0, 1.0, emitter_spread(work.emitter));
}

fn from_schedule(work: SlotWork, index: u32) -> Origin {
    let births = load_step_births(work.details);
    let runs = Candidates(0u, births.run_count);
    let run = load_birth_run(find_record(births.runs, runs, BIRTH_RUN_TEXELS, index));
    let nth = index - run.first;
    let time = min(run.time + run.time_step * f32(nth), work.dt);
    let position = run.origin + run.origin_step * f32(nth);
    // Within one step, normalising a straight blend is as good as a spherical one.
    let rotation = normalize(mix(run.start_rotation, run.end_rotation, time / work.dt));
    return Origin((run.id + nth) << 1u, time, position, run.velocity, run.tint, rotation);
}

fn from_parent(work: SlotWork, index: u32) -> Origin {
    let details = details_of(work);
    let each = emitter_births_per_trigger(work.emitter);
    var spawn = load_spawn(details.spawns + index / each * SPAWN_TEXELS);
    let features = emitter_features(work.emitter);
    if STEP_SPACES && has(features, FEATURE_OTHER_SPACE) {
        let space = load_parent_space(details.parent_space);
        let origin = space.position + space.velocity * (spawn.time - work.dt);
        spawn.position = origin + billboard_rotate(space.rotation, spawn.position);
        spawn.velocity = space.velocity + billboard_rotate(space.rotation, spawn.velocity);
        spawn.rotation = rotation_after(space.rotation, spawn.rotation);
    }
    let id = (spawn.id + index % each) << 1u;
    let inherited = spawn.velocity * emitter_inherit_velocity(work.emitter);
    let is_pooled = STEP_EXTRAS && has(features, FEATURE_POOLED);
    let rotation = select(details.rotation, spawn.rotation, is_pooled);
    return Origin(id, spawn.time, spawn.position, inherited, spawn.tint, rotation);
}

// In the shape's axes.
fn start_direction(emitter: u32, sample: ShapeSample) -> vec3f {
    var direction: vec3f;
    switch emitter_direction_kind(emitter) {
        case DIRECTION_FIXED: {
            direction = emitter_direction(emitter);
        }
        case DIRECTION_OUTWARD: {
            direction = sample.outward;
        }
        case DIRECTION_AROUND: {
            let point = sample.point;
            let is_flat = STEP_FLAT && load_shape_params(emitter + EMITTER_SHAPE).is_flat;
            let about_y = vec3(point.z, 0.0, -point.x);
            direction = unit(select(about_y, vec3(-point.y, point.x, 0.0), is_flat));
        }
        default: {}
    }
    return direction;
}

fn in_cone(direction: vec3f, id: u32, spread: f32) -> vec3f {
    if spread == 0.0 {
        return direction;
    }
    // `cos` is too coarse near zero for a narrow cone, and this half angle's sine is not.
    let half_sine = select(sin(0.5 * spread), 0.5 * spread, spread < 0.02);
    let height = 1.0 - random(id, CHANNEL_SPREAD) * 2.0 * half_sine * half_sine;
    return about(direction, on_sphere(height, random(id, CHANNEL_SPREAD + 1u)));
}

// The cosine and sine of up to this many radians either way.
fn stray(id: u32, channel: u32, spread: f32) -> vec2f {
    return billboard_circle((2.0 * random(id, channel) - 1.0) * spread / 6.283185307);
}

fn in_rectangle(emitter: u32, middle: vec3f, id: u32, spread: f32) -> vec3f {
    let given = across(emitter_fan_across(emitter), middle);
    let side = select(about(middle, vec3(1.0, 0.0, 0.0)), unit(given), dot(given, given) >= 1e-6);
    let yaw = stray(id, CHANNEL_SPREAD, spread);
    let pitch = stray(id, CHANNEL_SPREAD + 1u, emitter_fan_spread(emitter));
    return (middle * yaw.x + side * yaw.y) * pitch.x + cross(middle, side) * pitch.y;
}

// A direction within the XY plane, up to `spread` radians from the one given.
fn fanned(direction: vec3f, id: u32, spread: f32) -> vec3f {
    let middle = unit(vec3(direction.xy, 0.0));
    let turn = stray(id, CHANNEL_SPREAD, spread);
    return middle * turn.x + vec3(-middle.y, middle.x, 0.0) * turn.y;
}

// Of the plane to which a flat emitter keeps.
fn plane_normal(details: StepDetails) -> vec3f {
    return billboard_rotate(details.rotation, vec3(0.0, 0.0, 1.0));
}

// Moves `local` so that its Y axis lands on `pole`, by a Householder reflection in whichever plane
// is well conditioned.
fn about(pole: vec3f, local: vec3f) -> vec3f {
    let side = select(1.0, -1.0, pole.y < -0.5);
    let mirror = pole + vec3(0.0, side, 0.0);
    return (local - mirror * (2.0 * dot(local, mirror) / dot(mirror, mirror))) * -side;
}

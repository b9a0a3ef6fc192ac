// Start positions and velocities.

struct Sample {
    point: vec3f,
    outward: vec3f,
}

// The age of the result holds its time of birth within the step.
fn give_birth(work: Work, index: u32) -> State {
    var state: State;
    var rotation: vec4f;
    if FEATURES && has(work.flags, WORK_CHILD) {
        let each = table_words(work.recipe + RECIPE_SPEED).w;
        let trigger = plan_words(work.details + DETAIL_FAMILY).z + index / each * TRIGGER_TEXELS;
        let place = bitcast<vec4f>(scratch[trigger]);
        let motion = scratch[trigger + 1u];
        let tint = bitcast<vec4f>(scratch[trigger + 2u]).rgb;
        state = State(place.xyz, place.w, bitcast<vec3f>(motion.xyz), (motion.w + index % each) << 1u, tint, 0u);
        rotation = plan_floats(work.details + DETAIL_ROTATION);
    } else {
        let runs = plan_words(work.details + DETAIL_BIRTHS);
        let run = find_record(runs.y, runs.z, RUN_TEXELS, index);
        let numbers = plan_words(run);
        let nth = index - numbers.x;
        let start = plan_floats(run + 1u) + plan_floats(run + 2u) * f32(nth);
        let time = min(start.w, work.dt);
        state = State(start.xyz, time, plan_floats(run + 3u).xyz, (numbers.y + nth) << 1u, vec3(1.0), 0u);
        rotation = normalize(mix(plan_floats(run + 4u), plan_floats(run + 5u), time / work.dt));
    }

    let kinds = table_words(work.recipe + RECIPE_KINDS);
    let shape = table_floats(work.recipe + RECIPE_SHAPE);
    let offset = table_floats(work.recipe + RECIPE_OFFSET);
    let axis = table_floats(work.recipe + RECIPE_AXIS);
    let speed = table_floats(work.recipe + RECIPE_SPEED);
    let sample = sample_shape(kinds, shape.xyz, state.id);

    var direction = table_floats(work.recipe + RECIPE_DIRECTION).xyz;
    if kinds.y == DIRECTION_OUTWARD {
        direction = sample.outward;
    } else if kinds.y == DIRECTION_AROUND {
        direction = unit(vec3(sample.point.z, 0.0, -sample.point.x));
    }
    if shape.w < 1.0 {
        let height = 1.0 + random(state.id, CHANNEL_SPREAD) * (shape.w - 1.0);
        direction = about(direction, on_sphere(height, random(state.id, CHANNEL_SPREAD + 1u)));
    }
    let jitter = in_cube(state.id, CHANNEL_JITTER) * 2.0 * table_floats(work.recipe + RECIPE_JITTER).xyz;
    let velocity = billboard_rotate(axis, direction * (speed.x + speed.y * random(state.id, CHANNEL_SPEED))) + jitter;
    state.position += billboard_rotate(rotation, billboard_rotate(axis, sample.point) + offset.xyz);
    state.velocity = state.velocity * offset.w + billboard_rotate(rotation, velocity);
    return state;
}

fn sample_shape(kinds: vec4u, size: vec3f, id: u32) -> Sample {
    let first = in_cube(id, CHANNEL_SHAPE) + 0.5;
    let u = first.x;
    let more = vec2(random(id, CHANNEL_SHAPE + 3u), random(id, CHANNEL_SHAPE + 4u));
    let shell = has(kinds.x, SHAPE_SHELL);
    // The greatest of three uniform numbers is distributed as a cube root.
    let depth = select(max(first.z, max(more.x, more.y)), 1.0, shell);
    let level = on_sphere(0.0, first.y);
    switch kinds.x & ~SHAPE_SHELL {
        case SHAPE_LINE: {
            return Sample(vec3(0.0, size.x * (u - 0.5), 0.0), level);
        }
        case SHAPE_BOX: {
            if !shell {
                return Sample((first - 0.5) * size, unit((first - 0.5) * size));
            }
            let areas = size.yzx * size.zxy;
            let pick = more.x * (areas.x + areas.y + areas.z);
            let y_or_z = select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), pick < areas.x + areas.y);
            let axis = select(y_or_z, vec3(1.0, 0.0, 0.0), pick < areas.x);
            let normal = axis * select(1.0, -1.0, more.y < 0.5);
            return Sample((across(first - 0.5, axis) + normal * 0.5) * size, normal);
        }
        case SHAPE_DISC: {
            return Sample(level * sqrt(mix(size.y * size.y, size.x * size.x, u)), level);
        }
        case SHAPE_CONE: {
            let ray = level * size.x * select(sqrt(u), 1.0, shell) + vec3(0.0, size.y, 0.0);
            return Sample(ray * select(depth, sqrt(u), shell), unit(ray));
        }
        case SHAPE_MESH: {
            return on_mesh(kinds.z, kinds.w, first);
        }
        default: {
            // A point is a sphere of no radius. The second size is how far down the sphere goes.
            let outward = on_sphere(1.0 - u * size.y, first.y);
            return Sample(outward * depth * size.x, outward);
        }
    }
}

fn in_cube(id: u32, channel: u32) -> vec3f {
    return vec3(random(id, channel), random(id, channel + 1u), random(id, channel + 2u)) - 0.5;
}

// Reflects `local` so that its Y axis lands on `pole`, mirroring in whichever plane is well conditioned.
fn about(pole: vec3f, local: vec3f) -> vec3f {
    let side = select(1.0, -1.0, pole.y < -0.5);
    let mirror = pole + vec3(0.0, side, 0.0);
    return (local - mirror * (2.0 * dot(local, mirror) / dot(mirror, mirror))) * -side;
}

// Each triangle is three corners; the first also holds the share of the area up to and including it.
fn on_mesh(triangles: u32, count: u32, picks: vec3f) -> Sample {
    var low = 0u;
    var high = count - 1u;
    while low < high {
        let middle = (low + high) / 2u;
        if table_floats(triangles + 3u * middle).w <= picks.z {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    let a = table_floats(triangles + 3u * low).xyz;
    let ab = table_floats(triangles + 3u * low + 1u).xyz - a;
    let ac = table_floats(triangles + 3u * low + 2u).xyz - a;
    return Sample(a + mix(ab, ac, picks.y) * sqrt(picks.x), unit(cross(ab, ac)));
}

// Where a path first meets a collider. The twin of the core's `colliders.rs`.

struct Collider {
    params: ColliderParams,
    // The address of a terrain's heights or a field's distances in the table.
    samples: u32,
}

// A straight piece of motion.
struct Path {
    start: vec3f,
    end: vec3f,
    // The seconds from each end to the end of the step.
    time_left_at_start: f32,
    time_left_at_end: f32,
    // Whether it is the first of its step.
    is_first: bool,
    // Added to each collider's margin.
    radius: f32,
}

// A solid's surface, as seen from a point.
struct Surface {
    // Of the point; negative inside.
    height: f32,
    normal: vec3f,
    // The direction in which height is measured.
    way_out: vec3f,
}

struct Impact {
    // Of the path; above 1 if there is none.
    fraction: f32,
    // From the point on the path to just outside the surface.
    correction: vec3f,
    // How much farther the surface goes in the rest of the step than its velocity says.
    carry: vec3f,
    normal: vec3f,
    surface_velocity: vec3f,
    collider: ColliderParams,
}

fn load_collider(first: u32, index: u32) -> Collider {
    let address = first + index * (COLLIDER_PARAMS_TEXELS + COLLIDER_RESOURCES_TEXELS);
    let resources = load_collider_resources(address + COLLIDER_PARAMS_TEXELS);
    return Collider(load_collider_params(address), resources.samples);
}

fn solid_of(params: ColliderParams) -> u32 {
    return select(SOLID_PLANE, params.kind, STEP_SOLIDS);
}

fn turn_during(params: ColliderParams, seconds: f32) -> vec4f {
    let half_turn = billboard_circle(0.5 * params.turn_rate * seconds);
    return vec4(params.turn_axis * half_turn.y, half_turn.x);
}

// An offset from a collider's centre, after it has turned with the collider for some seconds.
fn turned_with(params: ColliderParams, offset: vec3f, seconds: f32) -> vec3f {
    if !STEP_MOVING_COLLIDERS || params.turn_rate == 0.0 {
        return offset;
    }
    return billboard_rotate(turn_during(params, seconds), offset);
}

// A point in a collider's own coordinates, some seconds before the end of the step.
fn to_local(params: ColliderParams, point: vec3f, time_left: f32) -> vec3f {
    var offset = point - params.center;
    if STEP_MOVING_COLLIDERS {
        offset = turned_with(params, offset + params.sweep * time_left, time_left);
    }
    return billboard_rotate(inverse_of(params.rotation), offset);
}

// `local` is the point at that fraction of the path, in the collider's own coordinates.
fn meet(collider: Collider, path: Path, local: vec3f, fraction: f32) -> Impact {
    let params = collider.params;
    let met = any_surface(collider, local);
    let gap = select(0.0, SKIN - met.height, met.height < 0.5 * SKIN);
    var correction = billboard_rotate(params.rotation, met.way_out * gap);
    let final_normal = billboard_rotate(params.rotation, met.normal);
    if !STEP_MOVING_COLLIDERS {
        return Impact(fraction, correction, vec3(0.0), final_normal, vec3(0.0), params);
    }

    let time_left = mix(path.time_left_at_start, path.time_left_at_end, fraction);
    let final_offset = billboard_rotate(params.rotation, local) + correction;
    let offset = turned_with(params, final_offset, -time_left);
    let still_to_go = params.sweep * time_left;
    if params.turn_rate != 0.0 {
        correction = offset - still_to_go - (mix(path.start, path.end, fraction) - params.center);
    }
    let velocity = cross(params.turn_axis * params.spin, offset) + params.velocity;
    let excess = still_to_go + (final_offset - offset) - velocity * time_left;
    let carry = final_normal * max(dot(excess, final_normal), 0.0);
    let normal = turned_with(params, final_normal, -time_left);
    return Impact(fraction, correction, carry, normal, velocity, params);
}

fn first_impact(details: StepDetails, path: Path) -> Impact {
    var first: Impact;
    first.fraction = MISS;
    if !STEP_COLLIDERS || details.collider_count == 0u {
        return first;
    }
    var index = 0u;
    loop {
        // In the collider's own coordinates it stands still, however fast it moves.
        var collider = load_collider(details.colliders, index);
        collider.params.margin += path.radius;
        let start = to_local(collider.params, path.start, path.time_left_at_start);
        let end = to_local(collider.params, path.end, path.time_left_at_end);

        let near = any_surface(collider, start);
        let presses = abs(near.height - SKIN) <= SKIN && dot(end - start, near.normal) < 0.0;
        let fraction = select(any_entry(collider, start, end), 0.0, presses && path.is_first);
        if fraction < first.fraction {
            first = meet(collider, path, start + (end - start) * fraction, fraction);
        }
        continuing {
            index++;
            break if index >= details.collider_count;
        }
    }
    return first;
}

// The costly solids stand apart, so that the others' many calls do not repeat their code.
fn any_entry(collider: Collider, start: vec3f, end: vec3f) -> f32 {
    if STEP_DISTANCE_FIELDS && collider.params.kind == SOLID_FIELD {
        return field_entry(collider, start, end);
    }
    if STEP_DEPTH && collider.params.kind == SOLID_DEPTH {
        return depth_entry(collider, start, end);
    }
    return entry(collider, start, end);
}

fn any_surface(collider: Collider, point: vec3f) -> Surface {
    if STEP_DISTANCE_FIELDS && collider.params.kind == SOLID_FIELD {
        return field_surface(collider, point);
    }
    if STEP_DEPTH && collider.params.kind == SOLID_DEPTH {
        return depth_surface(collider, point);
    }
    return surface(collider, point);
}

// The fraction of the way at which the solid is entered: 0 if the whole way is inside, or MISS.
fn entry(collider: Collider, start: vec3f, end: vec3f) -> f32 {
    let params = collider.params;
    let travel = end - start;
    var enter = MISS;
    var leave = MISS;
    switch solid_of(params) {
        case SOLID_PLANE, SOLID_TERRAIN: {
            let before = max(surface(collider, start).height, 0.0);
            let after = surface(collider, end).height;
            return select(MISS, before / max(before - after, 1e-30), after < 0.0);
        }
        case SOLID_SPHERE: {
            let length_squared = max(dot(travel, travel), 1e-24);
            let nearest = -dot(start, travel) / length_squared;
            let closest = start + travel * nearest;
            let inside = params.margin * params.margin - dot(closest, closest);
            let half = sqrt(max(inside, 0.0) / length_squared);
            enter = select(MISS, nearest - half, inside > 0.0);
            leave = nearest + half;
        }
        case SOLID_BOX: {
            let signs = select(vec3(1.0), vec3(-1.0), travel < vec3(0.0));
            let safe = max(abs(travel), vec3(1e-12)) * signs;
            let half = params.half_size + params.margin;
            let near = min((-start - half) / safe, (half - start) / safe);
            let far = max((-start - half) / safe, (half - start) / safe);
            enter = max(near.x, max(near.y, near.z));
            leave = min(far.x, min(far.y, far.z));
        }
        case SOLID_FIELD, SOLID_DEPTH: {}
        default: {}
    }
    let stays_or_enters = enter >= 0.0 || leave > 1.0;
    return select(MISS, max(enter, 0.0), enter <= 1.0 && enter < leave && stays_or_enters);
}

fn surface(collider: Collider, point: vec3f) -> Surface {
    let params = collider.params;
    let up = vec3(0.0, 1.0, 0.0);
    switch solid_of(params) {
        case SOLID_PLANE: {
            return Surface(point.y - params.margin, up, up);
        }
        case SOLID_SPHERE: {
            let normal = select(up, unit(point), length(point) > 1e-9);
            return Surface(length(point) - params.margin, normal, normal);
        }
        case SOLID_BOX: {
            let beyond = abs(point) - params.half_size;
            let height = max(beyond.x, max(beyond.y, beyond.z));
            let x_or_z = select(vec3(0.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0), beyond.x == height);
            let axis = select(x_or_z, up, beyond.y == height);
            let normal = select(-axis, axis, dot(axis, point) >= 0.0);
            return Surface(height - params.margin, normal, normal);
        }
        case SOLID_TERRAIN: {
            let ground = terrain(collider, point.xz);
            let normal = normalize(vec3(-ground.slope.x, 1.0, -ground.slope.y));
            return Surface(point.y - ground.height - params.margin, normal, up);
        }
        case SOLID_FIELD, SOLID_DEPTH: {}
        default: {}
    }
    return Surface();
}

struct Ground {
    height: f32,
    // Along X and Z.
    slope: vec2f,
}

fn terrain(collider: Collider, at: vec2f) -> Ground {
    let columns = collider.params.columns;
    let size = 2.0 * collider.params.half_size.xz;
    let cells = vec2f(vec2(columns, collider.params.rows) - 1u);
    let unclamped = (at / size + 0.5) * cells;
    let grid = clamp(unclamped, vec2(0.0), cells);
    let cell = min(floor(grid), cells - 1.0);
    let within = grid - cell;

    let first = u32(cell.y) * columns + u32(cell.x);
    let a = shared_number(collider.samples, first);
    let b = shared_number(collider.samples, first + 1u);
    let c = shared_number(collider.samples, first + columns);
    let d = shared_number(collider.samples, first + columns + 1u);
    let near = mix(a, b, within.x);
    let far = mix(c, d, within.x);
    let rise = vec2(mix(b - a, d - c, within.y), far - near);
    // Beyond the grid the edge heights continue, so the ground is level in that direction.
    let slope = select(vec2(0.0), rise * cells / size, grid == unclamped);
    let scale = collider.params.half_size.y;
    return Ground(mix(near, far, within.y) * scale, slope * scale);
}

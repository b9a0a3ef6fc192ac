// Swept collision: where along its path a particle first meets a solid.

const MISS = 2.0;

struct Obstacle {
    center: vec3f,
    kind: u32,
    rotation: vec4f,
    velocity: vec3f,
    response: u32,
    // A box's half size, or a terrain's size in X and Z.
    extent: vec3f,
    margin: f32,
    bounce: f32,
    friction: f32,
    // The address of a terrain's heights, and its columns and rows.
    terrain: vec3u,
}

struct Surface {
    height: f32,
    normal: vec3f,
    // The direction in which height is measured.
    way_out: vec3f,
}

struct Impact {
    // Of the path; above 1 if there is none.
    fraction: f32,
    correction: vec3f,
    normal: vec3f,
    obstacle: Obstacle,
}

fn load_obstacle(address: u32) -> Obstacle {
    let place = plan_words(address);
    let motion = plan_words(address + 2u);
    let extent = plan_floats(address + 3u);
    let material = plan_floats(address + 4u);
    return Obstacle(
        bitcast<vec3f>(place.xyz), place.w, plan_floats(address + 1u), bitcast<vec3f>(motion.xyz), motion.w,
        extent.xyz, extent.w, material.x, material.y, plan_words(address + 5u).xyz,
    );
}

// `time_left` is the seconds from each end of the path to the end of the step.
fn first_impact(obstacles: vec2u, path_start: vec3f, path_end: vec3f, time_left: vec2f) -> Impact {
    var first: Impact;
    first.fraction = MISS;
    for (var index = 0u; index < obstacles.y; index++) {
        let obstacle = load_obstacle(obstacles.x + index * OBSTACLE_TEXELS);
        let to_local = vec4(-obstacle.rotation.xyz, obstacle.rotation.w);
        let start = billboard_rotate(to_local, path_start - obstacle.center + obstacle.velocity * time_left.x);
        let end = billboard_rotate(to_local, path_end - obstacle.center + obstacle.velocity * time_left.y);
        let fraction = entry(obstacle, start, end);
        if fraction < first.fraction {
            let met = surface(obstacle, start + (end - start) * fraction);
            let correction = billboard_rotate(obstacle.rotation, met.way_out * (SKIN - met.height));
            first = Impact(fraction, correction, billboard_rotate(obstacle.rotation, met.normal), obstacle);
        }
    }
    return first;
}

// The fraction of the way at which the solid is entered: 0 if the whole way is inside, or MISS.
fn entry(obstacle: Obstacle, start: vec3f, end: vec3f) -> f32 {
    let stride = end - start;
    var enter: f32;
    var leave: f32;
    if obstacle.kind == OBSTACLE_SPHERE {
        let length_squared = max(dot(stride, stride), 1e-24);
        let nearest = -dot(start, stride) / length_squared;
        let closest = start + stride * nearest;
        let inside = obstacle.margin * obstacle.margin - dot(closest, closest);
        let half = sqrt(max(inside, 0.0) / length_squared);
        enter = select(MISS, nearest - half, inside > 0.0);
        leave = nearest + half;
    } else if obstacle.kind == OBSTACLE_BOX {
        let safe = max(abs(stride), vec3(1e-12)) * select(vec3(1.0), vec3(-1.0), stride < vec3(0.0));
        let half = obstacle.extent + obstacle.margin;
        let near = min((-start - half) / safe, (half - start) / safe);
        let far = max((-start - half) / safe, (half - start) / safe);
        enter = max(near.x, max(near.y, near.z));
        leave = min(far.x, min(far.y, far.z));
    } else {
        let before = max(surface(obstacle, start).height, 0.0);
        let after = surface(obstacle, end).height;
        return select(MISS, before / max(before - after, 1e-30), after < 0.0);
    }
    return select(MISS, max(enter, 0.0), enter <= 1.0 && enter < leave && (enter >= 0.0 || leave > 1.0));
}

fn surface(obstacle: Obstacle, point: vec3f) -> Surface {
    let up = vec3(0.0, 1.0, 0.0);
    var height = point.y;
    var normal = up;
    if obstacle.kind == OBSTACLE_SPHERE {
        height = length(point);
        normal = select(up, unit(point), height > 1e-9);
    } else if obstacle.kind == OBSTACLE_BOX {
        let beyond = abs(point) - obstacle.extent;
        height = max(beyond.x, max(beyond.y, beyond.z));
        let axis = select(select(vec3(0.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0), beyond.x == height), up, beyond.y == height);
        normal = select(-axis, axis, dot(axis, point) >= 0.0);
    } else if obstacle.kind == OBSTACLE_TERRAIN {
        let ground = terrain(obstacle, point.xz);
        return Surface(point.y - ground.y - obstacle.margin, normalize(vec3(-ground.x, 1.0, -ground.z)), up);
    }
    return Surface(height - obstacle.margin, normal, normal);
}

fn terrain_sample(heights: u32, index: u32) -> f32 {
    return table_floats(heights + index / 4u)[index % 4u];
}

// The slope along X, the height, and the slope along Z.
fn terrain(obstacle: Obstacle, at: vec2f) -> vec3f {
    let columns = obstacle.terrain.y;
    let cells = vec2f(obstacle.terrain.yz - 1u);
    let unclamped = (at / obstacle.extent.xz + 0.5) * cells;
    let grid = clamp(unclamped, vec2(0.0), cells);
    let cell = min(floor(grid), cells - 1.0);
    let within = grid - cell;
    let first = u32(cell.y) * columns + u32(cell.x);
    let a = terrain_sample(obstacle.terrain.x, first);
    let b = terrain_sample(obstacle.terrain.x, first + 1u);
    let c = terrain_sample(obstacle.terrain.x, first + columns);
    let d = terrain_sample(obstacle.terrain.x, first + columns + 1u);
    let near = mix(a, b, within.x);
    let far = mix(c, d, within.x);
    let rise = vec2(mix(b - a, d - c, within.y), far - near);
    let slope = select(vec2(0.0), rise * cells / obstacle.extent.xz, grid == unclamped);
    return vec3(slope.x, mix(near, far, within.y), slope.y);
}

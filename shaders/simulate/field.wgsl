// Reads a distance field, and follows a path through it. The twin of the core's `field.rs`.

struct FieldSample {
    distance: f32,
    gradient: vec3f,
}

// A value and its slopes so far.
fn field_row(collider: Collider, first: u32, within: vec3f) -> vec3f {
    let a = shared_number(collider.samples, first);
    let b = shared_number(collider.samples, first + 1u);
    return vec3(mix(a, b, within.x), b - a, 0.0);
}

fn field_layer(collider: Collider, first: u32, within: vec3f) -> vec3f {
    let a = field_row(collider, first, within);
    let b = field_row(collider, first + collider.params.columns, within);
    return vec3(mix(a.xy, b.xy, within.y), b.x - a.x);
}

fn field_at(collider: Collider, point: vec3f) -> FieldSample {
    let params = collider.params;
    let last = vec3f(vec3(params.columns, params.rows, params.layers) - 1u);
    let unclamped = (point - params.half_size) / params.cell;
    let grid = clamp(unclamped, vec3(0.0), last);
    let cell = min(floor(grid), last - 1.0);
    let within = grid - cell;
    let first = (u32(cell.z) * params.rows + u32(cell.y)) * params.columns + u32(cell.x);
    let near = field_layer(collider, first, within);
    let far = field_layer(collider, first + params.columns * params.rows, within);
    let own = mix(near, far, within.z) * params.unit;
    let beyond = (unclamped - grid) * params.cell;
    if any(beyond != vec3(0.0)) {
        return FieldSample(length(vec4(beyond, max(own.x, 0.0))), unit(beyond));
    }
    return FieldSample(own.x, vec3(own.yz, (far.x - near.x) * params.unit) / params.cell);
}

fn field_surface(collider: Collider, point: vec3f) -> Surface {
    let found = field_at(collider, point);
    let steepness = length(found.gradient);
    let normal = select(vec3(0.0, 1.0, 0.0), unit(found.gradient), steepness > 1e-6);
    return Surface((found.distance - collider.params.margin) / max(steepness, 0.5), normal, normal);
}

// The first round only measures the start.
fn field_entry(collider: Collider, start: vec3f, end: vec3f) -> f32 {
    let whole = max(distance(start, end), 1e-12);
    var fraction = 0.0;
    var next = 0.0;
    var before = 0.0;
    for (var round = 0u; round <= FIELD_STEPS; round++) {
        let after = field_at(collider, mix(start, end, next)).distance - collider.params.margin;
        if after < 0.0 && round > 0u {
            return mix(fraction, next, before / (before - after));
        }
        if next >= 1.0 {
            break;
        }
        fraction = next;
        before = max(after, 0.0);
        next = min(fraction + max(0.9 * before, 0.5 * abs(collider.params.cell)) / whole, 1.0);
    }
    return MISS;
}

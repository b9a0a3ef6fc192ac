// Collides with what a view saw in its last frame. Only the GPU simulator has this.
//
// The collider's own coordinates are the world's axes from that view's eye. Its `cell` is metres in
// the simulation's unit, it has no columns without a view, and its samples are a `SeenCamera`.

@group(0) @binding(6) var seen_depth: texture_2d<u32>;

// A point on what is seen, and the normal there. It is zero where nothing is.
struct Glimpse {
    point: vec3f,
    normal: vec3f,
}

fn seen_point(camera: SeenCamera, pixel: vec2i) -> vec3f {
    let size = vec2i(textureDimensions(seen_depth));
    let depth = bitcast<f32>(textureLoad(seen_depth, clamp(pixel, vec2(0), size - 1), 0).x);
    let device = ((vec2f(pixel) + 0.5) / vec2f(size) * 2.0 - 1.0) * vec2(1.0, -1.0);
    let back = mat4x4(camera.back_x, camera.back_y, camera.back_z, camera.back_w);
    let point = back * vec4(device, depth, 1.0);
    return select(point.xyz / max(point.w, 1e-9), vec3(ENDLESS), depth == camera.far_depth);
}

// The shorter of the steps to the two neighbours, which is the one that crosses no outline.
fn seen_tangent(camera: SeenCamera, pixel: vec2i, here: vec3f, way: vec2i) -> vec3f {
    let ahead = seen_point(camera, pixel + way) - here;
    let behind = here - seen_point(camera, pixel - way);
    return unit(select(behind, ahead, dot(abs(ahead) - abs(behind), vec3(1.0)) < 0.0));
}

fn glimpse_at(collider: Collider, point: vec3f) -> Glimpse {
    let camera = load_seen_camera(collider.samples);
    let metres = collider.params.cell;
    let forth = mat4x4(camera.clip_x, camera.clip_y, camera.clip_z, camera.clip_w);
    let clip = forth * vec4(point * metres, 1.0);
    let uv = clip.xy / max(clip.w, 1e-9) * vec2(0.5, -0.5) + 0.5;
    let pixel = vec2i(saturate(uv) * vec2f(textureDimensions(seen_depth)));
    let here = seen_point(camera, pixel);
    let rightward = seen_tangent(camera, pixel, here, vec2(1, 0));
    let downward = seen_tangent(camera, pixel, here, vec2(0, 1));
    let normal = unit(cross(downward, rightward));
    let toward_eye = camera.look - here * camera.perspective;
    let side = sign(dot(normal, toward_eye)) * sign(metres);
    let is_in_view = clip.w > 0.0 && all(uv >= vec2(0.0)) && all(uv < vec2(1.0));
    let exists = collider.params.columns != 0u && is_in_view && here.x != ENDLESS;
    return Glimpse(select(point, here / metres, exists), select(vec3(0.0), normal * side, exists));
}

fn height_above(own: Glimpse, collider: Collider, point: vec3f) -> f32 {
    let height = dot(point - own.point, own.normal) - collider.params.margin;
    return select(height, ENDLESS, all(own.normal == vec3(0.0)));
}

fn depth_surface(collider: Collider, point: vec3f) -> Surface {
    let own = glimpse_at(collider, point);
    return Surface(height_above(own, collider, point), own.normal, own.normal);
}

// By the plane of what is seen where the path ends. What starts far behind that plane is passing
// behind something.
fn depth_entry(collider: Collider, start: vec3f, end: vec3f) -> f32 {
    let thickness = collider.params.half_size.y;
    let own = glimpse_at(collider, end);
    let before = height_above(own, collider, start);
    let after = height_above(own, collider, end);
    if after >= 0.0 || before < -thickness {
        return MISS;
    }
    let fraction = max(before, 0.0) / (max(before, 0.0) - after);
    let there = depth_surface(collider, mix(start, end, fraction));
    return select(MISS, fraction, abs(there.height) < thickness);
}

// A sky, a floor with a line at every metre, and a figure of 1.8 m. All are traced.

struct Set {
    relative_from_clip: mat4x4f,
    clip_from_relative: mat4x4f,
    eye: vec3f,
    sky: vec3f,
    has_horizon: f32,
    ambient: vec3f,
    has_floor: f32,
    sun: vec3f,
    has_figure: f32,
    toward_sun: vec3f,
}

@group(0) @binding(0) var<uniform> scenery: Set;

const FAR = 1e9;
const FIGURE = vec3(-1.6, 0.0, -1.0);

struct Ray {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

struct Pixel {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Ray {
    let clip = vec4(vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 1.0, 1.0);
    let near = scenery.relative_from_clip * clip;
    return Ray(clip, near.xyz / near.w);
}

// The distance to the figure: a head, a body, and two of each limb.
fn figure(point: vec3f) -> f32 {
    let own = vec3(abs(point.x), point.yz);
    let head = limb(own, vec3(0.0, 1.66, 0.0), vec3(0.0, 1.7, 0.0)) - 0.1;
    let body = limb(own, vec3(0.04, 1.0, 0.0), vec3(0.08, 1.39, 0.0)) - 0.115;
    let arm = limb(own, vec3(0.22, 1.41, 0.0), vec3(0.29, 0.84, 0.0)) - 0.048;
    let leg = limb(own, vec3(0.085, 0.9, 0.0), vec3(0.11, 0.07, 0.0)) - 0.07;
    return min(min(head, body), min(arm, leg));
}

fn limb(point: vec3f, start: vec3f, end: vec3f) -> f32 {
    let along = end - start;
    return distance(point, start + along * saturate(dot(point - start, along) / dot(along, along)));
}

// The normal and the distance of the figure along a ray from the eye.
fn meet_figure(direction: vec3f) -> vec4f {
    let origin = scenery.eye - FIGURE;
    let low = (vec3(-0.35, 0.0, -0.13) - origin) / direction;
    let high = (vec3(0.35, 1.81, 0.13) - origin) / direction;
    let entries = min(low, high);
    let exits = max(low, high);
    let exit = min(exits.x, min(exits.y, exits.z)) * scenery.has_figure;
    var travelled = max(max(entries.x, 0.0), max(entries.y, entries.z));
    for (var steps = 0; steps < 32 && travelled < exit; steps++) {
        let point = origin + direction * travelled;
        let gap = figure(point);
        if gap < 0.002 {
            let nudge = vec2(0.002, 0.0);
            let slope = vec3(
                figure(point + nudge.xyy),
                figure(point + nudge.yxy),
                figure(point + nudge.yyx),
            );
            return vec4(normalize(slope - gap), travelled);
        }
        travelled += gap;
    }
    return vec4(FAR);
}

fn lines(cells: vec2f) -> f32 {
    let blur = fwidth(cells) * 1.2;
    let both = saturate(1.0 - abs(fract(cells + 0.5) - 0.5) / blur) * saturate(1.0 - 4.0 * blur);
    return max(both.x, both.y);
}

fn lit(albedo: f32, normal: vec3f) -> vec3f {
    return albedo * (scenery.ambient + scenery.sun * saturate(dot(normal, scenery.toward_sun)));
}

@fragment
fn fragment(ray: Ray) -> Pixel {
    let direction = normalize(ray.direction);
    let to_floor = scenery.eye.y / max(-direction.y, 1e-5);
    let place = scenery.eye.xz + direction.xz * to_floor;
    let albedo = 0.075 * (1.0 + 0.6 * lines(place) + 0.8 * lines(place / 10.0));

    let haze = 0.3 + 0.7 * exp(-4.0 * abs(direction.y));
    var color = scenery.sky * mix(1.0, haze, scenery.has_horizon);
    var nearest = FAR;
    if direction.y < 0.0 && scenery.eye.y > 0.0 && scenery.has_floor > 0.0 {
        let clear = exp(-0.06 * to_floor / max(scenery.eye.y, 1.0));
        color = mix(color, lit(albedo, vec3(0.0, 1.0, 0.0)), clear);
        nearest = to_floor;
    }
    let hit = meet_figure(direction);
    if hit.w < nearest {
        color = lit(0.22, hit.xyz);
        nearest = hit.w;
    }
    let clip = scenery.clip_from_relative * vec4(direction * nearest, 1.0);
    return Pixel(vec4(color, 1.0), select(clip.z / clip.w, 0.0, nearest == FAR));
}

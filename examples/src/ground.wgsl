// A sky and an endless tiled floor at height zero, lit by the scene's ambient light, sun and first
// lamp.

struct Ground {
    relative_from_clip: mat4x4f,
    clip_from_relative: mat4x4f,
    // The eye within the pattern, and the size of a tile.
    eye: vec4f,
    // The fourth is 0 where there is no floor.
    sky: vec4f,
    daylight: vec4f,
    lamp: vec4f,
    lamp_color: vec4f,
}

@group(0) @binding(0) var<uniform> ground: Ground;

struct Ray {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

struct Surface {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Ray {
    let clip = vec4(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 1.0, 1.0);
    let near = ground.relative_from_clip * clip;
    return Ray(clip, near.xyz / near.w);
}

@fragment
fn floor_and_sky(ray: Ray) -> Surface {
    let direction = normalize(ray.direction);
    let distance = ground.eye.y / max(-direction.y, 1e-4);
    let point = direction * distance;
    let tiles = (point.xz + ground.eye.xz) / ground.eye.w;
    let blur = fwidth(tiles) + 0.012;
    let seams = saturate(1.0 - abs(fract(tiles + 0.5) - 0.5) / blur) * saturate(0.024 / blur);
    let albedo = 0.16 * (1.0 - 0.55 * max(seams.x, seams.y));

    let to_lamp = ground.lamp.xyz - point;
    let facing = max(normalize(to_lamp).y, 0.0);
    let lamplight = ground.lamp_color.rgb * facing / (1.0 + dot(to_lamp, to_lamp));
    let sky = ground.sky.rgb * (0.25 + 0.75 * exp(-4.0 * abs(direction.y)));
    if direction.y >= 0.0 || ground.eye.y <= 0.0 || ground.sky.w == 0.0 {
        return Surface(vec4(sky, 1.0), 0.0);
    }
    let clip = ground.clip_from_relative * vec4(point, 1.0);
    let clear = exp(-0.07 * distance / max(ground.eye.y, ground.eye.w));
    let color = mix(sky, albedo * (ground.daylight.rgb + lamplight), clear);
    return Surface(vec4(color, 1.0), clip.z / clip.w);
}

// The engine's sun, shadow map and haze. Its own scenery and the library's looks share this.

struct Sun {
    shadow_from_world: mat4x4f,
    clip_from_world: mat4x4f,
    toward: vec3f,
    color: vec3f,
    sky: vec3f,
    eye: vec3f,
}

@group(2) @binding(0) var<uniform> sun: Sun;
@group(2) @binding(1) var shadow_map: texture_depth_2d;
@group(2) @binding(2) var shadow_sampler: sampler_comparison;

// Nine samples, which also smooth the dithered shadow of smoke.
fn sunlight(position: vec3f) -> vec3f {
    let place = (sun.shadow_from_world * vec4(position, 1.0)).xyz;
    let uv = place.xy * vec2(0.5, -0.5) + 0.5;
    let texel = 1.5 / vec2f(textureDimensions(shadow_map));
    var lit = 0.0;
    for (var index = 0; index < 9; index++) {
        let offset = vec2f(vec2(index % 3, index / 3) - 1) * texel;
        lit += textureSampleCompareLevel(shadow_map, shadow_sampler, uv + offset, place.z) / 9.0;
    }
    return sun.color * select(1.0, lit, all(abs(place.xy) < vec2(1.0)));
}

fn haze(position: vec3f) -> vec4f {
    return vec4(sun.sky, 1.0 - exp(-pow(distance(position, sun.eye) / 75.0, 2.0)));
}

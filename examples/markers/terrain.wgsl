// Hills in a map's colours, with shading, contours and lakes.

struct Map {
    clip_from_relative: mat4x4f,
    // From the middle of the map.
    eye: vec3f,
    water: f32,
    haze: vec3f,
    // How far one can see, in metres.
    sight: f32,
}

@group(0) @binding(0) var<uniform> map: Map;

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) relative: vec3f,
    @location(1) normal: vec3f,
    // Above the lakes, and negative in them.
    @location(2) height: f32,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Vertex {
    let relative = vec3(position.x, max(position.y, map.water), position.z) - map.eye;
    let clip = map.clip_from_relative * vec4(relative, 1.0);
    return Vertex(clip, relative, normal, position.y - map.water);
}

// Lines a pixel wide at whole numbers. They fade where they would crowd.
fn contours(level: f32) -> f32 {
    let per_pixel = max(fwidth(level), 1e-5);
    let line = saturate(1.0 - abs(fract(level + 0.5) - 0.5) / per_pixel);
    return line * saturate(1.3 - 7.0 * per_pixel);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
    var land = vec3(0.5, 0.66, 0.36);
    land = mix(land, vec3(0.36, 0.54, 0.27), smoothstep(50.0, 500.0, in.height));
    land = mix(land, vec3(0.68, 0.62, 0.42), smoothstep(600.0, 1300.0, in.height));
    land = mix(land, vec3(0.6, 0.55, 0.5), smoothstep(1300.0, 1800.0, in.height));
    land = mix(land, vec3(0.92), smoothstep(1850.0, 2100.0, in.height));
    let sun = saturate(dot(normalize(in.normal), vec3(-0.62, 0.6, -0.5)));
    land *= mix(vec3(0.36, 0.4, 0.52), vec3(1.3, 1.27, 1.15), sun);
    let lines = max(0.16 * contours(in.height / 25.0), 0.3 * contours(in.height / 100.0));
    land = mix(land, vec3(0.25, 0.15, 0.06), lines);

    let lake = mix(vec3(0.42, 0.64, 0.82), vec3(0.27, 0.5, 0.78), saturate(in.height / -120.0));
    let color = mix(lake, land, saturate(0.5 + in.height / max(fwidth(in.height), 1e-3)));
    let distance = length(in.relative) / map.sight;
    return vec4(mix(map.haze, color, exp(-distance * distance)), 1.0);
}

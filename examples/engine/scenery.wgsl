// The engine's own meshes.

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
}

@vertex
fn vertex(@location(0) position: vec3f) -> Vertex {
    return Vertex(sun.clip_from_world * vec4(position, 1.0), position);
}

@vertex
fn cast_shadow(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return sun.shadow_from_world * vec4(position, 1.0);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
    let normal = normalize(cross(dpdy(in.position), dpdx(in.position)));
    let paint = select(vec3(0.3, 0.28, 0.26), vec3(0.17, 0.22, 0.07), in.position.y < 0.001);
    let light = 0.55 * sun.sky + sunlight(in.position) * max(dot(normal, sun.toward), 0.0);
    let fog = haze(in.position);
    return vec4(mix(paint * light, fog.rgb, fog.a), 1.0);
}

// Adds what was splatted to the host's target.

@group(1) @binding(0) var<storage, read> splats: array<vec4u>;

@fragment
fn add_splats(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = min(vec2u(max(position.xy - view.corner, vec2(0.0))), vec2u(view.size) - 1u);
    let sums = splats[pixel.y * u32(view.size.x) + pixel.x];
    let overflowed = (vec3(sums.w) & vec3(1u, 2u, 4u)) != vec3(0u);
    // Saturates at the largest half float.
    let light = select(min(vec3f(sums.rgb) / SPLAT_SCALE, vec3(65504.0)), vec3(65504.0), overflowed);
    return for_target(vec4(light, 0.0));
}

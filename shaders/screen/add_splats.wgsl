// Adds what was splatted to the host's target.

@group(1) @binding(0) var<storage, read> splats: array<u32>;

@fragment
fn add_splats(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = min(vec2u(max(position.xy - view.corner, vec2(0.0))), vec2u(view.size) - 1u);
    let index = pixel.y * u32(view.size.x) + pixel.x;
    let address = u32(view.size.x) * u32(view.size.y) + 3u * index;
    let fractions = vec3f((vec3(splats[index]) >> SPLAT_SHIFTS) & (SPLAT_STEPS - 1u)) / vec3f(SPLAT_STEPS);
    let wholes = vec3f(vec3(splats[address], splats[address + 1u], splats[address + 2u]));
    return for_target(vec4(min(wholes + fractions, vec3(BRIGHTEST)), 0.0));
}

// Adds what was splatted to the host's target.

@group(1) @binding(0) var<storage, read> splats: array<u32>;

@fragment
fn add_splats(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(clamp(position.xy - view.corner, vec2f(view.area.xy), vec2f(view.area.zw - 1u)));
    let at = splat_addresses(pixel);
    let fractions = vec3f((vec3(splats[at.x]) >> SPLAT_SHIFTS) & (SPLAT_STEPS - 1u)) / vec3f(SPLAT_STEPS);
    let wholes = vec3f(vec3(splats[at.y], splats[at.y + 1u], splats[at.y + 2u]));
    return for_target(vec4(min(wholes + fractions, vec3(BRIGHTEST)), 0.0));
}

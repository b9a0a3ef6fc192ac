// Adds what was splatted to the host's target. `splat.wgsl` describes the buffers.

@group(1) @binding(0) var<storage, read> cells: array<u32>;
@group(1) @binding(1) var<storage, read> wholes: array<u32>;

@fragment
fn add_splats(@builtin(position) position: vec4f) -> Outputs {
    let pixel = clamp(position.xy - view.corner, vec2f(view.area_start), vec2f(view.area_end - 1u));
    let index = place_in_area(vec2u(pixel));
    let steps = (vec3(cells[2u * index]) >> SPLAT_SHIFTS) & (SPLAT_STEPS - 1u);
    let fractions = vec3f(steps) / vec3f(SPLAT_STEPS);
    let units = vec3f(vec3(wholes[3u * index], wholes[3u * index + 1u], wholes[3u * index + 2u]));
    return outputs(blended(vec4(min(units + fractions, vec3(BRIGHTEST)), 0.0)));
}

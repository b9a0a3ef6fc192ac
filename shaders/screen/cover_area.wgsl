// Two triangles over the part of the viewport that this frame's passes over the screen need.

@vertex
fn cover_area(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    let is_end = vec2((vertex & 1u) == 1u, vertex >= 2u && vertex != 3u);
    let pixel = select(view.area_start, view.area_end, is_end);
    return vec4((vec2f(pixel) / view.size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}

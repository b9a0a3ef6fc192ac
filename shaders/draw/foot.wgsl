// Markers that show whole while their foot is in sight, and otherwise not at all.

fn distance_at(pixel: vec2f) -> f32 {
    let within = vec2i(clamp(pixel, vec2(0.0), view.size - 1.0));
    return copied_distance(within, copied_depth(within));
}

fn whole_or_hidden(corner: vec4f, foot: QuadFoot) -> vec4f {
    let clip = eye_projection() * vec4(foot.position, 1.0);
    let pixel = (clip.xy / clip.w * vec2(0.5, -0.5) + 0.5) * view.size;
    // On ground that is seen at a slant, only the pixels to one side are as far as the foot.
    let across = max(distance_at(pixel + vec2(1.0, -1.0)), distance_at(pixel - vec2(1.0, -1.0)));
    let farthest = max(across, max(distance_at(pixel + 1.0), distance_at(pixel - 1.0)));
    let is_in_view = all(abs(clip.xy) < vec2(clip.w));
    let is_hidden = is_in_view && -dot(foot.position, view.look) - foot.slack > farthest;
    return select(on_top(corner), vec4(0.0, 0.0, 0.5, 1.0), is_hidden);
}

// The distance of the host's geometry, from the copy of its depth.

fn distance_behind(pixel: vec2f) -> f32 {
    let stored = copied_depth(vec2i(pixel));
    if USES_RAW_DEPTH && view.depth_is_distance == 0u {
        return distance_ahead(pixel * select(1.0, f32(view.reduction), REDUCED), stored);
    }
    return stored;
}

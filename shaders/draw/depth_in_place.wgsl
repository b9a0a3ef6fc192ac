// The distance of the host's geometry, from its own depth, which the pass does not write.

@group(1) @binding(4) var host_depth: HostDepth;

// The farthest sample counts, as in the copy.
fn distance_behind(pixel: vec2f) -> f32 {
    let at = vec2i(pixel + view.corner);
    var far = textureLoad(host_depth, at, 0).x;
    for (var sample = 1; sample < host_samples(); sample++) {
        let depth = textureLoad(host_depth, at, sample).x;
        far = select(far, depth, in_front(far, depth));
    }
    return distance_ahead(pixel, far);
}

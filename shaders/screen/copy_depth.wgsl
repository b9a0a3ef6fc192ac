// Copies the host's depth, so that it can be read while the original is attached to the host's
// pass. `HostDepth` is a plain or a multisampled texture, and `host_samples` says how many samples
// it has.

@group(1) @binding(0) var host_depth: HostDepth;

fn sample_at(at: vec2i, sample: i32) -> f32 {
    return merged(at, textureLoad(host_depth, at, sample).x);
}

// `view.wgsl` describes the result.
@fragment
fn copy_depth(@builtin(position) pixel: vec4f) -> @location(0) vec4u {
    let at = vec2i(pixel.xy + view.corner);
    var far = sample_at(at, 0);
    var near = far;
    for (var sample = 1; sample < host_samples(); sample++) {
        let depth = sample_at(at, sample);
        far = select(far, depth, in_front(far, depth));
        near = select(near, depth, in_front(depth, near));
    }
    if view.depth_is_distance != 0u {
        return vec4(bitcast<u32>(distance_ahead(pixel.xy, far)), 0u, 0u, 0u);
    }
    // A slope is no edge.
    if host_samples() == 1 || nearness(near) < 1.002 * nearness(far) {
        return vec4(bitcast<u32>(far), 0u, 0u, 0u);
    }
    var far_samples = 0;
    for (var sample = 0; sample < host_samples(); sample++) {
        far_samples += i32(!in_front(sample_at(at, sample), 0.5 * (near + far)));
    }
    let sixteenths = u32(clamp(16 * far_samples / host_samples(), 1, 15));
    return vec4(bitcast<u32>(far), (bitcast<u32>(near) & ~FAR_SHARE_MASK) | sixteenths, 0u, 0u);
}

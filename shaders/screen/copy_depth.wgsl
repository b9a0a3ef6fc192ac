// Copies the host's depth, so that it can be read while the original is attached to the host's
// pass. `HostDepth` is a plain or a multisampled texture, and `host_samples` says how many samples
// it has.

@group(1) @binding(0) var host_depth: HostDepth;

// Of a pixel's samples the farthest counts: the depth test still hides the particle at the nearer
// ones.
@fragment
fn copy_depth(@builtin(position) pixel: vec4f) -> @location(0) vec4u {
    let at = vec2i(pixel.xy + view.corner);
    var farthest = textureLoad(host_depth, at, 0).x;
    for (var sample = 1; sample < host_samples(); sample++) {
        let depth = textureLoad(host_depth, at, sample).x;
        farthest = select(farthest, depth, in_front(farthest, depth));
    }
    return vec4(bitcast<u32>(farthest));
}

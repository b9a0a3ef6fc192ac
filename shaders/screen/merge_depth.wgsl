// Adds the library's own cut-outs to the copy of the depth, before the host's pass has them.

@group(1) @binding(1) var cutout_depth: texture_2d<f32>;

fn merged(at: vec2i, depth: f32) -> f32 {
    let own = textureLoad(cutout_depth, at, 0).x;
    return select(depth, own, in_front(own, depth));
}

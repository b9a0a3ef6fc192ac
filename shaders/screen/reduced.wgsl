// Reduced-resolution drawing: shrinking the depth before, and upsampling the colour after.

@group(1) @binding(0) var small_color: texture_2d<f32>;
@group(1) @binding(1) var small_depth: texture_2d<u32>;

struct Shrunk {
    @location(0) bits: vec4u,
    @builtin(frag_depth) depth: f32,
}

// Nearest and farthest alternate like a chessboard, so beside any edge, even of a wire one pixel
// wide, some small pixel has each side's depth.
@fragment
fn shrink_depth(@builtin(position) position: vec4f) -> Shrunk {
    let small = vec2i(position.xy);
    let side = i32(view.reduction);
    let wants_nearest = ((small.x + small.y) & 1) == 0;
    var chosen = depth_at(small * side);
    for (var index = 0; index < side * side; index++) {
        let depths = depths_at(small * side + vec2(index % side, index / side));
        let depth = select(depths.far, depths.near, wants_nearest);
        chosen = select(chosen, depth, in_front(depth, chosen) == wants_nearest);
    }
    return Shrunk(vec4(bitcast<u32>(chosen)), chosen);
}

// Where the host's edge crosses a multisampled pixel, each side counts by its share.
@fragment
fn upsample(@builtin(position) position: vec4f) -> Outputs {
    let pixel = position.xy - view.corner;
    let depths = depths_at(vec2i(pixel));
    var color = upsampled(pixel, nearness(depths.far));
    if MULTISAMPLED && depths.far_share < 1.0 {
        color = mix(upsampled(pixel, nearness(depths.near)), color, depths.far_share);
    }
    return outputs(blended(color));
}

// Bilinear, except that a small pixel counts for less the more its depth differs from this pixel's.
fn upsampled(pixel: vec2f, own: f32) -> vec4f {
    let between = pixel / f32(view.reduction) - 0.5;
    let first = vec2i(floor(between));
    let share = fract(between);
    let last = vec2i(textureDimensions(small_color)) - 1;
    let a = weighed(clamp(first, vec2(0), last), own, (1.0 - share.x) * (1.0 - share.y));
    let b = weighed(clamp(first + vec2(1, 0), vec2(0), last), own, share.x * (1.0 - share.y));
    let c = weighed(clamp(first + vec2(0, 1), vec2(0), last), own, (1.0 - share.x) * share.y);
    let d = weighed(clamp(first + vec2(1, 1), vec2(0), last), own, share.x * share.y);
    let weight = a.weight + b.weight + c.weight + d.weight;
    var sum = Weighed(a.color + b.color + c.color + d.color, weight);
    // At a corner of the host's geometry none of the four may lie on this side, so look farther.
    let farther = select(0, 9, sum.weight < 400.0);
    for (var index = 0; index < farther; index++) {
        let small = vec2i(between + 0.5) + vec2(index % 3, index / 3) - 1;
        let more = weighed(clamp(small, vec2(0), last), own, 0.1);
        sum = Weighed(sum.color + more.color, sum.weight + more.weight);
    }
    return sum.color / max(sum.weight, 1e-30);
}

struct Weighed {
    color: vec4f,
    weight: f32,
}

fn weighed(small: vec2i, own: f32, share: f32) -> Weighed {
    let other = nearness(bitcast<f32>(textureLoad(small_depth, small, 0).x));
    let scale = max(other, own) * max(other, own);
    let weight = share * scale / (1e-6 * scale + (other - own) * (other - own));
    return Weighed(textureLoad(small_color, small, 0) * weight, weight);
}

// Every mip level of every frame is its own rectangle in the atlas, and samples are clamped inside
// it. So no neighbour can bleed in at any distance, and images need neither padding nor a
// power-of-two size.

@group(0) @binding(5) var atlas: texture_2d<f32>;
@group(0) @binding(6) var bilinear: sampler;

// `rect` is the sheet's corner and a frame's size, in texels; `grid` is columns, rows and the last
// level.
fn sample_level(rect: vec4f, grid: vec3f, frame: f32, uv: vec2f, level: u32) -> vec4f {
    let full = vec2u(rect.zw);
    let size = vec2f(max(full >> vec2(level), vec2(1u)));
    // The smaller levels stand in a row below the largest.
    let before = max(level, 1u) - 1u;
    let sheet = select(vec2(0.0), vec2f(vec2(full.x - (full.x >> before) + before, full.y)) * grid.xy, level > 0u);
    let row = floor((frame + 0.5) / grid.x);
    let cell = vec2(frame - row * grid.x, row) * size;
    let texel = rect.xy + sheet + cell + clamp(uv * size, vec2(0.5), size - 0.5);
    return textureSampleLevel(atlas, bilinear, texel / vec2f(textureDimensions(atlas)), 0.0);
}

// `dx` and `dy` are how `uv` changes from one pixel to the next. `frame` may be any number from 0
// up.
fn sample_sprite(rect: vec4f, grid: vec3f, frame: f32, uv: vec2f, dx: vec2f, dy: vec2f) -> vec4f {
    let texels_squared = max(dot(dx * rect.zw, dx * rect.zw), dot(dy * rect.zw, dy * rect.zw));
    let level = min(0.5 * log2(max(texels_squared, 1.0)), grid.z);
    let count = grid.x * grid.y;
    let wrapped = floor(frame) - floor((floor(frame) + 0.5) / count) * count;
    var color = sample_level(rect, grid, wrapped, uv, u32(level));
    if fract(level) > 0.002 {
        color = mix(color, sample_level(rect, grid, wrapped, uv, u32(level) + 1u), fract(level));
    }
    return color;
}

// One view's camera and lights. All positions are relative to the camera.

@group(0) @binding(0) var<uniform> view: ViewUniform;
// The bits of the host's depth values, one per pixel that is being drawn. Where the samples of a
// pixel differ, the first word is the farthest. The second is then the nearest, with the sixteenths
// of the pixel that are far in its lowest bits.
@group(0) @binding(5) var scene_depth: texture_2d<u32>;

const FAR_SHARE_MASK = 15u;

struct Depths {
    far: f32,
    near: f32,
    far_share: f32,
}

fn depths_at(pixel: vec2i) -> Depths {
    let last = vec2i(textureDimensions(scene_depth)) - 1;
    let bits = textureLoad(scene_depth, clamp(pixel, vec2(0), last), 0);
    let is_edge = bits.y != 0u;
    let near = select(bits.x, bits.y & ~FAR_SHARE_MASK, is_edge);
    let far_share = select(1.0, f32(bits.y & FAR_SHARE_MASK) / 16.0, is_edge);
    return Depths(bitcast<f32>(bits.x), bitcast<f32>(near), far_share);
}

fn depth_at(pixel: vec2i) -> f32 {
    return depths_at(pixel).far;
}

// In perspective this is about inversely proportional to distance, so its ratios are those of
// distances.
fn nearness(depth: f32) -> f32 {
    return abs(1.0 - view.near_depth - depth) + 1e-7;
}

// The distance ahead of the camera of a depth value at a pixel of the viewport.
fn distance_ahead(pixel: vec2f, depth: f32) -> f32 {
    let point = vec4(pixel, depth, 1.0);
    return dot(view.depth_numerator, point) / max(dot(view.depth_denominator, point), 1e-12);
}

// Whether the first depth value is at least as near as the second.
fn in_front(depth: f32, of_depth: f32) -> bool {
    return select(depth <= of_depth, depth >= of_depth, view.near_depth == 1.0);
}

// The number of one of the area's pixels, counted row by row.
fn place_in_area(pixel: vec2u) -> u32 {
    let within = pixel - view.area_start;
    return within.y * (view.area_end.x - view.area_start.x) + within.x;
}

// How splatted light is packed: the steps in one unit of each channel, and where they sit in a
// word.
const SPLAT_STEPS = vec3(2048u, 2048u, 1024u);
const SPLAT_SHIFTS = vec3(0u, 11u, 22u);
// The largest half float.
const BRIGHTEST = 65504.0;

// Of the host's geometry at a pixel, from the first word that the copy has there.
fn copied_distance(pixel: vec2i, stored: f32) -> f32 {
    return select(distance_ahead(vec2f(pixel) + 0.5, stored), stored, view.depth_is_distance != 0u);
}

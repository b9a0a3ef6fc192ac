// The spans that one draw call shows, and what every stage of it needs.

// This frame's instance matrices, and then its spans.
@group(0) @binding(3) var spans: texture_2d<u32>;
@group(1) @binding(0) var<uniform> batch: BatchUniform;

fn span_words(address: u32) -> vec4u {
    return textureLoad(spans, texel_at(address), 0);
}

fn items_per_instance() -> u32 {
    return max(VERTICES_PER_INSTANCE >> batch.corner_shift, 1u);
}

// The first test is settled when the shader is built, which removes what depends on it.
fn look_has(look: u32, feature: u32) -> bool {
    return has(POSSIBLE_LOOKS, feature) && has(look_features(look), feature);
}

fn look_normal_image(look: u32) -> u32 {
    return look_shading(look) >> 8u;
}

// Zero for none.
fn look_fragment(look: u32) -> u32 {
    return look_shading(look) & 0xffu;
}

// See `past.wgsl`.
var<private> is_past: bool;

fn in_past() -> bool {
    return HOST_MOTION && is_past;
}

fn view_basis() -> BillboardBasis {
    if in_past() {
        return BillboardBasis(view.past_axes[0].xyz, view.past_axes[1].xyz, view.past_axes[2].xyz);
    }
    return BillboardBasis(view.right, view.up, view.look);
}

fn toward_eye(position: vec3f) -> vec3f {
    let look = view_basis().look;
    let offset = select(-position, view.past_eye - position, in_past());
    return select(billboard_unit_or(offset, look), look, view.orthographic != 0u);
}

fn to_clip(projection: mat4x4f, position: vec3f) -> vec4f {
    let clip = projection * vec4(position, 1.0);
    return select(clip, on_top(clip), has(batch.flags, BATCH_ON_TOP));
}

// Just inside the near plane, so that rounding cannot clip it.
fn on_top(clip: vec4f) -> vec4f {
    return vec4(clip.xy, mix(1e-6, 1.0 - 1e-6, view.near_depth) * clip.w, clip.w);
}

// The texture of quads is as wide as it has to be.
fn quad_texel(address: u32) -> vec2u {
    return vec2(address & ((1u << batch.quad_row_shift) - 1u), address >> batch.quad_row_shift);
}

// Two small numbers from one word.
fn unpair(word: u32) -> vec2f {
    return vec2f(vec2(word & 0xffffu, word >> 16u));
}

// `added.rgb` shows within the opacity, and `added.a` is the share of that which covers.
fn with_added(color: vec4f, added: vec4f) -> vec4f {
    return vec4(color.rgb + added.rgb * color.a, color.a * added.a);
}

// How far a short step from a point in clip space goes on the screen, in pixels with Y down.
fn pixels_along(clip: vec4f, step: vec3f) -> vec2f {
    let moved = view.clip_from_relative * vec4(step, 0.0);
    let w = max(clip.w, 1e-12);
    return (moved.xy - clip.xy / w * moved.w) / w * view.size * vec2(0.5, -0.5);
}

// The share of a look that fog hides.
fn fog_at(look: u32, position: vec3f) -> f32 {
    let thickness = view.fog_density * max(length(position) - view.fog_start, 0.0);
    return select(1.0 - exp(-thickness), 0.0, look_has(look, LOOK_NO_FOG));
}

// As `look_has`. The address is zero for a look that has no material.
fn material_has(material: u32, feature: u32) -> bool {
    let is_possible = has(POSSIBLE_MATERIALS, feature);
    return is_possible && material != 0u && has(material_features(material), feature);
}

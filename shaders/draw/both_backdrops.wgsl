// The host's picture, with multiview.

@group(1) @binding(5) var right_backdrop: texture_2d<f32>;

fn behind_at(uv: vec2f) -> vec3f {
    if is_right_eye {
        return textureSampleLevel(right_backdrop, backdrop_sampler, uv, 0.0).rgb;
    }
    return textureSampleLevel(backdrop, backdrop_sampler, uv, 0.0).rgb;
}

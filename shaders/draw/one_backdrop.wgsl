// The host's picture, for one eye.

fn behind_at(uv: vec2f) -> vec3f {
    return textureSampleLevel(backdrop, backdrop_sampler, uv, 0.0).rgb;
}

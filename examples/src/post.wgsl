// Bloom by halving and doubling, then tone mapping.

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;
@group(0) @binding(2) var bloom: texture_2d<f32>;

struct Screen {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Screen(vec4((uv * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0), uv);
}

fn four_taps(uv: vec2f, texels: f32) -> vec3f {
    let step = texels / vec2f(textureDimensions(source));
    let sum = textureSampleLevel(source, bilinear, uv + step, 0.0)
        + textureSampleLevel(source, bilinear, uv - step, 0.0)
        + textureSampleLevel(source, bilinear, uv + step * vec2(1.0, -1.0), 0.0)
        + textureSampleLevel(source, bilinear, uv - step * vec2(1.0, -1.0), 0.0);
    return min(sum.rgb / 4.0, vec3(4000.0));
}

@fragment
fn halve(in: Screen) -> @location(0) vec4f {
    return vec4(four_taps(in.uv, 1.0), 1.0);
}

@fragment
fn double(in: Screen) -> @location(0) vec4f {
    return vec4(four_taps(in.uv, 0.6), 1.0) * 0.6;
}

fn shown(light: vec3f) -> vec4f {
    let curved = 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055;
    let encoded = select(curved, light * 12.92, light <= vec3(0.0031308));
    return vec4(select(light, encoded, ENCODE_SRGB), 1.0);
}

// Bright colours bleed into the other channels and level off, as on film.
@fragment
fn film(in: Screen) -> @location(0) vec4f {
    let sharp = min(textureSampleLevel(source, bilinear, in.uv, 0.0).rgb, vec3(4000.0));
    let light = mix(sharp, textureSampleLevel(bloom, bilinear, in.uv, 0.0).rgb, 0.14);
    return shown(1.0 - exp(-1.3 * mix(light, vec3(dot(light, vec3(0.333))), 0.04)));
}

@fragment
fn copy(in: Screen) -> @location(0) vec4f {
    return shown(saturate(textureSampleLevel(source, bilinear, in.uv, 0.0).rgb));
}

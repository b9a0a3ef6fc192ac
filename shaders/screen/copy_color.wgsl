// Copies the host's picture in linear light, so that it can be read while the original is attached
// to the host's pass.

@group(1) @binding(0) var host_color: texture_2d<f32>;

@fragment
fn copy_color(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let stored = textureLoad(host_color, vec2i(pixel.xy + view.corner), 0).rgb;
    let curved = pow((max(stored, vec3(0.0)) + 0.055) / 1.055, vec3(2.4));
    let decoded = select(curved, stored / 12.92, stored <= vec3(0.04045));
    return vec4(min(select(stored, decoded, DECODE_SRGB), vec3(BRIGHTEST)), 1.0);
}

// Further ways to finish a picture. It follows the examples' post.wgsl.

// Counts of 1, 4, 16, 64 and 256 have these colours, as the viewport's legend says.
@fragment
fn heat(in: Screen) -> @location(0) vec4f {
    var colors = array(HEAT_COLORS);
    let count = textureSampleLevel(source, bilinear, in.uv, 0.0).r;
    let place = clamp(0.5 * log2(max(count, 1.0)), 0.0, 3.999);
    let color = mix(colors[u32(place)], colors[u32(place) + 1u], fract(place)) / 255.0;
    return vec4(color * saturate(count), 1.0);
}

// Added light has no opacity, so it gets the least that can carry it.
@fragment
fn with_alpha(in: Screen) -> @location(0) vec4f {
    let light = saturate(textureSampleLevel(source, bilinear, in.uv, 0.0));
    let alpha = max(max(light.r, light.g), max(light.b, light.a));
    return vec4(shown(light.rgb / max(alpha, 1e-6)).rgb, alpha);
}

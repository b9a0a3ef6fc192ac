// What a fragment gives to the host's attachments.

// As the variants of `Attachment`.
struct Written {
    color: vec4f,
    motion: vec2f,
    normal: vec3f,
    reactive: f32,
}

// Light that is added counts as much as what covers.
fn blended(premultiplied: vec4f) -> Written {
    let brightest = max(premultiplied.r, max(premultiplied.g, premultiplied.b));
    let reactive = saturate(max(premultiplied.a, brightest));
    return Written(for_target(premultiplied), vec2(0.0), vec3(0.0), reactive);
}

// For targets that hold sRGB values but do not convert for themselves.
fn encode(light: vec3f) -> vec3f {
    let curved = 1.055 * pow(max(light, vec3(0.003)), vec3(1.0 / 2.4)) - 0.055;
    return select(curved, light * 12.92, light <= vec3(0.0031308));
}

// The part within the opacity is encoded as a straight colour, and the rest as added light.
fn for_target(premultiplied: vec4f) -> vec4f {
    if !ENCODE_SRGB {
        return premultiplied;
    }
    let covered = min(premultiplied.rgb, vec3(premultiplied.a));
    let surface = encode(covered / max(premultiplied.a, 1e-6)) * premultiplied.a;
    return vec4(surface + encode(premultiplied.rgb) - encode(covered), premultiplied.a);
}

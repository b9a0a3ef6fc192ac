// A plain particle with everything worked out that its four corners share.

struct Quad {
    // Relative to the camera.
    center: vec3f,
    size: vec2f,
    // Whether it faces the camera's position, and not its plane.
    viewpoint: bool,
    // Premultiplied and fogged.
    color: vec4f,
}

// An untextured world-space particle with no random look: one texel of state is enough.
fn plain_quad(item: Item, place: ParticlePlace) -> Quad {
    let emitter = item.params;
    // Neither life nor size varies, so each is the least of its range.
    let progress = place.age / emitter_life(emitter).x;
    let size = scales_at(emitter, progress).size * emitter_size(emitter).x;
    let center = item.origin + place.position;
    let color = curve_at(emitter, emitter_color_curve(emitter), progress) * span_tint(item.span);
    let cover = f32(!has(item.flags, SPAN_ADDITIVE));
    let fogged = vec4(mix(color.rgb, view.fog_color * cover, fog_at(center)), cover) * color.a;
    return Quad(center, size, has(item.flags, SPAN_VIEWPOINT), fogged);
}

// The padding at the end of a list becomes a quad of no size.
fn listed_quad(code: u32) -> Quad {
    let item = decode_item(code);
    var quad = plain_quad(item, load_place(item, item.index));
    if code == NO_ITEM {
        quad = Quad();
    }
    return quad;
}

// `billboard_viewpoint` in the camera's axes, where it is much shorter because the up hint is one
// of them.
fn quad_basis(quad: Quad) -> BillboardBasis {
    let axes = mat3x3(view.right, view.up, view.look);
    let ahead = vec3(0.0, 0.0, 1.0);
    let toward = select(ahead, billboard_unit_or(-quad.center * axes, ahead), quad.viewpoint && view.orthographic == 0u);
    let level_squared = dot(toward.xz, toward.xz);
    let scale = inverseSqrt(max(level_squared, 1e-6));
    let level = select(ahead.xz, toward.xz * scale, level_squared >= 1e-6);
    let up = vec3(-level.x * toward.y, level_squared * scale, -level.y * toward.y);
    return BillboardBasis(view.right * level.y - view.look * level.x, axes * up, axes * toward);
}

// Nine floats and a flag in eight words: each of the colour's four gives up its lowest byte.
fn pack_quad(quad: Quad) -> array<vec4u, QUAD_TEXELS> {
    let size = bitcast<vec2u>(quad.size);
    let color = bitcast<vec4u>(quad.color) + 0x80u;
    let shared_words = (color.rgb & vec3(0xffffff00u)) | ((vec3(color.a) >> vec3(24u, 16u, 8u)) & vec3(0xffu));
    return array(vec4(bitcast<vec3u>(quad.center), (size.x & ~1u) | u32(quad.viewpoint)), vec4(shared_words, size.y));
}

fn unpack_quad(first: vec4u, second: vec4u) -> Quad {
    let alpha = dot(second.rgb & vec3(0xffu), vec3(1u) << vec3(24u, 16u, 8u));
    let color = bitcast<vec4f>(vec4(second.rgb & vec3(0xffffff00u), alpha));
    return Quad(bitcast<vec3f>(first.xyz), bitcast<vec2f>(vec2(first.w & ~1u, second.w)), has(first.w, 1u), color);
}

// Colours fragments. All arithmetic is on premultiplied colours in linear light.

// Which PHASE_ of blending the pipeline has.
override PHASE: u32 = 0u;
// True when drawing into the reduced-resolution target.
override REDUCED: bool = false;

fn wrapped(uv: vec3f) -> vec2f {
    return select(uv.xy, fract(uv.xy), uv.z > 0.5);
}

fn with_added(color: vec4f, added: vec4f) -> vec4f {
    return vec4(color.rgb + added.rgb * color.a, color.a * added.a);
}

@fragment
fn textured_fragment(in: TexturedVaryings) -> @location(0) vec4f {
    let texel = sample_sprite(in.rect, in.grid.xyz, in.grid.w, wrapped(in.uv), dpdx(in.uv.xy), dpdy(in.uv.xy));
    return for_target(with_added(texel * in.color, in.added));
}

fn surface_normal(in: FullVaryings, look: u32, dx: vec2f, dy: vec2f) -> vec3f {
    var bend = vec3(0.0, 0.0, 1.0);
    if has(look_features(look), LOOK_ROUND) {
        var disc = vec2(2.0 * in.uv.x - 1.0, 1.0 - 2.0 * in.uv.y);
        // A ribbon is a tube, round only across its width.
        disc.x *= f32(!has(look_features(look), LOOK_ON_RIBBON));
        bend = vec3(disc, sqrt(max(1.0 - dot(disc, disc), 0.0)));
    } else if has(look_features(look), LOOK_NORMAL_MAP) {
        let rect = load_image_record(look_normal_image(look)).rect;
        bend = sample_sprite(rect, load_image_record(look_normal_image(look)).grid, in.grid.w, wrapped(in.uv), dx, dy).xyz;
    }
    let facing = unit(in.normal) * select(1.0, -1.0, dot(in.normal, toward_eye(in.position.xyz)) < 0.0);
    return unit(in.right * bend.x + in.up * bend.y + facing * bend.z);
}

fn light_at(position: vec3f, normal: vec3f) -> vec3f {
    var light = view.ambient + view.sun_color.rgb * max(dot(normal, view.toward_sun.xyz), 0.0);
    for (var index = 0u; index < view.light_count; index++) {
        let lamp = view.lights[index];
        let offset = lamp.position - position;
        let squared = dot(offset, offset);
        let reach = min(squared / (lamp.range * lamp.range), 1.0);
        let window = 1.0 - reach * reach;
        light += lamp.color.rgb * (max(dot(normal, unit(offset)), 0.0) * window * window / (1.0 + squared));
    }
    return light;
}

fn customised(in: FullVaryings, which: u32, color: vec4f) -> vec4f {
    let own = random(in.source.z, CHANNEL_FRAME);
    let parameters = join_parameters(span_low_parameters(in.source.y), span_high_parameters(in.source.y));
    return custom_shade(which, Fragment(color, in.uv.xy, in.position.xyz, in.position.w, own, view.time, parameters));
}

fn soft_fade(in: FullVaryings, distance: f32) -> f32 {
    let pixel = select(in.clip.xy - view.corner, in.clip.xy, REDUCED);
    let scale = select(1.0, f32(view.reduction), REDUCED);
    let behind = distance_ahead(pixel * scale, depth_at(vec2i(pixel)));
    return saturate((behind + dot(in.position.xyz, view.look)) / distance);
}

@fragment
fn full_fragment(in: FullVaryings) -> @location(0) vec4f {
    // Derivatives come first, while control flow is still uniform.
    let dx = dpdx(in.uv.xy);
    let dy = dpdy(in.uv.xy);
    let look = in.source.x;

    var texel = sample_sprite(in.rect, in.grid.xyz, in.grid.w, wrapped(in.uv), dx, dy);
    if has(look_features(look), LOOK_BLEND_FRAMES) {
        texel = mix(texel, sample_sprite(in.rect, in.grid.xyz, in.grid.w + 1.0, wrapped(in.uv), dx, dy), fract(in.grid.w));
    }
    var color = texel * in.color;
    if look_fragment(look) != 0u {
        color = customised(in, look_fragment(look), color);
    }
    if has(look_features(look), LOOK_LIT) {
        let light = light_at(in.position.xyz, surface_normal(in, look, dx, dy)) + look_emissive(look);
        color = vec4(color.rgb * light, color.a);
    }
    let soft = look_soft(look);
    if soft > 0.0 && has(batch.flags, BATCH_HAS_DEPTH) {
        color *= soft_fade(in, soft);
    }
    color = with_added(color, in.added);

    if PHASE == PHASE_MULTIPLY {
        return for_target(vec4(color.rgb + 1.0 - color.a, 1.0));
    }
    // A cut-out that cannot write depth is sorted and blended instead.
    if PHASE != PHASE_BLEND || has(look_features(look), LOOK_CUTS) {
        let kept = color.a >= look_cutoff(look) && color.a > 0.0;
        if PHASE == PHASE_CUTOUT && !kept {
            discard;
        }
        let opaque = for_target(vec4(color.rgb / max(color.a, 1e-6), 1.0));
        return select(opaque * f32(kept), vec4(opaque.rgb, color.a), PHASE == PHASE_COVERAGE);
    }
    return for_target(color);
}

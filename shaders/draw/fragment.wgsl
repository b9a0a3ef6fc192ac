// Colours fragments. All arithmetic is on premultiplied colours in linear light.

// Despite rounding, a pixel centre on a speck's top or left edge is inside, and one on another edge
// is outside.
const SPECK_NUDGE = 1.0 / 1024.0;

fn textured(point: Point, uv: vec2f, dx: vec2f, dy: vec2f) -> vec4f {
    let blends = USES_BLENDED_FRAMES && point.next.z > 0.0;
    if LEVEL_PER_QUAD {
        let within = saturate(point.inner.xy) * point.inner.zw;
        let level = point.chosen.z;
        let texel = fetch(false, u32(point.chosen.w), point.chosen.xy + within, level);
        if blends {
            let next = fetch(false, point.places.y, point.next.xy + within, level);
            return mix(texel, next, point.next.z);
        }
        return texel;
    }
    let cell = Cell(point.rect, point.places.x, false);
    let taps = taps_for(cell, dx, dy);
    let texel = sample_cell(cell, uv, taps);
    if blends {
        let next = Cell(vec4(point.next.xy, point.rect.zw), point.places.y, false);
        return mix(texel, sample_cell(next, uv, taps), point.next.z);
    }
    return texel;
}

fn customised(point: Point, color: vec4f) -> vec4f {
    let span = point.source.y;
    let fragment = Fragment(
        color,
        point.uv,
        point.position.xyz,
        point.position.w,
        random(point.source.z, CHANNEL_FRAME),
        view.time,
        join_parameters(span_low_parameters(span), span_high_parameters(span)),
        BillboardClock(view.seconds, view.fraction),
    );
    return custom_shade(look_fragment(point.source.x), fragment);
}

fn soft_fade(point: Point) -> f32 {
    let pixel = select(point.clip.xy - view.corner, point.clip.xy, REDUCED);
    var behind = bitcast<f32>(textureLoad(scene_depth, vec2i(pixel), 0).x);
    if USES_RAW_DEPTH && view.depth_is_distance == 0u {
        behind = distance_ahead(pixel * select(1.0, f32(view.reduction), REDUCED), behind);
    }
    return saturate(behind * point.soft.x + point.soft.y);
}

// For the pipeline's way of blending.
fn to_output(point: Point, color: vec4f) -> vec4f {
    if PHASE == PHASE_MULTIPLY {
        return for_target(vec4(color.rgb + 1.0 - color.a, 1.0));
    }
    // A cut-out that cannot write depth is sorted and blended instead.
    let look = point.source.x;
    if USES_CUTS && (PHASE != PHASE_BLEND || look_has(look, LOOK_CUTS)) {
        let kept = color.a >= look_cutoff(look) && color.a > 0.0;
        let opaque = for_target(vec4(color.rgb / max(color.a, 1e-6), 1.0));
        return select(opaque * f32(kept), vec4(opaque.rgb, color.a), PHASE == PHASE_COVERAGE);
    }
    return for_target(color);
}

@fragment
fn fragment(varyings: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let point = from_varyings(varyings);
    var uv = point.uv;
    if USES_MAPPING {
        uv = select(uv, 1.0 - uv, point.tiles.xy < vec2(0.0)) * abs(point.tiles.xy);
    }
    // Derivatives come first, while control flow is still uniform.
    let dx = dpdx(uv);
    let dy = dpdy(uv);

    var color = textured(point, uv, dx, dy) * point.color;
    let look = point.source.x;
    if look_has(look, LOOK_CUSTOM_FRAGMENT) {
        color = customised(point, color);
    }
    if look_has(look, LOOK_LIT) {
        var mapped = vec3(0.0);
        if look_has(look, LOOK_NORMAL_MAP) {
            let rect = vec4(unpair(point.places.w), unpair(point.source.w));
            let map = Cell(rect, point.places.z, true);
            if LEVEL_PER_QUAD {
                mapped = tap(map, uv * map.rect.zw, chosen_level(map.place)).xyz;
            } else {
                mapped = sample_cell(map, uv, taps_for(map, dx, dy)).xyz;
            }
        }
        let light = light_at(point.position.xyz, surface_normal(point, mapped));
        color = vec4(color.rgb * (light + look_emissive(look)), color.a);
    }
    if USES_SOFT && point.soft.x > 0.0 {
        color *= soft_fade(point);
    }
    if USES_UNFOLDED {
        color = with_added(color, point.added);
    }

    if (USES_MESHES || USES_SECTIONS) && point.tiles.z == select(1.0, -1.0, is_front) {
        color = vec4(0.0);
    }
    let output = to_output(point, color);
    let nudged = point.uv + SPECK_NUDGE;
    let is_outside = SPECKS && (min(nudged.x, nudged.y) < 0.0 || max(nudged.x, nudged.y) >= 1.0);
    drop_if(is_outside || (PHASE == PHASE_CUTOUT && output.a == 0.0));
    return output;
}

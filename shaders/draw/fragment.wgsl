// Colours fragments. All arithmetic is on premultiplied colours in linear light.

// Despite rounding, a pixel centre on a speck's top or left edge is inside, and one on another edge
// is outside.
const SPECK_NUDGE = 1.0 / 1024.0;

// Of the fragment, once it is shaded.
var<private> shown_normal: vec3f;

fn textured(point: Point, flow: Flow) -> vec4f {
    if STAMPS_TEXT && point.field.x > 0.0 {
        return vec4(emboldened(coverage(point, flow.now), point.color));
    }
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
    let taps = taps_for(cell, flow.now.dx, flow.now.dy);
    let texel = sample_cell(cell, flow.now.uv, taps);
    if blends {
        let next = Cell(vec4(point.next.xy, point.rect.zw), point.places.y, false);
        return mix(texel, sample_cell(next, flow.next.uv, taps), point.next.z);
    }
    return texel;
}

fn customised(point: Point, color: vec4f) -> vec4f {
    let span = point.source.y;
    let instance = instance_of(point);
    let fragment = Fragment(
        color,
        point.uv,
        point.position.xyz,
        point.position.w,
        random(point.source.z, CHANNEL_FRAME),
        view.time,
        join_parameters(span_low_parameters(span), span_high_parameters(span)),
        BillboardClock(view.seconds, view.fraction),
        instance.frames.x,
        vec4(point.source.x, instance.material, bitcast<u32>(instance.age), instance.id),
    );
    return custom_shade(look_fragment(point.source.x), fragment);
}

fn soft_fade(point: Point, pixel: vec2f) -> f32 {
    return saturate(distance_behind(pixel) * point.soft.x + point.soft.y);
}

// What was behind the camera counts as having come from far outside the view.
fn motion_at(point: Point) -> vec2f {
    let now = (point.clip.xy - view.corner) / view.size - view.jitter;
    let past = clamp(point.past.xy / max(point.past.z, 1e-9), vec2(-8.0), vec2(8.0));
    return now - (past * vec2(0.5, -0.5) + 0.5);
}

// For the pipeline's way of blending.
fn to_written(point: Point, color: vec4f) -> Written {
    if PHASE == PHASE_MULTIPLY {
        let factor = color.rgb + 1.0 - color.a;
        let darkening = saturate(1.0 - min(factor.r, min(factor.g, factor.b)));
        return Written(for_target(vec4(factor, 1.0)), vec2(0.0), vec3(0.0), darkening);
    }
    // A cut-out that cannot write depth is sorted and blended instead.
    let look = point.source.x;
    if USES_CUTS && (PHASE != PHASE_BLEND || look_has(look, LOOK_CUTS)) {
        let kept = f32(color.a >= look_cutoff(look) && color.a > 0.0);
        let opaque = for_target(vec4(color.rgb / max(color.a, 1e-6), 1.0));
        let shown = select(opaque * kept, vec4(opaque.rgb, color.a), PHASE == PHASE_COVERAGE);
        return Written(shown, motion_at(point), shown_normal, kept * f32(PHASE == PHASE_BLEND));
    }
    return blended(color);
}

// From 0 to 1, and even over any few pixels: the noise of Jimenez, "Next Generation Post Processing
// in Call of Duty" (2014). It shifts with depth, so that layers add up.
fn dither(clip: vec4f) -> f32 {
    return fract(52.982918 * fract(dot(clip.xy, vec2(0.06711056, 0.00583715))) + 997.0 * clip.z);
}

fn mapped_normal(point: Point, at: Coordinates) -> vec3f {
    if !look_has(point.source.x, LOOK_NORMAL_MAP) {
        return vec3(0.0);
    }
    let map = Cell(vec4(unpair(point.places.w), unpair(point.source.w)), point.places.z, true);
    if LEVEL_PER_QUAD {
        return tap(map, at.uv * map.rect.zw, chosen_level(map.place)).xyz;
    }
    return sample_cell(map, at.uv, taps_for(map, at.dx, at.dy)).xyz;
}

// `first` is the texel of the look's own light map.
fn add_light_maps(surface: ptr<function, Receiver>, point: Point, flow: Flow, first: vec3f) {
    let instance = instance_of(point);
    var second = sample_frame(instance, MAP_SIX_WAY, 0u, flow.now).rgb;
    if USES_BLENDED_FRAMES {
        second = mix(second, sample_frame(instance, MAP_SIX_WAY, 1u, flow.next).rgb, point.next.z);
    }
    let mirror = select(vec2(1.0), sign(point.tiles.xy), USES_MAPPING);
    (*surface).axes = mat3x3(point.right * mirror.x, point.up * mirror.y, -(*surface).normal);
    (*surface).along = first;
    (*surface).against = second;
}

// `base` spans the quad, and `tiled` has the look's tiles and mirroring.
fn shaded(point: Point, base: Coordinates, tiled: Coordinates) -> vec4f {
    let look = point.source.x;
    let position = point.position.xyz;
    let instance = instance_of(point);
    let material = instance.material;
    let flow = flow_of(point, base, tiled);
    var texel = textured(point, flow);

    var surface: Receiver;
    surface.material = material;
    surface.normal = surface_normal(point, mapped_normal(point, flow.now));
    shown_normal = surface.normal;
    if material_has(material, MATERIAL_SIX_WAY) {
        add_light_maps(&surface, point, flow, texel.rgb);
        texel = vec4(texel.a);
    }

    let whole = eroded(point, layered(instance, texel, base), base);
    var color = whole.color;
    var glow = whole.glow;
    if look_has(look, LOOK_CUSTOM_FRAGMENT) {
        color = customised(point, color);
    }
    if material_has(material, MATERIAL_RIM) {
        let rim = rim_at(material, position, surface.normal);
        let light = material_rim_color(material) * rim;
        color *= mix(material_center_opacity(material), 1.0, rim);
        surface.sheen = select(vec3(0.0), light, material_rim_is_lit(material));
        glow += light - surface.sheen;
    }
    if look_has(look, LOOK_LIT) {
        color = vec4(color.rgb * (light_at(point, surface) + look_emissive(look)), color.a);
    }
    if USES_SOFT && point.soft.x > 0.0 {
        color *= soft_fade(point, select(point.clip.xy - view.corner, point.clip.xy, REDUCED));
    }
    var added = vec3(0.0);
    if USES_UNFOLDED {
        added = point.added.rgb;
    }
    if material_has(material, MATERIAL_EROSION | MATERIAL_RIM) {
        added += glow * (1.0 - fog_at(look, position));
    }
    if material_has(material, MATERIAL_REFRACTION) {
        let light = (added - view.fog_color * fog_at(look, position)) * color.a;
        return refracted(point, color, surface.normal, base) + vec4(light, 0.0);
    }
    if USES_UNFOLDED {
        return with_added(color, vec4(added, point.added.a));
    }
    return color;
}

@fragment
fn fragment(varyings: Varyings, facing: Facing) -> Outputs {
    begin_fragment(facing);
    let point = from_varyings(varyings);
    var uv = point.uv;
    if USES_MAPPING {
        uv = select(uv, 1.0 - uv, point.tiles.xy < vec2(0.0)) * abs(point.tiles.xy);
    }
    // Derivatives come first, while control flow is still uniform.
    let base = Coordinates(point.uv, dpdx(point.uv), dpdy(point.uv));
    var color = fogged(point, shaded(point, base, Coordinates(uv, dpdx(uv), dpdy(uv))));
    if HAS_FACES && point.tiles.z == select(1.0, -1.0, facing.is_front) {
        color = vec4(0.0);
    }
    let written = to_written(point, color);
    let opacity = written.color.a;
    let nudged = point.uv + SPECK_NUDGE;
    let is_outside = SPECKS && (min(nudged.x, nudged.y) < 0.0 || max(nudged.x, nudged.y) >= 1.0);
    let is_cut = PHASE == PHASE_CUTOUT && opacity == 0.0;
    drop_if(is_outside || is_cut || (DITHERS && opacity <= dither(point.clip)));
    return outputs(written);
}

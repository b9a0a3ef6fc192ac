// The scene's lights on a surface.

// `mapped` is the normal map's texel.
fn surface_normal(point: Point, mapped: vec3f) -> vec3f {
    let look = point.source.x;
    var bend = vec3(0.0, 0.0, 1.0);
    if look_has(look, LOOK_ROUND) {
        var disc = vec2(2.0 * point.uv.x - 1.0, 1.0 - 2.0 * point.uv.y);
        // A ribbon is a tube, round only across its width.
        disc.x *= f32(!look_has(look, LOOK_ON_RIBBON));
        bend = vec3(disc, sqrt(max(1.0 - dot(disc, disc), 0.0)));
    } else if look_has(look, LOOK_NORMAL_MAP) {
        bend = mapped * 2.0 - 1.0;
        // A map of two channels leaves out the third.
        bend.z = select(bend.z, sqrt(max(1.0 - dot(bend.xy, bend.xy), 0.0)), mapped.z == 0.0);
        if USES_MAPPING {
            bend *= vec3(sign(point.tiles.xy), 1.0);
        }
    }
    let is_behind = dot(point.normal, toward_eye(point.position.xyz)) < 0.0;
    let facing = unit(point.normal) * select(1.0, -1.0, is_behind);
    return unit(point.right * bend.x + point.up * bend.y + facing * bend.z);
}

// The window on each lamp is that of Karis, "Real Shading in Unreal Engine 4" (2013).
fn light_at(position: vec3f, normal: vec3f) -> vec3f {
    var light = view.ambient + view.sun_color.rgb * max(dot(normal, view.toward_sun.xyz), 0.0);
    if !USES_LAMPS || view.light_count == 0u {
        return light;
    }
    var index = 0u;
    loop {
        let lamp = view.lights[index];
        let offset = lamp.position - position;
        let squared = dot(offset, offset);
        let reach = min(squared / (lamp.range * lamp.range), 1.0);
        let window = 1.0 - reach * reach;
        let cosine = max(dot(normal, unit(offset)), 0.0);
        light += lamp.color.rgb * (cosine * window * window / (1.0 + squared));
        continuing {
            index++;
            break if index >= view.light_count;
        }
    }
    return light;
}

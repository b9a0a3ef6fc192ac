// The scene's lights on a surface.

// `mapped` is the normal map's texel.
fn surface_normal(point: Point, mapped: vec3f) -> vec3f {
    let look = point.source.x;
    var bend = vec3(0.0, 0.0, 1.0);
    // An unlit billboard has a normal only for its material, to which a flat one is of no use.
    let is_bare = has(POSSIBLE_MATERIALS, MATERIAL_RIM | MATERIAL_REFRACTION) && !USES_MESHES
        && !look_has(look, LOOK_LIT) && !(USES_SECTIONS && point.tiles.z != 0.0);
    if look_has(look, LOOK_ROUND) || is_bare {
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

// How a surface takes light.
struct Receiver {
    normal: vec3f,
    material: u32,
    // What it gives back of any lamp, from whichever side.
    sheen: vec3f,
    // Of six-way lighting: its axes, and the light from along each and from against each.
    axes: mat3x3f,
    along: vec3f,
    against: vec3f,
}

// For light of strength 1 that comes from a unit direction.
fn response(own: Receiver, toward: vec3f) -> vec3f {
    var share = max(dot(own.normal, toward), 0.0);
    if material_has(own.material, MATERIAL_SIX_WAY) {
        let within = toward * own.axes;
        share = dot(within * within, select(own.against, own.along, within > vec3(0.0)));
    }
    if material_has(own.material, MATERIAL_LIGHT_TERMS) {
        return share + material_back_light(own.material) * (1.0 - share) + own.sheen;
    }
    return share + own.sheen;
}

fn ambient_share(own: Receiver) -> vec3f {
    var ambient = vec3(1.0);
    if material_has(own.material, MATERIAL_SIX_WAY) {
        ambient *= dot(own.along + own.against, vec3(1.0 / 6.0));
    }
    if material_has(own.material, MATERIAL_LIGHT_TERMS) {
        ambient *= material_ambient(own.material);
    }
    return ambient;
}

// From 0 where the surface faces the viewer to 1 at its outline.
fn rim_at(material: u32, position: vec3f, normal: vec3f) -> f32 {
    let grazing = 1.0 - abs(dot(normal, toward_eye(position)));
    return pow(clamp(grazing, 1e-4, 1.0), material_rim_sharpness(material));
}

// The window on each lamp is that of Karis, "Real Shading in Unreal Engine 4" (2013).
fn scene_light(position: vec3f, own: Receiver) -> vec3f {
    var light = view.ambient * ambient_share(own) + view.sun_color * response(own, view.toward_sun);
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
        let strength = window * window / (1.0 + squared);
        light += lamp.color.rgb * response(own, unit(offset)) * strength;
        continuing {
            index++;
            break if index >= view.light_count;
        }
    }
    return light;
}

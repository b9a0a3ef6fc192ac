// Lets the host's WGSL light a fragment. `surface.wgsl` describes what it sees.

var<private> lit: Receiver;
var<private> lit_position: vec3f;

fn billboard_response(toward: vec3f) -> vec3f {
    return response(lit, toward);
}

fn billboard_ambient() -> vec3f {
    return ambient_share(lit);
}

fn billboard_scene_light() -> vec3f {
    return scene_light(lit_position, lit);
}

fn surface_at(point: Point, normal: vec3f) -> Surface {
    let position = point.position.xyz;
    let eye = vec3f(view.eye_cell) * CELL_SIZE + view.eye_offset;
    let pixel = select(point.clip.xy, point.clip.xy * f32(view.reduction) + view.corner, REDUCED);
    return Surface(position, eye + position, normal, pixel);
}

fn light_at(point: Point, receiver: Receiver) -> vec3f {
    lit = receiver;
    lit_position = point.position.xyz;
    return hosted_light(surface_at(point, receiver.normal));
}

// Added light is only dimmed, and so is a darkening.
fn fogged(point: Point, color: vec4f) -> vec4f {
    if !HOST_FOG || look_has(point.source.x, LOOK_NO_FOG) {
        return color;
    }
    let fog = hosted_fog(surface_at(point, vec3(0.0)));
    let share = saturate(fog.a);
    if PHASE == PHASE_MULTIPLY || has(POSSIBLE_MATERIALS, MATERIAL_REFRACTION) {
        return color * (1.0 - share);
    }
    return vec4(mix(color.rgb, fog.rgb * color.a, share), color.a);
}

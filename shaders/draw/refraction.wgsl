// Shows the host's picture through a look, displaced.

@group(1) @binding(6) var backdrop_sampler: sampler;
@group(1) @binding(7) var backdrop: texture_2d<f32>;

// From this opacity on, nothing of the undisplaced picture is left, which would show as a ghost.
const COVERS_FROM = 0.125;

fn refracted(point: Point, color: vec4f, normal: vec3f, base: Coordinates) -> vec4f {
    let instance = instance_of(point);
    let material = instance.material;
    var bend = view.look * dot(normal, view.look) - normal;
    if material_has(material, MATERIAL_REFRACTION_MAP) {
        let own = as_vector(sample_map(instance, MAP_REFRACTION, base));
        bend = view.right * own.x - view.up * own.y;
    }
    let distance = material_refraction_strength(material) * point.material.z * color.a;
    let clip = view.clip_from_relative * vec4(point.position.xyz, 1.0);
    let shift = pixels_along(clip, bend * distance);
    let pixel = point.clip.xy - view.corner;
    let first = vec2f(view.area_start) + 0.5;
    let last = vec2f(view.area_end) - 0.5;
    var source = clamp(pixel + shift, first, last);
    // A soft look knows the depth, and so need not pull in what stands in front of it.
    if USES_SOFT && point.soft.x > 0.0 {
        source = mix(pixel, source, soft_fade(point, source));
    }
    let uv = source / vec2f(textureDimensions(backdrop));
    let behind = behind_at(uv);
    let clear = 1.0 - fog_at(point.source.x, point.position.xyz);
    // Fog is in the picture already, and is taken out of the tint.
    let tint = color.rgb / max(clear, 1e-6) + 1.0 - color.a;
    return vec4(behind * mix(vec3(1.0), tint, clear), 1.0) * saturate(color.a / COVERS_FROM);
}

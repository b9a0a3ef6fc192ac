// What a material does to the texture. Its terms of light are in `light.wgsl`.

// Where the present frame and the next are read.
struct Flow {
    now: Coordinates,
    next: Coordinates,
}

fn flow_of(point: Point, base: Coordinates, tiled: Coordinates) -> Flow {
    let instance = instance_of(point);
    let material = instance.material;
    var at = tiled;
    if material_has(material, MATERIAL_SCROLL) {
        at.uv -= scrolled(instance, material_scroll(material));
    }
    if material_has(material, MATERIAL_DISTORTION) {
        let shift = as_vector(sample_map(instance, MAP_DISTORTION, base));
        at.uv += shift * material_distortion_strength(material);
    }
    var flow = Flow(at, at);
    if material_has(material, MATERIAL_MOTION_VECTORS) {
        let share = point.next.z;
        let ahead = as_vector(sample_frame(instance, MAP_MOTION_VECTORS, 0u, at));
        let behind = as_vector(sample_frame(instance, MAP_MOTION_VECTORS, 1u, at));
        flow.now.uv -= ahead * (material_motion_strength(material) * share);
        flow.next.uv += behind * (material_motion_strength(material) * (1.0 - share));
    }
    return flow;
}

// Applies the second image and the gradient map.
fn layered(instance: Instance, first: vec4f, base: Coordinates) -> vec4f {
    let material = instance.material;
    var texel = first;
    if material_has(material, MATERIAL_SECOND) {
        let second = sample_map(instance, MAP_SECOND, base);
        let sum = vec4(texel.rgb + second.rgb * texel.a, texel.a);
        texel = select(texel * second, sum, material_second_adds(material));
    }
    if material_has(material, MATERIAL_GRADIENT_MAP) {
        let brightness = dot(texel.rgb, vec3(0.2126, 0.7152, 0.0722));
        let curve = material_gradient_curve(material);
        let mapped = curve_in(material + MATERIAL_CURVES, curve, brightness);
        texel = vec4(mapped.rgb, 1.0) * (mapped.a * texel.a);
    }
    return texel;
}

struct Eroded {
    color: vec4f,
    // Light that needs no lamp, within the colour's opacity.
    glow: vec3f,
}

// The texel times the colour, less what has been eaten away.
fn eroded(point: Point, texel: vec4f, base: Coordinates) -> Eroded {
    let instance = instance_of(point);
    let material = instance.material;
    var color = texel * point.color;
    if !material_has(material, MATERIAL_EROSION) {
        return Eroded(color, vec3(0.0));
    }
    var mask = texel.a;
    if material_has(material, MATERIAL_EROSION_MAP) {
        let own = sample_map(instance, MAP_EROSION, base);
        mask = own.r * own.a;
    }
    let curve = material_erosion_curve(material);
    var amount = curve_in(material + MATERIAL_CURVES, curve, point.position.w).x;
    if material_erodes_by_opacity(material) {
        amount = 1.0 - point.color.a;
        color /= max(point.color.a, 1e-6);
    }
    // The level starts low enough for a whole look to have no edge.
    let softness = material_softness(material);
    let width = material_edge_width(material);
    let height = saturate(mask) - mix(-softness - width, 1.0, amount);
    let edge_color = material_edge_color(material);
    let edge = (1.0 - saturate((height - width) / softness)) * edge_color.a;
    color *= saturate(height / softness);
    return Eroded(vec4(color.rgb * (1.0 - edge), color.a), edge_color.rgb * edge);
}

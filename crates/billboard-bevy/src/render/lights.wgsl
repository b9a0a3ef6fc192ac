// Bevy's lights on a matt surface. Colours have the camera's exposure in them.

struct BevyLight {
    // From the camera.
    position: vec3f,
    // Zero for a directional light.
    inverse_range_squared: f32,
    color: vec3f,
    cone_slope: f32,
    back: vec3f,
    cone_offset: f32,
}

struct BevyLights {
    ambient: vec3f,
    count: f32,
    all: array<BevyLight, 32>,
}

@group(2) @binding(0) var<uniform> bevy_lights: BevyLights;

fn light(surface: Surface) -> vec3f {
    var sum = bevy_lights.ambient * billboard_ambient();
    for (var index = 0u; index < u32(bevy_lights.count); index++) {
        let source = bevy_lights.all[index];
        var toward = source.back;
        var share = 1.0;
        if source.inverse_range_squared > 0.0 {
            let offset = source.position - surface.position;
            let squared = max(dot(offset, offset), 1e-4);
            toward = offset * inverseSqrt(squared);
            // The inverse square, eased to zero at the range and at a spot's rim.
            let reach = squared * source.inverse_range_squared;
            let window = saturate(1.0 - reach * reach);
            let cone = saturate(dot(toward, source.back) * source.cone_slope + source.cone_offset);
            share = window * window * cone * cone / squared;
        }
        sum += source.color * share * billboard_response(toward);
    }
    return sum;
}

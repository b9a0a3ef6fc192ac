// Accelerations that depend on where a particle is.

fn field_acceleration(field: u32, position: vec3f) -> vec3f {
    let head = plan_words(field);
    let offset = position - bitcast<vec3f>(head.xyz);
    let terms = plan_floats(field + 2u);
    let strength = terms.x;
    let scale = terms.y;
    switch head.w {
        case FIELD_RADIAL: {
            return unit(offset) * strength;
        }
        case FIELD_VORTEX: {
            let axis = plan_floats(field + 1u).xyz;
            let radial = across(offset, axis);
            let outward = unit(radial);
            return (cross(axis, outward) * strength - outward * terms.z) / (1.0 + dot(radial, radial) * scale);
        }
        case FIELD_ATTRACTOR: {
            let softened = dot(offset, offset) + scale;
            return offset * (-strength / (softened * sqrt(softened)));
        }
        default: {
            return curl_noise(offset * scale, terms.z) * strength;
        }
    }
}

// `curl_noise` is generated from the CPU's waves, as a sum of these.
fn curl_wave(point: vec3f, renewals: f32, frequency: vec3f, amplitude: vec3f, phase: f32, rate: f32) -> vec3f {
    return amplitude * billboard_circle(dot(point, frequency) + phase + rate * renewals).y;
}

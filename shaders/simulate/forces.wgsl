// The kernels of the forces. The twin of the core's `forces.rs`, which explains them.

// What a force sees of a particle.
struct ForceInput {
    // Halfway along the step.
    position: vec3f,
    // At its start.
    velocity: vec3f,
    // Halfway through the step, in seconds.
    age: f32,
    // For random numbers.
    id: u32,
}

// For a step that has at least one.
fn sum_of_fields(details: StepDetails, particle: ForceInput) -> vec3f {
    var sum = vec3(0.0);
    var index = 0u;
    loop {
        let field = load_force_field(details.fields + index * FORCE_FIELD_TEXELS);
        sum += force_acceleration(field, particle);
        continuing {
            index++;
            break if index >= details.field_count;
        }
    }
    return sum;
}

fn force_acceleration(field: ForceField, particle: ForceInput) -> vec3f {
    let offset = particle.position - field.center;
    switch field.kind {
        case FORCE_RADIAL: {
            return unit(offset) * field.strength;
        }
        case FORCE_VORTEX: {
            let radial = across(offset, field.axis);
            let outward = unit(radial);
            let push = cross(field.axis, outward) * field.strength - outward * field.pull;
            return push / (1.0 + dot(radial, radial) * field.scale);
        }
        case FORCE_ATTRACTOR: {
            let softened = dot(offset, offset) + field.scale;
            return offset * (-field.strength / (softened * sqrt(softened)));
        }
        case FORCE_CURL_NOISE: {
            if STEP_NOISE {
                return curl_noise(offset * field.scale, field.renewals) * field.strength;
            }
        }
        default: {}
    }
    return vec3(0.0);
}

struct Wave {
    frequency: vec3f,
    amplitude: vec3f,
    phase: f32,
    rate: f32,
}

// `curl_noise` is generated from the CPU's waves, as a sum of these.
fn curl_wave(wave: Wave, point: vec3f, renewals: f32) -> vec3f {
    let turns = dot(point, wave.frequency) + wave.phase + wave.rate * renewals;
    return wave.amplitude * billboard_circle(turns).y;
}

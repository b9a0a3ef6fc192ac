// The kernels of the forces. The twin of the core's `push.rs`, which explains them.

// What a force sees of a particle.
struct ForceInput {
    // Halfway along the step, as are the next two.
    position: vec3f,
    velocity: vec3f,
    // Through life.
    progress: f32,
    // For which it moves in the step.
    seconds: f32,
    // For random numbers.
    id: u32,
}

// What the forces of a step add up to.
struct Push {
    acceleration: vec3f,
    drag: f32,
    damping: f32,
    drift: vec3f,
}

// For a step that has at least one.
fn add_fields(push: ptr<function, Push>, work: SlotWork, particle: ForceInput) {
    let details = details_of(work);
    var index = 0u;
    loop {
        let field = load_force_field(details.fields + index * FORCE_FIELD_TEXELS);
        add_field(push, field, factor_of(work.emitter, field, particle), particle);
        continuing {
            index++;
            break if index >= details.field_count;
        }
    }
}

fn factor_of(emitter: u32, field: ForceField, particle: ForceInput) -> f32 {
    if !STEP_RARE_FORCES || !field.varies {
        return 1.0;
    }
    let channel = CHANNEL_FORCE + field.channel;
    let both = curve_at(emitter, field.curve, particle.progress);
    let over_life = mix(both.x, both.y, random(particle.id, channel + 1u));
    return pick(field.factor, particle.id, channel) * over_life;
}

fn add_field(push: ptr<function, Push>, field: ForceField, factor: f32, particle: ForceInput) {
    let offset = particle.position - field.center;
    let strength = field.strength * factor;
    let seconds = max(particle.seconds, 1e-6);
    var usual = vec3(0.0);
    var rare: Push;
    switch field.kind {
        case FORCE_RADIAL: {
            usual = unit(offset) * strength;
        }
        case FORCE_VORTEX: {
            let radial = across(offset, field.axis);
            let outward = unit(radial);
            let whole = cross(field.axis, outward) * field.strength - outward * field.pull;
            usual = whole * (factor / (1.0 + dot(radial, radial) * field.scale));
        }
        case FORCE_ATTRACTOR: {
            let softened = dot(offset, offset) + field.scale;
            usual = offset * (-strength / (softened * sqrt(softened)));
        }
        case FORCE_CURL_NOISE: {
            if STEP_NOISE {
                usual = curl_noise(offset * field.scale, field.renewals) * strength;
            }
        }
        case FORCE_CONSTANT: {
            rare.acceleration = field.axis * factor;
        }
        case FORCE_WIND: {
            rare.drag = max(strength, 0.0);
            rare.acceleration = field.axis * rare.drag;
        }
        case FORCE_ALONG_VELOCITY: {
            rare.damping = max(-strength, 0.0);
            rare.acceleration = unit(particle.velocity) * max(strength, 0.0);
        }
        case FORCE_QUADRATIC_DRAG: {
            let loss = max(strength, 0.0) * length(particle.velocity) * seconds;
            // A logarithm is too coarse near 1, and its series is not.
            let series = loss * (1.0 - loss * (0.5 - loss / 3.0));
            rare.drag = select(log(1.0 + loss), series, loss < 0.03) / seconds;
        }
        case FORCE_BOUNDED_BALL, FORCE_BOUNDED_BOX: {
            let whole = field.axis - unit(offset) * field.strength;
            rare.acceleration = whole * (fade_in_bounds(field, offset) * factor);
        }
        case FORCE_VELOCITY: {
            rare.drift = field.axis * factor;
        }
        case FORCE_RADIAL_VELOCITY: {
            let height = 2.0 * random(particle.id, CHANNEL_ESCAPE) - 1.0;
            let escape = on_sphere(height, random(particle.id, CHANNEL_ESCAPE + 1u));
            let outward = select(escape, unit(offset), length(offset) > 1e-6);
            rare.drift = outward * max(strength, -length(offset) / seconds);
        }
        case FORCE_ORBITAL_VELOCITY: {
            let half = fine_circle(0.5 * strength * seconds);
            let chord = cross(field.axis, offset) * half.x - across(offset, field.axis) * half.y;
            rare.drift = chord * (2.0 * half.y / seconds);
        }
        default: {}
    }
    (*push).acceleration += usual;
    // Otherwise nothing reads it, and the compiler removes those cases.
    if STEP_RARE_FORCES {
        (*push).acceleration += rare.acceleration;
        (*push).drag += rare.drag;
        (*push).damping += rare.damping;
        (*push).drift += rare.drift;
    }
}

fn fade_in_bounds(field: ForceField, offset: vec3f) -> f32 {
    let own = abs(billboard_rotate(field.rotation, offset) / field.half_size);
    let share = select(length(own), max(own.x, max(own.y, own.z)), field.kind == FORCE_BOUNDED_BOX);
    return select(0.0, pow(max(1.0 - share, 1e-9), field.scale), share < 1.0);
}

// As `billboard_circle`, but by their series for small angles, where WGSL promises little.
fn fine_circle(turns: f32) -> vec2f {
    let angle = turns * 6.283185307;
    let square = angle * angle;
    let cosine = 1.0 - square * (0.5 - square / 24.0);
    let sine = angle * (1.0 - square * (1.0 / 6.0 - square / 120.0));
    return select(billboard_circle(turns), vec2(cosine, sine), square < 0.04);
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

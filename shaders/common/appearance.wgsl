// A particle's size, roll and colour. They follow from its state, so neither simulator stores them.

struct State {
    position: vec3f,
    // Negative in an empty slot.
    age: f32,
    velocity: vec3f,
    id: u32,
    tint: vec3f,
    number: u32,
}

struct Appearance {
    color: vec4f,
    size: vec2f,
    roll: f32,
    // The share of its life that has passed.
    progress: f32,
}

// The factors over life.
struct Scales {
    size: vec2f,
    pace: f32,
}

fn scales_at(emitter: u32, progress: f32) -> Scales {
    // Width, height, size and speed.
    let factors = curve_at(emitter, emitter_scale_curve(emitter), progress);
    return Scales(factors.xy * factors.z, factors.w);
}

fn appearance(emitter: u32, state: State) -> Appearance {
    let features = emitter_features(emitter) & POSSIBLE_FEATURES;
    let life = pick(emitter_life(emitter), state.id, CHANNEL_LIFE);
    let progress = state.age / life;
    let scales = scales_at(emitter, progress);
    var size = scales.size * pick(emitter_size(emitter), state.id, CHANNEL_SIZE);
    var color = curve_at(emitter, emitter_color_curve(emitter), progress) * vec4(state.tint, 1.0);
    if has(features, FEATURE_RANDOM_COLOR) {
        let point = random(state.id, CHANNEL_COLOR);
        color *= curve_at(emitter, emitter_random_color_curve(emitter), point);
    }
    if has(features, FEATURE_BY_SPEED) {
        let speed = length(state.velocity) * scales.pace / emitter_top_speed(emitter);
        color *= curve_at(emitter, emitter_color_by_speed_curve(emitter), speed);
        size *= curve_at(emitter, emitter_size_by_speed_curve(emitter), speed).x;
    }
    var spun = progress;
    if has(features, FEATURE_SPIN_CURVE) {
        spun = curve_at(emitter, emitter_spin_curve(emitter), progress).x;
    }
    let turned = pick(emitter_spin(emitter), state.id, CHANNEL_SPIN) * life * spun;
    let roll = pick(emitter_roll(emitter), state.id, CHANNEL_ROLL) + turned;
    return Appearance(color, size, radians(roll), progress);
}

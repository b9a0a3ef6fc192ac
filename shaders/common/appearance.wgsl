// A particle's size, roll and colour. They follow from its state, so neither simulator stores them.

struct State {
    position: vec3f,
    // Negative in an empty slot.
    age: f32,
    velocity: vec3f,
    id: u32,
    tint: vec3f,
    number: u32,
    factors: ParticleFactors,
    clocks: ParticleClocks,
    rotation: vec4f,
    anchor: ParticleAnchor,
    // The part of the velocity that is not its own.
    drift: vec3f,
}

// With neutral extras.
fn new_state(position: vec3f, age: f32, velocity: vec3f, id: u32) -> State {
    var state: State;
    state.position = position;
    state.age = age;
    state.velocity = velocity;
    state.id = id;
    state.tint = vec3(1.0);
    state.factors = ParticleFactors(1.0, 1.0, 1.0);
    state.clocks = ParticleClocks(0.0, ENDLESS);
    state.rotation = vec4(0.0, 0.0, 0.0, 1.0);
    return state;
}

// Where an extra is in a packed particle, or zero if the emitter's particles do not have it.
fn extra_texel(emitter: u32, extra: u32) -> u32 {
    return (emitter_extras(emitter) >> (extra * EXTRA_BITS)) & ((1u << EXTRA_BITS) - 1u);
}

// Whether only its trail is left.
fn is_dead(state: State) -> bool {
    return state.clocks.died_at < ENDLESS;
}

struct Appearance {
    color: vec4f,
    size: vec2f,
    roll: f32,
    // Pitch and yaw, in radians like the roll.
    tilt: vec2f,
    // A mesh's, divided by its width.
    depth: f32,
    // The share of its life that has passed.
    progress: f32,
}

// The factors over life.
struct Scales {
    sides: vec2f,
    size: f32,
    pace: f32,
}

fn scales_at(emitter: u32, progress: f32) -> Scales {
    // Width, height, size and speed.
    let factors = curve_at(emitter, emitter_scale_curve(emitter), progress);
    return Scales(factors.xy, factors.z, factors.w);
}

// The first test is settled when the shader is built, which removes what depends on it.
fn has_trait(emitter: u32, wanted: u32) -> bool {
    return has(POSSIBLE_TRAITS, wanted) && has(emitter_traits(emitter), wanted);
}

// Turns it about the axis of the greys.
fn with_turned_hue(color: vec4f, degrees: f32) -> vec4f {
    let half_turn = billboard_circle(degrees / 720.0);
    let turn = vec4(vec3(0.57735027 * half_turn.y), half_turn.x);
    return vec4(max(billboard_rotate(turn, color.rgb), vec3(0.0)), color.a);
}

fn appearance(emitter: u32, state: State) -> Appearance {
    let id = state.id;
    let life = pick(emitter_life(emitter), id, CHANNEL_LIFE) * state.factors.life;
    let age = select(state.age, state.clocks.died_at, is_dead(state));
    let progress = age / life;
    var scales = scales_at(emitter, progress);
    // The other size, and the factors of the hue, the angles and the depth.
    var factors = vec4(1.0);
    if has_trait(emitter, TRAIT_TWO_SIZES | TRAIT_HUE | TRAIT_ANGLE_CURVE | TRAIT_DEEP) {
        factors = curve_at(emitter, emitter_factor_curve(emitter), progress);
    }
    if has_trait(emitter, TRAIT_TWO_SIZES) {
        scales.size = mix(scales.size, factors.x, random(id, CHANNEL_SIZE_BLEND));
    }
    var depth = 1.0;
    if has_trait(emitter, TRAIT_DEEP) {
        scales.sides.x = max(scales.sides.x, LEAST_SIDE);
        depth = max(factors.w / scales.sides.x, LEAST_SIDE);
    }
    var size = scales.sides * scales.size * pick(emitter_size(emitter), id, CHANNEL_SIZE);
    size *= state.factors.size;

    var color = curve_at(emitter, emitter_color_curve(emitter), progress);
    if has_trait(emitter, TRAIT_TWO_COLORS) {
        let other = curve_at(emitter, emitter_other_color_curve(emitter), progress);
        color = mix(color, other, random(id, CHANNEL_COLOR_BLEND));
    }
    if has_trait(emitter, TRAIT_RANDOM_COLOR) {
        color *= curve_at(emitter, emitter_random_color_curve(emitter), random(id, CHANNEL_COLOR));
    }
    if has_trait(emitter, TRAIT_BY_SPEED) {
        let speed = length(state.velocity) * scales.pace / emitter_top_speeds(emitter);
        color *= curve_at(emitter, emitter_color_by_speed_curve(emitter), speed.x);
        size *= curve_at(emitter, emitter_size_by_speed_curve(emitter), speed.y).x;
    }
    if has_trait(emitter, TRAIT_HUE) {
        color = with_turned_hue(color, pick(emitter_hue(emitter), id, CHANNEL_HUE) * factors.y);
    }
    color *= vec4(state.tint, state.factors.opacity);

    var spun = (age - state.clocks.rested) / life;
    if has_trait(emitter, TRAIT_SPIN_CURVE) {
        spun = curve_at(emitter, emitter_spin_curve(emitter), spun).x;
    }
    let turned = pick(emitter_spin(emitter), id, CHANNEL_SPIN) * life * spun;
    let roll = pick(emitter_roll(emitter), id, CHANNEL_ROLL) * factors.z + turned;
    var tilt = vec2(0.0);
    if has_trait(emitter, TRAIT_TILTS) {
        let pitch = pick(emitter_pitch(emitter), id, CHANNEL_PITCH);
        let yaw = pick(emitter_yaw(emitter), id, CHANNEL_YAW);
        let pitch_spin = pick(emitter_pitch_spin(emitter), id, CHANNEL_PITCH_SPIN);
        let yaw_spin = pick(emitter_yaw_spin(emitter), id, CHANNEL_YAW_SPIN);
        tilt = vec2(pitch, yaw) * factors.z + vec2(pitch_spin, yaw_spin) * life * spun;
    }
    return Appearance(color, size, radians(roll), radians(tilt), depth, progress);
}

// What brings a particle into its box, given its offset from the box's centre.
fn wrapping(emitter: u32, offset: vec3f) -> vec3f {
    let size = emitter_wrap(emitter);
    return -round(offset / max(size, vec3(1e-4))) * size;
}

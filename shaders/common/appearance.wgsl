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
    let traits = emitter_traits(emitter) & POSSIBLE_TRAITS;
    let life = pick(emitter_life(emitter), state.id, CHANNEL_LIFE) * state.factors.life;
    let age = select(state.age, state.clocks.died_at, is_dead(state));
    let progress = age / life;
    let scales = scales_at(emitter, progress);
    var size = scales.size * pick(emitter_size(emitter), state.id, CHANNEL_SIZE);
    size *= state.factors.size;
    var color = curve_at(emitter, emitter_color_curve(emitter), progress);
    color *= vec4(state.tint, state.factors.opacity);
    if has(traits, TRAIT_RANDOM_COLOR) {
        let point = random(state.id, CHANNEL_COLOR);
        color *= curve_at(emitter, emitter_random_color_curve(emitter), point);
    }
    if has(traits, TRAIT_BY_SPEED) {
        let speed = length(state.velocity) * scales.pace / emitter_top_speeds(emitter);
        color *= curve_at(emitter, emitter_color_by_speed_curve(emitter), speed.x);
        size *= curve_at(emitter, emitter_size_by_speed_curve(emitter), speed.y).x;
    }
    var spun = (age - state.clocks.rested) / life;
    if has(traits, TRAIT_SPIN_CURVE) {
        spun = curve_at(emitter, emitter_spin_curve(emitter), spun).x;
    }
    let turned = pick(emitter_spin(emitter), state.id, CHANNEL_SPIN) * life * spun;
    let roll = pick(emitter_roll(emitter), state.id, CHANNEL_ROLL) + turned;
    return Appearance(color, size, radians(roll), progress);
}

// What brings a particle into its box, given its offset from the box's centre.
fn wrapping(emitter: u32, offset: vec3f) -> vec3f {
    let size = emitter_wrap(emitter);
    return -round(offset / max(size, vec3(1e-4))) * size;
}

// A particle's size, roll and colour, from its stored state and its emitter's recipe.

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
    progress: f32,
}

fn life_of(recipe: u32, id: u32) -> f32 {
    return table_floats(recipe + RECIPE_BASE).z + table_floats(recipe + RECIPE_SPREAD).x * random(id, CHANNEL_LIFE);
}

fn appearance(recipe: u32, state: State) -> Appearance {
    let base = table_words(recipe + RECIPE_BASE);
    let spread = table_floats(recipe + RECIPE_SPREAD);
    let spin = table_words(recipe + RECIPE_SPIN);
    let by_speed = table_words(recipe + RECIPE_BY_SPEED);

    let life = life_of(recipe, state.id);
    let progress = state.age / life;
    let shape = lut_at(base.y, progress);
    var size = shape.xy * shape.z * (bitcast<f32>(base.w) + spread.y * random(state.id, CHANNEL_SIZE));
    var color = lut_at(base.x, progress) * vec4(state.tint, 1.0);
    var turning = progress;
    if has(by_speed.w, RECIPE_RANDOM_COLOR) {
        color *= lut_at(spin.w, random(state.id, CHANNEL_COLOR));
    }
    if has(by_speed.w, RECIPE_FEELS_SPEED) {
        let pace = length(state.velocity) * shape.w * bitcast<f32>(by_speed.z);
        color *= lut_at(by_speed.x, pace);
        size *= lut_at(by_speed.y, pace).x;
    }
    if has(by_speed.w, RECIPE_SPIN_CURVE) {
        turning = lut_at(spin.z, progress).x;
    }
    let rate = bitcast<f32>(spin.x) + bitcast<f32>(spin.y) * random(state.id, CHANNEL_SPIN);
    let roll = spread.z + spread.w * random(state.id, CHANNEL_ROLL) + rate * life * turning;
    return Appearance(color, size, radians(roll), progress);
}

// The types that a host's own WGSL receives. Members may be added, so hosts should not construct
// them.

// A time that stays exact for a century.
struct BillboardClock {
    seconds: u32,
    // From 0 up to 1.
    fraction: f32,
}

// From 0 up to 1, this many times a second, and as smooth after a month as at the start. For a
// sine, multiply it by two pi.
fn billboard_phase(clock: BillboardClock, hertz: f32) -> f32 {
    // Whole turns overflow the integers and vanish, so that nothing is rounded.
    let each_second = u32(fract(abs(hertz)) * 4294967296.0);
    let whole = f32(clock.seconds * each_second) / 4294967296.0;
    return fract(sign(hertz) * whole + clock.fraction * hertz);
}

struct Particle {
    // Metres before the playback's scale. Subtract `context.origin` to measure from the effect.
    position: vec3f,
    // Metres per second.
    velocity: vec3f,
    // Multiplies the colour.
    tint: vec3f,
    // Set it to false to end the particle's life in this step.
    alive: bool,
    // Seconds since birth. Changes to it and to `id` are ignored.
    age: f32,
    id: u32,
}

struct Context {
    // The length of the step, and the playback's time at its start, in seconds.
    dt: f32,
    time: f32,
    origin: vec3f,
    parameters: array<f32, 8>,
    // That time, for `billboard_phase`.
    clock: BillboardClock,
}

struct Fragment {
    // The colour times the texture, in linear light, multiplied by its opacity.
    color: vec4f,
    // From (0, 0) at the top left to (1, 1).
    uv: vec2f,
    // Relative to the camera, in metres.
    position: vec3f,
    // From a particle's birth (0) to its death (1); 0 for anything else.
    progress: f32,
    // From 0 to 1, and the same all over one particle or billboard.
    random: f32,
    // The scene's time in seconds, wrapping at 4096.
    time: f32,
    // The playback's parameters; zero for billboards and ribbons that the host added.
    parameters: array<f32, 8>,
    // The scene's time, for `billboard_phase`.
    clock: BillboardClock,
    // The frame of the flipbook that shows, counted from its first.
    frame: u32,
    // For `billboard_sample`.
    internal: vec4u,
}

// A fragment function can also call `billboard_sample(fragment, index, uv) -> vec4f`. Index 0 is
// the present frame of the look's texture, read as the look reads it. From 1 on they are the `maps`
// of its material, with their tiles and scrolling. An image that is not there is white.

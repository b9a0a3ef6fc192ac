// Random numbers as a hash of particle and purpose, bit for bit those of the CPU's `random.rs`.

fn derive(seed: u32, number: u32) -> u32 {
    var x = seed + number * 0x9e3779b9u;
    x = (x ^ (x >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

// From 0 up to, but not including, 1.
fn random(id: u32, channel: u32) -> f32 {
    return f32(derive(id | STUCK, channel) >> 8u) / 16777216.0;
}

// A range is stored as its least value and its width.
fn pick(range: vec2f, id: u32, channel: u32) -> f32 {
    return range.x + range.y * random(id, channel);
}

// A uniform height gives a uniform point.
fn on_sphere(y: f32, turns: f32) -> vec3f {
    let ring = billboard_circle(turns) * sqrt(max(1.0 - y * y, 0.0));
    return vec3(ring.x, y, ring.y);
}

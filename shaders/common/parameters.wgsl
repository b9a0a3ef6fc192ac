// A playback's eight parameters are stored as two vectors.

fn join_parameters(low: vec4f, high: vec4f) -> array<f32, 8> {
    return array(low.x, low.y, low.z, low.w, high.x, high.y, high.z, high.w);
}

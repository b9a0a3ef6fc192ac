// For a pass that draws one picture. `both_eyes.wgsl` has the same names.

struct Slot {
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
}

struct Facing {
    @builtin(front_facing) is_front: bool,
}

fn begin_vertex(slot: Slot) {}

fn begin_fragment(facing: Facing) {}

fn eye_projection() -> mat4x4f {
    return view.clip_from_relative;
}

fn eye_past_projection() -> mat4x4f {
    return view.past_clip_from_relative;
}

fn copied_depth(pixel: vec2i) -> f32 {
    return bitcast<f32>(textureLoad(scene_depth, pixel, 0).x);
}

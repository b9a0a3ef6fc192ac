// For multiview. Group 0 is the left eye's, and group 1 has what differs for the right.

@group(1) @binding(2) var<uniform> right_view: ViewUniform;
@group(1) @binding(3) var right_depth: texture_2d<u32>;

var<private> is_right_eye: bool;

struct Slot {
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
    @builtin(view_index) eye: u32,
}

struct Facing {
    @builtin(front_facing) is_front: bool,
    @builtin(view_index) eye: u32,
}

fn begin_vertex(slot: Slot) {
    is_right_eye = slot.eye == 1u;
}

fn begin_fragment(facing: Facing) {
    is_right_eye = facing.eye == 1u;
}

fn eye_projection() -> mat4x4f {
    if is_right_eye {
        return right_view.clip_from_relative;
    }
    return view.clip_from_relative;
}

fn eye_past_projection() -> mat4x4f {
    if is_right_eye {
        return right_view.past_clip_from_relative;
    }
    return view.past_clip_from_relative;
}

fn copied_depth(pixel: vec2i) -> f32 {
    if is_right_eye {
        return bitcast<f32>(textureLoad(right_depth, pixel, 0).x);
    }
    return bitcast<f32>(textureLoad(scene_depth, pixel, 0).x);
}

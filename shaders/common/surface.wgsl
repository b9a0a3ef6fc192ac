// What a host's light shader is given. It defines
//
//     fn light(surface: Surface) -> vec3f
//
// which returns the light that multiplies a lit look's colour, and it may define
//
//     fn fog(surface: Surface) -> vec4f
//
// which returns the colour of the fog in front of any look, and the share that it hides.

struct Surface {
    // Relative to the camera, in metres. In stereo, to the point between the eyes.
    position: vec3f,
    // The same in the world, where `f32` is precise enough.
    world_position: vec3f,
    // A unit vector, on the viewer's side. It is zero in `fog`.
    normal: vec3f,
    // From the top left of the host's target, also at reduced resolution.
    pixel: vec2f,
}

// `light` can also call these, which follow the look's shading and material:
//
//     billboard_response(toward: vec3f) -> vec3f   for light of strength 1 from a unit direction
//     billboard_ambient() -> vec3f                 for ambient light of strength 1
//     billboard_scene_light() -> vec3f             the scene's own `Lighting`

// The geometry of each orientation mode. `view` is the camera's right, up and backward directions,
// and `toward` is the unit direction from the billboard to what it faces.

struct BillboardBasis {
    right: vec3f,
    up: vec3f,
    look: vec3f,
}

fn billboard_unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let squared = dot(vector, vector);
    let is_usable = squared >= 1e-24 && squared < 1e36;
    return select(fallback, vector * inverseSqrt(max(squared, 1e-24)), is_usable);
}

// 1 in a right-handed world and -1 in a left-handed one.
fn billboard_handedness(view: BillboardBasis) -> f32 {
    return sign(dot(cross(view.right, view.up), view.look));
}

// `side` as a unit vector at right angles to `fixed`, with the camera's axes standing in where it
// vanishes.
fn billboard_right_across(view: BillboardBasis, side: vec3f, fixed: vec3f) -> vec3f {
    let stand_in = select(view.up, view.right, abs(dot(view.right, fixed)) < 0.99);
    let chosen = select(stand_in, side, dot(side, side) >= 1e-6);
    return normalize(chosen - fixed * dot(chosen, fixed));
}

// `up_hint` is a unit vector.
fn billboard_viewpoint(view: BillboardBasis, toward: vec3f, up_hint: vec3f) -> BillboardBasis {
    let hand = billboard_handedness(view);
    let right = billboard_right_across(view, cross(up_hint, toward) * hand, toward);
    return BillboardBasis(right, cross(toward, right) * hand, toward);
}

fn billboard_about_axis(view: BillboardBasis, toward: vec3f, axis: vec3f) -> BillboardBasis {
    let hand = billboard_handedness(view);
    let up = billboard_unit_or(axis, view.up);
    let right = billboard_right_across(view, cross(up, toward) * hand, up);
    return BillboardBasis(right, up, cross(right, up) * hand);
}

// The axes of an unrotated model, authored in the XY plane or else in the XZ plane.
fn billboard_at_rest(view: BillboardBasis, xz_plane: bool) -> BillboardBasis {
    let hand = billboard_handedness(view);
    if xz_plane {
        return BillboardBasis(vec3(-1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), vec3(0.0, hand, 0.0));
    }
    return BillboardBasis(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, hand));
}

fn billboard_shortest_arc(
    rest: BillboardBasis,
    toward: vec3f,
    model_vector: vec3f,
) -> BillboardBasis {
    let start = billboard_unit_or(model_vector * (1.0 - abs(rest.look) + rest.look), rest.look);
    let sum = start + toward;
    var rotation = vec4(cross(start, sum), 0.5 * dot(sum, sum));
    if dot(sum, sum) < 1e-6 {
        let hinge = select(rest.right, rest.up, abs(dot(rest.up, start)) < 0.99);
        rotation = vec4(hinge - start * dot(hinge, start), 0.0);
    }
    return billboard_rotated(rest, normalize(rotation));
}

// `rotation` is a unit quaternion.
fn billboard_rotate(rotation: vec4f, vector: vec3f) -> vec3f {
    let twice = cross(rotation.xyz, vector + vector);
    return vector + twice * rotation.w + cross(rotation.xyz, twice);
}

fn billboard_rotated(basis: BillboardBasis, rotation: vec4f) -> BillboardBasis {
    return BillboardBasis(
        billboard_rotate(rotation, basis.right),
        billboard_rotate(rotation, basis.up),
        billboard_rotate(rotation, basis.look),
    );
}

// The cosine and sine of an angle in turns. WGSL promises their accuracy only within half a turn of
// zero.
fn billboard_circle(turns: f32) -> vec2f {
    let angle = (turns - round(turns)) * 6.283185307;
    return vec2(cos(angle), sin(angle));
}

// `roll` is in radians, anticlockwise as the viewer sees it.
fn billboard_rolled(basis: BillboardBasis, roll: f32) -> BillboardBasis {
    let turn = billboard_circle(roll / 6.283185307);
    let right = basis.right * turn.x + basis.up * turn.y;
    let up = basis.up * turn.x - basis.right * turn.y;
    return BillboardBasis(right, up, basis.look);
}

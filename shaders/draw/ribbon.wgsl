// Trails and ribbons. Piece `n` joins joints `n` and `n + 1`. A joint's edge points depend on the
// joint alone, so the two pieces that share it meet without a crack.

// A sharp bend is mitred out to at most this many half widths.
const LONGEST_MITRE = 2.0;

// The particle and the piece of its trail.
fn trail_piece(item: Item) -> vec2u {
    let points = emitter_trail_points(item.params);
    return vec2(item.index / points, item.index % points);
}

// The position of a joint in the playback's frame, and the particle's age there. Joint 0 is the
// particle.
fn trail_joint(item: Item, particle: u32, head: vec4f, joint: u32) -> vec4f {
    let rate = emitter_trail_rate(item.params);
    let points = emitter_trail_points(item.params);
    let first = item.stride - points;
    let newest = u32(head.w * rate);
    let back = clamp(joint, 1u, points) - 1u;
    let tick = newest - min(back, newest);
    var sample = vec4(decode_trail_point(particle_words(item, particle, first + tick % points)).position, f32(tick) / rate);
    // The tail slides along the oldest piece, so that it does not jump at each tick.
    if back == points - 1u && newest >= back {
        let next = vec4(decode_trail_point(particle_words(item, particle, first + (tick + 1u) % points)).position, f32(tick + 1u) / rate);
        sample = mix(sample, next, fract(head.w * rate));
    }
    return select(sample, head, joint == 0u);
}

fn ribbon_joint(item: Item, joint: u32) -> RibbonJoint {
    let last = load_ribbon_joint(item.records).last_joint;
    return load_ribbon_joint(item.records + min(joint, last) * RIBBON_JOINT_TEXELS);
}

// The ends of a piece, relative to the camera, and whether it exists.
struct Piece {
    start: vec3f,
    end: vec3f,
    exists: bool,
}

fn load_piece(item: Item) -> Piece {
    if span_kind(item.span) == ITEM_RIBBON {
        let start = ribbon_joint(item, item.index).position;
        return Piece(relative(item, start), relative(item, ribbon_joint(item, item.index + 1u).position), true);
    }
    let piece = trail_piece(item);
    let head = load_place(item, piece.x);
    let living = vec4(head.position, max(head.age, 0.0));
    let start = trail_joint(item, piece.x, living, piece.y);
    let end = trail_joint(item, piece.x, living, piece.y + 1u);
    return Piece(relative(item, start.xyz), relative(item, end.xyz), head.age > 0.0 && start.w > 0.0);
}

// One edge point of a joint, as a sprite of no size whose `up` points across the ribbon.
struct Edge {
    sprite: Sprite,
    u: f32,
}

// `end` is 0 or 1 for the piece's two joints, and `side` is -0.5 or 0.5.
fn ribbon_edge(item: Item, end: u32, side: f32) -> Edge {
    var points: array<vec3f, 3>;
    var width: f32;
    var u: f32;
    var paint: Paint;
    if span_kind(item.span) == ITEM_RIBBON {
        let joint = item.index + end;
        let here = ribbon_joint(item, joint);
        points = array(ribbon_joint(item, max(joint, 1u) - 1u).position, here.position, ribbon_joint(item, joint + 1u).position);
        width = here.width;
        u = here.u - span_scroll(item.span);
        paint = Paint(here.color, item.params, flipbook_frame(item.params, view.time, 0.0, 0u), 0.0, 0u);
    } else {
        let piece = trail_piece(item);
        let joint = piece.y + end;
        let state = load_particle(item, piece.x);
        let head = vec4(state.position, state.age);
        let here = trail_joint(item, piece.x, head, joint);
        points = array(trail_joint(item, piece.x, head, max(joint, 1u) - 1u).xyz, here.xyz, trail_joint(item, piece.x, head, joint + 1u).xyz);
        let emitter = item.params;
        let looks = appearance(item.params, state);
        let look = item.params + EMITTER_TRAIL_LOOK;
        u = saturate((state.age - here.w) / clamp(state.age, 1e-9, f32(emitter_trail_points(emitter) - 1u) / emitter_trail_rate(emitter)));
        width = looks.size.x * curve_at(emitter, emitter_trail_width_curve(emitter), u).x;
        let frame = flipbook_frame(look, state.age, looks.progress, state.id);
        paint = Paint(looks.color * curve_at(emitter, emitter_trail_color_curve(emitter), u), look, frame, looks.progress, state.id);
    }
    paint.color *= span_tint(item.span);

    // Bisecting the two directions as the viewer sees them keeps each edge on its own side: no
    // twist.
    let rotation = span_rotation(item.span);
    let center = relative(item, points[1]);
    let toward = toward_eye(center);
    let before = billboard_unit_or(across(billboard_rotate(rotation, points[1] - points[0]), toward), vec3(0.0));
    let after = billboard_unit_or(across(billboard_rotate(rotation, points[2] - points[1]), toward), vec3(0.0));
    let along = billboard_unit_or(before + after, billboard_unit_or(before, view.right));
    let mitre = 1.0 / max(max(dot(along, before), dot(along, after)), 1.0 / LONGEST_MITRE);
    let up = cross(toward, along) * billboard_handedness(view_basis());
    return Edge(Sprite(center + up * (side * width * mitre), BillboardBasis(along, up, toward), vec2(0.0), faded(paint, center)), u);
}

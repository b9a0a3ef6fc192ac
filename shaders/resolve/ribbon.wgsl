// Trails and ribbons. Piece `n` joins joints `n` and `n + 1`. A joint's edge points depend on the
// joint alone, so the two pieces that share it meet without a crack.

// A sharp bend is mitred out to at most this many half widths.
const LONGEST_MITRE = 2.0;

// The particle and the piece of its trail.
fn trail_piece(item: Item) -> vec2u {
    let points = emitter_trail_points(item.params);
    let piece = item.index / faces_of(item);
    return vec2(piece / points, piece % points);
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
    let own = decode_trail_point(particle_words(item, particle, first + tick % points));
    var sample = vec4(own.position, f32(tick) / rate);
    // The tail slides along the oldest piece, so that it does not jump at each tick.
    if back == points - 1u && newest >= back {
        let next = decode_trail_point(particle_words(item, particle, first + (tick + 1u) % points));
        sample = mix(sample, vec4(next.position, f32(tick + 1u) / rate), fract(head.w * rate));
    }
    return select(sample, head, joint == 0u);
}

fn ribbon_joint(item: Item, joint: u32) -> RibbonJoint {
    let last = load_ribbon_joint(item.records).last_joint;
    var own = load_ribbon_joint(item.records + min(joint, last) * RIBBON_JOINT_TEXELS);
    own.position += mix(span_start_move(item.span), span_end_move(item.span), own.along);
    return own;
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
        let end = ribbon_joint(item, item.index + 1u).position;
        return Piece(relative(item, start), relative(item, end), true);
    }
    if is_chain(item) {
        return piece_of_chain(item);
    }
    let piece = trail_piece(item);
    let head = load_place(item, piece.x);
    let living = vec4(head.position, max(head.age, 0.0));
    let start = trail_joint(item, piece.x, living, piece.y);
    let end = trail_joint(item, piece.x, living, piece.y + 1u);
    // Where a particle has stood still, a piece has no direction.
    let exists = head.age > 0.0 && start.w > 0.0 && any(start.xyz != end.xyz);
    return Piece(relative(item, start.xyz), relative(item, end.xyz), exists);
}

// A joint with its neighbours, in the source's space.
struct Joint {
    before: vec3f,
    position: vec3f,
    after: vec3f,
    width: f32,
    // A unit vector from edge to edge, or zero to face the camera.
    across: vec3f,
    u: f32,
    paint: Paint,
}

fn joint_of_ribbon(item: Item, joint: u32) -> Joint {
    let here = ribbon_joint(item, joint);
    let look = item.params;
    let frame = flipbook_frame(look, span_age(item.span), 0.0, 0u);
    return Joint(
        ribbon_joint(item, max(joint, 1u) - 1u).position,
        here.position,
        ribbon_joint(item, joint + 1u).position,
        here.width,
        here.across,
        here.u - span_scroll(item.span),
        Paint(here.color, look, frame, 0.0, 0u, scale_of(item), AGELESS),
    );
}

fn joint_of_trail(item: Item, particle: u32, joint: u32) -> Joint {
    let emitter = item.params;
    let state = load_particle(item, particle);
    let head = vec4(state.position, state.age);
    let here = trail_joint(item, particle, head, joint);
    let longest = f32(emitter_trail_points(emitter) - 1u) / emitter_trail_rate(emitter);
    let u = saturate((state.age - here.w) / clamp(state.age, 1e-9, longest));

    let looks = appearance(emitter, state);
    let look = emitter + EMITTER_TRAIL_LOOK;
    let color = looks.color * curve_at(emitter, emitter_trail_color_curve(emitter), u);
    let frame = flipbook_frame(look, state.age, looks.progress, state.id);
    return Joint(
        trail_joint(item, particle, head, max(joint, 1u) - 1u).xyz,
        here.xyz,
        trail_joint(item, particle, head, joint + 1u).xyz,
        looks.size.x * curve_at(emitter, emitter_trail_width_curve(emitter), u).x,
        vec3(0.0),
        u,
        Paint(color, look, frame, looks.progress, state.id, scale_of(item), state.age),
    );
}

// One end of a piece, as a sprite of no width whose `up` points across the ribbon.
struct End {
    sprite: Sprite,
    u: f32,
    section: QuadSection,
}

// `end` is 0 or 1 for the piece's two joints.
fn end_of_piece(item: Item, end: u32) -> End {
    var joint: Joint;
    if span_kind(item.span) == ITEM_RIBBON {
        joint = joint_of_ribbon(item, item.index + end);
    } else if is_chain(item) {
        joint = joint_of_chain(item, end);
    } else if USES_VARIED {
        let piece = trail_piece(item);
        joint = joint_of_trail(item, piece.x, piece.y + end);
    }
    joint.paint.color *= span_tint(item.span);

    let center = relative(item, joint.position);
    let paint = faded(joint.paint, center);
    let width = joint.width * scale_of(item) * span_size(item.span);
    if faces_of(item) > 1u {
        return end_of_face(item, joint, Sprite(center, BillboardBasis(), vec2(0.0, width), paint));
    }
    if any(joint.across != vec3(0.0)) {
        let along = billboard_unit_or(across(joint.after - joint.before, joint.across), view.right);
        let basis = BillboardBasis(along, joint.across, cross(along, joint.across));
        return End(Sprite(center, basis, vec2(0.0, width), paint), joint.u, QuadSection());
    }

    // Bisecting the two directions as the viewer sees them keeps each edge on its own side.
    let toward = toward_eye(center);
    let arriving = across(turned(item, joint.position - joint.before), toward);
    let leaving = across(turned(item, joint.after - joint.position), toward);
    let before = billboard_unit_or(arriving, vec3(0.0));
    let after = billboard_unit_or(leaving, vec3(0.0));
    let along = billboard_unit_or(before + after, billboard_unit_or(before, view.right));
    let mitre = 1.0 / max(max(dot(along, before), dot(along, after)), 1.0 / LONGEST_MITRE);
    let up = cross(toward, along) * billboard_handedness(view_basis());
    let size = vec2(0.0, width * mitre);
    let basis = BillboardBasis(along, up, toward);
    return End(Sprite(center, basis, size, paint), joint.u, QuadSection());
}

// From an item to an oriented, sized and coloured billboard.

// What is the same all over a billboard, or at one joint of a ribbon.
struct Paint {
    // Not premultiplied.
    color: vec4f,
    look: u32,
    // Of the flipbook, before wrapping.
    frame: f32,
    progress: f32,
    id: u32,
    // Multiplies the distances in the look.
    scale: f32,
    // A particle's, or `AGELESS`.
    age: f32,
}

const AGELESS = -1.0;

struct Sprite {
    // The pivot, until `on_screen` makes it the centre.
    position: vec3f,
    basis: BillboardBasis,
    size: vec2f,
    paint: Paint,
}

// The axes in which a look's directions are given.
struct LookAxes {
    rotation: vec4f,
    // -1 where they are also reversed, as in a mirror, and otherwise 1.
    side: f32,
}

const WORLD_AXES = LookAxes(vec4(0.0, 0.0, 0.0, 1.0), 1.0);

// A sprite before it is turned.
struct Unturned {
    sprite: Sprite,
    velocity: vec3f,
    // The point from which the look's target is measured.
    owner: vec3f,
    roll: f32,
    axes: LookAxes,
    // As in `Appearance`.
    tilt: vec2f,
    depth: f32,
}

fn sampling_of(look: u32) -> Sampling {
    return load_sampling(look_extras(look) >> 8u);
}

fn to_world(axes: LookAxes, vector: vec3f) -> vec3f {
    return billboard_rotate(axes.rotation, vector) * axes.side;
}

fn basis_to_world(axes: LookAxes, own: BillboardBasis) -> BillboardBasis {
    let look = to_world(axes, own.look);
    return BillboardBasis(to_world(axes, own.right), to_world(axes, own.up), look);
}

fn orient(own: Unturned) -> BillboardBasis {
    let look = own.sprite.paint.look;
    let position = own.sprite.position;
    let eye = view_basis();
    let mode = look_mode(look);
    var toward = toward_eye(position);
    if !USES_MODES {
        if mode == MODE_VIEWPOINT {
            return billboard_viewpoint(eye, toward, eye.up);
        }
        return eye;
    }
    if look_has(look, LOOK_TARGET) {
        let offset = to_world(own.axes, look_target_offset(look)) * own.sprite.paint.scale;
        toward = billboard_unit_or(offset + (own.owner - position), eye.look);
    }
    let vector = look_mode_vector(look);
    let direction = to_world(own.axes, vector.xyz);
    let rest = billboard_at_rest(eye, look_has(look, LOOK_XZ_PLANE));
    switch mode {
        case MODE_VIEW_PLANE: {
            return eye;
        }
        case MODE_VIEWPOINT: {
            return billboard_viewpoint(eye, toward, billboard_unit_or(direction, eye.up));
        }
        case MODE_AXIS, MODE_AXIS_VIEW_PLANE, MODE_VELOCITY: {
            let axis = select(direction, own.velocity, mode == MODE_VELOCITY);
            let faced = select(toward, eye.look, mode == MODE_AXIS_VIEW_PLANE);
            return billboard_about_axis(eye, faced, axis);
        }
        case MODE_SHORTEST_ARC: {
            let within = billboard_rotate(inverse_of(own.axes.rotation), toward) * own.axes.side;
            return basis_to_world(own.axes, billboard_shortest_arc(rest, within, vector.xyz));
        }
        case MODE_FIXED: {
            return basis_to_world(own.axes, billboard_rotated(rest, vector));
        }
        default: {}
    }
    return BillboardBasis();
}

// By the frame rate if the look has one, and otherwise by progress through life.
fn flipbook_frame(look: u32, seconds: f32, progress: f32, id: u32) -> f32 {
    if !USES_FLIPBOOKS {
        return 0.0;
    }
    let count = f32(load_image_record(look_image(look)).frames);
    var frame = seconds * look_frame_rate(look);
    if look_has(look, LOOK_FRAMES_BY_LIFE) {
        // Blending reaches the last frame at death; otherwise each frame has an equal share.
        frame = min(progress * (count - f32(look_has(look, LOOK_BLEND_FRAMES))), count - 0.5);
    }
    let start = floor(random(id, CHANNEL_FRAME) * count);
    return frame + select(0.0, start, look_has(look, LOOK_RANDOM_FRAME));
}

// By a billboard's flipbook, within its present loop. `Scene::pick` does the same on the CPU.
fn seconds_played(look: u32) -> f32 {
    let rate = look_frame_rate(look);
    if !USES_FLIPBOOKS || rate == 0.0 {
        return 0.0;
    }
    let elapsed = view.milliseconds - sampling_of(look).started;
    if look_has(look, LOOK_PLAYS_ONCE) {
        return f32(elapsed) / 1000.0;
    }
    // Whole loops overflow the integers and vanish, so the phase is as fine at any age.
    let period = f32(load_image_record(look_image(look)).frames) / rate;
    let each_millisecond = u32(ceil(min(4294967.5 / period, 4294967040.0)));
    return f32(elapsed * each_millisecond) / 4294967296.0 * period;
}

fn unturned_billboard(item: Item) -> Unturned {
    let address = billboard_address(item);
    let record = load_billboard_record(address);
    let look = address + BILLBOARD_RECORD_TEXELS;
    let id = address << 1u;
    let frame = look_first_frame(look) + flipbook_frame(look, seconds_played(look), 0.0, id);
    var position = billboard_position(record);
    if in_past() {
        position += billboard_shift(item);
    }
    let paint = Paint(record.color, look, frame, 0.0, id, 1.0, AGELESS);
    let sprite = Sprite(position, BillboardBasis(), record.size, paint);
    let velocity = look_mode_vector(look).xyz;
    return Unturned(sprite, velocity, position, record.roll, WORLD_AXES, vec2(0.0), 1.0);
}

fn unturned_particle(item: Item) -> Unturned {
    var state = load_particle(item, item.index);
    if in_past() {
        state = rewound(item, state);
    }
    let looks = appearance(item.params, state);
    let look = item.params + EMITTER_LOOK;
    let frame = flipbook_frame(look, state.age, looks.progress, state.id);
    let color = looks.color * span_tint(item.span);
    let paint = Paint(color, look, frame, looks.progress, state.id, scale_of(item), state.age);
    let size = looks.size * select(scale_of(item) * span_size(item.span), 0.0, is_dead(state));
    let sprite = Sprite(relative(item, state.position), BillboardBasis(), size, paint);
    let velocity = turned(item, state.velocity);
    let owner = span_owner(item.span);
    let axes = look_axes(item, state);
    return Unturned(sprite, velocity, owner, looks.roll, axes, looks.tilt, looks.depth);
}

fn look_axes(item: Item, state: State) -> LookAxes {
    let features = emitter_features(item.params);
    if !USES_MODES || !has(features, FEATURE_LOCAL_SPACE | FEATURE_TURNED_AT_BIRTH) {
        return WORLD_AXES;
    }
    var rotation = rotation_of(item);
    if USES_EXTRAS && has(features, FEATURE_TURNED_AT_BIRTH) {
        rotation = rotation_after(rotation, state.rotation);
    }
    return LookAxes(rotation, sign(signed_scale_of(item)));
}

fn load_sprite(item: Item) -> Sprite {
    var own: Unturned;
    if is_billboard(item) {
        own = unturned_billboard(item);
    } else {
        own = unturned_particle(item);
    }
    var sprite = own.sprite;
    let look = sprite.paint.look;
    if USES_MATRICES && has(item.flags, SPAN_HAS_MATRICES) && !in_past() {
        return from_matrix(sprite.paint, span_first_matrix(item.span) + item.index * 3u);
    }
    if USES_MODES {
        sprite.size.y += look_stretch(look) * length(own.velocity);
    }
    sprite.basis = orient(own);
    if USES_DETAILS && !is_billboard(item) {
        if has_trait(item.params, TRAIT_ALIGNS) {
            let is_flat = has(emitter_features(item.params), FEATURE_FLAT);
            sprite.basis = aligned(sprite.basis, own.velocity, is_flat);
        }
        let yaw = turn_about(vec3(0.0, 1.0, 0.0), own.tilt.y);
        let pitch = turn_about(vec3(1.0, 0.0, 0.0), own.tilt.x);
        sprite.basis = turned_within(sprite.basis, rotation_after(yaw, pitch));
    }
    if USES_MESHES && has_trait(item.params, TRAIT_TUMBLES) {
        sprite.basis = tumbled(sprite.basis, sprite.paint.id, own.roll);
    } else if USES_VARIED || USES_BILLBOARDS {
        sprite.basis = billboard_rolled(sprite.basis, own.roll);
    }
    if USES_MESHES {
        // Only a mesh's `look` is not a unit vector.
        sprite.basis.look *= own.depth;
    }
    return sprite;
}

// Takes the geometry from an instance matrix that the CPU's kernels wrote.
fn from_matrix(paint: Paint, address: u32) -> Sprite {
    let x = bitcast<vec4f>(span_words(address));
    let y = bitcast<vec4f>(span_words(address + 1u));
    let z = bitcast<vec4f>(span_words(address + 2u));
    let columns = transpose(mat3x4(x, y, z));
    let in_xz = look_has(paint.look, LOOK_XZ_PLANE);
    let right = select(columns[0], -columns[0], in_xz);
    let up = select(columns[1], columns[2], in_xz);
    let basis = BillboardBasis(unit(right), unit(up), select(columns[2], columns[1], in_xz));
    var position = columns[3];
    if USES_PLACEMENT {
        position += right * look_pivot(paint.look).x + up * look_pivot(paint.look).y;
    }
    return Sprite(position, basis, vec2(length(right), length(up)), paint);
}

// From an item to an oriented, sized and coloured billboard. Drawing, splatting and export share
// this.

// What is the same all over a billboard, or at one joint of a ribbon.
struct Paint {
    // Not premultiplied.
    color: vec4f,
    look: u32,
    // Of the flipbook, before wrapping.
    frame: f32,
    progress: f32,
    id: u32,
}

struct Sprite {
    // The pivot, until `on_screen` makes it the centre.
    position: vec3f,
    basis: BillboardBasis,
    size: vec2f,
    paint: Paint,
}

// A colour ready for blending: `texture * color + added * opacity`, covering by `opacity *
// added.a`.
struct Tone {
    color: vec4f,
    added: vec4f,
}

fn view_basis() -> BillboardBasis {
    return BillboardBasis(view.right, view.up, view.look);
}

fn toward_eye(position: vec3f) -> vec3f {
    return select(billboard_unit_or(-position, view.look), view.look, view.orthographic != 0u);
}

fn fog_at(position: vec3f) -> f32 {
    return 1.0 - exp(-view.fog_density * max(length(position) - view.fog_start, 0.0));
}

// `owner` is the point from which the look's target is measured.
fn orient(look: u32, position: vec3f, owner: vec3f, velocity: vec3f) -> BillboardBasis {
    let flags = look_features(look);
    let vector = look_mode_vector(look);
    let eye = view_basis();
    var toward = toward_eye(position);
    if has(flags, LOOK_TARGET) {
        toward = billboard_unit_or(look_target_offset(look) + (owner - position), view.look);
    }
    let rest = billboard_at_rest(eye, has(flags, LOOK_XZ_PLANE));
    let mode = look_mode(look);
    switch mode {
        case MODE_VIEW_PLANE: {
            return eye;
        }
        case MODE_VIEWPOINT: {
            return billboard_viewpoint(eye, toward, billboard_unit_or(vector.xyz, view.up));
        }
        case MODE_AXIS, MODE_AXIS_VIEW_PLANE, MODE_VELOCITY: {
            let axis = select(vector.xyz, velocity, mode == MODE_VELOCITY);
            return billboard_about_axis(eye, select(toward, view.look, mode == MODE_AXIS_VIEW_PLANE), axis);
        }
        case MODE_SHORTEST_ARC: {
            return billboard_shortest_arc(rest, toward, vector.xyz);
        }
        case MODE_FIXED: {
            return billboard_rotated(rest, vector);
        }
        default: {}
    }
    return BillboardBasis();
}

// By the frame rate if the look has one, and otherwise by progress through life.
fn flipbook_frame(look: u32, seconds: f32, progress: f32, id: u32) -> f32 {
    let features = look_features(look);
    let grid = load_image_record(look_image(look)).grid;
    let count = grid.x * grid.y;
    var frame = seconds * look_frame_rate(look);
    if has(features, LOOK_FRAMES_BY_LIFE) {
        // Blending reaches the last frame at death; otherwise each frame gets an equal share of
        // life.
        frame = min(progress * (count - f32(has(features, LOOK_BLEND_FRAMES))), count - 0.5);
    }
    return frame + select(0.0, floor(random(id, CHANNEL_FRAME) * count), has(features, LOOK_RANDOM_FRAME));
}

// A mesh particle is also turned about an axis of its own, and its roll is the angle.
fn load_sprite(item: Item) -> Sprite {
    var sprite: Sprite;
    var velocity: vec3f;
    var owner: vec3f;
    var roll: f32;
    if span_kind(item.span) == ITEM_BILLBOARD {
        let address = billboard_address(item);
        let record = load_billboard_record(address);
        let look = address + BILLBOARD_RECORD_TEXELS;
        let id = address << 1u;
        let frame = look_first_frame(look) + flipbook_frame(look, view.time, 0.0, id);
        sprite.position = billboard_position(record);
        sprite.size = record.size;
        sprite.paint = Paint(record.color, look, frame, 0.0, id);
        velocity = look_mode_vector(look).xyz;
        owner = sprite.position;
        roll = record.roll;
    } else {
        let state = load_particle(item, item.index);
        let looks = appearance(item.params, state);
        let look = item.params + EMITTER_LOOK;
        let frame = flipbook_frame(look, state.age, looks.progress, state.id);
        sprite.position = relative(item, state.position);
        sprite.size = looks.size;
        sprite.paint = Paint(looks.color * span_tint(item.span), look, frame, looks.progress, state.id);
        velocity = billboard_rotate(span_rotation(item.span), state.velocity);
        owner = span_owner(item.span);
        roll = looks.roll;
    }
    let look = sprite.paint.look;
    sprite.size.y += look_stretch(look) * length(velocity);

    if has(item.flags, SPAN_HAS_MATRICES) {
        return from_matrix(sprite, span_first_matrix(item.span) + item.index * 3u);
    }
    let basis = orient(look, sprite.position, owner, velocity);
    if span_kind(item.span) == ITEM_MESH {
        let id = sprite.paint.id;
        let own = on_sphere(1.0 - 2.0 * random(id, CHANNEL_TUMBLE_HEIGHT), random(id, CHANNEL_TUMBLE_TURN));
        let half_turn = billboard_circle(roll / 12.566370614);
        let tumble = vec4(own * half_turn.y, half_turn.x);
        let axes = mat3x3(basis.right, basis.up, basis.look);
        let turned = billboard_rotated(BillboardBasis(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, 1.0)), tumble);
        sprite.basis = BillboardBasis(axes * turned.right, axes * turned.up, axes * turned.look);
    } else {
        sprite.basis = billboard_rolled(basis, roll);
    }
    return sprite;
}

// Takes the geometry from an instance matrix that the CPU's kernels wrote.
fn from_matrix(painted: Sprite, address: u32) -> Sprite {
    let x = bitcast<vec4f>(textureLoad(matrices, texel_at(address), 0));
    let y = bitcast<vec4f>(textureLoad(matrices, texel_at(address + 1u), 0));
    let z = bitcast<vec4f>(textureLoad(matrices, texel_at(address + 2u), 0));
    let columns = transpose(mat3x4(x, y, z));
    let in_xz = has(look_features(painted.paint.look), LOOK_XZ_PLANE);
    let right = select(columns[0], -columns[0], in_xz);
    let up = select(columns[1], columns[2], in_xz);
    let basis = BillboardBasis(unit(right), unit(up), select(columns[2], columns[1], in_xz));
    let pivot = look_pivot(painted.paint.look);
    return Sprite(columns[3] + right * pivot.x + up * pivot.y, basis, vec2(length(right), length(up)), painted.paint);
}

// Moves the position from the pivot to the centre.
fn centered(sprite: Sprite) -> vec3f {
    let pivot = look_pivot(sprite.paint.look) * sprite.size;
    return sprite.position - sprite.basis.right * pivot.x - sprite.basis.up * pivot.y;
}

// Applies the pivot, the fades, and all that is measured in pixels. `Scene::pick` does the same on
// the CPU.
fn on_screen(loaded: Sprite) -> Sprite {
    var sprite = loaded;
    let look = sprite.paint.look;
    let flags = look_features(look);
    sprite.paint = faded(sprite.paint, sprite.position);
    if has(flags, LOOK_USES_PIXELS) {
        let pixel = max(dot(view.pixel, vec4(sprite.position, 1.0)), 0.0);
        let limits = vec2(look_least_pixels(look), look_most_pixels(look)) * pixel;
        let offset = look_pixel_offset(look) * pixel;
        sprite.size *= select(1.0, pixel, has(flags, LOOK_PIXEL_UNIT));
        let longer = max(max(sprite.size.x, sprite.size.y), 1e-20);
        sprite.size *= clamp(longer, limits.x, limits.y) / longer;
        sprite.position += view.right * offset.x + view.up * offset.y;
    }
    sprite.position = centered(sprite);
    if has(flags, LOOK_SNAP) {
        let corner = sprite.position + 0.5 * (sprite.basis.up * sprite.size.y - sprite.basis.right * sprite.size.x);
        let clip = view.clip_from_relative * vec4(corner, 1.0);
        let pixels = (clip.xy / max(clip.w, 1e-12) * 0.5 + 0.5) * view.size;
        let per_metre = vec2((view.clip_from_relative * vec4(view.right, 0.0)).x, (view.clip_from_relative * vec4(view.up, 0.0)).y);
        let nudge = (floor(pixels + SNAP_BIAS) - pixels) * 2.0 / view.size * clip.w / per_metre;
        sprite.position += view.right * nudge.x + view.up * nudge.y;
    }
    return sprite;
}

fn ramp(value: f32, edges: vec2f) -> f32 {
    return saturate((value - edges.x) / max(edges.y - edges.x, 1e-6));
}

fn faded(paint: Paint, position: vec3f) -> Paint {
    let fades_in = ramp(length(position), look_near_fade(paint.look));
    let fade = fades_in * (1.0 - ramp(length(position), look_far_fade(paint.look)));
    let premultiplied = has(look_features(paint.look), LOOK_PREMULTIPLIED);
    var result = paint;
    result.color *= vec4(vec3(select(1.0, fade, premultiplied)), fade);
    return result;
}

fn tone(paint: Paint, position: vec3f) -> Tone {
    let flags = look_features(paint.look);
    let fog = select(fog_at(position), 0.0, has(flags, LOOK_NO_FOG));
    let cover = f32(!has(flags, LOOK_ADDITIVE));
    let added = look_added_color(paint.look);
    let color = vec4(paint.color.rgb * select(paint.color.a, 1.0, has(flags, LOOK_PREMULTIPLIED)), paint.color.a);
    // Fog hides a darkening instead of colouring it.
    if has(flags, LOOK_MULTIPLY) {
        return Tone(color * (1.0 - fog), vec4(added, 1.0));
    }
    return Tone(vec4(color.rgb * (1.0 - fog), color.a), vec4(mix(added, view.fog_color * cover, fog), cover));
}

fn to_clip(position: vec3f, look: u32) -> vec4f {
    let clip = view.clip_from_relative * vec4(position, 1.0);
    // Just inside the near plane, so that rounding cannot clip it.
    let nearest = mix(1e-6, 1.0 - 1e-6, view.near_depth) * clip.w;
    return vec4(clip.xy, select(clip.z, nearest, has(look_features(look), LOOK_ON_TOP)), clip.w);
}

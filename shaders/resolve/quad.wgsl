// Works an item out into a finished quad, so that its corners and pixels have little left to do.

// `end` chooses between the two ends of a ribbon's piece. A sprite is the same at both.
fn resolve(item: Item, end: u32) -> Quad {
    if is_piece(item) {
        let own = end_of_piece(item, end);
        var quad = finish(item, own.sprite);
        quad.mapping.u = own.u;
        quad.section = own.section;
        return quad;
    }
    var quad = finish(item, placed_sprite(item));
    if is_stamp(item) {
        add_stamp(&quad, item);
    }
    return quad;
}

fn placed_sprite(item: Item) -> Sprite {
    if is_stamp(item) {
        return stamped_sprite(item);
    }
    return on_screen(load_sprite(item));
}

// The padding at the end of a list becomes a quad of no size.
fn resolve_listed(code: u32, end: u32) -> Quad {
    let item = decode_item(code);
    var quad = resolve(item, end);
    if HOST_MOTION {
        quad.past = past_of(item, end);
    }
    if code == NO_ITEM {
        quad.base = QuadBase();
    }
    return quad;
}

// A colour ready for blending, as `with_added` takes it.
struct Tone {
    color: vec4f,
    added: vec4f,
}

fn tone(paint: Paint, position: vec3f) -> Tone {
    let look = paint.look;
    let fog = fog_at(look, position);
    let cover = f32(!look_has(look, LOOK_ADDITIVE));
    var added = vec3(0.0);
    if USES_ADDED_COLOR {
        added = look_added_color(look);
    }
    let opacity = paint.color.a;
    let color = paint.color.rgb * select(opacity, 1.0, look_has(look, LOOK_PREMULTIPLIED));
    // Fog hides a darkening instead of colouring it.
    if look_has(look, LOOK_MULTIPLY) {
        return Tone(vec4(color, opacity) * (1.0 - fog), vec4(added, 1.0));
    }
    let fogged = mix(added, view.fog_color * cover, fog);
    return Tone(vec4(color * (1.0 - fog), opacity), vec4(fogged, cover));
}

fn cell_flags(item: Item, sampling: Sampling) -> u32 {
    var flags = select(0u, CELL_REPEATS, has(item.flags, SPAN_REPEATS));
    if any(abs(sampling.tiles) != vec2(1.0)) || material_has(sampling.material, MATERIAL_SCROLL) {
        flags |= CELL_REPEATS | CELL_SEAMLESS;
    }
    switch sampling.filter_kind {
        case FILTER_LINEAR: {}
        case FILTER_NEAREST: {
            flags |= CELL_NEAREST;
        }
        case FILTER_ANISOTROPIC: {
            flags |= CELL_ANISOTROPIC;
        }
        default: {}
    }
    return flags;
}

// Wraps a whole number of frames, or holds it at the last.
fn frame_within(look: u32, frame: f32) -> u32 {
    if !USES_FLIPBOOKS {
        return 0u;
    }
    let count = f32(load_image_record(look_image(look)).frames);
    let wrapped = frame - floor((frame + 0.5) / count) * count;
    return u32(clamp(select(wrapped, frame, look_has(look, LOOK_PLAYS_ONCE)), 0.0, count - 1.0));
}

// From pixels to texture coordinates, for a quad whose sides span these pixels.
fn to_uv(across: vec2f, down: vec2f) -> mat2x2f {
    let area = across.x * down.y - across.y * down.x;
    let scale = 1.0 / select(area, 1e-12, abs(area) < 1e-12);
    return mat2x2(down.y, -across.y, -down.x, across.x) * scale;
}

// Adds the mip level that suits the quad's centre, in eighths.
fn place_with_level(quad: QuadBase, packed: PackedCell) -> u32 {
    let clip = view.clip_from_relative * vec4(quad.center, 1.0);
    let cell = Cell(vec4(0.0, 0.0, unpair(packed.size)), packed.place, false);
    let steps = to_uv(pixels_along(clip, quad.right), pixels_along(clip, -quad.up));
    let squares = squared_steps(cell, steps[0], steps[1]) * f32(batch.reduction * batch.reduction);
    // One whose centre is behind the camera is close.
    let level = level_for(cell, select(0.0, max(squares.x, squares.y), clip.w > 0.0));
    return packed.place | (u32(8.0 * level + 0.5) << CHOSEN_SHIFT);
}

fn add_images(quad: ptr<function, Quad>, item: Item, paint: Paint, pixels: vec2f) {
    let look = paint.look;
    var sampling = Sampling(vec2(1.0), FILTER_LINEAR, 0u, 0u);
    if USES_MAPPING || USES_NEAREST || USES_ANISOTROPY {
        sampling = sampling_of(look);
    }
    let flags = cell_flags(item, sampling);
    let each = pixels / (abs(sampling.tiles) * f32(batch.reduction));
    let frame = frame_within(look, floor(paint.frame));
    let cell = find_cell(look_image(look), frame, each, flags);
    (*quad).base.cell_corner = cell.corner;
    (*quad).base.cell_size = cell.size;
    (*quad).base.cell_place = place_with_level((*quad).base, cell);
    (*quad).mapping.tiles = sampling.tiles;
    if USES_BLENDED_FRAMES {
        let following = frame_within(look, floor(paint.frame) + 1.0);
        let next = find_cell(look_image(look), following, each, flags);
        let share = select(0.0, fract(paint.frame), look_has(look, LOOK_BLEND_FRAMES));
        (*quad).next_frame = QuadNextFrame(next.corner, next.place, share);
    }
    if USES_NORMAL_MAPS {
        let map = find_cell(look_normal_image(look), frame, each, flags);
        (*quad).axes.map_corner = map.corner;
        (*quad).axes.map_size = map.size;
        (*quad).axes.map_place = place_with_level((*quad).base, map);
    }
}

// The address of the corners to cut it to, above a byte that counts them; zero for a quad.
fn outline_of(look: u32, pixels: vec2f) -> u32 {
    let extras = look_extras(look);
    if (extras & 0xffu) != 0u {
        return extras + (SAMPLING_TEXELS << 8u);
    }
    // Small on the screen, the texture blurs beyond its outline, and extra triangles would cost
    // more than fill.
    let image = look_image(look);
    let is_large = min(pixels.x, pixels.y) >= load_image_record(image).trim_from_pixels;
    let can_trim = !has(look_features(look), LOOK_CUSTOM_FRAGMENT | LOOK_SAMPLING);
    let trims = has(batch.flags, BATCH_TRIMS) && is_large && can_trim;
    return select(0u, ((image + IMAGE_RECORD_TEXELS) << 8u) | 8u, trims);
}

fn finish(item: Item, sprite: Sprite) -> Quad {
    let paint = sprite.paint;
    let look = paint.look;
    let toned = tone(paint, sprite.position);
    var quad: Quad;
    quad.base.center = sprite.position;
    quad.base.right = sprite.basis.right * sprite.size.x;
    quad.base.up = sprite.basis.up * sprite.size.y;
    quad.base.color = toned.color;
    quad.added.color = toned.added;
    if !USES_UNFOLDED {
        quad.base.color = with_added(toned.color, toned.added);
    }
    quad.axes.right = sprite.basis.right;
    quad.axes.up = sprite.basis.up;
    quad.axes.look = sprite.basis.look;
    quad.source = QuadSource(look, item.span, paint.id, paint.progress);

    var pixels = sprite.size / max(pixel_at(sprite.position), 1e-12);
    if is_piece(item) {
        pixels.x = pixels.y;
    } else if USES_POLYGONS {
        quad.outline.corners = outline_of(look, pixels);
    }
    if HAS_PAGES {
        add_images(&quad, item, paint, pixels);
    }
    let frame = floor(paint.frame);
    let frames = frame_within(look, frame + 1.0) * FRAME_COUNT + frame_within(look, frame);
    quad.material = QuadMaterial(sampling_of(look).material, paint.age, paint.scale, frames);
    if look_has(look, LOOK_SOFT) && has(batch.flags, BATCH_HAS_DEPTH) {
        quad.mapping.hardness = min(1.0 / (look_soft(look) * paint.scale), 1e12);
    }
    return quad;
}

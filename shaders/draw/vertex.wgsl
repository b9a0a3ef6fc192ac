// Expands finished quads to vertices. One instance draws many.

// Keeps a speck's triangle clear of its quad's edges, so that one rule decides all four of those.
const SPECK_MARGIN = 1.0 / 64.0;

// Anticlockwise from the bottom left. Further corners repeat the last, and so add no area.
fn quad_corner(corner: u32) -> vec2f {
    return vec2(f32(corner == 1u || corner == 2u), f32(corner >= 2u)) - 0.5;
}

// Of one triangle around the quad.
fn speck_corner(corner: u32) -> vec2f {
    let is_far = vec2(corner) == vec2(2u, 1u);
    let uv = select(vec2(-SPECK_MARGIN), vec2(2.0 + 3.0 * SPECK_MARGIN), is_far);
    return vec2(uv.x - 0.5, 0.5 - uv.y);
}

// `outline` is an address above a byte that counts the corners there.
fn polygon_corner(outline: u32, corner: u32) -> vec2f {
    let index = min(corner, (outline & 0xffu) - 1u);
    let pair = table_floats((outline >> 8u) + index / 2u);
    return select(pair.xy, pair.zw, (index & 1u) == 1u);
}

struct Corner {
    position: vec3f,
    uv: vec2f,
    normal: vec3f,
    // As in a `Point`.
    winding: f32,
}

// 1 where only front faces show, -1 for back faces and 0 for both. Without depth writes, the far
// side of a solid would blend over the near one.
fn shown_side(material: u32, is_solid: bool) -> f32 {
    if material_has(material, MATERIAL_FACES) {
        return material_side(material);
    }
    return f32(is_solid && PHASE != PHASE_CUTOUT && PHASE != PHASE_COVERAGE);
}

// 1 if front faces in these axes are anticlockwise on the screen, and otherwise -1.
fn front_winding(axes: mat3x3f) -> f32 {
    let right = (view.clip_from_relative * vec4(view.right, 0.0)).xy;
    let up = (view.clip_from_relative * vec4(view.up, 0.0)).xy;
    let of_view = determinant(mat3x3(view.right, view.up, view.look));
    return sign(determinant(axes) * of_view) * sign(determinant(mat2x2(right, up)));
}

fn mesh_corner(quad: Quad, corner: u32) -> Corner {
    let look = quad.source.look;
    let emitter = look - EMITTER_LOOK;
    let vertices = emitter_vertices(emitter);
    let count = emitter_vertex_count(emitter);
    let width = length(quad.base.right);
    var axes = mat3x3(quad.axes.right, quad.axes.up, unit(quad.axes.look));
    var scale = vec3(width, length(quad.base.up), width * length(quad.axes.look));
    if has(look_features(look), LOOK_XZ_PLANE) {
        axes = mat3x3(-axes[0], axes[2], axes[1]);
        scale = scale.xzy;
    }
    var index = min(corner, count - 1u);
    let side = shown_side(quad.material.address, true);
    // A triangle with vertices of its own can vanish here, which spares its fragments.
    let is_indexed = has(batch.flags, BATCH_INDEXED);
    if side != 0.0 && !is_indexed {
        let face = index / 3u * 3u;
        let a = load_mesh_vertex(vertices + face * MESH_VERTEX_TEXELS).position * scale;
        let b = load_mesh_vertex(vertices + (face + 1u) * MESH_VERTEX_TEXELS).position * scale;
        let c = load_mesh_vertex(vertices + (face + 2u) * MESH_VERTEX_TEXELS).position * scale;
        let facing = dot(axes * cross(b - a, c - a), toward_eye(quad.base.center + axes * a));
        index = select(index, face, facing * side < 0.0);
    }
    let vertex = load_mesh_vertex(vertices + index * MESH_VERTEX_TEXELS);
    let normal = vertex.normal * scale.yzx * scale.zxy / max(dot(scale, scale), 1e-20);
    let position = quad.base.center + axes * (vertex.position * scale);
    let winding = select(0.0, side * front_winding(axes), is_indexed);
    return Corner(position, vec2(vertex.u, vertex.v), unit(axes * normal), winding);
}

fn flat_corner(quad: Quad, corner: u32) -> Corner {
    var model = quad_corner(corner);
    if SPECKS {
        model = speck_corner(corner);
    } else if USES_POLYGONS && quad.outline.corners != 0u {
        model = polygon_corner(quad.outline.corners, corner);
    }
    let is_piece = USES_RIBBONS && all(quad.base.right == vec3(0.0));
    let uv = vec2(select(0.5 + model.x, quad.mapping.u, is_piece), 0.5 - model.y);
    let position = quad.base.center + quad.base.right * model.x + quad.base.up * model.y;
    let section = quad.section;
    let is_tube = USES_SECTIONS && section.v_span > 0.0;
    let axes = mat3x3(quad.axes.right, quad.axes.up, quad.axes.look);
    return Corner(
        position,
        select(uv, vec2(uv.x, section.first_v + section.v_span * uv.y), is_tube),
        quad.axes.look + quad.axes.up * (section.bend * model.y),
        shown_side(quad.material.address, is_tube) * front_winding(axes),
    );
}

fn corner_of(quad: Quad, number: u32) -> Corner {
    if USES_MESHES {
        return mesh_corner(quad, number);
    }
    return flat_corner(quad, number);
}

fn past_corner(present: Quad, number: u32) -> vec3f {
    let past = present.past;
    var quad = present;
    quad.base.center = past.center;
    quad.base.right = past.right;
    quad.base.up = past.up;
    quad.axes.right = unit(past.right);
    quad.axes.up = unit(past.up);
    quad.axes.look = past.look;
    return corner_of(quad, number).position;
}

@vertex
fn vertex(slot: Slot) -> Varyings {
    begin_vertex(slot);
    var place = slot.vertex >> batch.corner_shift;
    var number = slot.vertex & ((1u << batch.corner_shift) - 1u);
    if SPECKS {
        place = slot.vertex / 3u;
        number = slot.vertex % 3u;
    }
    let end = u32(quad_corner(number).x > 0.0);
    let quad = quad_at(slot.instance * items_per_instance() + place, end);
    let corner = corner_of(quad, number);

    let hardness = quad.mapping.hardness;
    var point: Point;
    point.clip = to_clip(eye_projection(), corner.position);
    if STAMPS_FEET && quad.foot.slack > 0.0 && has(batch.flags, BATCH_HAS_DEPTH) {
        point.clip = whole_or_hidden(point.clip, quad.foot);
    }
    // Padding lies at the camera, and so is clipped. Mesa 22 then draws both eyes into one layer.
    if HOST_BOTH_EYES && all(corner.position == vec3(0.0)) && all(quad.base.up == vec3(0.0)) {
        point.clip = vec4(0.0, 0.0, 0.5, 1.0);
    }
    if HOST_MOTION {
        point.past = (eye_past_projection() * vec4(past_corner(quad, number), 1.0)).xyw;
    }
    point.color = quad.base.color;
    point.added = quad.added.color;
    point.uv = corner.uv;
    point.rect = vec4(unpair(quad.base.cell_corner), unpair(quad.base.cell_size));
    let map = vec2(quad.axes.map_place, quad.axes.map_corner);
    point.places = vec4(quad.base.cell_place, quad.next_frame.place, map);
    point.tiles = vec3(quad.mapping.tiles, corner.winding);
    point.soft = vec2(hardness, dot(corner.position, view.look) * hardness + f32(hardness == 0.0));
    point.next = vec3(unpair(quad.next_frame.corner), quad.next_frame.share);
    point.position = vec4(corner.position, quad.source.progress);
    point.field = vec4(quad.field.size, quad.field.range, quad.field.edge);
    point.right = quad.axes.right;
    point.up = quad.axes.up;
    point.normal = corner.normal;
    point.source = vec4(quad.source.look, quad.source.span, quad.source.id, quad.axes.map_size);
    let material = quad.material;
    let frames = f32(material.frames);
    point.material = vec4(f32(material.address), material.age, material.scale, frames);
    if LEVEL_PER_QUAD {
        let level = chosen_level(point.places.x);
        let margin = margin_at(level);
        let size = max(point.rect.zw - 2.0 * margin, vec2(0.0));
        point.inner = vec4((corner.uv * point.rect.zw - margin) / max(size, vec2(1e-3)), size);
        // A float holds these bits exactly.
        let place = f32(part_of(point.places.x, 0u, CHOSEN_SHIFT - 1u));
        point.chosen = vec4(point.rect.xy + margin, level, place);
        point.next += vec3(margin, margin, 0.0);
    }
    return to_varyings(point);
}

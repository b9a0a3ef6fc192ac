// Expands listed items to vertices. One instance draws many items, so that vertex waves stay full.
// The entry points carry only what their fragment shaders need.

struct Slot {
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
}

struct TexturedVaryings {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
    @location(1) added: vec4f,
    // The third is 1 where the texture repeats.
    @location(2) uv: vec3f,
    @location(3) @interpolate(flat, either) rect: vec4f,
    // The grid, and then the frame.
    @location(4) @interpolate(flat, either) grid: vec4f,
}

struct FullVaryings {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
    @location(1) added: vec4f,
    @location(2) uv: vec3f,
    @location(3) @interpolate(flat, either) rect: vec4f,
    @location(4) @interpolate(flat, either) grid: vec4f,
    // The fourth is the progress through life.
    @location(5) position: vec4f,
    @location(6) right: vec3f,
    @location(7) up: vec3f,
    @location(8) normal: vec3f,
    // The look's address, the span's, and the particle's id.
    @location(9) @interpolate(flat, either) source: vec3u,
}

// Outside the clip volume, for the padding at the end of the list.
const NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

fn place_in_list(slot: Slot) -> u32 {
    return slot.instance * items_per_instance() + (slot.vertex >> batch.corner_shift);
}

// Anticlockwise from the bottom left. Further corners repeat the last, and so add no area.
fn quad_corner(corner: u32) -> vec2f {
    return vec2(f32(corner == 1u || corner == 2u), f32(corner >= 2u)) - 0.5;
}

fn polygon_corner(corners: u32, index: u32) -> vec2f {
    let pair = table_floats(corners + index / 2u);
    return select(pair.xy, pair.zw, (index & 1u) == 1u);
}

fn outline_corner(sprite: Sprite, corner: u32) -> vec2f {
    let look = sprite.paint.look;
    let outline = look_outline(look);
    if outline != 0u {
        return polygon_corner(outline >> 8u, min(corner, (outline & 0xffu) - 1u));
    }
    if has(batch.flags, BATCH_TRIMS) && !has(look_features(look), LOOK_CUSTOM_FRAGMENT) {
        // Small on screen, the texture blurs beyond its outline, and extra triangles would cost
        // more than fill.
        let pixels = min(sprite.size.x, sprite.size.y) / max(dot(view.pixel, vec4(sprite.position, 1.0)), 1e-12);
        if pixels >= load_image_record(look_image(look)).trim_from_pixels {
            return polygon_corner(look_image(look) + IMAGE_RECORD_TEXELS, min(corner, 7u));
        }
    }
    return quad_corner(corner);
}

fn mesh_vertex(item: Item, sprite: Sprite, corner: u32, out: ptr<function, FullVaryings>) {
    let vertices = emitter_vertices(item.params);
    let count = emitter_vertex_count(item.params);
    let flags = look_features(sprite.paint.look);
    let basis = sprite.basis;
    var axes = mat3x3(basis.right, basis.up, basis.look);
    var scale = sprite.size.xyx;
    if has(flags, LOOK_XZ_PLANE) {
        axes = mat3x3(-basis.right, basis.look, basis.up);
        scale = sprite.size.xxy;
    }
    let face = min(corner, count - 1u) / 3u * 3u;
    let a = load_mesh_vertex(vertices + face * MESH_VERTEX_TEXELS).position * scale;
    let b = load_mesh_vertex(vertices + (face + 1u) * MESH_VERTEX_TEXELS).position * scale;
    let c = load_mesh_vertex(vertices + (face + 2u) * MESH_VERTEX_TEXELS).position * scale;
    let outward = axes * cross(b - a, c - a);
    // Without depth writes, far faces would blend over near ones.
    let hidden = (PHASE == PHASE_BLEND || PHASE == PHASE_MULTIPLY) && dot(outward, toward_eye(sprite.position + axes * a)) < 0.0;
    let index = select(corner, face, hidden || corner >= count);
    let vertex = load_mesh_vertex(vertices + index * MESH_VERTEX_TEXELS);
    (*out).position = vec4(sprite.position + axes * (vertex.position * scale), 0.0);
    (*out).normal = unit(axes * (vertex.normal * scale.yzx * scale.zxy / max(dot(scale, scale), 1e-20)));
    (*out).uv = vec3(vertex.u, vertex.v, 1.0);
}

fn expand(slot: Slot, with_meshes: bool) -> FullVaryings {
    let code = listed_item(place_in_list(slot));
    let item = decode_item(code);
    let corner = slot.vertex & ((1u << batch.corner_shift) - 1u);
    var out: FullVaryings;
    var sprite: Sprite;
    if span_kind(item.span) == ITEM_TRAIL || span_kind(item.span) == ITEM_RIBBON {
        let model = quad_corner(corner);
        let edge = ribbon_edge(item, u32(model.x > 0.0), model.y);
        sprite = edge.sprite;
        out.position = vec4(sprite.position, 0.0);
        out.uv = vec3(edge.u, 0.5 - model.y, f32(has(item.flags, SPAN_REPEATS)));
        out.normal = sprite.basis.look;
    } else {
        sprite = on_screen(load_sprite(item));
        let model = outline_corner(sprite, corner);
        let offset = model * sprite.size;
        out.position = vec4(sprite.position + sprite.basis.right * offset.x + sprite.basis.up * offset.y, 0.0);
        out.uv = vec3(0.5 + model.x, 0.5 - model.y, 0.0);
        out.normal = sprite.basis.look;
        if with_meshes && span_kind(item.span) == ITEM_MESH {
            mesh_vertex(item, sprite, corner, &out);
        }
    }
    let paint = sprite.paint;
    let toned = tone(paint, sprite.position);
    let image = look_image(paint.look);
    out.clip = select(to_clip(out.position.xyz, paint.look), NOWHERE, code == NO_ITEM);
    out.color = toned.color;
    out.added = toned.added;
    out.rect = load_image_record(image).rect;
    out.grid = vec4(load_image_record(image).grid, paint.frame);
    out.position.w = paint.progress;
    out.right = sprite.basis.right;
    out.up = sprite.basis.up;
    out.source = vec3(paint.look, item.span, paint.id);
    return out;
}

@vertex
fn textured_vertex(slot: Slot) -> TexturedVaryings {
    let all = expand(slot, false);
    return TexturedVaryings(all.clip, all.color, all.added, all.uv, all.rect, all.grid);
}

@vertex
fn full_vertex(slot: Slot) -> FullVaryings {
    return expand(slot, true);
}

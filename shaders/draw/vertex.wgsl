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
    let head = table_words(sprite.paint.look + LOOK_FLAGS);
    if head.w != 0u {
        return polygon_corner(head.w >> 8u, min(corner, (head.w & 0xffu) - 1u));
    }
    if has(batch.flags, BATCH_TRIMS) && !has(head.x, LOOK_KEEPS_QUAD) {
        // Small on screen, the texture blurs beyond its outline, and extra triangles would cost more than fill.
        let pixels = min(sprite.size.x, sprite.size.y) / max(dot(view.pixel, vec4(sprite.position, 1.0)), 1e-12);
        if pixels >= table_floats(head.y + SPRITE_GRID).w {
            return polygon_corner(head.y + SPRITE_OUTLINE, min(corner, 7u));
        }
    }
    return quad_corner(corner);
}

// A mesh's vertex is two texels: position and u; normal and v.
fn mesh_vertex(item: Item, sprite: Sprite, corner: u32, out: ptr<function, FullVaryings>) {
    let mesh = table_words(item.recipe + RECIPE_MESH);
    let flags = table_words(sprite.paint.look + LOOK_FLAGS).x;
    let basis = sprite.basis;
    var axes = mat3x3(basis.right, basis.up, basis.look);
    var scale = sprite.size.xyx;
    if has(flags, LOOK_XZ_PLANE) {
        axes = mat3x3(-basis.right, basis.look, basis.up);
        scale = sprite.size.xxy;
    }
    let face = mesh.x + min(corner, mesh.y - 1u) / 3u * 6u;
    let a = table_floats(face).xyz * scale;
    let outward = axes * cross(table_floats(face + 2u).xyz * scale - a, table_floats(face + 4u).xyz * scale - a);
    // Without depth writes, far faces would blend over near ones.
    let hidden = (BLENDING == CLASS_BLEND || BLENDING == CLASS_MULTIPLY) && dot(outward, toward_eye(sprite.position + axes * a)) < 0.0;
    let address = select(mesh.x + 2u * corner, face, hidden || corner >= mesh.y);
    let place = table_floats(address);
    let normal = table_floats(address + 1u);
    (*out).position = vec4(sprite.position + axes * (place.xyz * scale), 0.0);
    (*out).normal = unit(axes * (normal.xyz * scale.yzx * scale.zxy / max(dot(scale, scale), 1e-20)));
    (*out).uv = vec3(place.w, normal.w, 1.0);
}

fn expand(slot: Slot, with_meshes: bool) -> FullVaryings {
    let code = listed_item(place_in_list(slot));
    let item = decode_item(code);
    let corner = slot.vertex & ((1u << batch.corner_shift) - 1u);
    var out: FullVaryings;
    var sprite: Sprite;
    if kind_of(item) == KIND_TRAIL || kind_of(item) == KIND_RIBBON {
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
        if with_meshes && kind_of(item) == KIND_MESH {
            mesh_vertex(item, sprite, corner, &out);
        }
    }
    let paint = sprite.paint;
    let toned = tone(paint, sprite.position);
    let image = table_words(paint.look + LOOK_FLAGS).y;
    out.clip = select(to_clip(out.position.xyz, paint.look), NOWHERE, code == NO_ITEM);
    out.color = toned.color;
    out.added = toned.added;
    out.rect = table_floats(image + SPRITE_RECT);
    out.grid = vec4(table_floats(image + SPRITE_GRID).xyz, paint.frame);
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

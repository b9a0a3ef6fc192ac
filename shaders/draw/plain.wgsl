// Draws plain particles. Each is worked out from the list, or read as `write_quads` left it. It
// becomes a quad of two triangles, or a speck: one triangle around the quad, whose other fragments
// are discarded.

@group(1) @binding(2) var quads: texture_2d<u32>;

struct QuadVaryings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
}

struct SpeckVaryings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
    @location(1) uv: vec2f,
}

// Keeps the triangle's edges clear of the quad's, so that one rule decides all four of those.
const SPECK_MARGIN = 1.0 / 64.0;
// Despite rounding, a pixel centre on the top or left edge is inside, and one on another edge is
// outside.
const SPECK_NUDGE = 1.0 / 1024.0;

fn quad_from_list(place: u32) -> Quad {
    return listed_quad(listed_item(place));
}

fn quad_as_written(place: u32) -> Quad {
    let first = texel_at(place * QUAD_TEXELS);
    return unpack_quad(textureLoad(quads, first, 0), textureLoad(quads, first + vec2(1u, 0u), 0));
}

fn quad_to_clip(quad: Quad, model: vec2f) -> vec4f {
    let basis = quad_basis(quad);
    let offset = model * quad.size;
    return view.clip_from_relative * vec4(quad.center + basis.right * offset.x + basis.up * offset.y, 1.0);
}

fn corner_of_quad(quad: Quad, slot: Slot) -> QuadVaryings {
    return QuadVaryings(quad_to_clip(quad, quad_corner(slot.vertex & 3u)), for_target(quad.color));
}

fn place_of_speck(slot: Slot) -> u32 {
    return slot.instance * items_per_instance() + slot.vertex / 3u;
}

fn corner_of_speck(quad: Quad, slot: Slot) -> SpeckVaryings {
    let far = vec2(slot.vertex % 3u) == vec2(2u, 1u);
    let uv = select(vec2(-SPECK_MARGIN), vec2(2.0 + 3.0 * SPECK_MARGIN), far);
    return SpeckVaryings(quad_to_clip(quad, vec2(uv.x - 0.5, 0.5 - uv.y)), for_target(quad.color), uv + SPECK_NUDGE);
}

@vertex
fn listed_quad_vertex(slot: Slot) -> QuadVaryings {
    return corner_of_quad(quad_from_list(place_in_list(slot)), slot);
}

@vertex
fn written_quad_vertex(slot: Slot) -> QuadVaryings {
    return corner_of_quad(quad_as_written(place_in_list(slot)), slot);
}

@vertex
fn listed_speck_vertex(slot: Slot) -> SpeckVaryings {
    return corner_of_speck(quad_from_list(place_of_speck(slot)), slot);
}

@vertex
fn written_speck_vertex(slot: Slot) -> SpeckVaryings {
    return corner_of_speck(quad_as_written(place_of_speck(slot)), slot);
}

@fragment
fn quad_fragment(in: QuadVaryings) -> @location(0) vec4f {
    return in.color;
}

@fragment
fn speck_fragment(in: SpeckVaryings) -> @location(0) vec4f {
    if min(in.uv.x, in.uv.y) < 0.0 || max(in.uv.x, in.uv.y) >= 1.0 {
        discard;
    }
    return in.color;
}

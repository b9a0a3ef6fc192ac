// Rasterises tiny additive particles with atomics. It lights the pixel centres that a quad would cover, with
// the colours that the quad would have, so nothing shows where one method hands over to the other.

// For each pixel of the area. Particles land anywhere, so all that one needs of a pixel is in one cache line.
struct Cell {
    // The fractions of red, green and blue, in 11, 11 and 10 bits: most particles need one addition a pixel.
    fractions: atomic<u32>,
    // The host's.
    depth: f32,
}

@group(1) @binding(4) var<storage, read_write> cells: array<Cell>;
// The whole units of each pixel's three channels.
@group(1) @binding(5) var<storage, read_write> wholes: array<atomic<u32>>;

@compute @workgroup_size(JOB_SIZE)
fn clear_cells(invocation: Invocation) {
    let index = job_of(invocation) * JOB_SIZE + invocation.lane;
    let size = view.area.zw - view.area.xy;
    if index < size.x * size.y {
        let pixel = view.area.xy + vec2(index % size.x, index / size.x);
        atomicStore(&cells[index].fractions, 0u);
        cells[index].depth = select(1.0 - view.near_depth, depth_at(vec2i(pixel)), has(batch.flags, BATCH_HAS_DEPTH));
    }
}

// A sprite as the screen shows it.
struct Footprint {
    small: bool,
    center: vec2f,
    depth: f32,
    // From pixels to texture coordinates.
    to_uv: mat2x2f,
    // The pixels whose centres may be covered.
    first: vec2i,
    last: vec2i,
}

fn footprint(basis: BillboardBasis, size: vec2f, clip: vec4f) -> Footprint {
    let w = max(clip.w, 1e-12);
    let device = clip.xy / w;
    let to_pixels = view.size * vec2(0.5, -0.5);
    let right = view.clip_from_relative * vec4(basis.right * size.x, 0.0);
    let down = view.clip_from_relative * vec4(basis.up * -size.y, 0.0);
    let u = (right.xy - device * right.w) / w * to_pixels;
    let v = (down.xy - device * down.w) / w * to_pixels;
    let extent = abs(u) + abs(v);
    let area = u.x * v.y - u.y * v.x;
    // What nears a clip plane, or is steep enough for perspective to matter, is left to the rasteriser.
    let steady = clip.z > 0.0 && clip.z < clip.w && abs(right.w) + abs(down.w) < 0.05 * w;
    let center = clamp(device, vec2(-4.0), vec2(4.0)) * to_pixels + 0.5 * view.size;
    let half = 0.5 * min(extent, vec2(batch.splat_size));
    return Footprint(
        steady && max(extent.x, extent.y) <= batch.splat_size,
        center,
        clip.z / w,
        mat2x2(v.y, -u.y, -v.x, u.x) * (1.0 / select(area, 1e-12, abs(area) < 1e-12)),
        max(vec2i(ceil(center - half - 0.5)), vec2i(view.area.xy)),
        select(min(vec2i(floor(center + half - 0.5)), vec2i(view.area.zw) - 1), vec2(-1), abs(area) < 1e-12),
    );
}

fn uv_at(mark: Footprint, pixel: vec2i) -> vec2f {
    return mark.to_uv * (vec2f(pixel) + 0.5 - mark.center) + 0.5;
}

fn is_lit(mark: Footprint, pixel: vec2i) -> bool {
    let uv = uv_at(mark, pixel);
    return all(uv >= vec2(0.0)) && all(uv < vec2(1.0)) && in_front(mark.depth, cells[place_in_area(vec2u(pixel))].depth);
}

struct Light {
    fractions: u32,
    wholes: vec3u,
}

// Rounding by a random threshold keeps the sum of many faint particles unbiased.
fn quantised(light: vec3f, dither: f32) -> Light {
    let steps = vec3u(clamp(light, vec3(0.0), vec3(BRIGHTEST)) * vec3f(SPLAT_STEPS) + dither);
    return Light(dot(steps & (SPLAT_STEPS - 1u), vec3(1u) << SPLAT_SHIFTS), steps / SPLAT_STEPS);
}

fn add_light(pixel: vec2i, light: Light) {
    let index = place_in_area(vec2u(pixel));
    let before = atomicAdd(&cells[index].fractions, light.fractions);
    let after = before + light.fractions;
    // A carry out of a field is one whole unit. It also leaves one step in the next, an error of at most 0.1%.
    let carries = (before & light.fractions) | ((before | light.fractions) & ~after);
    var units = light.wholes + ((vec3(carries) >> vec3(10u, 21u, 31u)) & vec3(1u));
    if all(units == vec3(0u)) {
        return;
    }
    loop {
        let channel = select(select(2u, 1u, units.y != 0u), 0u, units.x != 0u);
        let chosen = vec3(channel) == vec3(0u, 1u, 2u);
        // Whoever finds a sum beyond what a target can hold puts it back, so it never wraps.
        if atomicAdd(&wholes[3u * index + channel], dot(units, vec3u(chosen))) > u32(BRIGHTEST) {
            atomicStore(&wholes[3u * index + channel], u32(BRIGHTEST));
        }
        units = select(units, vec3(0u), chosen);
        continuing {
            break if all(units == vec3(0u));
        }
    }
}

fn next_pixel(mark: Footprint, pixel: vec2i) -> vec2i {
    return select(pixel + vec2(1, 0), vec2(mark.first.x, pixel.y + 1), pixel.x >= mark.last.x);
}

fn has_pixels(mark: Footprint) -> bool {
    return mark.small && all(mark.first <= mark.last);
}

// Both return false, and draw nothing, for a particle that needs a quad.
fn splat_plain(item: Item, state: vec4f) -> bool {
    let quad = plain_quad(item, state);
    let mark = footprint(quad_basis(quad), quad.size, view.clip_from_relative * vec4(quad.center, 1.0));
    let light = quantised(quad.color.rgb, random(item.index << 1u, 0u));
    if has_pixels(mark) {
        var pixel = mark.first;
        // Testing at the end spares a turn of the loop where a driver runs all lanes through both sides of a test.
        loop {
            if is_lit(mark, pixel) {
                add_light(pixel, light);
            }
            continuing {
                pixel = next_pixel(mark, pixel);
                break if pixel.y > mark.last.y;
            }
        }
    }
    return mark.small;
}

fn splat_textured(item: Item) -> bool {
    let sprite = on_screen(load_sprite(item));
    let mark = footprint(sprite.basis, sprite.size, to_clip(sprite.position, sprite.paint.look));
    let toned = tone(sprite.paint, sprite.position);
    let image = table_words(sprite.paint.look + LOOK_FLAGS).y;
    let rect = table_floats(image + SPRITE_RECT);
    let grid = table_floats(image + SPRITE_GRID).xyz;
    let dither = random(item.index << 1u, 0u);
    for (var pixel = mark.first; has_pixels(mark) && pixel.y <= mark.last.y; pixel = next_pixel(mark, pixel)) {
        if is_lit(mark, pixel) {
            let color = toned.color * sample_sprite(rect, grid, sprite.paint.frame, uv_at(mark, pixel), mark.to_uv[0], mark.to_uv[1]);
            add_light(pixel, quantised(color.rgb + toned.added.rgb * color.a, dither));
        }
    }
    return mark.small;
}

// Rasterises tiny additive particles with atomics. It lights the pixel centres that a quad would
// cover, with the colours that the quad would have, so nothing shows where one method hands over to
// the other.

// For each pixel of the area. Particles land anywhere, so what each needs of every pixel shares a
// cache line.
struct Cell {
    // The fractions of red, green and blue, in 11, 11 and 10 bits: most particles need one addition
    // a pixel.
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
    let size = view.area_end - view.area_start;
    if index < size.x * size.y {
        let pixel = view.area_start + vec2(index % size.x, index / size.x);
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
    // What nears a clip plane, or is steep enough for perspective to matter, is left to the
    // rasteriser.
    let steady = clip.z > 0.0 && clip.z < clip.w && abs(right.w) + abs(down.w) < 0.05 * w;
    let center = clamp(device, vec2(-4.0), vec2(4.0)) * to_pixels + 0.5 * view.size;
    let half = 0.5 * min(extent, vec2(batch.splat_size));
    return Footprint(
        steady && max(extent.x, extent.y) <= batch.splat_size,
        center,
        clip.z / w,
        mat2x2(v.y, -u.y, -v.x, u.x) * (1.0 / select(area, 1e-12, abs(area) < 1e-12)),
        max(vec2i(ceil(center - half - 0.5)), vec2i(view.area_start)),
        select(min(vec2i(floor(center + half - 0.5)), vec2i(view.area_end) - 1), vec2(-1), abs(area) < 1e-12),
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

// Returns a bit for each channel that has carried one whole unit. A carry also leaves one step in
// the next channel, an error of at most 0.1%.
fn add_fractions(pixel: vec2i, fractions: u32) -> u32 {
    let before = atomicAdd(&cells[place_in_area(vec2u(pixel))].fractions, fractions);
    let carries = (before & fractions) | ((before | fractions) & ~(before + fractions));
    return ((carries >> 10u) & 1u) | ((carries >> 20u) & 2u) | ((carries >> 29u) & 4u);
}

// Adds the light's whole units, and what its fractions carried, for up to eight pixels from the
// footprint's `first`. Each pixel has four bits in `carried`, one for each channel and a spare, and
// the lowest in `lit`.
fn add_wholes(mark: Footprint, first: u32, light: Light, lit: u32, carried: u32) {
    var waiting = carried | (lit * dot(vec3u(light.wholes != vec3(0u)), vec3(1u, 2u, 4u)));
    if waiting == 0u {
        return;
    }
    let width = mark.last.x - mark.first.x + 1;
    loop {
        let bit = firstTrailingBit(waiting);
        let number = i32(first + bit / 4u);
        let row = i32((f32(number) + 0.5) / f32(width));
        let channel = bit % 4u;
        let sum = &wholes[3u * place_in_area(vec2u(mark.first + vec2(number - row * width, row))) + channel];
        let units = dot(light.wholes, vec3u(vec3(channel) == vec3(0u, 1u, 2u))) + ((carried >> bit) & 1u);
        // Whoever finds a sum beyond what a target can hold puts it back, so it never wraps.
        if atomicAdd(sum, units) > u32(BRIGHTEST) {
            atomicStore(sum, u32(BRIGHTEST));
        }
        continuing {
            waiting &= waiting - 1u;
            break if waiting == 0u;
        }
    }
}

fn next_pixel(mark: Footprint, pixel: vec2i) -> vec2i {
    return select(pixel + vec2(1, 0), vec2(mark.first.x, pixel.y + 1), pixel.x >= mark.last.x);
}

fn has_pixels(mark: Footprint) -> bool {
    return mark.small && all(mark.first <= mark.last);
}

// Carries are rare, so they wait until eight pixels are done. Nothing then stalls on an atomic's
// result.
fn fill(mark: Footprint, light: Light) {
    var pixel = mark.first;
    var first = 0u;
    // Testing at the end spares a turn of a loop where a driver runs all lanes through both sides
    // of a test.
    loop {
        var lit = 0u;
        var carried = 0u;
        var shift = 0u;
        loop {
            if is_lit(mark, pixel) {
                lit |= 1u << shift;
                carried |= add_fractions(pixel, light.fractions) << shift;
            }
            continuing {
                pixel = next_pixel(mark, pixel);
                shift += 4u;
                break if pixel.y > mark.last.y || shift == 32u;
            }
        }
        add_wholes(mark, first, light, lit, carried);
        continuing {
            first += 8u;
            break if pixel.y > mark.last.y;
        }
    }
}

// Both return false, and draw nothing, for a particle that needs a quad.
fn splat_plain(item: Item, place: ParticlePlace) -> bool {
    let quad = plain_quad(item, place);
    let mark = footprint(quad_basis(quad), quad.size, view.clip_from_relative * vec4(quad.center, 1.0));
    let light = quantised(quad.color.rgb, random(item.index << 1u, 0u));
    if has_pixels(mark) {
        fill(mark, light);
    }
    return mark.small;
}

fn splat_textured(item: Item) -> bool {
    let sprite = on_screen(load_sprite(item));
    let mark = footprint(sprite.basis, sprite.size, to_clip(sprite.position, sprite.paint.look));
    let toned = tone(sprite.paint, sprite.position);
    let image = look_image(sprite.paint.look);
    let rect = load_image_record(image).rect;
    let grid = load_image_record(image).grid;
    let dither = random(item.index << 1u, 0u);
    var number = 0u;
    for (var pixel = mark.first; has_pixels(mark) && pixel.y <= mark.last.y; pixel = next_pixel(mark, pixel)) {
        if is_lit(mark, pixel) {
            let color = toned.color * sample_sprite(rect, grid, sprite.paint.frame, uv_at(mark, pixel), mark.to_uv[0], mark.to_uv[1]);
            let light = quantised(color.rgb + toned.added.rgb * color.a, dither);
            add_wholes(mark, number, light, 1u, add_fractions(pixel, light.fractions));
        }
        number++;
    }
    return mark.small;
}

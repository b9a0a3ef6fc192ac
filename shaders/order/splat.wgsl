// Rasterises tiny additive particles with atomics. It lights the pixel centres that a quad would
// cover, with the colours that the quad would have, so nothing shows where one method hands over to
// the other.

// For each pixel of the area. Particles land anywhere, so what each needs of every pixel shares a
// cache line.
struct Sum {
    // The fractions of red, green and blue, in 11, 11 and 10 bits: most particles need one addition
    // a pixel.
    fractions: atomic<u32>,
    // The host's.
    depth: f32,
}

@group(1) @binding(4) var<storage, read_write> sums: array<Sum>;
// The whole units of each pixel's three channels.
@group(1) @binding(5) var<storage, read_write> wholes: array<atomic<u32>>;

@compute @workgroup_size(JOB_SIZE)
fn clear_sums(invocation: Invocation) {
    let index = job_of(invocation) * JOB_SIZE + invocation.lane;
    let size = view.area_end - view.area_start;
    if index < size.x * size.y {
        let pixel = view.area_start + vec2(index % size.x, index / size.x);
        atomicStore(&sums[index].fractions, 0u);
        let has_depth = has(batch.flags, BATCH_HAS_DEPTH);
        sums[index].depth = select(1.0 - view.near_depth, depth_at(vec2i(pixel)), has_depth);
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

fn footprint(quad: QuadBase) -> Footprint {
    let clip = to_clip(view.clip_from_relative, quad.center);
    let w = max(clip.w, 1e-12);
    let u = pixels_along(clip, quad.right);
    let v = pixels_along(clip, -quad.up);
    let extent = abs(u) + abs(v);
    let is_flat = abs(u.x * v.y - u.y * v.x) < 1e-12;
    // What nears a clip plane, or is steep enough for perspective to matter, is left to the
    // rasteriser.
    let depthward = transpose(view.clip_from_relative)[3].xyz;
    let slope = abs(dot(depthward, quad.right)) + abs(dot(depthward, quad.up));
    let is_steady = clip.z > 0.0 && clip.z < clip.w && slope < 0.05 * w;
    let center = (clamp(clip.xy / w, vec2(-4.0), vec2(4.0)) * vec2(0.5, -0.5) + 0.5) * view.size;
    let half = 0.5 * min(extent, vec2(batch.splat_size));
    let last = min(vec2i(floor(center + half - 0.5)), vec2i(view.area_end) - 1);
    return Footprint(
        is_steady && max(extent.x, extent.y) <= batch.splat_size,
        center,
        clip.z / w,
        to_uv(u, v),
        max(vec2i(ceil(center - half - 0.5)), vec2i(view.area_start)),
        select(last, vec2(-1), is_flat),
    );
}

// A carry leaves one step in the next channel, an error of at most 0.1%. Rounding by a random
// threshold keeps the sum of many faint particles unbiased.
fn add_light(place: u32, light: vec3f, dither: f32) {
    let steps = vec3u(clamp(light, vec3(0.0), vec3(BRIGHTEST)) * vec3f(SPLAT_STEPS) + dither);
    let fractions = dot(steps & (SPLAT_STEPS - 1u), vec3(1u) << SPLAT_SHIFTS);
    let before = atomicAdd(&sums[place].fractions, fractions);
    let carries = (before & fractions) | ((before | fractions) & ~(before + fractions));
    var units = steps / SPLAT_STEPS + ((vec3(carries) >> vec3(10u, 21u, 31u)) & vec3(1u));
    for (var channel = 0u; any(units != vec3(0u)); channel++) {
        let whole = &wholes[3u * place + channel];
        // Whoever finds a sum beyond what a target can hold puts it back, so it never wraps.
        if units.x != 0u && atomicAdd(whole, units.x) > u32(BRIGHTEST) {
            atomicStore(whole, u32(BRIGHTEST));
        }
        units = vec3(units.yz, 0u);
    }
}

// Returns false, and draws nothing, for an item that needs a quad.
fn splat(item: Item) -> bool {
    if !has(item.flags, SPAN_CAN_SPLAT) {
        return false;
    }
    let quad = finish(item, on_screen(load_sprite(item)));
    let mark = footprint(quad.base);
    if !mark.small || any(mark.first > mark.last) {
        return mark.small;
    }
    let rect = vec4(unpair(quad.base.cell_corner), unpair(quad.base.cell_size));
    let cell = Cell(rect, quad.base.cell_place, false);
    let level = chosen_level(cell.place);
    let dither = random(item.index << 1u, 0u);
    var pixel = mark.first;
    loop {
        let uv = mark.to_uv * (vec2f(pixel) + 0.5 - mark.center) + 0.5;
        let place = place_in_area(vec2u(pixel));
        if all(uv >= vec2(0.0)) && all(uv < vec2(1.0)) && in_front(mark.depth, sums[place].depth) {
            var color = quad.base.color * tap(cell, uv * rect.zw, level);
            if USES_UNFOLDED {
                color = with_added(color, quad.added.color);
            }
            // Where the host's edge crosses the pixel, the near samples hide their share.
            if MULTISAMPLED {
                let depths = depths_at(pixel);
                color *= select(depths.far_share, 1.0, in_front(mark.depth, depths.near));
            }
            add_light(place, color.rgb, dither);
        }
        continuing {
            let next_row = vec2(mark.first.x, pixel.y + 1);
            pixel = select(pixel + vec2(1, 0), next_row, pixel.x >= mark.last.x);
            break if pixel.y > mark.last.y;
        }
    }
    return true;
}

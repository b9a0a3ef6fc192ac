// Reads the frames that `images.wgsl` describes. Every result is premultiplied.

// `texel` is from the page's corner, and within the frame's margin.
fn fetch(is_map: bool, place: u32, texel: vec2f, level: f32) -> vec4f {
    if !HAS_PAGES {
        return vec4(1.0);
    }
    let page = part_of(place, PAGE_SHIFT, LEVEL_SHIFT);
    let color = sample_page(is_map, page, part_of(place, 0u, PAGE_SHIFT), texel, level);
    if HAS_STRAIGHT_PAGES && cell_has(place, CELL_STRAIGHT) {
        return vec4(color.rgb * color.a, color.a);
    }
    return color;
}

// `texel` is from the cell's corner.
fn tap(cell: Cell, texel: vec2f, level: f32) -> vec4f {
    let margin = margin_at(level);
    let inside = max(min(texel, cell.rect.zw - margin), vec2(margin));
    return fetch(cell.is_map, cell.place, cell.rect.xy + inside, level);
}

fn sample_at(cell: Cell, uv: vec2f, level: f32) -> vec4f {
    let size = cell.rect.zw;
    let side = 2.0 * margin_at(level);
    var texel = uv * size;
    if USES_MAPPING && cell_has(cell.place, CELL_REPEATS) {
        texel = fract(uv) * size;
    }
    if USES_NEAREST && cell_has(cell.place, CELL_NEAREST) {
        texel = (floor(texel / side) + 0.5) * side;
    }
    let color = tap(cell, texel, level);
    // Within half a texel of an edge, the opposite edge has a share.
    let share = saturate(0.5 - min(texel, size - texel) / side);
    if USES_TILES && cell_has(cell.place, CELL_SEAMLESS) && any(share > vec2(0.0)) {
        let opposite = select(texel, size - texel, share > vec2(0.0));
        let upper = mix(color, tap(cell, vec2(opposite.x, texel.y), level), share.x);
        let below = tap(cell, vec2(texel.x, opposite.y), level);
        return mix(upper, mix(below, tap(cell, opposite, level), share.x), share.y);
    }
    return color;
}

// How a pixel reads a frame: a row of samples at one level.
struct Taps {
    level: f32,
    count: f32,
    stride: vec2f,
}

// `dx` and `dy` are how the texture coordinates change from one pixel to the next.
fn taps_for(cell: Cell, dx: vec2f, dy: vec2f) -> Taps {
    let squares = squared_steps(cell, dx, dy);
    let longer = max(max(squares.x, squares.y), 1.0);
    if !USES_ANISOTROPY {
        return Taps(level_for(cell, longer), 1.0, vec2(0.0));
    }
    // Finer samples along the slant, as in McCormack and others, "Feline" (1999).
    let area = abs(determinant(mat2x2(dx * cell.rect.zw, dy * cell.rect.zw)));
    let ratio = clamp(longer / max(area, sqrt(longer)), 1.0, MOST_TAPS);
    let stretch = select(1.0, ratio, cell_has(cell.place, CELL_ANISOTROPIC));
    let count = ceil(stretch - 0.01);
    let stride = select(dy, dx, squares.x > squares.y) / count;
    return Taps(level_for(cell, longer / (stretch * stretch)), count, stride);
}

fn sample_cell(cell: Cell, uv: vec2f, taps: Taps) -> vec4f {
    if !USES_ANISOTROPY {
        return sample_at(cell, uv, taps.level);
    }
    var color = vec4(0.0);
    for (var index = 0.5; index < taps.count; index += 1.0) {
        color += sample_at(cell, uv + taps.stride * (index - 0.5 * taps.count), taps.level);
    }
    return color / taps.count;
}

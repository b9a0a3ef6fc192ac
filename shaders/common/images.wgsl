// Filters one frame of an image. Each mip level is clamped to the frame on its own, so that no
// neighbour can bleed in at any distance.

const MOST_TAPS = 8.0;

struct Cell {
    // Its corner and its size, in texels.
    rect: vec4f,
    // The layer, the page, the last mip level and the flags.
    place: u32,
}

fn part_of(cell: Cell, first_bit: u32, end_bit: u32) -> u32 {
    return (cell.place & ((1u << end_bit) - 1u)) >> first_bit;
}

fn cell_has(cell: Cell, flag: u32) -> bool {
    return has(cell.place, flag << FLAGS_SHIFT);
}

// `texel` is from the cell's corner, in texels of the largest level.
fn tap(cell: Cell, texel: vec2f, level: f32) -> vec4f {
    let margin = 0.5 * exp2(level);
    let inside = max(min(texel, cell.rect.zw - margin), vec2(margin));
    let page = part_of(cell, PAGE_SHIFT, LEVEL_SHIFT);
    return sample_page(page, part_of(cell, 0u, PAGE_SHIFT), cell.rect.xy + inside, level);
}

fn sample_level(cell: Cell, texel: vec2f, level: f32) -> vec4f {
    if !USES_TILES {
        return tap(cell, texel, level);
    }
    // Within half a texel of an edge, the opposite edge has a share.
    let size = cell.rect.zw;
    let beyond = saturate(0.5 - min(texel, size - texel) / exp2(level));
    let share = beyond * f32(cell_has(cell, CELL_SEAMLESS));
    let opposite = size - texel;
    var color = tap(cell, texel, level);
    if any(share > vec2(0.0)) {
        let upper = mix(color, tap(cell, vec2(opposite.x, texel.y), level), share.x);
        let below = tap(cell, vec2(texel.x, opposite.y), level);
        color = mix(upper, mix(below, tap(cell, opposite, level), share.x), share.y);
    }
    return color;
}

fn sample_at(cell: Cell, uv: vec2f, level: f32) -> vec4f {
    var texel = uv * cell.rect.zw;
    if USES_MAPPING && cell_has(cell, CELL_REPEATS) {
        texel = fract(uv) * cell.rect.zw;
    }
    var finer = floor(level);
    var blend = level - finer;
    if USES_NEAREST && cell_has(cell, CELL_NEAREST) {
        finer = round(level);
        blend = 0.0;
        texel = (floor(texel / exp2(finer)) + 0.5) * exp2(finer);
    }
    var color = sample_level(cell, texel, finer);
    if blend > 0.002 {
        color = mix(color, sample_level(cell, texel, finer + 1.0), blend);
    }
    return color;
}

// `dx` and `dy` are how `uv` changes from one pixel to the next. The result is premultiplied.
fn sample_cell(cell: Cell, uv: vec2f, dx: vec2f, dy: vec2f) -> vec4f {
    if !HAS_PAGES {
        return vec4(1.0);
    }
    let size = cell.rect.zw;
    let squares = vec2(dot(dx * size, dx * size), dot(dy * size, dy * size));
    let longer = max(max(squares.x, squares.y), 1.0);
    let last = f32(part_of(cell, LEVEL_SHIFT, FLAGS_SHIFT));
    var color: vec4f;
    if USES_ANISOTROPY {
        // A row of finer samples, as in McCormack and others, "Feline" (1999).
        let area = abs(determinant(mat2x2(dx * size, dy * size)));
        let ratio = clamp(longer / max(area, sqrt(longer)), 1.0, MOST_TAPS);
        let stretch = select(1.0, ratio, cell_has(cell, CELL_ANISOTROPIC));
        let level = clamp(0.5 * log2(longer) - log2(stretch), 0.0, last);
        let taps = ceil(stretch - 0.01);
        let stride = select(dy, dx, squares.x > squares.y) / taps;
        for (var index = 0.5; index < taps; index += 1.0) {
            color += sample_at(cell, uv + stride * (index - 0.5 * taps), level) / taps;
        }
    } else {
        color = sample_at(cell, uv, min(0.5 * log2(longer), last));
    }
    if HAS_STRAIGHT_PAGES && cell_has(cell, CELL_STRAIGHT) {
        color = vec4(color.rgb * color.a, color.a);
    }
    return color;
}

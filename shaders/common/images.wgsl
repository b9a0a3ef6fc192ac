// Filters one frame of an image. A sample is kept half a texel inside the frame at the coarser of
// the mip levels that it reads, so that no neighbour can bleed in at any distance.

const MOST_TAPS = 8.0;
// That margin would distort a level of fewer texels a side, so such a level is read alone.
const SMALLEST_BLENDED = 16.0;

struct Cell {
    // Its corner and its size, in texels.
    rect: vec4f,
    // The layer, the page, the last mip level and the flags.
    place: u32,
    // Known when the shader is built, so that only the pages that can hold it are tried.
    is_map: bool,
}

fn part_of(place: u32, first_bit: u32, end_bit: u32) -> u32 {
    return (place & ((1u << end_bit) - 1u)) >> first_bit;
}

fn cell_has(place: u32, flag: u32) -> bool {
    return has(place, flag << FLAGS_SHIFT);
}

// The level to read where a pixel is this many texels long, squared. Two levels are blended only
// in the middle half of the way between them, which spares most samples a second fetch.
fn level_for(cell: Cell, squared: f32) -> f32 {
    let last = f32(part_of(cell.place, LEVEL_SHIFT, FLAGS_SHIFT));
    let ideal = min(0.5 * log2(max(squared, 1.0)), last);
    let finer = floor(ideal);
    let share = saturate(2.0 * (ideal - finer) - 0.5);
    let is_large = min(cell.rect.z, cell.rect.w) >= SMALLEST_BLENDED * f32(1u << u32(finer));
    let blends = is_large && !(USES_NEAREST && cell_has(cell.place, CELL_NEAREST));
    return finer + select(round(share), share, blends);
}

// The level that resolving has chosen for a quad.
fn chosen_level(place: u32) -> f32 {
    return f32(place >> CHOSEN_SHIFT) / 8.0;
}

// In texels of the largest level.
fn margin_at(level: f32) -> f32 {
    return 0.5 * f32(1u << u32(ceil(level)));
}

// `dx` and `dy` are how the texture coordinates change from one pixel to the next.
fn squared_steps(cell: Cell, dx: vec2f, dy: vec2f) -> vec2f {
    let size = cell.rect.zw;
    return vec2(dot(dx * size, dx * size), dot(dy * size, dy * size));
}

// A frame in the words that a quad has for it.
struct PackedCell {
    corner: u32,
    size: u32,
    place: u32,
}

// `pixels` is the size on the screen of one copy of the frame.
fn find_cell(image: u32, frame: u32, pixels: vec2f, flags: u32) -> PackedCell {
    let record = load_image_record(image);
    let cells = load_frame_cells(image + IMAGE_TEXELS + frame);
    let density = pixels / unpair(record.frame_size);
    let is_sharp = USES_ANISOTROPY && has(flags, CELL_ANISOTROPIC);
    let deciding = select(min(density.x, density.y), max(density.x, density.y), is_sharp);
    if deciding < record.tail_below {
        let size = (TAIL_SIDE << 16u) | TAIL_SIDE;
        return PackedCell(cells.tail_corner, size, cells.tail_place | (flags << FLAGS_SHIFT));
    }
    return PackedCell(cells.corner, record.frame_size, cells.place | (flags << FLAGS_SHIFT));
}

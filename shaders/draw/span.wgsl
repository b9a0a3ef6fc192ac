// A span is a run of items from one source: an emitter's particles or trail pieces, a group of billboards, or
// a ribbon's pieces. A batch is the spans that one draw call shows.

struct Batch {
    first_span: u32,
    span_count: u32,
    jobs: u32,
    // An item is its span's number in the batch, shifted up by this, and its index in the span.
    item_shift: u32,
    // Each item has `1 << corner_shift` vertices.
    corner_shift: u32,
    span_texels: u32,
    flags: u32,
    // Pixels across the largest particle that is splatted.
    splat_size: f32,
    jobs_each: vec2u,
    padding: vec2u,
}

@group(0) @binding(2) var stream: texture_2d<u32>;
@group(0) @binding(3) var spans: texture_2d<u32>;
@group(0) @binding(4) var matrices: texture_2d<u32>;
@group(1) @binding(0) var<uniform> batch: Batch;

struct Item {
    span: u32,
    origin: vec3f,
    // The address of the source's first record.
    records: u32,
    // An emitter's recipe, or a ribbon's look.
    recipe: u32,
    flags: u32,
    // In the source.
    index: u32,
}

fn items_per_instance() -> u32 {
    return max(VERTICES_PER_INSTANCE >> batch.corner_shift, 1u);
}

fn span_address(number: u32) -> u32 {
    return batch.first_span + number * batch.span_texels;
}

fn span_words(address: u32) -> vec4u {
    return textureLoad(spans, texel_at(address), 0);
}

fn span_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(span_words(address));
}

fn load_item(span_number: u32, index: u32) -> Item {
    let span = span_address(span_number);
    let place = span_words(span + SPAN_PLACE);
    let source = span_words(span + SPAN_SOURCE);
    return Item(span, bitcast<vec3f>(place.xyz), place.w, source.x, source.y, source.z + index);
}

fn decode_item(code: u32) -> Item {
    let real = select(code, 0u, code == NO_ITEM);
    return load_item(real >> batch.item_shift, real & ((1u << batch.item_shift) - 1u));
}

// The span that holds a job, and the index in it of one lane's item.
fn locate(job: u32, lane: u32) -> vec2u {
    let range = records_that_may_hold(job, batch.jobs_each, batch.span_count);
    var low = range.x;
    var size = range.y;
    while size > 1u {
        let half = size / 2u;
        low += select(0u, half, span_words(span_address(low + half) + SPAN_SOURCE).w <= job);
        size -= half;
    }
    return vec2(low, (job - span_words(span_address(low) + SPAN_SOURCE).w) * JOB_SIZE + lane);
}

fn first_matrix(item: Item) -> u32 {
    return span_words(item.span + SPAN_EFFECT).w;
}

fn kind_of(item: Item) -> u32 {
    return item.flags & KIND_MASK;
}

fn particle_words(item: Item, particle: u32, texel: u32) -> vec4u {
    let address = item.records + particle * (item.flags & STRIDE_MASK) + texel;
    if has(item.flags, SPAN_ON_GPU) {
        return pool_words(address);
    }
    return textureLoad(stream, texel_at(address), 0);
}

fn load_particle(item: Item, particle: u32) -> State {
    let first = bitcast<vec4f>(particle_words(item, particle, 0u));
    var state = State(first.xyz, first.w, vec3(0.0), 0u, vec3(1.0), 0u);
    if (item.flags & STRIDE_MASK) > 1u {
        let second = particle_words(item, particle, 1u);
        state.velocity = bitcast<vec3f>(second.xyz);
        state.id = second.w;
    }
    if has(item.flags, SPAN_EXTENDED) {
        state.tint = bitcast<vec3f>(particle_words(item, particle, 2u).xyz);
    }
    return state;
}

// From the source's frame to camera-relative coordinates.
fn relative(item: Item, point: vec3f) -> vec3f {
    return item.origin + billboard_rotate(span_floats(item.span + SPAN_ROTATION), point);
}

fn billboard_record(item: Item) -> u32 {
    return item.records + item.index * BILLBOARD_TEXELS;
}

// Whole cells are subtracted as integers, which no compiler can reorder into a loss of precision.
fn billboard_position(record: u32) -> vec3f {
    let cells = bitcast<vec3i>(table_words(record + BILLBOARD_CELL).xyz) - view.eye_cell;
    return vec3f(cells) * CELL_SIZE + (table_floats(record + BILLBOARD_OFFSET).xyz - view.eye_offset);
}

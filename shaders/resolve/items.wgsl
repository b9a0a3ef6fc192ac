// Finds items, and what they are made from. A span is a run of items from one source: an emitter's
// particles or trail pieces, a page of billboards, or a ribbon's pieces.

@group(0) @binding(2) var stream: texture_2d<u32>;

// One item, with the members of its span that everything needs.
struct Item {
    span: u32,
    origin: vec3f,
    records: u32,
    params: u32,
    flags: u32,
    stride: u32,
    // In the source.
    index: u32,
}

// An item as its span's number in the batch, and its index in that span.
struct Location {
    span_number: u32,
    index: u32,
}

fn span_address(number: u32) -> u32 {
    return batch.first_span + number * batch.span_texels;
}

fn load_item(location: Location) -> Item {
    let span = span_address(location.span_number);
    var item = Item(
        span,
        span_origin(span),
        span_records(span),
        span_params(span),
        span_flags(span),
        span_stride(span),
        span_first_index(span) + location.index,
    );
    // The simulation wraps around one camera, as it stood a frame ago. This suits every view.
    if USES_WRAPS && has(item.flags, SPAN_WRAPS) {
        let position = relative(item, load_place(item, particle_of(item)).position);
        item.origin += wrapping(item.params, position / scale_of(item)) * scale_of(item);
    }
    return item;
}

fn encode_item(location: Location) -> u32 {
    return (location.span_number << batch.item_shift) | location.index;
}

fn decode_item(code: u32) -> Item {
    let real = select(code, 0u, code == NO_ITEM);
    return load_item(Location(real >> batch.item_shift, real & ((1u << batch.item_shift) - 1u)));
}

// The item of one lane of a job. It can lie beyond the end of its span.
fn locate(job: u32, lane: u32) -> Location {
    let among = records_that_may_hold(job, batch.fewest_jobs, batch.most_jobs, batch.span_count);
    var low = among.first;
    var size = among.count;
    while size > 1u {
        let half = size / 2u;
        low += select(0u, half, span_first_job(span_address(low + half)) <= job);
        size -= half;
    }
    return Location(low, (job - span_first_job(span_address(low))) * JOB_SIZE + lane);
}

fn particle_words(item: Item, particle: u32, texel: u32) -> vec4u {
    let address = item.records + particle * item.stride + texel;
    if has(item.flags, SPAN_ON_GPU) {
        return pool_words(address);
    }
    return textureLoad(stream, texel_at(address), 0);
}

// The items that show one piece of a trail.
fn faces_of(item: Item) -> u32 {
    let kind = span_kind(item.span);
    let has_section = USES_SECTIONS && (kind == ITEM_TRAIL || kind == ITEM_CHAIN);
    return select(1u, emitter_trail_faces(item.params), has_section);
}

// For a particle, or a piece of its trail.
fn particle_of(item: Item) -> u32 {
    let is_trail = USES_RIBBONS && span_kind(item.span) == ITEM_TRAIL;
    return item.index / (faces_of(item) * select(1u, emitter_trail_points(item.params), is_trail));
}

fn is_chain(item: Item) -> bool {
    return USES_CHAINS && span_kind(item.span) == ITEM_CHAIN;
}

fn load_place(item: Item, particle: u32) -> ParticlePlace {
    return decode_particle_place(particle_words(item, particle, 0u));
}

fn load_particle(item: Item, particle: u32) -> State {
    let place = load_place(item, particle);
    var state = new_state(place.position, place.age, vec3(0.0), 0u);
    if USES_VARIED && item.stride > 1u {
        let motion = decode_particle_motion(particle_words(item, particle, 1u));
        state.velocity = motion.velocity;
        state.id = motion.id;
    }
    if USES_VARIED && has(item.flags, SPAN_EXTRAS) {
        load_extras(item, particle, &state);
    }
    return state;
}

fn load_extras(item: Item, particle: u32, state: ptr<function, State>) {
    let tint = extra_texel(item.params, EXTRA_TINT);
    if tint != 0u {
        (*state).tint = decode_particle_tint(particle_words(item, particle, tint)).tint;
    }
    let factors = extra_texel(item.params, EXTRA_FACTORS);
    if USES_EXTRAS && factors != 0u {
        (*state).factors = decode_particle_factors(particle_words(item, particle, factors));
    }
    let clocks = extra_texel(item.params, EXTRA_CLOCKS);
    if USES_EXTRAS && clocks != 0u {
        (*state).clocks = decode_particle_clocks(particle_words(item, particle, clocks));
    }
    let rotation = extra_texel(item.params, EXTRA_ROTATION);
    if USES_EXTRAS && rotation != 0u {
        let words = particle_words(item, particle, rotation);
        (*state).rotation = decode_particle_rotation(words).rotation;
    }
}

fn rotation_of(item: Item) -> vec4f {
    if in_past() {
        return past_rotation(item.span);
    }
    return span_rotation(item.span);
}

fn signed_scale_of(item: Item) -> f32 {
    if in_past() {
        return past_scale(item.span);
    }
    return span_scale(item.span);
}

// From the source's axes and unit to the world's.
fn turned(item: Item, own: vec3f) -> vec3f {
    let vector = own * signed_scale_of(item);
    if USES_VARIED || USES_RIBBONS {
        return billboard_rotate(rotation_of(item), vector);
    }
    return vector;
}

// From the source's space to camera-relative coordinates.
fn relative(item: Item, point: vec3f) -> vec3f {
    return item.origin + turned(item, point);
}

// What multiplies the lengths in its look.
fn scale_of(item: Item) -> f32 {
    return abs(signed_scale_of(item));
}

fn is_billboard(item: Item) -> bool {
    let has_others = USES_PARTICLES || STAMPS_MARKERS;
    return USES_BILLBOARDS && (!has_others || span_kind(item.span) == ITEM_BILLBOARD);
}

fn is_piece(item: Item) -> bool {
    let kind = span_kind(item.span);
    let has_sprites = USES_PARTICLES || USES_BILLBOARDS;
    let is_band = kind == ITEM_TRAIL || kind == ITEM_RIBBON || is_chain(item);
    return USES_RIBBONS && (!has_sprites || is_band);
}

fn billboard_address(item: Item) -> u32 {
    return item.records + item.index * BILLBOARD_TEXELS;
}

// Whole cells are subtracted as integers, which no compiler can reorder into a loss of precision.
fn billboard_position(record: BillboardRecord) -> vec3f {
    // The swizzles unpack the members, which naga 29 does not do for Metal.
    let cells = record.cell.xyz - view.eye_cell.xyz;
    return vec3f(cells) * CELL_SIZE + (record.offset - view.eye_offset);
}

// Decides which items a view draws, and gives each its sort key. Results stay at the item's own
// place, with one bit to say whether it survives, so their order never depends on which invocation
// ran first.

// Each is an item and its key.
@group(1) @binding(2) var<storage, read_write> entries: array<vec2u>;
// The draw's `Outcome`, and then the bits.
@group(1) @binding(3) var<storage, read_write> tallies: array<atomic<u32>>;

struct Ball {
    center: vec3f,
    radius: f32,
    exists: bool,
}

fn bounding_ball(item: Item) -> Ball {
    let margin = span_margin(item.span);
    var ball: Ball;
    var pixels = 0.0;
    if is_piece(item) {
        let piece = load_piece(item);
        let radius = 0.5 * distance(piece.start, piece.end) + margin;
        ball = Ball(0.5 * (piece.start + piece.end), radius, piece.exists);
    } else if is_stamp(item) {
        // It was culled as it was placed.
        ball = Ball(plate_of(item).anchor, ENDLESS, true);
    } else if is_billboard(item) {
        let record = load_billboard_record(billboard_address(item));
        let position = billboard_position(record);
        ball = Ball(position, record.margin, length(position) < record.range);
        pixels = record.pixel_margin;
    } else {
        let place = load_place(item, item.index);
        ball = Ball(relative(item, place.position), margin, place.age >= 0.0);
        pixels = span_pixel_margin(item.span);
        if USES_MODES && span_travel_margin(item.span) > 0.0 {
            let motion = decode_particle_motion(particle_words(item, item.index, 1u));
            ball.radius += span_travel_margin(item.span) * length(motion.velocity);
        }
    }
    if USES_PLACEMENT {
        ball.radius += pixels * pixel_at(ball.center) * max(view.pixel_ratio, 1.0);
    }
    return ball;
}

fn in_view(ball: Ball) -> bool {
    let center = vec4(ball.center, 1.0);
    let across = min(dot(view.planes[0], center), dot(view.planes[1], center));
    let upward = min(dot(view.planes[2], center), dot(view.planes[3], center));
    let ahead = min(dot(view.planes[4], center), dot(view.planes[5], center));
    return ball.exists && min(min(across, upward), ahead) >= -ball.radius;
}

// Rises as depth falls. Negative zero counts as zero.
fn depth_key(depth: f32) -> u32 {
    let bits = select(bitcast<u32>(depth), 0u, depth == 0.0);
    return select(bits, bits ^ 0x7fffffffu, bits < 0x80000000u);
}

// The number of a tile of the screen, of 16 by 16.
fn tile_key(position: vec3f) -> u32 {
    let clip = view.clip_from_relative * vec4(position, 1.0);
    let tile = vec2u(clamp(clip.xy / max(clip.w, 1e-12) * 8.0 + 8.0, vec2(0.0), vec2(15.0)));
    return tile.y * 16u + tile.x;
}

// Among items at one depth, the greater is drawn later.
fn tie_key(item: Item) -> u32 {
    if is_stamp(item) {
        return plate_of(item).serial;
    }
    if is_billboard(item) {
        return look_serial(billboard_address(item) + BILLBOARD_RECORD_TEXELS);
    }
    var youth = 0.0;
    if has(item.flags, SPAN_ON_GPU) {
        youth = max(span_oldest(item.span) - load_place(item, particle_of(item)).age, 0.0);
    }
    return span_tie_key(item.span) + u32(youth * span_steps_per_second(item.span));
}

@compute @workgroup_size(JOB_SIZE)
fn cull(invocation: Invocation) {
    let job = job_of(invocation);
    let location = locate(job, invocation.lane);
    let item = load_item(location);
    if job >= batch.jobs || location.index >= span_count(item.span) {
        return;
    }
    let ball = bounding_ball(item);
    if !in_view(ball) {
        if has(batch.flags, BATCH_COUNTS_CULLED) && ball.exists {
            atomicAdd(&tallies[OUTCOME_CULLED], 1u);
        }
        return;
    }
    if !splat(item) {
        let slot = job * JOB_SIZE + invocation.lane;
        var key = depth_key(-dot(ball.center, view.look));
        if has(batch.flags, BATCH_BY_TILE) {
            key = tile_key(ball.center);
        }
        var entry = vec2(encode_item(location), key);
        if HAS_TIES {
            let kept = FIRST_MARK + batch.jobs * (JOB_SIZE / 32u) + 2u * slot;
            atomicStore(&tallies[kept], entry.x);
            atomicStore(&tallies[kept + 1u], entry.y);
            entry = vec2(slot, tie_key(item));
        }
        entries[slot] = entry;
        atomicOr(&tallies[FIRST_MARK + slot / 32u], 1u << (slot % 32u));
    }
}

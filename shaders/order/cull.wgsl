// Decides which items a view draws, and gives each its sort key. Results stay at the item's own place, with one
// bit to say whether it survives, so their order never depends on which invocation ran first.

// True where every span is of plain particles.
override PLAIN: bool = false;
// True where small particles are rasterised here. The bits then mark survivors instead of the rest, because
// whichever is rarer costs fewer atomic operations.
override SPLATS: bool = false;

// Each is an item and its key.
@group(1) @binding(2) var<storage, read_write> entries: array<vec2u>;
// A bit for each item, and then the number culled.
@group(1) @binding(3) var<storage, read_write> marks: array<atomic<u32>>;

struct Ball {
    center: vec3f,
    radius: f32,
    exists: bool,
}

fn bounding_ball(item: Item, reach: vec3f) -> Ball {
    var ball: Ball;
    var pixels = reach.y;
    if kind_of(item) == KIND_BILLBOARD {
        let record = billboard_record(item);
        let size = table_floats(record + BILLBOARD_SIZE);
        let position = billboard_position(record);
        // An empty slot has a range of zero.
        ball = Ball(position, size.z, length(position) < table_floats(record + BILLBOARD_CELL).w);
        pixels = size.w;
    } else if kind_of(item) == KIND_TRAIL || kind_of(item) == KIND_RIBBON {
        let piece = load_piece(item);
        ball = Ball(0.5 * (piece.start + piece.end), 0.5 * distance(piece.start, piece.end) + reach.x, piece.exists);
    } else {
        let state = bitcast<vec4f>(particle_words(item, item.index, 0u));
        ball = Ball(relative(item, state.xyz), reach.x, state.w >= 0.0);
        if reach.z > 0.0 {
            ball.radius += reach.z * length(bitcast<vec3f>(particle_words(item, item.index, 1u).xyz));
        }
    }
    ball.radius += pixels * max(dot(view.pixel, vec4(ball.center, 1.0)), 0.0);
    return ball;
}

fn in_view(ball: Ball) -> bool {
    let center = vec4(ball.center, 1.0);
    let sides = min(min(dot(view.planes[0], center), dot(view.planes[1], center)), min(dot(view.planes[2], center), dot(view.planes[3], center)));
    return ball.exists && min(sides, min(dot(view.planes[4], center), dot(view.planes[5], center))) >= -ball.radius;
}

// Rises as depth falls. Negative zero counts as zero.
fn depth_key(depth: f32) -> u32 {
    let bits = select(bitcast<u32>(depth), 0u, depth == 0.0);
    return select(bits, bits ^ 0x7fffffffu, bits < 0x80000000u);
}

@compute @workgroup_size(JOB_SIZE)
fn cull(invocation: Invocation) {
    let job = job_of(invocation);
    if job >= batch.jobs {
        return;
    }
    let place = locate(job, invocation.lane);
    let item = load_item(place.x, place.y);
    let reach = span_words(item.span + SPAN_REACH);
    var ball: Ball;
    var state: vec4f;
    if place.y < reach.w {
        if PLAIN {
            state = bitcast<vec4f>(particle_words(item, item.index, 0u));
            ball = Ball(item.origin + state.xyz, bitcast<f32>(reach.x), state.w >= 0.0);
        } else {
            ball = bounding_ball(item, bitcast<vec3f>(reach.xyz));
        }
    }
    var survives = in_view(ball);
    if has(batch.flags, BATCH_COUNTS) && ball.exists && !survives {
        atomicAdd(&marks[batch.jobs * (JOB_SIZE / 32u)], 1u);
    }
    if SPLATS && survives {
        if PLAIN {
            survives = !splat_plain(item, state);
        } else if has(item.flags, SPAN_SPLATS) {
            survives = !splat_textured(item);
        }
    }
    let index = job * JOB_SIZE + invocation.lane;
    if survives {
        entries[index] = vec2((place.x << batch.item_shift) | place.y, depth_key(-dot(ball.center, view.look)));
    }
    if survives == SPLATS {
        atomicOr(&marks[index / 32u], 1u << (index % 32u));
    }
}

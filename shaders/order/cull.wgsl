// Decides which items a view draws, and gives each its sort key. Results stay at the item's own
// place, with one bit to say whether it survives, so their order never depends on which invocation
// ran first.

// True where every span is of plain particles.
override PLAIN: bool = false;
// True where small particles are rasterised here. The bits then mark survivors instead of the rest,
// because whichever is rarer costs fewer atomic operations.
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

fn bounding_ball(item: Item) -> Ball {
    let margin = span_margin(item.span);
    var ball: Ball;
    var pixels = span_pixel_margin(item.span);
    switch span_kind(item.span) {
        case ITEM_BILLBOARD: {
            let record = load_billboard_record(billboard_address(item));
            let position = billboard_position(record);
            ball = Ball(position, record.margin, length(position) < record.range);
            pixels = record.pixel_margin;
        }
        case ITEM_TRAIL, ITEM_RIBBON: {
            let piece = load_piece(item);
            let radius = 0.5 * distance(piece.start, piece.end) + margin;
            ball = Ball(0.5 * (piece.start + piece.end), radius, piece.exists);
        }
        case ITEM_PARTICLE, ITEM_MESH: {
            let place = load_place(item, item.index);
            ball = Ball(relative(item, place.position), margin, place.age >= 0.0);
            let seconds = span_travel_margin(item.span);
            if seconds > 0.0 {
                let motion = decode_particle_motion(particle_words(item, item.index, 1u));
                ball.radius += seconds * length(motion.velocity);
            }
        }
        default: {}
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
    let location = locate(job, invocation.lane);
    let item = load_item(location);
    var ball: Ball;
    var place: ParticlePlace;
    if location.index < span_count(item.span) {
        if PLAIN {
            place = load_place(item, item.index);
            ball = Ball(item.origin + place.position, span_margin(item.span), place.age >= 0.0);
        } else {
            ball = bounding_ball(item);
        }
    }
    var survives = in_view(ball);
    if has(batch.flags, BATCH_COUNTS_CULLED) && ball.exists && !survives {
        atomicAdd(&marks[batch.jobs * (JOB_SIZE / 32u)], 1u);
    }
    if SPLATS && survives {
        if PLAIN {
            survives = !splat_plain(item, place);
        } else if has(item.flags, SPAN_CAN_SPLAT) {
            survives = !splat_textured(item);
        }
    }
    let index = job * JOB_SIZE + invocation.lane;
    if survives {
        entries[index] = vec2(encode_item(location), depth_key(-dot(ball.center, view.look)));
    }
    if survives == SPLATS {
        atomicOr(&marks[index / 32u], 1u << (index % 32u));
    }
}

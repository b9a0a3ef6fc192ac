// Applies a sprite's pivot, its fades, and all that is measured in pixels. `markers/pose.rs` does
// the same on the CPU.

// A steady sprite's sides are rounded up to whole pixels below this length.
const STEADY_BELOW = 4.0;

// The height of a pixel there, in metres.
fn pixel_at(position: vec3f) -> f32 {
    return max(dot(view.pixel, vec4(position, 1.0)), 0.0);
}

// Moves the position from the pivot to the centre.
fn centered(sprite: Sprite) -> vec3f {
    let pivot = look_pivot(sprite.paint.look) * sprite.size;
    return sprite.position - sprite.basis.right * pivot.x - sprite.basis.up * pivot.y;
}

fn on_screen(loaded: Sprite) -> Sprite {
    var sprite = loaded;
    let look = sprite.paint.look;
    sprite.paint = faded(sprite.paint, sprite.position);
    if !USES_PLACEMENT {
        return sprite;
    }
    if look_has(look, LOOK_USES_PIXELS) {
        let pixel = pixel_at(sprite.position) * view.pixel_ratio;
        let limits = vec2(look_least_pixels(look), look_most_pixels(look)) * pixel;
        let offset = look_pixel_offset(look) * pixel;
        sprite.size *= select(1.0, pixel, look_has(look, LOOK_PIXEL_UNIT));
        let longer = max(max(sprite.size.x, sprite.size.y), 1e-20);
        sprite.size *= clamp(longer, limits.x, limits.y) / longer;
        sprite.position += view.right * offset.x + view.up * offset.y;
    }
    sprite.position = centered(sprite);
    if look_has(look, LOOK_STEADY) && !USES_MESHES {
        sprite = steadied(sprite);
    }
    if look_has(look, LOOK_SNAP) {
        sprite.position += snapping(sprite);
    }
    return sprite;
}

// An upright rectangle of whole pixels covers the same number of pixel centres wherever it is.
fn steadied(given: Sprite) -> Sprite {
    var sprite = given;
    let clip = view.clip_from_relative * vec4(sprite.position, 1.0);
    let right = pixels_along(clip, sprite.basis.right * sprite.size.x);
    let up = pixels_along(clip, sprite.basis.up * sprite.size.y);
    let sides = max(vec2(length(right), length(up)), vec2(1e-9));
    let whole = select(sides, max(ceil(sides - 0.001), vec2(1.0)), sides < vec2(STEADY_BELOW));
    var share = sides.x * sides.y / (whole.x * whole.y);
    sprite.size *= whole / sides;
    if all(sides < vec2(STEADY_BELOW)) {
        // At this size the turn hardly shows, and it would make the count vary.
        share = abs(determinant(mat2x2(right, up))) / (whole.x * whole.y);
        sprite.basis = view_basis();
        sprite.size = whole * pixel_at(sprite.position);
    }
    sprite.paint = dimmed(sprite.paint, share);
    return sprite;
}

// The move that puts the top left corner on a pixel boundary.
fn snapping(sprite: Sprite) -> vec3f {
    let diagonal = sprite.basis.up * sprite.size.y - sprite.basis.right * sprite.size.x;
    let clip = view.clip_from_relative * vec4(sprite.position + 0.5 * diagonal, 1.0);
    let pixels = (clip.xy / max(clip.w, 1e-12) * 0.5 + 0.5) * view.size;
    let per_metre = vec2(
        (view.clip_from_relative * vec4(view.right, 0.0)).x,
        (view.clip_from_relative * vec4(view.up, 0.0)).y,
    );
    let nudge = (floor(pixels + SNAP_BIAS) - pixels) * 2.0 / view.size * clip.w / per_metre;
    return view.right * nudge.x + view.up * nudge.y;
}

fn ramp(value: f32, edges: vec2f) -> f32 {
    return saturate((value - edges.x) / max(edges.y - edges.x, 1e-6));
}

fn dimmed(paint: Paint, share: f32) -> Paint {
    var result = paint;
    result.color *= vec4(vec3(select(1.0, share, look_has(paint.look, LOOK_PREMULTIPLIED))), share);
    return result;
}

fn faded(paint: Paint, position: vec3f) -> Paint {
    if !USES_FADES {
        return paint;
    }
    let distance = length(position) / paint.scale;
    let fades_in = ramp(distance, look_near_fade(paint.look));
    return dimmed(paint, fades_in * (1.0 - ramp(distance, look_far_fade(paint.look))));
}

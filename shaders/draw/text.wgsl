// Glyphs and the backgrounds of labels, from the distance to their edges. `point.field` is a
// `QuadField`.

// In ems; positive inside.
fn inside_by(point: Point, uv: vec2f) -> f32 {
    let edge = point.field.w;
    if point.field.z > 0.0 {
        let texel = tap(Cell(point.rect, point.places.x, false), uv * point.rect.zw, 0.0);
        return (texel.r - 0.5) * point.field.z + edge;
    }
    // A background's quad is larger than its box, which leaves room for smoothing.
    let beyond = (abs(uv - 0.5) - 0.5) * point.field.xy + BACKGROUND_MARGIN + edge;
    return edge - length(max(beyond, vec2(0.0))) - min(max(beyond.x, beyond.y), 0.0);
}

// Four samples on a turned grid follow thin strokes and slanted views better than one.
fn coverage(point: Point, at: Coordinates) -> f32 {
    let pixel = sqrt(abs(determinant(mat2x2(at.dx * point.field.xy, at.dy * point.field.xy))));
    // No ramp is wider than the field, or a tiny glyph would show its whole quad.
    let room = select(BACKGROUND_MARGIN, 0.5 * point.field.z - point.field.w, point.field.z > 0.0);
    let ramp = clamp(0.5 * pixel, 1e-7, 2.0 * room);
    let first = 0.125 * at.dx + 0.375 * at.dy;
    let second = 0.375 * at.dx - 0.125 * at.dy;
    let distances = vec4(
        inside_by(point, at.uv + first),
        inside_by(point, at.uv - first),
        inside_by(point, at.uv + second),
        inside_by(point, at.uv - second),
    );
    return dot(saturate(distances / ramp + 0.5), vec4(0.25));
}

// Blended in linear light, dark letters look thin. This gives them the weight that fonts are made
// for. `ink` is premultiplied.
fn emboldened(covered: f32, ink: vec4f) -> f32 {
    let darkness = 1.0 - saturate(max(ink.r, max(ink.g, ink.b)) / max(ink.a, 1e-6));
    return covered + darkness * covered * (1.0 - covered);
}

// Writes an instance matrix for every slot of a GPU emitter, for a host's own pipeline.

@group(1) @binding(2) var<storage, read_write> exported: array<mat3x4f>;

@compute @workgroup_size(JOB_SIZE)
fn export_matrices(invocation: Invocation) {
    let job = job_of(invocation);
    let place = locate(job, invocation.lane);
    let item = load_item(place.x, place.y);
    if job >= batch.jobs || place.y >= span_words(item.span + SPAN_REACH).w {
        return;
    }
    var rows: mat3x4f;
    if load_particle(item, item.index).age >= 0.0 {
        let sprite = load_sprite(item);
        let right = sprite.basis.right * sprite.size.x;
        let up = sprite.basis.up * sprite.size.y;
        let look = sprite.basis.look * sprite.size.x;
        rows = transpose(mat4x3(right, up, look, centered(sprite)));
        if has(table_words(sprite.paint.look + LOOK_FLAGS).x, LOOK_XZ_PLANE) {
            rows = transpose(mat4x3(-right, look, up, centered(sprite)));
        }
    }
    exported[first_matrix(item) + item.index] = rows;
}

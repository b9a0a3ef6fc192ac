// Writes an instance matrix for every slot of a GPU emitter, for a host's own pipeline.

@group(1) @binding(2) var<storage, read_write> exported: array<mat3x4f>;

@compute @workgroup_size(JOB_SIZE)
fn export_matrices(invocation: Invocation) {
    let job = job_of(invocation);
    let location = locate(job, invocation.lane);
    let item = load_item(location);
    if job >= batch.jobs || location.index >= span_count(item.span) {
        return;
    }
    var rows: mat3x4f;
    let state = load_particle(item, item.index);
    if state.age >= 0.0 && !is_dead(state) {
        let sprite = load_sprite(item);
        let right = sprite.basis.right * sprite.size.x;
        let up = sprite.basis.up * sprite.size.y;
        let look = sprite.basis.look * sprite.size.x;
        rows = transpose(mat4x3(right, up, look, centered(sprite)));
        if look_has(sprite.paint.look, LOOK_XZ_PLANE) {
            rows = transpose(mat4x3(-right, look, up, centered(sprite)));
        }
    }
    exported[span_first_matrix(item.span) + item.index] = rows;
}

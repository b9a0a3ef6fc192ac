// Writes scattered texels of the table. Each change is an address and then four words.

@group(0) @binding(0) var<storage, read> changes: array<u32>;
@group(0) @binding(1) var patched: texture_storage_2d<rgba32uint, write>;

@compute @workgroup_size(JOB_SIZE)
fn apply_changes(invocation: Invocation) {
    let at = (job_of(invocation) * JOB_SIZE + invocation.lane) * CHANGE_WORDS;
    if at < arrayLength(&changes) {
        let words = vec4(changes[at + 1u], changes[at + 2u], changes[at + 3u], changes[at + 4u]);
        textureStore(patched, texel_at(changes[at]), words);
    }
}

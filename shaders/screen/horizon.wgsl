// Shrinks the copy of the depth for the CPU, keeping the farthest distance in each block.

@fragment
fn horizon(@builtin(position) cell: vec4f) -> @location(0) vec4u {
    let size = vec2i(view.size);
    let block = (max(size.x, size.y) - 1) / i32(HORIZON_SIDE) + 1;
    var farthest = -3e38;
    for (var index = 0; index < block * block; index++) {
        let pixel = min(vec2i(cell.xy) * block + vec2(index % block, index / block), size - 1);
        farthest = max(farthest, copied_distance(pixel, depth_at(pixel)));
    }
    return vec4(bitcast<u32>(farthest), 0u, 0u, 0u);
}

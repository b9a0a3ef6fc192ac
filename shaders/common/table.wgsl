// Everything that the CPU writes is a list of 16-byte texels in an integer texture, which every device can
// read in every stage. The capitalised constants come from `layout.rs`, which describes each record.

@group(0) @binding(1) var table: texture_2d<u32>;

fn texel_at(address: u32) -> vec2u {
    return vec2(address & (ROW_TEXELS - 1u), address / ROW_TEXELS);
}

fn table_words(address: u32) -> vec4u {
    return textureLoad(table, texel_at(address), 0);
}

fn table_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(table_words(address));
}

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

// `lut` holds an address above a byte that counts the intervals.
fn lut_at(lut: u32, position: f32) -> vec4f {
    let intervals = lut & 0xffu;
    let scaled = saturate(position) * f32(intervals);
    let index = min(u32(scaled), intervals - 1u);
    let address = (lut >> 8u) + index;
    return mix(table_floats(address), table_floats(address + 1u), scaled - f32(index));
}

// The unit vector, or zero for a zero vector.
fn unit(vector: vec3f) -> vec3f {
    return vector / max(length(vector), 1e-12);
}

// The part at right angles to a unit vector.
fn across(vector: vec3f, direction: vec3f) -> vec3f {
    return vector - direction * dot(vector, direction);
}

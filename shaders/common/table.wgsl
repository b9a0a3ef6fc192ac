// The scene's long-lived records. They are texels of an integer texture, which every device can
// read in every stage. Accessors such as `emitter_life(address)` are generated from the records'
// declarations in Rust.

@group(0) @binding(1) var table: texture_2d<u32>;

fn table_words(address: u32) -> vec4u {
    return textureLoad(table, texel_at(address), 0);
}

// For lists of plain numbers, which have no record.
fn table_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(table_words(address));
}

// One of the curves whose samples begin at an address, held beyond 0 and 1.
fn curve_in(samples: u32, curve: u32, position: f32) -> vec4f {
    let intervals = curve & ((1u << CURVE_INTERVAL_BITS) - 1u);
    let scaled = saturate(position) * f32(intervals);
    let index = min(u32(scaled), intervals - 1u);
    let address = samples + (curve >> CURVE_INTERVAL_BITS) + index;
    return mix(table_floats(address), table_floats(address + 1u), scaled - f32(index));
}

// One of an emitter's.
fn curve_at(emitter: u32, curve: u32, position: f32) -> vec4f {
    return curve_in(emitter + EMITTER_CURVES, curve, position);
}

// Of an array that is packed four to a texel.
fn shared_number(address: u32, index: u32) -> f32 {
    return table_floats(address + index / 4u)[index % 4u];
}

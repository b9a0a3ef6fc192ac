// Small helpers that every module has.

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

// The unit vector, or zero for a zero vector.
fn unit(vector: vec3f) -> vec3f {
    return vector / max(length(vector), 1e-12);
}

// The part at right angles to a unit vector.
fn across(vector: vec3f, direction: vec3f) -> vec3f {
    return vector - direction * dot(vector, direction);
}

// Of a unit quaternion.
fn inverse_of(rotation: vec4f) -> vec4f {
    return vec4(-rotation.xyz, rotation.w);
}

// The quaternion that turns as the earlier one does, and then as the later.
fn rotation_after(later: vec4f, earlier: vec4f) -> vec4f {
    let axis = cross(later.xyz, earlier.xyz) + later.xyz * earlier.w + earlier.xyz * later.w;
    return vec4(axis, later.w * earlier.w - dot(later.xyz, earlier.xyz));
}

// Data textures are lists of texels, folded into rows.
fn texel_at(address: u32) -> vec2u {
    return vec2(address & (ROW_TEXELS - 1u), address / ROW_TEXELS);
}

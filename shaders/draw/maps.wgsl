// Reads a material's images. Unlike the look's own texture, each is found anew for every pixel.

// Texture coordinates, and how they change from one pixel to the next.
struct Coordinates {
    uv: vec2f,
    dx: vec2f,
    dy: vec2f,
}

// What the maps of one particle, billboard or ribbon go by.
struct Instance {
    material: u32,
    age: f32,
    id: u32,
    // The flipbook's present and next.
    frames: vec2u,
}

fn instance_of(point: Point) -> Instance {
    let frames = u32(point.material.w);
    let both = vec2(frames % FRAME_COUNT, frames / FRAME_COUNT);
    return Instance(u32(point.material.x), point.material.y, point.source.z, both);
}

fn sample_image(image: u32, is_map: bool, frame: u32, at: Coordinates, flags: u32) -> vec4f {
    let pixels = 1.0 / max(max(abs(at.dx), abs(at.dy)), vec2(1e-9));
    let packed = find_cell(image, frame, pixels, flags);
    let cell = Cell(vec4(unpair(packed.corner), unpair(packed.size)), packed.place, is_map);
    let squares = squared_steps(cell, at.dx, at.dy);
    return sample_at(cell, at.uv, level_for(cell, max(squares.x, squares.y)));
}

// How far something that repeats has moved.
fn scrolled(instance: Instance, rate: vec2f) -> vec2f {
    let clock = BillboardClock(view.seconds, view.fraction);
    let by_scene = vec2(billboard_phase(clock, rate.x), billboard_phase(clock, rate.y));
    return select(fract(rate * instance.age), by_scene, instance.age < 0.0);
}

fn load_map(instance: Instance, slot: u32) -> MapParams {
    return load_map_params(instance.material + MATERIAL_IMAGES + slot * MAP_PARAMS_TEXELS);
}

fn sample_map(instance: Instance, slot: u32, at: Coordinates) -> vec4f {
    let map = load_map(instance, slot);
    let channel = CHANNEL_MAP + 2u * slot;
    let own = vec2(random(instance.id, channel), random(instance.id, channel + 1u));
    let offset = select(vec2(0.0), own, map.random_offset) - scrolled(instance, map.scroll);
    let mapped = Coordinates(at.uv * map.tiles + offset, at.dx * map.tiles, at.dy * map.tiles);
    return sample_image(map.image, true, 0u, mapped, CELL_REPEATS | CELL_SEAMLESS);
}

// Of a map that has the flipbook's frames: 0 for the present one and 1 for the next.
fn sample_frame(instance: Instance, slot: u32, which: u32, at: Coordinates) -> vec4f {
    return sample_image(load_map(instance, slot).image, true, instance.frames[which], at, 0u);
}

// Mid-grey is zero, whether it was stored as 127 or 128.
fn as_vector(texel: vec4f) -> vec2f {
    let centred = 2.0 * texel.xy - 1.0;
    return sign(centred) * max(abs(centred) * 255.0 - 1.0, vec2(0.0)) / 254.0;
}

// For a custom fragment. `custom.wgsl` describes it.
fn billboard_sample(fragment: Fragment, index: u32, uv: vec2f) -> vec4f {
    let at = Coordinates(uv, dpdx(uv), dpdy(uv));
    let own = fragment.internal;
    let instance = Instance(own.y, bitcast<f32>(own.z), own.w, vec2(fragment.frame));
    if index == 0u {
        return sample_image(look_image(own.x), false, fragment.frame, at, 0u);
    }
    if index <= MAP_SLOTS - MAP_CUSTOM && material_has(instance.material, MATERIAL_MAPS) {
        return sample_map(instance, MAP_CUSTOM + index - 1u, at);
    }
    return vec4(1.0);
}

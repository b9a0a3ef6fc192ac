// What the library calls for each fragment.

fn light(surface: Surface) -> vec3f {
    // A tree is turned another way in the shadow map, so it looks past its own half.
    let shadowed = sunlight(surface.world_position + 1.3 * sun.toward);
    return 0.55 * sun.sky * billboard_ambient() + shadowed * billboard_response(sun.toward);
}

fn fog(surface: Surface) -> vec4f {
    return haze(surface.world_position);
}

// For a view without the host's light. The scene's fog is in each quad's colour already.

fn light_at(point: Point, receiver: Receiver) -> vec3f {
    return scene_light(point.position.xyz, receiver);
}

fn fogged(point: Point, color: vec4f) -> vec4f {
    return color;
}

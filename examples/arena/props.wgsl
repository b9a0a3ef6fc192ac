// Boxes, lit by a sun and a sky.

struct Prop {
    relative_from_model: mat4x4f,
    color: vec4f,
}

struct Props {
    clip_from_relative: mat4x4f,
    all: array<Prop, 32>,
}

@group(0) @binding(0) var<uniform> props: Props;

struct Vertex {
    @builtin(position) clip: vec4f,
    @location(0) color: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Vertex {
    let face = index / 6u;
    let axis = vec3f(vec3(face % 3u) == vec3(0u, 1u, 2u));
    let normal = axis * select(1.0, -1.0, face >= 3u);
    let corner = array(0u, 1u, 2u, 2u, 1u, 3u)[index % 6u];
    let along = vec2f(vec2(corner & 1u, corner >> 1u)) - 0.5;
    let model = 0.5 * normal + axis.yzx * along.x + axis.zxy * along.y;

    let prop = props.all[instance];
    let turned = normalize((prop.relative_from_model * vec4(normal, 0.0)).xyz);
    let light = 0.2 + 0.1 * turned.y + 0.45 * max(dot(turned, vec3(-0.6, 0.55, 0.58)), 0.0);
    let clip = props.clip_from_relative * prop.relative_from_model * vec4(model, 1.0);
    return Vertex(clip, prop.color.rgb * light);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
    return vec4(in.color, 1.0);
}

// Shapes of birth. The twin of the core's `shapes.rs`, which explains the formulas.

struct ShapeSample {
    point: vec3f,
    outward: vec3f,
}

fn sample_shape(work: SlotWork, id: u32) -> ShapeSample {
    let emitter = work.emitter;
    let shape = load_shape_params(emitter + EMITTER_SHAPE);
    let u = random(id, CHANNEL_SHAPE);
    let v = random(id, CHANNEL_SHAPE + 1u);
    let w = random(id, CHANNEL_SHAPE + 2u);
    let s = random(id, CHANNEL_SHAPE + 3u);
    let t = random(id, CHANNEL_SHAPE + 4u);
    if STEP_FLAT && shape.is_flat {
        return sample_flat(shape, u, v, w);
    }
    // The greatest of three uniform numbers is distributed as a cube root.
    let depth = select(max(w, max(s, t)), 1.0, shape.shell);
    let level = on_sphere(0.0, v);
    switch shape.kind {
        case SHAPE_POINT, SHAPE_SPHERE, SHAPE_HEMISPHERE: {
            // A point is a sphere of no radius.
            let extent = select(2.0, 1.0, shape.kind == SHAPE_HEMISPHERE);
            let y = 1.0 - u * extent;
            let outward = level * sqrt(max(1.0 - y * y, 0.0)) + vec3(0.0, y, 0.0);
            return ShapeSample(outward * depth * shape.radius, outward);
        }
        case SHAPE_LINE: {
            return ShapeSample(vec3(0.0, shape.height * (u - 0.5), 0.0), level);
        }
        case SHAPE_BOX: {
            let inside = vec3(u, v, w) - 0.5;
            if !shape.shell {
                return ShapeSample(inside * shape.size, unit(inside * shape.size));
            }
            let areas = shape.size.yzx * shape.size.zxy;
            let face = s * (areas.x + areas.y + areas.z);
            let y_or_z = select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), face < areas.x + areas.y);
            let axis = select(y_or_z, vec3(1.0, 0.0, 0.0), face < areas.x);
            let normal = axis * select(1.0, -1.0, t < 0.5);
            return ShapeSample((across(inside, axis) + normal * 0.5) * shape.size, normal);
        }
        case SHAPE_DISC: {
            let inner = shape.inner_radius * shape.inner_radius;
            let in_disc = level * sqrt(mix(inner, shape.radius * shape.radius, u));
            return ShapeSample(in_disc + vec3(0.0, shape.height * (w - 0.5), 0.0), level);
        }
        case SHAPE_CONE: {
            let radius = shape.radius * select(sqrt(u), 1.0, shape.shell);
            let ray = level * radius + vec3(0.0, shape.height, 0.0);
            return ShapeSample(ray * select(depth, sqrt(u), shape.shell), unit(ray));
        }
        case SHAPE_MESH, SHAPE_POINTS: {
            if !STEP_RARE_BIRTHS {
                break;
            }
            var triangle = triangle_by_area(emitter, w);
            if GENERAL && details_of(work).deformation != 0u {
                triangle = deformed(triangle, details_of(work).deformation);
            }
            if shape.kind == SHAPE_POINTS {
                return ShapeSample(triangle.corner, triangle.first_edge);
            }
            let offset = mix(triangle.first_edge, triangle.second_edge, v) * sqrt(u);
            let outward = unit(cross(triangle.first_edge, triangle.second_edge));
            return ShapeSample(triangle.corner + offset, outward);
        }
        default: {}
    }
    return ShapeSample();
}

// A point of the shape's section in the XY plane.
fn sample_flat(shape: ShapeParams, u: f32, v: f32, w: f32) -> ShapeSample {
    let depth = select(sqrt(u), 1.0, shape.shell);
    let side = select(1.0, -1.0, v < 0.5);
    switch shape.kind {
        case SHAPE_POINT, SHAPE_SPHERE, SHAPE_HEMISPHERE, SHAPE_DISC, SHAPE_MESH, SHAPE_POINTS: {
            let turns = select(v, 0.5 * v, shape.kind == SHAPE_HEMISPHERE);
            let outward = vec3(billboard_circle(turns), 0.0);
            return ShapeSample(outward * depth * shape.radius, outward);
        }
        case SHAPE_LINE: {
            return ShapeSample(vec3(0.0, shape.height * (u - 0.5), 0.0), vec3(side, 0.0, 0.0));
        }
        case SHAPE_BOX: {
            if !shape.shell {
                let point = vec3(u - 0.5, v - 0.5, 0.0) * shape.size;
                return ShapeSample(point, unit(point));
            }
            let is_upright = w * (shape.size.x + shape.size.y) < shape.size.y;
            let axis = select(vec3(0.0, 1.0, 0.0), vec3(1.0, 0.0, 0.0), is_upright);
            let point = axis.yxz * (u - 0.5) + axis * (0.5 * side);
            return ShapeSample(point * shape.size, axis * side);
        }
        case SHAPE_CONE: {
            let share = select(2.0 * v - 1.0, side, shape.shell);
            let ray = vec3(share * shape.radius, shape.height, 0.0);
            return ShapeSample(ray * select(depth, u, shape.shell), unit(ray));
        }
        default: {}
    }
    return ShapeSample();
}

// From -0.5 to 0.5 on each axis.
fn in_cube(id: u32, channel: u32) -> vec3f {
    return vec3(random(id, channel), random(id, channel + 1u), random(id, channel + 2u)) - 0.5;
}

fn deformed_corner(coordinates: u32, word: u32) -> vec3f {
    let first = 3u * (word & ((1u << CORNER_BITS) - 1u));
    let y = shared_number(coordinates, first + 1u);
    return vec3(shared_number(coordinates, first), y, shared_number(coordinates, first + 2u));
}

fn deformed(at_rest: SurfaceTriangle, coordinates: u32) -> SurfaceTriangle {
    let halves = vec2(at_rest.low_corners, at_rest.high_corners) >> vec2(CORNER_BITS);
    let third = halves.x | (halves.y << (CORNER_BITS / 2u));
    var triangle = at_rest;
    triangle.corner = deformed_corner(coordinates, at_rest.low_corners);
    triangle.first_edge = deformed_corner(coordinates, at_rest.high_corners) - triangle.corner;
    triangle.second_edge = deformed_corner(coordinates, third) - triangle.corner;
    return triangle;
}

fn triangle_by_area(emitter: u32, share: f32) -> SurfaceTriangle {
    let triangles = emitter_triangles(emitter);
    var low = 0u;
    var high = emitter_triangle_count(emitter) - 1u;
    while low < high {
        let middle = (low + high) / 2u;
        let triangle = load_surface_triangle(triangles + middle * SURFACE_TRIANGLE_TEXELS);
        if triangle.area_so_far <= share {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return load_surface_triangle(triangles + low * SURFACE_TRIANGLE_TEXELS);
}

// Applies the concentration and the scale.
fn reshaped(emitter: u32, sample: ShapeSample) -> ShapeSample {
    let shape = load_shape_params(emitter + EMITTER_SHAPE);
    let point = concentrated(shape, sample.point);
    return ShapeSample(point * shape.scale, unit(sample.outward * shape.scale));
}

fn crowding(shape: ShapeParams, part: f32, whole: f32) -> f32 {
    return pow(clamp(part / max(whole, 1e-12), 1e-6, 1.0), shape.concentration - 1.0);
}

fn concentrated(shape: ShapeParams, point: vec3f) -> vec3f {
    let from_axis = length(point.xz);
    var widening = 1.0;
    switch shape.kind {
        case SHAPE_POINT, SHAPE_MESH, SHAPE_POINTS: {}
        case SHAPE_LINE: {
            return point * crowding(shape, abs(point.y), 0.5 * shape.height);
        }
        case SHAPE_BOX: {
            let shares = abs(point) / max(shape.size, vec3(1e-12));
            return point * crowding(shape, max(shares.x, max(shares.y, shares.z)), 0.5);
        }
        case SHAPE_SPHERE, SHAPE_HEMISPHERE: {
            return point * crowding(shape, length(point), shape.radius);
        }
        case SHAPE_DISC: {
            let beyond = from_axis - shape.inner_radius;
            let gain = crowding(shape, beyond, shape.radius - shape.inner_radius);
            widening = (shape.inner_radius + beyond * gain) / max(from_axis, 1e-12);
        }
        case SHAPE_CONE: {
            widening = crowding(shape, from_axis, shape.radius * point.y / shape.height);
        }
        default: {}
    }
    return point * vec3(widening, 1.0, widening);
}

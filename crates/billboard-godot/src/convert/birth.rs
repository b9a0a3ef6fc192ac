//! Where particles are born, and how they set off.

use billboard_core::limits::MAX_SURFACE_TRIANGLES;
use billboard_core::{Direction, Emitter, Fan, Points, Shape};
use glam::{Quat, Vec3};

use super::source::{Source, is_zero, times};
use crate::images::embedded::Embedded;
use crate::report::Fidelity;
use crate::sampled::curve::Spline;
use crate::syntax::value::Value;

/// An effect file of more points would be too large to load.
const MOST_POINTS: usize = MAX_SURFACE_TRIANGLES / 4;
/// A speed that only gives a direction.
pub const NUDGE: f32 = 1e-4;

pub fn apply(source: &Source<'_>, emitter: &mut Emitter) {
    emitter.flat = source.is_flat || source.is_2d;
    shape(source, emitter);
    launch(source, emitter);
    source.process().skip(
        "emission_sphere_radius emission_box_extents emission_rect_extents emission_ring_* \
         emission_point* emission_normal* emission_color*",
    );
}

fn shape(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    let placement = &source.placement;
    let radius = || process.number("emission_sphere_radius", 1.0).abs();
    let mut scale = process.vector("emission_shape_scale", Vec3::ONE) * placement.scale;
    let mut turn = Quat::IDENTITY;
    let kind = process.choice("emission_shape", 0, 7);
    emitter.shape = match kind {
        0 => Shape::Point,
        1 | 2 => {
            let is_disc = kind == 1 && source.is_2d && !source.is_gpu;
            if kind == 1 {
                emitter.concentration = if is_disc { 2.0 } else { 3.0 };
            }
            if emitter.flat && !is_disc {
                scale.z = 0.0;
            }
            Shape::Sphere { radius: radius(), shell: kind == 2 }
        }
        3 => {
            let name = if source.is_2d && !source.is_gpu {
                "emission_rect_extents"
            } else {
                "emission_box_extents"
            };
            let size =
                2.0 * process.vector(name, Vec3::ONE) * std::mem::replace(&mut scale, Vec3::ONE);
            Shape::Box { size: size.abs(), shell: false }
        }
        4 | 5 => points(source, kind == 5).map_or(Shape::Point, Shape::Points),
        _ => {
            let axis = process.vector("emission_ring_axis", Vec3::Z).normalize_or(Vec3::Z);
            turn = Quat::from_rotation_arc(Vec3::Y, axis);
            let along = |own: Vec3| (turn * own * scale).length();
            if axis.abs().max_element() < 0.999 && scale != Vec3::splat(scale.x) {
                process.approximate(
                    "emission_ring_axis",
                    "is slanted, and was stretched along itself",
                );
            }
            scale = Vec3::from(Vec3::AXES.map(along));
            ring(source)
        }
    };
    emitter.offset = placement.point(process.vector("emission_shape_offset", Vec3::ZERO));
    if emitter.shape != Shape::Point {
        emitter.shape_scale = scale;
        emitter.shape_rotation = placement.rotation * turn;
    }
}

fn ring(source: &Source<'_>) -> Shape {
    let process = source.process();
    let is_cpu_2d = source.is_2d && !source.is_gpu;
    let mut radius = process.number("emission_ring_radius", 1.0).abs();
    let inner =
        process.number("emission_ring_inner_radius", if is_cpu_2d { 0.8 } else { 0.0 }).abs();
    let height = if is_cpu_2d { 0.0 } else { process.number("emission_ring_height", 1.0).abs() };
    let lean = (90.0 - process.number("emission_ring_cone_angle", 90.0)).to_radians();
    let mut narrowing = 1.0;
    if lean.abs() > 1e-3 && height > 0.0 && radius > 0.0 {
        process.approximate("emission_ring_cone_angle", "became a cylinder of the mean radius");
        narrowing = 0.5 + 0.5 * (1.0 - lean.tan() * height / radius).clamp(0.0, 1e3);
    }
    let inner_radius = inner.min(radius) * narrowing;
    radius = radius.max(inner) * narrowing;
    if height == 0.0 {
        Shape::Disc { radius, inner_radius }
    } else {
        Shape::Cylinder { radius, inner_radius, height }
    }
}

/// A CPU node lists them, and a GPU node packs them into an image.
fn vectors(source: &Source<'_>, list: &str, texture: &str) -> Vec<Vec3> {
    let process = source.process();
    if !source.is_gpu {
        let numbers = process.read(list, Value::numbers).unwrap_or_default();
        let each = numbers.chunks_exact(if source.is_2d { 2 } else { 3 });
        return each
            .map(|own| Vec3::new(own[0], own[1], own.get(2).copied().unwrap_or(0.0)))
            .collect();
    }
    let Some(image) = process.resource(texture, Fidelity::Approximate) else { return Vec::new() };
    let image = Embedded::of(&image).map_err(|problem| process.approximate(texture, problem));
    let Ok(image) = image else { return Vec::new() };
    let count = process.count("emission_point_count", 0).min(image.size.element_product());
    let finite = |own: Vec3| if own.is_finite() { own } else { Vec3::ZERO };
    (0..count).map(|index| finite(image.pixel(index).truncate())).collect()
}

fn points(source: &Source<'_>, has_normals: bool) -> Option<Points> {
    let process = source.process();
    let positions = vectors(source, "emission_points", "emission_point_texture");
    let mut normals = if has_normals {
        vectors(source, "emission_normals", "emission_normal_texture")
    } else {
        Vec::new()
    };
    if normals.len() != positions.len() {
        normals.clear();
    }
    for name in ["emission_colors", "emission_color_texture"] {
        if process
            .get(name)
            .is_some_and(|(value, _)| value.numbers().is_none_or(|own| !own.is_empty()))
        {
            process.approximate(name, "was not carried over; the points share one colour");
        }
    }
    let stride = positions.len().div_ceil(MOST_POINTS).max(1);
    if stride > 1 {
        process
            .approximate("emission_shape", format!("was thinned to {MOST_POINTS} points or fewer"));
    }
    let thinned = |all: Vec<Vec3>| all.into_iter().step_by(stride).collect::<Vec<_>>();
    (!positions.is_empty())
        .then(|| Points::default().positions(thinned(positions)).normals(thinned(normals)))
}

fn launch(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    let placement = &source.placement;
    let speed = process.range("initial_velocity", 0.0);
    let own = process.vector("direction", Vec3::X);
    let spread = process.number("spread", 45.0).abs().min(180.0);
    let flatness = process.share("flatness", 0.0);
    emitter.inherit_velocity = process.number("inherit_velocity_ratio", 0.0);
    if is_zero(speed) {
        // Where a GPU node's gravity is zero, it is really a little down.
        let is_led =
            ["linear_accel", "radial_accel"].iter().any(|name| !is_zero(process.range(name, 0.0)));
        let turns = process.flag("particle_flag_align_y", false)
            || source.node.count("transform_align", 0) >= 2;
        if source.is_gpu && source.gravity == Vec3::ZERO && (is_led || turns) {
            emitter.direction = Direction::Along(Vec3::NEG_Y);
            emitter.speed = NUDGE.into();
        }
        // Under a slanted gravity, rounding alone takes a particle off the axis that it should
        // circle.
        let is_slanted = source.gravity.cmpne(Vec3::ZERO).bitmask().count_ones() > 1;
        if is_slanted
            && emitter.shape == Shape::Point
            && !is_zero(process.range("tangential_accel", 0.0))
        {
            emitter.spread = 180.0;
            emitter.speed = NUDGE.into();
        }
        return;
    }

    let direction = match source.is_flat {
        true => own.with_z(0.0).normalize_or(Vec3::X),
        false => own.normalize_or(Vec3::Z),
    };
    let placed = placement.vector(direction);
    emitter.direction = Direction::Along(placed.normalize_or(Vec3::X));
    emitter.speed = times(speed, source.pace * placed.length());
    emitter.spread = spread;
    if spread > 0.0 && !placement.is_even() {
        source.node.approximate("transform", "is uneven, but the spread was not stretched");
    }
    if spread > 0.0 && !source.is_flat {
        let across = Vec3::Y.cross(direction).try_normalize().unwrap_or(Vec3::Z);
        let pitch = spread * (1.0 - flatness);
        let (sin, cos) = pitch.to_radians().sin_cos();
        // GPU nodes squeeze the pitch.
        let pitch =
            if source.is_gpu && pitch < 90.0 { sin.atan2(cos.sqrt()).to_degrees() } else { pitch };
        emitter.fan = Some(Fan::default().across(placement.rotation * across).spread(pitch));
    }
    if matches!(&emitter.shape, Shape::Points(points) if !points.normals.is_empty()) {
        emitter.direction = Direction::Outward;
        if !direction.abs_diff_eq(if source.is_flat { Vec3::X } else { Vec3::Z }, 1e-3) {
            process.approximate("direction", "was replaced by each point's normal");
        }
    }
    if let Some(limit) = Spline::of(process, "velocity_limit_curve") {
        let limits = [0.0, 0.25, 0.5, 0.75, 1.0].map(|at| limit.at(at).abs() * source.pace);
        emitter.speed_limit = Some(limits.iter().sum::<f32>() / limits.len() as f32);
        if limits.iter().any(|own| *own != limits[0]) {
            process.approximate("velocity_limit_curve", "became its mean");
        }
    }
}

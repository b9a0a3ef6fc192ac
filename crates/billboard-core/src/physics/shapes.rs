//! Shapes of birth: how each is lowered, how far it reaches, and how a point of it is picked.

use std::sync::Arc;

use glam::Vec3;

use crate::effect::{Mesh, Points, Shape};
use crate::random::{Channel, randoms};
use crate::simd::*;

crate::tags! {
    /// As [`Shape`].
    pub enum ShapeKind: SHAPE {
        Point,
        Line,
        Box,
        Sphere,
        Hemisphere,
        /// Or a cylinder.
        Disc,
        Cone,
        Mesh,
        Points,
    }
}

crate::record! {
    /// A shape's dimensions, in metres. Those that it does not have are zero.
    pub struct ShapeParams {
        kind: ShapeKind,
        shell: bool,
        radius: f32,
        inner_radius: f32,
        size: Vec3,
        /// Of a cone or a cylinder, or a line's length.
        height: f32,
/// Whether it is only its section in the XY plane.
is_flat: bool,
        /// As in the emitter.
        scale: Vec3,
        concentration: f32,
    }

    /// One triangle of a mesh that particles are born on. A point of a list has its normal as the
    /// first edge.
    pub struct SurfaceTriangle {
        corner: Vec3,
        /// The share of the mesh's area up to and including this triangle.
        area_so_far: f32,
        first_edge: Vec3,
        /// The numbers of its first two corners, each below half of the third's.
        low_corners: u32,
        second_edge: Vec3,
        high_corners: u32,
    }
}

/// Those of a corner's number.
pub const CORNER_BITS: u32 = 20;

/// Where the host has put the vertices of a mesh that emits.
#[derive(Clone, Debug)]
pub struct Deformation {
    /// Three for each.
    pub coordinates: Arc<[f32]>,
    pub radius: f32,
}

impl SurfaceTriangle {
    fn deformed(self, coordinates: &[f32]) -> Self {
        let Self { low_corners: low, high_corners: high, .. } = self;
        let third = (low >> CORNER_BITS) | (high >> CORNER_BITS << (CORNER_BITS / 2));
        let [a, b, c] = [low, high, third].map(|word| {
            let number = word & ((1 << CORNER_BITS) - 1);
            Vec3::from_slice(&coordinates[3 * number as usize..])
        });
        Self { corner: a, first_edge: b - a, second_edge: c - a, ..self }
    }
}

/// A shape as the simulators take it.
#[derive(Debug)]
pub struct CompiledShape {
    /// All but the triangles.
    pub params: ShapeParams,
    /// Only a mesh and a list of points have any.
    pub triangles: Vec<SurfaceTriangle>,
    /// Only a mesh has any.
    pub vertices: usize,
    /// No birth lies farther than this from the centre.
    pub(crate) bounding_radius: f32,
}

pub fn lower(shape: &Shape, is_flat: bool) -> CompiledShape {
    let bare = |kind| ShapeParams {
        kind,
        shell: false,
        radius: 0.0,
        inner_radius: 0.0,
        size: Vec3::ZERO,
        height: 0.0,
        is_flat,
        scale: Vec3::ONE,
        concentration: 1.0,
    };
    let within = |bounding_radius, params| CompiledShape {
        params,
        triangles: Vec::new(),
        vertices: 0,
        bounding_radius,
    };
    match *shape {
        Shape::Point => within(0.0, bare(ShapeKind::Point)),
        Shape::Line { length } => {
            within(length / 2.0, ShapeParams { height: length, ..bare(ShapeKind::Line) })
        }
        Shape::Box { size, shell } => {
            within(size.length() / 2.0, ShapeParams { size, shell, ..bare(ShapeKind::Box) })
        }
        Shape::Sphere { radius, shell } => {
            within(radius, ShapeParams { radius, shell, ..bare(ShapeKind::Sphere) })
        }
        Shape::Hemisphere { radius, shell } => {
            within(radius, ShapeParams { radius, shell, ..bare(ShapeKind::Hemisphere) })
        }
        Shape::Disc { radius, inner_radius } => {
            within(radius, ShapeParams { radius, inner_radius, ..bare(ShapeKind::Disc) })
        }
        Shape::Cone { radius, height, shell } => {
            let params = ShapeParams { radius, height, shell, ..bare(ShapeKind::Cone) };
            within(radius.hypot(height), params)
        }
        Shape::Cylinder { radius, inner_radius, height } => {
            let params = ShapeParams { radius, inner_radius, height, ..bare(ShapeKind::Disc) };
            within(radius.hypot(height / 2.0), params)
        }
        Shape::Points(ref points) => {
            let farthest = points.positions.iter().map(|point| point.length()).fold(0.0, f32::max);
            CompiledShape {
                triangles: listed_points(points),
                ..within(farthest, bare(ShapeKind::Points))
            }
        }
        Shape::Mesh(ref mesh) => CompiledShape {
            triangles: surface_triangles(mesh),
            vertices: mesh.positions.len(),
            ..within(mesh.radius(), bare(ShapeKind::Mesh))
        },
    }
}

impl CompiledShape {
    pub(crate) fn reshaped(self, concentration: f32, scale: Vec3) -> Self {
        Self {
            params: ShapeParams { concentration, scale, ..self.params },
            bounding_radius: self.bounding_radius * scale.abs().max_element(),
            ..self
        }
    }
}

fn listed_points(points: &Points) -> Vec<SurfaceTriangle> {
    let Points { positions, normals } = points;
    let listed = positions.iter().enumerate().map(|(index, &corner)| SurfaceTriangle {
        corner,
        area_so_far: (index + 1) as f32 / positions.len() as f32,
        first_edge: normals.get(index).unwrap_or(&corner).normalize_or(Vec3::Y),
        second_edge: Vec3::ZERO,
        low_corners: 0,
        high_corners: 0,
    });
    listed.collect()
}

fn surface_triangles(mesh: &Mesh) -> Vec<SurfaceTriangle> {
    let area = |[a, b, c]: [Vec3; 3]| f64::from((b - a).cross(c - a).length());
    let total: f64 = mesh.faces().map(area).sum();
    let mut sum = 0.0;
    let triangles =
        mesh.faces().zip(&*mesh.triangles).map(|([a, b, c], &[first, second, third])| {
            sum += area([a, b, c]);
            let area_so_far = (sum / total) as f32;
            let half = 1 << (CORNER_BITS / 2);
            let low_corners = first | (third % half) << CORNER_BITS;
            let high_corners = second | (third / half) << CORNER_BITS;
            SurfaceTriangle {
                corner: a,
                area_so_far,
                first_edge: b - a,
                second_edge: c - a,
                low_corners,
                high_corners,
            }
        });
    triangles.collect()
}

/// A point of a shape, and the outward direction there.
pub struct ShapeSample<S: Simd> {
    pub point: Vectors<S>,
    pub outward: Vectors<S>,
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn sample<S: Simd>(
    shape: &CompiledShape,
    deformation: Option<&Deformation>,
    id: Words<S>,
) -> ShapeSample<S> {
    let simd = id.simd;
    let ShapeParams { kind, shell, radius, inner_radius, size, height, is_flat, .. } = shape.params;
    let u = randoms(id, Channel::Shape, 0);
    let v = randoms(id, Channel::Shape, 1);
    if is_flat {
        return sample_flat(&shape.params, id, u, v);
    }
    let level = on_sphere(splat(simd, 0.0), v);
    match kind {
        ShapeKind::Point => {
            let outward = on_sphere(-u * 2.0 + 1.0, v);
            ShapeSample { point: Vectors::splat(simd, Vec3::ZERO), outward }
        }
        ShapeKind::Line => {
            let point = Vectors::splat(simd, Vec3::Y * height) * (u - 0.5);
            ShapeSample { point, outward: level }
        }
        ShapeKind::Box if shell => on_box(id, size),
        ShapeKind::Box => {
            let point = in_cube(id, Channel::Shape) * size;
            ShapeSample { point, outward: point.unit() }
        }
        ShapeKind::Sphere => {
            let outward = on_sphere(-u * 2.0 + 1.0, v);
            ShapeSample { point: outward * depth(id, shell) * radius, outward }
        }
        ShapeKind::Hemisphere => {
            let outward = on_sphere(-u + 1.0, v);
            ShapeSample { point: outward * depth(id, shell) * radius, outward }
        }
        ShapeKind::Disc => {
            let inner = inner_radius * inner_radius;
            let distance = (u * (radius * radius - inner) + inner).sqrt();
            let mut point = level * distance;
            if height > 0.0 {
                point.y = (randoms(id, Channel::Shape, 2) - 0.5) * height;
            }
            ShapeSample { point, outward: level }
        }
        ShapeKind::Cone => {
            let along = if shell { u.sqrt() } else { depth(id, false) };
            let across = if shell { splat(simd, 1.0) } else { u.sqrt() };
            let ray = level * (across * radius) + Vec3::Y * height;
            ShapeSample { point: ray * along, outward: ray.unit() }
        }
        ShapeKind::Mesh | ShapeKind::Points => on_mesh(shape, deformation, id, u, v),
    }
}

/// A point of the shape's section in the XY plane. Discs, meshes and lists have none, and are
/// projected.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn sample_flat<S: Simd>(
    shape: &ShapeParams,
    id: Words<S>,
    u: Floats<S>,
    v: Floats<S>,
) -> ShapeSample<S> {
    let simd = id.simd;
    let zero = splat(simd, 0.0);
    let depth = if shape.shell { zero + 1.0 } else { u.sqrt() };
    let side = (zero + 1.0).copysign(v - 0.5);
    match shape.kind {
        ShapeKind::Point
        | ShapeKind::Sphere
        | ShapeKind::Hemisphere
        | ShapeKind::Disc
        | ShapeKind::Mesh
        | ShapeKind::Points => {
            let (sin, cos) =
                sin_cos_turns(if shape.kind == ShapeKind::Hemisphere { v * 0.5 } else { v });
            let outward = Vectors::new(cos, sin, zero);
            ShapeSample { point: outward * depth * shape.radius, outward }
        }
        ShapeKind::Line => ShapeSample {
            point: Vectors::new(zero, (u - 0.5) * shape.height, zero),
            outward: Vectors::new(side, zero, zero),
        },
        ShapeKind::Box if shape.shell => {
            let is_upright = (randoms(id, Channel::Shape, 2) * (shape.size.x + shape.size.y))
                .simd_lt(shape.size.y);
            let outward =
                Vectors::new(side, zero, zero).or_else(is_upright, Vectors::new(zero, side, zero));
            let along = Vectors::new(zero, u - 0.5, zero)
                .or_else(is_upright, Vectors::new(u - 0.5, zero, zero));
            ShapeSample { point: (along + outward * 0.5) * shape.size, outward }
        }
        ShapeKind::Box => {
            let point = Vectors::new(u - 0.5, v - 0.5, zero) * shape.size;
            ShapeSample { point, outward: point.unit() }
        }
        ShapeKind::Cone => {
            let across = if shape.shell { side } else { v * 2.0 - 1.0 };
            let ray = Vectors::new(across * shape.radius, zero + shape.height, zero);
            ShapeSample { point: ray * if shape.shell { u } else { depth }, outward: ray.unit() }
        }
    }
}

/// The greatest of three uniform numbers is distributed as a cube root: uniform in a solid.
#[inline(always)]
fn depth<S: Simd>(id: Words<S>, shell: bool) -> Floats<S> {
    if shell {
        return splat(id.simd, 1.0);
    }
    let first_two = randoms(id, Channel::Shape, 2).max(randoms(id, Channel::Shape, 3));
    first_two.max(randoms(id, Channel::Shape, 4))
}

/// From -0.5 to 0.5 on each axis.
#[inline(always)]
pub fn in_cube<S: Simd>(id: Words<S>, channel: Channel) -> Vectors<S> {
    Vectors::new(randoms(id, channel, 0), randoms(id, channel, 1), randoms(id, channel, 2))
        - Vec3::splat(0.5)
}

/// A uniform height gives a uniform point, by Archimedes' hat-box theorem.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn on_sphere<S: Simd>(y: Floats<S>, turns: Floats<S>) -> Vectors<S> {
    let ring = (-y * y + 1.0).max(0.0).sqrt();
    let (sin, cos) = sin_cos_turns(turns);
    Vectors::new(ring * cos, y, ring * sin)
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn on_box<S: Simd>(id: Words<S>, size: Vec3) -> ShapeSample<S> {
    let simd = id.simd;
    let areas = Vec3::new(size.y * size.z, size.z * size.x, size.x * size.y);
    let pick = randoms(id, Channel::Shape, 3) * areas.element_sum();
    let y_or_z = Vectors::splat(simd, Vec3::Y)
        .or_else(pick.simd_lt(areas.x + areas.y), Vectors::splat(simd, Vec3::Z));
    let axis = Vectors::splat(simd, Vec3::X).or_else(pick.simd_lt(areas.x), y_or_z);
    let outward = axis * splat(simd, 1.0).copysign(randoms(id, Channel::Shape, 4) - 0.5);
    let point = (in_cube(id, Channel::Shape).across(axis) + outward * 0.5) * size;
    ShapeSample { point, outward }
}

/// As in Osada and others, "Shape Distributions" (2002): a triangle by area, then a point in it.
#[inline(always)]
fn on_mesh<S: Simd>(
    shape: &CompiledShape,
    deformation: Option<&Deformation>,
    id: Words<S>,
    u: Floats<S>,
    v: Floats<S>,
) -> ShapeSample<S> {
    let triangles = &shape.triangles;
    let chosen = randoms(id, Channel::Shape, 2).to_array().map(|pick| {
        let index = triangles.partition_point(|triangle| triangle.area_so_far <= pick);
        let at_rest = triangles[index.min(triangles.len() - 1)];
        deformation.map_or(at_rest, |own| at_rest.deformed(&own.coordinates))
    });
    let corner = Vectors::gather(id.simd, &chosen.map(|triangle| triangle.corner));
    let first = Vectors::gather(id.simd, &chosen.map(|triangle| triangle.first_edge));
    if shape.params.kind == ShapeKind::Points {
        return ShapeSample { point: corner, outward: first };
    }
    let second = Vectors::gather(id.simd, &chosen.map(|triangle| triangle.second_edge));
    let along = u.sqrt();
    let point = corner.plus(first, along * (-v + 1.0)).plus(second, along * v);
    ShapeSample { point, outward: first.cross(second).unit() }
}

/// Applies the concentration and the scale.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn reshape<S: Simd>(shape: &ShapeParams, sample: ShapeSample<S>) -> ShapeSample<S> {
    let mut point = sample.point;
    if shape.concentration != 1.0 {
        let lanes = std::array::from_fn(|lane| concentrated(shape, point.lane(lane)));
        point = Vectors::gather(point.x.simd, &lanes);
    }
    ShapeSample { point: point * shape.scale, outward: (sample.outward * shape.scale).unit() }
}

fn concentrated(shape: &ShapeParams, point: Vec3) -> Vec3 {
    let share = |part: f32, whole: f32| (part / whole.max(1e-12)).clamp(1e-6, 1.0);
    let gain = |part, whole| share(part, whole).powf(shape.concentration - 1.0);
    let from_axis = point.x.hypot(point.z);
    let widened = |factor: f32| point * Vec3::new(factor, 1.0, factor);
    match shape.kind {
        ShapeKind::Point | ShapeKind::Mesh | ShapeKind::Points => point,
        ShapeKind::Line => point * gain(point.y.abs(), shape.height / 2.0),
        ShapeKind::Box => {
            point * gain((point.abs() / shape.size.max(Vec3::splat(1e-12))).max_element(), 0.5)
        }
        ShapeKind::Sphere | ShapeKind::Hemisphere => point * gain(point.length(), shape.radius),
        ShapeKind::Disc => {
            let beyond = from_axis - shape.inner_radius;
            let distance =
                shape.inner_radius + beyond * gain(beyond, shape.radius - shape.inner_radius);
            widened(distance / from_axis.max(1e-12))
        }
        ShapeKind::Cone => widened(gain(from_axis, shape.radius * point.y / shape.height)),
    }
}

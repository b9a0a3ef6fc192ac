//! Start positions and velocities.

use glam::{Quat, Vec3};

use super::Context;
use super::block::Block;
use super::offspring::Spawn;
use crate::effect::{Direction, Mesh, Shape};
use crate::random::{Channel, randoms, randoms_in};
use crate::simd::*;

/// Where and when eight particles are born, before the shape is applied.
struct Origins<S: Simd> {
    id: Words<S>,
    /// Seconds into the step.
    time: Floats<S>,
    position: Vectors<S>,
    velocity: Vectors<S>,
    tint: Vectors<S>,
    rotation: (Vectors<S>, Floats<S>),
}

/// Appends the block's newborn. Their ages hold the time of birth within the step until they are moved.
pub(super) fn append(
    context: &Context<'_>,
    spawns: &[Spawn],
    first_number: u32,
    block: &mut Block,
) {
    dispatch!(context.level, simd => fill(simd, context, spawns, first_number, block));
}

#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    context: &Context<'_>,
    spawns: &[Spawn],
    first_number: u32,
    block: &mut Block,
) {
    let (births, start) = (block.newborn.clone(), block.len);
    block.len += births.len();
    let mut columns = block.columns();
    let mut birth = births.start;
    while birth < births.end {
        let (origins, count) = match &context.emitter.parent {
            Some(parent) => {
                (from_parents(simd, context, spawns, parent.count, birth), LANES as u32)
            }
            None => from_schedule(simd, context, birth),
        };
        let (offset, velocity) = launch(context, origins.id);
        let (axis, w) = origins.rotation;
        let inherited = origins.velocity * context.emitter.inherit_velocity;

        let at = start + (birth - births.start) as usize;
        (origins.position + offset.rotate_each(axis, w)).store(&mut columns.position, at);
        (inherited + velocity.rotate_each(axis, w)).store(&mut columns.velocity, at);
        store(origins.time, columns.age, at);
        store(origins.id.bitcast(), columns.id, at);
        if context.recipe.extended {
            origins.tint.store(&mut columns.tint, at);
            store(
                (lane_numbers(simd) + first_number.wrapping_add(birth)).bitcast(),
                columns.number,
                at,
            );
        }
        birth += count;
    }
}

/// Also returns how many lanes belong to the run; the next call overwrites the others.
#[inline(always)]
fn from_schedule<S: Simd>(simd: S, context: &Context<'_>, birth: u32) -> (Origins<S>, u32) {
    let run = &context.runs[context.runs.partition_point(|run| run.first <= birth) - 1];
    let index = lane_numbers(simd) + (birth - run.first);
    let nth = to_floats(index);
    let time = (nth * run.time_step + run.time).min(context.step.dt);
    let [from, to] = run.rotations;
    let blend = time / context.step.dt;
    let axis =
        Vectors::splat(simd, from.xyz()).plus(Vectors::splat(simd, to.xyz() - from.xyz()), blend);
    let w = blend * (to.w - from.w) + from.w;
    let scale = w.mul_add(w, axis.dot(axis)).sqrt().recip();
    let origins = Origins {
        id: (index + run.id) << 1,
        time,
        position: Vectors::splat(simd, run.origin).plus(Vectors::splat(simd, run.origin_step), nth),
        velocity: Vectors::splat(simd, run.velocity),
        tint: Vectors::splat(simd, Vec3::ONE),
        rotation: (axis * scale, w * scale),
    };
    (origins, (run.first + run.count - birth).min(LANES as u32))
}

#[inline(always)]
fn from_parents<S: Simd>(
    simd: S,
    context: &Context<'_>,
    spawns: &[Spawn],
    each: u32,
    birth: u32,
) -> Origins<S> {
    let births: [u32; LANES] = std::array::from_fn(|lane| birth + lane as u32);
    let parents = births.map(|birth| &spawns[((birth / each) as usize).min(spawns.len() - 1)]);
    let rotation: Quat = context.step.rotation;
    Origins {
        id: Words::from_fn(simd, |lane| parents[lane].id.wrapping_add(births[lane] % each) << 1),
        time: Floats::from_fn(simd, |lane| parents[lane].time),
        position: Vectors::gather(simd, &parents.map(|parent| parent.position)),
        velocity: Vectors::gather(simd, &parents.map(|parent| parent.velocity)),
        tint: Vectors::gather(simd, &parents.map(|parent| parent.tint)),
        rotation: (Vectors::splat(simd, rotation.xyz()), splat(simd, rotation.w)),
    }
}

/// The offset and velocity at birth, in the effect's axes.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn launch<S: Simd>(context: &Context<'_>, id: Words<S>) -> (Vectors<S>, Vectors<S>) {
    let (simd, emitter, recipe) = (id.simd, context.emitter, context.recipe);
    let (point, outward) = sample_shape(context, id);
    let mut direction = match emitter.direction {
        Direction::Axis | Direction::Along(_) => Vectors::splat(simd, recipe.direction),
        Direction::Outward => outward,
        Direction::Around => Vectors::new(point.z, splat(simd, 0.0), -point.x).unit(),
    };
    if emitter.spread > 0.0 {
        let lowest = emitter.spread.to_radians().cos();
        let height = randoms(id, Channel::Spread, 0) * (lowest - 1.0) + 1.0;
        direction = about(direction, on_sphere(height, randoms(id, Channel::Spread, 1)));
    }
    let mut velocity =
        (direction * randoms_in(id, Channel::Speed, emitter.speed)).rotate(recipe.axis);
    if emitter.velocity_jitter != Vec3::ZERO {
        velocity = velocity + in_cube(id, Channel::Jitter) * (2.0 * emitter.velocity_jitter);
    }
    (point.rotate(recipe.axis) + emitter.offset, velocity)
}

/// A point of the shape and the outward direction there.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn sample_shape<S: Simd>(context: &Context<'_>, id: Words<S>) -> (Vectors<S>, Vectors<S>) {
    let simd = id.simd;
    let (u, v) = (randoms(id, Channel::Shape, 0), randoms(id, Channel::Shape, 1));
    let level = on_sphere(splat(simd, 0.0), v);
    match context.emitter.shape {
        Shape::Point => (Vectors::splat(simd, Vec3::ZERO), on_sphere(-u * 2.0 + 1.0, v)),
        Shape::Line { length } => (Vectors::splat(simd, Vec3::Y * length) * (u - 0.5), level),
        Shape::Box { size, shell: false } => {
            let point = in_cube(id, Channel::Shape) * size;
            (point, point.unit())
        }
        Shape::Box { size, shell: true } => on_box(id, size),
        Shape::Sphere { radius, shell } => {
            let outward = on_sphere(-u * 2.0 + 1.0, v);
            (outward * depth(id, shell) * radius, outward)
        }
        Shape::Hemisphere { radius, shell } => {
            let outward = on_sphere(-u + 1.0, v);
            (outward * depth(id, shell) * radius, outward)
        }
        Shape::Disc { radius, inner_radius } => {
            let inner = inner_radius * inner_radius;
            (level * (u * (radius * radius - inner) + inner).sqrt(), level)
        }
        Shape::Cone { radius, height, shell } => {
            let (along, across) =
                if shell { (u.sqrt(), splat(simd, 1.0)) } else { (depth(id, false), u.sqrt()) };
            let ray = level * (across * radius) + Vec3::Y * height;
            (ray * along, ray.unit())
        }
        Shape::Mesh(ref mesh) => on_mesh(mesh, &context.recipe.cumulative_area, id, u, v),
    }
}

/// The greatest of three uniform numbers is distributed as a cube root: uniform in a solid's volume.
#[inline(always)]
fn depth<S: Simd>(id: Words<S>, shell: bool) -> Floats<S> {
    if shell {
        return splat(id.simd, 1.0);
    }
    randoms(id, Channel::Shape, 2).max(randoms(id, Channel::Shape, 3)).max(randoms(
        id,
        Channel::Shape,
        4,
    ))
}

#[inline(always)]
fn in_cube<S: Simd>(id: Words<S>, channel: Channel) -> Vectors<S> {
    Vectors::new(randoms(id, channel, 0), randoms(id, channel, 1), randoms(id, channel, 2))
        - Vec3::splat(0.5)
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn on_sphere<S: Simd>(y: Floats<S>, turns: Floats<S>) -> Vectors<S> {
    let ring = (-y * y + 1.0).max(0.0).sqrt();
    let (sin, cos) = sin_cos_turns(turns);
    Vectors::new(ring * cos, y, ring * sin)
}

/// Reflects `local` so that its Y axis lands on `pole`, mirroring in whichever plane is well conditioned.
#[inline(always)]
fn about<S: Simd>(pole: Vectors<S>, local: Vectors<S>) -> Vectors<S> {
    let simd = pole.x.simd;
    let side = pole.y.simd_lt(-0.5).select(splat(simd, -1.0), splat(simd, 1.0));
    let mirror = Vectors::new(pole.x, pole.y + side, pole.z);
    local.plus(mirror, local.dot(mirror) * -2.0 / mirror.dot(mirror)) * -side
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn on_box<S: Simd>(id: Words<S>, size: Vec3) -> (Vectors<S>, Vectors<S>) {
    let simd = id.simd;
    let areas = Vec3::new(size.y * size.z, size.z * size.x, size.x * size.y);
    let pick = randoms(id, Channel::Shape, 3) * areas.element_sum();
    let y_or_z = Vectors::splat(simd, Vec3::Y)
        .or_else(pick.simd_lt(areas.x + areas.y), Vectors::splat(simd, Vec3::Z));
    let axis = Vectors::splat(simd, Vec3::X).or_else(pick.simd_lt(areas.x), y_or_z);
    let normal = axis * splat(simd, 1.0).copysign(randoms(id, Channel::Shape, 4) - 0.5);
    ((in_cube(id, Channel::Shape).across(axis) + normal * 0.5) * size, normal)
}

#[inline(always)]
fn on_mesh<S: Simd>(
    mesh: &Mesh,
    areas: &[f32],
    id: Words<S>,
    u: Floats<S>,
    v: Floats<S>,
) -> (Vectors<S>, Vectors<S>) {
    let picks = randoms(id, Channel::Shape, 2).to_array();
    let faces = picks.map(|pick| {
        mesh.triangles[areas.partition_point(|&area| area <= pick).min(areas.len() - 1)]
    });
    let [a, b, c] = [0, 1, 2].map(|corner| faces.map(|face| mesh.positions[face[corner] as usize]));
    let a = Vectors::gather(id.simd, &a);
    let (ab, ac) = (Vectors::gather(id.simd, &b) - a, Vectors::gather(id.simd, &c) - a);
    let reach = u.sqrt();
    (a.plus(ab, reach * (-v + 1.0)).plus(ac, reach * v), ab.cross(ac).unit())
}

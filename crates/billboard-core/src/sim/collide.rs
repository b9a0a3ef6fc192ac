//! Swept collision: where along its path a particle first meets a solid.

use glam::{Vec2, Vec3};

use crate::effect::{HeightField, Response};
use crate::playback::plan::{Obstacle, ObstacleKind};
use crate::simd::*;

/// Impacts followed within one step. After the last, the particle waits at the surface.
pub const MAX_IMPACTS: u32 = 4;
/// How far outside a surface a particle is put, in metres, so that rounding cannot leave it inside.
pub const SKIN: f32 = 2e-4;
/// A particle rests, and no longer bounces, when it arrives no faster than a fall of this many seconds.
pub const REST_TIME: f32 = 0.04;

/// The fraction of the path that stands for no impact.
const MISS: f32 = 2.0;

/// The first impact of each lane.
#[derive(Clone, Copy)]
pub(super) struct Impact<S: Simd> {
    /// Of the path; above 1 where there is none.
    pub fraction: Floats<S>,
    /// From the point on the path to just outside the surface.
    pub correction: Vectors<S>,
    pub normal: Vectors<S>,
    pub surface_velocity: Vectors<S>,
    pub bounce: Floats<S>,
    pub friction: Floats<S>,
    pub sticks: Mask<S>,
    pub kills: Mask<S>,
}

/// A straight piece of motion, and the seconds from its two ends to the end of the step.
#[derive(Clone, Copy)]
pub(super) struct Path<S: Simd> {
    pub start: Vectors<S>,
    pub end: Vectors<S>,
    pub time_left: [Floats<S>; 2],
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub(super) fn first_impact<S: Simd>(
    obstacles: &[Obstacle],
    path: Path<S>,
    moving: Mask<S>,
) -> Option<Impact<S>> {
    let simd = path.start.x.simd;
    let (zero, none) = (Vectors::splat(simd, Vec3::ZERO), Mask::splat(simd, false));
    let mut first = Impact {
        fraction: splat(simd, MISS),
        correction: zero,
        normal: zero,
        surface_velocity: zero,
        bounce: zero.x,
        friction: zero.x,
        sticks: none,
        kills: none,
    };
    for obstacle in obstacles {
        // In the obstacle's own frame it stands still, however fast it moves.
        let velocity = Vectors::splat(simd, obstacle.velocity);
        let to_local = obstacle.rotation.conjugate();
        let start =
            (path.start - obstacle.center).plus(velocity, path.time_left[0]).rotate(to_local);
        let end = (path.end - obstacle.center).plus(velocity, path.time_left[1]).rotate(to_local);
        let fraction = entry(obstacle, start, end);
        let sooner = moving & fraction.simd_lt(first.fraction);
        if !sooner.any_true() {
            continue;
        }
        let (height, normal, way_out) =
            surface(obstacle, start.plus(end - start, fraction.min(1.0)));
        first = Impact {
            fraction: sooner.select(fraction, first.fraction),
            correction: (way_out * (-height + SKIN))
                .rotate(obstacle.rotation)
                .or_else(sooner, first.correction),
            normal: normal.rotate(obstacle.rotation).or_else(sooner, first.normal),
            surface_velocity: velocity.or_else(sooner, first.surface_velocity),
            bounce: sooner.select(splat(simd, obstacle.bounce), first.bounce),
            friction: sooner.select(splat(simd, obstacle.friction), first.friction),
            sticks: sooner
                .select(Mask::splat(simd, obstacle.response == Response::Stick), first.sticks),
            kills: sooner
                .select(Mask::splat(simd, obstacle.response == Response::Die), first.kills),
        };
    }
    first.fraction.simd_le(1.0).any_true().then_some(first)
}

/// The fraction of the way at which the solid is entered: 0 if the whole way is inside, or [`MISS`].
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn entry<S: Simd>(obstacle: &Obstacle, start: Vectors<S>, end: Vectors<S>) -> Floats<S> {
    let simd = start.x.simd;
    let (step, miss) = (end - start, splat(simd, MISS));
    let (enter, leave) = match obstacle.kind {
        ObstacleKind::Plane | ObstacleKind::Terrain(_) => {
            let (from, to) = (surface(obstacle, start).0.max(0.0), surface(obstacle, end).0);
            return to.simd_lt(0.0).select(from / (from - to), miss);
        }
        ObstacleKind::Sphere => {
            let length_squared = step.dot(step).max(1e-24);
            let nearest = -start.dot(step) / length_squared;
            let closest = start.plus(step, nearest);
            let inside = -closest.dot(closest) + obstacle.margin * obstacle.margin;
            let half = (inside.max(0.0) / length_squared).sqrt();
            (inside.simd_gt(0.0).select(nearest - half, miss), nearest + half)
        }
        ObstacleKind::Box => {
            let half = obstacle.half_size + obstacle.margin;
            let (x, y, z) = (
                slab(start.x, step.x, half.x),
                slab(start.y, step.y, half.y),
                slab(start.z, step.z, half.z),
            );
            (x.0.max(y.0).max(z.0), x.1.min(y.1).min(z.1))
        }
    };
    let stays_or_enters = enter.simd_ge(0.0) | leave.simd_gt(1.0);
    (enter.simd_le(1.0) & enter.simd_lt(leave) & stays_or_enters).select(enter.max(0.0), miss)
}

#[inline(always)]
fn slab<S: Simd>(start: Floats<S>, step: Floats<S>, half: f32) -> (Floats<S>, Floats<S>) {
    let step = step.abs().max(1e-12).copysign(step);
    let (a, b) = ((-start - half) / step, (-start + half) / step);
    (a.min(b), a.max(b))
}

/// The height of a point above the surface, the normal there, and the direction in which height is measured.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn surface<S: Simd>(obstacle: &Obstacle, point: Vectors<S>) -> (Floats<S>, Vectors<S>, Vectors<S>) {
    let simd = point.x.simd;
    let up = Vectors::splat(simd, Vec3::Y);
    let (height, normal) = match &obstacle.kind {
        ObstacleKind::Plane => (point.y, up),
        ObstacleKind::Sphere => {
            (point.length(), point.unit().or_else(point.length().simd_gt(1e-9), up))
        }
        ObstacleKind::Box => {
            let beyond =
                Vectors::new(point.x.abs(), point.y.abs(), point.z.abs()) - obstacle.half_size;
            let height = beyond.x.max(beyond.y).max(beyond.z);
            let x_or_z = Vectors::splat(simd, Vec3::X)
                .or_else(beyond.x.simd_eq(height), Vectors::splat(simd, Vec3::Z));
            let axis = up.or_else(beyond.y.simd_eq(height), x_or_z);
            (height, axis.or_else(axis.dot(point).simd_ge(0.0), -axis))
        }
        ObstacleKind::Terrain(field) => {
            let samples =
                std::array::from_fn(|lane| terrain(field, Vec2::new(point.x[lane], point.z[lane])));
            let ground = Vectors::gather(simd, &samples);
            return (
                point.y - ground.y - obstacle.margin,
                Vectors::new(-ground.x, up.y, -ground.z).unit(),
                up,
            );
        }
    };
    (height - obstacle.margin, normal, normal)
}

/// The slope along X, the height, and the slope along Z.
fn terrain(field: &HeightField, at: Vec2) -> Vec3 {
    let columns = field.columns as usize;
    let cells = Vec2::new((columns - 1) as f32, (field.heights.len() / columns - 1) as f32);
    let unclamped = (at / field.size + 0.5) * cells;
    let grid = unclamped.clamp(Vec2::ZERO, cells);
    let cell = grid.floor().min(cells - 1.0);
    let within = grid - cell;
    let first =
        (cell.y as usize * columns + cell.x as usize).min(field.heights.len() - columns - 2);
    let [a, b, c, d] = [0, 1, columns, columns + 1].map(|offset| field.heights[first + offset]);
    let (near, far) = (a + (b - a) * within.x, c + (d - c) * within.x);
    let slope = Vec2::new((b - a) + (d - c - b + a) * within.y, far - near) * cells / field.size;
    let slope = Vec2::select(grid.cmpeq(unclamped), slope, Vec2::ZERO);
    Vec3::new(slope.x, near + (far - near) * within.y, slope.y)
}

//! Colliders: how each is lowered, how far it can push, and where a path first meets it.
//!
//! Paths are swept, so nothing tunnels. The tests are those of Ericson, "Real-Time Collision
//! Detection" (2005), chapter 5.

use std::f32::consts::TAU;

use glam::{Quat, UVec3, Vec2, Vec3};

use super::field::Field;
use super::owner::Sweep;
use crate::effect::{Collider, HeightField, Response, Solid};
use crate::simd::*;

/// Impacts followed within one step. After the last, the particle waits at the surface.
pub const MAX_IMPACTS: u32 = 4;
/// How far outside a surface a particle is put, in metres, so that rounding cannot leave it inside.
pub const SKIN: f32 = 2e-4;
/// A particle rests, and no longer bounces, when it arrives no faster than a fall of this many
/// seconds.
pub const REST_TIME: f32 = 0.04;
/// The fraction of the path that stands for no impact.
pub const MISS: f32 = 2.0;

crate::tags! {
    /// As [`Solid`].
    pub enum SolidKind: SOLID {
        Plane,
        Sphere,
        Box,
        Terrain,
        Field,
        Depth,
    }
}

crate::tags! {
    /// As [`Response`].
    pub enum ResponseKind: RESPONSE {
        Bounce,
        Stick,
        Die,
    }
}

crate::record! {
    /// A collider in a playback's simulation space, during one step.
    pub struct ColliderParams {
        /// At the end of the step.
        center: Vec3,
        kind: SolidKind,
        /// A plane's normal is its Y axis.
        rotation: Quat,
        /// How fast its centre moves through the step.
        sweep: Vec3,
        response: ResponseKind,
        /// Of a box. A terrain has that of its grid, and in Y what multiplies its heights. A field
        /// has its corner, and depth its thickness.
        half_size: Vec3,
        /// How far the surface lies outside the bare shape: the particle's radius, plus a sphere's.
        margin: f32,
        bounce: f32,
        friction: f32,
        /// Of a terrain's or a field's grid.
        columns: u32,
        rows: u32,
        /// A unit vector, and the turns a second about it through the step.
        turn_axis: Vec3,
        turn_rate: f32,
        /// What it lends to particles: its centre's velocity, and radians a second about the axis.
        velocity: Vec3,
        spin: f32,
        /// Names it from step to step; never zero.
        key: u32,
        /// What its owner's scale multiplies its lengths by.
        unit: f32,
        /// Of a field's grid. The cell is negative in a mirror image.
        layers: u32,
        cell: f32,
    }
}

/// A collider as the simulators take it.
#[derive(Clone, Debug)]
pub struct PlacedCollider {
    /// All but the samples.
    pub params: ColliderParams,
    /// A terrain's heights, or a field's distances.
    pub samples: Option<std::sync::Arc<[f32]>>,
}

impl PlacedCollider {
    fn field(&self) -> Field<'_> {
        let ColliderParams { columns, rows, layers, half_size: corner, cell, unit, .. } =
            self.params;
        let distances = self.samples.as_deref().unwrap_or_default();
        Field { distances, counts: UVec3::new(columns, rows, layers), corner, cell, unit }
    }
}

impl ColliderParams {
    /// Whether it goes anywhere or turns during the step.
    pub fn moves(&self) -> bool {
        self.sweep != Vec3::ZERO || self.turn_rate != 0.0
    }
}

/// `rotations` are its own at the start and the end of the step.
pub fn lower(
    collider: &Collider,
    key: u32,
    rotations: [Quat; 2],
    sweep: &Sweep,
    particle_radius: f32,
) -> PlacedCollider {
    let Collider { ref solid, position, rotation: _, response, bounce, friction } = *collider;
    let owner = &sweep.to;
    let center = owner.point(position);
    let rotation = owner.rotation * rotations[1].normalize();
    let travel = (center - sweep.from.point(position)) / sweep.seconds;
    let (turn_axis, angle) = turn_between(sweep.from.rotation * rotations[0].normalize(), rotation);
    let bare = |kind| ColliderParams {
        center,
        kind,
        rotation,
        sweep: travel,
        response: match response {
            Response::Bounce => ResponseKind::Bounce,
            Response::Stick => ResponseKind::Stick,
            Response::Die => ResponseKind::Die,
        },
        half_size: Vec3::ZERO,
        margin: particle_radius,
        bounce,
        friction,
        columns: 0,
        rows: 0,
        turn_axis,
        turn_rate: angle / TAU / sweep.seconds,
        velocity: travel * sweep.real_motion,
        spin: angle / sweep.seconds * sweep.real_turn,
        key,
        unit: owner.scale.abs(),
        layers: 0,
        cell: 0.0,
    };
    let scale = owner.scale.abs();
    let params = match *solid {
        Solid::Plane { normal } => {
            let mut plane = bare(SolidKind::Plane);
            let normal = normal.normalize() * owner.scale.signum();
            plane.rotation *= Quat::from_rotation_arc(Vec3::Y, normal);
            plane
        }
        Solid::Sphere { radius } => {
            ColliderParams { margin: particle_radius + radius * scale, ..bare(SolidKind::Sphere) }
        }
        Solid::Box { size } => {
            ColliderParams { half_size: size * scale / 2.0, ..bare(SolidKind::Box) }
        }
        Solid::HeightField(HeightField { size, columns, ref heights }) => {
            let mut params = ColliderParams {
                half_size: Vec3::new(size.x * scale / 2.0, scale, size.y * owner.scale / 2.0),
                columns,
                rows: heights.len() as u32 / columns,
                ..bare(SolidKind::Terrain)
            };
            // A negative scale is a half turn about Z, and Z reversed.
            if owner.scale < 0.0 {
                params.rotation *= Quat::from_xyzw(0.0, 0.0, 1.0, 0.0);
            }
            return PlacedCollider { params, samples: Some(heights.clone()) };
        }
        Solid::DistanceField(ref field) => {
            let [columns, rows, layers] = field.counts().to_array();
            let cell = field.cell * owner.scale;
            let params = ColliderParams {
                half_size: field.corner * owner.scale,
                columns,
                rows,
                layers,
                cell,
                ..bare(SolidKind::Field)
            };
            return PlacedCollider { params, samples: Some(field.distances.clone()) };
        }
        Solid::Depth { thickness } => ColliderParams {
            half_size: Vec3::splat(thickness * scale),
            sweep: Vec3::ZERO,
            turn_rate: 0.0,
            velocity: Vec3::ZERO,
            spin: 0.0,
            ..bare(SolidKind::Depth)
        },
    };
    PlacedCollider { params, samples: None }
}

/// The axis and the radians of the shorter way.
fn turn_between(from: Quat, to: Quat) -> (Vec3, f32) {
    let turn = to * from.conjugate();
    let sine = turn.xyz().length();
    if from == to || sine < 1e-7 {
        return (Vec3::Y, 0.0);
    }
    (turn.xyz() / sine.copysign(turn.w), 2.0 * sine.atan2(turn.w.abs()))
}

/// How much farther from `origin` a collider can put a particle by pushing it out.
pub fn farthest_push(collider: &ColliderParams, origin: Vec3) -> f32 {
    if collider.moves() {
        return f32::INFINITY;
    }
    match collider.kind {
        SolidKind::Plane => {
            let height = (collider.rotation * Vec3::Y).dot(origin - collider.center);
            (collider.margin - height).max(0.0)
        }
        SolidKind::Sphere | SolidKind::Box => collider.half_size.min_element() + collider.margin,
        SolidKind::Terrain | SolidKind::Field | SolidKind::Depth => f32::INFINITY,
    }
}

/// The first impact of each lane.
#[derive(Clone, Copy)]
pub struct Impact<S: Simd> {
    /// Of the path; above 1 where there is none.
    pub fraction: Floats<S>,
    /// From the point on the path to just outside the surface.
    pub correction: Vectors<S>,
    /// How much farther the surface goes in the rest of the step than its velocity says.
    pub carry: Vectors<S>,
    pub normal: Vectors<S>,
    pub surface_velocity: Vectors<S>,
    pub bounce: Floats<S>,
    pub friction: Floats<S>,
    pub sticks: Mask<S>,
    pub kills: Mask<S>,
    pub key: Words<S>,
}

/// A straight piece of motion.
#[derive(Clone, Copy)]
pub struct Path<S: Simd> {
    pub start: Vectors<S>,
    pub end: Vectors<S>,
    /// The seconds from each end to the end of the step.
    pub time_left_at_start: Floats<S>,
    pub time_left_at_end: Floats<S>,
    /// Whether it is the first of its step.
    pub is_first: bool,
    /// Added to each collider's margin.
    pub radius: Floats<S>,
}

/// A solid's surface, as seen from a point.
struct Surface<S: Simd> {
    /// Of the point; negative inside.
    height: Floats<S>,
    normal: Vectors<S>,
    /// The direction in which height is measured.
    way_out: Vectors<S>,
}

/// The fractions of a path at which it enters and leaves a convex solid.
struct Crossing<S: Simd> {
    enter: Floats<S>,
    leave: Floats<S>,
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn first_impact<S: Simd>(
    colliders: &[PlacedCollider],
    path: Path<S>,
    moving: Mask<S>,
) -> Option<Impact<S>> {
    let simd = path.start.x.simd;
    let zero = Vectors::splat(simd, Vec3::ZERO);
    let mut first = Impact {
        fraction: splat(simd, MISS),
        correction: zero,
        carry: zero,
        normal: zero,
        surface_velocity: zero,
        bounce: zero.x,
        friction: zero.x,
        sticks: Mask::splat(simd, false),
        kills: Mask::splat(simd, false),
        key: Words::splat(simd, 0),
    };
    for collider in colliders {
        // In the collider's own coordinates it stands still, however fast it moves.
        let params = &collider.params;
        let start = to_local(params, path.start, path.time_left_at_start);
        let end = to_local(params, path.end, path.time_left_at_end);

        let mut fraction = entry(collider, start, end, path.radius);
        if path.is_first {
            // What lies on the surface is held at once. Falling through the skin in every step, it
            // would creep down a slope.
            let near = surface(collider, start, path.radius);
            let is_on_it = (near.height - SKIN).abs().simd_le(SKIN);
            let presses = is_on_it & (end - start).dot(near.normal).simd_lt(0.0);
            fraction = presses.select(zero.x, fraction);
        }
        let sooner = moving & fraction.simd_lt(first.fraction);
        if !sooner.any_true() {
            continue;
        }
        let met = meet(collider, path, [start, end], fraction.min(1.0));
        let (sticks, kills) = match params.response {
            ResponseKind::Bounce => (false, false),
            ResponseKind::Stick => (true, false),
            ResponseKind::Die => (false, true),
        };
        first = Impact {
            fraction: sooner.select(fraction, first.fraction),
            correction: met.correction.or_else(sooner, first.correction),
            carry: met.carry.or_else(sooner, first.carry),
            normal: met.normal.or_else(sooner, first.normal),
            surface_velocity: met.velocity.or_else(sooner, first.surface_velocity),
            bounce: sooner.select(splat(simd, params.bounce), first.bounce),
            friction: sooner.select(splat(simd, params.friction), first.friction),
            sticks: sooner.select(Mask::splat(simd, sticks), first.sticks),
            kills: sooner.select(Mask::splat(simd, kills), first.kills),
            key: sooner.select(Words::splat(simd, params.key), first.key),
        };
    }
    first.fraction.simd_le(1.0).any_true().then_some(first)
}

/// An offset from a collider's centre, after it has turned with the collider for some seconds.
#[inline(always)]
pub fn turned<S: Simd>(
    params: &ColliderParams,
    offset: Vectors<S>,
    seconds: Floats<S>,
) -> Vectors<S> {
    if params.turn_rate == 0.0 {
        return offset;
    }
    let (sin, cos) = sin_cos_turns(seconds * (0.5 * params.turn_rate));
    offset.rotate_each(Vectors::splat(seconds.simd, params.turn_axis) * sin, cos)
}

/// A point in a collider's own coordinates, some seconds before the end of the step.
#[inline(always)]
pub fn to_local<S: Simd>(
    params: &ColliderParams,
    point: Vectors<S>,
    time_left: Floats<S>,
) -> Vectors<S> {
    let offset =
        (point - params.center).plus(Vectors::splat(time_left.simd, params.sweep), time_left);
    turned(params, offset, time_left).rotate(params.rotation.conjugate())
}

/// A surface at the moment that a path meets it. The fields are those of [`Impact`].
struct Meeting<S: Simd> {
    correction: Vectors<S>,
    carry: Vectors<S>,
    normal: Vectors<S>,
    velocity: Vectors<S>,
}

/// `ends` are those of the path, in the collider's own coordinates.
#[inline(always)]
fn meet<S: Simd>(
    collider: &PlacedCollider,
    path: Path<S>,
    ends: [Vectors<S>; 2],
    fraction: Floats<S>,
) -> Meeting<S> {
    let simd = fraction.simd;
    let params = &collider.params;
    let zero = Vectors::splat(simd, Vec3::ZERO);
    let local = ends[0].plus(ends[1] - ends[0], fraction);
    let met = surface(collider, local, path.radius);
    let gap = met.height.simd_lt(0.5 * SKIN).select(-met.height + SKIN, zero.x);
    let mut correction = (met.way_out * gap).rotate(params.rotation);
    let final_normal = met.normal.rotate(params.rotation);
    if !params.moves() {
        return Meeting { correction, carry: zero, normal: final_normal, velocity: zero };
    }

    let time_left = (path.time_left_at_end - path.time_left_at_start)
        .mul_add(fraction, path.time_left_at_start);
    let final_offset = local.rotate(params.rotation) + correction;
    let offset = turned(params, final_offset, -time_left);
    let still_to_go = Vectors::splat(simd, params.sweep) * time_left;
    if params.turn_rate != 0.0 {
        let on_path = path.start.plus(path.end - path.start, fraction);
        correction = offset - still_to_go - (on_path - params.center);
    }
    let velocity =
        Vectors::splat(simd, params.turn_axis * params.spin).cross(offset) + params.velocity;
    let excess = still_to_go + (final_offset - offset) - velocity * time_left;
    Meeting {
        correction,
        carry: final_normal * excess.dot(final_normal).max(0.0),
        normal: turned(params, final_normal, -time_left),
        velocity,
    }
}

/// The fraction of the way at which the solid is entered: 0 if the whole way is inside, or
/// [`MISS`].
#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn entry<S: Simd>(
    collider: &PlacedCollider,
    start: Vectors<S>,
    end: Vectors<S>,
    radius: Floats<S>,
) -> Floats<S> {
    let margin = radius + collider.params.margin;
    let params = &collider.params;
    let travel = end - start;
    let miss = splat(start.x.simd, MISS);
    let Crossing { enter, leave } = match params.kind {
        SolidKind::Depth => return miss,
        SolidKind::Field => {
            let field = collider.field();
            let entry = |lane| {
                field.entry(lane_of(start, lane), lane_of(end, lane), margin[lane]).unwrap_or(MISS)
            };
            return Floats::from_fn(start.x.simd, entry);
        }
        SolidKind::Plane | SolidKind::Terrain => {
            let before = surface(collider, start, radius).height.max(0.0);
            let after = surface(collider, end, radius).height;
            return after.simd_lt(0.0).select(before / (before - after), miss);
        }
        SolidKind::Sphere => {
            let length_squared = travel.dot(travel).max(1e-24);
            let nearest = -start.dot(travel) / length_squared;
            let closest = start.plus(travel, nearest);
            let inside = -closest.dot(closest) + margin * margin;
            let half = (inside.max(0.0) / length_squared).sqrt();
            let enter = inside.simd_gt(0.0).select(nearest - half, miss);
            Crossing { enter, leave: nearest + half }
        }
        SolidKind::Box => {
            let half = Vectors::new(margin, margin, margin) + params.half_size;
            let x = slab(start.x, travel.x, half.x);
            let y = slab(start.y, travel.y, half.y);
            let z = slab(start.z, travel.z, half.z);
            let enter = x.enter.max(y.enter).max(z.enter);
            Crossing { enter, leave: x.leave.min(y.leave).min(z.leave) }
        }
    };
    let stays_or_enters = enter.simd_ge(0.0) | leave.simd_gt(1.0);
    (enter.simd_le(1.0) & enter.simd_lt(leave) & stays_or_enters).select(enter.max(0.0), miss)
}

#[inline(always)]
fn slab<S: Simd>(start: Floats<S>, travel: Floats<S>, half: Floats<S>) -> Crossing<S> {
    let travel = travel.abs().max(1e-12).copysign(travel);
    let low = (-start - half) / travel;
    let high = (-start + half) / travel;
    Crossing { enter: low.min(high), leave: low.max(high) }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn surface<S: Simd>(collider: &PlacedCollider, point: Vectors<S>, radius: Floats<S>) -> Surface<S> {
    let margin = radius + collider.params.margin;
    let simd = point.x.simd;
    let params = &collider.params;
    let up = Vectors::splat(simd, Vec3::Y);
    match params.kind {
        SolidKind::Plane => Surface { height: point.y - margin, normal: up, way_out: up },
        SolidKind::Sphere => {
            let normal = point.unit().or_else(point.length().simd_gt(1e-9), up);
            Surface { height: point.length() - margin, normal, way_out: normal }
        }
        SolidKind::Box => {
            let folded = Vectors::new(point.x.abs(), point.y.abs(), point.z.abs());
            let beyond = folded - params.half_size;
            let height = beyond.x.max(beyond.y).max(beyond.z);
            let x_or_z = Vectors::splat(simd, Vec3::X)
                .or_else(beyond.x.simd_eq(height), Vectors::splat(simd, Vec3::Z));
            let axis = up.or_else(beyond.y.simd_eq(height), x_or_z);
            let normal = axis.or_else(axis.dot(point).simd_ge(0.0), -axis);
            Surface { height: height - margin, normal, way_out: normal }
        }
        SolidKind::Depth => Surface { height: up.y * f32::MAX, normal: up, way_out: up },
        SolidKind::Field => {
            let field = collider.field();
            let found: [_; LANES] = std::array::from_fn(|lane| field.at(lane_of(point, lane)));
            let gradient = Vectors::gather(simd, &found.map(|own| own.1));
            let steepness = gradient.length();
            let normal = gradient.unit().or_else(steepness.simd_gt(1e-6), up);
            let height =
                (Floats::from_fn(simd, |lane| found[lane].0) - margin) / steepness.max(0.5);
            Surface { height, normal, way_out: normal }
        }
        SolidKind::Terrain => {
            let heights = collider.samples.as_deref().unwrap_or_default();
            let ground_at =
                |lane| terrain(params, heights, Vec2::new(point.x[lane], point.z[lane]));
            let ground = Vectors::gather(simd, &std::array::from_fn(ground_at));
            let normal = Vectors::new(-ground.x, up.y, -ground.z).unit();
            Surface { height: point.y - ground.y - margin, normal, way_out: up }
        }
    }
}

#[inline(always)]
fn lane_of<S: Simd>(vectors: Vectors<S>, lane: usize) -> Vec3 {
    Vec3::new(vectors.x[lane], vectors.y[lane], vectors.z[lane])
}

/// The slope along X, the height, and the slope along Z.
fn terrain(params: &ColliderParams, heights: &[f32], at: Vec2) -> Vec3 {
    let columns = params.columns as usize;
    let size = 2.0 * Vec2::new(params.half_size.x, params.half_size.z);
    let cells = Vec2::new((params.columns - 1) as f32, (params.rows - 1) as f32);
    let unclamped = (at / size + 0.5) * cells;
    let grid = unclamped.clamp(Vec2::ZERO, cells);
    let cell = grid.floor().min(cells - 1.0);
    let within = grid - cell;

    let first = (cell.y as usize * columns + cell.x as usize).min(heights.len() - columns - 2);
    let [a, b, c, d] = [0, 1, columns, columns + 1].map(|offset| heights[first + offset]);
    let near = a + (b - a) * within.x;
    let far = c + (d - c) * within.x;
    let rise = Vec2::new((b - a) + (d - c - b + a) * within.y, far - near);
    // Beyond the grid the edge heights continue, so the ground is level in that direction.
    let slope = Vec2::select(grid.cmpeq(unclamped), rise * cells / size, Vec2::ZERO);
    Vec3::new(slope.x, near + (far - near) * within.y, slope.y) * params.half_size.y
}

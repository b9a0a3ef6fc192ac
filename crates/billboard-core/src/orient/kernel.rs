//! The SIMD twin of `basis.rs`: eight billboards at a time.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Affine3A, Vec2, Vec3};

use super::basis::{Arc, PARALLEL, USABLE, unit_or};
use super::transpose::{
    Group, write_corners, write_matrices_3x4, write_matrices_4x4, write_vectors,
};
use super::{Batch, Layout, Mode, ModelPlane, Orientation, Placement};
use crate::camera::{Basis, Camera};
use crate::limits::MAX_CORNERS;
use crate::simd::*;

/// Below this squared sine a cross product has lost too many digits to use without correction.
const ILL_CONDITIONED: f32 = 1e-2;

/// A mode, reduced to the work that differs between billboards.
#[derive(Clone, Copy)]
enum Rule {
    Shared(Basis),
    Viewpoint {
        up: Vec3,
    },
    /// The batch's own axes replace `shared` when it has them.
    Axis {
        shared: Vec3,
    },
    Arc(Arc),
}

pub(super) struct Kernel<'a> {
    batch: Batch<'a>,
    layout: Layout<'a>,
    rule: Rule,
    view: Basis,
    handedness: f32,
    /// The point to face, in output coordinates; `None` where every billboard faces `view.look`.
    focus: Option<Vec3>,
    /// From input to output coordinates.
    transform: Option<Affine3A>,
    scale: Vec2,
    orientation: Orientation,
}

impl<'a> Kernel<'a> {
    pub fn new(
        batch: &Batch<'a>,
        orientation: &Orientation,
        camera: &Camera,
        layout: Layout<'a>,
    ) -> Self {
        let view = camera.basis();
        let origin = batch.anchor.map_or(glam::DVec3::ZERO, |_| camera.position());
        let eye = (!camera.is_orthographic()).then(|| camera.position());
        let focus = match orientation.mode {
            Mode::ViewPlane | Mode::AxisViewPlane(_) | Mode::Fixed(_) => None,
            _ => orientation.target.or(eye).map(|point| (point - origin).as_vec3()),
        };
        let rule = match orientation.mode {
            Mode::Axis(axis) | Mode::AxisViewPlane(axis)
                if focus.is_some() || batch.axes.is_some() =>
            {
                Rule::Axis { shared: unit_or(axis, view.up) }
            }
            Mode::Velocity { .. } => Rule::Axis { shared: view.up },
            Mode::Viewpoint if focus.is_some() => Rule::Viewpoint { up: view.up },
            Mode::ViewpointUp(up) if focus.is_some() => {
                Rule::Viewpoint { up: unit_or(up, view.up) }
            }
            Mode::ShortestArc(from) if focus.is_some() => {
                Rule::Arc(Arc::new(orientation.plane, camera, from))
            }
            _ => Rule::Shared(orientation.basis(camera, &Placement::default())),
        };
        let shift =
            batch.anchor.map(|anchor| Affine3A::from_translation((anchor - origin).as_vec3()));
        let transform = [shift, batch.parent].into_iter().flatten().reduce(|a, b| a * b);
        let scale =
            batch.parent.map_or(Vec2::ONE, |p| Vec2::new(p.x_axis.length(), p.y_axis.length()));
        let batch = *batch;
        let orientation = *orientation;
        let handedness = camera.handedness();
        Self { batch, layout, rule, view, handedness, focus, transform, scale, orientation }
    }

    /// Orients the billboards in `range` into `out`, which holds exactly their floats.
    pub fn run(&self, range: Range<usize>, out: &mut [f32]) {
        let stride = self.layout.stride() / 4;
        let whole = range.len() / LANES * LANES;
        let (body, tail) = out.split_at_mut(whole * stride);
        self.run_groups(&self.batch.map_columns(|_, column| &column[range.start..][..whole]), body);

        // The last few go through the same code, padded to a whole group.
        if !tail.is_empty() {
            let mut padded = [[0.0; LANES]; 9];
            let _ = self.batch.map_columns(|index, column| {
                padded[index][..range.len() - whole]
                    .copy_from_slice(&column[range.start + whole..range.end]);
                column
            });
            let mut group = [0.0; LANES * 3 * MAX_CORNERS];
            self.run_groups(
                &self.batch.map_columns(|index, _| &padded[index]),
                &mut group[..LANES * stride],
            );
            tail.copy_from_slice(&group[..tail.len()]);
        }
    }

    fn run_groups(&self, batch: &Batch<'_>, out: &mut [f32]) {
        dispatch!(batch.level, simd => self.each_group(simd, batch, out));
    }

    #[inline(always)]
    fn each_group<S: Simd>(&self, simd: S, batch: &Batch<'_>, out: &mut [f32]) {
        let Orientation { pivot, plane, .. } = self.orientation;
        let sized =
            batch.sizes.is_some() || self.scale != Vec2::ONE || self.orientation.stretch() != 0.0;
        let modified = sized || batch.rolls.is_some() || pivot != Vec2::ZERO;

        // Bare positions to 3×4 matrices is the common case; its own loop keeps everything in
        // registers.
        if let (
            Rule::Viewpoint { up },
            Layout::Matrix3x4,
            ModelPlane::Xy,
            Some(focus),
            None,
            false,
        ) = (self.rule, self.layout, plane, self.focus, self.transform, modified)
        {
            return self.bare_viewpoint(simd, batch, [focus, up], out);
        }

        for (index, out) in out.chunks_exact_mut(LANES * self.layout.stride() / 4).enumerate() {
            let at = index * LANES;
            let mut group = self.orient(simd, batch, at);
            if sized && !matches!(self.layout, Layout::Basis) {
                self.resize(&mut group.axes, batch, at);
            }
            let [right, up, look] = group.axes;
            if pivot != Vec2::ZERO {
                group.center = group.center - right * pivot.x - up * pivot.y;
            }
            let in_plane = match plane {
                ModelPlane::Xy => group,
                ModelPlane::Xz => Group { axes: [-right, look, up], ..group },
            };
            match self.layout {
                Layout::Basis => write_vectors(&group.axes, out),
                Layout::Matrix3x4 => write_matrices_3x4(in_plane, out),
                Layout::Matrix4x4 => write_matrices_4x4(in_plane, out),
                Layout::Corners(outline) => write_corners(group, outline.corners(), out),
            }
        }
    }

    /// The square roots of the next group are started before this one is written, which hides their
    /// latency.
    #[inline(always)]
    fn bare_viewpoint<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        [focus, up]: [Vec3; 2],
        out: &mut [f32],
    ) {
        let Some(last) = (out.len() / (LANES * 12)).checked_sub(1) else { return };
        let focus = Vectors::splat(simd, focus);
        let hint = Vectors::splat(simd, up * self.handedness);
        let mut next = inverse_lengths(focus - Vectors::load(simd, &batch.positions, 0), hint);
        for (index, out) in out.chunks_exact_mut(LANES * 12).enumerate() {
            let ahead = Vectors::load(simd, &batch.positions, last.min(index + 1) * LANES);
            let (usable, [of_offset, of_side]) =
                std::mem::replace(&mut next, inverse_lengths(focus - ahead, hint));
            let center = Vectors::load(simd, &batch.positions, index * LANES);
            let offset = focus - center;
            let axes = if usable {
                let right = hint.cross(offset) * of_side;
                let look = offset * of_offset;
                [right, look.cross(right) * self.handedness, look]
            } else {
                self.viewpoint(offset, up)
            };
            write_matrices_3x4(Group { axes, center }, out);
        }
    }

    #[inline(always)]
    fn orient<S: Simd>(&self, simd: S, batch: &Batch<'_>, at: usize) -> Group<S> {
        let mut center = Vectors::load(simd, &batch.positions, at);
        if let Some(transform) = &self.transform {
            center = Vectors::splat(simd, transform.translation.into())
                .plus(Vectors::splat(simd, transform.x_axis.into()), center.x)
                .plus(Vectors::splat(simd, transform.y_axis.into()), center.y)
                .plus(Vectors::splat(simd, transform.z_axis.into()), center.z);
        }
        let offset = match self.focus {
            Some(focus) => Vectors::splat(simd, focus) - center,
            None => Vectors::splat(simd, self.view.look),
        };
        let [mut right, mut up, look] = match self.rule {
            Rule::Shared(basis) => splat_basis(simd, basis),
            Rule::Viewpoint { up } => self.viewpoint(offset, up),
            Rule::Axis { shared } => match &batch.axes {
                Some(axes) => {
                    self.about_axis(offset, units_or(Vectors::load(simd, axes, at), self.view.up))
                }
                None => self.about_axis(offset, Vectors::splat(simd, shared)),
            },
            Rule::Arc(arc) => shortest_arc(&arc, units_or(offset, self.view.look)),
        };
        if let Some(rolls) = batch.rolls {
            let (sin, cos) = sin_cos_turns(load(simd, rolls, at) * TAU.recip());
            let rolled_right = (right * cos).plus(up, sin);
            up = (up * cos).plus(right, -sin);
            right = rolled_right;
        }
        Group { axes: [right, up, look], center }
    }

    #[inline(always)]
    fn resize<S: Simd>(&self, [right, up, _]: &mut [Vectors<S>; 3], batch: &Batch<'_>, at: usize) {
        let simd = right.x.simd;
        let mut width = splat(simd, self.scale.x);
        let mut height = splat(simd, self.scale.y);
        if let Some([widths, heights]) = batch.sizes {
            width *= load(simd, widths, at);
            height *= load(simd, heights, at);
        }
        if let (Some(velocities), Mode::Velocity { stretch }) = (&batch.axes, self.orientation.mode)
        {
            height += Vectors::load(simd, velocities, at).length() * stretch;
        }
        *right = *right * width;
        *up = *up * height;
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn viewpoint<S: Simd>(&self, offset: Vectors<S>, up_hint: Vec3) -> [Vectors<S>; 3] {
        let hint = Vectors::splat(offset.x.simd, up_hint * self.handedness);
        let (usable, [of_offset, of_side]) = inverse_lengths(offset, hint);
        let (right, look) = if usable {
            (hint.cross(offset) * of_side, offset * of_offset)
        } else {
            let look = units_or(offset, self.view.look);
            (self.right_across(hint.cross(look), look), look)
        };
        [right, look.cross(right) * self.handedness, look]
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn about_axis<S: Simd>(&self, offset: Vectors<S>, up: Vectors<S>) -> [Vectors<S>; 3] {
        let mirrored_up = up * self.handedness;
        let side = mirrored_up.cross(offset);
        let side_squared = side.dot(side);
        let right = if well_conditioned(offset.dot(offset), side_squared) {
            side * side_squared.sqrt().recip()
        } else {
            self.right_across(mirrored_up.cross(units_or(offset, self.view.look)), up)
        };
        [right, up, right.cross(mirrored_up)]
    }

    #[inline(always)]
    fn right_across<S: Simd>(&self, side: Vectors<S>, fixed: Vectors<S>) -> Vectors<S> {
        let [view_right, view_up, _] = splat_basis(side.x.simd, self.view);
        let stand_in = view_right.or_else(view_right.dot(fixed).abs().simd_lt(0.99), view_up);
        side.or_else(side.dot(side).simd_ge(PARALLEL), stand_in).across(fixed).unit()
    }
}

impl<'a> Batch<'a> {
    /// The same batch over other slices. `replace` gets each column with a number below 9.
    fn map_columns<'b>(&self, mut replace: impl FnMut(usize, &'a [f32]) -> &'b [f32]) -> Batch<'b> {
        let mut index = 0;
        let mut next = |column| {
            index += 1;
            replace(index - 1, column)
        };
        Batch {
            positions: self.positions.map(&mut next),
            sizes: self.sizes.map(|sizes| sizes.map(&mut next)),
            rolls: self.rolls.map(&mut next),
            axes: self.axes.map(|axes| axes.map(&mut next)),
            parent: self.parent,
            anchor: self.anchor,
            level: self.level,
        }
    }
}

/// Of the offset and of its cross product with the hint, and whether they can be used. Crossing
/// with the raw offset lets the two square roots overlap.
#[inline(always)]
fn inverse_lengths<S: Simd>(offset: Vectors<S>, hint: Vectors<S>) -> (bool, [Floats<S>; 2]) {
    let side = hint.cross(offset);
    let distance_squared = offset.dot(offset);
    let side_squared = side.dot(side);
    (
        well_conditioned(distance_squared, side_squared),
        [distance_squared.sqrt().recip(), side_squared.sqrt().recip()],
    )
}

/// False also for zero, overflowing and NaN distances.
#[inline(always)]
fn well_conditioned<S: Simd>(distance_squared: Floats<S>, side_squared: Floats<S>) -> bool {
    side_squared.simd_gt(distance_squared.mul_add(ILL_CONDITIONED, USABLE.start)).all_true()
}

#[inline(always)]
fn units_or<S: Simd>(vectors: Vectors<S>, fallback: Vec3) -> Vectors<S> {
    let squared = vectors.dot(vectors);
    let usable = squared.simd_ge(USABLE.start) & squared.simd_lt(USABLE.end);
    (vectors * squared.sqrt().recip()).or_else(usable, Vectors::splat(squared.simd, fallback))
}

#[inline(always)]
fn splat_basis<S: Simd>(simd: S, basis: Basis) -> [Vectors<S>; 3] {
    [
        Vectors::splat(simd, basis.right),
        Vectors::splat(simd, basis.up),
        Vectors::splat(simd, basis.look),
    ]
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn shortest_arc<S: Simd>(arc: &Arc, toward: Vectors<S>) -> [Vectors<S>; 3] {
    let simd = toward.x.simd;
    let sum = toward + arc.from;
    let sum_squared = sum.dot(sum);
    let distinct = sum_squared.simd_ge(PARALLEL);
    let axis = Vectors::splat(simd, arc.from)
        .cross(sum)
        .or_else(distinct, Vectors::splat(simd, arc.half_turn));
    let w = distinct.select(sum_squared * 0.5, splat(simd, 0.0));
    let scale = w.mul_add(w, axis.dot(axis)).sqrt().recip();
    let axis = axis * scale;
    let w = w * scale;
    let [right, up, look] = splat_basis(simd, arc.rest);
    [right.rotate_each(axis, w), up.rotate_each(axis, w), look.rotate_each(axis, w)]
}

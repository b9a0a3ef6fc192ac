//! The orientation formulas in `f64`, written from the equations and sharing no code with the
//! library. The GPU crate's tests include this file too.

use proptest::prelude::*;

use super::glam::{DQuat, DVec3, Quat, Vec2, Vec3, camera};
use super::{Camera, Mode, ModelPlane, Orientation, Placement};

/// A camera described by its parts, so that the reference need not take matrices apart.
#[derive(Clone, Copy, Debug)]
pub struct Viewer {
    pub eye: Vec3,
    pub forward: Vec3,
    pub up: Vec3,
    pub left_handed: bool,
    pub orthographic: bool,
}

impl Viewer {
    pub fn camera(&self) -> Camera {
        use camera::{lh, rh};
        let view = if self.left_handed { lh::view::look_to_mat4 } else { rh::view::look_to_mat4 };
        let projection = match (self.left_handed, self.orthographic) {
            (false, false) => rh::proj::directx::perspective(0.9, 1.0, 0.1, 200.0),
            (true, false) => lh::proj::directx::perspective(0.9, 1.0, 0.1, 200.0),
            (false, true) => rh::proj::directx::orthographic(-8.0, 8.0, -8.0, 8.0, 0.1, 200.0),
            (true, true) => lh::proj::directx::orthographic(-8.0, 8.0, -8.0, 8.0, 0.1, 200.0),
        };
        let camera =
            Camera::new(view(self.eye, self.forward.normalize(), self.up), projection).unwrap();
        camera.with_position(self.eye.into()).unwrap()
    }

    /// Right, up and look; `None` near a degenerate case, where no accuracy is promised.
    pub fn basis(&self, orientation: &Orientation, placement: &Placement) -> Option<[DVec3; 3]> {
        let hand = if self.left_handed { -1.0 } else { 1.0 };
        let unit = |v: DVec3| (v.length() > 0.15).then(|| v.normalize());
        let back = -self.forward.as_dvec3().normalize();
        let view_right = self.up.as_dvec3().cross(back).normalize() * hand;
        let view_up = back.cross(view_right) * hand;
        let toward = match orientation.target {
            None if self.orthographic => back,
            target => unit((target.unwrap_or(self.eye.into()) - placement.position) / 10.0)?,
        };
        let spherical = |hint: DVec3| {
            let right = unit(hint.normalize().cross(toward))? * hand;
            Some([right, toward.cross(right) * hand, toward])
        };
        let cylindrical = |axis: Vec3, toward: DVec3| {
            let up = unit(placement.axis.unwrap_or(axis).as_dvec3())?;
            let right = unit(up.cross(toward))? * hand;
            Some([right, up, right.cross(up) * hand])
        };
        let (rest, mirror) = match orientation.plane {
            ModelPlane::Xz => ([-DVec3::X, DVec3::Z, DVec3::Y * hand], DVec3::new(1.0, hand, 1.0)),
            _ => ([DVec3::X, DVec3::Y, DVec3::Z * hand], DVec3::new(1.0, 1.0, hand)),
        };
        let [right, up, look] = match orientation.mode {
            Mode::ViewPlane => [view_right, view_up, back],
            Mode::Viewpoint => spherical(view_up)?,
            Mode::ViewpointUp(hint) => spherical(hint.as_dvec3())?,
            Mode::Axis(axis) => cylindrical(axis, toward)?,
            Mode::AxisViewPlane(axis) => cylindrical(axis, back)?,
            Mode::Velocity { .. } => cylindrical(Vec3::ZERO, toward)?,
            Mode::ShortestArc(from) => {
                let from = (from.as_dvec3() * mirror).normalize();
                let rotation =
                    DQuat::from_axis_angle(unit(from.cross(toward))?, from.dot(toward).acos());
                rest.map(|axis| rotation * axis)
            }
            Mode::Fixed(rotation) => rest.map(|axis| rotation.as_dquat().normalize() * axis),
            #[allow(unreachable_patterns, reason = "reachable from outside the crate")]
            other => panic!("no reference for {other:?}"),
        };
        let roll = DQuat::from_axis_angle(look, f64::from(placement.roll) * hand);
        Some([roll * right, roll * up, look])
    }

    /// The world position of a point of the model, given in sizes from its centre.
    pub fn point(
        &self,
        orientation: &Orientation,
        placement: &Placement,
        model: Vec2,
    ) -> Option<DVec3> {
        let [right, up, _] = self.basis(orientation, placement)?;
        let mut size = placement.size;
        if let Mode::Velocity { stretch } = orientation.mode {
            size.y += stretch * placement.axis?.length();
        }
        let offset = ((model - orientation.pivot) * size).as_dvec2();
        Some(placement.position + right * offset.x + up * offset.y)
    }
}

pub fn vectors(reach: f32) -> impl Strategy<Value = Vec3> {
    proptest::array::uniform3(-reach..reach).prop_map(Vec3::from)
}

pub fn directions() -> impl Strategy<Value = Vec3> {
    vectors(2.0).prop_filter("too short", |v| v.length() > 0.3)
}

pub fn viewers() -> impl Strategy<Value = Viewer> {
    (vectors(10.0), directions(), directions(), any::<(bool, bool)>())
        .prop_filter("up is ahead", |(_, forward, up, _)| {
            forward.normalize().cross(up.normalize()).length() > 0.3
        })
        .prop_map(|(eye, forward, up, (left_handed, orthographic))| Viewer {
            eye,
            forward,
            up,
            left_handed,
            orthographic,
        })
}

pub fn modes(v: Vec3) -> [Mode; 8] {
    [
        Mode::ViewPlane,
        Mode::Viewpoint,
        Mode::ViewpointUp(v),
        Mode::Axis(v),
        Mode::AxisViewPlane(v),
        Mode::ShortestArc(v),
        Mode::Velocity { stretch: 0.25 },
        Mode::Fixed(Quat::from_scaled_axis(v)),
    ]
}

pub fn orientations() -> impl Strategy<Value = Orientation> {
    use proptest::option::of;
    (0..8usize, directions(), of(vectors(10.0)), of(vectors(0.5)), any::<bool>()).prop_map(
        |(mode, v, target, pivot, xz)| {
            Orientation::from(modes(v)[mode])
                .target(target.map(DVec3::from))
                .pivot(pivot.unwrap_or_default().truncate())
                .plane(if xz { ModelPlane::Xz } else { ModelPlane::Xy })
        },
    )
}

pub fn placements() -> impl Strategy<Value = Placement> {
    (vectors(10.0), 0.5..3.0f32, 0.5..3.0f32, -7.0..7.0f32, directions()).prop_map(
        |(position, w, h, roll, axis)| {
            Placement::at(position).size(Vec2::new(w, h)).roll(roll).axis(axis)
        },
    )
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

//! How one billboard turns. This is the readable definition that the SIMD kernels follow.

use glam::{DAffine3, DVec3, Mat4, Quat, Vec2, Vec3};

use super::basis;
use super::mode::{Mode, ModelPlane};
use super::outline::Outline;
use crate::camera::{Basis, Camera};
use crate::check::COORDINATE;
use crate::schema::declare::schema_struct;

schema_struct! {
    /// How billboards turn: a mode, and the modifiers that all modes share.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let tree = Orientation::from(Mode::Axis(Vec3::Y)).pivot(vec2(0.0, -0.5));
    /// let camera = Camera::pixels(800.0, 600.0)?;
    /// let basis = tree.basis(&camera, &Placement::at(Vec3::ZERO));
    /// assert_eq!(basis.up, Vec3::Y);
    /// # Ok::<(), Error>(())
    /// ```
    #[derive(Copy)]
    pub struct Orientation: serde {
        "Orientation" {
            /// The rule by which they turn.
            mode: Mode = Mode::ViewPlane,
            /// A point to face in place of the eye; in an effect, relative to its position. The
            /// view-plane and fixed modes ignore it.
            #[schema(unit = "m", range = COORDINATE)]
            target[into]: Option<DVec3> = None,
            /// The point of the billboard that sits at its position, in sizes from its centre:
            /// `(0, -0.5)` is the middle of the bottom edge.
            pivot: Vec2 = Vec2::ZERO,
            /// The plane in which the model was authored.
            plane: ModelPlane = ModelPlane::Xy,
        }
    }
}

impl From<Mode> for Orientation {
    fn from(mode: Mode) -> Self {
        Self::default().mode(mode)
    }
}

crate::plain_data! {
    /// What differs from one billboard to the next.
    #[derive(Copy)]
    pub struct Placement {
        /// Where the pivot is, in world units.
        position[into]: DVec3 = DVec3::ZERO,
        /// Width and height.
        size: Vec2 = Vec2::ONE,
        /// Rotation about the look direction in radians, anticlockwise as the viewer sees it.
        roll: f32 = 0.0,
        /// The velocity for [`Mode::Velocity`], or an axis that replaces that of the two axis
        /// modes.
        axis[into]: Option<Vec3> = None,
    }
}

impl Placement {
    /// A billboard of size 1 at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }

    /// Applies a parent transform. It moves the position, and the lengths of its X and Y axes scale
    /// the width and height. It never tilts or shears the billboard.
    #[must_use]
    pub fn under(mut self, parent: DAffine3) -> Self {
        self.position = parent.transform_point3(self.position);
        self.size *= Vec2::new(parent.x_axis.length() as f32, parent.y_axis.length() as f32);
        self
    }
}

/// The axes in which a look's directions are given.
#[derive(Clone, Copy, Debug)]
pub struct LookAxes {
    /// From them to the world's.
    pub rotation: Quat,
    /// -1 where they are also reversed, as in a mirror, and otherwise 1.
    pub side: f32,
}

impl LookAxes {
    /// Those of a look that follows nothing.
    pub const WORLD: Self = Self { rotation: Quat::IDENTITY, side: 1.0 };

    /// One of the look's vectors in the world's axes.
    pub fn to_world(self, vector: Vec3) -> Vec3 {
        self.rotation * vector * self.side
    }

    fn turn(self, basis: Basis) -> Basis {
        let [right, up, look] = [basis.right, basis.up, basis.look].map(|axis| self.to_world(axis));
        Basis { right, up, look }
    }
}

impl Orientation {
    /// The unit axes of one billboard, roll included. Degenerate input gives a finite, orthonormal
    /// basis.
    pub fn basis(&self, camera: &Camera, placement: &Placement) -> Basis {
        self.basis_within(LookAxes::WORLD, camera, placement)
    }

    /// The same where the mode's directions are in other axes.
    #[doc(hidden)]
    pub fn basis_within(&self, axes: LookAxes, camera: &Camera, placement: &Placement) -> Basis {
        let view = camera.basis();
        let toward = match self.target {
            None if camera.is_orthographic() => view.look,
            target => {
                let offset = target.unwrap_or(camera.position()) - placement.position;
                basis::unit_or(offset.as_vec3(), view.look)
            }
        };
        let rest = Basis::at_rest(self.plane, camera);
        let own_axis = |shared| placement.axis.unwrap_or(axes.to_world(shared));
        let basis = match self.mode {
            Mode::ViewPlane => view,
            Mode::Viewpoint => basis::viewpoint(camera, toward, view.up),
            Mode::ViewpointUp(up) => {
                basis::viewpoint(camera, toward, basis::unit_or(axes.to_world(up), view.up))
            }
            Mode::Axis(axis) => basis::about_axis(camera, toward, own_axis(axis)),
            Mode::AxisViewPlane(axis) => basis::about_axis(camera, view.look, own_axis(axis)),
            Mode::Velocity { .. } => basis::about_axis(camera, toward, own_axis(Vec3::ZERO)),
            Mode::ShortestArc(from) => {
                let toward = axes.rotation.conjugate() * toward * axes.side;
                axes.turn(basis::Arc::new(self.plane, camera, from).onto(toward))
            }
            Mode::Fixed(rotation) => axes.turn(rest.rotated(basis::unit_rotation(rotation))),
        };
        basis.rolled(placement.roll)
    }

    /// The matrix from model to world coordinates for one billboard.
    pub fn matrix(&self, camera: &Camera, placement: &Placement) -> Mat4 {
        let (Basis { right, up, look }, center) = self.scaled(camera, placement);
        let [x, y, z] = match self.plane {
            ModelPlane::Xy => [right, up, look],
            ModelPlane::Xz => [-right, look, up],
        };
        Mat4::from_cols(x.extend(0.0), y.extend(0.0), z.extend(0.0), center.extend(1.0))
    }

    /// The world positions of one billboard's corners, in the outline's order.
    pub fn corners<'a>(
        &self,
        camera: &Camera,
        placement: &Placement,
        outline: &'a Outline,
    ) -> impl Iterator<Item = Vec3> + use<'a> {
        let (axes, center) = self.scaled(camera, placement);
        outline
            .corners()
            .iter()
            .map(move |corner| center + axes.right * corner.x + axes.up * corner.y)
    }

    /// The axes multiplied by the size, and the centre after the pivot has moved it.
    fn scaled(&self, camera: &Camera, placement: &Placement) -> (Basis, Vec3) {
        let mut axes = self.basis(camera, placement);
        axes.right *= placement.size.x;
        axes.up *= placement.size.y + self.stretch() * placement.axis.map_or(0.0, Vec3::length);
        (axes, placement.position.as_vec3() - axes.right * self.pivot.x - axes.up * self.pivot.y)
    }

    /// Seconds of travel added to the height; zero outside [`Mode::Velocity`].
    #[doc(hidden)]
    pub fn stretch(&self) -> f32 {
        if let Mode::Velocity { stretch } = self.mode { stretch } else { 0.0 }
    }
}

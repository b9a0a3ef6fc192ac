//! Turning billboards towards the viewer.
//!
//! [`Orientation`] says how. Its methods orient one billboard and are the readable definition; a
//! [`Batch`] orients many with SIMD and gives the same results.

mod basis;
mod batch;
mod kernel;
mod outline;
mod output;
#[cfg(test)]
mod tests;
pub(crate) mod transpose;

pub use basis::Basis;
pub use batch::Batch;
use glam::{DAffine3, DVec3, Mat4, Quat, Vec2, Vec3};
pub use outline::Outline;
pub use output::{Layout, Matrix3x4, Output};

use crate::Camera;
use crate::model::{file_data, file_enum};

file_enum! {
    /// The rule by which a billboard turns. Vectors are in world axes and need not be unit length.
    #[derive(Copy, Default)]
    pub enum Mode {
        /// Parallel to the screen. For labels, flares and round sprites.
        #[default]
        ViewPlane,
        /// Facing the eye, upright by the camera's up. For smoke and wide lenses.
        Viewpoint,
        /// Facing the eye, upright by this world direction, so that it does not roll with the head.
        ViewpointUp(Vec3),
        /// Turning about this axis to face the eye. For trees and beams.
        Axis(Vec3),
        /// Turning about this axis to face the screen. For cheap forests.
        AxisViewPlane(Vec3),
        /// The smallest rotation that points this model vector at the eye.
        ShortestArc(Vec3),
        /// Turning about the velocity. For sparks and rain.
        Velocity {
            /// Seconds of travel added to the height.
            #[cfg_attr(feature = "files", serde(default))]
            stretch: f32,
        },
        /// This world rotation, whatever the camera does. For ground rings and decals.
        Fixed(Quat),
    }
}

file_enum! {
    /// The plane in which a model was authored.
    #[derive(Copy, Default, Eq)]
    pub enum ModelPlane {
        /// Y is up and the model faces +Z.
        #[default]
        Xy,
        /// Z is up and the model faces +Y.
        Xz,
    }
}

file_data! {
    /// How billboards turn: a [`Mode`] and the modifiers that they share.
    #[derive(Copy)]
    pub struct Orientation {
        /// The rule by which they turn.
        mode: Mode = Mode::ViewPlane,
        /// A point to face in place of the eye, in world units; in an effect, relative to its position.
        /// The view-plane and fixed modes ignore it.
        target[into]: Option<DVec3> = None,
        /// The point of the billboard that sits at its position, in sizes from its centre: `(0, -0.5)` is
        /// the middle of the bottom edge.
        pivot: Vec2 = Vec2::ZERO,
        /// The plane in which the model was authored.
        plane: ModelPlane = ModelPlane::Xy,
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
        /// The velocity for [`Mode::Velocity`], or an axis that replaces that of the two axis modes.
        axis[into]: Option<Vec3> = None,
    }
}

impl Placement {
    /// A billboard of size 1 at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }

    /// Applies a parent transform. It moves the position, and the lengths of its X and Y axes scale the
    /// width and height. It never tilts or shears the billboard.
    #[must_use]
    pub fn under(mut self, parent: DAffine3) -> Self {
        self.position = parent.transform_point3(self.position);
        self.size *= Vec2::new(parent.x_axis.length() as f32, parent.y_axis.length() as f32);
        self
    }
}

impl Orientation {
    /// The unit axes of one billboard, roll included. Degenerate input gives a finite, orthonormal basis.
    pub fn basis(&self, camera: &Camera, placement: &Placement) -> Basis {
        let view = camera.basis();
        let toward = match self.target {
            None if camera.is_orthographic() => view.look,
            target => {
                let offset = target.unwrap_or(camera.position()) - placement.position;
                basis::unit_or(offset.as_vec3(), view.look)
            }
        };
        let rest = Basis::at_rest(self.plane, camera);
        let own_axis = |shared| placement.axis.unwrap_or(shared);
        let basis = match self.mode {
            Mode::ViewPlane => view,
            Mode::Viewpoint => basis::viewpoint(camera, toward, view.up),
            Mode::ViewpointUp(up) => basis::viewpoint(camera, toward, basis::unit_or(up, view.up)),
            Mode::Axis(axis) => basis::about_axis(camera, toward, own_axis(axis)),
            Mode::AxisViewPlane(axis) => basis::about_axis(camera, view.look, own_axis(axis)),
            Mode::Velocity { .. } => basis::about_axis(camera, toward, own_axis(Vec3::ZERO)),
            Mode::ShortestArc(from) => basis::Arc::new(self.plane, camera, from).onto(toward),
            Mode::Fixed(rotation) => rest.rotated(basis::unit_rotation(rotation)),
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

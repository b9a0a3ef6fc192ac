//! A camera, derived from the matrices that a host already has.

use glam::{DMat4, DVec3, Mat3, Mat4, Vec2, Vec3, Vec4};

use crate::check;
use crate::error::{Result, invalid};

/// How far a pixel camera sees to either side of Z = 0.
const PIXEL_DEPTH: f32 = 10_000.0;

/// A billboard's axes in the world. They form a mirrored triple in a left-handed world, which keeps
/// text readable there.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Basis {
    /// Along the width, to the viewer's right.
    pub right: Vec3,
    /// Along the height.
    pub up: Vec3,
    /// Out of the front, towards the viewer.
    pub look: Vec3,
}

/// Where the viewer is and how the world is projected.
///
/// Handedness, up axis, perspective and depth direction are all read from the matrices. The
/// projection must map depth to wgpu's range of 0 to 1.
///
/// ```
/// # use billboard_core::{*, glam::*};
/// let view = camera::rh::view::look_at_mat4(vec3(0.0, 2.0, 8.0), Vec3::ZERO, Vec3::Y);
/// let projection = camera::rh::proj::directx::perspective(0.8, 16.0 / 9.0, 0.1, 500.0);
/// let camera = Camera::new(view, projection)?;
/// assert!(camera.position().abs_diff_eq(dvec3(0.0, 2.0, 8.0), 1e-5));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    position: DVec3,
    /// The view matrix without its translation.
    rotation: Mat4,
    projection: Mat4,
    basis: Basis,
    orthographic: bool,
    reversed_depth: bool,
}

impl Camera {
    /// Takes column-vector matrices (`clip = projection * view * point`), as glam makes them.
    ///
    /// # Errors
    /// If either matrix is singular or not finite, or `view` holds a projection.
    pub fn new(view: Mat4, projection: Mat4) -> Result<Self> {
        if view.is_finite() && !view.row(3).abs_diff_eq(Vec4::W, 1e-4) {
            return Err(invalid(
                "view",
                "is not affine, so it looks like a view-projection matrix or a transposed one; \
                 pass the view and the projection separately, and use \
                 `Camera::from_row_vectors` for Direct3D matrices",
            ));
        }
        let world_from_view = inverse("view", view)?;
        let view_from_clip = inverse("projection", projection)?;
        let axis = |index| world_from_view.col(index).truncate().normalize().as_vec3();
        let right = axis(0);
        let up = axis(1);
        let z = axis(2);
        if right.dot(up).abs().max(up.dot(z).abs()).max(z.dot(right).abs()) > 0.99 {
            return Err(invalid(
                "view",
                "is nearly singular; check that its up is not its view direction",
            ));
        }

        let orthographic = projection.row(3).truncate() == Vec3::ZERO;
        if !orthographic && projection.z_axis.w == 0.0 {
            return Err(invalid(
                "projection",
                "does not look along Z; pass the projection without the view",
            ));
        }
        let depth_slope = projection.z_axis.z;
        let (forward_z, reversed_depth) = if orthographic {
            // Only the side on which the volume lies tells reversed depth from the other
            // handedness.
            let middle = view_from_clip.project_point3(DVec3::Z * 0.5).z as f32;
            let forward_z = if (middle * depth_slope).abs() > 1e-4 { middle } else { depth_slope };
            (forward_z, forward_z * depth_slope < 0.0)
        } else {
            (projection.z_axis.w, projection.w_axis.z > 0.0)
        };

        // A scale applied before the rotation skews the axes; billboards need right angles.
        let normal = right.cross(up).normalize();
        let look = normal * normal.dot(z).signum() * -forward_z.signum();
        let basis = Basis { right, up: normal.cross(right), look };
        let position = world_from_view.w_axis.truncate();
        let rotation = Mat4::from_mat3(Mat3::from_mat4(view));
        Self { position, rotation, projection, basis, orthographic, reversed_depth }
            .with_position(position)
    }

    /// Takes row-vector matrices (`clip = point * view * projection`), as Direct3D's maths library
    /// makes them, each given as its four rows.
    ///
    /// # Errors
    /// As [`Camera::new`].
    pub fn from_row_vectors(view: [[f32; 4]; 4], projection: [[f32; 4]; 4]) -> Result<Self> {
        Self::new(Mat4::from_cols_array_2d(&view), Mat4::from_cols_array_2d(&projection))
    }

    /// A camera for 2D: one unit is a pixel, (0, 0) is the top left and Y runs down. Images are
    /// upright. Greater Z is nearer, from -10,000 to 10,000.
    ///
    /// Its position is the middle of the picture, so [`with_position`](Self::with_position)
    /// scrolls it. Half the size zooms in twice.
    ///
    /// # Errors
    /// If a side is zero, negative or not finite.
    #[doc(alias = "2D")]
    pub fn pixels(width: f32, height: f32) -> Result<Self> {
        check::number("width", width, check::POSITIVE)?;
        check::number("height", height, check::POSITIVE)?;
        let half = Vec2::new(width, height) / 2.0;
        let to_clip = Mat4::from_scale(half.recip().extend(-0.5 / PIXEL_DEPTH));
        let projection = Mat4::from_translation(Vec3::Z * 0.5) * to_clip;
        let camera = Self::new(Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0)), projection)?;
        // The depth range is symmetric, which leaves the direction of view to be stated.
        let basis = Basis { look: Vec3::Z, ..camera.basis };
        Self { basis, reversed_depth: false, ..camera }.with_position(half.extend(0.0).as_dvec3())
    }

    /// What this camera sees in a mirror through a point, such as water. Billboards face the
    /// reflected eye and appear as mirror images: upside down in a floor, and reversed from left to
    /// right in a wall. The world's `up` tells those apart.
    ///
    /// # Errors
    /// If a direction is zero, or a value is not finite or too large.
    #[doc(alias = "reflection")]
    pub fn mirrored(self, point: impl Into<DVec3>, normal: Vec3, up: Vec3) -> Result<Self> {
        let point = point.into();
        check::position("point", point)?;
        check::direction("normal", normal)?;
        check::direction("up", up)?;
        let normal = normal.normalize();
        let [x, y, z] = Vec3::AXES.map(|axis| axis.reflect(normal));
        let reflection = Mat3::from_cols(x, y, z);
        let is_floor = normal.dot(up.normalize()).abs() > std::f32::consts::FRAC_1_SQRT_2;
        let upright = if is_floor { -1.0 } else { 1.0 };
        let basis = Basis {
            right: reflection * self.basis.right * -upright,
            up: reflection * self.basis.up * upright,
            look: reflection * self.basis.look,
        };
        let rotation = self.rotation * Mat4::from_mat3(reflection);
        let eye = point + (self.position - point).reflect(normal.as_dvec3().normalize());
        Self { basis, rotation, ..self }.with_position(eye)
    }

    /// Replaces the view matrix's translation by an exact position, for worlds too large for `f32`.
    ///
    /// # Errors
    /// If the position is not finite or lies beyond 1e11 world units.
    pub fn with_position(mut self, position: DVec3) -> Result<Self> {
        check::position("camera position", position)?;
        self.position = position;
        Ok(self)
    }

    /// The same picture, with fades, fog and weather measured from another point. Give a sun's
    /// shadow camera the player's position, so that just what the player sees casts a shadow.
    ///
    /// # Errors
    /// If the projection is not parallel, or as [`with_position`](Self::with_position).
    pub fn measured_from(self, position: DVec3) -> Result<Self> {
        check::require(
            self.orthographic,
            "projection",
            "is not parallel, so it cannot be moved without a change",
        )?;
        let moved = self.with_position(position)?;
        let offset = self.rotation.transform_vector3((position - self.position).as_vec3());
        Ok(Self { projection: self.projection * Mat4::from_translation(offset), ..moved })
    }

    /// What things face for two eyes: midway between them, with the left one's projection.
    #[doc(hidden)]
    pub fn between([left, right]: &[Self; 2]) -> Self {
        if left == right {
            return *left;
        }
        let mean = |a: Vec3, b: Vec3| (a + b).normalize_or(a);
        let look = mean(left.basis.look, right.basis.look);
        let up = mean(left.basis.up, right.basis.up)
            .reject_from_normalized(look)
            .normalize_or(look.any_orthonormal_vector());
        let basis = Basis { right: up.cross(look) * left.handedness(), up, look };
        let columns = |own: Basis| Mat3::from_cols(own.right, own.up, own.look);
        let rotation =
            left.rotation * Mat4::from_mat3(columns(left.basis) * columns(basis).transpose());
        Self { position: left.position.midpoint(right.position), rotation, basis, ..*left }
    }

    /// States whether an orthographic projection has its near plane at depth 1.
    ///
    /// Needed only when the depth range reaches as far behind the camera as in front of it, where
    /// the matrix cannot tell and standard depth is assumed. A perspective camera ignores it.
    #[must_use]
    pub fn with_reversed_depth(mut self, reversed: bool) -> Self {
        if self.orthographic && reversed != self.reversed_depth {
            self.reversed_depth = reversed;
            self.basis.look = -self.basis.look;
        }
        self
    }

    /// The eye, in world units.
    pub fn position(&self) -> DVec3 {
        self.position
    }

    /// The camera's right, up and backward directions in the world.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// Whether the projection is parallel.
    pub fn is_orthographic(&self) -> bool {
        self.orthographic
    }

    /// Whether nearer points have greater depth.
    pub fn has_reversed_depth(&self) -> bool {
        self.reversed_depth
    }

    /// The matrix from camera-relative world coordinates (`point - camera.position()`) to clip
    /// space.
    pub fn clip_from_relative(&self) -> Mat4 {
        self.projection * self.rotation
    }

    /// The ray through a point in normalised device coordinates (-1 to 1, Y up): its origin on the
    /// near plane, and its unit direction.
    pub fn ray(&self, ndc: Vec2) -> (DVec3, Vec3) {
        let relative_from_clip = (self.projection.as_dmat4() * self.rotation.as_dmat4()).inverse();
        let at = |depth| relative_from_clip.project_point3(ndc.as_dvec2().extend(depth));
        let near = at(if self.reversed_depth { 1.0 } else { 0.0 });
        (self.position + near, (at(0.5) - near).normalize_or_zero().as_vec3())
    }

    /// Whether the projection seems to map depth to OpenGL's range of -1 to 1. Any such matrix is
    /// also a valid one with a farther near plane, so this goes by which reading gives the plane
    /// that a person would have chosen.
    #[doc(hidden)]
    pub fn seems_made_for_opengl(&self) -> bool {
        let view_from_clip = self.projection.as_dmat4().inverse();
        let distance = |depth: f64| view_from_clip.project_point3(DVec3::Z * depth).z.abs();
        let is_round = |distance: f64| {
            let digits = distance / 10f64.powf(distance.log10().floor() - 1.0);
            (digits / digits.round() - 1.0).abs() < 1e-6
        };
        let [as_opengl, near, far] = [-1.0, 0.0, 1.0].map(distance);
        match self.orthographic {
            _ if self.reversed_depth => false,
            true => as_opengl < 0.02 * far && near < far,
            false => is_round(as_opengl) && !is_round(near),
        }
    }

    /// Whether its projection has the view multiplied in.
    #[doc(hidden)]
    pub fn seems_to_have_its_view_twice(&self) -> bool {
        let last_row = self.projection.row(3);
        !self.orthographic && last_row.with_z(0.0).abs().max_element() > 1e-4 * last_row.z.abs()
    }

    /// 1 in a right-handed world and -1 in a left-handed one.
    #[doc(hidden)]
    pub fn handedness(&self) -> f32 {
        self.basis.right.cross(self.basis.up).dot(self.basis.look).signum()
    }
}

fn inverse(name: &str, matrix: Mat4) -> Result<DMat4> {
    let matrix = matrix.as_dmat4();
    if !matrix.is_finite() {
        return Err(invalid(
            name,
            "holds NaN or infinity; check for a zero-sized window or a zero direction",
        ));
    }
    let inverse = (matrix.determinant() != 0.0).then(|| matrix.inverse());
    inverse.filter(|inverse| inverse.as_mat4().is_finite()).ok_or_else(|| {
        invalid(name, "is singular; check for a zero scale, or equal near and far planes")
    })
}

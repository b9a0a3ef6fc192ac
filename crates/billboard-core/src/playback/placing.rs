//! Where a playback is: its position, rotation and scale.

use glam::{DVec3, Mat4, Quat, Vec3, Vec4};

use super::control::Playback;
use crate::check;
use crate::error::Result;
use crate::limits::{MAX_SCALE, MIN_SCALE};
use crate::plan::pose::Pose;

impl Playback {
    /// Where it is in the world, in metres.
    pub fn position(&self) -> DVec3 {
        self.controls.pose.position
    }

    /// How it is turned.
    pub fn rotation(&self) -> Quat {
        self.controls.pose.rotation
    }

    /// How much larger it is than its effect says.
    pub fn scale(&self) -> f32 {
        self.controls.pose.scale
    }

    /// Whether it is mirrored along its own X axis, which only a transform can make it.
    pub fn is_mirrored(&self) -> bool {
        self.controls.pose.is_mirrored
    }

    /// The centre and the radius in metres of a ball that holds the centres of all its particles,
    /// by which views cull it. The radius is infinite where their motion cannot be foreseen.
    #[doc(alias = "bounds")]
    pub fn bounding_sphere(&self) -> (DVec3, f32) {
        let of_world = self.planner.bounds;
        let of_own = self.planner.travel.around(self.position(), self.scale());
        let effect = self.effect();
        let has = |is_local| (0..effect.emitters.len()).any(|own| effect.is_local(own) == is_local);
        let radius = match [has(false), has(true)] {
            [true, false] => return (of_world.center, of_world.radius),
            [true, true] => of_world.radius + of_world.center.distance(of_own.center) as f32,
            [false, _] => 0.0,
        };
        (of_own.center, radius.max(of_own.radius))
    }

    /// Moves there during the next advance, emitting along the way.
    pub fn move_to(&mut self, position: impl Into<DVec3>) -> Result<()> {
        let position = position.into();
        check::position("position", position)?;
        self.controls.pose.position = position;
        Ok(())
    }

    /// Jumps there, emitting nothing along the way. A turn not yet carried out also completes at
    /// once.
    pub fn teleport(&mut self, position: impl Into<DVec3>) -> Result<()> {
        self.move_to(position)?;
        self.controls.finish_moves();
        Ok(())
    }

    /// Turns to this rotation during the next advance, or at once before the first.
    pub fn turn_to(&mut self, rotation: Quat) -> Result<()> {
        check::rotation("rotation", rotation)?;
        self.controls.pose.rotation = rotation.normalize();
        self.settle_before_start();
        Ok(())
    }

    /// Multiplies every length in the effect, and so its speeds, forces, colliders and distances of
    /// fading. Particles that live in the world keep their places and velocities, and take the new
    /// size at the next advance.
    ///
    /// # Errors
    /// Unless it is from [`MIN_SCALE`] to [`MAX_SCALE`].
    pub fn set_scale(&mut self, scale: f32) -> Result<()> {
        check::number("scale", scale, MIN_SCALE.into()..=MAX_SCALE.into())?;
        self.controls.pose.scale = scale;
        self.settle_before_start();
        Ok(())
    }

    /// Moves, turns, scales and perhaps mirrors it as the host's matrix does. Of three different
    /// scales it takes the middle one, within the limits of [`set_scale`](Self::set_scale). In a
    /// large world, follow it with [`move_to`](Self::move_to) for an exact position. Before the
    /// first advance it jumps there.
    ///
    /// # Errors
    /// If the matrix is not finite, or holds a projection.
    pub fn set_transform(&mut self, transform: Mat4) -> Result<()> {
        let is_affine = transform.is_finite() && transform.row(3).abs_diff_eq(Vec4::W, 1e-4);
        let problem = "is not finite, or not affine; pass the matrix from the model to the world";
        check::require(is_affine, "transform", problem)?;
        let pose = self.controls.pose.like(transform);
        check::position("transform", pose.position)?;
        self.controls.pose = pose;
        self.settle_before_start();
        if self.seek.is_some() {
            self.controls.previous = pose;
        }
        Ok(())
    }

    /// States the velocity that particles inherit, in metres per second. With `None`, it is taken
    /// from each advance's move, which is uneven if the host moves it at another rate than it
    /// advances.
    pub fn set_velocity(&mut self, velocity: impl Into<Option<Vec3>>) -> Result<()> {
        let velocity = velocity.into();
        check::vector("velocity", velocity.unwrap_or_default())?;
        self.controls.velocity = velocity;
        Ok(())
    }

    /// The velocity that the host has stated, in metres per second.
    pub fn velocity(&self) -> Option<Vec3> {
        self.controls.velocity
    }

    /// Turns and scales at once where there is nothing to begin from, or no way between.
    fn settle_before_start(&mut self) {
        let controls = &mut self.controls;
        if self.seek.is_some() || controls.previous.is_mirrored != controls.pose.is_mirrored {
            controls.previous = Pose { position: controls.previous.position, ..controls.pose };
        }
    }
}

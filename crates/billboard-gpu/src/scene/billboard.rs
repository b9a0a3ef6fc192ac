//! A billboard as the host describes it.

use std::sync::Arc;

use billboard_core::internal::{CompiledLook, Handle, LookUsage, check};
use billboard_core::{Color, Look, Placement, Result, plain_data};
use glam::{DAffine3, DVec3, Vec2, Vec3};

use crate::text::label::Label;

const MOST_OFFSETS: usize = 16;

plain_data! {
    /// A sprite, tree, marker or label.
    ///
    /// One with a `label`, `declutter`, `whole`, `depth_offset` or `scale_by_distance` is a marker,
    /// which the CPU places anew in each view. All others cost it nothing while they stand still.
    ///
    /// ```no_run
    /// # use billboard_gpu::{*, glam::vec2};
    /// # fn plant(scene: &mut Scene) -> Result<()> {
    /// let upright = Orientation::from(Mode::Axis(glam::Vec3::Y)).pivot(vec2(0.0, -0.5));
    /// let look = Look::default().texture(Texture::File("fir.png".into())).orientation(upright);
    /// let look = look.blend(Blend::Cutout(0.5));
    /// let fir = Billboard::at([4.0, 0.0, -9.0]).size(vec2(3.0, 8.0)).look(look);
    /// let id = scene.add_billboard(fir)?;
    /// scene.remove_billboard(id)?;
    /// # Ok(()) }
    /// ```
    pub struct Billboard {
        /// Where its pivot is in the world, in metres.
        position[into]: DVec3 = DVec3::ZERO,
        /// Width and height, in the look's size unit.
        size: Vec2 = Vec2::ONE,
        /// Rotation about the look direction in radians, anticlockwise as the viewer sees it.
        roll: f32 = 0.0,
        /// The velocity for [`Mode::Velocity`](crate::Mode::Velocity), or an axis that replaces
        /// that of the two axis modes.
        axis[into]: Option<Vec3> = None,
        /// Multiplies the texture.
        color: Color = Color::WHITE,
        /// The flipbook's frame, from 0. A flipbook with a rate plays on from it, from when it is
        /// set.
        frame: f32 = 0.0,
        /// A view shows it if their masks share a bit.
        mask: u64 = 1,
        /// How it is drawn.
        look: Look = Look::default(),
        /// Text on it or beside it.
        label[into]: Option<Arc<Label>> = None,
        /// Makes it give way to others that have this too, so that none overlap.
        declutter[into]: Option<Declutter> = None,
        /// Whether it shows whole while its position is in sight, and not at all while that is
        /// behind the host's geometry. It needs [the view's depth](crate::View::set_depth).
        whole: bool = false,
        /// Moves it this many metres towards the camera, and keeps its place and size on the
        /// screen.
        depth_offset: f32 = 0.0,
        /// Multiplies its size, its label's and its pixel offset.
        scale_by_distance[into]: Option<DistanceScale> = None,
        /// Whether picking finds it.
        pickable: bool = true,
        /// Any number of the host's, which picking returns.
        value: u64 = 0,
    }
}

plain_data! {
    /// How a billboard takes part in decluttering. Each view does that for itself.
    ///
    /// Among equals, one that is showing keeps its place. One that is not needs two more pixels of
    /// room than its padding, so that a trembling camera makes nothing flicker.
    ///
    /// ```
    /// # use billboard_gpu::{*, glam::*};
    /// # fn example(scene: &mut Scene) -> Result<()> {
    /// let rule = Declutter::default().priority(3.0).offsets([vec2(0.0, 24.0)]);
    /// scene.add_billboard(Billboard::at([8.0, 0.0, 5.0]).declutter(rule))?;
    /// # Ok(()) }
    /// ```
    pub struct Declutter {
        /// It gives way to those that have more.
        priority: f32 = 0.0,
        /// The room that it keeps free on each side, in pixels.
        padding: f32 = 2.0,
        /// Up to 16 other places to try, in pixels from its own and with Y up. Its label has
        /// [`sides`](Label::sides) too.
        offsets[into]: Arc<[Vec2]> = [],
    }
}

plain_data! {
    /// A factor that changes evenly between two distances from the camera, and holds beyond them.
    #[derive(Copy)]
    pub struct DistanceScale {
        /// In metres.
        near: f32 = 0.0,
        /// The factor there.
        near_scale: f32 = 1.0,
        /// In metres; at least `near`.
        far: f32 = 1000.0,
        /// The factor there.
        far_scale: f32 = 0.5,
    }
}

impl Declutter {
    fn validate(&self) -> Result<()> {
        check::number("priority", self.priority, check::ANY)?;
        check::number("padding", self.padding, 0.0..=1e4)?;
        let is_near = |offset: &Vec2| check::numbers("offset", offset.as_ref(), -1e4..=1e4);
        check::each("offsets", &self.offsets, MOST_OFFSETS, is_near)
    }
}

impl DistanceScale {
    fn validate(&self) -> Result<()> {
        check::number("near", self.near, check::NOT_NEGATIVE)?;
        check::number("far", self.far, f64::from(self.near)..=*check::NOT_NEGATIVE.end())?;
        check::number("near_scale", self.near_scale, 0.0..=1e4)?;
        check::number("far_scale", self.far_scale, 0.0..=1e4)
    }
}

impl Billboard {
    /// A white square of size 1 at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }

    /// A label alone: its billboard has no size.
    pub fn text(position: impl Into<DVec3>, label: Label) -> Self {
        Self::at(position).size(Vec2::ZERO).label(label)
    }

    /// Applies a parent transform, as [`Placement::under`] does.
    #[must_use]
    pub fn under(self, parent: DAffine3) -> Self {
        let Placement { position, size, .. } = self.placement().under(parent);
        Self { position, size, ..self }
    }

    /// Its geometry, as an [`Orientation`](crate::Orientation) takes it.
    pub fn placement(&self) -> Placement {
        Placement::at(self.position).size(self.size).roll(self.roll).axis(self.axis)
    }

    pub(crate) fn is_marker(&self) -> bool {
        let has_extras =
            self.label.is_some() || self.declutter.is_some() || self.scale_by_distance.is_some();
        has_extras || self.whole || self.depth_offset != 0.0
    }

    pub(crate) fn compiled_look(&self) -> CompiledLook {
        let Self { position, axis, frame, .. } = *self;
        CompiledLook::new(&self.look, LookUsage::Billboard { position, axis, frame })
    }

    pub(super) fn validate(&self) -> Result<()> {
        check::position("position", self.position)?;
        check::numbers("size", self.size.as_ref(), check::NOT_NEGATIVE)?;
        check::number("roll", self.roll, check::ANY)?;
        check::vector("axis", self.axis.unwrap_or_default())?;
        check::color("color", self.color)?;
        check::number("frame", self.frame, check::NOT_NEGATIVE)?;
        check::number("depth_offset", self.depth_offset, check::ANY)?;
        check::within("label", self.label.as_deref().map_or(Ok(()), Label::validate))?;
        check::within("declutter", self.declutter.as_ref().map_or(Ok(()), Declutter::validate))?;
        let scaling = self.scale_by_distance.unwrap_or_default();
        check::within("scale_by_distance", scaling.validate())?;
        check::within("look", self.look.validate())
    }
}

/// Names a [`Billboard`] in a [`Scene`](crate::Scene). Once that is removed, the handle never names
/// another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BillboardId(pub(crate) Handle);

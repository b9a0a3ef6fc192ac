//! What makes a whole effect valid. Everything after this point relies on it.

use bytemuck::cast_slice;

use super::check::*;
use super::*;
use crate::error::{Result, invalid};
use crate::limits::*;
use crate::orient::Mode;

/// The shortest loop or burst interval, in seconds. It bounds the work of scheduling one step.
const SHORTEST_PERIOD: f32 = 0.001;

impl Effect {
    /// Checks every value. Loading and spawning do this themselves.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) with the path of the first field at fault.
    pub fn validate(&self) -> Result<()> {
        number("prewarm", self.prewarm, NOT_NEGATIVE)?;
        each("emitters", &self.emitters, MAX_EMITTERS, Emitter::validate)?;
        each("ribbons", &self.ribbons, MAX_EMITTERS, Ribbon::validate)?;
        for (index, emitter) in self.emitters.iter().enumerate() {
            let unique =
                emitter.name.is_empty() || self.emitter_index(&emitter.name) == Some(index);
            let named = require(unique, "name", "is taken by an earlier emitter; choose another");
            within(
                format_args!("emitters[{index}]"),
                named.and_then(|()| self.validate_parent(emitter)),
            )?;
        }
        (0..self.emitters.len()).try_for_each(|index| self.validate_ancestry(index))
    }

    /// The index of the emitter with this name.
    pub fn emitter_index(&self, name: &str) -> Option<usize> {
        self.emitters.iter().position(|emitter| emitter.name == name && !name.is_empty())
    }

    pub(crate) fn parent_index(&self, emitter: usize) -> Option<usize> {
        self.emitter_index(&self.emitters[emitter].parent.as_ref()?.emitter)
    }

    fn validate_parent(&self, emitter: &Emitter) -> Result<()> {
        match &emitter.parent {
            Some(parent) if self.emitter_index(&parent.emitter).is_none() => {
                let names: Vec<_> =
                    self.emitters.iter().map(|e| &e.name).filter(|n| !n.is_empty()).collect();
                let problem = format!(
                    "is {:?}, which names no emitter; the names are {names:?}",
                    parent.emitter
                );
                Err(invalid("parent.emitter", problem))
            }
            _ => Ok(()),
        }
    }

    fn validate_ancestry(&self, index: usize) -> Result<()> {
        let ancestors =
            std::iter::successors(self.parent_index(index), |&parent| self.parent_index(parent));
        let field = format!("emitters[{index}].parent");
        match ancestors.take(MAX_EMITTERS).count() {
            0..=MAX_GENERATIONS => Ok(()),
            MAX_EMITTERS => Err(invalid(
                field,
                "leads into a cycle; a chain must end at an emitter with no parent",
            )),
            depth => Err(invalid(
                field,
                format!("is {depth} generations deep; the most is {MAX_GENERATIONS}"),
            )),
        }
    }
}

impl Emitter {
    fn validate(&self) -> Result<()> {
        self.validate_emission()?;
        self.validate_start()?;
        self.validate_life()?;
        within("look", self.look.validate())?;
        if let Some(mesh) = &self.mesh {
            within("mesh", mesh.validate(MAX_MESH_TRIANGLES))?;
        }
        self.trail.as_ref().map_or(Ok(()), |trail| within("trail", trail.validate()))
    }

    fn validate_emission(&self) -> Result<()> {
        number("rate", self.rate, 0.0..=MAX_PARTICLES as f32)?;
        number("rate_per_distance", self.rate_per_distance, NOT_NEGATIVE)?;
        number("delay", self.delay, NOT_NEGATIVE)?;
        number("duration", self.duration.unwrap_or(1.0), SHORTEST_PERIOD..=MAX_MAGNITUDE)?;
        require(
            !self.looping || self.duration.is_some(),
            "looping",
            "needs a `duration` to loop over",
        )?;
        number("capacity", self.capacity.unwrap_or(1), 0..=self.most_particles())?;
        each("bursts", &self.bursts, MAX_BURSTS, |burst| {
            number("count", burst.count, 0..=MAX_PARTICLES)?;
            number("time", burst.time, NOT_NEGATIVE)?;
            let in_time = self.duration.is_none_or(|duration| burst.time < duration);
            require(
                in_time,
                "time",
                "is not before the emitter's `duration`, so it would never fire",
            )?;
            number("cycles", burst.cycles, 1..=u32::MAX)?;
            number("interval", burst.interval, SHORTEST_PERIOD..=MAX_MAGNITUDE)
        })?;
        let Some(parent) = &self.parent else { return Ok(()) };
        let scheduled = self.rate > 0.0 || self.rate_per_distance > 0.0 || !self.bursts.is_empty();
        require(
            !scheduled && self.delay == 0.0 && self.duration.is_none(),
            "parent",
            "makes this a sub-emitter, which has no rate, bursts, delay or duration; use `count` and `on`",
        )?;
        number("parent.count", parent.count, 1..=MAX_PARTICLES)?;
        number("parent.chance", parent.chance, SHARE)?;
        match parent.on {
            Trigger::Every(interval) => {
                number("parent.on", interval, SHORTEST_PERIOD..=MAX_MAGNITUDE)
            }
            _ => Ok(()),
        }
    }

    /// The largest capacity allowed, which long trails lower.
    pub(crate) fn most_particles(&self) -> u32 {
        self.trail
            .as_ref()
            .map_or(MAX_PARTICLES, |trail| MAX_TRAIL_POINTS / trail.segments.saturating_add(2))
    }

    fn validate_start(&self) -> Result<()> {
        within("shape", self.shape.validate())?;
        vector("offset", self.offset)?;
        direction("axis", self.axis)?;
        range("life", self.life, 1e-4..=MAX_LIFE)?;
        range("speed", self.speed, ANY)?;
        if let Direction::Along(along) = self.direction {
            direction("direction", along)?;
        }
        number("spread", self.spread, 0.0..=180.0)?;
        numbers("velocity_jitter", self.velocity_jitter.as_ref(), NOT_NEGATIVE)?;
        number("inherit_velocity", self.inherit_velocity, -100.0..=100.0)?;
        range("size", self.size, NOT_NEGATIVE)?;
        number("aspect", self.aspect, NOT_NEGATIVE)?;
        range("roll", self.roll, ANY)?;
        range("spin", self.spin, ANY)?;
        color("color", self.color)?;
        gradient("color_random", &self.color_random, SHARE)
    }

    fn validate_life(&self) -> Result<()> {
        gradient("color_over_life", &self.color_over_life, SHARE)?;
        curve("size_over_life", &self.size_over_life, SHARE, NOT_NEGATIVE)?;
        curve("width_over_life", &self.width_over_life, SHARE, NOT_NEGATIVE)?;
        curve("height_over_life", &self.height_over_life, SHARE, NOT_NEGATIVE)?;
        curve("speed_over_life", &self.speed_over_life, SHARE, NOT_NEGATIVE)?;
        curve("spin_over_life", &self.spin_over_life, SHARE, ANY)?;
        gradient("color_by_speed", &self.color_by_speed, NOT_NEGATIVE)?;
        curve("size_by_speed", &self.size_by_speed, NOT_NEGATIVE, NOT_NEGATIVE)?;
        vector("gravity", self.gravity)?;
        vector("wind", self.wind)?;
        number("drag", self.drag, NOT_NEGATIVE)?;
        let felt = self.wind == Vec3::ZERO || self.drag > 0.0;
        require(felt, "wind", "acts through drag, which is 0; set `drag` as well")?;
        number("speed_limit", self.speed_limit.unwrap_or(0.0), NOT_NEGATIVE)?;
        each("forces", &self.forces, MAX_INFLUENCES, Force::validate)?;
        each("colliders", &self.colliders, MAX_INFLUENCES, Collider::validate)?;
        number("collision_radius", self.collision_radius, NOT_NEGATIVE)
    }
}

impl Shape {
    fn validate(&self) -> Result<()> {
        match *self {
            Self::Point => Ok(()),
            Self::Line { length } => number("length", length, NOT_NEGATIVE),
            Self::Box { size, .. } => numbers("size", size.as_ref(), NOT_NEGATIVE),
            Self::Sphere { radius, .. } | Self::Hemisphere { radius, .. } => {
                number("radius", radius, NOT_NEGATIVE)
            }
            Self::Disc { radius, inner_radius } => {
                number("radius", radius, NOT_NEGATIVE)?;
                number("inner_radius", inner_radius, 0.0..=radius)
            }
            Self::Cone { radius, height, .. } => {
                number("radius", radius, NOT_NEGATIVE)?;
                number("height", height, POSITIVE)
            }
            Self::Mesh(ref mesh) => mesh.validate(MAX_SURFACE_TRIANGLES),
        }
    }
}

impl Mesh {
    fn validate(&self, most_triangles: usize) -> Result<()> {
        let vertices = self.positions.len();
        length("triangles", self.triangles.len(), 1..=most_triangles)?;
        length("positions", vertices, 3..=3 * most_triangles)?;
        numbers("positions", cast_slice(&self.positions), ANY)?;
        numbers("normals", cast_slice(&self.normals), ANY)?;
        numbers("uvs", cast_slice(&self.uvs), ANY)?;
        for (field, count) in [("normals", self.normals.len()), ("uvs", self.uvs.len())] {
            require(
                count == 0 || count == vertices,
                field,
                "must be empty or have one entry per position",
            )?;
        }
        let highest = self.triangles.iter().flatten().max().map_or(0, |&index| index as usize);
        require(
            highest < vertices,
            "triangles",
            "has an index beyond the last position; they count from 0",
        )?;
        let has_area = self.faces().any(|[a, b, c]| (b - a).cross(c - a).length() > 0.0);
        require(has_area, "triangles", "have no area; give at least one three distinct corners")
    }
}

impl Force {
    pub(crate) fn validate(&self) -> Result<()> {
        match *self {
            Self::Acceleration(acceleration) => vector("acceleration", acceleration),
            Self::Wind { velocity, drag } => {
                vector("velocity", velocity).and(number("drag", drag, NOT_NEGATIVE))
            }
            Self::Radial { center, acceleration } => {
                vector("center", center).and(number("acceleration", acceleration, ANY))
            }
            Self::Tangential { center, axis, acceleration } => {
                Self::Radial { center, acceleration }.validate().and(direction("axis", axis))
            }
            Self::Vortex { center, axis, acceleration, pull, radius } => {
                Self::Tangential { center, axis, acceleration }.validate()?;
                number("pull", pull, ANY).and(number("radius", radius, POSITIVE))
            }
            Self::Attractor { center, strength, radius } => {
                vector("center", center)?;
                number("strength", strength, ANY).and(number("radius", radius, POSITIVE))
            }
            Self::CurlNoise { acceleration, size, frequency } => {
                number("acceleration", acceleration, ANY)?;
                number("size", size, POSITIVE).and(number("frequency", frequency, NOT_NEGATIVE))
            }
        }
    }
}

impl Collider {
    pub(crate) fn validate(&self) -> Result<()> {
        vector("position", self.position)?;
        rotation("rotation", self.rotation)?;
        number("bounce", self.bounce, SHARE)?;
        number("friction", self.friction, SHARE)?;
        let solid = match &self.solid {
            Solid::Plane { normal } => direction("normal", *normal),
            Solid::Sphere { radius } => number("radius", *radius, POSITIVE),
            Solid::Box { size } => numbers("size", size.as_ref(), POSITIVE),
            Solid::HeightField(field) => field.validate(),
        };
        within("solid", solid)
    }
}

impl HeightField {
    fn validate(&self) -> Result<()> {
        numbers("size", self.size.as_ref(), POSITIVE)?;
        number("columns", self.columns, 2..=MAX_HEIGHTS as u32 / 2)?;
        let columns = self.columns as usize;
        length("heights", self.heights.len(), 2 * columns..=MAX_HEIGHTS)?;
        require(
            self.heights.len().is_multiple_of(columns),
            "heights",
            "must fill whole rows of `columns`",
        )?;
        numbers("heights", &self.heights, ANY)
    }
}

impl Trail {
    fn validate(&self) -> Result<()> {
        number("seconds", self.seconds, SHORTEST_PERIOD..=MAX_LIFE)?;
        number("segments", self.segments, 1..=62)?;
        curve("width_along", &self.width_along, SHARE, NOT_NEGATIVE)?;
        gradient("color_along", &self.color_along, SHARE)?;
        within("look", self.look.validate())
    }
}

impl Ribbon {
    /// Checks every value. Adding it to a scene does this too.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) with the first field at fault.
    pub fn validate(&self) -> Result<()> {
        length("points", self.points.len(), 2..=MAX_RIBBON_POINTS)?;
        numbers("points", cast_slice(&self.points), ANY)?;
        number("width", self.width, NOT_NEGATIVE)?;
        curve("width_along", &self.width_along, SHARE, NOT_NEGATIVE)?;
        gradient("color_along", &self.color_along, SHARE)?;
        number("repeat", self.repeat, NOT_NEGATIVE)?;
        number("scroll", self.scroll, ANY)?;
        within("look", self.look.validate())
    }
}

impl Look {
    /// Checks every value. Adding its owner to a scene does this too.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) with the first field at fault.
    pub fn validate(&self) -> Result<()> {
        if let Some(flipbook) = self.flipbook {
            require(
                self.texture.is_some(),
                "flipbook",
                "needs a `texture` to take its frames from",
            )?;
            number("flipbook.columns", flipbook.columns, 1..=64)?;
            number("flipbook.rows", flipbook.rows, 1..=64)?;
            number("flipbook.rate", flipbook.rate.unwrap_or(0.0), 0.0..=1000.0)?;
        }
        if let Blend::Cutout(threshold) = self.blend {
            number("blend", threshold, SHARE)?;
        }
        color("added_color", self.added_color)?;
        match self.orientation.mode {
            Mode::ViewPlane | Mode::Viewpoint => {}
            Mode::ViewpointUp(v)
            | Mode::Axis(v)
            | Mode::AxisViewPlane(v)
            | Mode::ShortestArc(v) => {
                vector("orientation.mode", v)?;
            }
            Mode::Velocity { stretch } => {
                number("orientation.mode.stretch", stretch, NOT_NEGATIVE)?
            }
            Mode::Fixed(fixed) => rotation("orientation.mode", fixed)?,
        }
        position("orientation.target", self.orientation.target.unwrap_or_default())?;
        numbers("orientation.pivot", self.orientation.pivot.as_ref(), ANY)?;
        if let crate::Outline::Polygon(_) = self.outline {
            outline(&self.outline)?;
        }
        range("pixel_size", self.pixel_size.unwrap_or_default(), NOT_NEGATIVE)?;
        numbers("pixel_offset", self.pixel_offset.as_ref(), ANY)?;
        number("soft", self.soft, NOT_NEGATIVE)?;
        range("near_fade", self.near_fade.unwrap_or_default(), 0.0..=MAX_COORDINATE as f32)?;
        range("far_fade", self.far_fade.unwrap_or_default(), 0.0..=MAX_COORDINATE as f32)?;
        number("emissive", self.emissive, NOT_NEGATIVE)
    }
}

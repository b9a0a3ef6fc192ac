//! Named values that the host sets while an effect plays, and the fields that they drive.

use glam::{DVec3, Vec3};

use crate::check::{self, ANY, COORDINATE, NOT_NEGATIVE, require};
use crate::curve::{Curve, Gradient};
use crate::error::{Result, invalid};
use crate::limits::MAX_INFLUENCES;
use crate::schema::checker::Checker;
use crate::schema::data::Node;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::schema::path;
use crate::values::{Color, Range};

schema_struct! {
    /// A value that the host can set by name on each playback. Bindings say what it drives.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let flame = Emitter::default().rate(200.0).bindings([Binding::new("throttle", "rate")]);
    /// Effect::from(flame).parameters([Parameter::new("throttle", 0.5)]).validate()?;
    /// # Ok::<(), Error>(())
    /// ```
    pub struct Parameter: serde {
        "Parameter" {
            /// The name by which the host and bindings refer to it.
            #[schema(required)]
            name[into]: String = "",
            /// Its kind, and its value until the host sets it.
            #[doc(alias = "default")]
            initial[into]: ParameterValue = 1.0,
            /// The least and the greatest value of a number.
            range[into]: Range = 0.0..=1.0,
        }
    }
    rules = Parameter::check_rules;
}

impl Parameter {
    /// With a name and an initial value.
    pub fn new(name: impl Into<String>, initial: impl Into<ParameterValue>) -> Self {
        Self::default().name(name).initial(initial)
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        checker.add(require(!self.name.is_empty(), "name", "is empty; give it one"));
        if let ParameterValue::Number(number) = self.initial {
            let allowed = self.range.min.into()..=self.range.max.into();
            checker.narrow(check::number("initial", number, allowed));
        }
    }
}

schema_enum! {
    /// What a parameter holds.
    #[derive(Copy)]
    pub enum ParameterValue {
        /// A number, which multiplies fields.
        Number(number: f32 = 1.0),
        /// A point, which replaces positions. The host gives it in the world; an initial one is
        /// relative to the effect.
        Position(#[schema(unit = "m", range = COORDINATE)] position: DVec3 = DVec3::ZERO),
        /// A colour, which multiplies colours.
        Color(color: Color = Color::WHITE),
    }
}

impl From<f32> for ParameterValue {
    fn from(number: f32) -> Self {
        Self::Number(number)
    }
}

impl From<DVec3> for ParameterValue {
    fn from(position: DVec3) -> Self {
        Self::Position(position)
    }
}

impl From<Vec3> for ParameterValue {
    fn from(position: Vec3) -> Self {
        Self::Position(position.into())
    }
}

impl From<Color> for ParameterValue {
    fn from(color: Color) -> Self {
        Self::Color(color)
    }
}

schema_struct! {
    /// Lets a parameter drive one field of the emitter, ribbon or strip that has the binding.
    pub struct Binding: serde {
        "Binding" {
            /// The parameter's name.
            #[schema(required)]
            parameter[into]: String = "",
            /// A number drives `rate`, `rate_per_distance`, `bursts[0].count`, `life`, `speed`,
            /// `spread`, `shape`, `size`, `gravity`, `wind`, `drag`, `width`,
            /// `varying_forces[0].factor`, or a force's `acceleration`, `deceleration`, `strength`,
            /// `speed`, `velocity` or `pull`, as in `forces[0].strength`. A number or a colour
            /// drives `color` or `color_along`. A position drives `offset`, `forces[0].center`,
            /// `varying_forces[0].force.center`, `colliders[0].position`, a ribbon's first or last
            /// point as in `points[1]`, or a strip's `point` or `second_point`.
            #[schema(required)]
            field[into]: String = "",
            /// From a number to what multiplies the field. With no keys, the number itself does.
            #[schema(keys = ANY, range = NOT_NEGATIVE)]
            curve[into]: Curve = [],
            /// From a number to what multiplies a colour, in place of `curve`.
            #[schema(keys = ANY)]
            gradient[into]: Gradient = [],
            /// Whether a particle keeps the `size` or `color` that it was born with. Its life,
            /// speed, spread and shape are always settled at birth.
            births_only: bool = false,
        }
    }
}

/// A field that can be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Rate,
    RatePerDistance,
    BurstCount(usize),
    Life,
    Speed,
    Spread,
    Shape,
    /// An emitter's size, or a ribbon's or a strip's width.
    Size,
    Color,
    Offset,
    Gravity,
    Wind,
    Drag,
    /// Varying forces are numbered from `MAX_INFLUENCES` on.
    ForceStrength(usize),
    ForcePull(usize),
    ForceCenter(usize),
    ColliderPosition(usize),
    /// Of a ribbon or a strip.
    FirstPoint,
    LastPoint,
}

impl Target {
    fn is_position(self) -> bool {
        use Target::*;
        matches!(self, Offset | ForceCenter(_) | ColliderPosition(_) | FirstPoint | LastPoint)
    }
}

impl Binding {
    /// The named parameter drives the named field.
    pub fn new(parameter: impl Into<String>, field: impl Into<String>) -> Self {
        Self::default().parameter(parameter).field(field)
    }

    pub(crate) fn target(&self) -> Option<Target> {
        let (name, index, part) = match self.field.split_once('[') {
            Some((name, rest)) => {
                let (index, part) = rest.split_once(']')?;
                (name, index.parse().ok()?, part)
            }
            None => (self.field.as_str(), 0, ""),
        };
        Some(match (name, part) {
            ("rate", "") => Target::Rate,
            ("rate_per_distance", "") => Target::RatePerDistance,
            ("bursts", ".count") => Target::BurstCount(index),
            ("life", "") => Target::Life,
            ("speed", "") => Target::Speed,
            ("spread", "") => Target::Spread,
            ("shape", "") => Target::Shape,
            ("size" | "width", "") => Target::Size,
            ("color" | "color_along", "") => Target::Color,
            ("offset", "") => Target::Offset,
            ("gravity", "") => Target::Gravity,
            ("wind", "") => Target::Wind,
            ("drag", "") => Target::Drag,
            ("forces", ".acceleration" | ".strength" | ".velocity") => Target::ForceStrength(index),
            ("forces", ".deceleration" | ".speed") => Target::ForceStrength(index),
            ("varying_forces", ".factor") => {
                Target::ForceStrength(index.saturating_add(MAX_INFLUENCES))
            }
            ("varying_forces", ".force.center") => {
                Target::ForceCenter(index.saturating_add(MAX_INFLUENCES))
            }
            ("forces", ".pull") => Target::ForcePull(index),
            ("forces", ".center") => Target::ForceCenter(index),
            ("colliders", ".position") => Target::ColliderPosition(index),
            ("points", "") if index > 0 => Target::LastPoint,
            ("point", "") => Target::FirstPoint,
            ("points", "") if self.field != name => Target::FirstPoint,
            ("second_point", "") => Target::LastPoint,
            _ => return None,
        })
    }

    /// `owner` is what has the binding.
    pub(super) fn check(&self, owner: &dyn Node, parameters: &[Parameter]) -> Result<()> {
        let Some(parameter) = parameters.iter().find(|known| known.name == self.parameter) else {
            let names: Vec<_> = parameters.iter().map(|known| &known.name).collect();
            let problem =
                format!("is {:?}, which is none of the effect's: {names:?}", self.parameter);
            return Err(invalid("parameter", problem));
        };
        let refuse =
            |problem: &str| Err(invalid("field", format!("is {:?}, {problem}", self.field)));
        let Some(target) = self.target() else {
            return refuse(
                "which cannot be bound; the reference lists those that can under `Binding`",
            );
        };
        if !path::exists(owner, &self.field) {
            return refuse("which the binding's owner does not have");
        }
        if let Some(index) =
            self.field.strip_prefix("points[").and_then(|rest| rest.strip_suffix(']'))
            && let Ok(index @ 1..) = index.parse::<usize>()
            && path::exists(owner, &format!("points[{}]", index + 1))
        {
            return refuse("which is neither the first point nor the last");
        }
        match parameter.initial {
            ParameterValue::Number(_) if target.is_position() => refuse("which needs a `Position`"),
            ParameterValue::Position(_) if !target.is_position() => refuse("which is no position"),
            ParameterValue::Color(_) if target != Target::Color => refuse("which is no colour"),
            _ => Ok(()),
        }
    }
}

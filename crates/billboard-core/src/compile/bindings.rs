//! What an effect's parameters do to one emitter, ribbon or strip. It is worked out where it is
//! used, so setting a parameter only stores it.

use glam::{DVec3, Vec4};

use crate::curve::{Curve, Gradient};
use crate::effect::parameter::Target;
use crate::effect::{Binding, Parameter, ParameterValue};
use crate::limits::MAX_MAGNITUDE;

/// What the host has set a parameter to.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// A position is in the world.
    pub value: ParameterValue,
    /// A position at the last advance.
    pub previous: DVec3,
}

/// By the parameter's index. Those beyond the end have not been set either.
pub type Settings = [Option<Setting>];

/// A position that a parameter gives.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BoundPoint {
    InEffect(DVec3),
    /// At the last advance, and now.
    InWorld([DVec3; 2]),
}

#[derive(Debug)]
struct Bound {
    target: Target,
    parameter: usize,
    initial: ParameterValue,
    curve: Curve,
    gradient: Gradient,
    births_only: bool,
    /// No factor is greater.
    peak: f32,
}

impl Bound {
    fn setting(&self, settings: &Settings) -> Option<Setting> {
        settings.get(self.parameter).copied().flatten()
    }

    fn value(&self, settings: &Settings) -> ParameterValue {
        self.setting(settings).map_or(self.initial, |setting| setting.value)
    }

    fn factor(&self, settings: &Settings) -> f32 {
        let may_reverse = matches!(
            self.target,
            Target::Speed
                | Target::Gravity
                | Target::Wind
                | Target::ForceStrength(_)
                | Target::ForcePull(_)
        );
        match self.value(settings) {
            ParameterValue::Number(number) if !self.curve.keys.is_empty() => self.curve.at(number),
            ParameterValue::Number(number) if may_reverse => number,
            ParameterValue::Number(number) => number.max(0.0),
            ParameterValue::Position(_) | ParameterValue::Color(_) => 1.0,
        }
    }

    fn color(&self, settings: &Settings) -> Vec4 {
        match self.value(settings) {
            ParameterValue::Color(color) => color.into(),
            ParameterValue::Number(number) if !self.gradient.keys.is_empty() => {
                self.gradient.at(number).into()
            }
            _ => Vec4::splat(self.factor(settings)).with_w(1.0),
        }
    }
}

/// What multiplies the colour and the size of something.
#[derive(Clone, Copy, Debug)]
pub struct Styling {
    /// Opacity included.
    pub tint: Vec4,
    /// Or the width.
    pub size: f32,
}

impl Styling {
    /// Changes nothing.
    pub const PLAIN: Self = Self { tint: Vec4::ONE, size: 1.0 };
}

crate::record! {
    /// What parameters multiply in a step's births.
    #[derive(Default)]
    pub struct BirthFactors {
        tint: Vec4,
        size: f32,
        life: f32,
        speed: f32,
        shape: f32,
        /// The angle itself, in radians.
        spread: f32,
    }
}

/// The bindings of one emitter, ribbon or strip.
#[derive(Debug)]
pub struct Bindings(Vec<Bound>);

impl Bindings {
    /// For bindings that are valid. Only particles are born.
    pub(crate) fn new(bindings: &[Binding], parameters: &[Parameter], has_births: bool) -> Self {
        let lower = |binding: &Binding| {
            // `target` reads the field.
            let Binding { parameter: name, field: _, curve, gradient, births_only } = binding;
            let parameter = parameters.iter().position(|known| known.name == *name)?;
            let Parameter { name: _, initial, range } = parameters[parameter];
            Some(Bound {
                target: binding.target()?,
                parameter,
                initial,
                curve: curve.clone(),
                gradient: gradient.clone(),
                births_only: *births_only && has_births,
                peak: if curve.keys.is_empty() { range.magnitude() } else { curve.peak() },
            })
        };
        Self(bindings.iter().filter_map(lower).collect())
    }

    fn of(&self, target: Target) -> impl Iterator<Item = &Bound> {
        self.0.iter().filter(move |bound| bound.target == target)
    }

    pub(crate) fn drives(&self, target: Target) -> bool {
        self.of(target).next().is_some()
    }

    /// Whether each particle has to remember what they said at its birth.
    pub(crate) fn are_remembered(&self) -> bool {
        let mut styles = self.of(Target::Size).chain(self.of(Target::Color));
        self.drives(Target::Life) || styles.any(|bound| bound.births_only)
    }

    /// No factor of a field is greater.
    pub(crate) fn peak(&self, target: Target) -> f32 {
        self.of(target).fold(1.0, |product, bound| (product * bound.peak).min(MAX_MAGNITUDE))
    }

    #[inline]
    pub(crate) fn factor(&self, target: Target, settings: &Settings) -> f32 {
        let times = |product: f32, bound: &Bound| {
            (product * bound.factor(settings)).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
        };
        self.of(target).fold(1.0, times)
    }

    /// That of births alone, or that of all the living.
    #[inline]
    pub(crate) fn styling(&self, settings: &Settings, of_births: bool) -> Styling {
        let mut styling = Styling::PLAIN;
        for bound in self.0.iter().filter(|bound| bound.births_only == of_births) {
            match bound.target {
                Target::Size => {
                    styling.size = (styling.size * bound.factor(settings)).min(MAX_MAGNITUDE)
                }
                Target::Color => {
                    styling.tint =
                        (styling.tint * bound.color(settings)).min(Vec4::splat(MAX_MAGNITUDE))
                }
                _ => {}
            }
        }
        styling
    }

    pub(crate) fn point(&self, target: Target, settings: &Settings) -> Option<BoundPoint> {
        let bound = self.of(target).last()?;
        let ParameterValue::Position(position) = bound.value(settings) else { return None };
        Some(match bound.setting(settings) {
            Some(setting) => BoundPoint::InWorld([setting.previous, position]),
            None => BoundPoint::InEffect(position),
        })
    }
}

//! A playback's named parameters.

use glam::DVec3;

use super::control::Playback;
use crate::check;
use crate::compile::bindings::Setting;
use crate::effect::{Effect, Parameter, ParameterValue};
use crate::error::{Result, invalid};

/// A number within its range, or `None` for a value of another kind.
fn fitted(value: ParameterValue, parameter: &Parameter) -> Option<ParameterValue> {
    let is_alike = std::mem::discriminant(&value) == std::mem::discriminant(&parameter.initial);
    is_alike.then(|| match value {
        ParameterValue::Number(number) => {
            number.clamp(parameter.range.min, parameter.range.max).into()
        }
        other => other,
    })
}

impl Playback {
    /// Sets one of the effect's [`parameters`](Effect::parameters) to an `f32`, a world position or
    /// a [`Color`](crate::Color). A number is kept within its range. A position moves during the
    /// next advance.
    ///
    /// It compiles and uploads nothing, so it can be called in every frame.
    ///
    /// ```
    /// use billboard_core::{glam::Vec3, *};
    ///
    /// let jet = Emitter::default().rate(200.0).bindings([Binding::new("throttle", "rate")]);
    /// let engine = Effect::from(jet).parameters([Parameter::new("throttle", 1.0)]);
    /// let mut simulation = Simulation::new();
    /// let id = simulation.spawn(&engine, Vec3::ZERO)?;
    /// simulation.playback_mut(id)?.set_parameter("throttle", 0.25)?;
    /// simulation.advance(0.2)?;
    /// assert_eq!(simulation.playback(id)?.live(), 10);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the effect has no such parameter, or the value is invalid or of another kind.
    pub fn set_parameter(&mut self, name: &str, value: impl Into<ParameterValue>) -> Result<()> {
        let index = self.find_parameter(name)?;
        let parameter = &self.compiled.source.parameters[index];
        let Some(value) = fitted(value.into(), parameter) else {
            return Err(invalid(
                name,
                format!("takes a value of the same kind as {:?}", parameter.initial),
            ));
        };
        let mut previous = DVec3::ZERO;
        match value {
            ParameterValue::Number(number) => check::number(name, number, check::ANY)?,
            ParameterValue::Color(color) => check::color(name, color)?,
            ParameterValue::Position(position) => {
                check::position(name, position)?;
                previous = position;
            }
        }
        let settings = &mut self.controls.settings;
        settings.resize(self.compiled.source.parameters.len(), None);
        let earlier = settings[index].filter(|_| self.seek.is_none());
        settings[index] =
            Some(Setting { value, previous: earlier.map_or(previous, |own| own.previous) });
        Ok(())
    }

    /// A parameter's value. A position is in the world.
    ///
    /// # Errors
    /// If the effect has no such parameter.
    pub fn parameter(&self, name: &str) -> Result<ParameterValue> {
        let index = self.find_parameter(name)?;
        let setting = self.controls.settings.get(index).copied().flatten();
        Ok(match (setting, self.effect().parameters[index].initial) {
            (Some(setting), _) => setting.value,
            (None, ParameterValue::Position(own)) => {
                self.controls.pose.space().to_world(own.as_vec3()).into()
            }
            (None, initial) => initial,
        })
    }

    fn find_parameter(&self, name: &str) -> Result<usize> {
        let parameters = &self.effect().parameters;
        parameters.iter().position(|known| known.name == name).ok_or_else(|| {
            let names: Vec<_> = parameters.iter().map(|known| &known.name).collect();
            invalid("parameter", format!("is {name:?}, which is none of the effect's: {names:?}"))
        })
    }

    /// Keeps what the host has set for each parameter that has kept its name and its kind.
    pub(super) fn carry_settings_from(&mut self, old: &Effect) {
        let earlier = std::mem::take(&mut self.controls.settings);
        let carried = |parameter: &Parameter| {
            let index = old.parameters.iter().position(|known| known.name == parameter.name)?;
            let setting = (*earlier.get(index)?)?;
            Some(Setting { value: fitted(setting.value, parameter)?, ..setting })
        };
        self.controls.settings = self.effect().parameters.iter().map(carried).collect();
    }
}

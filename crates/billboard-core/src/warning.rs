//! Likely mistakes in what is nonetheless valid.

use std::fmt;

use glam::Vec3;

use crate::effect::Effect;
use crate::schema::data::Node;
use crate::schema::{Kind, Value, path};
use crate::values::Color;

/// Something that is accepted, but is probably not what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The path of the value, such as `emitters[0].color`.
    pub field: String,
    /// What looks wrong, and what would be right.
    pub problem: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` {}", self.field, self.problem)
    }
}

/// Shorthand for a [`Warning`].
pub fn warning(field: impl Into<String>, problem: impl Into<String>) -> Warning {
    Warning { field: field.into(), problem: problem.into() }
}

/// For a colour that seems to be in a colour picker's bytes. Light that is really so bright is
/// rare.
pub fn color_warning(field: &str, color: Color) -> Option<Warning> {
    let channels = Vec3::from(color);
    let are_bytes =
        channels == channels.round() && (64.0..=255.0).contains(&channels.max_element());
    are_bytes.then(|| {
        let Color { r, g, b, .. } = Color::srgb(color.r as u8, color.g as u8, color.b as u8);
        let problem = format!(
            "is ({}, {}, {}), far brighter than white; colours run from 0 to 1 in linear light, \
             so write ({r:.2}, {g:.2}, {b:.2})",
            color.r, color.g, color.b
        );
        warning(field, problem)
    })
}

/// Those that a single value gives away.
fn value_warning(field: &str, value: Value) -> Option<Warning> {
    match value {
        Value::Color(color) => color_warning(field, color),
        Value::Gradient(gradient) => {
            gradient.keys.iter().find_map(|key| color_warning(field, key.1))
        }
        Value::Path(path) if path.to_string_lossy().contains(char::is_control) => {
            Some(warning(field, "has a backslash that was read as an escape; write paths with `/`"))
        }
        _ => None,
    }
}

fn value_warnings(root: &dyn Node) -> Vec<Warning> {
    let mut fields = path::list(root);
    fields.retain(|(_, field)| matches!(field.kind(), Kind::Color | Kind::Gradient | Kind::Path));
    let warn = |(name, _): &(String, _)| value_warning(name, path::get(root, name).ok()?);
    fields.iter().filter_map(warn).collect()
}

impl Effect {
    /// The likely mistakes that show in the effect itself. A scene finds those that depend on
    /// images and views too.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = value_warnings(self);
        for (index, emitter) in self.emitters.iter().enumerate() {
            let has_bursts = emitter.bursts.iter().any(|burst| burst.count > 0);
            let has_births = emitter.rate > 0.0 || emitter.rate_per_distance > 0.0 || has_bursts;
            let has_no_chance = emitter.parent.as_ref().is_some_and(|link| link.chance == 0.0);
            let doubts = [
                (
                    !has_births && emitter.parent.is_none(),
                    "rate",
                    "is 0 and there are no `bursts`, so it emits only on the host's command",
                ),
                (has_no_chance, "parent.chance", "is 0, so it never emits"),
                (emitter.capacity == Some(0), "capacity", "is 0, so it never emits"),
                (
                    emitter.visible && emitter.size.max == 0.0,
                    "size",
                    "is 0, so nothing shows; to hide it on purpose, set `visible: false`",
                ),
            ];
            for (_, field, problem) in doubts.into_iter().filter(|doubt| doubt.0) {
                warnings.push(warning(format!("emitters[{index}].{field}"), problem));
            }
        }
        warnings
    }
}

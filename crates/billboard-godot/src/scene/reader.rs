//! Reads an object's properties with their defaults, and remembers which it has not read.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use billboard_core::Range;
use billboard_core::limits::MAX_MAGNITUDE;
use glam::{Vec2, Vec3, Vec4};

use super::object::{File, Object};
use super::project::{Project, Resource};
use crate::report::{Fidelity, Notes};
use crate::syntax::value::Value;

/// What every object can have, and no picture shows.
const BOOKKEEPING: &str = "resource_* metadata/* editor_description unique_name_in_owner";

pub struct Reader<'a> {
    pub project: &'a Project,
    notes: &'a Notes,
    pub object: Object,
    /// Its path from the node, with a dot after it.
    prefix: String,
    read: RefCell<HashSet<String>>,
}

/// What a property refers to.
pub enum Referred<'a> {
    Text(Reader<'a>),
    Asset { path: PathBuf, name: String },
}

fn bounded(number: f32) -> f32 {
    number.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
}

impl<'a> Reader<'a> {
    pub fn new(project: &'a Project, notes: &'a Notes, object: Object) -> Self {
        Self { project, notes, object, prefix: String::new(), read: RefCell::default() }
    }

    /// One with only defaults, for a property that is not set.
    pub fn blank(&self) -> Self {
        self.beside(Object::default())
    }

    /// One for another node, whose notes go with this one's.
    pub fn beside(&self, object: Object) -> Self {
        Self::new(self.project, self.notes, object)
    }

    pub fn class(&self) -> &str {
        &self.object.class
    }

    /// An empty name stands for the object itself.
    pub fn note(&self, name: &str, problem: impl Into<String>, fidelity: Fidelity) {
        let property = format!("{}{name}", self.prefix).trim_end_matches('.').to_owned();
        self.notes.add(property, problem.into(), fidelity);
    }

    pub fn approximate(&self, name: &str, problem: impl Into<String>) {
        self.note(name, problem, Fidelity::Approximate);
    }

    pub fn unsupported(&self, name: &str, problem: impl Into<String>) {
        self.note(name, problem, Fidelity::Unsupported);
    }

    /// `None` for one that is null too.
    pub fn get(&self, name: &str) -> Option<(&Value, &Rc<File>)> {
        self.read.borrow_mut().insert(name.to_owned());
        self.object.get(name).filter(|(value, _)| **value != Value::Null)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// A value that `convert` refuses is noted, and counts as not set.
    pub fn read<'v, T>(
        &'v self,
        name: &str,
        convert: impl FnOnce(&'v Value) -> Option<T>,
    ) -> Option<T> {
        let (value, _) = self.get(name)?;
        let converted = convert(value);
        if converted.is_none() {
            let place = if let Value::Broken(line) = value {
                format!(" on line {line}")
            } else {
                String::new()
            };
            self.approximate(
                name,
                format!("has a value{place} that makes no sense, so it has its default"),
            );
        }
        converted
    }

    pub fn number(&self, name: &str, default: f32) -> f32 {
        self.read(name, Value::number).map_or(default, bounded)
    }

    /// From 0 to 1.
    pub fn share(&self, name: &str, default: f32) -> f32 {
        self.number(name, default).clamp(0.0, 1.0)
    }

    pub fn count(&self, name: &str, default: u32) -> u32 {
        self.read(name, Value::number).map_or(default, |number| number as u32)
    }

    /// One of the first `choices` values of an enum.
    pub fn choice(&self, name: &str, default: u32, choices: u32) -> u32 {
        let convert =
            |value: &Value| value.number().filter(|own| (0.0..choices as f32).contains(own));
        self.read(name, convert).map_or(default, |number| number as u32)
    }

    pub fn flag(&self, name: &str, default: bool) -> bool {
        self.read(name, Value::number).map_or(default, |number| number != 0.0)
    }

    /// One of two components has a Z of zero.
    pub fn vector(&self, name: &str, default: Vec3) -> Vec3 {
        let convert = |value: &Value| match *value.numbers()? {
            [x, y] => Some(Vec3::new(x, y, 0.0)),
            [x, y, z] => Some(Vec3::new(x, y, z)),
            _ => None,
        };
        self.read(name, convert).map_or(default, |vector| vector.map(bounded))
    }

    pub fn pair(&self, name: &str, default: Vec2) -> Vec2 {
        self.vector(name, default.extend(0.0)).truncate()
    }

    /// As it is written, in whichever colour space.
    pub fn color(&self, name: &str, default: Vec4) -> Vec4 {
        let convert = |value: &Value| match *value.numbers()? {
            [r, g, b] => Some(Vec4::new(r, g, b, 1.0)),
            [r, g, b, a] => Some(Vec4::new(r, g, b, a)),
            _ => None,
        };
        self.read(name, convert).map_or(default, |color| color.map(bounded))
    }

    /// From `name_min` and `name_max`. Setting one end pushes the other.
    pub fn range(&self, name: &str, default: f32) -> Range {
        let min = self.number(&format!("{name}_min"), default);
        let max = self.number(&format!("{name}_max"), default.max(min));
        Range { min: min.min(max), max }
    }

    /// If what it refers to cannot be had, that is noted with this fidelity.
    pub fn referred(&self, name: &str, loss: Fidelity) -> Option<Referred<'a>> {
        let (value, file) = self.get(name)?;
        self.follow(name, value, file, loss)
    }

    pub fn follow(
        &self,
        name: &str,
        reference: &Value,
        file: &Rc<File>,
        loss: Fidelity,
    ) -> Option<Referred<'a>> {
        let resource = self.project.resource(file, reference);
        Some(match resource.map_err(|problem| self.note(name, problem, loss)).ok()? {
            Resource::Asset { path, name } => Referred::Asset { path, name },
            Resource::Text(object) => {
                let prefix = format!("{}{name}.", self.prefix);
                Referred::Text(Self { prefix, ..Self::new(self.project, self.notes, object) })
            }
        })
    }

    /// A text resource.
    pub fn resource(&self, name: &str, loss: Fidelity) -> Option<Self> {
        self.as_text(name, self.referred(name, loss)?, loss)
    }

    pub fn as_text(&self, name: &str, referred: Referred<'a>, loss: Fidelity) -> Option<Self> {
        match referred {
            Referred::Text(reader) => Some(reader),
            Referred::Asset { name: file, .. } => {
                self.note(name, format!("is `{file}`, where a text resource is needed"), loss);
                None
            }
        }
    }

    /// Takes properties as read because they have no effect. `*` ends a prefix.
    pub fn skip(&self, patterns: &str) {
        let matches = |name: &str, pattern: &str| match pattern.strip_suffix('*') {
            Some(prefix) => name.starts_with(prefix),
            None => name == pattern,
        };
        let names = self.object.names().into_iter();
        let skipped =
            names.filter(|name| patterns.split_whitespace().any(|own| matches(name, own)));
        self.read.borrow_mut().extend(skipped.map(str::to_owned));
    }

    /// Notes every property that has been neither read nor skipped.
    pub fn note_the_rest(&self) {
        self.skip(BOOKKEEPING);
        let names = self.object.names();
        let unread: Vec<_> =
            names.into_iter().filter(|name| !self.read.borrow().contains(*name)).collect();
        for name in unread.into_iter().filter(|name| self.has(name)) {
            let is_code = name == "script";
            self.approximate(name, if is_code { "was not run" } else { "was not carried over" });
        }
    }
}

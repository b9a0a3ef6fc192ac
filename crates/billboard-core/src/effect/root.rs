//! An effect as a whole, and how its emitters may refer to each other.

use glam::Vec3;

use std::path::PathBuf;

use super::budget::Budget;
use super::emitter::{Emitter, Space};
use super::parameter::{Binding, Parameter};
use super::ribbon::{Ribbon, Strip};
use crate::check::{NOT_NEGATIVE, require};
use crate::error::{Error, Result, invalid};
use crate::limits::{MAX_EMITTERS, MAX_GENERATIONS, MAX_PARAMETERS};
use crate::schema::checker::Checker;
use crate::schema::data::{Data, Node};
use crate::schema::declare::schema_struct;
use crate::schema::{Field, Kind, Value, path};

schema_struct! {
    /// A particle effect: a description, which any number of playbacks can share.
    ///
    /// ```
    /// use billboard_core::{Effect, Emitter, glam::Vec3};
    ///
    /// let drops = Emitter::default().rate(200.0).life(1.0..=2.0).gravity(Vec3::NEG_Y * 9.8);
    /// Effect::from(drops).validate()?;
    /// # Ok::<(), billboard_core::Error>(())
    /// ```
    #[doc(alias = "particle system")]
    pub struct Effect {
        "Effect" {
            /// Whether particles stay behind or follow when the effect moves.
            space: Space = Space::World,
            /// The time that has already passed when the effect starts.
            #[doc(alias = "preprocess")]
            #[schema(unit = "s", range = NOT_NEGATIVE)]
            prewarm: f32 = 0.0,
            /// Makes it wait for the host to fire it, any number of times and each with a place and
            /// a tint of its own. It emits nothing by itself.
            #[schema(since = 2)]
            pooled: bool = false,
            /// What it gives up when it is far away, unseen or crowded out.
            #[schema(since = 2)]
            budget: Budget = Budget::default(),
            /// The sources of particles.
            #[schema(length = 0..=MAX_EMITTERS)]
            emitters[into]: Vec<Emitter> = [],
            /// Ribbons that move with the effect and show until it is switched off, stopped or
            /// finished.
            #[schema(length = 0..=MAX_EMITTERS)]
            ribbons[into]: Vec<Ribbon> = [],
            /// What it leaves behind as it moves, until it is stopped.
            #[schema(length = 0..=MAX_EMITTERS, since = 2)]
            strips[into]: Vec<Strip> = [],
            /// The values that the host can set by name.
            #[schema(length = 0..=MAX_PARAMETERS, since = 2)]
            parameters[into]: Vec<Parameter> = [],
        }
    }
    rules = Effect::check_rules;
}

impl From<Emitter> for Effect {
    fn from(emitter: Emitter) -> Self {
        Self::default().emitters([emitter])
    }
}

impl Effect {
    /// Checks every value. Loading and spawning do this themselves. [`problems`](Self::problems)
    /// lists all faults, and not only the first.
    ///
    /// # Errors
    /// [`Error::Invalid`] with the path of the first field at fault.
    pub fn validate(&self) -> Result<()> {
        self.first_problem()
    }

    /// An [`Error::Invalid`] for every field at fault; none if the effect is valid.
    pub fn problems(&self) -> Vec<Error> {
        self.all_problems()
    }

    /// The description of this type, which leads to those of all its parts.
    pub fn schema() -> Kind {
        Self::KIND
    }

    /// Every field that this effect has now, with its [path](crate::schema), each before its own
    /// fields. The entries of a list are not fields, but their fields are.
    pub fn fields(&self) -> Vec<(String, &'static Field)> {
        path::list(self)
    }

    /// The value at a [path](crate::schema).
    ///
    /// # Errors
    /// If the path leads nowhere in this effect.
    pub fn get(&self, path: &str) -> Result<Value> {
        path::get(self, path)
    }

    /// Replaces the value at a [path](crate::schema). Like assigning to the field, it accepts a
    /// value that is out of range; [`problems`](Self::problems) then names it.
    ///
    /// # Errors
    /// If the path leads nowhere in this effect, or the value is of another kind. Nothing changes
    /// then.
    pub fn set(&mut self, path: &str, value: Value) -> Result<()> {
        path::set(self, path, &value)
    }

    /// The files that it needs, each once: images and meshes.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for (name, field) in self.fields() {
            if matches!(field.kind().innermost(), Kind::Path)
                && let Ok(Value::Path(path)) = self.get(&name)
                && !files.contains(&path)
            {
                files.push(path);
            }
        }
        files
    }

    /// The index of the emitter with this name.
    pub fn emitter_index(&self, name: &str) -> Option<usize> {
        self.emitters.iter().position(|emitter| emitter.name == name && !name.is_empty())
    }

    pub(crate) fn is_local(&self, emitter: usize) -> bool {
        match self.emitters[emitter].space.unwrap_or(self.space) {
            Space::World => false,
            Space::Local => true,
        }
    }

    pub(crate) fn parent_index(&self, emitter: usize) -> Option<usize> {
        self.emitter_index(&self.emitters[emitter].parent.as_ref()?.emitter)
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        self.check_family(checker);
        let parameters = &self.parameters[..self.parameters.len().min(MAX_PARAMETERS)];
        for (index, parameter) in parameters.iter().enumerate() {
            let is_new = parameters[..index].iter().all(|earlier| earlier.name != parameter.name);
            let problem = "is taken by an earlier parameter; choose another";
            checker.field("parameters").entry(index).add(require(is_new, "name", problem));
        }
        check_bindings(&self.emitters, |own| &own.bindings, parameters, checker.field("emitters"));
        check_bindings(&self.ribbons, |own| &own.bindings, parameters, checker.field("ribbons"));
        check_bindings(&self.strips, |own| &own.bindings, parameters, checker.field("strips"));
    }

    fn check_family(&self, checker: &mut Checker<'_>) {
        // Comparing names takes quadratic time, and too long a list is refused already.
        if self.emitters.len() > MAX_EMITTERS {
            return;
        }
        let mut list = checker.field("emitters");
        for (index, emitter) in self.emitters.iter().enumerate() {
            let mut checker = list.entry(index);
            let first_of_name = self.emitter_index(&emitter.name).unwrap_or(index);
            let problem = "is taken by an earlier emitter; choose another";
            checker.add(require(first_of_name == index, "name", problem));
            let problem =
                "needs particles that stay in the world; set the emitter's `space` to `World`";
            checker.add(require(
                emitter.wrap == Vec3::ZERO || !self.is_local(index),
                "wrap",
                problem,
            ));
            checker.add(self.check_parent(emitter));
            checker.add(self.check_ancestry(index));
        }
    }

    fn check_parent(&self, emitter: &Emitter) -> Result<()> {
        let Some(parent) = &emitter.parent else { return Ok(()) };
        if self.emitter_index(&parent.emitter).is_some() {
            return Ok(());
        }
        let names = self.emitters.iter().map(|emitter| &emitter.name);
        let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        let problem =
            format!("is {:?}, which names no emitter; the names are {names:?}", parent.emitter);
        Err(invalid("parent.emitter", problem))
    }

    fn check_ancestry(&self, index: usize) -> Result<()> {
        let parent = self.parent_index(index);
        let ancestors = std::iter::successors(parent, |&parent| self.parent_index(parent));
        let problem = match ancestors.take(MAX_EMITTERS).count() {
            0..=MAX_GENERATIONS => return Ok(()),
            MAX_EMITTERS => {
                "leads into a cycle; a chain must end at an emitter with no parent".to_owned()
            }
            depth => format!("is {depth} generations deep; the most is {MAX_GENERATIONS}"),
        };
        Err(invalid("parent", problem))
    }
}

fn check_bindings<T: Node>(
    owners: &[T],
    bindings_of: fn(&T) -> &[Binding],
    parameters: &[Parameter],
    mut list: Checker<'_>,
) {
    for (index, owner) in owners.iter().take(MAX_EMITTERS).enumerate() {
        for (number, binding) in bindings_of(owner).iter().take(MAX_PARAMETERS).enumerate() {
            list.entry(index).field("bindings").entry(number).add(binding.check(owner, parameters));
        }
    }
}

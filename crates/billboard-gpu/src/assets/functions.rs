//! A scene's custom functions, and the WGSL that chooses among them.

use std::fmt::Write;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use billboard_core::internal::{check, invalid, unique_number};
use billboard_core::{Error, Result};
use billboard_shaders::internal::common::CUSTOM;

use super::foreign::Foreign;
use crate::limits::MAX_FUNCTIONS;

/// How the functions of one kind are called.
#[derive(Debug)]
struct Kind {
    entry: &'static str,
    signature: &'static str,
    /// An entry point that calls it as the library will.
    trial: &'static str,
    dispatcher: &'static str,
    /// With `@` for the renamed function.
    call: &'static str,
    fallback: &'static str,
    definer: &'static str,
}

static BEHAVIOUR: Kind = Kind {
    entry: "update",
    signature: "fn update(particle: ptr<function, Particle>, context: Context)",
    trial: "@compute @workgroup_size(1) \
            fn billboard_trial() { var p: Particle; update(&p, Context()); }",
    dispatcher: "fn custom_update(which: u32, particle: ptr<function, Particle>, context: Context)",
    call: "@(particle, context);",
    fallback: "",
    definer: "define_gpu_behaviour",
};

static FRAGMENT: Kind = Kind {
    entry: "shade",
    signature: "fn shade(fragment: Fragment) -> vec4f",
    trial: "fn billboard_sample(f: Fragment, index: u32, uv: vec2f) -> vec4f { return f.color; } \
            @fragment fn billboard_trial() -> @location(0) vec4f { return shade(Fragment()); }",
    dispatcher: "fn custom_shade(which: u32, fragment: Fragment) -> vec4f",
    call: "return @(fragment);",
    fallback: "return fragment.color;",
    definer: "define_fragment",
};

impl Kind {
    /// Some renamed functions, and the one that chooses among them.
    fn join(&self, defined: &[(String, String)]) -> String {
        let Self { entry, dispatcher, call, fallback, .. } = self;
        let mut cases = String::new();
        for number in 1..=defined.len() {
            let call = call.replace('@', &format!("custom{number}_{entry}"));
            let _ = writeln!(cases, "if which == {number}u {{ {call} }}");
        }
        let sources: String = defined.iter().flat_map(|(_, source)| [source, "\n"]).collect();
        format!("{sources}{dispatcher} {{\n{cases}{fallback}\n}}\n")
    }
}

/// Names a scene's functions of one kind as they are now, for the key of a pipeline.
#[derive(Clone, Debug)]
pub struct CustomWgsl {
    kind: &'static Kind,
    version: u32,
    /// Gone once they have been changed, or the scene dropped.
    joined: Weak<String>,
}

impl CustomWgsl {
    pub fn no_behaviours() -> Self {
        Self { kind: &BEHAVIOUR, version: 0, joined: Weak::new() }
    }

    pub fn no_fragments() -> Self {
        Self { kind: &FRAGMENT, version: 0, joined: Weak::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.version == 0
    }

    pub fn is_obsolete(&self) -> bool {
        !self.is_empty() && self.joined.strong_count() == 0
    }

    pub fn source(&self) -> String {
        self.joined.upgrade().map_or_else(|| self.kind.join(&[]), |joined| (*joined).clone())
    }
}

impl PartialEq for CustomWgsl {
    fn eq(&self, other: &Self) -> bool {
        self.version == other.version
    }
}

impl Eq for CustomWgsl {}

impl Hash for CustomWgsl {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.version.hash(state);
    }
}

/// A scene's custom functions of one kind. Records refer to them by number, from 1.
#[derive(Clone, Debug)]
pub struct Functions {
    kind: &'static Kind,
    /// Names and renamed sources.
    defined: Vec<(String, String)>,
    /// Zero while there are none, and otherwise unlike that of any other set.
    version: u32,
    joined: Option<Arc<String>>,
}

impl Functions {
    pub fn behaviours() -> Self {
        Self { kind: &BEHAVIOUR, defined: Vec::new(), version: 0, joined: None }
    }

    pub fn fragments() -> Self {
        Self { kind: &FRAGMENT, defined: Vec::new(), version: 0, joined: None }
    }

    /// Zero for the empty name.
    pub fn find(&self, name: &str) -> Option<u32> {
        let position =
            || self.defined.iter().position(|known| known.0 == name).map(|index| index as u32 + 1);
        if name.is_empty() { Some(0) } else { position() }
    }

    pub fn require(&self, field: &str, name: &str) -> Result<u32> {
        let missing =
            || format!("is {name:?}, which is not defined; call `{}` first", self.kind.definer);
        self.find(name).ok_or_else(|| invalid(field, missing()))
    }

    pub fn define(&mut self, name: &str, source: &str) -> Result<()> {
        check::require(
            !name.is_empty(),
            "name",
            "is empty, which stands for no function; choose another",
        )?;
        let number = self.find(name).map_or(self.defined.len() + 1, |number| number as usize);
        if number > MAX_FUNCTIONS {
            let [requested, fits] = [number, MAX_FUNCTIONS].map(|own| own as u64);
            return Err(Error::Limit {
                what: "functions",
                limit: "MAX_FUNCTIONS",
                requested,
                fits,
            });
        }
        let renamed = self.compile(name, source)?.renamed(&format!("custom{number}_"));
        match self.defined.get_mut(number - 1) {
            Some(known) if known.1 == renamed => return Ok(()),
            Some(known) => known.1 = renamed,
            None => self.defined.push((name.to_owned(), renamed)),
        }
        self.version = unique_number();
        self.joined = Some(Arc::new(self.kind.join(&self.defined)));
        Ok(())
    }

    fn compile<'a>(&self, name: &str, source: &'a str) -> Result<Foreign<'a>> {
        let foreign =
            Foreign::check(name, source, &[CUSTOM, self.kind.trial].concat(), self.kind.signature)?;
        if !foreign.module.global_variables.is_empty() || foreign.has_overrides_or_entry_points() {
            let problem = "declares a global variable, an override or an entry point; \
                           use only functions, structs and constants, \
                           and pass values in as parameters";
            return Err(Error::Shader {
                name: name.to_owned(),
                line: None,
                problem: problem.into(),
            });
        }
        Ok(foreign)
    }

    pub fn wgsl(&self) -> CustomWgsl {
        let joined = self.joined.as_ref().map(Arc::downgrade).unwrap_or_default();
        CustomWgsl { kind: self.kind, version: self.version, joined }
    }
}

//! The host's own WGSL: checked alone, so that errors carry its line numbers, and then renamed so
//! that it can stand beside the library's.

use std::collections::HashSet;
use std::fmt::Write;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use billboard_core::internal::{check, invalid, unique_number};
use billboard_core::{Error, Result};
use billboard_shaders::internal::common::CUSTOM;

use crate::limits::{MAX_FUNCTIONS, MAX_WGSL_BYTES};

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
        let limits = [
            ("functions", "MAX_FUNCTIONS", number, MAX_FUNCTIONS),
            ("bytes of WGSL", "MAX_WGSL_BYTES", source.len(), MAX_WGSL_BYTES),
        ];
        if let Some((what, limit, requested, fits)) =
            limits.into_iter().find(|limit| limit.2 > limit.3)
        {
            return Err(Error::Limit {
                what,
                limit,
                requested: requested as u64,
                fits: fits as u64,
            });
        }
        let source = source.trim_start_matches('\u{feff}');
        let fault = |(line, problem)| Error::Shader { name: name.to_owned(), line, problem };
        let renamed =
            rename(source, &self.compile(source).map_err(fault)?, &format!("custom{number}_"));
        match self.defined.get_mut(number - 1) {
            Some(known) if known.1 == renamed => return Ok(()),
            Some(known) => known.1 = renamed,
            None => self.defined.push((name.to_owned(), renamed)),
        }
        self.version = unique_number();
        self.joined = Some(Arc::new(self.kind.join(&self.defined)));
        Ok(())
    }

    /// Returns the names that the source declares at its top level.
    fn compile<'a>(&self, source: &'a str) -> Result<HashSet<&'a str>, (Option<usize>, String)> {
        // A declaration on the first line rules out directives, which could not be joined on.
        const HEAD: &str = "const_assert true; ";
        let whole = format!("{HEAD}{source}\n{CUSTOM}{}", self.kind.trial);
        let located = |spans: Vec<naga::Span>, problem: String| {
            let own = spans
                .iter()
                .filter_map(|span| span.to_range())
                .filter(|at| at.start < HEAD.len() + source.len());
            match own.map(|at| whole[..at.start].matches('\n').count() + 1).max() {
                Some(line) => (Some(line), problem),
                None => (
                    None,
                    format!(
                        "{problem}; the source must be complete and define `{}`",
                        self.kind.signature
                    ),
                ),
            }
        };
        let module = naga::front::wgsl::parse_str(&whole).map_err(|error| {
            located(
                error.labels().map(|label| label.0).take(1).collect(),
                error.message().to_owned(),
            )
        })?;
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
        validator.validate(&module).map_err(|error| {
            let causes =
                std::iter::successors(Some(error.as_inner() as &dyn std::error::Error), |cause| {
                    cause.source()
                });
            let problem = causes.map(ToString::to_string).collect::<Vec<_>>().join(": ");
            located(error.spans().map(|span| span.0).collect(), problem)
        })?;
        if !module.global_variables.is_empty()
            || !module.overrides.is_empty()
            || module.entry_points.len() > 1
        {
            let problem = "declares a global variable, an override or an entry point; \
                           use only functions, structs and \
                           constants, and pass values in as parameters";
            return Err((None, problem.to_owned()));
        }
        let mut previous = "";
        let declared = tokens(source).filter(|token| !token.blank).filter_map(|token| {
            let keyword = std::mem::replace(&mut previous, token.text);
            (token.depth == 0 && matches!(keyword, "fn" | "struct" | "const" | "alias"))
                .then_some(token.text)
        });
        Ok(declared.collect())
    }

    pub fn wgsl(&self) -> CustomWgsl {
        let joined = self.joined.as_ref().map(Arc::downgrade).unwrap_or_default();
        CustomWgsl { kind: self.kind, version: self.version, joined }
    }
}

struct Token<'a> {
    text: &'a str,
    /// White space or a comment.
    blank: bool,
    /// How many braces are open.
    depth: i32,
}

fn tokens(mut rest: &str) -> impl Iterator<Item = Token<'_>> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let in_word =
            |c: char| c == '_' || c.is_alphanumeric() || !(c.is_ascii() || c.is_whitespace());
        let (length, blank) = if rest.starts_with("//") {
            (rest.find(['\n', '\r']), true)
        } else if rest.starts_with("/*") {
            (block_comment_length(rest), true)
        } else if in_word(first) {
            (rest.find(|c| !in_word(c)), false)
        } else {
            (Some(first.len_utf8()), first.is_whitespace())
        };
        let text;
        (text, rest) = rest.split_at(length.unwrap_or(rest.len()));
        depth += i32::from(text == "{") - i32::from(text == "}");
        Some(Token { text, blank, depth })
    })
}

fn block_comment_length(text: &str) -> Option<usize> {
    let mut at = 2;
    let mut open = 1;
    while open > 0 {
        let change = match text.as_bytes().get(at..at + 2)? {
            b"/*" => 1,
            b"*/" => -1,
            _ => 0,
        };
        open += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}

/// Prefixes the names wherever they are not those of members.
fn rename(source: &str, names: &HashSet<&str>, prefix: &str) -> String {
    let mut renamed = String::new();
    let mut previous = "";
    let mut in_struct = false;
    let mut rest = tokens(source).filter(|token| !token.blank).skip(1);
    for token in tokens(source) {
        if !token.blank {
            in_struct = token.text == "struct" || (in_struct && token.text != "}");
            let declares_member = rest.next().is_some_and(|next| next.text == ":") && in_struct;
            if names.contains(token.text) && previous != "." && !declares_member {
                renamed.push_str(prefix);
            }
            previous = token.text;
        }
        renamed.push_str(token.text);
    }
    renamed
}

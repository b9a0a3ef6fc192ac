//! The host's own WGSL: checked alone, so that errors carry its line numbers, and then renamed so
//! that it can stand beside the library's.

use std::collections::HashSet;

use billboard_core::{Error, Result};

use crate::limits::MAX_WGSL_BYTES;

/// A declaration on the first line rules out directives, which could not be joined on.
const HEAD: &str = "const_assert true; ";

pub struct Foreign<'a> {
    source: &'a str,
    /// With the trial.
    pub module: naga::Module,
}

impl<'a> Foreign<'a> {
    /// `trial` declares what the source may use, and has one entry point that calls it as the
    /// library will. `signature` is what it has to define.
    pub fn check(name: &str, source: &'a str, trial: &str, signature: &str) -> Result<Self> {
        if source.len() > MAX_WGSL_BYTES {
            let [requested, fits] = [source.len(), MAX_WGSL_BYTES].map(|own| own as u64);
            return Err(Error::Limit {
                what: "bytes of WGSL",
                limit: "MAX_WGSL_BYTES",
                requested,
                fits,
            });
        }
        let source = source.trim_start_matches('\u{feff}');
        let whole = format!("{HEAD}{source}\n{trial}");
        let located = |spans: Vec<naga::Span>, mut problem: String| {
            let own = spans
                .iter()
                .filter_map(|span| span.to_range())
                .filter(|at| at.start < HEAD.len() + source.len());
            let line = own.map(|at| whole[..at.start].matches('\n').count() + 1).max();
            if line.is_none() {
                problem += &format!("; the source must be complete and define `{signature}`");
            }
            Error::Shader { name: name.to_owned(), line, problem }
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
            let first: &dyn std::error::Error = error.as_inner();
            let causes = std::iter::successors(Some(first), |cause| cause.source());
            let problem = causes.map(ToString::to_string).collect::<Vec<_>>().join(": ");
            located(error.spans().map(|span| span.0).collect(), problem)
        })?;
        Ok(Self { source, module })
    }

    pub fn has_overrides_or_entry_points(&self) -> bool {
        !self.module.overrides.is_empty() || self.module.entry_points.len() > 1
    }

    /// The source, with a prefix on each name that it declares at its top level.
    pub fn renamed(&self, prefix: &str) -> String {
        let mut previous = "";
        let declared = tokens(self.source).filter(|token| !token.blank).filter_map(|token| {
            let keyword = std::mem::replace(&mut previous, token.text);
            (token.depth == 0 && matches!(keyword, "fn" | "struct" | "const" | "alias"))
                .then_some(token.text)
        });
        let variables =
            self.module.global_variables.iter().filter_map(|(_, own)| own.name.as_deref());
        rename(self.source, &declared.chain(variables).collect(), prefix)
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
            if names.contains(token.text) && !matches!(previous, "." | "@") && !declares_member {
                renamed.push_str(prefix);
            }
            previous = token.text;
        }
        renamed.push_str(token.text);
    }
    renamed
}

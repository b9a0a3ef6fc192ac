//! Finds which field is at a place in RON text, and where a field is.
//!
//! The parser reports places and validation reports paths; an error message wants both.

use std::ops::ControlFlow;

use super::fault::Fault;
use super::tokens::{line_at, tokens};

/// Valid effects nest less than half as deep.
const MAX_DEPTH: usize = 24;

pub(super) struct FieldMap<'a> {
    text: &'a str,
    version: Option<u64>,
}

/// The element that the scan has reached inside one pair of brackets.
#[derive(Clone, Copy)]
enum Step<'a> {
    Index(usize),
    /// Empty before the field's name, and throughout a tuple.
    Field(&'a str),
}

impl<'a> FieldMap<'a> {
    /// Refuses deep nesting, and notes the version.
    pub fn scan(text: &'a str) -> Result<Self, Fault> {
        let mut version = None;
        let too_deep = walk(text, |offset, token, steps| {
            if let [Step::Field("version")] = steps {
                version = version.or(token.parse().ok());
            }
            if steps.len() > MAX_DEPTH {
                ControlFlow::Break(offset)
            } else {
                ControlFlow::Continue(())
            }
        });
        match too_deep {
            None => Ok(Self { text, version }),
            Some(offset) => Err(Fault {
                line: Some(line_at(text, offset)),
                ..Fault::new(format!(
                    "brackets nest more than {MAX_DEPTH} deep; check that each is closed"
                ))
            }),
        }
    }

    pub fn version(&self) -> Option<u64> {
        self.version
    }

    /// The path of the last field that begins before this line and column, both counted from 1.
    pub fn path_at(&self, line: usize, column: usize) -> String {
        let line_start: usize =
            self.text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let within: usize = self.text[line_start..]
            .chars()
            .take(column.saturating_sub(1))
            .map(char::len_utf8)
            .sum();
        let mut last = Vec::new();
        walk(self.text, |offset, _, steps| {
            if offset >= line_start + within {
                return ControlFlow::Break(());
            }
            last.clear();
            last.extend_from_slice(steps);
            ControlFlow::Continue(())
        });
        let name = |step: &Step<'_>| match *step {
            Step::Index(index) => format!("[{index}]"),
            Step::Field("") => String::new(),
            Step::Field(name) => format!(".{name:.60}"),
        };
        last.iter().map(name).collect::<String>().trim_start_matches('.').to_owned()
    }

    /// The line of a field or, if the file leaves it out, of the nearest field that encloses it.
    pub fn line_of(&self, path: &str) -> Option<usize> {
        let wanted: Vec<_> = path.split(['.', '[', ']']).filter(|part| !part.is_empty()).collect();
        let mut best = (0, None);
        walk::<()>(self.text, |offset, token, steps| {
            let named = steps.iter().filter(|step| !matches!(step, Step::Field("")));
            let matching = named.zip(&wanted).take_while(|(step, wanted)| match step {
                Step::Index(index) => wanted.parse() == Ok(*index),
                Step::Field(name) => name == *wanted,
            });
            let depth = matching.count();
            if depth > best.0 && !matches!(token, "," | "[") {
                best = (depth, Some(offset));
            }
            ControlFlow::Continue(())
        });
        best.1.map(|offset| line_at(self.text, offset))
    }
}

/// Calls `visit` with each token's offset, text and path, until it breaks.
fn walk<'a, B>(
    text: &'a str,
    mut visit: impl FnMut(usize, &str, &[Step<'a>]) -> ControlFlow<B>,
) -> Option<B> {
    let mut steps = Vec::new();
    let mut tokens = tokens(text).peekable();
    while let Some((offset, token)) = tokens.next() {
        match (token, steps.last_mut()) {
            ("(" | "{", _) => steps.push(Step::Field("")),
            ("[", _) => steps.push(Step::Index(0)),
            (")" | "]" | "}", _) => drop(steps.pop()),
            (",", Some(Step::Index(index))) => *index += 1,
            (",", Some(Step::Field(name))) => *name = "",
            (_, Some(Step::Field(name))) if tokens.peek().is_some_and(|next| next.1 == ":") => {
                *name = token
            }
            _ => {}
        }
        if let ControlFlow::Break(result) = visit(offset, token, &steps) {
            return Some(result);
        }
    }
    None
}

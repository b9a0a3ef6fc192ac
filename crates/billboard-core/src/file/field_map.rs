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

/// A place in the text.
pub(super) struct Context<'a> {
    /// Of the last field that begins before it.
    pub path: String,
    /// The tokens from the last colon up to it.
    pub value: Vec<&'a str>,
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

    /// What the text has reached before this line and column, both counted from 1.
    pub fn context_at(&self, line: usize, column: usize) -> Context<'a> {
        let lines = self.text.split_inclusive('\n').take(line.saturating_sub(1));
        let line_start: usize = lines.map(str::len).sum();
        let letters = self.text[line_start..].chars().take(column.saturating_sub(1));
        let end = line_start + letters.map(char::len_utf8).sum::<usize>();
        let mut last = Vec::new();
        let mut value_start = 0;
        walk(self.text, |offset, token, steps| {
            if offset >= end {
                return ControlFlow::Break(());
            }
            if token == ":" {
                value_start = offset + 1;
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
        let value = tokens(&self.text[value_start..]);
        let value = value.take_while(|(offset, _)| value_start + offset <= end);
        Context {
            path: last.iter().map(name).collect::<String>().trim_start_matches('.').to_owned(),
            value: value.map(|(_, token)| token).collect(),
        }
    }

    /// The line and the sign of a bracket that is never closed. The count of brackets only shows
    /// that there is one, so it takes the innermost that is open where parsing failed.
    pub fn unclosed_bracket(&self, failed_on: usize) -> Option<(usize, &'a str)> {
        let failed_at: usize = self.text.split_inclusive('\n').take(failed_on).map(str::len).sum();
        let mut open: Vec<(usize, &str)> = Vec::new();
        let mut suspect = None;
        for (offset, token) in tokens(self.text) {
            if offset >= failed_at && suspect.is_none() {
                suspect = open.last().copied();
            }
            match token {
                "(" | "[" => open.push((offset, token)),
                ")" | "]" => match (open.pop()?, token) {
                    ((_, "("), ")") | ((_, "["), "]") => {}
                    (mismatched, _) => suspect = suspect.or(Some(mismatched)),
                },
                _ => {}
            }
        }
        let (offset, bracket) = open.last().map(|last| suspect.unwrap_or(*last))?;
        Some((line_at(self.text, offset), bracket))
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

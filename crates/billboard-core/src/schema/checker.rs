//! Collects the problems of a value, each under the path of its field.

use std::fmt;

use crate::error::{Error, Result, invalid};

/// A path as a list that lives on the stack, so that valid values cost no allocation.
#[derive(Clone, Copy)]
enum Location<'a> {
    Root,
    Field(&'a Location<'a>, &'a str),
    Entry(&'a Location<'a>, usize),
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => Ok(()),
            Self::Field(parent, "") => parent.fmt(f),
            Self::Field(Self::Root, name) => f.write_str(name),
            Self::Field(parent, name) => write!(f, "{parent}.{name}"),
            Self::Entry(parent, index) => write!(f, "{parent}[{index}]"),
        }
    }
}

/// The place that validation has reached, and the problems so far.
pub struct Checker<'a> {
    location: Location<'a>,
    problems: &'a mut Vec<Error>,
}

impl Checker<'_> {
    /// The problems that `check` finds, one for each field at fault.
    pub fn run(check: impl FnOnce(&mut Checker<'_>)) -> Vec<Error> {
        let mut problems = Vec::new();
        check(&mut Checker { location: Location::Root, problems: &mut problems });
        problems
    }

    pub fn field<'b>(&'b mut self, name: &'b str) -> Checker<'b> {
        Checker { location: Location::Field(&self.location, name), problems: self.problems }
    }

    pub fn entry(&mut self, index: usize) -> Checker<'_> {
        Checker { location: Location::Entry(&self.location, index), problems: self.problems }
    }

    /// For a value that a variant wraps. Files give it no name, so it goes by that of the field
    /// that holds the variant. Only where there is none, as in a list, does it use its own.
    pub fn wrapped<'b>(&'b mut self, name: &'b str) -> Checker<'b> {
        let is_in_field = matches!(self.location, Location::Field(..));
        self.field(if is_in_field { "" } else { name })
    }

    /// Takes the result of a check whose field is named from here; an empty name is this place.
    /// A field keeps its first problem.
    #[inline]
    pub fn add(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.record(error, false);
        }
    }

    /// As `add`, for a limit that is tighter than the field's own, and so the better advice.
    pub fn narrow(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.record(error, true);
        }
    }

    #[cold]
    fn record(&mut self, error: Error, replaces: bool) {
        let Error::Invalid { field, problem } = error else {
            return self.problems.push(error);
        };
        let path = Location::Field(&self.location, &field).to_string();
        let is_here =
            |known: &Error| matches!(known, Error::Invalid { field, .. } if *field == path);
        match self.problems.iter().position(is_here) {
            Some(index) if replaces => self.problems[index] = invalid(path, problem),
            Some(_) => {}
            None => self.problems.push(invalid(path, problem)),
        }
    }
}

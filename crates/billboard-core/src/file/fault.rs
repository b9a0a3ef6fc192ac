//! A problem in an effect file.

use crate::error::Error;

/// What went wrong, before it is known in which file.
pub(super) struct Fault {
    pub line: Option<usize>,
    pub field: String,
    pub problem: String,
}

impl Fault {
    pub fn new(problem: impl Into<String>) -> Self {
        Self { line: None, field: String::new(), problem: problem.into() }
    }

    pub fn in_file(self, file: impl std::fmt::Display) -> Error {
        Error::File {
            file: file.to_string(),
            line: self.line,
            field: self.field,
            problem: self.problem,
        }
    }
}

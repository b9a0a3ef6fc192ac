//! The one error type of the library.

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. Each message names the cause and the fix.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range or contradicts another.
    #[error("`{field}` {problem}")]
    Invalid {
        /// The path of the value, such as `emitters[0].life`.
        field: String,
        /// What is wrong with it, and what would be right.
        problem: String,
    },
    /// A slice does not match the number of billboards in its batch.
    #[error(
        "`{name}` has length {found} where the batch needs {expected}; \
         give every slice one entry per billboard"
    )]
    Length {
        /// Which slice.
        name: &'static str,
        /// The length that fits: elements for an input, bytes for the output.
        expected: usize,
        /// The length given, in the same unit.
        found: usize,
    },
    /// An effect file could not be read, understood or written.
    #[error("{file}{}: {}{problem}", at_line(*line), in_field(field))]
    File {
        /// The file's path, or `<text>`.
        file: String,
        /// The line, counted from 1, when the fault has one.
        line: Option<usize>,
        /// The path of the field, empty when the fault has none.
        field: String,
        /// What is wrong.
        problem: String,
    },
    /// An image is missing, corrupt, too large or still in use.
    #[error("image `{name}` {problem}")]
    Image {
        /// The image's name or path.
        name: String,
        /// What is wrong.
        problem: String,
    },
    /// Custom WGSL does not compile.
    #[error("WGSL function `{name}`{}: {problem}", at_line(*line))]
    Shader {
        /// The name that the function was given.
        name: String,
        /// The line in the source that the host passed, counted from 1.
        line: Option<usize>,
        /// The compiler's message.
        problem: String,
    },
    /// A handle's object was removed, or belongs to another scene.
    #[error("the handle's object was removed or belongs to another scene; drop the handle")]
    StaleHandle,
    /// More was asked for than the device or the library can hold.
    #[error("{requested} {what} exceed `{limit}`; {fits} would fit")]
    Limit {
        /// What was counted, such as `particles`.
        what: &'static str,
        /// The name of the limit: a field of `wgpu::Limits`, or a constant of this library.
        limit: &'static str,
        /// How many were asked for.
        requested: u64,
        /// How many there is room for.
        fits: u64,
    },
    /// The device lacks a capability.
    #[error("the device does not support {capability}; {fix}")]
    Unsupported {
        /// What is missing.
        capability: String,
        /// What to do instead.
        fix: &'static str,
    },
    /// A view was rendered that this renderer has not prepared.
    #[error("the view was not prepared by this renderer; call `prepare` before `render`")]
    NotPrepared,
}

fn at_line(line: Option<usize>) -> String {
    line.map(|line| format!(":{line}")).unwrap_or_default()
}

fn in_field(field: &str) -> String {
    if field.is_empty() { String::new() } else { format!("`{field}`: ") }
}

// `unwrap` and a failing `main` print this form, so it should be the helpful one.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

/// Shorthand for [`Error::Invalid`].
pub fn invalid(field: impl Into<String>, problem: impl Into<String>) -> Error {
    Error::Invalid { field: field.into(), problem: problem.into() }
}

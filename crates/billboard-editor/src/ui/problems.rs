//! Errors and warnings, by the paths of their fields.

use billboard_gpu::{Error, Warning};
use eframe::egui::Color32;

use super::theme;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// Empty if it concerns no one field.
    pub field: String,
    text: String,
    pub is_error: bool,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid { field, problem } => Self { field, text: problem, is_error: true },
            other => Self { field: String::new(), text: other.to_string(), is_error: true },
        }
    }
}

impl From<Warning> for Problem {
    fn from(warning: Warning) -> Self {
        Self { field: warning.field, text: warning.problem, is_error: false }
    }
}

impl Problem {
    pub fn is_within(&self, path: &str) -> bool {
        self.field
            .strip_prefix(path)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    }

    pub fn color(&self) -> Color32 {
        if self.is_error { theme::ERROR } else { theme::WARNING }
    }

    pub fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    pub fn sentence(&self) -> String {
        let subject = self.field.rsplit('.').next().unwrap_or_default();
        let sentence = format!("{} {}", super::widgets::title(subject), self.text.replace('`', ""));
        sentence.trim_start().to_owned()
    }
}

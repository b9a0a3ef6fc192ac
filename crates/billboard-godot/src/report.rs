//! How well each emitter was carried over.

use std::cell::RefCell;
use std::fmt;

/// How near an import comes to its original. The worst is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fidelity {
    /// Every property that shows was carried over.
    Exact,
    /// Something was replaced by what comes near it, or was left out.
    Approximate,
    /// Its motion, its mesh, its image or its material is missing. What could be read of it was
    /// still imported.
    Unsupported,
}

/// A property that was not carried over exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Its path from the node, such as `process_material.turbulence_enabled`.
    pub property: String,
    /// What became of it.
    pub problem: String,
    /// What that makes of the emitter.
    pub fidelity: Fidelity,
}

/// What became of one emitter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Its path from the scene's root, which is `.`.
    pub node: String,
    /// Such as `GPUParticles3D`.
    pub class: String,
    /// None if it is exact.
    pub notes: Vec<Note>,
}

impl Report {
    /// The worst of its notes'.
    pub fn fidelity(&self) -> Fidelity {
        self.notes.iter().map(|note| note.fidelity).max().unwrap_or(Fidelity::Exact)
    }
}

impl fmt::Display for Fidelity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Approximate => "approximate",
            Self::Unsupported => "unsupported",
        })
    }
}

/// One line, and another for each note.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}): {}", printable(&self.node), self.class, self.fidelity())?;
        for Note { property, problem, .. } in &self.notes {
            let subject = if property.is_empty() { "it".into() } else { format!("`{property}`") };
            write!(f, "\n  {} {}", printable(&subject), printable(problem))?;
        }
        Ok(())
    }
}

/// A scene's own text must not end a comment's line, or control a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().take(400).map(|letter| if letter.is_control() { '?' } else { letter }).collect()
}

/// The notes of the emitter that is being converted.
#[derive(Default)]
pub(crate) struct Notes(RefCell<Vec<Note>>);

impl Notes {
    /// Only a scene that was not saved by Godot has more.
    const MOST: usize = 200;

    /// A property keeps its first note.
    pub fn add(&self, property: String, problem: String, fidelity: Fidelity) {
        let mut notes = self.0.borrow_mut();
        let has_room = notes.len() < Self::MOST;
        match notes.iter_mut().find(|known| known.property == property) {
            Some(known) => known.fidelity = known.fidelity.max(fidelity),
            None if has_room => notes.push(Note { property, problem, fidelity }),
            None => {}
        }
    }

    pub fn take(&self) -> Vec<Note> {
        self.0.take()
    }
}

//! Undo and redo.

use super::draft::Draft;

const MOST_STEPS: usize = 1000;

#[derive(Default)]
pub struct History {
    past: Vec<Draft>,
    now: Draft,
    future: Vec<Draft>,
    /// Whether edits still join the last step, as they do during a drag.
    is_open: bool,
    revision: u64,
}

impl History {
    pub fn new(now: Draft) -> Self {
        Self { now, ..Self::default() }
    }

    pub fn now(&self) -> &Draft {
        &self.now
    }

    /// Changes whenever the work does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// A change of the selection alone is no step.
    pub fn edit(&mut self, next: Draft) {
        let before = std::mem::replace(&mut self.now, next);
        if before.is_like(&self.now) {
            return;
        }
        self.revision += 1;
        if !std::mem::replace(&mut self.is_open, true) {
            self.past.push(before);
            self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        }
    }

    pub fn end_step(&mut self) {
        // A drag that came back to its start is no step, and leaves redo as it was.
        if std::mem::take(&mut self.is_open)
            && self.past.pop_if(|before| before.is_like(&self.now)).is_none()
        {
            self.future.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_step();
        if let Some(before) = self.past.pop() {
            self.future.push(std::mem::replace(&mut self.now, before));
            self.revision += 1;
        }
    }

    pub fn redo(&mut self) {
        self.end_step();
        if let Some(after) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.now, after));
            self.revision += 1;
        }
    }
}

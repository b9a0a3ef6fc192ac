//! What menus, buttons and shortcuts ask for.

use eframe::egui::{Button, Context, Event, Key, KeyboardShortcut, Modifiers, Ui};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Gallery,
    New,
    Open,
    Save,
    SaveAs,
    Import,
    Export,
    Quit,
    Undo,
    Redo,
    Rename,
    Duplicate,
    Copy,
    Paste,
    Delete,
    MoveUp,
    MoveDown,
    Search,
    Play,
    Rewind,
    StepBack,
    StepOn,
    Frame,
}

const NONE: Modifiers = Modifiers::NONE;
const COMMAND: Modifiers = Modifiers::COMMAND;
const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Those with Shift come first, because egui ignores an extra Shift.
const ALL: [(Action, &str, Modifiers, Key); 23] = [
    (Action::SaveAs, "Save as…", SHIFTED, Key::S),
    (Action::Redo, "Redo", SHIFTED, Key::Z),
    (Action::Gallery, "Close", COMMAND, Key::W),
    (Action::New, "New", COMMAND, Key::N),
    (Action::Open, "Open…", COMMAND, Key::O),
    (Action::Save, "Save", COMMAND, Key::S),
    (Action::Import, "Import image, mesh or Godot scene…", COMMAND, Key::I),
    (Action::Export, "Export…", COMMAND, Key::E),
    (Action::Quit, "Quit", COMMAND, Key::Q),
    (Action::Search, "Search fields", COMMAND, Key::F),
    (Action::Undo, "Undo", COMMAND, Key::Z),
    (Action::Rename, "Rename", NONE, Key::F2),
    (Action::Duplicate, "Duplicate", COMMAND, Key::D),
    (Action::Copy, "Copy", COMMAND, Key::C),
    (Action::Paste, "Paste", COMMAND, Key::V),
    (Action::Delete, "Delete", NONE, Key::Delete),
    (Action::MoveUp, "Move up", COMMAND, Key::ArrowUp),
    (Action::MoveDown, "Move down", COMMAND, Key::ArrowDown),
    (Action::Play, "Play or pause", NONE, Key::Space),
    (Action::Rewind, "Rewind", NONE, Key::Home),
    (Action::StepBack, "Step back", NONE, Key::ArrowLeft),
    (Action::StepOn, "Step on", NONE, Key::ArrowRight),
    (Action::Frame, "Frame the effect", NONE, Key::F),
];

impl Action {
    fn entry(self) -> (&'static str, KeyboardShortcut) {
        let (_, name, modifiers, key) =
            ALL.into_iter().find(|own| own.0 == self).expect("all are listed");
        (name, KeyboardShortcut::new(modifiers, key))
    }

    pub fn name(self) -> &'static str {
        self.entry().0
    }

    pub fn hint(self, ui: &Ui) -> String {
        format!("{} ({})", self.name(), ui.ctx().format_shortcut(&self.entry().1))
    }

    pub fn button(self, ui: &Ui) -> Button<'static> {
        Button::new(self.name()).shortcut_text(ui.ctx().format_shortcut(&self.entry().1))
    }

    /// Whether it may interrupt typing.
    pub fn is_global(self) -> bool {
        use Action::*;
        matches!(
            self,
            Gallery | New | Open | Save | SaveAs | Import | Export | Quit | Search | Rename
        )
    }

    /// Takes the shortcuts of the global ones from the input, or else those of the others. A paste
    /// brings its text, so it is not among them.
    pub fn pressed(context: &Context, are_global: bool) -> Vec<Self> {
        context.input_mut(|input| {
            let all = ALL.into_iter().chain([(Self::Redo, "", COMMAND, Key::Y)]);
            let wanted = all.filter(|own| own.0.is_global() == are_global && own.0 != Self::Paste);
            let pressed = wanted.filter(|own| input.consume_key(own.2, own.3));
            let mut actions: Vec<_> = pressed.map(|own| own.0).collect();
            actions
                .extend((!are_global && input.events.contains(&Event::Copy)).then_some(Self::Copy));
            actions
        })
    }
}

//! The editor's window.

mod action;
mod bars;
mod choosing;
mod dialogs;
mod exporting;
mod filing;
mod imports;
mod inspector;
mod keys;
mod leaving;
mod outline;
mod pictures;
mod problems;
mod start;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod tracks;
mod viewport;
mod widgets;
mod workspace;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use eframe::egui::{Context, Event, Ui, ViewportCommand};
use eframe::egui_wgpu::RenderState;

use self::action::Action;
use self::choosing::{Chooser, Purpose};
use self::dialogs::Dialog;
use self::leaving::Next;
use self::pictures::Pictures;
use self::start::StartScreen;
use self::workspace::Workspace;
use crate::document::Document;
use crate::document::recovery::Recovery;

fn sentence(error: &anyhow::Error) -> String {
    let mut text = format!("{error:#}").replace('`', "");
    // A path keeps its case.
    if text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic)) {
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    }
    text
}

pub struct Editor {
    pub workspace: Option<Workspace>,
    context: Context,
    host: RenderState,
    start: StartScreen,
    /// The last is shown.
    dialogs: Vec<Dialog>,
    /// For the image in a dialog.
    pictures: Pictures,
    chooser: Option<Chooser>,
    /// Where the file dialog starts.
    folder: PathBuf,
    recovery: Recovery,
    /// The revision that recovery has seen.
    kept: Option<u64>,
    /// For the status bar, until the next edit.
    notice: String,
    title: String,
    may_quit: bool,
}

impl Editor {
    pub fn new(context: &Context, host: RenderState, recovery: Recovery) -> Self {
        theme::apply(context);
        Self {
            workspace: None,
            context: context.clone(),
            host,
            start: StartScreen::default(),
            dialogs: recovery.abandoned().map(Dialog::Recover).into_iter().collect(),
            pictures: Pictures::default(),
            chooser: None,
            folder: std::env::current_dir().unwrap_or_default(),
            recovery,
            kept: None,
            notice: String::new(),
            title: String::new(),
            may_quit: false,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = &self.context.clone();
        let was_typing = context.egui_wants_keyboard_input();
        let revision = self.workspace.as_ref().map(|own| own.document.history.revision());
        let is_free = self.dialogs.is_empty() && self.chooser.is_none();
        let mut actions = if is_free { self.take_global_shortcuts() } else { Vec::new() };
        let shown = self.show_screen(ui, &mut actions);
        self.note(shown);
        if self.workspace.as_ref().map(|own| own.document.history.revision()) != revision {
            self.notice.clear();
        }

        if is_free {
            self.take_input(was_typing, &mut actions);
        }
        for action in actions {
            let outcome = self.act(action);
            self.note(outcome);
            context.request_repaint();
        }
        let followed = self.follow_disk();
        self.note(followed);
        self.show_dialogs();
        self.guard_closing();
        if !context.input(|input| input.pointer.any_down()) {
            self.workspace.iter_mut().for_each(|own| own.document.history.end_step());
            let kept = self.keep_copy();
            self.note(kept);
        }
        self.entitle();
    }

    /// For what is not worth a dialog.
    fn note(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.notice = sentence(&error);
        }
    }

    fn show_screen(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) -> Result<()> {
        let Some(workspace) = &mut self.workspace else {
            let Some((name, text)) = self.start.show(ui, actions) else {
                return Ok(());
            };
            return self.leave_for(Document::untitled(name, text)?.into());
        };
        bars::menu(ui, workspace, actions);
        if let Some(part) = bars::status(ui, workspace, &self.notice) {
            workspace.edit(|_, draft| Ok(draft.selected.replace(part)))?;
        }
        let outcome = workspace.show(ui, actions);
        if let Some(field) = workspace.wanted_file.take() {
            self.choose(Purpose::Field(field));
        }
        outcome
    }

    /// It comes before the controls, so that a save has the value that is being typed, and so that
    /// a search gets the letters that arrive in the same frame.
    fn take_global_shortcuts(&mut self) -> Vec<Action> {
        let mut actions = Action::pressed(&self.context, true);
        if !actions.is_empty() {
            self.context.memory_mut(|memory| memory.stop_text_input());
        }
        for action in actions.extract_if(.., |own| matches!(own, Action::Search | Action::Rename)) {
            let outcome = self.act(action);
            self.note(outcome);
        }
        actions
    }

    fn take_input(&mut self, was_typing: bool, actions: &mut Vec<Action>) {
        let is_typing = was_typing || self.context.egui_wants_keyboard_input();
        if !is_typing {
            actions.extend(Action::pressed(&self.context, false));
        }
        let (events, dropped) =
            self.context.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        for event in events {
            if let (Event::Paste(text), Some(workspace), false) =
                (event, &mut self.workspace, is_typing)
            {
                let pasted = workspace.paste(&text);
                self.note(pasted);
            }
        }
        for file in dropped {
            let outcome = self.take_in(file.path());
            self.report("The file cannot be used", outcome);
        }
    }

    fn act(&mut self, action: Action) -> Result<()> {
        match (action, &mut self.workspace) {
            (Action::Gallery, _) => self.leave_for(Next::Gallery)?,
            (Action::New, _) => self.leave_for(Document::blank(None)?.into())?,
            (Action::Quit, _) => self.leave_for(Next::Quit)?,
            (Action::Open, _) => self.choose(Purpose::Open),
            (Action::Import, _) => self.choose(Purpose::Import),
            (_, None) => {}
            (Action::Save, _) => self.save(None),
            (Action::SaveAs, _) => self.choose(Purpose::Save(None)),
            (Action::Export, Some(workspace)) => {
                self.dialogs.push(Dialog::Export(exporting::of(workspace).into()))
            }
            (_, Some(workspace)) => workspace.act(&self.context, action)?,
        }
        Ok(())
    }

    fn show_dialogs(&mut self) {
        if let Some((purpose, path)) = Chooser::show(&mut self.chooser, &self.context) {
            let outcome = self.chosen(purpose, path);
            self.report("The file cannot be used", outcome);
        }
        let Some(mut dialog) = self.dialogs.pop() else { return };
        if let Dialog::Exporting(running) = &mut dialog {
            self.context.request_repaint_after(Duration::from_millis(100));
            if let Some(outcome) = running.outcome() {
                let outcome = outcome.map(|summary| self.notice = summary);
                return self.report("The export failed", outcome);
            }
        }
        let name = self.workspace.as_ref().map(|own| own.document.name()).unwrap_or_default();
        match dialog.show(&self.context, &name, &mut self.pictures) {
            Some(answer) => {
                self.pictures = Pictures::default();
                self.context.request_repaint();
                let outcome = self.answered(dialog, answer);
                self.report("That did not work", outcome);
            }
            None => self.dialogs.push(dialog),
        }
    }

    fn guard_closing(&mut self) {
        if self.context.input(|input| input.viewport().close_requested()) && !self.may_quit {
            self.chooser = None;
            let outcome = self.leave_for(Next::Quit);
            self.note(outcome);
            if !self.may_quit {
                self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
    }

    fn entitle(&mut self) {
        let title =
            self.workspace.as_ref().map_or("billboard".into(), |Workspace { document, .. }| {
                format!(
                    "{}{} - billboard",
                    document.name(),
                    if document.is_modified() { "*" } else { "" }
                )
            });
        if self.title != title {
            self.title = title.clone();
            self.context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}

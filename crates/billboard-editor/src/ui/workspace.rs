//! An open document, with its viewport, timeline and inspector.

use anyhow::{Context as _, Result};
use billboard_gpu::schema::Value;
use billboard_gpu::{Effect, Error};
use eframe::egui::{CentralPanel, Context, Margin, Panel, Ui, ViewportCommand};
use eframe::egui_wgpu::RenderState;

use super::action::Action;
use super::inspector::{Inspector, Surroundings};
use super::keys::KeyEditor;
use super::pictures::Pictures;
use super::problems::Problem;
use super::theme;
use super::timeline::Timeline;
use super::viewport::Viewport;
use super::widgets::start_typing;
use crate::document::draft::{Draft, excerpt};
use crate::document::part::Part;
use crate::document::watch::Watcher;
use crate::document::{Document, text};
use crate::preview::player::{Motion, Setup};
use crate::preview::timing::Timing;
use crate::preview::transport::STEP;

/// A longer frame is a stall, which the playhead does not try to make up.
const LONGEST_FRAME: f32 = 0.06;

pub struct Workspace {
    pub document: Document,
    pub viewport: Viewport,
    pub timeline: Timeline,
    pub inspector: Inspector,
    pub setup: Setup,
    pub pictures: Pictures,
    /// The errors come first.
    pub problems: Vec<Problem>,
    pub watcher: Watcher,
    /// The field for which the user wants to choose a file.
    pub wanted_file: Option<String>,
    /// The revision and the frame that `problems` are of.
    checked: Option<(u64, [Option<Error>; 2])>,
}

impl Workspace {
    pub fn new(context: &Context, host: &RenderState, document: Document) -> Result<Self> {
        let context = context.clone();
        Ok(Self {
            viewport: Viewport::new(host, &document)?,
            timeline: Timeline::new(&Timing::of(document.effect())),
            inspector: Inspector::default(),
            setup: Setup::new(document.effect().clone()),
            pictures: Pictures::default(),
            problems: Vec::new(),
            watcher: Watcher::new(move || context.request_repaint()),
            wanted_file: None,
            checked: None,
            document,
        })
    }

    /// Edits the draft. Even after an error, what was changed before it counts.
    pub fn edit<T>(
        &mut self,
        change: impl FnOnce(&mut Self, &mut Draft) -> Result<T>,
    ) -> Result<T> {
        let mut draft = self.document.history.now().clone();
        let parts = Part::all(&draft.effect).count();
        let stood_still = !Motion::suiting(&draft.effect).moves();
        let outcome = change(self, &mut draft);
        if Part::all(&draft.effect).count() > parts {
            self.viewport.must_frame |= parts == 0;
            self.reveal(&draft);
        }
        if stood_still && !self.setup.motion.moves() {
            self.setup.motion.path = Motion::suiting(&draft.effect).path;
        }
        self.document.history.edit(draft);
        outcome
    }

    /// Moves a paused playhead to where the selected emitter has particles.
    fn reveal(&mut self, draft: &Draft) {
        let transport = &mut self.timeline.transport;
        let Some(index) = draft.selected.and_then(Part::emitter) else { return };
        let span = Timing::of(&draft.effect).spans[index];
        let is_seen = (span.start + 0.01..span.last_death).contains(&(transport.time as f32));
        if !transport.is_playing && !is_seen {
            transport.hold_at((span.start + 0.4 * draft.effect.emitters[index].life.min).into());
        }
    }

    pub fn show(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) -> Result<()> {
        let transport = &mut self.timeline.transport;
        transport.advance(
            ui.input(|input| input.stable_dt).min(LONGEST_FRAME),
            &Timing::of(&self.setup.effect),
        );
        let outcome = self.edit(|this, draft| this.panels(ui, draft, actions));
        if self.timeline.transport.is_playing || self.check() {
            ui.ctx().request_repaint();
        }
        self.check();
        outcome
    }

    fn panels(&mut self, ui: &mut Ui, draft: &mut Draft, actions: &mut Vec<Action>) -> Result<()> {
        let frame = theme::panel(Margin { left: 8, right: 2, top: 10, bottom: 4 });
        let side =
            Panel::right("inspector").frame(frame).default_size(384.0).size_range(340.0..=600.0);
        let inspected = side.show(ui, |ui| self.inspect(ui, draft)).inner;

        // Keys follow the selection to the same field of another part.
        if let Some(keys) = &mut self.timeline.keys
            && Part::of_path(&keys.path) != draft.selected
        {
            let field = keys.path.split_once('.').map_or("", |own| own.1);
            *keys = KeyEditor::new(format!(
                "{}.{field}",
                draft.selected.map(Part::path).unwrap_or_default()
            ));
        }
        let (name, height) =
            if self.timeline.keys.is_some() { ("keys", 280.0) } else { ("timeline", 190.0) };
        let lower = Panel::bottom(name).frame(theme::panel(Margin::ZERO)).resizable(true);
        let timed = lower.default_size(height).size_range(130.0..=520.0).show(ui, |ui| {
            self.timeline.show(ui, draft, &mut self.setup.seed, &self.problems, actions)
        });
        let viewed = CentralPanel::no_frame().show(ui, |ui| {
            self.viewport.show(ui, draft, &mut self.setup, &self.timeline.transport)
        });
        inspected.and(timed.inner).and(viewed.inner)
    }

    fn inspect(&mut self, ui: &mut Ui, draft: &mut Draft) -> Result<()> {
        let around = Surroundings {
            problems: &self.problems,
            pictures: &mut self.pictures,
            parameters: &mut self.setup.parameters,
            open_path: self.timeline.keys.as_ref().map(|keys| keys.path.as_str()),
        };
        let Some(path) = self.inspector.show(ui, draft, around)? else { return Ok(()) };
        if let Value::Path(_) = draft.effect.get(&path)? {
            self.wanted_file = Some(path);
        } else if self.timeline.keys.take().is_none_or(|keys| keys.path != path) {
            self.timeline.keys = Some(KeyEditor::new(path));
        }
        Ok(())
    }

    /// Finds the problems anew if need be, and says whether it has.
    fn check(&mut self) -> bool {
        let picture = &self.viewport.picture;
        let state = Some((self.document.history.revision(), picture.errors.clone()));
        if self.checked == state {
            return false;
        }
        self.checked = state;
        let effect = self.document.effect();
        self.watcher.watch(
            effect.files().into_iter().chain(self.document.path().map(Into::into)).collect(),
        );
        let errors = effect.problems().into_iter().chain(picture.errors.iter().flatten().cloned());
        let mut of_scene = picture.stage.player.scene.warnings(&picture.stage.view);
        // These speak to a host's programmer, and are no fault of the effect.
        of_scene.retain(|warning| !["scene", "view"].contains(&warning.field.as_str()));
        let warnings = effect.warnings().into_iter().chain(of_scene);
        self.problems.clear();
        for mut problem in errors.map(Problem::from).chain(warnings.map(Problem::from)) {
            problem.field = blamed_file(effect, &problem).unwrap_or(problem.field);
            if !self.problems.contains(&problem) {
                self.problems.push(problem);
            }
        }
        true
    }

    /// After a save elsewhere, or a change of its files on disk.
    pub fn refresh(&mut self) {
        self.checked = None;
        self.pictures = Pictures::default();
        self.viewport.picture.reload();
    }

    pub fn paste(&mut self, text: &str) -> Result<()> {
        let effect = Effect::from_ron(text).ok().context("There is no emitter on the clipboard")?;
        self.edit(|_, draft| draft.add(effect))
    }

    /// For the actions that stay within the document.
    pub fn act(&mut self, context: &Context, action: Action) -> Result<()> {
        let transport = &mut self.timeline.transport;
        let selected = self.document.history.now().selected;
        match action {
            Action::Undo => self.document.history.undo(),
            Action::Redo => self.document.history.redo(),
            Action::Rename => self.timeline.outline.rename(context, self.document.history.now()),
            Action::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Search => start_typing(context, Inspector::search_id(), &self.inspector.search),
            Action::Play => transport.is_playing ^= true,
            Action::Rewind => transport.rewind(&Timing::of(&self.setup.effect)),
            Action::StepBack => transport.hold_at(transport.time - STEP),
            Action::StepOn => transport.hold_at(transport.time + STEP),
            Action::Frame => self.viewport.must_frame = true,
            _ => {
                return selected.map_or(Ok(()), |part| {
                    self.edit(|_, draft| on_part(context, action, part, draft))
                });
            }
        }
        Ok(())
    }
}

fn on_part(context: &Context, action: Action, part: Part, draft: &mut Draft) -> Result<()> {
    let effect = &draft.effect;
    let siblings = part.list.parts(effect).filter(|own| own.parent(effect) == part.parent(effect));
    let (above, below): (Vec<_>, _) =
        siblings.map(|own| own.index).partition(|&own| own < part.index);
    match action {
        Action::Duplicate => draft.duplicate(part)?,
        Action::Copy => context.copy_text(text::fresh(&excerpt(effect, part))?),
        Action::Delete => draft.remove(part),
        Action::MoveUp => draft.reorder(part, *above.last().unwrap_or(&part.index)),
        Action::MoveDown => draft.reorder(part, *below.get(1).unwrap_or(&part.index)),
        _ => {}
    }
    Ok(())
}

/// The field that names the file which a problem is about.
fn blamed_file(effect: &Effect, problem: &Problem) -> Option<String> {
    let sentence = problem.sentence();
    let names_it = |path: &String| {
        let is_path = path.ends_with(".path") || path.ends_with(".file");
        let Some(Ok(Value::Path(file))) = is_path.then(|| effect.get(path)) else { return false };
        sentence.contains(&*file.to_string_lossy())
    };
    problem.field.is_empty().then(|| effect.fields().into_iter().map(|own| own.0).find(names_it))?
}

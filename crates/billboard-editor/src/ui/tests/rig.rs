use std::path::{Path, PathBuf};
use std::sync::Arc;

use billboard_gpu::Effect;
use eframe::egui::{DroppedFile, Event, Key, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use egui_kittest::wgpu::{create_render_state, default_wgpu_setup};

use crate::document::recovery::Recovery;
use crate::ui::Editor;
use crate::ui::workspace::Workspace;

pub trait Hands {
    fn click(&mut self, name: &str);
    /// Replaces the text of a number or a text field.
    fn enter(&mut self, name: &str, text: &str);
    fn press(&mut self, modifiers: Modifiers, key: Key);
    fn center(&self, name: &str) -> Pos2;
    fn drag_from(&mut self, start: Pos2, way: Vec2);

    fn drag(&mut self, name: &str, way: Vec2) {
        self.drag_from(self.center(name), way);
    }
}

impl<State> Hands for Harness<'_, State> {
    fn click(&mut self, name: &str) {
        self.get_by_label(name).click();
        self.run_steps(3);
    }

    fn enter(&mut self, name: &str, text: &str) {
        self.click(name);
        self.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.event(Event::Text(text.into()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.key_press_modifiers(modifiers, key);
        self.run_steps(3);
    }

    fn center(&self, name: &str) -> Pos2 {
        self.get_by_label(name).rect().center()
    }

    fn drag_from(&mut self, start: Pos2, way: Vec2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            pressed,
            button: PointerButton::Primary,
            modifiers: Modifiers::NONE,
        };
        self.hover_at(start);
        self.event(button(start, true));
        [0.4, 0.7, 1.0].into_iter().for_each(|share| self.hover_at(start + way * share));
        self.event(button(start + way, false));
        self.run_steps(2);
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// An editor with a folder of its own.
pub struct Rig {
    pub ui: Harness<'static, Option<Editor>>,
    pub folder: Arc<tempfile::TempDir>,
}

impl Rig {
    pub fn in_folder(folder: Arc<tempfile::TempDir>) -> Self {
        let host = create_render_state(default_wgpu_setup(), Default::default());
        let root = folder.path().to_owned();
        let show = move |ui: &mut eframe::egui::Ui, editor: &mut Option<Editor>| match editor {
            Some(editor) => editor.show(ui),
            // Its fonts come with the next frame.
            None => {
                let new = Editor::new(ui.ctx(), host.clone(), Recovery::new(root.join("recovery")));
                *editor = Some(Editor { folder: root.clone(), ..new });
            }
        };
        let builder = Harness::builder().with_size([1100.0, 640.0]).with_step_dt(0.5);
        Self { ui: builder.build_ui_state(show, None), folder }
    }

    pub fn new() -> Self {
        Self::in_folder(Arc::new(tempfile::tempdir().unwrap()))
    }

    /// With `x.ron` open and paused.
    pub fn editing(text: &str) -> Self {
        let mut rig = Self::new();
        rig.drop_in("x.ron", text);
        rig.pause();
        rig
    }

    /// At half a second.
    pub fn pause(&mut self) {
        self.workspace().timeline.transport.hold_at(0.5);
        self.ui.run_steps(2);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn drop_in(&mut self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
        let file = Arc::new(Dropped(self.path(name)));
        self.ui.input_mut().dropped_files.push(file);
        self.ui.run_steps(3);
    }

    pub fn editor(&mut self) -> &mut Editor {
        self.ui.state_mut().as_mut().unwrap()
    }

    pub fn workspace(&mut self) -> &mut Workspace {
        self.editor().workspace.as_mut().unwrap()
    }

    pub fn effect(&mut self) -> Effect {
        self.workspace().document.effect().clone()
    }

    pub fn search(&mut self, words: &str) {
        self.ui.enter("Search fields", words);
    }

    pub fn shows(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    /// For what other threads do.
    #[track_caller]
    pub fn wait_until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let mut tries = 0..3000;
        while !is_done(self) {
            assert!(tries.next().is_some(), "it never happened");
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.ui.step();
        }
        self.ui.run_steps(2);
    }

    /// Accepts the name that the file dialog suggests.
    pub fn accept_name(&mut self) {
        self.ui.run_steps(3);
        self.ui.get_all_by_label_contains("  Save").last().unwrap().click();
        self.ui.run_steps(3);
    }

    pub fn picture(&mut self) -> image::RgbaImage {
        let host = &self.editor().host;
        let gpu = crate::preview::Gpu { device: host.device.clone(), queue: host.queue.clone() };
        gpu.read(self.workspace().viewport.picture.stage.output.texture()).unwrap()
    }
}

//! The export's settings, and its progress on another thread.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use eframe::egui::{Context, Grid, RichText, Ui, vec2};

use super::theme;
use super::widgets::{Number, choice};
use super::workspace::Workspace;
use crate::export::{Export, Output};
use crate::preview::Gpu;
use crate::preview::player::Setup;
use crate::preview::set::Set;
use crate::preview::stand_ins::playable;

/// Of what the viewport shows.
pub fn of(workspace: &Workspace) -> Export {
    let Workspace { document, viewport, timeline, setup, .. } = workspace;
    let mut export = Export::of(document, Output::Sheet);
    export.setup = Setup { effect: playable(&setup.effect), ..setup.clone() };
    export.orbit = viewport.orbit;
    export.set = Set { has_figure: false, ..viewport.set };
    if let Some((start, end)) = timeline.transport.range {
        export.start = start;
        export.seconds = end - start;
    }
    export.size = export.usual_size();
    export
}

pub fn settings(ui: &mut Ui, export: &mut Export) {
    let output = export.output;
    ui.horizontal(|ui| {
        choice(ui, &mut export.output, &[Output::Sheet, Output::Frames, Output::Gif])
    });
    if export.output != output {
        export.size = export.usual_size();
    }
    ui.weak(match export.output {
        Output::Sheet => "All frames in one image with alpha, to play as a flipbook.",
        Output::Frames => "Numbered images with alpha, in a folder.",
        Output::Gif => "An animation, with floor, sky and bloom.",
    });
    Grid::new("export").spacing(vec2(14.0, 5.0)).show(ui, |ui| {
        let pixels = Number::new(1.0..=4096.0, "px", 80.0);
        ui.label("Frame size");
        pixels.clone().show_u32(ui, "width", &mut export.size.x);
        pixels.show_u32(ui, "height", &mut export.size.y);
        ui.end_row();
        ui.label("Start and length");
        Number::new(0.0..=3600.0, "s", 80.0).show_f32(ui, "start", &mut export.start);
        Number::new(0.01..=600.0, "s", 80.0).show_f32(ui, "length", &mut export.seconds);
        ui.end_row();
        ui.label("Frames each second");
        Number::new(1.0..=240.0, "", 80.0).show_u32(ui, "frames each second", &mut export.fps);
    });
    ui.checkbox(&mut export.is_framed, "Fit the effect to the frame");
    let sheet = export.grid() * export.size;
    match export.check() {
        Err(error) => ui.label(RichText::new(super::sentence(&error)).color(theme::ERROR)),
        Ok(()) if output == Output::Sheet => {
            ui.weak(format!("{} frames, in {} × {} pixels", export.frames(), sheet.x, sheet.y))
        }
        Ok(()) => ui.weak(format!("{} frames", export.frames())),
    };
}

/// Dropping it cancels the export.
pub struct Running {
    share: Arc<Mutex<f32>>,
    thread: Option<JoinHandle<Result<String>>>,
}

impl Running {
    pub fn start(context: &Context, export: Export, path: PathBuf) -> Self {
        let share = Arc::new(Mutex::new(0.0));
        let watched = Arc::downgrade(&share);
        let context = context.clone();
        let progress = move |done| {
            context.request_repaint();
            watched
                .upgrade()
                .map(|share| *share.lock().unwrap_or_else(PoisonError::into_inner) = done)
                .is_some()
        };
        let run = move || export.run(&Gpu::headless()?, &path, progress);
        Self { share, thread: Some(std::thread::spawn(run)) }
    }

    pub fn share(&self) -> f32 {
        *self.share.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn outcome(&mut self) -> Option<Result<String>> {
        let thread = self.thread.take_if(|thread| thread.is_finished())?;
        Some(thread.join().unwrap_or_else(|_| Err(anyhow!("the export broke off"))))
    }
}

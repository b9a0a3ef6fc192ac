//! Draws the effect into a texture of egui's, and only when something has changed.

use std::time::{Duration, Instant};

use billboard_gpu::wgpu::FilterMode;
use billboard_gpu::{Error, Result, ViewOptions};
use eframe::egui::TextureId;
use eframe::egui_wgpu::RenderState;

use crate::preview::Gpu;
use crate::preview::player::Setup;
use crate::preview::stage::{Finish, Shot, Stage};
use crate::preview::stand_ins::{counting, playable};
use crate::preview::warm::{Warmer, widened};

/// Counts come back from the GPU this many frames late.
const SETTLING_FRAMES: u32 = 4;

/// What the viewport is to show.
pub struct Wanted<'a> {
    pub setup: &'a Setup,
    pub shot: Shot,
    pub time: f64,
    pub is_playing: bool,
    pub is_dragging: bool,
    pub needs_particles: bool,
}

pub struct Picture {
    pub stage: Stage,
    pub texture: TextureId,
    pub warmer: Warmer,
    /// Of the last setup, and of the last frame.
    pub errors: [Option<Error>; 2],
    /// Spent on the CPU for a frame, averaged.
    pub cost: Duration,
    /// Frames, and the shaders that they had to compile.
    pub drawn: (u64, u32),
    host: RenderState,
    /// With whether it counts overdraw.
    setup: Option<(Setup, bool)>,
    shown: Option<(Shot, f64, bool)>,
    is_warm: bool,
    frames_owed: u32,
}

impl Picture {
    pub fn new(host: &RenderState) -> Result<Self> {
        let mut stage =
            Stage::new(&Gpu { device: host.device.clone(), queue: host.queue.clone() })?;
        stage.view.set_options(ViewOptions::default().profile(true))?;
        let texture = host.renderer.write().register_native_texture(
            &host.device,
            &stage.output,
            FilterMode::Linear,
        );
        Ok(Self {
            stage,
            texture,
            warmer: Warmer::new(),
            errors: [None, None],
            cost: Duration::ZERO,
            drawn: (0, 0),
            host: host.clone(),
            setup: None,
            shown: None,
            is_warm: false,
            frames_owed: 0,
        })
    }

    /// For when an image or a mesh has changed on disk.
    pub fn reload(&mut self) {
        self.setup = None;
    }

    /// Says whether it needs another frame.
    pub fn update(&mut self, wanted: &Wanted<'_>) -> bool {
        let Wanted { setup, shot, time, is_playing, is_dragging, needs_particles } = *wanted;
        let counts = shot.finish == Finish::Heat;
        let shown_effect =
            || if counts { counting(&playable(&setup.effect)) } else { playable(&setup.effect) };
        if self.setup.as_ref().is_none_or(|own| own.0 != *setup || own.1 != counts) {
            self.errors[0] =
                self.stage.player.set_up(&Setup { effect: shown_effect(), ..setup.clone() }).err();
            self.setup = Some((setup.clone(), counts));
            self.shown = None;
            self.is_warm = false;
            if !is_playing {
                self.stage.player.forget();
            }
        }
        if !self.is_warm && !is_dragging {
            self.is_warm = true;
            let effect = shown_effect();
            self.warmer.run(
                [&effect, &widened(&effect)]
                    .iter()
                    .filter_map(|own| self.stage.preload(own).ok())
                    .collect(),
            );
        }
        if self.shown.replace((shot, time, needs_particles)) != Some((shot, time, needs_particles))
        {
            self.frames_owed = SETTLING_FRAMES;
        }
        if self.frames_owed > 0 {
            self.frames_owed -= 1;
            self.draw(wanted);
        }
        self.frames_owed > 0
    }

    fn draw(&mut self, wanted: &Wanted<'_>) {
        let start = Instant::now();
        let output = self.stage.output.clone();
        let played = self.stage.player.go_to(wanted.time);
        if wanted.needs_particles {
            self.stage.player.request_particles();
        }
        self.errors[1] = self.stage.draw(&wanted.shot).and(played).err();
        if wanted.is_playing && self.stage.view.stats().compiles == 0 {
            self.cost = self.cost.mul_f32(0.8) + start.elapsed().mul_f32(0.2);
        }
        self.drawn = (self.drawn.0 + 1, self.drawn.1 + self.stage.view.stats().compiles);
        if output != self.stage.output {
            let RenderState { device, renderer, .. } = &self.host;
            renderer.write().update_egui_texture_from_wgpu_texture(
                device,
                &self.stage.output,
                FilterMode::Linear,
                self.texture,
            );
        }
    }
}

impl Drop for Picture {
    fn drop(&mut self) {
        self.host.renderer.write().free_texture(&self.texture);
    }
}

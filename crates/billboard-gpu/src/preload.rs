//! Gets an effect ready at a time that the host chooses, so that no frame has to.

use std::collections::HashSet;
use std::sync::Arc;

use billboard_core::internal::{CompiledEffect, SimulationInternals};
use billboard_core::{Effect, Result, Simulation};

use crate::assets::effect::{EffectAssets, sheets_of};
use crate::assets::images::bake::{Baked, bake};
use crate::assets::images::sheet::{Sheet, SheetKey, Storage};
use crate::assets::patch::PatchPipeline;
use crate::assets::store::Assets;
use crate::assets::style::Style;
use crate::assets::variant::Variant;
use crate::device::gpu::Gpu;
use crate::device::recorder::Recorder;
use crate::frame::ahead::Ahead;
use crate::frame::context::ViewSettings;
use crate::renderer::Renderer;
use crate::scene::state::Scene;
use crate::simulate::pipelines::StepPipeline;
use crate::simulate::records::StepUses;
use crate::view::View;

/// The work of getting an effect ready for a scene and a view: decoding, mipmapping and uploading
/// its images, and compiling its pipelines.
///
/// Once it is finished, drawing the effect compiles and bakes nothing, alone or in one draw with
/// other preloaded effects and with what the scene held at the start. That lasts while the view's
/// target, options and depth texture are of the same kind, and no WGSL is defined anew.
///
/// ```no_run
/// # use billboard_gpu::*;
/// # fn load(renderer: &Renderer, scene: &mut Scene, view: &View, effect: &Effect,
/// #     encoder: &mut wgpu::CommandEncoder) -> Result<()> {
/// let mut preload = Preload::new(renderer, scene, view, effect)?;
/// let worker = std::thread::spawn(move || preload.run().map(|()| preload));
/// // … frames go on …
/// worker.join().unwrap()?.finish(encoder, scene)?;
/// # Ok(()) }
/// ```
#[must_use = "nothing reaches the scene until `finish` is called"]
pub struct Preload {
    gpu: Gpu,
    view: ViewSettings,
    reversed_depth: bool,
    effect: Arc<CompiledEffect>,
    /// What the effect may have to share a draw with.
    neighbours: Vec<(Style, Variant)>,
    /// Stands in for the scene's.
    assets: Assets,
    /// Those that the scene has already.
    known: HashSet<SheetKey>,
    baked: Vec<(SheetKey, Sheet, Option<Baked>)>,
    has_run: bool,
}

impl std::fmt::Debug for Preload {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Preload").field("has_run", &self.has_run).finish_non_exhaustive()
    }
}

impl Preload {
    /// Notes what is needed, and does nothing slow. The depth direction is the renderer's
    /// [`reversed_depth`](crate::RendererOptions::reversed_depth).
    ///
    /// # Errors
    /// If the effect is invalid.
    pub fn new(renderer: &Renderer, scene: &Scene, view: &View, effect: &Effect) -> Result<Self> {
        let mut settings = view.settings.clone();
        settings.light.take_if(|light| light.gpu != renderer.gpu.id);
        settings.passes = view.passes_with(renderer.target);
        Ok(Self {
            gpu: renderer.gpu.clone(),
            view: settings,
            reversed_depth: renderer.reversed_depth,
            effect: Simulation::new().compile(effect)?,
            neighbours: scene.demands(),
            assets: scene.assets.detached(),
            known: sheets_of(effect)
                .filter(|key| scene.assets.atlas.sheet(key).is_some())
                .collect(),
            baked: Vec::new(),
            has_run: false,
        })
    }

    /// Does the slow part: reads, decodes and mipmaps images, and compiles pipelines. Outside a
    /// browser, any thread can call it.
    ///
    /// # Errors
    /// If an image or a function that the effect names is missing, or the device refuses a
    /// pipeline.
    pub fn run(&mut self) -> Result<()> {
        if self.has_run {
            return Ok(());
        }
        let stored = EffectAssets::new(&mut self.assets, self.effect.clone())?;
        for (key, sheet) in self.assets.atlas.sheets() {
            let baked = match sheet.storage {
                Storage::Baked(format) if !self.known.contains(key) => Some(bake(sheet, format)),
                _ => None,
            };
            self.baked.push((key.clone(), sheet.clone(), baked));
        }
        self.compile(&self.assets, &stored)?;
        self.has_run = true;
        Ok(())
    }

    /// Uploads the images, after calling [`run`](Self::run) if the host has not. They stay in the
    /// scene until [`Scene::remove_image`]. Submit the encoder before or with the next frame.
    ///
    /// # Errors
    /// As `run`, or if the images do not fit.
    pub fn finish(mut self, encoder: &mut wgpu::CommandEncoder, scene: &mut Scene) -> Result<()> {
        self.run()?;
        scene.assets.atlas.library.adopt_files(std::mem::take(&mut self.assets.atlas.library));
        let stored = scene.store_effect(&self.effect.source)?;
        for (key, sheet, baked) in self.baked.drain(..) {
            scene.assets.atlas.pin(&key, &sheet, baked);
        }
        // The scene may have changed meanwhile.
        self.compile(&scene.assets, &stored)?;
        let mut recorder = Recorder::new(&self.gpu, encoder);
        scene.settle(&self.gpu);
        scene.upload_images(&mut recorder);
        recorder.outcome
    }

    fn compile(&self, assets: &Assets, effect: &EffectAssets) -> Result<()> {
        let gpu = &self.gpu;
        if gpu.capabilities.compute {
            gpu.get(&PatchPipeline)?;
            StepPipeline::preload(
                gpu,
                StepUses::of_effect(&self.effect),
                assets.behaviours.wgsl(),
            )?;
        }
        let ahead = Ahead {
            gpu,
            view: &self.view,
            reversed_depth: self.reversed_depth,
            fragments: assets.fragments.wgsl(),
            moved_into: assets.atlas.moved_into,
        };
        ahead.compile_passes()?;
        let mut demands = self.neighbours.iter().copied().chain(effect.demands());
        demands.try_for_each(|(style, variant)| ahead.compile_drawing(style, variant))
    }
}

//! What all scenes and views of one device share: its pipelines.

use std::collections::HashMap;
use std::hash::Hash;

use billboard_core::internal::unique_number;
use billboard_core::{Camera, Error, Result};

use crate::assets::functions::Functions;
use crate::device::bindings::DrawLayouts;
use crate::device::pipelines::{self, ComputePipelines, DrawKey, DrawPipelines};
use crate::device::{Capabilities, Gpu, Recorder};
use crate::view::indices::Indices;
use crate::{Scene, Target, View};

/// Draws scenes with the host's device, into the host's pass. It never submits and never waits.
///
/// Each frame, [`prepare`](Self::prepare) every view, and then [`render`](Self::render) it.
#[derive(Debug)]
pub struct Renderer {
    pub(crate) id: u32,
    pub(crate) gpu: Gpu,
    pub(crate) target: Target,
    pub(crate) layouts: DrawLayouts,
    pub(crate) compute: Option<ComputePipelines>,
    pub(crate) sampler: wgpu::Sampler,
    pub(crate) indices: Indices,
    draws: Cache<DrawKey, DrawPipelines>,
    // Made when a view first asks for them.
    depth_copies: Cache<bool, (wgpu::BindGroupLayout, wgpu::RenderPipeline)>,
    reductions: Cache<Target, [wgpu::RenderPipeline; 2]>,
    splat_composites: Cache<Target, wgpu::RenderPipeline>,
    pub(crate) export: Option<wgpu::ComputePipeline>,
}

/// Refusals are kept too, so that nothing is compiled twice.
type Cache<K, V> = HashMap<K, Result<V>>;

fn cached<K: Hash + Eq, V: Clone>(
    cache: &mut Cache<K, V>,
    key: K,
    make: impl FnOnce() -> Result<V>,
) -> Result<V> {
    cache.entry(key).or_insert_with(make).clone()
}

impl Renderer {
    /// Compiles the shaders for a target. Views can choose other targets.
    ///
    /// It needs no optional feature. On a device without compute shaders, such as WebGL2, effects are
    /// simulated and sorted on the CPU.
    ///
    /// # Errors
    /// If the target is invalid, or the device cannot blend into it.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, target: Target) -> Result<Self> {
        target.validate()?;
        let mut gpu =
            Gpu { device: device.clone(), queue: queue.clone(), can: Capabilities::new(device) };
        let with_compute = || {
            let layouts = DrawLayouts::new(&gpu);
            (Some(ComputePipelines::new(&gpu, &layouts)), layouts)
        };
        // Limits do not tell all: a driver can have compute shaders and no storage for vertex shaders.
        let made = gpu
            .can
            .compute
            .then(|| gpu.checked("compute shaders", "", with_compute).ok())
            .flatten();
        gpu.can.compute = made.is_some();
        let without_compute = || {
            gpu.checked("drawing", "request at least WebGL2's limits", || {
                (None, DrawLayouts::new(&gpu))
            })
        };
        let (compute, layouts) = made.map_or_else(without_compute, Ok)?;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("billboard atlas"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let mut renderer = Self {
            id: unique_number(),
            gpu,
            target,
            layouts,
            compute,
            sampler,
            indices: Indices::default(),
            draws: HashMap::new(),
            depth_copies: HashMap::new(),
            reductions: HashMap::new(),
            splat_composites: HashMap::new(),
            export: None,
        };
        renderer.draw_pipelines(DrawKey { target, reversed_depth: false, reduced: false })?;
        Ok(renderer)
    }

    /// Whether the device can simulate, sort and splat on the GPU.
    pub fn has_compute(&self) -> bool {
        self.gpu.can.compute
    }

    /// Uploads what has changed, runs the GPU steps that are waiting, and culls and sorts for one view.
    ///
    /// Submit the encoder before or with the pass that renders the view. If the view has a depth texture,
    /// record the host's opaque geometry first. A view holds one camera per submission, and a scene one
    /// state: prepare all its views without changing it in between. It is stepped once however many show it.
    /// If the encoder is dropped instead, GPU effects replay.
    ///
    /// # Errors
    /// If something exceeds the device's limits or abilities. All else is still prepared, and the view can be
    /// rendered. An effect that does not fit is reported once, and goes on with the room that it has.
    pub fn prepare(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &mut Scene,
        view: &mut View,
        camera: &Camera,
    ) -> Result<()> {
        let gpu = self.gpu.clone();
        let mut recorder = Recorder::new(&gpu, encoder);
        view.prepare(self, &mut recorder, scene, camera);
        recorder.outcome
    }

    /// Draws a prepared view. It changes the pass's pipeline, index buffer and bind groups 0 and 1, and leaves
    /// its viewport and scissor alone.
    ///
    /// # Errors
    /// [`Error::NotPrepared`] if this renderer was not the last to prepare the view. Nothing is drawn then.
    pub fn render(&self, view: &View, pass: &mut wgpu::RenderPass<'_>) -> Result<()> {
        let draws = view.draws_for(self).ok_or(Error::NotPrepared)?;
        draws.iter().for_each(|draw| draw.record(pass));
        Ok(())
    }

    pub(crate) fn draw_pipelines(&mut self, key: DrawKey) -> Result<DrawPipelines> {
        let Self { gpu, layouts, .. } = self;
        cached(&mut self.draws, key, || {
            let what = format!(
                "blending into {:?} with depth {:?} and {} samples",
                key.target.color, key.target.depth, key.target.samples
            );
            let fix = "choose another format or sample count";
            if gpu.can.in_browser && !key.target.is_guaranteed(gpu.device.features()) {
                return Err(Error::Unsupported { capability: what, fix });
            }
            gpu.checked(&what, fix, || {
                DrawPipelines::new(gpu, layouts, &Functions::fragments(), key)
            })
        })
    }

    pub(crate) fn depth_copy(
        &mut self,
        multisampled: bool,
    ) -> Result<(wgpu::BindGroupLayout, wgpu::RenderPipeline)> {
        let Self { gpu, layouts, .. } = self;
        let what = if multisampled { "reading multisampled depth" } else { "reading depth" };
        let fix = "give the view a depth texture with one sample, or none";
        cached(&mut self.depth_copies, multisampled, || {
            // There the pipeline may build, and yet read nothing.
            if multisampled && gpu.device.adapter_info().backend == wgpu::Backend::Gl {
                return Err(Error::Unsupported { capability: what.to_owned(), fix });
            }
            gpu.checked(what, fix, || pipelines::copy_depth(gpu, layouts, multisampled))
        })
    }

    /// The pipelines that shrink depth and enlarge colour.
    pub(crate) fn reduction(&mut self, target: Target) -> Result<[wgpu::RenderPipeline; 2]> {
        let Self { gpu, layouts, .. } = self;
        let make =
            || [pipelines::shrink_depth(gpu, layouts), pipelines::enlarge(gpu, layouts, target)];
        cached(&mut self.reductions, target, || {
            gpu.checked("reduced resolution", "use `Resolution::Full`", make)
        })
    }

    pub(crate) fn splat_composite(&mut self, target: Target) -> Result<wgpu::RenderPipeline> {
        let (gpu, fix) = (&self.gpu, "set `splat_size` to 0");
        let compute = self
            .compute
            .as_ref()
            .ok_or_else(|| Error::Unsupported { capability: "compute shaders".to_owned(), fix })?;
        cached(&mut self.splat_composites, target, || {
            gpu.checked("splatting", fix, || compute.add_splats(gpu, &self.layouts, target))
        })
    }
}

//! What all scenes and views of one device share: its pipelines.

use billboard_core::internal::check::require;
use billboard_core::{Camera, Error, Result, Texture, plain_data};

use crate::device::capabilities::{Capabilities, check_compute_limits};
use crate::device::gpu::Gpu;
use crate::device::layout::ROW_TEXELS;
use crate::device::recorder::Recorder;
use crate::frame::quads::DrawKey;
use crate::pass::Pass;
use crate::scene::state::Scene;
use crate::simulate::pipelines::StepPipeline;
use crate::target::Target;
use crate::view::View;

plain_data! {
    /// What a host can tell a [`Renderer`] to spare it work.
    pub struct RendererOptions {
        /// Whether nearer points have greater depth. Pipelines that are compiled ahead are for this
        /// direction; a camera with the other still works.
        reversed_depth: bool = false,
        /// Is given to every pipeline that the renderer makes.
        pipeline_cache[into]: Option<wgpu::PipelineCache> = None,
    }
}

/// Draws scenes with the host's device, into the host's pass. It never submits and never waits.
///
/// Each frame, [`prepare`](Self::prepare) every view, and then [`render`](Self::render) it.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// # fn example(device: &wgpu::Device, queue: &wgpu::Queue, camera: &Camera, encoder:
/// # &mut wgpu::CommandEncoder, pass: &wgpu::RenderPassDescriptor) -> Result<()> {
/// let target = Target::new(wgpu::TextureFormat::Bgra8UnormSrgb);
/// let mut renderer = Renderer::new(device, queue, target)?;
/// let mut scene = Scene::new(&renderer);
/// let mut view = View::new(1280, 720);
/// // In each frame:
/// scene.advance(1.0 / 60.0)?;
/// renderer.prepare(encoder, &mut scene, &mut view, camera)?;
/// renderer.render(&view, &mut encoder.begin_render_pass(pass))?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(crate) target: Target,
    pub(crate) reversed_depth: bool,
    why_no_compute: Option<Error>,
}

impl Renderer {
    /// Checks that the device can draw into a target. Views can choose other targets. Most
    /// pipelines are compiled when they are first needed, or by a [`Preload`](crate::Preload).
    ///
    /// It needs no optional feature. On a device without compute shaders, such as WebGL2, effects
    /// are simulated and sorted on the CPU.
    ///
    /// # Errors
    /// If the target is invalid, or the device cannot blend into it.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, target: Target) -> Result<Self> {
        Self::with_options(device, queue, target, RendererOptions::default())
    }

    /// As [`new`](Self::new), with options.
    ///
    /// # Errors
    /// As `new`, or if the pipeline cache is of another device.
    pub fn with_options(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        target: Target,
        options: RendererOptions,
    ) -> Result<Self> {
        let RendererOptions { reversed_depth, pipeline_cache } = options;
        target.validate()?;
        let limits = device.limits();
        if limits.max_texture_dimension_2d < ROW_TEXELS || limits.max_texture_array_layers < 2 {
            return Err(Error::Unsupported {
                capability: format!("arrays of textures {ROW_TEXELS} pixels a side"),
                fix: "request at least `Limits::downlevel_webgl2_defaults()`",
            });
        }
        let open = |compute| {
            Gpu::new(device, queue, Capabilities::new(device, compute), pipeline_cache.clone())
        };
        let mut gpu = open(true);
        let why_no_compute = check_compute(&gpu).err();
        if why_no_compute.is_some() {
            gpu = open(false);
        }
        DrawKey::check(&gpu, target, reversed_depth)?;
        Ok(Self { gpu, target, reversed_depth, why_no_compute })
    }

    /// Whether the device can simulate and sort on the GPU. If not,
    /// [`why_no_compute`](Self::why_no_compute) has the reason.
    pub fn has_compute(&self) -> bool {
        self.gpu.capabilities.compute
    }

    /// The limit, ability or shader that the device lacks, if it has no compute.
    pub fn why_no_compute(&self) -> Option<&Error> {
        self.why_no_compute.as_ref()
    }

    /// Uploads what has changed and runs the GPU steps that are waiting, as the first
    /// [`prepare`](Self::prepare) of a frame otherwise does. Record it ahead of your own passes, so
    /// that it need not come between them. Do not change the scene again before its views are
    /// prepared.
    ///
    /// # Errors
    /// As `prepare`.
    pub fn simulate(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &mut Scene,
    ) -> Result<()> {
        let mut recorder = Recorder::new(&self.gpu, encoder);
        scene.update(&mut recorder);
        recorder.outcome
    }

    /// Uploads what has changed, runs the GPU steps that are waiting, and culls and sorts for one
    /// view.
    ///
    /// Submit the encoder before or with the pass that renders the view. If the view has a depth
    /// texture, record the host's opaque geometry first. A view holds one camera per submission,
    /// and a scene one state: prepare all its views without changing it in between. It is stepped
    /// once however many show it. If the encoder is dropped instead, GPU effects replay.
    ///
    /// # Errors
    /// If something exceeds the device's limits or abilities. All else is still prepared, and the
    /// view can be rendered. An effect that does not fit is reported once, and goes on with the
    /// room that it has.
    pub fn prepare(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &mut Scene,
        view: &mut View,
        camera: &Camera,
    ) -> Result<()> {
        self.prepare_stereo(encoder, scene, view, [camera; 2])
    }

    /// As [`prepare`](Self::prepare), for a left and a right eye. They share one culling, one
    /// order, and one facing, which is towards the point between them. Give the view a [`Pass`] for
    /// each [`Eye`](crate::Eye), or a [multiview](Target::multiview) target.
    ///
    /// # Errors
    /// As `prepare`. If the eyes differ in their kind of projection, nothing is prepared.
    #[doc(alias = "XR", alias = "VR")]
    pub fn prepare_stereo(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &mut Scene,
        view: &mut View,
        eyes: [&Camera; 2],
    ) -> Result<()> {
        let [left, right] = eyes
            .map(|eye| [eye.has_reversed_depth(), eye.is_orthographic(), eye.handedness() > 0.0]);
        require(
            left == right,
            "eyes",
            "differ in depth direction, perspective or handedness; make them alike",
        )?;
        let mut recorder = Recorder::new(&self.gpu, encoder);
        view.prepare(&mut recorder, scene, eyes.map(|eye| *eye), self.target);
        recorder.outcome
    }

    /// Reads the host's depth and colour as they are now, for a view with
    /// [`capture_later`](crate::ViewOptions::capture_later). Record it after the opaque geometry
    /// and the view's cut-outs, and before what blends. Soft edges then see those cut-outs too.
    ///
    /// # Errors
    /// [`Error::NotPrepared`] if this renderer was not the last to prepare the view.
    pub fn capture(&self, encoder: &mut wgpu::CommandEncoder, view: &mut View) -> Result<()> {
        view.capture(&mut Recorder::new(&self.gpu, encoder))
    }

    /// Draws a prepared view. It changes the pass's pipeline, index buffer and bind groups 0 and 1,
    /// and 2 if the view has the host's light. It leaves the viewport and scissor alone.
    ///
    /// # Errors
    /// [`Error::NotPrepared`] if this renderer was not the last to prepare the view. Nothing is
    /// drawn then, nor if the view has several passes or still needs its
    /// [`capture`](Self::capture).
    pub fn render(&self, view: &View, pass: &mut wgpu::RenderPass<'_>) -> Result<()> {
        view.draws_for(&self.gpu, None)?.iter().for_each(|draw| draw.record(pass));
        Ok(())
    }

    /// Draws one of a view's [passes](View::set_passes), as [`render`](Self::render) does.
    ///
    /// # Errors
    /// As `render`, or if the view was not prepared with this pass.
    pub fn render_pass(
        &self,
        view: &View,
        which: &Pass,
        pass: &mut wgpu::RenderPass<'_>,
    ) -> Result<()> {
        view.draws_for(&self.gpu, Some(which))?.iter().for_each(|draw| draw.record(pass));
        Ok(())
    }
}

/// Limits do not tell all, so it also tries an indirect buffer and the largest compute shader.
fn check_compute(gpu: &Gpu) -> Result<()> {
    check_compute_limits(&gpu.device.limits())?;
    gpu.checked("indirect draws", "use a device that has them", || {
        gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("billboard probe"),
            size: 32,
            usage: wgpu::BufferUsages::INDIRECT,
            mapped_at_creation: false,
        })
    })?;
    gpu.get(&StepPipeline::probe()).map(drop)
}

impl Scene {
    /// An empty scene that knows what the renderer's device can do and hold.
    ///
    /// Another renderer can prepare it later, as after device loss. The scene then moves there:
    /// images, billboards, ribbons and CPU particles are kept, and GPU effects replay to their
    /// current time.
    pub fn new(renderer: &Renderer) -> Self {
        Self::on(&renderer.gpu)
    }

    /// Makes a texture show a view that the host owns, such as a video or another camera's picture.
    ///
    /// The view must start at its texture's first mip level. Its colours are not premultiplied,
    /// unless the look's blend says so. Picking takes it to be opaque. After device loss it is
    /// transparent until it is set again.
    ///
    /// # Errors
    /// If the view cannot be sampled, or the scene has
    /// [`MAX_TEXTURE_VIEWS`](crate::limits::MAX_TEXTURE_VIEWS) already.
    pub fn set_texture_view(
        &mut self,
        renderer: &Renderer,
        texture: Texture,
        view: &wgpu::TextureView,
    ) -> Result<()> {
        self.set_view_on(&renderer.gpu, texture, view)
    }
}

//! What all scenes and views of one device share: its pipelines.

use billboard_core::{Camera, Error, Result};

use crate::device::capabilities::Capabilities;
use crate::device::gpu::Gpu;
use crate::device::recorder::Recorder;
use crate::frame;
use crate::scene::state::Scene;
use crate::simulate::pipelines::StepPipeline;
use crate::target::Target;
use crate::view::View;

/// Draws scenes with the host's device, into the host's pass. It never submits and never waits.
///
/// Each frame, [`prepare`](Self::prepare) every view, and then [`render`](Self::render) it.
#[derive(Debug)]
pub struct Renderer {
    pub(crate) gpu: Gpu,
    target: Target,
}

impl Renderer {
    /// Compiles the shaders for a target. Views can choose other targets.
    ///
    /// It needs no optional feature. On a device without compute shaders, such as WebGL2, effects
    /// are simulated and sorted on the CPU.
    ///
    /// # Errors
    /// If the target is invalid, or the device cannot blend into it.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, target: Target) -> Result<Self> {
        target.validate()?;
        let capabilities = Capabilities::new(device);
        let mut gpu = Gpu::new(device, queue, capabilities);
        // Limits do not tell all: a driver can have compute shaders and no storage for vertex
        // shaders.
        if capabilities.compute && compile_compute(&gpu).is_err() {
            gpu = Gpu::new(device, queue, Capabilities { compute: false, ..capabilities });
        }
        frame::compile_drawing(&gpu, target)?;
        Ok(Self { gpu, target })
    }

    /// Whether the device can simulate, sort and splat on the GPU.
    pub fn has_compute(&self) -> bool {
        self.gpu.capabilities.compute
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
        let mut recorder = Recorder::new(&self.gpu, encoder);
        view.prepare(&mut recorder, scene, camera, self.target);
        recorder.outcome
    }

    /// Draws a prepared view. It changes the pass's pipeline, index buffer and bind groups 0 and 1,
    /// and leaves its viewport and scissor alone.
    ///
    /// # Errors
    /// [`Error::NotPrepared`] if this renderer was not the last to prepare the view. Nothing is
    /// drawn then.
    pub fn render(&self, view: &View, pass: &mut wgpu::RenderPass<'_>) -> Result<()> {
        let draws = view.draws_for(&self.gpu).ok_or(Error::NotPrepared)?;
        draws.iter().for_each(|draw| draw.record(pass));
        Ok(())
    }
}

fn compile_compute(gpu: &Gpu) -> Result<()> {
    frame::compile_ordering(gpu)?;
    StepPipeline::all_stock().try_for_each(|key| gpu.get(&key).map(drop))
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
}

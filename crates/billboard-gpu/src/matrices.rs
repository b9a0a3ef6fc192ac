//! Instance matrices for a host's own pipeline.

use billboard_core::internal::SimulationInternals;
use billboard_core::internal::{Appearance, Features, PlaybackInternals, Traits, invalid, tumble};
use billboard_core::{
    Batch, Camera, Error, Layout, Matrix3x4, ModelPlane, Orientation, Playback, PlaybackId, Result,
};
use billboard_shaders::internal::resolve;
use glam::{Mat3, Quat, UVec2, Vec3};
use wgpu::BufferUsages;

use crate::assets::variant::{Uses, Variant};
use crate::compat::Staging;
use crate::device::bindings::{self, Binding, Group, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::{Buffer, Uniforms};
use crate::device::pipelines::Module;
use crate::device::recorder::{Recorder, Stage};
use crate::device::wgsl::Wgsl;
use crate::frame::area::Area;
use crate::frame::batch::{Spans, write_spans};
use crate::frame::context::{Frame, ViewSettings};
use crate::frame::inputs::{InputMemory, ViewLayout, view_uniform};
use crate::frame::orient::{PlacedParticle, placed_particles};
use crate::frame::quad_layout::Access;
use crate::frame::source::Source;
use crate::renderer::Renderer;
use crate::scene::state::Scene;

const LABEL: &str = "billboard export";

const STRIDE: u64 = size_of::<Matrix3x4>() as u64;

/// One that places any particle.
fn variant() -> Variant {
    Variant::default().with(
        Uses::PARTICLES
            | Uses::VARIED
            | Uses::CURVES
            | Uses::DETAILS
            | Uses::EXTRAS
            | Uses::WRAPS
            | Uses::MESHES
            | Uses::MODES,
    )
}

pub(crate) fn export_source() -> Wgsl {
    Wgsl::new().resolving(variant(), Access::None).files([resolve::POOL, resolve::EXPORT])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct ExportPipeline;

impl CacheKey for ExportPipeline {
    type Made = (wgpu::BindGroupLayout, wgpu::ComputePipeline);

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let entries = [(0, Binding::Uniform), (2, Binding::Storage)];
        let layout = bindings::layout(gpu, LABEL, wgpu::ShaderStages::COMPUTE, entries);
        let module = Module::new(gpu, LABEL, export_source(), &[&gpu.get(&ViewLayout), &layout]);
        (layout, module.compute("export_matrices"))
    }
}

/// A GPU buffer of [`Matrix3x4`]s, which a host binds as instance attributes or, where the device
/// has compute shaders, as storage. Like a view, it holds one set per submission.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// # fn example(renderer: &Renderer, camera: &Camera, pass: &mut wgpu::RenderPass) ->
/// # Result<()> {
/// let mut trees = MatrixBuffer::new(renderer);
/// let batch = Batch::new(&[0.0, 4.0], &[0.0, 0.0], &[0.0, -3.0]);
/// trees.write(renderer, &batch, &Mode::Axis(Vec3::Y).into(), camera)?;
/// pass.set_vertex_buffer(1, trees.buffer().slice(..));
/// pass.draw(0..6, 0..trees.count());
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct MatrixBuffer {
    renderer: u32,
    storage: Buffer,
    buffer: wgpu::Buffer,
    count: u32,
    inputs: InputMemory,
    uniform: Uniforms,
    view: Uniforms,
}

fn reserve(storage: &mut Buffer, gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
    let optional =
        if gpu.capabilities.compute { BufferUsages::STORAGE } else { BufferUsages::empty() };
    let usage = BufferUsages::VERTEX | BufferUsages::COPY_DST | BufferUsages::COPY_SRC | optional;
    storage.reserve(gpu, "billboard instance matrices", usage, bytes)
}

impl MatrixBuffer {
    /// The three rows as instance attributes at locations 0, 1 and 2.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: STRIDE,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4],
    };

    /// An empty buffer.
    pub fn new(renderer: &Renderer) -> Self {
        let mut storage = Buffer::default();
        let buffer = reserve(&mut storage, &renderer.gpu, 0);
        Self {
            renderer: renderer.gpu.id,
            storage,
            buffer,
            count: 0,
            inputs: InputMemory::default(),
            uniform: Uniforms::default(),
            view: Uniforms::default(),
        }
    }

    /// The buffer. Writing may replace it with a larger one.
    pub fn buffer(&self) -> &wgpu::Buffer {
        &self.buffer
    }

    /// The number of instances to draw.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Orients a batch with the SIMD kernels, straight into the queue's staging memory.
    ///
    /// # Errors
    /// If the batch's slices differ in length, or it is too large for the device. Nothing changes
    /// then.
    pub fn write(
        &mut self,
        renderer: &Renderer,
        batch: &Batch<'_>,
        orientation: &Orientation,
        camera: &Camera,
    ) -> Result<()> {
        batch.validate()?;
        self.resize(renderer, batch.len())?;
        let size = wgpu::BufferSize::new(batch.len() as u64 * STRIDE);
        match size.and_then(|size| renderer.gpu.queue.write_buffer_with(&self.buffer, 0, size)) {
            Some(mut staging) => {
                batch.write(orientation, camera, Layout::Matrix3x4, Staging(staging.slice(..)))
            }
            None => Ok(()),
        }
    }

    /// Fills it with one emitter's particles, from either simulator, after running the steps that
    /// are waiting.
    ///
    /// The matrices are relative to the camera, for [`Camera::clip_from_relative`]. They have the
    /// look's orientation and pivot, the particle's own turns, and its depth. Some may be all
    /// zero: those are empty slots, and draw nothing. Set `visible: false` to keep the library from
    /// drawing the particles too.
    ///
    /// # Errors
    /// For a stale handle or an emitter that does not exist, and as [`Renderer::prepare`].
    pub fn write_particles(
        &mut self,
        renderer: &mut Renderer,
        encoder: &mut wgpu::CommandEncoder,
        scene: &mut Scene,
        effect_and_emitter: (PlaybackId, usize),
        camera: &Camera,
    ) -> Result<()> {
        let (effect, emitter) = effect_and_emitter;
        let emitters = scene.playback(effect)?.effect().emitters.len();
        if emitter >= emitters {
            return Err(invalid(
                "emitter",
                format!("is {emitter}; the effect has {emitters}, counted from 0"),
            ));
        }
        let gpu = &renderer.gpu;
        let recorder = &mut Recorder::new(gpu, encoder);
        scene.simulation.add_camera(camera, u64::MAX);
        let bindings = scene.update(recorder);
        let playback = scene.playback(effect)?;
        if !playback.is_on_gpu() {
            let matrices = cpu_matrices(playback, emitter, camera);
            self.resize(renderer, matrices.len())?;
            gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(&matrices));
            return recorder.outcome.clone();
        }

        let own = &scene.playbacks[scene.index_of(playback)];
        let body = &own.assets.emitters[emitter].body;
        let mut sources = Vec::new();
        let mut count = 0;
        Source::of_emitter(own, playback, emitter, body, camera.position(), |source| {
            sources.push(Source { first_matrix: count, ..source });
            count += source.count;
        });
        self.resize(renderer, count as usize)?;
        if count > 0 {
            let mut spans = Spans::default();
            let batch = write_spans(&sources, variant(), false, &mut spans);
            let view = ViewSettings::new(UVec2::ONE);
            let view =
                view_uniform(&Frame::new(scene, [*camera; 2], &view), 0, Area::whole(view.size), 1);
            let view = self.view.upload(recorder, LABEL, &[view]);
            let inputs = self.inputs.upload(recorder, bindings, &spans.texels, &[]);
            let uniform = self.uniform.upload(recorder, LABEL, &[batch]);
            let (layout, pipeline) = gpu.get(&ExportPipeline);
            let buffers = [(0, uniform.as_entire_binding()), (2, self.buffer.as_entire_binding())];
            let mut pass = recorder.compute_pass(LABEL, Stage::Cull);
            pass.pass.set_bind_group(
                0,
                &inputs.bind(gpu, &mut Group::default(), &view, &inputs.no_depth),
                &[],
            );
            pass.pass.set_bind_group(1, &bind(gpu, LABEL, &layout, buffers), &[]);
            pass.dispatch(&pipeline, batch.jobs);
        }
        recorder.outcome.clone()
    }

    fn resize(&mut self, renderer: &Renderer, count: usize) -> Result<()> {
        let capabilities = renderer.gpu.capabilities;
        let (limit, bytes) = if capabilities.compute {
            (capabilities.storage_limit, capabilities.storage_bytes)
        } else {
            ("max_buffer_size", capabilities.buffer_bytes)
        };
        let requested = count as u64;
        let fits = (bytes / STRIDE).min(u32::MAX.into());
        if requested > fits {
            return Err(Error::Limit { what: "instance matrices", limit, requested, fits });
        }
        if self.renderer != renderer.gpu.id {
            *self = Self::new(renderer);
        }
        self.buffer = reserve(&mut self.storage, &renderer.gpu, requested * STRIDE);
        self.count = count as u32;
        Ok(())
    }
}

/// The twin of `export.wgsl`.
fn cpu_matrices(playback: &Playback, emitter: usize, camera: &Camera) -> Vec<Matrix3x4> {
    let compiled = &playback.compiled().emitters[emitter];
    let has = |wanted| compiled.params.traits.contains(wanted);
    let matrices = placed_particles(playback, emitter, camera.position()).map(|particle| {
        let PlacedParticle { orientation, axes, placement, state, velocity } = particle;
        let Appearance { tilt, depth, roll, .. } = Appearance::of(compiled, &state);
        let basis = orientation.basis_within(axes, camera, &placement.roll(0.0));
        let mut axes = Mat3::from_cols(basis.right, basis.up, basis.look);
        if has(Traits::ALIGNS) {
            axes = aligned(axes, velocity, compiled.has(Features::FLAT));
        }
        let rolled =
            if has(Traits::TUMBLES) { tumble(state.id, roll) } else { Quat::from_rotation_z(roll) };
        axes *=
            Mat3::from_quat(Quat::from_rotation_y(tilt.y) * Quat::from_rotation_x(tilt.x) * rolled);
        let height = placement.size.y
            + orientation.stretch() * placement.axis.map_or(0.0, |velocity| velocity.length());
        let right = axes.x_axis * placement.size.x;
        let up = axes.y_axis * height;
        let look = axes.z_axis * placement.size.x * depth;
        let center = (placement.position - camera.position()).as_vec3()
            - right * orientation.pivot.x
            - up * orientation.pivot.y;
        let [x, y, z] = if orientation.plane == ModelPlane::Xz {
            [-right, look, up]
        } else {
            [right, up, look]
        };
        Matrix3x4 { rows: [0, 1, 2].map(|row| [x[row], y[row], z[row], center[row]]) }
    });
    matrices.collect()
}

/// The twin of `aligned` in WGSL.
fn aligned(axes: Mat3, velocity: Vec3, is_flat: bool) -> Mat3 {
    let hand = axes.determinant().signum();
    let up = velocity.normalize_or(axes.y_axis);
    let kept = axes.x_axis.reject_from_normalized(up);
    let keeps_look = is_flat || kept.length_squared() < 1e-6;
    let side = if keeps_look { up.cross(axes.z_axis) * hand } else { kept };
    let right = side.normalize_or(axes.x_axis);
    Mat3::from_cols(right, up, right.cross(up) * hand)
}

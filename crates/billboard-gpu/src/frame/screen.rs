//! What one eye reads of the host's attachments, and the passes that get it ready.

use billboard_core::Result;
use glam::{UVec4, Vec4};

use super::area::Area;
use super::backdrop::Backdrop;
use super::config::FrameConfig;
use super::context::{Frame, ViewSettings};
use super::depth_copy::DepthCopy;
use super::draw::{Draw, Offscreen};
use super::inputs::{self, Inputs};
use super::quads::REDUCED_DEPTH;
use super::reduced::{ReducedMemory, ReducedPass};
use crate::device::bindings::Group;
use crate::device::gpu::Gpu;
use crate::device::memory::{Texture, Uniforms};
use crate::device::recorder::Recorder;

const CUTOUTS: &str = "billboard cut-outs";

/// Bind group 0, with each kind of depth.
#[derive(Debug, Default)]
struct Groups {
    without_depth: Group,
    of_host: Group,
    merged: Group,
}

#[derive(Debug, Default)]
pub struct ScreenMemory {
    uniform: Uniforms,
    groups: Groups,
    depth_copy: Texture,
    cutout_depth: Texture,
    merged_depth: Texture,
    backdrop: Texture,
    reduced: ReducedMemory,
}

impl ScreenMemory {
    /// For a frame that draws nothing. Its bind groups would keep the memory of a scene alive.
    pub fn release(&mut self) {
        self.groups = Groups::default();
    }

    pub fn bytes(&self) -> u64 {
        let textures = [&self.depth_copy, &self.cutout_depth, &self.merged_depth, &self.backdrop];
        self.uniform.bytes()
            + textures.map(Texture::bytes).iter().sum::<u64>()
            + self.reduced.bytes()
    }
}

/// One eye's attachments, as far as the frame needs them and they can be read.
#[derive(Default)]
pub struct Attachments {
    depth: Option<DepthCopy>,
    color: Option<Backdrop>,
}

impl Attachments {
    /// What cannot be read is refused, and taken out of the configuration.
    pub fn of_eyes(
        recorder: &mut Recorder<'_>,
        view: &ViewSettings,
        config: &mut FrameConfig,
    ) -> Vec<Self> {
        let gpu = recorder.gpu;
        let mut all = Vec::new();
        for eye in &view.eyes[..view.eye_count()] {
            let depth = eye.depth.as_ref().filter(|_| config.reads_depth);
            let depth = depth.and_then(|own| recorder.accept(DepthCopy::new(gpu, view, own, None)));
            if config.reads_depth && depth.is_none() {
                config.do_without_depth();
            }
            let color = eye.color.as_ref().filter(|_| config.refracts);
            let color = color.and_then(|own| recorder.accept(Backdrop::new(gpu, view, own)));
            config.refracts &= color.is_some();
            all.push(Self { depth, color });
        }
        all
    }
}

pub struct Screen {
    pub uniform: wgpu::Buffer,
    /// Bind group 0 for drawing.
    pub group: wgpu::BindGroup,
    /// The same with the depth that splats and reduced layers test.
    pub tested: wgpu::BindGroup,
    /// That of `group`.
    pub depth_copy: wgpu::TextureView,
    pub host_depth: Option<wgpu::TextureView>,
    pub backdrop: Option<wgpu::TextureView>,
    /// With bind group 0 for drawing small.
    pub reduced: Option<(ReducedPass, wgpu::BindGroup)>,
    /// In order.
    pub passes: Vec<Offscreen>,
    /// The one of those that takes the library's own cut-outs.
    cutout_pass: Option<usize>,
}

/// What the screens of a frame share.
pub struct Screens<'a> {
    pub frame: &'a Frame<'a>,
    pub config: &'a FrameConfig,
    pub inputs: &'a Inputs,
    pub area: Area,
}

impl Screens<'_> {
    pub fn plan(
        &self,
        recorder: &mut Recorder<'_>,
        eye: usize,
        attachments: Attachments,
        memory: &mut ScreenMemory,
    ) -> Screen {
        let Self { frame, config, inputs, area } = *self;
        let gpu = recorder.gpu;
        let size = frame.view.size;
        let mut uniform = inputs::view_uniform(frame, eye, area, config.reduction());
        uniform.depth_is_distance = (!config.needs_raw_depth()).into();
        let uniform = memory.uniform.upload(recorder, "billboard view", &[uniform]);
        let plain = inputs.bind(gpu, &mut memory.groups.without_depth, &uniform, &inputs.no_depth);
        let depth = attachments.depth.filter(|_| config.reads_depth);
        let mut screen = Screen {
            uniform,
            group: plain.clone(),
            tested: plain.clone(),
            depth_copy: inputs.no_depth.clone(),
            host_depth: depth.as_ref().map(|own| own.original.clone()),
            backdrop: None,
            reduced: None,
            passes: Vec::new(),
            cutout_pass: None,
        };

        // Soft edges never see the library's own cut-outs, so they keep a copy without those.
        let is_tested = config.needs_raw_depth() && !config.merges_cutouts();
        match depth.filter(|_| config.copies_for_soft || is_tested) {
            Some(copy) => {
                screen.depth_copy =
                    copy.plan(gpu, &mut memory.depth_copy, &plain, size, &mut screen.passes);
                screen.group = inputs.bind(
                    gpu,
                    &mut memory.groups.of_host,
                    &screen.uniform,
                    &screen.depth_copy,
                );
                screen.tested = screen.group.clone();
            }
            None => memory.groups.of_host = Group::default(),
        }
        if config.merges_cutouts() {
            recorder.accept(self.merge_cutouts(gpu, eye, &plain, memory, &mut screen));
        } else {
            memory.groups.merged = Group::default();
        }
        if let Some(copy) = attachments.color.filter(|_| config.refracts) {
            screen.backdrop =
                Some(copy.plan(gpu, &mut memory.backdrop, &plain, size, &mut screen.passes));
        }
        if config.reduces {
            let with_depth = config.reads_depth.then_some(&screen.tested);
            let pass = ReducedPass::plan(
                gpu,
                frame.view,
                &mut memory.reduced,
                inputs,
                with_depth,
                &mut screen.passes,
            );
            screen.reduced = recorder.accept(pass).map(|pass| {
                let group =
                    inputs.bind(gpu, &mut Group::default(), &screen.uniform, &pass.depth_bits);
                (pass, group)
            });
        }
        screen
    }

    /// Plans a pass for the cut-outs' depth, and a copy of the host's that includes it.
    fn merge_cutouts(
        &self,
        gpu: &Gpu,
        eye: usize,
        plain: &wgpu::BindGroup,
        memory: &mut ScreenMemory,
        screen: &mut Screen,
    ) -> Result<()> {
        let Self { frame: Frame { view, camera, .. }, inputs, area, .. } = *self;
        let Some(of_host) = &view.eyes[eye].depth else { return Ok(()) };
        let own =
            memory.cutout_depth.attachment(gpu, CUTOUTS, REDUCED_DEPTH, view.corner + view.size);
        let copy = DepthCopy::new(gpu, view, of_host, Some(&own))?;
        screen.cutout_pass = Some(screen.passes.len());
        screen.passes.push(Offscreen {
            label: CUTOUTS,
            depth: Some(own),
            clear_depth: Some(if camera.has_reversed_depth() { 0.0 } else { 1.0 }),
            viewport: Some(Vec4::from((view.corner.as_vec2(), view.size.as_vec2()))),
            scissor: Some(UVec4::from((view.corner + area.start, area.end - area.start))),
            ..Offscreen::default()
        });
        let merged = copy.plan(gpu, &mut memory.merged_depth, plain, view.size, &mut screen.passes);
        screen.tested = inputs.bind(gpu, &mut memory.groups.merged, &screen.uniform, &merged);
        Ok(())
    }
}

impl Screen {
    /// Where the library's own cut-outs go, if they are merged into the depth.
    pub fn cutout_draws(&mut self) -> Option<&mut Vec<Draw>> {
        Some(&mut self.passes[self.cutout_pass?].draws)
    }
}

//! The library's own render passes: copying the host's depth, and drawing at reduced resolution.

use billboard_core::Result;
use billboard_core::internal::check::require;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{LoadOp, TextureFormat, TextureUsages};

use super::draw::Draw;
use super::inputs::Inputs;
use super::stats::Profiler;
use crate::device::bindings::{Group, bind};
use crate::device::memory::Texture;
use crate::device::pipelines::{DEPTH_COPY_FORMAT, REDUCED_COLOR_FORMAT, REDUCED_DEPTH_FORMAT};
use crate::device::{Gpu, Recorder};
use crate::{Renderer, Target};

pub fn check_depth_texture(texture: &wgpu::Texture) -> Result<()> {
    require(
        texture.format().has_depth_aspect(),
        "depth texture",
        "has no depth format; pass the depth attachment",
    )?;
    let readable = texture.usage().contains(TextureUsages::TEXTURE_BINDING);
    require(
        readable,
        "depth texture",
        "cannot be read; add `TextureUsages::TEXTURE_BINDING` to it",
    )?;
    require(
        texture.depth_or_array_layers() == 1,
        "depth texture",
        "has several layers; pass one with a single layer",
    )
}

pub fn reduced_target(has_depth: bool) -> Target {
    Target {
        depth: has_depth.then_some(REDUCED_DEPTH_FORMAT),
        read_only_depth: true,
        ..Target::new(REDUCED_COLOR_FORMAT)
    }
}

fn attachment(
    texture: &mut Texture,
    gpu: &Gpu,
    label: &str,
    format: TextureFormat,
    size: UVec2,
) -> wgpu::TextureView {
    texture.sized(gpu, label, format, TextureUsages::RENDER_ATTACHMENT, size.into())
}

/// Clears the colour, and keeps the depth.
fn begin_pass<'a>(
    recorder: &'a mut Recorder<'_>,
    profiler: &mut Profiler,
    label: &str,
    color: &wgpu::TextureView,
    depth: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    recorder.draws += 1;
    let color = wgpu::RenderPassColorAttachment {
        view: color,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let depth_ops = Some(wgpu::Operations { load: LoadOp::Load, store: wgpu::StoreOp::Store });
    recorder.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &[Some(color)],
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops,
            stencil_ops: None,
        }),
        timestamp_writes: profiler.offscreen(),
        ..Default::default()
    })
}

/// A way to read the host's depth.
pub struct DepthReader {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl DepthReader {
    pub fn new(
        renderer: &mut Renderer,
        texture: &wgpu::Texture,
        viewport_end: UVec2,
    ) -> Result<Self> {
        let covers = viewport_end.cmple(UVec2::new(texture.width(), texture.height())).all();
        require(
            covers,
            "depth texture",
            "is smaller than the viewport; call `set_depth` again after resizing",
        )?;
        let (layout, pipeline) = renderer.depth_copy(texture.sample_count() > 1)?;
        let (gpu, label) = (&renderer.gpu, "billboard host depth");
        let group = gpu.checked(
            "reading this depth texture",
            "pass a live texture of the renderer's device",
            || {
                let aspect = wgpu::TextureAspect::DepthOnly;
                let view = texture.create_view(&wgpu::TextureViewDescriptor {
                    label: Some(label),
                    aspect,
                    ..Default::default()
                });
                bind(gpu, label, &layout, [(0, TextureView(&view))])
            },
        )?;
        Ok(Self { pipeline, group })
    }
}

#[derive(Debug, Default)]
pub struct Offscreen {
    depth: Texture,
    small_depth_bits: Texture,
    small_depth: Texture,
}

/// What the reduced batches of a frame share.
pub struct Reduction {
    /// Bind group 0 for drawing them.
    pub group: wgpu::BindGroup,
    viewport: glam::Vec2,
    depth_bits: wgpu::TextureView,
    depth: Option<wgpu::TextureView>,
    enlarge: wgpu::RenderPipeline,
}

impl Offscreen {
    /// `group` must not hold the copy itself.
    pub fn copy_depth(
        &mut self,
        recorder: &mut Recorder<'_>,
        profiler: &mut Profiler,
        reader: DepthReader,
        group: wgpu::BindGroup,
        size: UVec2,
    ) -> wgpu::TextureView {
        let copy =
            attachment(&mut self.depth, recorder.gpu, "billboard depth", DEPTH_COPY_FORMAT, size);
        Draw::screen(reader.pipeline, [group, reader.group]).record(&mut begin_pass(
            recorder,
            profiler,
            "billboard depth",
            &copy,
            None,
        ));
        copy
    }

    /// `with_depth` is bind group 0 with the full-size depth, if there is any.
    pub fn begin_reduction(
        &mut self,
        (recorder, profiler): (&mut Recorder<'_>, &mut Profiler),
        (renderer, inputs): (&Renderer, &Inputs),
        [shrink, enlarge]: [wgpu::RenderPipeline; 2],
        with_depth: Option<&wgpu::BindGroup>,
        viewport: glam::Vec2,
    ) -> Reduction {
        let (label, size) = ("billboard reduced depth", viewport.ceil().as_uvec2());
        let (mut depth_bits, mut depth) = (inputs.no_depth.clone(), None);
        if let Some(group) = with_depth {
            depth_bits = attachment(
                &mut self.small_depth_bits,
                recorder.gpu,
                label,
                DEPTH_COPY_FORMAT,
                size,
            );
            depth = Some(attachment(
                &mut self.small_depth,
                recorder.gpu,
                label,
                REDUCED_DEPTH_FORMAT,
                size,
            ));
            Draw::screen(shrink, [group.clone()]).record(&mut begin_pass(
                recorder,
                profiler,
                label,
                &depth_bits,
                depth.as_ref(),
            ));
        }
        Reduction {
            group: inputs.bind(&mut Group::default(), renderer, &depth_bits),
            viewport,
            depth_bits,
            depth,
            enlarge,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.depth.bytes() + 2 * self.small_depth_bits.bytes()
    }
}

impl Reduction {
    /// Makes a draw now, into `color`, and returns the draw that enlarges it.
    pub fn draw(
        &self,
        (recorder, profiler): (&mut Recorder<'_>, &mut Profiler),
        renderer: &Renderer,
        draw: &Draw,
        color: &mut Texture,
        full_size: &wgpu::BindGroup,
    ) -> Draw {
        let label = "billboard reduced colour";
        let color = attachment(
            color,
            recorder.gpu,
            label,
            REDUCED_COLOR_FORMAT,
            self.viewport.ceil().as_uvec2(),
        );
        let mut pass = begin_pass(recorder, profiler, label, &color, self.depth.as_ref());
        pass.set_viewport(0.0, 0.0, self.viewport.x, self.viewport.y, 0.0, 1.0);
        draw.record(&mut pass);
        let small = [(0, TextureView(&color)), (1, TextureView(&self.depth_bits))];
        Draw::screen(
            self.enlarge.clone(),
            [full_size.clone(), bind(&renderer.gpu, label, &renderer.layouts.enlarge, small)],
        )
    }
}

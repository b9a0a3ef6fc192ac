//! Making pipelines with little ceremony.

use wgpu::{BindGroupLayout, BlendState, CompareFunction, ComputePipeline, RenderPipeline};

use super::gpu::Gpu;
use super::wgsl::Wgsl;
use crate::target::Target;

/// A shader module and the layout of its pipelines.
pub struct Module<'a> {
    gpu: &'a Gpu,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
}

/// The fixed-function state of a render pipeline.
#[derive(Clone, Copy)]
pub struct Output {
    pub target: Target,
    pub blend: Option<BlendState>,
    pub compare: CompareFunction,
    pub writes_depth: bool,
    pub coverage: bool,
}

impl Output {
    pub fn blended(target: Target, compare: CompareFunction) -> Self {
        let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        Self { target, blend, compare, writes_depth: false, coverage: false }
    }

    pub fn opaque(target: Target, compare: CompareFunction) -> Self {
        Self { blend: None, writes_depth: true, ..Self::blended(target, compare) }
    }
}

impl<'a> Module<'a> {
    pub fn new(gpu: &'a Gpu, label: &str, source: Wgsl, groups: &[&BindGroupLayout]) -> Self {
        let label = Some(label);
        let source = wgpu::ShaderSource::Wgsl(String::from(source).into());
        let groups: Vec<_> = groups.iter().copied().map(Some).collect();
        let layout = wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &groups,
            immediate_size: 0,
        };
        Self {
            gpu,
            module: gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            layout: gpu.device.create_pipeline_layout(&layout),
        }
    }

    pub fn compute(&self, entry: &str, constants: &[(&str, f64)]) -> ComputePipeline {
        self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&format!("billboard {entry}")),
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants,
                // The shaders write their workgroup memory before they read it.
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        })
    }

    pub fn render(
        &self,
        vertex: &str,
        fragment: &str,
        constants: &[(&str, f64)],
        output: Output,
    ) -> RenderPipeline {
        let target = output.target;
        let color = wgpu::ColorTargetState { blend: output.blend, ..target.color.into() };
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&format!("billboard {fragment}")),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: compilation_options.clone(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options,
                targets: &[Some(color)],
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: target.depth.map(|format| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(output.writes_depth && target.writes_depth()),
                depth_compare: Some(output.compare),
                stencil: wgpu::StencilState::default(),
                bias: wgpu::DepthBiasState::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: target.samples,
                alpha_to_coverage_enabled: output.coverage,
                ..Default::default()
            },
            multiview_mask: None,
            cache: None,
        })
    }

    /// A pipeline that blends a layer over the host's target, with `cover_area.wgsl`.
    pub fn composite(&self, fragment: &str, target: Target) -> RenderPipeline {
        let output = Output::blended(target, CompareFunction::Always);
        self.render("cover_area", fragment, &[("ENCODE_SRGB", target.encode_srgb.into())], output)
    }
}

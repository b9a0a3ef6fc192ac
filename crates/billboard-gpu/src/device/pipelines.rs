//! Making pipelines with little ceremony.

use std::cell::Cell;

use wgpu::{BindGroupLayout, CompareFunction, ComputePipeline, RenderPipeline};

use super::gpu::Gpu;
use super::outputs::Output;
use super::wgsl::Wgsl;
use crate::target::Target;

thread_local! {
    /// For each thread, so that a frame is not charged for what is preloaded beside it.
    static COMPILED: Cell<u32> = const { Cell::new(0) };
}

/// How many pipelines this thread has made.
pub fn compiled_so_far() -> u32 {
    COMPILED.get()
}

/// A shader module and the layout of its pipelines.
pub struct Module<'a> {
    gpu: &'a Gpu,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
}

impl<'a> Module<'a> {
    pub fn new(gpu: &'a Gpu, label: &str, source: Wgsl, groups: &[&BindGroupLayout]) -> Self {
        let label = Some(label);
        let source = wgpu::ShaderSource::Wgsl(source.finish(gpu.capabilities.job_rows).into());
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

    pub fn compute(&self, entry: &str) -> ComputePipeline {
        COMPILED.set(COMPILED.get() + 1);
        self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&format!("billboard {entry}")),
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[],
                // The shaders write their workgroup memory before they read it.
                zero_initialize_workgroup_memory: false,
            },
            cache: self.gpu.pipeline_cache.as_ref(),
        })
    }

    pub fn render(&self, vertex: &str, fragment: &str, output: Output) -> RenderPipeline {
        COMPILED.set(COMPILED.get() + 1);
        let target = output.target;
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&format!("billboard {fragment}")),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &output.colors(),
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: output.depth_stencil(),
            multisample: wgpu::MultisampleState {
                count: target.samples,
                alpha_to_coverage_enabled: output.coverage,
                ..Default::default()
            },
            multiview_mask: std::num::NonZeroU32::new(0b11).filter(|_| target.multiview),
            cache: self.gpu.pipeline_cache.as_ref(),
        })
    }

    /// A pipeline that blends a layer over the host's target, with `cover_area.wgsl`.
    pub fn composite(&self, fragment: &str, target: Target) -> RenderPipeline {
        let output = Output::blended(target, CompareFunction::Always);
        self.render("cover_area", fragment, output)
    }
}

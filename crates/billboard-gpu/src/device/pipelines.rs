//! Every pipeline. Those that an effect can need are made together, so that spawning never compiles.

use wgpu::{
    BindGroupLayout, BlendState, CompareFunction, ComputePipeline, RenderPipeline, TextureFormat,
};

use super::bindings::{ComputeLayouts, DrawLayouts, host_depth_layout};
use super::{Gpu, shaders};
use crate::Target;
use crate::assets::functions::Functions;
use crate::assets::style::{Class, Tier};
use crate::layout::{CLASS_BLEND, CLASS_COVERAGE, CLASS_CUTOUT, CLASS_MULTIPLY};

pub const DEPTH_COPY_FORMAT: TextureFormat = TextureFormat::R32Uint;
pub const REDUCED_COLOR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub const REDUCED_DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A shader module and the layout of its pipelines.
struct Module<'a> {
    gpu: &'a Gpu,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
}

/// The fixed-function state of a render pipeline.
#[derive(Clone, Copy)]
struct Output {
    target: Target,
    blend: Option<BlendState>,
    compare: CompareFunction,
    writes_depth: bool,
    coverage: bool,
}

impl Output {
    fn blended(target: Target, compare: CompareFunction) -> Self {
        let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        Self { target, blend, compare, writes_depth: false, coverage: false }
    }

    fn opaque(target: Target, compare: CompareFunction) -> Self {
        Self { blend: None, writes_depth: true, ..Self::blended(target, compare) }
    }
}

impl<'a> Module<'a> {
    fn new(gpu: &'a Gpu, label: &str, source: String, groups: &[&BindGroupLayout]) -> Self {
        let (label, source) = (Some(label), wgpu::ShaderSource::Wgsl(source.into()));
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

    fn compute(&self, entry: &str, constants: &[(&str, f64)]) -> ComputePipeline {
        self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&format!("billboard {entry}")),
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: Some(entry),
            // The shaders write their workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                constants,
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        })
    }

    fn render(
        &self,
        [vertex, fragment]: [&str; 2],
        constants: &[(&str, f64)],
        output: Output,
    ) -> RenderPipeline {
        let (module, target) = (&self.module, output.target);
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&format!("billboard {fragment}")),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: compilation_options.clone(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options,
                targets: &[Some(wgpu::ColorTargetState {
                    blend: output.blend,
                    ..target.color.into()
                })],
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

    /// A pipeline that blends a whole-viewport layer into the host's target.
    fn composite(&self, fragment: &str, target: Target) -> RenderPipeline {
        let output = Output::blended(target, CompareFunction::Always);
        self.render(["cover_area", fragment], &[("ENCODE_SRGB", target.encode_srgb.into())], output)
    }
}

/// What decides a set of [`DrawPipelines`], besides the fragment functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawKey {
    pub target: Target,
    pub reversed_depth: bool,
    pub reduced: bool,
}

#[derive(Clone, Debug)]
pub struct DrawPipelines {
    /// By whether a compute shader has written the quads, and then by whether they are drawn as specks.
    plain: [[RenderPipeline; 2]; 2],
    textured: RenderPipeline,
    full: RenderPipeline,
    multiply: RenderPipeline,
    cutout: RenderPipeline,
    coverage: RenderPipeline,
}

impl DrawPipelines {
    pub fn new(gpu: &Gpu, layouts: &DrawLayouts, fragments: &Functions, key: DrawKey) -> Self {
        let source = shaders::draw(gpu.can.compute, fragments);
        let module = Module::new(gpu, "billboard draw", source, &[&layouts.view, &layouts.batch]);
        let make = |[vertex, fragment]: [&str; 2], class: u32, output| {
            let constants = [
                ("BLENDING", class.into()),
                ("REDUCED", key.reduced.into()),
                ("ENCODE_SRGB", key.target.encode_srgb.into()),
            ];
            module.render(
                [&format!("{vertex}_vertex"), &format!("{fragment}_fragment")],
                &constants,
                output,
            )
        };
        let compare = if key.reversed_depth {
            CompareFunction::GreaterEqual
        } else {
            CompareFunction::LessEqual
        };
        let (blended, opaque) =
            (Output::blended(key.target, compare), Output::opaque(key.target, compare));
        let [textured, full] =
            ["textured", "full"].map(|tier| make([tier; 2], CLASS_BLEND, blended));
        let plain = |source: &str| {
            let shaped = |shape| make([&format!("{source}_{shape}"), shape], CLASS_BLEND, blended);
            let quad = shaped("quad");
            [quad.clone(), if key.target.takes_specks() { shaped("speck") } else { quad }]
        };
        let listed = plain("listed");
        // A class that the target rules out is never asked for.
        let full_if = |usable: bool, class, output| {
            if usable { make(["full"; 2], class, output) } else { full.clone() }
        };
        let factors = |src_factor, dst_factor| wgpu::BlendComponent {
            src_factor,
            dst_factor,
            ..Default::default()
        };
        let darken = BlendState {
            color: factors(wgpu::BlendFactor::Dst, wgpu::BlendFactor::Zero),
            alpha: factors(wgpu::BlendFactor::Zero, wgpu::BlendFactor::One),
        };
        Self {
            plain: [listed.clone(), if gpu.can.compute { plain("written") } else { listed }],
            multiply: full_if(
                !key.reduced,
                CLASS_MULTIPLY,
                Output { blend: Some(darken), ..blended },
            ),
            cutout: full_if(key.target.writes_depth(), CLASS_CUTOUT, opaque),
            coverage: full_if(
                key.target.has_coverage(),
                CLASS_COVERAGE,
                Output { coverage: true, ..opaque },
            ),
            textured,
            full,
        }
    }

    pub fn get(&self, class: Class, tier: Tier, [written, specks]: [bool; 2]) -> &RenderPipeline {
        match class {
            Class::Cutout => &self.cutout,
            Class::Coverage => &self.coverage,
            Class::Multiply => &self.multiply,
            Class::Reduced | Class::Blend => match tier {
                Tier::Plain => &self.plain[usize::from(written)][usize::from(specks)],
                Tier::Textured => &self.textured,
                Tier::Full => &self.full,
            },
        }
    }
}

#[derive(Debug)]
pub struct ComputePipelines {
    pub layouts: ComputeLayouts,
    /// By [`Effort`](crate::simulate::Effort).
    pub step: [ComputePipeline; 3],
    /// By whether it splats, and then by whether all is plain.
    pub cull: [[ComputePipeline; 2]; 2],
    pub clear_cells: ComputePipeline,
    pub compact: [ComputePipeline; 4],
    pub sort: [ComputePipeline; 4],
    /// By whether it also compacts.
    pub write_quads: [ComputePipeline; 2],
}

impl ComputePipelines {
    pub fn new(gpu: &Gpu, draw: &DrawLayouts) -> Self {
        let layouts = ComputeLayouts::new(gpu);
        let step = Module::new(
            gpu,
            "billboard step",
            shaders::step(&Functions::behaviours()),
            &[&layouts.step],
        );
        let cull =
            Module::new(gpu, "billboard cull", shaders::cull(), &[&draw.view, &layouts.cull]);
        let quads = Module::new(
            gpu,
            "billboard quads",
            shaders::write_quads(),
            &[&draw.view, &layouts.quads],
        );
        let order = Module::new(gpu, "billboard order", shaders::order(), &[&layouts.order]);
        Self {
            step: [("coast", 0.0), ("simulate", 0.0), ("simulate", 1.0)]
                .map(|(entry, features)| step.compute(entry, &[("FEATURES", features)])),
            cull: [0.0, 1.0].map(|splats| {
                [0.0, 1.0]
                    .map(|plain| cull.compute("cull", &[("SPLATS", splats), ("PLAIN", plain)]))
            }),
            clear_cells: cull.compute("clear_cells", &[]),
            compact: ["count_survivors", "total_survivors", "compact", "compact_few"]
                .map(|entry| order.compute(entry, &[])),
            sort: ["count_digits", "scan_digits", "total_digits", "scatter"]
                .map(|entry| order.compute(entry, &[])),
            write_quads: [0.0, 1.0]
                .map(|compacts| quads.compute("write_quads", &[("COMPACTS", compacts)])),
            layouts,
        }
    }

    pub fn custom_step(&self, gpu: &Gpu, behaviours: &Functions) -> ComputePipeline {
        Module::new(gpu, "billboard step", shaders::step(behaviours), &[&self.layouts.step])
            .compute("simulate", &[])
    }

    pub fn export(&self, gpu: &Gpu, draw: &DrawLayouts) -> ComputePipeline {
        let groups = [&draw.view, &self.layouts.export];
        Module::new(gpu, "billboard export", shaders::export(), &groups)
            .compute("export_matrices", &[])
    }

    pub fn add_splats(&self, gpu: &Gpu, draw: &DrawLayouts, target: Target) -> RenderPipeline {
        let groups = [&draw.view, &self.layouts.add_splats];
        Module::new(gpu, "billboard splats", shaders::add_splats(), &groups)
            .composite("add_splats", target)
    }
}

pub fn copy_depth(
    gpu: &Gpu,
    draw: &DrawLayouts,
    multisampled: bool,
) -> (BindGroupLayout, RenderPipeline) {
    let layout = host_depth_layout(gpu, multisampled);
    let module = Module::new(
        gpu,
        "billboard depth",
        shaders::copy_depth(multisampled),
        &[&draw.view, &layout],
    );
    let output = Output::opaque(Target::new(DEPTH_COPY_FORMAT), CompareFunction::Always);
    (layout, module.render(["cover_area", "copy_depth"], &[], output))
}

pub fn shrink_depth(gpu: &Gpu, draw: &DrawLayouts) -> RenderPipeline {
    let output = Output::opaque(
        Target::new(DEPTH_COPY_FORMAT).depth(REDUCED_DEPTH_FORMAT),
        CompareFunction::Always,
    );
    let module = Module::new(gpu, "billboard shrink", shaders::reduced(), &[&draw.view]);
    module.render(["cover_area", "shrink_depth"], &[], output)
}

pub fn enlarge(gpu: &Gpu, draw: &DrawLayouts, target: Target) -> RenderPipeline {
    Module::new(gpu, "billboard enlarge", shaders::reduced(), &[&draw.view, &draw.enlarge])
        .composite("enlarge", target)
}

//! The engine's own geometry: the ground, and an arch of rock.

use std::f32::consts::{PI, TAU};

use billboard_examples::{Gpu, Stage};
use billboard_gpu::Mesh;
use billboard_gpu::glam::{Vec3, vec3};
use wgpu::util::DeviceExt;

use crate::sun::{self, Sun};

/// A rough tube whose two ends are below the ground.
pub fn arch() -> Mesh {
    const RINGS: u32 = 18;
    const SIDES: u32 = 9;
    let mut random = fastrand::Rng::with_seed(4);
    let corner = |index: u32| {
        let along = ((index / SIDES) as f32 / RINGS as f32 * 1.2 - 0.1) * PI;
        let around = (index % SIDES) as f32 / SIDES as f32 * TAU;
        let outward = vec3(along.cos(), along.sin(), 0.0);
        let thickness = (1.0 - 0.4 * outward.y) * (0.85 + 0.3 * random.f32());
        outward * (2.4 + thickness * around.cos()) + Vec3::Z * 1.3 * thickness * around.sin()
    };
    let quad = |first: u32| {
        let next = first / SIDES * SIDES + (first + 1) % SIDES;
        [[first, first + SIDES, next], [next, first + SIDES, next + SIDES]]
    };
    let positions: Vec<_> = (0..(RINGS + 1) * SIDES).map(corner).collect();
    Mesh::default()
        .positions(positions)
        .triangles((0..RINGS * SIDES).flat_map(quad).collect::<Vec<_>>())
}

pub struct Scenery {
    vertices: wgpu::Buffer,
    count: u32,
    lit: (wgpu::RenderPipeline, wgpu::BindGroup),
    casting: (wgpu::RenderPipeline, wgpu::BindGroup),
}

impl Scenery {
    pub fn new(gpu: &Gpu, sun: &Sun, rock: &Mesh) -> Self {
        let ground = [vec3(0.0, 0.0, 900.0), vec3(900.0, 0.0, -600.0), vec3(-900.0, 0.0, -600.0)];
        let corners = rock.triangles.iter().flatten().map(|&index| rock.positions[index as usize]);
        let corners: Vec<_> = corners.chain(ground).collect();
        let vertices = gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("scenery"),
            contents: bytemuck::cast_slice(&corners),
            usage: wgpu::BufferUsages::VERTEX,
        });
        let wgsl =
            [sun::WGSL, include_str!("scenery.wgsl")].concat().replace("@group(2)", "@group(0)");
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let module =
            &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&sun.layout)],
            ..Default::default()
        });
        let lit = pipeline(gpu, module, Some(&layout));
        let casting = pipeline(gpu, module, None);
        let group = gpu.bind(&casting, [sun.uniform.as_entire_binding()]);
        Self {
            vertices,
            count: corners.len() as u32,
            lit: (lit, sun.group.clone()),
            casting: (casting, group),
        }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, casts_shadow: bool) {
        let (pipeline, group) = if casts_shadow { &self.casting } else { &self.lit };
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.draw(0..self.count, 0..1);
    }
}

/// With no layout, it is the one that casts shadows.
fn pipeline(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layout: Option<&wgpu::PipelineLayout>,
) -> wgpu::RenderPipeline {
    let is_lit = layout.is_some();
    let attributes = &wgpu::vertex_attr_array![0 => Float32x3];
    let buffer =
        wgpu::VertexBufferLayout { array_stride: 12, step_mode: Default::default(), attributes };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("scenery"),
        layout,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(if is_lit { "vertex" } else { "cast_shadow" }),
            compilation_options: Default::default(),
            buffers: &[Some(buffer)],
        },
        fragment: is_lit.then_some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(Stage::COLOR.into())],
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: Stage::DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
            stencil: Default::default(),
            bias: if is_lit { Default::default() } else { sun::BIAS },
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

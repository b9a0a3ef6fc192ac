//! The bind group layouts. Each has the numbers that its shaders declare.

use wgpu::{
    BindGroupLayout, BindingResource, BindingType, BufferBindingType, ShaderStages,
    TextureSampleType,
};

use super::Gpu;
use super::memory::DATA_FORMAT;

fn buffer(ty: BufferBindingType, has_dynamic_offset: bool) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None }
}

fn texture(sample_type: TextureSampleType, multisampled: bool) -> BindingType {
    BindingType::Texture {
        sample_type,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled,
    }
}

fn layout(gpu: &Gpu, label: &str, entries: &[(u32, ShaderStages, BindingType)]) -> BindGroupLayout {
    let entry = |&(binding, visibility, ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility,
        ty,
        count: None,
    };
    let entries: Vec<_> = entries.iter().map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some(label),
        entries: &entries,
    })
}

fn layout_in(
    gpu: &Gpu,
    label: &str,
    stages: ShaderStages,
    entries: &[(u32, BindingType)],
) -> BindGroupLayout {
    layout(
        gpu,
        label,
        &entries.iter().map(|&(binding, ty)| (binding, stages, ty)).collect::<Vec<_>>(),
    )
}

/// The layouts that every device has.
#[derive(Debug)]
pub struct DrawLayouts {
    /// Group 0 of drawing, culling and the screen passes.
    pub view: BindGroupLayout,
    pub batch: BindGroupLayout,
    pub enlarge: BindGroupLayout,
}

impl DrawLayouts {
    pub fn new(gpu: &Gpu) -> Self {
        let compute = if gpu.can.compute { ShaderStages::COMPUTE } else { ShaderStages::NONE };
        let (vertex, fragment) = (ShaderStages::VERTEX, ShaderStages::FRAGMENT);
        let (uniform, data) =
            (buffer(BufferBindingType::Uniform, false), texture(TextureSampleType::Uint, false));
        let color = texture(TextureSampleType::Float { filterable: true }, false);
        let storage = buffer(BufferBindingType::Storage { read_only: true }, false);
        let view = [
            (0, vertex | fragment | compute, uniform),
            (1, vertex | fragment | compute, data),
            (2, vertex | compute, data),
            (3, vertex | fragment | compute, data),
            (4, vertex | compute, data),
            (5, fragment | compute, color),
            (6, fragment | compute, BindingType::Sampler(wgpu::SamplerBindingType::Filtering)),
            (7, fragment | compute, data),
            (8, vertex | compute, storage),
        ];
        let list = if gpu.can.compute { storage } else { data };
        Self {
            view: layout(
                gpu,
                "billboard view",
                &view[..view.len() - usize::from(!gpu.can.compute)],
            ),
            batch: layout(
                gpu,
                "billboard batch",
                &[(0, vertex | fragment, uniform), (1, vertex, list), (2, vertex, data)],
            ),
            enlarge: layout_in(gpu, "billboard enlarge", fragment, &[(0, color), (1, data)]),
        }
    }
}

/// The layouts of a device that has compute shaders.
#[derive(Debug)]
pub struct ComputeLayouts {
    pub step: BindGroupLayout,
    pub cull: BindGroupLayout,
    pub order: BindGroupLayout,
    pub quads: BindGroupLayout,
    pub export: BindGroupLayout,
    pub add_splats: BindGroupLayout,
}

impl ComputeLayouts {
    pub fn new(gpu: &Gpu) -> Self {
        let [uniform, dynamic] =
            [false, true].map(|dynamic| buffer(BufferBindingType::Uniform, dynamic));
        let [read, write] =
            [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }, false));
        let data = texture(TextureSampleType::Uint, false);
        let written = BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: DATA_FORMAT,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
        let make = |label, entries: &[_]| layout_in(gpu, label, ShaderStages::COMPUTE, entries);
        Self {
            step: make(
                "billboard step",
                &[(0, dynamic), (1, data), (2, data), (3, write), (4, write), (5, write)],
            ),
            cull: make(
                "billboard cull",
                &[(0, uniform), (2, write), (3, write), (4, write), (5, write)],
            ),
            order: make(
                "billboard order",
                &[(0, dynamic), (1, read), (2, write), (3, read), (4, write), (5, write)],
            ),
            quads: make(
                "billboard quads",
                &[
                    (0, uniform),
                    (1, read),
                    (2, read),
                    (3, read),
                    (4, read),
                    (5, uniform),
                    (6, written),
                ],
            ),
            export: make("billboard export", &[(0, uniform), (2, write)]),
            add_splats: layout_in(
                gpu,
                "billboard splats",
                ShaderStages::FRAGMENT,
                &[(0, read), (1, read)],
            ),
        }
    }
}

/// Depth is bound as a plain float texture, because GLSL cannot load from a depth texture.
pub fn host_depth_layout(gpu: &Gpu, multisampled: bool) -> BindGroupLayout {
    let depth = texture(TextureSampleType::Float { filterable: false }, multisampled);
    layout_in(gpu, "billboard host depth", ShaderStages::FRAGMENT, &[(0, depth)])
}

pub fn bind<'a>(
    gpu: &Gpu,
    label: &str,
    layout: &BindGroupLayout,
    resources: impl IntoIterator<Item = (u32, BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = resources
        .into_iter()
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some(label),
        layout,
        entries: &entries,
    })
}

/// A bind group of one layout that is made again only when its resources change. It keeps them alive.
#[derive(Debug, Default)]
pub struct Group(Option<(Vec<Bound>, wgpu::BindGroup)>);

/// Each binding's range is the same every time, and so is the sampler.
#[derive(Debug, PartialEq)]
enum Bound {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Constant,
}

impl Bound {
    fn new(resource: &BindingResource<'_>) -> Self {
        match resource {
            BindingResource::Buffer(binding) => Self::Buffer(binding.buffer.clone()),
            BindingResource::TextureView(view) => Self::Texture((*view).clone()),
            _ => Self::Constant,
        }
    }
}

impl Group {
    pub fn bind<'a>(
        &mut self,
        gpu: &Gpu,
        label: &str,
        layout: &BindGroupLayout,
        resources: impl IntoIterator<Item = (u32, BindingResource<'a>), IntoIter: Clone>,
    ) -> wgpu::BindGroup {
        let resources = resources.into_iter();
        let wanted = || resources.clone().map(|(_, resource)| Bound::new(&resource));
        self.0.take_if(|(bound, _)| !bound.iter().zip(wanted()).all(|(old, new)| *old == new));
        self.0
            .get_or_insert_with(|| {
                (wanted().collect(), bind(gpu, label, layout, resources.clone()))
            })
            .1
            .clone()
    }
}

/// One uniform of a buffer that is indexed by dynamic offsets.
pub fn one_of<T>(buffer: &wgpu::Buffer) -> BindingResource<'_> {
    BindingResource::Buffer(wgpu::BufferBinding {
        buffer,
        offset: 0,
        size: wgpu::BufferSize::new(size_of::<T>() as u64),
    })
}

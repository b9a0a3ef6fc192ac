//! Bind group layouts and bind groups.

use wgpu::{
    BindGroupLayout, BindingResource, BindingType, BufferBindingType, ShaderStages,
    TextureSampleType,
};

use super::gpu::Gpu;
use super::memory::DATA_FORMAT;

/// The kinds of binding that the shaders declare.
#[derive(Clone, Copy, Debug)]
pub enum Binding {
    Uniform,
    /// With an offset given at each use.
    DynamicUniform,
    ReadOnlyStorage,
    Storage,
    /// A texture of words.
    Data,
    /// The same, for a compute shader to fill.
    WrittenData,
    Color,
    ColorLayers,
    /// An attachment of the host's. Depth is bound this way too, because GLSL cannot load from a
    /// depth texture.
    Unfiltered {
        multisampled: bool,
    },
    Sampler,
}

impl From<Binding> for BindingType {
    fn from(binding: Binding) -> Self {
        let view_dimension = wgpu::TextureViewDimension::D2;
        let buffer = |ty, has_dynamic_offset| Self::Buffer {
            ty,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture =
            |sample_type, multisampled| Self::Texture { sample_type, view_dimension, multisampled };
        match binding {
            Binding::Uniform => buffer(BufferBindingType::Uniform, false),
            Binding::DynamicUniform => buffer(BufferBindingType::Uniform, true),
            Binding::ReadOnlyStorage => {
                buffer(BufferBindingType::Storage { read_only: true }, false)
            }
            Binding::Storage => buffer(BufferBindingType::Storage { read_only: false }, false),
            Binding::Data => texture(TextureSampleType::Uint, false),
            Binding::WrittenData => Self::StorageTexture {
                access: wgpu::StorageTextureAccess::WriteOnly,
                format: DATA_FORMAT,
                view_dimension,
            },
            Binding::Color => texture(TextureSampleType::Float { filterable: true }, false),
            Binding::ColorLayers => Self::Texture {
                sample_type: TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2Array,
                multisampled: false,
            },
            Binding::Unfiltered { multisampled } => {
                texture(TextureSampleType::Float { filterable: false }, multisampled)
            }
            Binding::Sampler => Self::Sampler(wgpu::SamplerBindingType::Filtering),
        }
    }
}

/// A layout whose numbered bindings each have their own stages.
pub fn mixed_layout(
    gpu: &Gpu,
    label: &str,
    entries: impl IntoIterator<Item = (u32, (ShaderStages, Binding))>,
) -> BindGroupLayout {
    let entries = entries.into_iter().map(|(binding, (visibility, kind))| {
        wgpu::BindGroupLayoutEntry { binding, visibility, ty: kind.into(), count: None }
    });
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some(label),
        entries: &entries.collect::<Vec<_>>(),
    })
}

pub fn layout(
    gpu: &Gpu,
    label: &str,
    stages: ShaderStages,
    entries: impl IntoIterator<Item = (u32, Binding)>,
) -> BindGroupLayout {
    mixed_layout(gpu, label, entries.into_iter().map(|(number, kind)| (number, (stages, kind))))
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

/// A bind group that is made again only when its layout or its resources change. It keeps them
/// alive.
#[derive(Debug, Default)]
pub struct Group(Option<(Vec<Bound>, wgpu::BindGroup)>);

/// Each binding's range is the same every time, and so is the sampler.
#[derive(Debug, PartialEq)]
enum Bound {
    Layout(BindGroupLayout),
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
        let wanted = || {
            let bound = resources.clone().map(|(_, resource)| Bound::new(&resource));
            std::iter::once(Bound::Layout(layout.clone())).chain(bound)
        };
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

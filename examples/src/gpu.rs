//! Opening a device, and the little helpers that wgpu code always needs.

use anyhow::{Context, Result};
use billboard_gpu::glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

/// A device and its queue.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "wgpu's own names")]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

impl Gpu {
    /// The default adapter; `WGPU_BACKEND` chooses another backend.
    pub fn headless() -> Result<Self> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        pollster::block_on(Self::open(&instance, None))
    }

    pub(crate) async fn open(
        instance: &wgpu::Instance,
        compatible_surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<Self> {
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions {
            compatible_surface,
            power_preference,
            ..Default::default()
        };
        let adapter = instance
            .request_adapter(&options)
            .await
            .context("no GPU driver; `cargo xtask demo` installs a software one")?;
        let best = adapter.limits();
        let usual = wgpu::Limits::default();
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: if usual.check_limits(&best) { usual } else { best },
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await?;
        Ok(Self { adapter, device, queue })
    }

    /// A texture to draw into and read from.
    pub fn attachment(&self, format: TextureFormat, size: UVec2) -> wgpu::TextureView {
        let copied = if format.has_depth_aspect() {
            TextureUsages::empty()
        } else {
            TextureUsages::COPY_SRC
        };
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("attachment"),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | copied,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        texture.create_view(&Default::default())
    }

    /// A uniform buffer.
    pub fn uniform(&self, size: u64) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("uniform"),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// Group 0 of a pipeline, with bindings numbered in order.
    pub fn bind<const N: usize>(
        &self,
        pipeline: &wgpu::RenderPipeline,
        resources: [wgpu::BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        self.bind_to(&pipeline.get_bind_group_layout(0), resources)
    }

    /// The same for any layout.
    pub fn bind_to<const N: usize>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: [wgpu::BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    /// A pipeline from a module's `vertex` and the named fragment entry. With depth it tests
    /// reversed and writes.
    pub fn pipeline(
        &self,
        wgsl: &str,
        fragment: &str,
        buffers: &[Option<wgpu::VertexBufferLayout<'_>>],
        color: wgpu::ColorTargetState,
        depth: Option<TextureFormat>,
    ) -> wgpu::RenderPipeline {
        let label = Some(fragment);
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let module =
            &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: label,
                compilation_options: Default::default(),
                targets: &[Some(color)],
            }),
            primitive: Default::default(),
            depth_stencil: depth.map(|format| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }

    /// Begins a pass. With `clear`, colour starts black and depth at that value.
    pub fn pass<'a>(
        encoder: &'a mut wgpu::CommandEncoder,
        color: &wgpu::TextureView,
        depth: Option<&wgpu::TextureView>,
        clear: Option<f32>,
    ) -> wgpu::RenderPass<'a> {
        Self::pass_on(wgpu::Color::BLACK, encoder, color, depth, clear)
    }

    /// The same, with another colour than black.
    pub fn pass_on<'a>(
        background: wgpu::Color,
        encoder: &'a mut wgpu::CommandEncoder,
        color: &wgpu::TextureView,
        depth: Option<&wgpu::TextureView>,
        clear: Option<f32>,
    ) -> wgpu::RenderPass<'a> {
        fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
            wgpu::Operations {
                load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                store: wgpu::StoreOp::Store,
            }
        }
        let ops = operations(clear.map(|_| background));
        let depth_ops = Some(operations(clear));
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: color,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Submits, and waits until the GPU has finished.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }
}

/// A target whose pixels can be read back.
#[derive(Debug)]
pub struct Photo(pub wgpu::TextureView);

impl Photo {
    /// Its format.
    pub const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;

    /// A blank one.
    pub fn new(gpu: &Gpu, size: UVec2) -> Self {
        Self(gpu.attachment(Self::FORMAT, size))
    }

    /// Waits for its pixels. Half floats are encoded as sRGB.
    pub fn develop(&self, gpu: &Gpu) -> Result<image::RgbImage> {
        let texture = self.0.texture();
        let is_float = texture.format() == TextureFormat::Rgba16Float;
        let stride = if is_float { 8 } else { 4 };
        let row = (stride * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let size = u64::from(row * texture.height());
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let buffer = &gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
        gpu.finish(encoder)?;
        let bytes = buffer.get_mapped_range(..)?;
        let pixel = |x: u32, y: u32| {
            let texel = &bytes[(y * row + stride * x) as usize..];
            let encoded = |channel: usize| {
                encode(
                    half::f16::from_le_bytes([texel[2 * channel], texel[2 * channel + 1]]).into(),
                )
            };
            image::Rgb(
                [0, 1, 2].map(|channel| if is_float { encoded(channel) } else { texel[channel] }),
            )
        };
        Ok(image::RgbImage::from_fn(texture.width(), texture.height(), pixel))
    }
}

/// Linear light as an sRGB byte.
fn encode(light: f32) -> u8 {
    let share =
        if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light };
    (255.0 * share).round() as u8
}

//! Buffers and textures that are made on first use and grow on demand.

use bytemuck::{Pod, cast_slice};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::gpu::Gpu;
use super::layout::{ROW_TEXELS, TEXEL_BYTES, Texel};
use super::recorder::Recorder;
use crate::compat;

pub const STORAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_DST).union(BufferUsages::COPY_SRC);

pub const DATA_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;

/// Growth by a quarter bounds both the waste and the number of reallocations.
fn grown(old: u64, needed: u64, most: u64) -> u64 {
    (old + old / 4).min(most).max(needed)
}

#[derive(Debug, Default)]
pub struct Buffer(Option<wgpu::Buffer>);

impl Buffer {
    /// A buffer of at least this size, which the caller has checked against the limits. Growing it
    /// loses what it held.
    pub fn reserve(
        &mut self,
        gpu: &Gpu,
        label: &str,
        usage: BufferUsages,
        bytes: u64,
    ) -> wgpu::Buffer {
        let old = self.bytes();
        self.0.take_if(|buffer| buffer.size() < bytes);
        let create = || {
            let size = grown(old, bytes, gpu.capabilities.storage_bytes)
                .max(64)
                .next_multiple_of(TEXEL_BYTES);
            let label = Some(label);
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        self.0.get_or_insert_with(create).clone()
    }

    pub fn upload<T: Pod>(
        &mut self,
        recorder: &mut Recorder<'_>,
        label: &str,
        usage: BufferUsages,
        data: &[T],
    ) -> wgpu::Buffer {
        let buffer = self.reserve(recorder.gpu, label, usage, size_of_val(data) as u64);
        recorder.gpu.queue.write_buffer(&buffer, 0, cast_slice(data));
        recorder.count_upload(size_of_val(data));
        buffer
    }

    pub fn get(&self) -> Option<&wgpu::Buffer> {
        self.0.as_ref()
    }

    pub fn bytes(&self) -> u64 {
        self.0.as_ref().map_or(0, wgpu::Buffer::size)
    }
}

/// A uniform buffer that is written only when its contents change.
#[derive(Debug, Default)]
pub struct Uniforms {
    buffer: Buffer,
    held: Vec<u8>,
}

impl Uniforms {
    /// Puts them at multiples of the device's alignment, for dynamic offsets.
    pub fn upload<T: Pod>(
        &mut self,
        recorder: &mut Recorder<'_>,
        label: &str,
        uniforms: &[T],
    ) -> wgpu::Buffer {
        if let Some(buffer) =
            self.buffer.get().filter(|_| self.held == cast_slice::<T, u8>(uniforms))
        {
            return buffer.clone();
        }
        self.held = cast_slice(uniforms).to_vec();
        let stride =
            size_of::<T>().next_multiple_of(recorder.gpu.capabilities.uniform_alignment as usize);
        let mut spaced = vec![0; (uniforms.len() * stride).saturating_sub(stride - size_of::<T>())];
        for (place, uniform) in spaced.chunks_mut(stride).zip(uniforms) {
            place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(uniform));
        }
        self.buffer.upload::<u8>(
            recorder,
            label,
            BufferUsages::UNIFORM | BufferUsages::COPY_DST,
            &spaced,
        )
    }

    pub fn bytes(&self) -> u64 {
        self.buffer.bytes()
    }
}

#[derive(Debug, Default)]
pub struct Texture(Option<(wgpu::Texture, wgpu::TextureView)>);

impl Texture {
    /// A texture of exactly this size that shaders can read. Resizing it loses what it held.
    pub fn sized(
        &mut self,
        gpu: &Gpu,
        label: &str,
        format: TextureFormat,
        usage: TextureUsages,
        [width, height]: [u32; 2],
    ) -> wgpu::TextureView {
        self.0.take_if(|(texture, _)| {
            texture.format() != format || [texture.width(), texture.height()] != [width, height]
        });
        let label = Some(label);
        let (_, view) = self.0.get_or_insert_with(|| {
            let descriptor = compat::flat_texture(
                label,
                format,
                usage | TextureUsages::TEXTURE_BINDING,
                [width, height],
            );
            let texture = gpu.device.create_texture(&descriptor);
            let view =
                texture.create_view(&wgpu::TextureViewDescriptor { label, ..Default::default() });
            (texture, view)
        });
        view.clone()
    }

    /// The same for a texture that is drawn into.
    pub fn attachment(
        &mut self,
        gpu: &Gpu,
        label: &str,
        format: TextureFormat,
        size: glam::UVec2,
    ) -> wgpu::TextureView {
        self.sized(gpu, label, format, TextureUsages::RENDER_ATTACHMENT, size.into())
    }

    pub fn size(&self) -> [u32; 2] {
        self.0.as_ref().map_or([0; 2], |(texture, _)| [texture.width(), texture.height()])
    }

    /// Writes rows of `width` pixels.
    pub fn write<T: Pod>(
        &self,
        recorder: &mut Recorder<'_>,
        [x, y]: [u32; 2],
        width: u32,
        pixels: &[T],
    ) {
        let Some((texture, _)) = &self.0 else { return };
        let bytes_per_row = Some(width * size_of::<T>() as u32);
        recorder.gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x, y, z: 0 },
                ..texture.as_image_copy()
            },
            cast_slice(pixels),
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None },
            wgpu::Extent3d { width, height: pixels.len() as u32 / width, depth_or_array_layers: 1 },
        );
        recorder.count_upload(size_of_val(pixels));
    }

    pub fn bytes(&self) -> u64 {
        let pixel = self.0.as_ref().and_then(|(texture, _)| texture.format().block_copy_size(None));
        self.size().map(u64::from).iter().product::<u64>() * u64::from(pixel.unwrap_or(0))
    }
}

/// A list of texels folded into rows. Unlike a storage buffer, every device can read it in every
/// stage.
#[derive(Debug, Default)]
pub struct DataTexture(Texture);

impl DataTexture {
    pub fn capacity(&self) -> u32 {
        self.0.size()[1] * ROW_TEXELS
    }

    /// Makes room for this many texels, or as many as the device allows. Growing loses what it
    /// held.
    pub fn reserve(&mut self, gpu: &Gpu, label: &str, texels: usize) -> wgpu::TextureView {
        let storage = match gpu.capabilities.compute {
            true => TextureUsages::STORAGE_BINDING,
            false => TextureUsages::empty(),
        };
        let usage = TextureUsages::COPY_DST | storage;
        let old = u64::from(self.0.size()[1]);
        let most = u64::from(gpu.capabilities.data_texels() / ROW_TEXELS);
        let needed = (texels.div_ceil(ROW_TEXELS as usize) as u64).clamp(1, most);
        let rows = if needed > old { grown(old, needed, most) } else { old };
        self.0.sized(gpu, label, DATA_FORMAT, usage, [ROW_TEXELS, rows as u32])
    }

    /// Writes as much as there is room for.
    pub fn write(&self, recorder: &mut Recorder<'_>, mut address: u32, texels: &[Texel]) {
        let mut rest =
            &texels[..texels.len().min(self.capacity().saturating_sub(address) as usize)];
        while !rest.is_empty() {
            let x = address % ROW_TEXELS;
            let y = address / ROW_TEXELS;
            let left = rest.len() as u32;
            let width = left.min(ROW_TEXELS - x);
            let count = if width == ROW_TEXELS { left / width * width } else { width };
            self.0.write(recorder, [x, y], width, &rest[..count as usize]);
            address += count;
            rest = &rest[count as usize..];
        }
    }

    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        label: &str,
        texels: &[Texel],
    ) -> wgpu::TextureView {
        let view = self.reserve(recorder.gpu, label, texels.len());
        self.write(recorder, 0, texels);
        view
    }

    pub fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}

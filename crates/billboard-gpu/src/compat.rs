//! All that differs between the supported versions of wgpu.

pub fn is_srgb(format: wgpu::TextureFormat) -> bool {
    #[cfg(feature = "wgpu-31")]
    return format.has_srgb_suffix();
    #[cfg(not(feature = "wgpu-31"))]
    format.is_srgb()
}

/// The first bytes of a buffer that has been mapped.
pub fn mapped(buffer: &wgpu::Buffer, bytes: u64) -> Option<wgpu::BufferView> {
    #[cfg(any(feature = "wgpu-30", feature = "wgpu-31"))]
    return buffer.get_mapped_range(..bytes).ok();
    #[cfg(not(any(feature = "wgpu-30", feature = "wgpu-31")))]
    Some(buffer.get_mapped_range(..bytes))
}

/// A stack of square 2D textures with mipmaps, to be copied to and from.
pub fn layered_texture(
    label: Option<&str>,
    format: wgpu::TextureFormat,
    side: u32,
    layers: u32,
) -> wgpu::TextureDescriptor<'_> {
    use wgpu::TextureUsages as Usages;
    let usage = Usages::TEXTURE_BINDING | Usages::COPY_DST | Usages::COPY_SRC;
    wgpu::TextureDescriptor {
        size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: layers },
        mip_level_count: side.ilog2() + 1,
        #[cfg(feature = "wgpu-31")]
        texture_binding_view_dimension: Some(wgpu::TextureViewDimension::D2Array),
        ..flat_texture(label, format, usage, [side; 2])
    }
}

/// A 2D texture with one level and one sample.
pub fn flat_texture(
    label: Option<&str>,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
    [width, height]: [u32; 2],
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        #[cfg(feature = "wgpu-31")]
        texture_binding_view_dimension: None,
    }
}

/// Mapped memory that the orientation kernels can share among threads.
pub struct Staging<'a>(pub wgpu::WriteOnly<'a, [u8]>);

// SAFETY: it is an exclusive borrow of plain bytes, like `&mut [u8]`; wgpu 31 says so itself.
// Without this the kernels would need a second buffer and a copy.
#[cfg(not(feature = "wgpu-31"))]
#[expect(unsafe_code)]
unsafe impl Send for Staging<'_> {}

impl billboard_core::Output for Staging<'_> {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn split_at(self, offset: usize) -> (Self, Self) {
        let (first, second) = self.0.split_at(offset);
        (Self(first), Self(second))
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.0.slice(offset..offset + bytes.len()).copy_from_slice(bytes);
    }
}

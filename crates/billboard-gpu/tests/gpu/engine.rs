//! Attachments and passes of any kind, for the tests that stand in for an engine's frame.

use billboard_gpu::wgpu::{TextureFormat, TextureUsages};

use super::*;

pub const HALF: TextureFormat = TextureFormat::Rgba16Float;

pub fn cutout() -> Look {
    Look::default().blend(Blend::Cutout(0.5))
}

/// With two layers if it is for both eyes.
pub fn attachment(host: &Host, format: TextureFormat, layers: u32) -> wgpu::Texture {
    host.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Start {
    #[default]
    Clear,
    Keep,
    /// The colours are kept too.
    ReadOnly,
}

/// One of the host's passes.
#[derive(Clone, Copy, Default)]
pub struct HostPass<'a> {
    pub colors: &'a [&'a wgpu::Texture],
    pub depth: Option<&'a wgpu::Texture>,
    pub start: Start,
    /// With none it has all layers, and is multiview if those are two.
    pub layer: Option<u32>,
}

impl<'a> HostPass<'a> {
    pub fn new(colors: &'a [&'a wgpu::Texture], depth: &'a wgpu::Texture, start: Start) -> Self {
        Self { colors, depth: Some(depth), start, layer: None }
    }

    /// A stencil is cleared to 3.
    pub fn begin<'e>(self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let view = |texture: &wgpu::Texture| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                dimension: self.layer.map(|_| wgpu::TextureViewDimension::D2),
                base_array_layer: self.layer.unwrap_or(0),
                array_layer_count: self.layer.map(|_| 1),
                ..Default::default()
            })
        };
        fn operations<T>(start: Start, clear: T) -> wgpu::Operations<T> {
            let load =
                if start == Start::Clear { wgpu::LoadOp::Clear(clear) } else { wgpu::LoadOp::Load };
            wgpu::Operations { load, store: wgpu::StoreOp::Store }
        }
        let views: Vec<_> = self.colors.iter().copied().map(view).collect();
        let ops = operations(self.start, wgpu::Color::TRANSPARENT);
        let color = |view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })
        };
        let depth = self.depth.map(view);
        let has_stencil = self.depth.is_some_and(|own| own.format().has_stencil_aspect());
        let is_multiview =
            self.layer.is_none() && self.depth.is_some_and(|own| own.depth_or_array_layers() == 2);
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &views.iter().map(color).collect::<Vec<_>>(),
            depth_stencil_attachment: depth.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: (self.start != Start::ReadOnly).then(|| operations(self.start, 1.0)),
                    stencil_ops: has_stencil.then(|| operations(self.start, 3)),
                }
            }),
            multiview_mask: std::num::NonZeroU32::new(3).filter(|_| is_multiview),
            ..Default::default()
        })
    }
}

/// Of half floats, or of depth in every channel.
pub fn read(host: &Host, texture: &wgpu::Texture, layer: u32) -> Picture {
    let pixel = texture.format().block_copy_size(None).unwrap();
    let bytes = host.read((SIDE * SIDE * pixel).into(), |encoder, buffer| {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(SIDE * pixel), ..Default::default() };
        let origin = wgpu::Origin3d { z: layer, ..wgpu::Origin3d::ZERO };
        let source = wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
        let size = wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() };
        encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer, layout }, size);
    });
    let decode = |bytes: &[u8]| match *bytes {
        [a, b, c, d] => Vec4::splat(f32::from_le_bytes([a, b, c, d])),
        _ => Vec4::from(bytemuck::pod_read_unaligned::<[half::f16; 4]>(bytes).map(f32::from)),
    };
    Picture(bytes.chunks(pixel as usize).map(decode).collect())
}

impl Rig {
    pub fn prepare(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.host.renderer.prepare(encoder, &mut self.scene, &mut self.view, &self.camera).unwrap();
    }

    pub fn render(&self, encoder: &mut wgpu::CommandEncoder, which: &Pass, pass: HostPass<'_>) {
        self.host.renderer.render_pass(&self.view, which, &mut pass.begin(encoder)).unwrap();
    }

    /// Draws into new attachments with these contents, and returns them.
    pub fn draw_into<const N: usize>(&mut self, contents: [Attachment; N]) -> [Picture; N] {
        let target =
            contents.iter().fold(Target::depth_only(DEPTH), |all, &own| all.attachment(HALF, own));
        self.view.set_target(target).unwrap();
        let colors = contents.map(|_| attachment(&self.host, HALF, 1));
        let depth = attachment(&self.host, DEPTH, 1);
        let mut encoder = self.host.encoder();
        self.prepare(&mut encoder);
        let mut pass = HostPass::new(&colors.each_ref(), &depth, Start::Clear).begin(&mut encoder);
        self.host.renderer.render(&self.view, &mut pass).unwrap();
        drop(pass);
        self.host.finish(encoder);
        colors.map(|own| read(&self.host, &own, 0))
    }

    /// Draws these phases into a target of depth alone.
    pub fn draw_depth(&mut self, target: Target, phases: &[Phase]) -> wgpu::Texture {
        let pass = Pass::new(target, phases);
        self.view.set_passes(&[pass]).unwrap();
        let depth = attachment(&self.host, DEPTH, 1);
        let mut encoder = self.host.encoder();
        self.prepare(&mut encoder);
        self.render(&mut encoder, &pass, HostPass::new(&[], &depth, Start::Clear));
        self.host.finish(encoder);
        self.view.set_passes(&[]).unwrap();
        depth
    }
}

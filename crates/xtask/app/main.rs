//! The app that `cargo xtask package` builds. It draws a particle and a billboard into
//! `picture.rgba`.

use billboard_gpu::glam::{Mat4, Vec2, Vec3, camera::rh};
use billboard_gpu::{Billboard, Camera, Color, Effect, Renderer, Scene, Target, View};

const EFFECT: &str = "(version: 1, emitters: [
    (bursts: [(count: 1)], offset: (0, -10, -1), speed: 100, size: 16, color: (1, 0, 0)),
])";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 64, height: 64, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });

    let mut renderer = Renderer::new(&device, &queue, Target::new(texture.format()))?;
    let mut scene = Scene::new(&renderer);
    let mut view = View::new(64, 64);
    scene.spawn(&Effect::from_ron(EFFECT)?, Vec3::ZERO)?;
    scene.add_billboard(
        Billboard::at(Vec3::new(-28.0, 28.0, -1.0))
            .size(Vec2::splat(8.0))
            .color(Color::rgb(0.0, 1.0, 0.0)),
    )?;
    scene.advance(0.1)?;
    let camera = Camera::new(
        Mat4::IDENTITY,
        rh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 0.0, 2.0),
    )?;
    let mut encoder = device.create_command_encoder(&Default::default());
    renderer.prepare(&mut encoder, &mut scene, &mut view, &camera)?;
    let color = texture.create_view(&Default::default());
    let color = wgpu::RenderPassColorAttachment {
        view: &color,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let pass =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() };
    renderer.render(&view, &mut encoder.begin_render_pass(&pass))?;

    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 64 * 256,
        usage,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer, layout },
        texture.size(),
    );
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(std::fs::write("picture.rgba", &*buffer.get_mapped_range(..)?)?)
}

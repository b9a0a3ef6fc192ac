//! A plain wgpu and winit app with a depth-tested cube and 4× MSAA.
//! The library's lines end in `// +`.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use billboard_gpu::glam::{Vec3, camera::rh};
use billboard_gpu::{Camera, Effect, Renderer, Scene, Target, View}; // +
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
const CUBE: &str = "
    @group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

    struct Vertex { @builtin(position) clip: vec4f, @location(0) shade: f32 }

    @vertex
    fn vertex(@builtin(vertex_index) index: u32) -> Vertex {
        let face = index / 6u;
        let corner = index % 3u + index % 6u / 3u;
        let local = vec3(f32(corner & 1u), f32(corner >> 1u), f32(face & 1u)) - 0.5;
        let point = select(select(local, local.yzx, face >= 2u), local.zxy, face >= 4u);
        let clip = clip_from_world * vec4(point + vec3(1.4, 0.5, 0.0), 1.0);
        return Vertex(clip, 0.05 + 0.04 * f32(face));
    }

    @fragment
    fn fragment(in: Vertex) -> @location(0) vec4f {
        return vec4(in.shade * vec3(1.0, 0.6, 0.3), 1.0);
    }";

struct Game {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    cube: wgpu::RenderPipeline,
    uniform: wgpu::Buffer,
    attachments: Option<[wgpu::TextureView; 2]>,
    last_frame: Instant,
    angle: f32,
    particles: (Renderer, Scene, View), // +
}

impl Game {
    async fn new(events: &ActiveEventLoop) -> Result<Self, Box<dyn Error>> {
        let window = Arc::new(
            events.create_window(Window::default_attributes().with_title("billboard: embed"))?,
        );
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone())?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let config = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or("the adapter cannot draw to this window")?;
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let uniform = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 64,
            usage,
            mapped_at_creation: false,
        });
        let cube = cube_pipeline(&device, config.format);

        let target = Target::new(config.format).depth(DEPTH).samples(SAMPLES); // +
        let renderer = Renderer::new(&device, &queue, target)?; // +
        let mut scene = Scene::new(&renderer); // +
        scene.spawn(&Effect::from_ron(include_str!("effects/fountain.ron"))?, Vec3::ZERO)?; // +
        let particles = (renderer, scene, View::new(0, 0)); // +

        Ok(Self {
            window,
            surface,
            config,
            device,
            queue,
            cube,
            uniform,
            attachments: None,
            last_frame: Instant::now(),
            angle: 0.0,
            particles,
        })
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.config.width = width;
        self.config.height = height;
        self.surface.configure(&self.device, &self.config);
        self.attachments = Some([self.config.format, DEPTH].map(|format| {
            let texture = self.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: SAMPLES,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            });
            texture.create_view(&Default::default())
        }));
        self.particles.2.resize(width, height); // +
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let (width, height) = self.window.inner_size().into();
        if width == 0 || height == 0 {
            return Ok(());
        } else if self.attachments.is_none()
            || (width, height) != (self.config.width, self.config.height)
        {
            self.resize(width, height);
        }
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
        let (Success(frame) | Suboptimal(frame)) = self.surface.get_current_texture() else {
            self.attachments = None;
            return Ok(());
        };
        let Some([color, depth]) = &self.attachments else { return Ok(()) };
        let dt = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f32();
        self.angle += 0.3 * dt;
        let eye = Vec3::new(8.0 * self.angle.sin(), 3.0, 8.0 * self.angle.cos());
        let look = rh::view::look_at_mat4(eye, Vec3::Y * 2.0, Vec3::Y);
        let lens = rh::proj::directx::perspective(0.8, width as f32 / height as f32, 0.1, 100.0);
        self.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&(lens * look)));
        let mut encoder = self.device.create_command_encoder(&Default::default());

        let (renderer, scene, view) = &mut self.particles; // +
        scene.advance(dt)?; // +
        renderer.prepare(&mut encoder, scene, view, &Camera::new(look, lens)?)?; // +

        let screen = frame.texture.create_view(&Default::default());
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            store: wgpu::StoreOp::Discard,
        };
        let depth_ops = Some(wgpu::Operations {
            load: wgpu::LoadOp::Clear(1.0),
            store: wgpu::StoreOp::Discard,
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: color,
                depth_slice: None,
                resolve_target: Some(&screen),
                ops,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        });
        let layout = &self.cube.get_bind_group_layout(0);
        let entries =
            &[wgpu::BindGroupEntry { binding: 0, resource: self.uniform.as_entire_binding() }];
        pass.set_pipeline(&self.cube);
        pass.set_bind_group(
            0,
            &self.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout,
                entries,
            }),
            &[],
        );
        pass.draw(0..36, 0..1);
        renderer.render(view, &mut pass)?; // +
        drop(pass);
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        Ok(())
    }
}

fn cube_pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(CUBE.into()),
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("cube"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

struct App(Option<Game>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0.get_or_insert_with(|| pollster::block_on(Game::new(events)).expect("starting"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::CloseRequested, _) => {
                self.0 = None;
                events.exit();
            }
            (WindowEvent::RedrawRequested, Some(game)) => {
                game.draw().expect("drawing");
                game.window.request_redraw();
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(EventLoop::new()?.run_app(&mut App(None))?)
}

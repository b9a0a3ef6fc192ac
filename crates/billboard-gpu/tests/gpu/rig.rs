//! Devices, and a small host that draws a scene and reads the picture back.

use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};

use billboard_gpu::glam::camera::rh;
use billboard_gpu::wgpu::{TextureFormat, TextureUsages};

use super::*;

pub const SIDE: u32 = 64;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Device {
    /// Vulkan, Metal or DX12, with WebGPU's default limits.
    Primary,
    /// OpenGL on Linux; elsewhere the primary backend again.
    Gl,
    /// The same, with WebGL2's limits.
    WebGl2,
}

pub const DEVICES: [Device; 3] = [Device::Primary, Device::Gl, Device::WebGl2];

/// What the Vulkan validation layers and the GL debug output have said.
static COMPLAINTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

thread_local! {
    /// Set by a test whose own set-up the driver rejects.
    pub static EXPECTS_COMPLAINTS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

struct Listener;

impl log::Log for Listener {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("wgpu_hal")
    }

    fn log(&self, record: &log::Record<'_>) {
        let message =
            if self.enabled(record.metadata()) { record.args().to_string() } else { return };
        let lacks_layers = cfg!(target_os = "linux") && message.contains("unable to find layer");
        let invalid = record.level() <= log::Level::Warn
            && (message.contains("VALIDATION") || message.contains("GLES"));
        if lacks_layers || (invalid && !EXPECTS_COMPLAINTS.get()) {
            COMPLAINTS.lock().unwrap().push(message);
        }
    }

    fn flush(&self) {}
}

pub fn open(kind: Device, limits: wgpu::Limits) -> (wgpu::Device, wgpu::Queue) {
    static LOGGING: Once = Once::new();
    LOGGING.call_once(|| {
        log::set_logger(&Listener).map(|()| log::set_max_level(log::LevelFilter::Debug)).unwrap()
    });
    let gl = kind != Device::Primary && cfg!(target_os = "linux");
    let backends = if gl {
        wgpu::Backends::GL
    } else {
        wgpu::Backends::from_env().unwrap_or(wgpu::Backends::PRIMARY)
    };
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        // Without `DEBUG`, which embeds the source under a language code that older layers reject.
        flags: wgpu::InstanceFlags::VALIDATION | wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
    let adapter = adapter
        .unwrap_or_else(|_| panic!("no adapter for {backends:?}; `cargo xtask test` installs one"));
    // OpenGL stands for a device without compressed formats or multiview.
    let optional = if kind == Device::Primary {
        wgpu::Features::TEXTURE_COMPRESSION_BC | wgpu::Features::MULTIVIEW
    } else {
        wgpu::Features::empty()
    };
    let required_features = adapter.features() & (wgpu::Features::TIMESTAMP_QUERY | optional);
    let views = adapter.limits().max_multiview_view_count;
    let limits = wgpu::Limits { max_multiview_view_count: views, ..limits };
    let descriptor =
        wgpu::DeviceDescriptor { required_limits: limits, required_features, ..Default::default() };
    pollster::block_on(adapter.request_device(&descriptor)).unwrap()
}

pub struct Host {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub renderer: Renderer,
}

impl Host {
    pub fn new(kind: Device, limits: wgpu::Limits) -> Self {
        let (device, queue) = open(kind, limits);
        let renderer =
            Renderer::new(&device, &queue, Target::new(TextureFormat::Rgba16Float).depth(DEPTH))
                .unwrap();
        Self { device, queue, renderer }
    }

    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub fn read(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Vec<u8> {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = self.encoder();
        copy(&mut encoder, &buffer);
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., Result::unwrap);
        self.finish(encoder);
        buffer.get_mapped_range(..).unwrap().to_vec()
    }

    pub fn texture(
        &self,
        format: TextureFormat,
        sample_count: u32,
        usage: TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }
}

/// The attachments of the host's pass.
pub struct Canvas {
    color: wgpu::Texture,
    multisampled: Option<wgpu::Texture>,
    pub depth: wgpu::Texture,
    pub background: wgpu::Color,
}

impl Canvas {
    pub fn new(host: &Host, format: TextureFormat, samples: u32) -> Self {
        Self {
            color: host.texture(
                format,
                1,
                TextureUsages::COPY_SRC | TextureUsages::TEXTURE_BINDING,
            ),
            multisampled: (samples > 1)
                .then(|| host.texture(format, samples, TextureUsages::empty())),
            depth: host.texture(DEPTH, samples, TextureUsages::TEXTURE_BINDING),
            background: wgpu::Color::TRANSPARENT,
        }
    }

    /// `clear` is the depth to start from, or `None` to keep what is there.
    pub fn pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<f32>,
    ) -> wgpu::RenderPass<'a> {
        let view = |texture: &wgpu::Texture| texture.create_view(&Default::default());
        let resolved = view(&self.color);
        let multisampled = self.multisampled.as_ref().map(view);
        let store = wgpu::StoreOp::Store;
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: multisampled.as_ref().unwrap_or(&resolved),
                resolve_target: multisampled.is_some().then_some(&resolved),
                depth_slice: None,
                ops: wgpu::Operations {
                    load: clear
                        .map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(self.background)),
                    store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &view(&self.depth),
                depth_ops: Some(wgpu::Operations {
                    load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                    store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// The stored values, with bytes scaled to 1.
    pub fn picture(&self, host: &Host) -> Picture {
        let pixel = self.color.format().block_copy_size(None).unwrap();
        let bytes = host.read((SIDE * SIDE * pixel).into(), |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(SIDE * pixel),
                ..Default::default()
            };
            encoder.copy_texture_to_buffer(
                self.color.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                self.color.size(),
            );
        });
        let channel = |bytes: &[u8]| match *bytes {
            [low, high] => half::f16::from_le_bytes([low, high]).to_f32(),
            _ => f32::from(bytes[0]) / 255.0,
        };
        let channels: Vec<_> = bytes.chunks(pixel as usize / 4).map(channel).collect();
        Picture(channels.chunks(4).map(Vec4::from_slice).collect())
    }
}

#[derive(Clone, PartialEq)]
pub struct Picture(pub Vec<Vec4>);

impl Picture {
    /// The pixel whose bottom left corner is this far right of and above the centre.
    pub fn at(&self, x: i32, y: i32) -> Vec4 {
        self.0[((SIDE as i32 / 2 - 1 - y) * SIDE as i32 + SIDE as i32 / 2 + x) as usize]
    }

    /// Each pixel's centre, measured like `at`, and its value.
    pub fn pixels(&self) -> impl Iterator<Item = (Vec2, Vec4)> {
        let center = |index: u32| {
            vec2((index % SIDE) as f32 + 0.5, (SIDE - index / SIDE) as f32 - 0.5)
                - SIDE as f32 / 2.0
        };
        (0..).map(center).zip(self.0.iter().copied())
    }

    pub fn sum(&self) -> Vec4 {
        self.0.iter().sum()
    }

    /// The lowest and highest corner of the pixels that are not blank.
    pub fn bounds(&self) -> [Vec2; 2] {
        let lit = self.pixels().filter(|pixel| pixel.1 != Vec4::ZERO);
        lit.fold([Vec2::MAX, Vec2::MIN], |[low, high], (at, _)| {
            [low.min(at - 0.5), high.max(at + 0.5)]
        })
    }

    /// The summed difference, as a share of this picture's own sum.
    pub fn error(&self, other: &Self) -> f32 {
        assert!(self.sum().element_sum() > 0.0, "the picture is blank");
        let differences = self.0.iter().zip(&other.0).map(|(a, b)| (a - b).abs().element_sum());
        differences.sum::<f32>() / self.sum().element_sum()
    }

    #[track_caller]
    pub fn assert_like(&self, other: &Self, tolerance: f32) {
        assert!(self.error(other) <= tolerance, "the pictures differ by {}", self.error(other));
    }
}

/// At (0, 0, 50) looking at the origin, with one pixel to the metre.
pub fn flat_camera() -> Camera {
    let half = SIDE as f32 / 2.0;
    Camera::new(
        looking_from(Vec3::Z * 50.0),
        rh::proj::directx::orthographic(-half, half, -half, half, 0.0, 100.0),
    )
    .unwrap()
}

/// With a right angle of view: from 32 m away, one pixel to the metre.
pub fn lens_camera(eye: Vec3) -> Camera {
    Camera::new(
        looking_from(eye),
        rh::proj::directx::perspective(90f32.to_radians(), 1.0, 0.5, 200.0),
    )
    .unwrap()
}

pub fn looking_from(eye: Vec3) -> glam::Mat4 {
    rh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y)
}

/// A scene and a view on a shared device.
pub struct Rig {
    pub scene: Scene,
    pub view: View,
    pub camera: Camera,
    pub canvas: Canvas,
    /// Stands for the host's own geometry, which is drawn first.
    walls: (Scene, View),
    pub host: MutexGuard<'static, Host>,
}

impl Rig {
    pub fn new() -> Self {
        Self::on(Device::Primary)
    }

    pub fn on(kind: Device) -> Self {
        static HOSTS: [OnceLock<Mutex<Host>>; 3] = [const { OnceLock::new() }; 3];
        let limits = if kind == Device::WebGl2 {
            wgpu::Limits::downlevel_webgl2_defaults()
        } else {
            wgpu::Limits::default()
        };
        let host = HOSTS[kind as usize].get_or_init(|| Mutex::new(Host::new(kind, limits)));
        let rig = Self::with(host.lock().unwrap_or_else(PoisonError::into_inner));
        assert_eq!(rig.host.renderer.has_compute(), kind != Device::WebGl2);
        rig
    }

    /// On a device of its own.
    pub fn limited(limits: wgpu::Limits) -> Self {
        let host: &Mutex<_> = Box::leak(Box::new(Mutex::new(Host::new(Device::Primary, limits))));
        Self::with(host.lock().unwrap())
    }

    fn with(host: MutexGuard<'static, Host>) -> Self {
        let pair = || (Scene::new(&host.renderer), View::new(SIDE, SIDE));
        let (scene, view) = pair();
        let walls = pair();
        Self {
            scene,
            view,
            walls,
            camera: flat_camera(),
            canvas: Canvas::new(&host, TextureFormat::Rgba16Float, 1),
            host,
        }
    }

    pub fn retarget(&mut self, format: TextureFormat, samples: u32) {
        self.canvas = Canvas::new(&self.host, format, samples);
        for view in [&mut self.view, &mut self.walls.1] {
            view.set_target(Target::new(format).depth(DEPTH).samples(samples)).unwrap();
        }
    }

    pub fn clear(&mut self) {
        self.scene = Scene::new(&self.host.renderer);
    }

    pub fn add(&mut self, billboard: Billboard) -> BillboardId {
        self.scene.add_billboard(billboard).unwrap()
    }

    /// A black, opaque rectangle of the host's, facing +Z.
    pub fn add_wall(&mut self, center: Vec3, size: Vec2) {
        self.add_painted_wall(center, size, Color::BLACK);
    }

    pub fn add_painted_wall(&mut self, center: Vec3, size: Vec2, color: Color) {
        let look =
            Look::default().blend(Blend::Cutout(0.5)).orientation(Mode::Fixed(Quat::IDENTITY));
        self.walls
            .0
            .add_billboard(Billboard::at(center).size(size).color(color).look(look))
            .unwrap();
    }

    pub fn clear_walls(&mut self) {
        self.walls.0 = Scene::new(&self.host.renderer);
    }

    pub fn share_depth(&mut self) {
        self.view.set_depth(Some(&self.canvas.depth)).unwrap();
    }

    pub fn share_color(&mut self) {
        self.view.set_color(Some(&self.canvas.color)).unwrap();
    }

    pub fn set_options(&mut self, options: ViewOptions) {
        self.view.set_options(options).unwrap();
    }

    pub fn spawn(&mut self, simulator: Simulator, effect: impl Into<Effect>) -> PlaybackId {
        let id = self.scene.spawn_on(simulator, &effect.into(), Vec3::ZERO).unwrap();
        self.playback(id).set_seed(1);
        id
    }

    pub fn playback(&mut self, id: PlaybackId) -> &mut Playback {
        self.scene.playback_mut(id).unwrap()
    }

    /// Runs the waiting steps without drawing.
    pub fn flush(&mut self) -> Result<()> {
        let mut encoder = self.host.encoder();
        let outcome = self.host.renderer.prepare(
            &mut encoder,
            &mut self.scene,
            &mut View::new(0, 0),
            &self.camera,
        );
        self.host.finish(encoder);
        self.scene.advance(0.0).and(outcome)
    }

    pub fn run_at(&mut self, hertz: f32, seconds: f32) {
        for step in 0..(seconds * hertz).round() as u32 {
            self.scene.advance(1.0 / hertz).unwrap();
            if step % 7 == 0 {
                self.flush().unwrap();
            }
        }
        self.flush().unwrap();
    }

    pub fn run(&mut self, seconds: f32) {
        self.run_at(60.0, seconds);
    }

    /// In order of emitter and id.
    pub fn particles(&mut self, id: PlaybackId) -> Vec<Particle> {
        self.playback(id).request_particles();
        self.flush().unwrap();
        let mut particles: Vec<_> = self.playback(id).particles().collect();
        particles.sort_by_key(|particle| (particle.emitter, particle.id));
        particles
    }

    pub fn try_draw(&mut self) -> (Picture, Result<()>) {
        let mut encoder = self.host.encoder();
        let renderer = &mut self.host.renderer;
        renderer.prepare(&mut encoder, &mut self.walls.0, &mut self.walls.1, &self.camera).unwrap();
        let far = if self.camera.has_reversed_depth() { 0.0 } else { 1.0 };
        renderer.render(&self.walls.1, &mut self.canvas.pass(&mut encoder, Some(far))).unwrap();
        let outcome = renderer.prepare(&mut encoder, &mut self.scene, &mut self.view, &self.camera);
        renderer.render(&self.view, &mut self.canvas.pass(&mut encoder, None)).unwrap();
        self.host.finish(encoder);
        (self.canvas.picture(&self.host), outcome)
    }

    #[track_caller]
    pub fn draw(&mut self) -> Picture {
        let (picture, outcome) = self.try_draw();
        outcome.unwrap();
        picture
    }

    /// The picture of just this billboard.
    pub fn draw_only(&mut self, billboard: Billboard) -> Picture {
        let id = self.add(billboard);
        let picture = self.draw();
        self.scene.remove_billboard(id).unwrap();
        picture
    }

    /// Adds an image made of these rows of pixels.
    pub fn image<const W: usize>(&mut self, name: &str, rows: &[[Color; W]]) -> Texture {
        let image =
            Image::from_fn(W as u32, rows.len() as u32, |x, y| rows[y as usize][x as usize])
                .unwrap();
        self.scene.set_image(Texture::named(name), image).unwrap();
        Texture::named(name)
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        let complaints = std::mem::take(&mut *COMPLAINTS.lock().unwrap());
        assert!(complaints.is_empty() || std::thread::panicking(), "{}", complaints[0]);
    }
}

/// Runs a test on each simulator.
pub fn on_both(test: impl Fn(&mut Rig, Simulator)) {
    for simulator in SIMULATORS {
        println!("on {simulator:?}");
        test(&mut Rig::new(), simulator);
    }
}

/// Runs a test on each kind of device.
pub fn everywhere(test: impl Fn(&mut Rig)) {
    for device in DEVICES {
        println!("on {device:?}");
        test(&mut Rig::on(device));
    }
}

//! A window on the desktop, or a canvas in a browser.

use std::sync::Arc;

use anyhow::{Context, Result};
use billboard_gpu::glam::{UVec2, Vec2};
use web_time::Instant;
use wgpu::CurrentSurfaceTexture as Acquired;
use winit::application::ApplicationHandler;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use crate::{Demo, Flags, Gpu, Key, NamedKey, Stage};

type Start = Box<dyn FnOnce(&mut Stage) -> Result<Box<dyn Demo>>>;

struct App {
    title: String,
    flags: Flags,
    start: Option<Start>,
    proxy: EventLoopProxy<Result<Running>>,
    running: Option<Running>,
    outcome: Result<()>,
}

struct Running {
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    stage: Stage,
    demo: Box<dyn Demo>,
    last_frame: Instant,
    cursor: Vec2,
    dragging: bool,
    still: bool,
    shows_caption: bool,
    /// Refreshed a few times a second, so that its numbers can be read.
    caption: (String, Instant),
    /// What the renderer last refused.
    refusal: String,
}

pub fn run(title: &str, flags: Flags, start: Start) -> Result<()> {
    let events =
        EventLoop::with_user_event().build().context("cannot open a window; try --headless")?;
    #[cfg_attr(target_arch = "wasm32", expect(unused_mut))]
    let mut app = App {
        title: title.to_owned(),
        flags,
        start: Some(start),
        proxy: events.create_proxy(),
        running: None,
        outcome: Ok(()),
    };
    #[cfg(target_arch = "wasm32")]
    return Ok(winit::platform::web::EventLoopExtWebSys::spawn_app(events, app));
    #[cfg(not(target_arch = "wasm32"))]
    events.run_app(&mut app).map_err(Into::into).and(app.outcome)
}

impl App {
    fn settle(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if let Err(error) = outcome {
            #[cfg(target_arch = "wasm32")]
            crate::fail(&error);
            self.outcome = Err(error);
            events.exit();
        }
    }
}

impl ApplicationHandler<Result<Running>> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(start) = self.start.take() else { return };
        let size = winit::dpi::PhysicalSize::new(self.flags.size.x, self.flags.size.y);
        let attributes = Window::default_attributes()
            .with_title(format!("billboard: {}", self.title))
            .with_inner_size(size);
        #[cfg(target_arch = "wasm32")]
        let attributes =
            winit::platform::web::WindowAttributesExtWebSys::with_append(attributes, true);
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(
            events.owned_display_handle(),
        ));
        let window = events.create_window(attributes);
        let flags = self.flags.clone();
        let proxy = self.proxy.clone();
        let opening = async move {
            let running =
                async { Running::open(Arc::new(window?), descriptor, flags, start).await };
            proxy.send_event(running.await).ok();
        };
        #[cfg(target_arch = "wasm32")]
        wasm_bindgen_futures::spawn_local(opening);
        #[cfg(not(target_arch = "wasm32"))]
        pollster::block_on(opening);
    }

    fn user_event(&mut self, events: &ActiveEventLoop, opened: Result<Running>) {
        let outcome = opened.map(|running| self.running.insert(running).window.request_redraw());
        self.settle(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let outcome = self.running.as_mut().map_or(Ok(()), |running| running.handle(events, event));
        self.settle(events, outcome);
    }

    // The surface must go before the display connection does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.running = None;
    }
}

impl Running {
    async fn open(
        window: Arc<Window>,
        descriptor: wgpu::InstanceDescriptor,
        flags: Flags,
        start: Start,
    ) -> Result<Self> {
        let instance = wgpu::util::new_instance_with_webgpu_detection(descriptor).await;
        let surface = instance.create_surface(window.clone())?;
        let gpu = Gpu::open(&instance, Some(&surface)).await?;
        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .context("the adapter cannot draw to this window")?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format = formats
            .into_iter()
            .find(|format| format.block_copy_size(None) == Some(4))
            .unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;
        surface.configure(&gpu.device, &config);
        let mut stage = Stage::new(gpu, config.format, UVec2::ONE)?;
        let mut demo = start(&mut stage)?;
        stage.play(
            &mut *demo,
            flags.time.unwrap_or(if flags.still { stage.best_time } else { 0.0 }),
        )?;
        let now = Instant::now();
        let caption = (demo.caption(&stage), now);
        let refusal = String::new();
        let cursor = Vec2::ZERO;
        Ok(Self {
            window,
            instance,
            surface,
            config,
            stage,
            demo,
            last_frame: now,
            cursor,
            dragging: false,
            shows_caption: !flags.still,
            still: flags.still,
            caption,
            refusal,
        })
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.dragging = state.is_pressed()
            }
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = Vec2::new(position.x as f32, position.y as f32);
                self.stage.orbit.drag((cursor - self.cursor) * f32::from(self.dragging));
                self.cursor = cursor;
                self.demo.hover(cursor);
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, lines), .. } => {
                self.stage.orbit.zoom(lines)
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                self.stage.orbit.zoom(pixels.y as f32 / 60.0)
            }
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                match event.logical_key.as_ref() {
                    Key::Named(NamedKey::Escape) => events.exit(),
                    Key::Character("h") => self.shows_caption ^= true,
                    key => {
                        self.refusal.clear();
                        self.demo.key(&mut self.stage, key)?;
                    }
                }
            }
            // Drawing stops while there is nothing to draw on, and these events start it again.
            WindowEvent::Resized(_) | WindowEvent::Occluded(false) | WindowEvent::Focused(true) => {
            }
            _ => return Ok(()),
        }
        self.window.request_redraw();
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let device = self.stage.gpu.device.clone();
        let size = UVec2::from(<[u32; 2]>::from(self.window.inner_size()))
            .min(UVec2::splat(device.limits().max_texture_dimension_2d));
        if size.min_element() == 0 {
            return Ok(());
        }
        if size != self.stage.size() {
            (self.config.width, self.config.height) = size.into();
            self.surface.configure(&device, &self.config);
            self.stage.resize(size)?;
        }
        match self.surface.get_current_texture() {
            Acquired::Success(frame) | Acquired::Suboptimal(frame) => self.draw(frame)?,
            Acquired::Occluded => return Ok(()),
            Acquired::Timeout => {}
            Acquired::Outdated => self.surface.configure(&device, &self.config),
            Acquired::Lost => {
                self.surface = self.instance.create_surface(self.window.clone())?;
                self.surface.configure(&device, &self.config);
            }
            Acquired::Validation => anyhow::bail!("the window's surface is invalid"),
        }
        if !self.still {
            self.window.request_redraw();
        }
        Ok(())
    }

    fn draw(&mut self, frame: wgpu::SurfaceTexture) -> Result<()> {
        let dt = std::mem::replace(&mut self.last_frame, Instant::now())
            .elapsed()
            .as_secs_f32()
            .min(1.0);
        self.stage.frame_time += (dt - self.stage.frame_time) * (4.0 * dt).min(1.0);
        self.stage.step(&mut *self.demo, if self.still { 0.0 } else { dt })?;
        if self.caption.1.elapsed().as_millis() > 200 {
            let help = "drag: orbit   wheel: zoom   H: hide this   Esc: quit";
            self.caption = (
                format!("{help}\n{}\n{}", self.demo.caption(&self.stage), self.refusal),
                Instant::now(),
            );
        }
        self.stage.view.set_pixel_ratio(self.window.scale_factor() as f32)?;
        let caption = self.shows_caption.then_some(self.caption.0.as_str());
        if let Err(error) = self.stage.draw(
            &mut *self.demo,
            &frame.texture.create_view(&Default::default()),
            caption,
        ) {
            self.refusal = format!("{error:#}");
        }
        self.window.pre_present_notify();
        self.stage.gpu.queue.present(frame);
        #[cfg(target_arch = "wasm32")]
        if self.still {
            web_sys::console::log_1(
                &format!("drew with {}", self.stage.gpu.adapter.get_info().backend).into(),
            );
        }
        Ok(())
    }
}

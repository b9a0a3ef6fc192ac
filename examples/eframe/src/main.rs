//! A small effect editor: sliders on the left, the effect in a paint callback, and a button that
//! saves it.

use std::sync::{Arc, Mutex};

use billboard_gpu::glam::{Vec3, camera::rh};
use billboard_gpu::*;
use eframe::{egui, egui_wgpu};

struct Stage {
    renderer: Renderer,
    scene: Scene,
    view: View,
    /// The last error, or where the effect was saved.
    status: String,
}

impl Stage {
    fn note(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.status = error.to_string();
        }
    }
}

struct Paint {
    stage: Arc<Mutex<Stage>>,
    camera: Camera,
}

impl egui_wgpu::CallbackTrait for Paint {
    fn prepare(
        &self,
        _: &wgpu::Device,
        _: &wgpu::Queue,
        _: &egui_wgpu::ScreenDescriptor,
        encoder: &mut wgpu::CommandEncoder,
        _: &mut egui_wgpu::CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        let stage = &mut *self.stage.lock().unwrap();
        let outcome =
            stage.renderer.prepare(encoder, &mut stage.scene, &mut stage.view, &self.camera);
        stage.note(outcome);
        Vec::new()
    }

    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &egui_wgpu::CallbackResources,
    ) {
        let stage = &mut *self.stage.lock().unwrap();
        let outcome = stage.renderer.render(&stage.view, pass);
        stage.note(outcome);
    }
}

struct Editor {
    stage: Arc<Mutex<Stage>>,
    effect: Effect,
    id: PlaybackId,
    path: String,
    yaw: f32,
}

impl Editor {
    fn new(host: &egui_wgpu::RenderState) -> Result<Self> {
        let renderer = Renderer::new(&host.device, &host.queue, Target::new(host.target_format))?;
        let emitter = Emitter::default()
            .rate(1500.0)
            .life(2.0)
            .speed(4.0..=7.0)
            .spread(20.0)
            .gravity(Vec3::NEG_Y * 6.0);
        let emitter = emitter
            .color(Color::rgb(1.0, 0.35, 0.05))
            .color_over_life([(0.5, Color::WHITE), (1.0, Color::BLACK)]);
        let effect = Effect::from(
            emitter.look(Look::default().texture(Texture::Glow).blend(Blend::Additive)),
        );
        let mut scene = Scene::new(&renderer);
        let id = scene.spawn(&effect, Vec3::ZERO)?;
        let stage = Arc::new(Mutex::new(Stage {
            renderer,
            scene,
            view: View::new(0, 0),
            status: String::new(),
        }));
        Ok(Self { stage, effect, id, path: "effect.ron".to_owned(), yaw: 0.0 })
    }

    fn controls(&mut self, ui: &mut egui::Ui) {
        let before = self.effect.clone();
        let emitter = &mut self.effect.emitters[0];
        let sliders = [
            ("rate", &mut emitter.rate, 0.0..=20_000.0),
            ("life", &mut emitter.life.max, 0.1..=5.0),
            ("speed", &mut emitter.speed.max, 4.0..=15.0),
            ("spread", &mut emitter.spread, 0.0..=180.0),
            ("size", &mut emitter.size.max, 0.01..=0.5),
            ("gravity", &mut emitter.gravity.y, -20.0..=5.0),
            ("drag", &mut emitter.drag, 0.0..=5.0),
        ];
        for (name, value, range) in sliders {
            ui.add(egui::Slider::new(value, range).text(name));
        }
        emitter.life.min = emitter.life.max;
        emitter.size.min = emitter.size.max;
        let mut color = Vec3::from(emitter.color).to_array();
        if ui.color_edit_button_rgb(&mut color).changed() {
            emitter.color = Color::rgb(color[0], color[1], color[2]);
        }

        let stage = &mut *self.stage.lock().unwrap();
        if self.effect != before {
            let outcome = stage.scene.replace_effect(self.id, &self.effect);
            stage.note(outcome);
        }
        ui.text_edit_singleline(&mut self.path);
        if ui.button("Save").clicked() {
            stage.status = format!("saved {}", self.path);
            stage.note(self.effect.save(&self.path));
        }
        ui.label(format!("{} particles\n{}", stage.view.stats().live, stage.status));
    }

    fn picture(&mut self, ui: &mut egui::Ui) -> Result<()> {
        let (rect, response) = ui.allocate_exact_size(
            ui.available_size().max(egui::Vec2::splat(1.0)),
            egui::Sense::drag(),
        );
        self.yaw -= response.drag_delta().x * 0.01;
        let eye = Vec3::new(10.0 * self.yaw.sin(), 3.0, 10.0 * self.yaw.cos());
        let lens = rh::proj::directx::perspective(0.8, rect.aspect_ratio(), 0.1, 100.0);
        let camera = Camera::new(rh::view::look_at_mat4(eye, Vec3::Y * 1.5, Vec3::Y), lens)?;
        ui.painter().rect_filled(rect, 0.0, egui::Color32::BLACK);
        ui.painter().add(egui_wgpu::Callback::new_paint_callback(
            rect,
            Paint { stage: self.stage.clone(), camera },
        ));

        // egui sets the pass's viewport to the callback's rectangle.
        let pixels = rect * ui.pixels_per_point();
        let stage = &mut *self.stage.lock().unwrap();
        stage.view.set_viewport(
            pixels.left() as u32,
            pixels.top() as u32,
            pixels.width() as u32,
            pixels.height() as u32,
        );
        stage.scene.advance(ui.input(|input| input.unstable_dt))
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        egui::Panel::left("controls").show(ui, |ui| self.controls(ui));
        let outcome = self.picture(ui);
        self.stage.lock().unwrap().note(outcome);
        ui.ctx().request_repaint();
    }
}

fn main() -> eframe::Result {
    eframe::run_native(
        "billboard: eframe",
        eframe::NativeOptions::default(),
        Box::new(|context| {
            Ok(Box::new(Editor::new(
                context.wgpu_render_state.as_ref().ok_or("eframe is not using wgpu")?,
            )?))
        }),
    )
}

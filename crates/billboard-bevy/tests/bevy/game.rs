//! A headless app whose cameras see 64 × 64 pixels, eight to a metre, centred on the origin.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use bevy::asset::io::memory::{Dir, MemoryAssetReader};
use bevy::asset::io::{AssetSourceBuilder, AssetSourceId};
use bevy::camera::{RenderTarget, ScalingMode};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::RenderExtractApp;
use bevy::render::render_resource::TextureFormat;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::time::TimeUpdateStrategy;
use billboard_bevy::billboard::{Burst, Effect, Emitter};
use billboard_bevy::*;

pub const BLACK: Vec3 = Vec3::ZERO;
pub const RED: Vec3 = Vec3::X;
pub const GREEN: Vec3 = Vec3::Y;
pub const BLUE: Vec3 = Vec3::Z;

/// Apps share Bevy's task pools, and a render thread needs its own main thread to answer.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// One still particle, two metres across.
pub fn square(color: Vec3, opacity: f32) -> Emitter {
    let color = billboard::Color::rgba(color.x, color.y, color.z, opacity);
    Emitter::default().bursts([Burst::of(1)]).life(1000.0).size(2.0).color(color)
}

pub struct Picture(Image);

impl Picture {
    /// In linear light, at a point of the world.
    pub fn at(&self, x: f32, y: f32) -> Vec3 {
        let pixel = (vec2(x, -y) * 8.0 + 32.0).as_uvec2();
        self.0.get_color_at(pixel.x, pixel.y).unwrap().to_linear().to_vec3()
    }

    #[track_caller]
    pub fn expect(&self, x: f32, y: f32, color: Vec3) {
        let found = self.at(x, y);
        assert!(found.abs_diff_eq(color, 0.015), "{found} at ({x}, {y}) is not {color}");
    }
}

#[derive(Resource, Default)]
pub struct Heard {
    pub events: Vec<ParticleEvent>,
    pub errors: Vec<ParticleError>,
    pub finished: Vec<Entity>,
}

fn listen(
    mut heard: ResMut<Heard>,
    mut events: MessageReader<ParticleEvent>,
    mut errors: MessageReader<ParticleError>,
) {
    heard.events.extend(events.read());
    heard.errors.extend(errors.read().cloned());
}

pub struct Game {
    pub app: App,
    pub canvas: Handle<Image>,
    files: Dir,
    _turn: MutexGuard<'static, ()>,
}

impl Game {
    pub fn new() -> Self {
        let turn = ONE_AT_A_TIME.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let files = Dir::default();
        let root = files.clone();
        let source =
            AssetSourceBuilder::new(move || Box::new(MemoryAssetReader { root: root.clone() }));
        let plugins = DefaultPlugins
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .set(WindowPlugin { primary_window: None, ..default() })
            .disable::<bevy::winit::WinitPlugin>()
            .disable::<bevy::log::LogPlugin>();
        let mut app = App::new();
        app.register_asset_source(AssetSourceId::Default, source)
            .add_plugins((plugins, BillboardPlugin))
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(50)))
            .insert_resource(ClearColor(Color::BLACK))
            .init_resource::<Heard>()
            .add_systems(Update, listen)
            .add_observer(|finished: On<ParticlesFinished>, mut heard: ResMut<Heard>| {
                heard.finished.push(finished.entity);
            });
        while app.plugins_state() == bevy::app::PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
        }
        app.finish();
        app.cleanup();
        assert!(app.get_sub_app(RenderExtractApp).is_some(), "rendering is not pipelined");
        let canvas = Self::new_canvas(app.world_mut());
        Self { app, canvas, files, _turn: turn }
    }

    pub fn new_canvas(world: &mut World) -> Handle<Image> {
        world.add_asset(Image::new_target_texture(64, 64, TextureFormat::Rgba8UnormSrgb, None))
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world().spawn(bundle).id()
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.world().entity_mut(entity).insert(bundle);
    }

    fn camera(&mut self, kind: impl Bundle, extra: impl Bundle) -> Entity {
        let target = RenderTarget::Image(self.canvas.clone().into());
        let camera = self.spawn((kind, target, Tonemapping::None, DebandDither::Disabled));
        self.insert(camera, Msaa::Off);
        self.insert(camera, extra);
        camera
    }

    /// In perspective, from ten metres away.
    pub fn camera_3d(&mut self, extra: impl Bundle) -> Entity {
        let lens = PerspectiveProjection { fov: 2.0 * 0.4_f32.atan(), ..default() };
        let place = Transform::from_xyz(0.0, 0.0, 10.0);
        self.camera((Camera3d::default(), Projection::from(lens), place), extra)
    }

    pub fn camera_2d(&mut self, extra: impl Bundle) -> Entity {
        let scaling_mode = ScalingMode::Fixed { width: 8.0, height: 8.0 };
        let lens = OrthographicProjection { scaling_mode, ..OrthographicProjection::default_2d() };
        self.camera((Camera2d, Projection::from(lens)), extra)
    }

    pub fn player(&mut self, effect: impl Into<Effect>) -> ParticlePlayer {
        ParticlePlayer::new(self.world().add_asset(ParticleEffect::new(effect)))
    }

    pub fn play(&mut self, effect: impl Into<Effect>, x: f32, y: f32, z: f32) -> Entity {
        let player = self.player(effect);
        self.spawn((player, Transform::from_xyz(x, y, z)))
    }

    /// A square of Bevy's own, two metres across.
    pub fn mesh(&mut self, material: StandardMaterial, position: Vec3) -> Entity {
        let mesh = Mesh3d(self.world().add_asset(Rectangle::new(2.0, 2.0)));
        let material = MeshMaterial3d(self.world().add_asset::<StandardMaterial>(material));
        self.spawn((mesh, material, Transform::from_translation(position)))
    }

    pub fn particles(&mut self) -> Mut<'_, ParticleControl> {
        self.world().resource_mut()
    }

    pub fn heard(&self) -> &Heard {
        self.app.world().resource()
    }

    pub fn write(&mut self, path: &'static str, contents: impl Into<Vec<u8>>) {
        self.files.insert_asset(Path::new(path), contents.into());
        self.world().resource::<AssetServer>().reload(path);
    }

    pub fn frames(&mut self, count: u32) {
        (0..count).for_each(|_| self.app.update());
    }

    /// For what other threads do, such as loading.
    #[track_caller]
    pub fn wait_until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let mut tries = 0..400;
        while !is_done(self) {
            assert!(tries.next().is_some(), "it never happened: {:?}", self.heard().errors);
            self.app.update();
        }
    }

    pub fn picture(&mut self) -> Picture {
        self.picture_of(self.canvas.clone())
    }

    pub fn picture_of(&mut self, canvas: Handle<Image>) -> Picture {
        self.frames(4);
        let taken = Arc::new(Mutex::new(None));
        let slot = taken.clone();
        self.world().spawn(Screenshot::image(canvas)).observe(
            move |shot: On<ScreenshotCaptured>| {
                *slot.lock().unwrap() = Some(shot.image.clone());
            },
        );
        self.wait_until(|_| taken.lock().unwrap().is_some());
        assert_eq!(self.heard().errors, []);
        Picture(taken.lock().unwrap().take().unwrap())
    }
}

pub fn unlit(color: Vec3, opacity: f32) -> StandardMaterial {
    StandardMaterial {
        base_color: LinearRgba::from_vec4(color.extend(opacity)).into(),
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque },
        unlit: true,
        ..default()
    }
}

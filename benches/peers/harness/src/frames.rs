//! Times whole frames of an app with no window.

use std::time::{Duration, Instant};

use bevy::app::Plugins;
use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::render_resource::{PollType, TextureFormat};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::render::view::screenshot::{Screenshot, save_to_disk};

use crate::{Arguments, fixed_clock};

/// An app whose every `update` is one whole frame of 1/60 s.
fn headless_app<M>(particles: impl Plugins<M>) -> App {
    let plugins = DefaultPlugins
        .build()
        .disable::<bevy::winit::WinitPlugin>()
        .disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>()
        // Only others need these, and they would add to the frame.
        .disable::<bevy::anti_alias::AntiAliasPlugin>()
        .disable::<bevy::sprite_render::SpriteRenderPlugin>()
        .disable::<bevy::light::LightPlugin>()
        .disable::<bevy::pbr::PbrPlugin>()
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .set(bevy::render::RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: bevy::window::ExitCondition::DontExit,
            ..default()
        });
    let mut app = App::new();
    app.add_plugins(plugins).add_plugins(particles);
    app.insert_resource(fixed_clock());
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    app
}

/// Returns the image that the camera draws into.
fn spawn_camera(world: &mut World) -> Handle<Image> {
    let format = TextureFormat::Rgba8UnormSrgb;
    let canvas = world.add_asset(Image::new_target_texture(1280, 720, format, None));
    world.spawn((
        Camera3d::default(),
        Camera { clear_color: Color::BLACK.into(), ..default() },
        RenderTarget::Image(canvas.clone().into()),
        Transform::from_translation(Vec3::Z * 30.0),
        Tonemapping::None,
        Msaa::Off,
    ));
    canvas
}

fn timed_frame(app: &mut App) -> Duration {
    let start = Instant::now();
    app.update();
    let device = app.world().resource::<RenderDevice>();
    device.poll(PollType::wait_indefinitely()).expect("waiting for the GPU");
    start.elapsed()
}

/// Times the frames of what `spawn` puts in the world, prints the outcome and saves the picture.
pub fn run<M>(arguments: Arguments, particles: impl Plugins<M>, spawn: impl FnOnce(&mut World)) {
    let mut app = headless_app(particles);
    let canvas = spawn_camera(app.world_mut());
    spawn(app.world_mut());

    let ms = arguments.time_frames(|| timed_frame(&mut app));
    let info = app.world().resource::<RenderAdapterInfo>();
    let adapter = format!("{} on {}", info.name, info.backend);
    println!(r#"{{"case": "{}", "ms": {ms}, "adapter": "{adapter}"}}"#, arguments.case);
    if let Some(path) = arguments.picture {
        app.world_mut().spawn(Screenshot::image(canvas)).observe(save_to_disk(path));
        // The screenshot takes a few frames to come back.
        for _ in 0..6 {
            timed_frame(&mut app);
        }
    }
}

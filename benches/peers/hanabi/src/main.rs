//! Times one frame case on bevy_hanabi, with no window.

mod cases;
mod effects;
#[path = "../../../compare/images.rs"]
mod images;
mod mipmaps;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use peer_harness::{Arguments, fixed_clock};

use self::cases::Case;

/// An app whose every `update` is one whole frame of 1/60 s.
fn headless_app() -> App {
    let plugins = DefaultPlugins
        .build()
        .disable::<bevy::winit::WinitPlugin>()
        .disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>()
        // Only another peer needs these two, and they would add to hanabi's frame.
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
    app.add_plugins((plugins, bevy_hanabi::HanabiPlugin));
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
    let format = wgpu::TextureFormat::Rgba8UnormSrgb;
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
    device.poll(wgpu::PollType::wait_indefinitely()).expect("waiting for the GPU");
    start.elapsed()
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Some(case) = Case::named(&arguments.case) else {
        eprintln!("usage: hanabi-peer {} [PICTURE.png]", cases::NAMES);
        return ExitCode::FAILURE;
    };
    let mut app = headless_app();
    let canvas = spawn_camera(app.world_mut());
    case.spawn(app.world_mut());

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
    ExitCode::SUCCESS
}

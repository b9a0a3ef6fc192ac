//! Runs one frame case on bevy_hanabi with no window, and prints it as the `compare` benchmark would.
//!
//! Arguments: `dust`, `smoke`, `crowd` or `empty`, and then perhaps where to save the last frame. With
//! `--paced` after those, it takes turns as `turns.rs` in xtask describes.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy_hanabi::{self as hanabi, Attribute, SetAttributeModifier};

const FRAMES: usize = 15;

fn ball(particles: u32, radius: f32, size: f32, blend: hanabi::AlphaMode) -> hanabi::EffectAsset {
    let mut module = hanabi::Module::default();
    let [center, fall, spread, offset] =
        [Vec3::ZERO, Vec3::NEG_Y * 0.1, Vec3::splat(0.2), Vec3::splat(0.1)]
            .map(|value| module.lit(value));
    let [radius, newborn, life, drag] = [radius, 0.0, 100.0, 0.5].map(|value| module.lit(value));
    let random = module.builtin(hanabi::BuiltInOperator::Rand(hanabi::VectorType::VEC3F.into()));
    let scaled = module.mul(random, spread);
    let jitter = module.sub(scaled, offset);
    let fading = hanabi::Gradient::linear(vec4(1.0, 0.5, 0.2, 0.1), vec4(0.2, 0.5, 1.0, 0.0));
    let shrinking = hanabi::Gradient::linear(Vec3::splat(size), Vec3::splat(size / 2.0));

    let mut asset = hanabi::EffectAsset::new(
        particles,
        hanabi::SpawnerSettings::once((particles as f32).into()),
        module,
    );
    for (attribute, value) in
        [(Attribute::AGE, newborn), (Attribute::LIFETIME, life), (Attribute::VELOCITY, jitter)]
    {
        asset = asset.init(SetAttributeModifier::new(attribute, value));
    }
    asset
        .init(hanabi::SetPositionSphereModifier {
            center,
            radius,
            dimension: hanabi::ShapeDimension::Volume,
        })
        .update(hanabi::AccelModifier::new(fall))
        .update(hanabi::LinearDragModifier::new(drag))
        .render(hanabi::OrientModifier::new(hanabi::OrientMode::FaceCameraPosition))
        .render(hanabi::SizeOverLifetimeModifier { gradient: shrinking, screen_space_size: false })
        .render(hanabi::ColorOverLifetimeModifier::new(fading))
        .with_alpha_mode(blend)
}

/// An app whose every `update` is one whole frame of 1/60 s.
fn headless_app() -> App {
    let plugins = DefaultPlugins
        .build()
        .disable::<bevy::winit::WinitPlugin>()
        .disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>()
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .set(bevy::render::RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: bevy::window::ExitCondition::DontExit,
            ..default()
        });
    let mut app = App::new();
    app.add_plugins((plugins, hanabi::HanabiPlugin));
    app.insert_resource(bevy::time::TimeUpdateStrategy::ManualDuration(
        Duration::from_secs(1) / 60,
    ));
    while app.plugins_state() == bevy::app::PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    app
}

fn timed_frame(app: &mut App) -> Duration {
    let start = Instant::now();
    app.update();
    app.world()
        .resource::<RenderDevice>()
        .poll(wgpu::PollType::wait_indefinitely())
        .expect("waiting for the GPU");
    start.elapsed()
}

fn wait_for_turn() {
    if std::env::args().nth(3).is_some_and(|argument| argument == "--paced") {
        println!("waiting");
        if std::io::stdin().lines().next().is_none() {
            std::process::exit(1);
        }
    }
}

fn main() -> ExitCode {
    let [case, picture] = [1, 2].map(|index| std::env::args().nth(index));
    let (case, grid) = (
        case.unwrap_or_default(),
        (0..1000).map(|n| vec3((n % 40) as f32 - 19.5, (n / 40) as f32 - 12.0, 0.0) * 0.9),
    );
    let (asset, places) = match case.as_str() {
        "dust" => (ball(1_000_000, 10.0, 0.05, hanabi::AlphaMode::Add), vec![Vec3::ZERO]),
        "smoke" => (ball(20_000, 10.0, 1.5, hanabi::AlphaMode::Blend), vec![Vec3::ZERO]),
        "crowd" => (ball(100, 0.3, 0.1, hanabi::AlphaMode::Blend), grid.collect()),
        "empty" => (ball(1, 1.0, 1.0, hanabi::AlphaMode::Add), Vec::new()),
        _ => {
            eprintln!("usage: hanabi-peer dust|smoke|crowd|empty [PICTURE.png]");
            return ExitCode::FAILURE;
        }
    };

    let mut app = headless_app();
    let world = app.world_mut();
    let canvas = world.add_asset(Image::new_target_texture(
        1280,
        720,
        wgpu::TextureFormat::Rgba8UnormSrgb,
        None,
    ));
    let asset = world.add_asset(asset);
    let camera = Camera { clear_color: Color::BLACK.into(), ..default() };
    let target = RenderTarget::Image(canvas.clone().into());
    world.spawn((
        Camera3d::default(),
        camera,
        target,
        Transform::from_translation(Vec3::Z * 30.0),
        Tonemapping::None,
        Msaa::Off,
    ));
    for place in places {
        world.spawn((
            hanabi::ParticleEffect::new(asset.clone()),
            Transform::from_translation(place),
        ));
    }

    let mut times = Vec::new();
    for _ in 0..2 * FRAMES {
        wait_for_turn();
        times.push(timed_frame(&mut app));
    }
    wait_for_turn();
    let ms = times[FRAMES..].select_nth_unstable(FRAMES / 2).1.as_secs_f64() * 1e3;
    let adapter = app.world().resource::<RenderAdapterInfo>();
    println!(
        r#"{{"case": "{case}", "ms": {ms}, "adapter": "{} on {}"}}"#,
        adapter.name, adapter.backend
    );
    if let Some(path) = picture {
        app.world_mut().spawn(Screenshot::image(canvas)).observe(save_to_disk(path));
        // The screenshot takes a few frames to come back.
        for _ in 0..6 {
            timed_frame(&mut app);
        }
    }
    ExitCode::SUCCESS
}

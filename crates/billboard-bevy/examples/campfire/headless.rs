//! Runs an app without a window, and saves one picture.

use std::path::PathBuf;
use std::time::Duration;

use bevy::app::ScheduleRunnerPlugin;
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::render_resource::TextureFormat;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured, save_to_disk};
use bevy::time::TimeUpdateStrategy;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;

const FRAMES_A_SECOND: u32 = 20;
const SECONDS: u32 = 4;

/// Takes the place of `DefaultPlugins`.
pub struct Photograph(pub PathBuf);

impl Plugin for Photograph {
    fn build(&self, app: &mut App) {
        let no_window = WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        };
        let plugins = DefaultPlugins
            .set(no_window)
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<WinitPlugin>();
        app.add_plugins((plugins, ScheduleRunnerPlugin::default()));
        let frame = Duration::from_secs(1) / FRAMES_A_SECOND;
        app.insert_resource(TimeUpdateStrategy::ManualDuration(frame));

        let canvas = Image::new_target_texture(960, 600, TextureFormat::Rgba8UnormSrgb, None);
        let canvas = app.world_mut().add_asset(canvas);
        let target = RenderTarget::Image(canvas.clone().into());
        app.add_systems(PostStartup, move |mut camera: Single<&mut RenderTarget>| {
            **camera = target.clone();
        });
        let file = self.0.clone();
        app.add_systems(Update, move |mut commands: Commands, mut frames: Local<u32>| {
            *frames += 1;
            if *frames == SECONDS * FRAMES_A_SECOND {
                let mut screenshot = commands.spawn(Screenshot::image(canvas.clone()));
                screenshot.observe(save_to_disk(file.clone())).observe(exit);
            }
        });
    }
}

fn exit(_: On<ScreenshotCaptured>, mut exits: MessageWriter<AppExit>) {
    exits.write(AppExit::Success);
}

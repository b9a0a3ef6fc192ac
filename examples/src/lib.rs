//! What the examples share: a window or a headless run, an orbit camera, a ground, bloom and text.

mod gallery;
mod gpu;
mod orbit;
mod post;
mod stage;
mod text;
mod tutorial;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use billboard_gpu::glam::{UVec2, Vec2};
pub use gallery::{Exhibit, GALLERY, figure_of_eight, needs_moving};
pub use gpu::{Gpu, Photo};
pub use orbit::Orbit;
pub use stage::Stage;
pub use tutorial::campfire_steps;
pub use winit::keyboard::{Key, NamedKey};

/// An example's own part.
pub trait Demo {
    /// Called before each step of `dt` seconds.
    fn update(&mut self, _stage: &mut Stage, _dt: f32) -> Result<()> {
        Ok(())
    }

    /// A key was pressed.
    fn key(&mut self, _stage: &mut Stage, _key: Key<&str>) -> Result<()> {
        Ok(())
    }

    /// The cursor moved to this pixel.
    fn hover(&mut self, _cursor: Vec2) {}

    /// Records work that comes before the passes.
    fn prepare(&mut self, _stage: &mut Stage, _encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        Ok(())
    }

    /// Draws opaque geometry of its own.
    fn draw(&self, _pass: &mut wgpu::RenderPass<'_>) {}

    /// Draws over the finished scene, before bloom.
    fn draw_over(
        &mut self,
        _renderer: &mut billboard_gpu::Renderer,
        _encoder: &mut wgpu::CommandEncoder,
        _color: &wgpu::TextureView,
    ) -> Result<()> {
        Ok(())
    }
    /// The text in the corner.
    fn caption(&self, stage: &Stage) -> String;
}

/// The flags of every example.
#[derive(Clone, Debug, clap::Args)]
pub struct Flags {
    /// Open no window: play for --time seconds and take a picture
    #[arg(long)]
    pub headless: bool,
    /// Seconds to play before the picture [default: what suits the scene]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time: Option<f32>,
    /// Where to save the picture; implies --headless [default: screenshot.png]
    #[arg(long, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// The size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: UVec2,
    /// Chooses the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u32,
    /// Show the picture in the window: frozen at --time, with no text
    #[arg(long)]
    pub still: bool,
    /// Turns the camera around the scene
    #[arg(long, value_name = "DEGREES", default_value_t = 0, allow_negative_numbers = true)]
    pub turn: i16,
}

fn seconds(text: &str) -> Result<f32> {
    text.parse()
        .ok()
        .filter(|time| (0.0..=600.0).contains(time))
        .context("give a number from 0 to 600")
}

fn size(text: &str) -> Result<UVec2> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=4096).contains(side));
    let size = text
        .split_once('x')
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.context("give a size such as 1280x720, with sides from 1 to 4096")
}

/// The command line, or in a browser the address's query: `?fire&--sim=cpu`.
pub fn arguments<T: clap::Parser>() -> T {
    #[cfg(target_arch = "wasm32")]
    {
        console_error_panic_hook::set_once();
        let query = web_sys::window()
            .and_then(|window| window.location().search().ok())
            .unwrap_or_default();
        let words = query.split(['?', '&']).filter(|word| !word.is_empty());
        T::try_parse_from(["example"].into_iter().chain(words))
            .unwrap_or_else(|error| panic!("{error}"))
    }
    #[cfg(not(target_arch = "wasm32"))]
    T::parse()
}

/// Runs an example in a window, or headless, as its flags say.
pub fn run<D: Demo + 'static>(
    title: &str,
    flags: Flags,
    start: impl FnOnce(&mut Stage) -> Result<D> + 'static,
) -> ExitCode {
    let turn = f32::from(flags.turn).to_radians();
    let headless = flags.headless || flags.screenshot.is_some();
    let start = move |stage: &mut Stage| {
        let demo = start(stage)?;
        stage.orbit.yaw += turn;
        Ok(Box::new(demo) as Box<dyn Demo>)
    };
    let outcome = if headless {
        photograph(&flags, start)
    } else {
        window::run(title, flags, Box::new(start))
    };
    outcome.map_or_else(|error| fail(&error), |()| ExitCode::SUCCESS)
}

/// Prints an error, and returns the exit code for it.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    #[cfg(target_arch = "wasm32")]
    web_sys::console::error_1(&format!("{error:#}").into());
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn photograph(
    flags: &Flags,
    start: impl FnOnce(&mut Stage) -> Result<Box<dyn Demo>>,
) -> Result<()> {
    let mut stage = Stage::new(Gpu::headless()?, Photo::FORMAT, flags.size)?;
    let mut demo = start(&mut stage)?;
    stage.play(&mut *demo, flags.time.unwrap_or(stage.best_time))?;
    let path = flags.screenshot.clone().unwrap_or_else(|| "screenshot.png".into());
    let picture = stage.photograph(&mut *demo)?;
    picture
        .save_with_format(&path, image::ImageFormat::Png)
        .with_context(|| format!("cannot write {}", path.display()))?;
    println!("wrote {}", path.display());
    Ok(())
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/embedding.md")]
#[doc = include_str!("../../docs/engines.md")]
#[doc = include_str!("../../docs/orientation.md")]
#[doc = include_str!("../../docs/effects.md")]
#[doc = include_str!("../../docs/control.md")]
#[doc = include_str!("../../docs/rendering.md")]
#[doc = include_str!("../../docs/materials.md")]
#[doc = include_str!("../../docs/labels.md")]
#[doc = include_str!("../../docs/tutorial.md")]
#[doc = include_str!("../../docs/recipes.md")]
struct Manual;

//! An editor for particle effects. `document` holds and saves the work, `preview` draws it, and
//! `ui` shows both.

mod document;
mod export;
mod gallery;
mod preview;
mod ui;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use billboard_gpu::glam::UVec2;
use clap::Parser;
use eframe::{egui, egui_wgpu};

use self::document::Document;
use self::document::recovery::Recovery;
use self::export::{Export, Output};
use self::preview::Gpu;
use self::ui::Editor;

/// Edits a particle effect, or exports pictures of one.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// An effect file, which need not exist yet, or a Godot scene to import
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write pictures of an effect, with no window
    Export(ExportArguments),
}

#[derive(clap::Args)]
struct ExportArguments {
    /// The effect file
    file: PathBuf,
    #[command(flatten)]
    output: OutputArguments,
    /// The size of one frame [default: 512x512, or for a sheet what fits, up to 256x256]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<UVec2>,
    /// How long to record [default: a one-shot's length, or 2]
    #[arg(long, value_name = "S")]
    seconds: Option<f32>,
    /// Frames each second
    #[arg(long, value_name = "N", default_value_t = export::USUAL_FPS)]
    fps: u32,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct OutputArguments {
    /// All frames in one image with alpha, to play as a flipbook
    #[arg(long, value_name = "OUT.png")]
    sheet: Option<PathBuf>,
    /// A folder for numbered images with alpha
    #[arg(long, value_name = "DIR")]
    frames: Option<PathBuf>,
    /// An animation, with floor, sky and bloom
    #[arg(long, value_name = "OUT.gif")]
    gif: Option<PathBuf>,
}

fn size(text: &str) -> Result<UVec2> {
    let sides = text.split_once('x');
    let size = sides.and_then(|(x, y)| Some(UVec2::new(x.parse().ok()?, y.parse().ok()?)));
    size.context("give a size such as 256x256")
}

fn export(arguments: ExportArguments) -> Result<()> {
    let ExportArguments { file, output, size, seconds, fps } = arguments;
    let outputs =
        [(Output::Sheet, output.sheet), (Output::Frames, output.frames), (Output::Gif, output.gif)];
    let (output, path) = outputs
        .into_iter()
        .find_map(|(output, path)| Some((output, path?)))
        .context("give --sheet, --frames or --gif")?;
    let mut export = Export::of(&Document::open(&file)?, output);
    export.seconds = seconds.unwrap_or(export.seconds);
    export.fps = fps;
    export.size = size.unwrap_or_else(|| export.usual_size());
    export.check()?;

    let end = if std::io::stderr().is_terminal() { '\r' } else { '\n' };
    let mut last_tenth = 0;
    let summary = export.run(&Gpu::headless()?, &path, |share| {
        let tenth = (10.0 * share) as u32;
        if std::mem::replace(&mut last_tenth, tenth) != tenth {
            eprint!("{:3}%{end}", 10 * tenth);
        }
        true
    })?;
    println!("{summary}");
    Ok(())
}

fn edit(file: Option<PathBuf>) -> Result<()> {
    let mut options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_inner_size([1280.0, 720.0])
            .with_min_inner_size([1160.0, 600.0])
            .with_drag_and_drop(true),
        ..Default::default()
    };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.device_descriptor = Arc::new(Gpu::descriptor);
    }
    let folders = directories::ProjectDirs::from("", "", "billboard-editor");
    let data = folders.map_or_else(std::env::temp_dir, |own| own.data_local_dir().to_owned());
    let start = move |context: &eframe::CreationContext<'_>| {
        let host = context.wgpu_render_state.clone().ok_or("eframe is not using wgpu")?;
        let mut editor = Editor::new(&context.egui_ctx, host, Recovery::new(data.join("recovery")));
        file.inspect(|file| editor.start_with(file));
        Ok(Box::new(editor) as Box<dyn eframe::App>)
    };
    eframe::run_native("billboard-editor", options, Box::new(start))
        .map_err(|error| anyhow!("cannot open a window: {error}; `export` needs none"))
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse() {
        Arguments { command: Some(Command::Export(arguments)), .. } => export(arguments),
        Arguments { file, .. } => edit(file),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

//! The `billboard-godot` command.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use billboard_godot::{Options, import};
use clap::Parser;

/// Imports the particle nodes of a Godot 4 scene as effect files, and says how well each went.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The scene
    #[arg(value_name = "SCENE.tscn")]
    scene: PathBuf,
    /// The folder for the effects and their images
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Import only this emitter, without its transform; `.` is the root
    #[arg(long, value_name = "PATH")]
    node: Option<String>,
    /// Replace files that are there
    #[arg(long)]
    force: bool,
}

/// A reader that has gone away, as `head` does, must not end the import.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

fn run(arguments: Arguments) -> Result<(), Box<dyn std::error::Error>> {
    let Arguments { scene, out, node, force } = arguments;
    let options = node.map_or_else(Options::default, |node| Options::default().node(node));
    let imported = import(&scene, &options)?;
    imported.reports().iter().for_each(say);
    imported.problems().iter().for_each(|problem| say(format_args!("left out: {problem}")));
    if imported.effects().is_empty() {
        return Err(
            format!("{}: has no particle nodes that could be imported", scene.display()).into()
        );
    }
    let written = if force { imported.overwrite(out)? } else { imported.write(out)? };
    written.iter().for_each(|path| say(format_args!("wrote {}", path.display())));
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

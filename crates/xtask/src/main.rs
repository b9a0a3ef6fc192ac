//! The project's own commands: `cargo xtask --help`.

mod bench;
mod bevy;
mod browser;
mod compat;
mod cross;
mod package;
mod pictures;
mod release;
mod report;
mod shell;
mod structure;
mod syntax;
mod system;
mod turns;

use anyhow::Result;
use clap::Parser;

use self::shell::{Run, cargo};

/// The project's own commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the particle example; with no display, write a picture
    Demo {
        /// Passed to the example
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<String>,
    },
    /// Start the editor
    Edit {
        /// An effect file, or whatever else `billboard-editor` takes
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Run every test, on this machine's GPU or on a software driver
    Test {
        /// Passed to `cargo test`
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<String>,
    },
    /// Run the structure check, rustfmt, clippy and rustdoc, and check the other sets of features
    Lint {
        /// Only check for bundled tuples, long lines and circular imports
        #[arg(long)]
        structure: bool,
    },
    /// Run the compare benchmark, and write a report with charts
    Bench(bench::Options),
    /// Compare imported scenes with Godot's pictures of them
    #[command(disable_help_flag = true)]
    Godot {
        /// The folder, and options; see `--help`
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<String>,
    },
    /// Check that code written for the release still builds
    Compat,
    /// Check other platforms
    Cross {
        /// [default: all]
        platforms: Vec<cross::Platform>,
    },
    /// Package the libraries, and build an app outside the checkout from the packages and from git
    Package,
    /// Draw the pictures of the README and the manual again
    Pictures,
}

const EDITOR: &str = "crates/billboard-editor";

/// The editor has a workspace of its own, because it needs an older wgpu.
fn cargo_for_editor(task: &str) -> Result<std::process::Command> {
    let mut cargo = cargo(task);
    cargo.arg("--manifest-path").arg(shell::root().join(EDITOR).join("Cargo.toml"));
    cargo.arg("--target-dir").arg(shell::output_folder("editor")?);
    Ok(cargo)
}

fn demo(arguments: &[String]) -> Result<()> {
    let has_display = !cfg!(target_os = "linux")
        || ["DISPLAY", "WAYLAND_DISPLAY"]
            .iter()
            .any(|name| std::env::var(name).is_ok_and(|value| !value.is_empty()));
    system::provide(if has_display {
        &[system::VULKAN, system::WINDOW]
    } else {
        &[system::VULKAN]
    })?;
    let mut example = shell::example("particles");
    if !has_display
        && !arguments
            .iter()
            .any(|argument| argument.starts_with("--screenshot") || argument == "--list")
    {
        eprintln!("There is no display, so the demo writes a picture.");
        example.arg("--screenshot").arg(shell::output_folder("")?.join("demo.png"));
    }
    example.args(arguments).current_dir(std::env::current_dir()?).run()
}

fn lint() -> Result<()> {
    structure::run()?;
    cargo("fmt --all --check").run()?;
    for outside in [EDITOR, "benches/peers", "benches/peers/ultraviolet", "examples/eframe"] {
        cargo("fmt --all --check --manifest-path").arg(format!("{outside}/Cargo.toml")).run()?;
    }
    cargo("clippy --workspace --all-targets -- -D warnings").run()?;
    cargo_for_editor("clippy --all-targets")?.args(["--", "-D", "warnings"]).run()?;
    for older in ["wgpu-30", "wgpu-29"] {
        let mut clippy = cargo("clippy -p billboard-gpu --no-default-features --features");
        clippy.args([older, "--", "-D", "warnings"]).run()?;
    }
    cargo("doc --no-deps --workspace --exclude xtask").env("RUSTDOCFLAGS", "-D warnings").run()
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Demo { arguments } => demo(&arguments),
        Task::Edit { arguments } => {
            system::provide(&[system::VULKAN, system::WINDOW])?;
            let mut editor = cargo_for_editor("run --release")?;
            editor.arg("--").args(arguments).current_dir(std::env::current_dir()?).run()
        }
        Task::Test { arguments } => {
            system::provide(&[system::VULKAN, system::VALIDATION, system::OPENGL])?;
            let mut tests = cargo("test --workspace");
            // GPU tests queue for a few shared devices, so few threads would leave cores idle.
            if std::env::var_os("RUST_TEST_THREADS").is_none() {
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                tests.env("RUST_TEST_THREADS", cores.max(8).to_string());
            }
            tests.args(&arguments).run()?;
            // Cargo's own options may name what the editor does not have.
            let are_filters =
                arguments.first().is_none_or(|own| own == "--" || !own.starts_with('-'));
            if are_filters { cargo_for_editor("test")?.args(arguments).run() } else { Ok(()) }
        }
        Task::Lint { structure: true } => structure::run(),
        Task::Lint { structure: false } => lint(),
        Task::Bench(options) => bench::run(&options),
        Task::Godot { arguments } => {
            system::provide(&[system::VULKAN])?;
            shell::example("godot").args(arguments).current_dir(std::env::current_dir()?).run()
        }
        Task::Compat => compat::run(),
        Task::Cross { platforms } => cross::run(&platforms),
        Task::Package => package::run(),
        Task::Pictures => pictures::run(),
    }
}

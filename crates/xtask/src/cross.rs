//! Building and testing for other platforms.

use std::process::Command;

use anyhow::Result;

use crate::shell::{Run, cargo, command, output_folder};
use crate::system::{Need, provide};
use crate::{bevy, browser};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Platform {
    /// Translate every shader variant to SPIR-V, MSL, HLSL and GLSL ES
    Shaders,
    /// Type-check the workspace
    Windows,
    /// Type-check the workspace
    Macos,
    /// Run the core's tests under qemu
    Neon,
    /// Run the particle example in Chromium, on WebGPU and on WebGL2
    Browser,
    /// Test the Bevy plugin, and check the picture of its example
    Bevy,
}

pub const WASM: &str = "wasm32-unknown-unknown";

/// Cargo for another target, whose standard library rustup adds if need be.
pub fn cargo_for(target: &str, task: &str) -> Result<Command> {
    command("rustup", "--quiet target add").arg(target).run()?;
    let mut cargo = cargo(task);
    cargo.args(["--target", target, "--target-dir"]).arg(output_folder("cross")?);
    Ok(cargo)
}

/// The benchmarks are left out, because criterion compiles C.
fn type_check(target: &str) -> Result<()> {
    cargo_for(target, "check --workspace --all-targets --exclude billboard-benches")?.run()
}

fn neon() -> Result<()> {
    provide(&[Need {
        what: "an ARM linker and emulator",
        packages: "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
    }])?;
    cargo_for("aarch64-unknown-linux-gnu", "test -p billboard-core --lib --tests")?
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        )
        .run()
}

pub fn run(chosen: &[Platform]) -> Result<()> {
    for platform in if chosen.is_empty() { clap::ValueEnum::value_variants() } else { chosen } {
        eprintln!("Checking {platform:?}");
        match platform {
            Platform::Shaders => cargo("test --workspace --lib every_variant_translates").run(),
            Platform::Windows => type_check("x86_64-pc-windows-msvc"),
            Platform::Macos => type_check("aarch64-apple-darwin"),
            Platform::Neon => neon(),
            Platform::Browser => browser::run(),
            Platform::Bevy => bevy::run(),
        }?;
        println!("{platform:?}: passed");
    }
    Ok(())
}

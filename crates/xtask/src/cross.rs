//! Building and testing for other platforms.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::browser;
use crate::shell::{Run, cargo, command, output_folder};
use crate::system::{Need, provide};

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
}

pub const WASM: &str = "wasm32-unknown-unknown";

/// Cargo for another target: through rustup if it has the target, and otherwise with Debian's compiler and the
/// standard library's source.
pub fn cargo_for(target: &str, task: &str) -> Result<Command> {
    let mut cargo = if command("rustup", "target add").arg(target).works() {
        cargo(task)
    } else {
        ensure!(
            std::path::Path::new("/etc/debian_version").exists(),
            "install Rust's standard library for {target}"
        );
        provide(&[Need {
            what: "a compiler that can build the standard library",
            packages: "rustc-web cargo-web rust-web-src lld-22",
        }])?;
        let mut debian = command("/usr/bin/cargo", task);
        debian.arg(if target == WASM { "-Zbuild-std=std,panic_abort" } else { "-Zbuild-std" });
        debian.envs([
            ("RUSTC", "/usr/bin/rustc"),
            ("RUSTC_BOOTSTRAP", "1"),
            ("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22"),
        ]);
        debian.env_remove("LD_LIBRARY_PATH");
        debian
    };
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
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu")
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
        }?;
        println!("{platform:?}: passed");
    }
    Ok(())
}

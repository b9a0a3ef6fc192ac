//! Tests the Bevy plugin, and checks the picture of its example.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use image::{Rgb, RgbImage, imageops};

use crate::shell::{Run, cargo, command, output_folder, root};
use crate::{pictures, system};

/// Cargo for the plugin and the peers. With one profile and the whole workspace, Bevy is compiled
/// once for them all.
pub fn cargo_with_bevy(task: &str) -> Result<Command> {
    let mut cargo = cargo(task);
    cargo.args(["--release", "--workspace", "--manifest-path", "benches/peers/Cargo.toml"]);
    cargo.arg("--target-dir").arg(output_folder("hanabi")?);
    Ok(cargo)
}

pub fn programs() -> Result<PathBuf> {
    Ok(output_folder("hanabi")?.join("release"))
}

/// The mean colour of 40 × 40 pixels.
fn around(picture: &RgbImage, x: u32, y: u32) -> [u8; 3] {
    let block = imageops::crop_imm(picture, x - 20, y - 20, 40, 40).to_image();
    let Rgb(mean) = imageops::thumbnail(&block, 1, 1)[(0, 0)];
    mean
}

fn check_campfire() -> Result<()> {
    let path = output_folder("pictures")?.join("campfire.png");
    // Bevy only logs a failure to save, and an old picture must not stand in.
    if path.exists() {
        std::fs::remove_file(&path)?;
    }
    command(programs()?.join("examples/campfire"), "--screenshot")
        .arg(&path)
        .env("BEVY_ASSET_ROOT", root().join("crates/billboard-bevy"))
        .run()?;
    let picture = pictures::open(&path)?;
    let [flames, smoke, sky] =
        [(480, 390), (570, 110), (100, 110)].map(|(x, y)| around(&picture, x, y));
    let file = path.display();
    ensure!(sky.iter().all(|&own| own < 30), "the sky in {file} is {sky:?}, and not dark");
    ensure!(flames[0] > 200 && flames[2] + 40 < flames[0], "the flames in {file} are {flames:?}");
    // Unlit smoke would be a brighter, neutral grey.
    let is_moonlit = smoke[1] > sky[1] + 15 && smoke[1] < 130 && smoke[2] > smoke[1];
    ensure!(is_moonlit, "the smoke in {file} is {smoke:?}, and not moonlit");
    println!("wrote {file}");
    Ok(())
}

pub fn run() -> Result<()> {
    system::provide(&[system::VULKAN])?;
    eprintln!("Building Bevy. The first time takes many minutes.");
    cargo_with_bevy("build --example campfire")?.run()?;
    check_campfire()?;
    cargo_with_bevy("test --lib --test bevy")?.run()?;
    cargo_with_bevy("test --doc")?.run()
}

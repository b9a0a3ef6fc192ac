//! Builds a new app outside the checkout, as a user would, and checks what it draws.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell::{Run, cargo, command, output_folder, root};
use crate::system;

const LIBRARIES: [&str; 4] =
    ["billboard-core", "billboard-shaders", "billboard-gpu", "billboard-godot"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

fn try_app(folder: &Path, dependency: &str, patches: &str) -> Result<()> {
    let manifest = format!(
        "[package]\nname = \"app\"\nedition = \"2024\"\n\n[workspace]\n\n\
         [dependencies]\npollster = \"1\"\nwgpu = \"31\"\nbillboard-gpu = {dependency}\n\n\
         [patch.crates-io]\n{patches}"
    );
    std::fs::create_dir_all(folder.join("src"))?;
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(folder.join("src/main.rs"), include_str!("../app/main.rs"))?;
    cargo("run --target-dir").arg(output_folder("outside")?).current_dir(folder).run()?;

    // On 64 × 64 pixels: a red particle of side 16 in the middle, and a green billboard in the top
    // left corner.
    let pixels = std::fs::read(folder.join("picture.rgba"))?;
    let expected = (0..64 * 64).flat_map(|index| match (index % 64, index / 64) {
        (24..40, 24..40) => [255, 0, 0, 255],
        (0..8, 0..8) => [0, 255, 0, 255],
        _ => [0; 4],
    });
    ensure!(
        pixels.into_iter().eq(expected),
        "the app in {} drew the wrong picture",
        folder.display()
    );
    Ok(())
}

pub fn run() -> Result<()> {
    system::provide(&[system::VULKAN])?;
    let outside = std::env::temp_dir().join(format!("billboard-app-{}", std::process::id()));
    let built = output_folder("")?;
    std::fs::create_dir(&outside)?;
    // The app's build below verifies the packages.
    let mut packaging = cargo("package --allow-dirty --no-verify --target-dir");
    packaging.arg(&built).args(LIBRARIES.map(|name| format!("--package={name}"))).run()?;
    for name in LIBRARIES {
        command("tar", "-xzf")
            .arg(built.join(format!("package/{name}-{VERSION}.crate")))
            .current_dir(&outside)
            .run()?;
    }
    let patches =
        LIBRARIES.map(|name| format!("{name} = {{ path = \"../{name}-{VERSION}\" }}\n")).concat();
    try_app(&outside.join("from-packages"), &format!("\"{VERSION}\""), &patches)?;
    cargo("check --target-dir")
        .arg(output_folder("outside")?)
        .arg(format!("--config=patch.crates-io.billboard-core.path='billboard-core-{VERSION}'"))
        .arg(format!("--manifest-path=billboard-godot-{VERSION}/Cargo.toml"))
        .current_dir(&outside)
        .run()?;
    println!("from the packages: passed");

    let url =
        format!("file:///{}", root().to_string_lossy().replace('\\', "/").trim_start_matches('/'));
    try_app(&outside.join("from-git"), &format!("{{ git = {url:?} }}"), "")?;
    println!("from the last commit in git: passed");
    Ok(std::fs::remove_dir_all(outside)?)
}

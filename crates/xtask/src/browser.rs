//! Builds the particle example for the web, and holds Chromium's pictures against the native ones.

use anyhow::{Context, Result, ensure};

use crate::cross::{WASM, cargo_for};
use crate::pictures;
use crate::shell::{Run, cargo, command, example, output_folder, root};
use crate::system::{self, Need};

/// Block by block.
const SAME_PICTURE: f64 = 0.015;
/// Between them they use every kind of draw, and sub-emitters, collisions and trails.
const EFFECTS: [&str; 3] = ["fountain", "explosion", "fireworks"];

fn build_site(site: &std::path::Path) -> Result<()> {
    cargo_for(WASM, "build -p billboard-examples --example particles")?.run()?;
    // The tool must have exactly the version of the library.
    let id = cargo("pkgid wasm-bindgen").read()?;
    let version = id.trim().rsplit_once('@').context("no version of wasm-bindgen")?.1;
    let tools = output_folder("tools")?;
    cargo("install --quiet --debug wasm-bindgen-cli --bin wasm-bindgen --root")
        .arg(&tools)
        .args(["--version", version])
        .run()?;
    let module = output_folder("cross")?.join(WASM).join("debug/examples/particles.wasm");
    command(tools.join("bin/wasm-bindgen"), "--target web --no-typescript --out-dir")
        .arg(site)
        .arg(module)
        .run()?;
    std::fs::copy(root().join("examples/web/index.html"), site.join("index.html"))?;
    Ok(())
}

pub fn run() -> Result<()> {
    system::provide(&[system::VULKAN, Need { what: "a browser", packages: "chromium" }])?;
    if !command("npm", "--version").works() {
        system::provide(&[Need { what: "Node.js", packages: "nodejs npm" }])?;
    }
    let site = output_folder("web")?;
    let tools = output_folder("tools")?;
    build_site(&site)?;
    command("npm", "install --silent --no-save playwright-core@1 --prefix").arg(&tools).run()?;
    for effect in EFFECTS {
        let native = site.join(format!("{effect}-native.png"));
        example("particles").args([effect, "--size=640x400", "--screenshot"]).arg(&native).run()?;
        for (api, simulator) in [("webgpu", "gpu"), ("webgl2", "auto")] {
            let picture = site.join(format!("{effect}-{api}.png"));
            let query = format!("{effect}&--size=640x400&--still&--sim={simulator}");
            let mut browser = command("node", "examples/web/photograph.cjs");
            browser
                .arg(&site)
                .args([api, &query])
                .arg(&picture)
                .env("NODE_PATH", tools.join("node_modules"))
                .run()?;
            let difference = pictures::difference(&native, &picture)?;
            println!("{effect} on {api} differs from native by {:.1}%", 100.0 * difference);
            ensure!(
                difference < SAME_PICTURE,
                "{} is not like {}",
                picture.display(),
                native.display()
            );
        }
    }
    println!("To see it yourself, serve {} on localhost.", site.display());
    Ok(())
}

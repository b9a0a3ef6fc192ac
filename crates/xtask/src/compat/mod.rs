//! Checks that code written for the release still works with today's libraries.

mod names;
mod semver;
mod wgsl;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::release;
use crate::shell::{Run, cargo, output_folder, root};

const LIBRARIES: [&str; 3] = ["billboard-core", "billboard-shaders", "billboard-gpu"];

pub fn run() -> Result<()> {
    let released = unpack_afresh("compat/release")?;
    check_features(&released)?;
    println!("the released features: passed");

    semver::check(&released, &LIBRARIES)?;
    println!("cargo-semver-checks: passed");

    let examples = examples_on_todays_libraries()?;
    let todays_wgsl = run_probe(&released, &examples)?;
    println!("the released names: passed");

    let released_wgsl = std::fs::read_to_string(released.join("shaders/common/orientation.wgsl"))?;
    let lost = wgsl::lost_declarations(&released_wgsl, &todays_wgsl)?;
    ensure!(lost.is_empty(), "ORIENTATION_WGSL no longer declares:\n{}", lost.join("\n"));
    println!("ORIENTATION_WGSL: passed");

    cargo_in(&examples, "build --examples")?.run()?;
    // This one is on the older wgpu, so it shares few dependencies and is only type-checked.
    cargo_in(&examples.join("eframe"), "check")?.run()?;
    println!("the release's examples: passed");
    Ok(())
}

/// Without the files of an earlier run, which may have been for another release.
fn unpack_afresh(name: &str) -> Result<PathBuf> {
    std::fs::remove_dir_all(output_folder(name)?)?;
    release::unpack(name)
}

/// Builds apart from the workspace, whose own examples have the same names.
fn cargo_in(folder: &Path, task: &str) -> Result<std::process::Command> {
    let mut cargo = cargo(task);
    cargo.arg("--target-dir").arg(output_folder("compat/build")?).current_dir(folder);
    Ok(cargo)
}

/// The libraries' features, and which of them are on by default.
fn features(workspace: &Path) -> Result<BTreeSet<String>> {
    let metadata = cargo("metadata --no-deps --format-version 1").current_dir(workspace).read()?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let mut found = BTreeSet::new();
    for library in LIBRARIES {
        let package = packages.iter().find(|package| package["name"] == library);
        let features = &package.with_context(|| format!("{library} is missing"))?["features"];
        for name in features.as_object().context("cargo lists no features")?.keys() {
            found.insert(format!("{library}: \"{name}\""));
        }
        for name in features["default"].as_array().into_iter().flatten() {
            found.insert(format!("{library}: {name} by default"));
        }
    }
    Ok(found)
}

fn check_features(released: &Path) -> Result<()> {
    let lost: Vec<_> = features(released)?.difference(&features(root())?).cloned().collect();
    ensure!(lost.is_empty(), "released features are gone:\n{}", lost.join("\n"));
    Ok(())
}

/// The folder of the release's examples, in a copy of the release that has no libraries of its own.
fn examples_on_todays_libraries() -> Result<PathBuf> {
    let copy = unpack_afresh("compat/examples")?;
    for folder in ["benches", "crates", "shaders"] {
        std::fs::remove_dir_all(copy.join(folder))?;
    }
    let library = root().join("crates/billboard-gpu");
    let manifest = copy.join("Cargo.toml");
    replace_line(&manifest, "members =", "members = [\"examples\"]")?;
    let dependency = format!("billboard-gpu = {{ path = {library:?} }}");
    replace_line(&manifest, "billboard-gpu =", &dependency)?;

    let manifest = copy.join("examples/eframe/Cargo.toml");
    let text = std::fs::read_to_string(&manifest)?;
    let text = text.replace("\"../../crates/billboard-gpu\"", &format!("{library:?}"));
    std::fs::write(manifest, text)?;
    Ok(copy.join("examples"))
}

fn replace_line(file: &Path, start: &str, replacement: &str) -> Result<()> {
    let text = std::fs::read_to_string(file)?;
    let line = text.lines().find(|line| line.starts_with(start));
    let line = line.with_context(|| format!("{} has no `{start}`", file.display()))?;
    Ok(std::fs::write(file, text.replace(line, replacement))?)
}

/// Runs a program that imports every released name from today's `billboard_gpu`, because
/// cargo-semver-checks does not follow re-exports from another crate. It prints `ORIENTATION_WGSL`.
fn run_probe(released: &Path, examples: &Path) -> Result<String> {
    let mut program = String::from("#![allow(missing_docs, unused_imports)]\n");
    for library in ["billboard-core", "billboard-gpu"] {
        let sources = released.join("crates").join(library).join("src");
        for name in names::public_names(&sources)? {
            program += &format!("use billboard_gpu::{name} as _;\n");
        }
    }
    program += "fn main() { print!(\"{}\", billboard_gpu::ORIENTATION_WGSL); }\n";
    std::fs::create_dir_all(examples.join("src/bin"))?;
    std::fs::write(examples.join("src/bin/released_names.rs"), program)?;
    cargo_in(examples, "run --bin released_names")?
        .read()
        .context("the released names do not build against today's billboard-gpu")
}

//! Gives each WGSL file a constant, so that a new shader needs no list to be kept by hand.

use std::fmt::Write;
use std::path::{Path, PathBuf};

const FOLDERS: [&str; 6] = ["common", "draw", "order", "resolve", "screen", "simulate"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut code = String::new();
    let mut all = String::new();
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
        let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "wgsl"));
        paths.sort();

        writeln!(code, "pub mod {folder} {{")?;
        for path in paths {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = stem.to_uppercase();
            let file = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{folder}/{stem}.wgsl\")");
            writeln!(code, "    pub const {name}: &str = include_str!({file});")?;
            write!(all, "(\"{folder}/{stem}.wgsl\", {folder}::{name}), ")?;
        }
        writeln!(code, "}}")?;
    }
    writeln!(code, "pub const ALL: &[(&str, &str)] = &[{all}];")?;
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("files.rs"), code)?)
}

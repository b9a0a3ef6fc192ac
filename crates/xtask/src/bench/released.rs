//! Holds today's libraries against the released ones.
//!
//! Today's benchmark is built against both. So both sides do the same work and are timed alike,
//! also in cases that are newer than the release.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::compare::Compare;
use super::rivalry;
use crate::report::milliseconds;
use crate::shell::{output_folder, root};
use crate::{release, turns};

/// The case that plays every effect file of the release.
pub const GALLERY: &str = "gallery";
const NAME: &str = "the release";
/// Where its pictures go, within the report's folder.
const PICTURES: &str = "released";

pub struct Release {
    workspace: PathBuf,
    compare: Compare,
}

fn replace_folder(from: &Path, to: &Path) -> Result<()> {
    if to.exists() {
        fs::remove_dir_all(to)?;
    }
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            replace_folder(&entry.path(), &copy)?;
        } else {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}

impl Release {
    pub fn build() -> Result<Self> {
        eprintln!("Building the benchmark against the release, {}.", release::COMMIT);
        let workspace = release::unpack("bench-release")?;
        let manifest = fs::read_to_string(root().join("benches/Cargo.toml"))?;
        let manifest = manifest.replace("default = [\"unreleased\"]", "");
        fs::write(workspace.join("benches/Cargo.toml"), manifest)?;
        replace_folder(&root().join("benches/compare"), &workspace.join("benches/compare"))?;
        // Cargo knows a member by its name, version and path within the workspace. In a shared
        // target folder it would take today's libraries for the released ones.
        let target = workspace.join("target");
        let pictures = output_folder(&format!("bench/{PICTURES}"))?;
        let compare = Compare::build(&workspace, Some(&target), pictures)?;
        Ok(Self { workspace, compare })
    }

    pub fn race(&self, ours: &Compare, case: &str, rounds: u8) -> Result<Vec<Value>> {
        if case == GALLERY {
            self.race_gallery(ours, rounds)
        } else if case.ends_with(".ron") || self.compare.cases()?.iter().any(|own| own == case) {
            rivalry::typical_of(rounds, || self.round(ours, case))
        } else {
            ours.run(case)
        }
    }

    fn round(&self, ours: &Compare, case: &str) -> Result<Vec<Value>> {
        let mut sides = turns::play([ours.command(case), self.compare.command(case)])?;
        let mut outcomes = sides.remove(0);
        for (outcome, theirs) in outcomes.iter_mut().zip(&sides[0]) {
            rivalry::add_baseline(outcome, NAME, theirs)?;
            if let Some(picture) = theirs["picture"].as_str() {
                let picture = format!("{PICTURES}/{picture}");
                rivalry::compare_pictures(outcome, &ours.pictures, &picture)?;
            }
            // Otherwise work that was only put off would look like a gain.
            if let Some(ms) = theirs.get("first_frame_ms") {
                outcome["released_first_frame_ms"] = ms.clone();
            }
        }
        Ok(outcomes)
    }

    fn effect_files(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.workspace.join("examples/effects"))? {
            files.push(entry?.path());
        }
        files.retain(|path| path.extension().is_some_and(|extension| extension == "ron"));
        files.sort();
        ensure!(!files.is_empty(), "the release has no effect files");
        Ok(files)
    }

    /// Each file on both simulators, and then a mean for each simulator.
    fn race_gallery(&self, ours: &Compare, rounds: u8) -> Result<Vec<Value>> {
        let mut outcomes = Vec::new();
        for file in self.effect_files()? {
            eprintln!(" {}", file.file_name().unwrap_or_default().display());
            outcomes.extend(self.race(ours, &file.to_string_lossy(), rounds)?);
        }
        let means = ["", "-cpu"].map(|suffix| mean_of(&outcomes, suffix));
        outcomes.extend(means);
        Ok(outcomes)
    }
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// The geometric mean of the files' cases that have this suffix.
fn mean_of(outcomes: &[Value], suffix: &str) -> Value {
    let ending = format!(".ron{suffix}");
    let chosen: Vec<_> = outcomes
        .iter()
        .filter(|outcome| outcome["case"].as_str().is_some_and(|case| case.ends_with(&ending)))
        .collect();
    let ours = geometric_mean(chosen.iter().copied().map(milliseconds));
    let theirs =
        geometric_mean(chosen.iter().map(|outcome| milliseconds(&outcome["baselines"][0])));
    json!({
        "case": format!("{GALLERY}{suffix}"),
        "ms": ours,
        "effects_in_geometric_mean": chosen.len(),
        "baselines": [{ "name": NAME, "ms": theirs, "ratio": theirs / ours }],
    })
}

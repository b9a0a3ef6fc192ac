//! Sets an outcome of ours beside that of a rival: a peer or the release.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::pictures;
use crate::report::milliseconds;

/// How much two pictures of one workload may differ, block by block. Random numbers can differ.
const SAME_PICTURE: f64 = 0.08;

/// Makes the rival the first baseline, ahead of any that the case has of its own.
pub fn add_baseline(ours: &mut Value, name: &str, theirs: &Value) -> Result<()> {
    ensure!(
        theirs["adapter"].is_null() || theirs["adapter"] == ours["adapter"],
        "{name} chose another adapter; set WGPU_BACKEND"
    );
    let ms = milliseconds(theirs);
    let baseline = json!({ "name": name, "ms": ms, "ratio": ms / milliseconds(ours) });
    ours["baselines"].as_array_mut().context("an outcome has no baselines")?.insert(0, baseline);
    Ok(())
}

/// Notes whether the rival drew what we drew. Its picture is a path within the report's folder.
pub fn compare_pictures(ours: &mut Value, folder: &Path, their_picture: &str) -> Result<()> {
    let our_picture = ours["picture"].as_str().context("the case saved no picture")?;
    let difference = pictures::difference(&folder.join(their_picture), &folder.join(our_picture))?;
    ours["rival_picture"] = json!(their_picture);
    ours["picture_difference"] = json!((difference * 1e3).round() / 1e3);
    // Two black pictures give NaN, and so they fail too.
    ours["same_picture"] = json!(difference < SAME_PICTURE);
    Ok(())
}

/// Plays some rounds, and keeps for each outcome the round with the median ratio to its rival.
pub fn typical_of(rounds: u8, mut play: impl FnMut() -> Result<Vec<Value>>) -> Result<Vec<Value>> {
    let mut runs_by_case: Vec<Vec<Value>> = Vec::new();
    for round in 1..=rounds {
        eprintln!("  round {round} of {rounds}");
        let outcomes = play()?;
        runs_by_case.resize(outcomes.len(), Vec::new());
        for (runs, outcome) in runs_by_case.iter_mut().zip(outcomes) {
            runs.push(outcome);
        }
    }
    Ok(runs_by_case.into_iter().map(median_by_ratio).collect())
}

fn median_by_ratio(mut runs: Vec<Value>) -> Value {
    let ratio = |run: &Value| run["baselines"][0]["ratio"].as_f64().unwrap_or(f64::NAN);
    runs.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    runs.swap_remove(runs.len() / 2)
}

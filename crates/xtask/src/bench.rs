//! Runs the compare benchmark and the peer, taking turns.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::shell::{Run, cargo, command, output_folder};
use crate::{pictures, report, system, turns};

const PEER_CASES: [&str; 3] = ["dust", "smoke", "crowd"];
/// How much two pictures of one workload may differ, block by block. Their random numbers differ.
const SAME_PICTURE: f64 = 0.08;
const COMPARE: &str = "bench --quiet --bench compare --";

fn compare(case: &str, pictures: &Path) -> Command {
    let mut command = cargo(COMPARE);
    command.args([case, "--json", "--pictures"]).arg(pictures);
    command
}

fn parse(lines: &str) -> Result<Vec<Value>> {
    Ok(lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

fn build_peer() -> Result<PathBuf> {
    eprintln!("Building bevy_hanabi. The first time takes many minutes.");
    let folder = output_folder("hanabi")?;
    cargo("build --release --manifest-path benches/peers/hanabi/Cargo.toml --target-dir")
        .arg(&folder)
        .run()?;
    Ok(folder.join("release/hanabi-peer"))
}

/// The peer's case that a case of ours is held against.
fn family(case: &str) -> Option<&'static str> {
    PEER_CASES
        .into_iter()
        .find(|family| case.split('-').next() == Some(family) && !case.contains('.'))
}

pub fn milliseconds(outcome: &Value) -> f64 {
    outcome["ms"].as_f64().unwrap_or(f64::NAN)
}

/// The run with the median ratio.
fn typical(mut runs: Vec<Value>) -> Value {
    let ratio = |run: &Value| run["baselines"][0]["ratio"].as_f64().unwrap_or(f64::NAN);
    runs.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    runs.swap_remove(runs.len() / 2)
}

/// In each round, the peer and all these cases take turns.
fn against_peer(
    peer: &Path,
    family: &str,
    cases: &[&str],
    rounds: u8,
    folder: &Path,
) -> Result<Vec<Value>> {
    let (picture, mut runs) =
        (folder.join(format!("{family}-hanabi.png")), vec![Vec::new(); cases.len()]);
    for round in 1..=rounds {
        eprintln!("  round {round} of {rounds}, in turns with bevy_hanabi");
        let mut theirs = command(peer, family);
        theirs.arg(&picture);
        let mut outcomes =
            turns::play(cases.iter().map(|case| compare(case, folder)).chain([theirs]))?;
        let theirs = outcomes.pop().context("no result")?;
        for ((case, mut outcome), runs) in cases.iter().zip(outcomes).zip(&mut runs) {
            let difference = pictures::difference(&picture, &folder.join(format!("{case}.png")))?;
            ensure!(
                difference < SAME_PICTURE,
                "`{case}` and the peer drew different pictures; see {}",
                folder.display()
            );
            ensure!(
                theirs["adapter"] == outcome["adapter"],
                "the peer chose another adapter; set WGPU_BACKEND"
            );
            let (ms, ratio) =
                (milliseconds(&theirs), milliseconds(&theirs) / milliseconds(&outcome));
            outcome["picture_difference"] = json!((difference * 1e3).round() / 1e3);
            outcome["baselines"] =
                json!([{ "name": "bevy_hanabi 0.19", "ms": ms, "ratio": ratio }]);
            runs.push(outcome);
        }
    }
    Ok(runs.into_iter().map(typical).collect())
}

pub fn run(peers: bool, rounds: u8, mut cases: Vec<String>) -> Result<()> {
    system::provide(&[system::VULKAN])?;
    cargo("bench --bench compare --no-run").run()?;
    for file in cases.iter_mut().filter(|case| case.ends_with(".ron")) {
        *file = std::path::absolute(&file)?.to_string_lossy().into_owned();
    }
    if cases.is_empty() {
        cases = cargo(COMPARE).arg("--list").read()?.lines().map(String::from).collect();
    }
    let (folder, peer) = (output_folder("bench")?, peers.then(build_peer).transpose()?);
    let cases: Vec<_> = cases.iter().map(String::as_str).collect();
    let groups: Vec<_> =
        cases.chunk_by(|a, b| peers && family(a).is_some() && family(a) == family(b)).collect();
    let mut outcomes = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        eprintln!("[{}/{}] {}", index + 1, groups.len(), group.join(", "));
        let new = match peer.as_ref().zip(family(group[0])) {
            Some((peer, family)) => against_peer(peer, family, group, rounds, &folder)?,
            None => parse(&compare(group[0], &folder).read()?)?,
        };
        new.iter().for_each(|outcome| println!("{}", report::summary(outcome)));
        outcomes.extend(new);
    }
    std::fs::write(folder.join("results.json"), serde_json::to_string_pretty(&outcomes)?)?;
    std::fs::write(folder.join("report.html"), report::html(&outcomes))?;
    println!("wrote {}", folder.join("report.html").display());
    Ok(())
}

//! Runs the compare benchmark, alone or in turns with its rivals, and writes the report.

mod compare;
mod peers;
mod released;
mod rivalry;

use anyhow::{Result, ensure};
use serde_json::Value;

use self::compare::Compare;
use crate::shell::{output_folder, root};
use crate::{report, system};

#[derive(clap::Args)]
pub struct Options {
    /// Also run bevy_hanabi, bevy_enoki and bevy_firework, whose first build takes many minutes
    #[arg(long)]
    peers: bool,
    /// Also run each case on the released libraries. Adds the case `gallery`: the released effects
    #[arg(long, conflicts_with = "peers")]
    against_release: bool,
    /// How often each case is run beside its peers or the release
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// Cases, or effect files to profile [default: every case]
    cases: Vec<String>,
}

/// Checks every name now, so that a slip does not end a long run halfway.
fn choose_cases(options: &Options, compare: &Compare) -> Result<Vec<String>> {
    let mut known = compare.cases()?;
    if options.against_release {
        known.push(released::GALLERY.to_owned());
    }
    if options.cases.is_empty() {
        return Ok(known);
    }
    let mut chosen = Vec::new();
    for case in &options.cases {
        if case.ends_with(".ron") {
            chosen.push(std::path::absolute(case)?.to_string_lossy().into_owned());
        } else {
            ensure!(
                case != released::GALLERY || options.against_release,
                "`{case}` needs --against-release"
            );
            ensure!(
                known.contains(case),
                "`{case}` is neither a .ron file nor a case: {}",
                known.join(", ")
            );
            chosen.push(case.clone());
        }
    }
    Ok(chosen)
}

pub fn run(options: &Options) -> Result<()> {
    system::provide(&[system::VULKAN])?;
    let folder = output_folder("bench")?;
    let ours = Compare::build(root(), None, folder.clone())?;
    let cases = choose_cases(options, &ours)?;
    let peers = options.peers.then(peers::Peers::build).transpose()?;
    let release = options.against_release.then(released::Release::build).transpose()?;

    let share_a_peer = |a: &String, b: &String| options.peers && peers::share_a_case(a, b);
    let groups: Vec<_> = cases.chunk_by(share_a_peer).collect();
    let mut outcomes = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        eprintln!("[{}/{}] {}", index + 1, groups.len(), group.join(", "));
        let new = if let Some(peers) = &peers {
            peers.race(&ours, group, options.rounds)?
        } else if let Some(release) = &release {
            release.race(&ours, &group[0], options.rounds)?
        } else {
            ours.run(&group[0])?
        };
        new.iter().for_each(|outcome| println!("{}", report::summary(outcome)));
        outcomes.extend(new);
    }

    std::fs::write(folder.join("results.json"), serde_json::to_string_pretty(&outcomes)?)?;
    std::fs::write(folder.join("report.html"), report::html(&outcomes))?;
    println!("wrote {}", folder.join("report.html").display());
    require_same_pictures(&outcomes)
}

/// It comes last, so that the report is there to show the pictures side by side.
fn require_same_pictures(outcomes: &[Value]) -> Result<()> {
    let differing = outcomes.iter().filter(|outcome| outcome["same_picture"] == false);
    let cases: Vec<_> = differing.filter_map(|outcome| outcome["case"].as_str()).collect();
    ensure!(
        cases.is_empty(),
        "the two sides drew different pictures, so these ratios do not count: {}",
        cases.join(", ")
    );
    Ok(())
}

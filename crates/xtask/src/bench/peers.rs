//! Holds our cases against the Bevy particle libraries in `benches/peers`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::compare::Compare;
use super::rivalry;
use crate::shell::{Run, command};
use crate::{bevy, turns};

/// Each case of hanabi's, and those of ours that draw the same picture.
const FRAME_CASES: [(&str, &[&str]); 6] = [
    ("embers", &["embers", "embers-cpu", "embers-splat", "embers-matrices"]),
    ("puffs", &["puffs", "puffs-half"]),
    ("variety", &["variety", "variety-cpu"]),
    ("dust", &["dust", "dust-cpu", "dust-splat"]),
    ("smoke", &["smoke", "smoke-cpu", "smoke-half"]),
    ("crowd", &["crowd", "crowd-cpu"]),
];

/// Those that our Bevy plugin also runs, in the same app as hanabi.
const PLUGIN_CASES: [&str; 2] = ["embers", "variety"];

/// A case that times a step on the CPU.
struct UpdateCase {
    ours: &'static str,
    theirs: &'static str,
    particles: u64,
}

const UPDATE_CASES: [UpdateCase; 2] = [
    UpdateCase { ours: "update-dust", theirs: "dust", particles: 1_000_000 },
    UpdateCase { ours: "update-crowd", theirs: "crowd", particles: 1000 * 100 },
];

fn hanabi_case(ours: &str) -> Option<&'static str> {
    FRAME_CASES.iter().find(|(_, cases)| cases.contains(&ours)).map(|(theirs, _)| *theirs)
}

/// Whether one run of a peer serves both cases.
pub fn share_a_case(first: &str, second: &str) -> bool {
    hanabi_case(first).is_some() && hanabi_case(first) == hanabi_case(second)
}

fn picture_name(peer: &str, case: &str) -> String {
    format!("{case}-{peer}.png")
}

pub struct Peers {
    programs: PathBuf,
}

impl Peers {
    pub fn build() -> Result<Self> {
        eprintln!("Building the peers. The first time takes many minutes.");
        bevy::cargo_with_bevy("build --bins")?.run()?;
        Ok(Self { programs: bevy::programs()? })
    }

    /// Runs a group of cases that share a peer's case, or one other case.
    pub fn race(&self, ours: &Compare, group: &[String], rounds: u8) -> Result<Vec<Value>> {
        let first = &group[0];
        if let Some(theirs) = hanabi_case(first) {
            rivalry::typical_of(rounds, || self.frame_round(ours, group, theirs))
        } else if let Some(case) = UPDATE_CASES.iter().find(|case| case.ours == first) {
            rivalry::typical_of(rounds, || self.update_round(ours, case))
        } else {
            ours.run(first)
        }
    }

    fn command(&self, peer: &str, case: &str) -> Command {
        command(self.programs.join(format!("{peer}-peer")), case)
    }

    /// The command for a frame case, which saves its picture beside ours.
    fn drawing(&self, peer: &str, case: &str, ours: &Compare) -> Result<Command> {
        let path = ours.pictures.join(picture_name(peer, case));
        // Bevy only logs a failure to save, and an old picture must not stand in.
        if path.exists() {
            std::fs::remove_file(&path)?;
        }
        let mut command = self.command(peer, case);
        command.arg(path);
        Ok(command)
    }

    fn frame_round(&self, ours: &Compare, group: &[String], case: &str) -> Result<Vec<Value>> {
        let mut commands: Vec<_> = group.iter().map(|case| ours.command(case)).collect();
        let has_plugin = PLUGIN_CASES.contains(&case) && group.iter().any(|own| own == case);
        if has_plugin {
            commands.push(self.drawing("plugin", case, ours)?);
        }
        commands.push(self.drawing("hanabi", case, ours)?);
        let mut outcomes = turns::play(commands)?.concat();
        let theirs = outcomes.pop().context("no result")?;
        if let Some(plugin) = outcomes.last_mut().filter(|_| has_plugin) {
            plugin["case"] = json!(format!("{case}-bevy"));
            plugin["picture"] = json!(picture_name("plugin", case));
            plugin["baselines"] = json!([]);
        }
        let picture = picture_name("hanabi", case);
        for outcome in &mut outcomes {
            rivalry::add_baseline(outcome, "bevy_hanabi 0.19", &theirs)?;
            rivalry::compare_pictures(outcome, &ours.pictures, &picture)?;
        }
        Ok(outcomes)
    }

    fn update_round(&self, ours: &Compare, case: &UpdateCase) -> Result<Vec<Value>> {
        let commands = [
            ours.command(case.ours),
            self.command("enoki", case.theirs),
            self.command("firework", case.theirs),
        ];
        let outcomes = turns::play(commands)?.concat();
        for (side, outcome) in ["billboard", "bevy_enoki", "bevy_firework"].iter().zip(&outcomes) {
            ensure!(
                outcome["particles"] == case.particles,
                "{side} stepped {} particles, and `{}` needs {}",
                outcome["particles"],
                case.ours,
                case.particles
            );
        }
        let mut outcome = outcomes[0].clone();
        rivalry::add_baseline(&mut outcome, "bevy_firework 0.10", &outcomes[2])?;
        // The faster peer goes first, because the first ratio chooses the round.
        rivalry::add_baseline(&mut outcome, "bevy_enoki 0.7", &outcomes[1])?;
        Ok(vec![outcome])
    }
}

//! Builds the compare benchmark, and runs its cases.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{Run, cargo, command};

pub struct Compare {
    executable: PathBuf,
    /// Where it saves each case's last frame.
    pub pictures: PathBuf,
}

fn parse(lines: &str) -> Result<Vec<Value>> {
    Ok(lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

impl Compare {
    /// Builds that of a workspace, in cargo's usual folder unless `target` names another.
    pub fn build(workspace: &Path, target: Option<&Path>, pictures: PathBuf) -> Result<Self> {
        let mut build = cargo("bench --bench compare --no-run");
        build.arg("--message-format=json-render-diagnostics").current_dir(workspace);
        if let Some(target) = target {
            build.arg("--target-dir").arg(target);
        }
        let messages = parse(&build.read()?)?;
        let executable = messages
            .iter()
            .filter(|message| message["target"]["name"] == "compare")
            .find_map(|message| message["executable"].as_str())
            .context("cargo did not say where the benchmark is")?;
        Ok(Self { executable: executable.into(), pictures })
    }

    pub fn cases(&self) -> Result<Vec<String>> {
        Ok(command(&self.executable, "--list").read()?.lines().map(String::from).collect())
    }

    /// The command for a case or an effect file.
    pub fn command(&self, case: &str) -> Command {
        let mut command = command(&self.executable, "--json --pictures");
        command.arg(&self.pictures).arg(case);
        command
    }

    /// A case gives one outcome, and a file one for each simulator.
    pub fn run(&self, case: &str) -> Result<Vec<Value>> {
        parse(&self.command(case).read()?)
    }
}

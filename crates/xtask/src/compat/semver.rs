//! Runs cargo-semver-checks.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, cargo, command, output_folder};

const TOOL: &str = "cargo-semver-checks";
/// It must be able to read the rustdoc JSON of the toolchain in use.
const VERSION: &str = "0.51.0";

/// The pinned version of the tool, installed under `target` unless it is on the path.
fn provide() -> Result<PathBuf> {
    let tools = output_folder("tools")?;
    let own_copy = tools.join("bin").join(TOOL);
    for program in [Path::new(TOOL), &own_copy] {
        let output = command(program, "--version").output();
        if output.is_ok_and(|output| output.stdout.trim_ascii().ends_with(VERSION.as_bytes())) {
            return Ok(program.to_owned());
        }
    }
    eprintln!("Installing {TOOL} {VERSION} into {}, which takes some minutes.", tools.display());
    cargo("install --locked --debug --config profile.dev.debug=false --root")
        .arg(tools)
        .args([TOOL, "--version", VERSION])
        .run()?;
    Ok(own_copy)
}

/// The number in the line `Checked [0.1s] 196 checks: 196 pass, 56 skip`.
fn checks_run(log: &str) -> Option<u32> {
    log.split_once(" checks: ")?.0.rsplit(' ').next()?.parse().ok()
}

pub fn check(released: &Path, libraries: &[&str]) -> Result<()> {
    let tool = provide()?;
    for library in libraries {
        eprintln!("Comparing {library} with the release");
        // The tool would skip the lints that a new version number excuses, so it is told the kind
        // of release: one that may add, and may not break.
        let output =
            command(&tool, "semver-checks --release-type minor --default-features --color never")
                .args(["--package", library, "--baseline-root"])
                .arg(released)
                .output()
                .with_context(|| format!("cannot start {TOOL}"))?;
        let log = String::from_utf8_lossy(&output.stderr);
        eprint!("{log}{}", String::from_utf8_lossy(&output.stdout));
        ensure!(output.status.success(), "{library} did not pass {TOOL}");
        ensure!(checks_run(&log).is_some_and(|count| count > 0), "{TOOL} ran no lints");
    }
    Ok(())
}

//! The last release, which today's code is held against.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::shell::{Run, command, output_folder};

/// The released commit.
pub const COMMIT: &str = "c29abfa";

/// Unpacks the release's files into a folder under `target`, and returns that folder.
pub fn unpack(name: &str) -> Result<PathBuf> {
    let folder = output_folder(name)?;
    let archive = folder.join("release.tar");
    command("git", "archive --output")
        .arg(&archive)
        .arg(COMMIT)
        .run()
        .context("the release is not in this clone; run `git fetch --unshallow`")?;
    command("tar", "-xf").arg(&archive).current_dir(&folder).run()?;
    std::fs::remove_file(archive)?;
    Ok(folder)
}

//! The rules of the house style that rustfmt and clippy do not know.

mod cycles;
mod modules;
#[cfg(test)]
mod tests;
mod tuples;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use self::modules::ModuleTree;
use crate::shell::root;

const MAX_LINE_LENGTH: usize = 100;
/// The crates whose modules must not import each other in a circle.
const LAYERED_CRATES: [&str; 2] =
    ["crates/billboard-core/src/lib.rs", "crates/billboard-gpu/src/lib.rs"];

/// The text of each file, by its path from the repository's root.
type Sources = BTreeMap<PathBuf, String>;

fn read_sources(folder: &Path, sources: &mut Sources) -> Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if !is_hidden && entry.file_name() != "target" {
                read_sources(&path, sources)?;
            }
        } else if path.extension().is_some_and(|kind| kind == "rs" || kind == "wgsl") {
            let text = std::fs::read_to_string(&path)
                .with_context(|| format!("cannot read {}", path.display()))?;
            sources.insert(path.strip_prefix(root())?.to_owned(), text);
        }
    }
    Ok(())
}

/// Every breach of a rule, each beginning with its file and line.
fn problems(sources: &Sources, crate_roots: &[&str]) -> Result<Vec<String>> {
    let mut problems = Vec::new();
    for (path, text) in sources {
        let file = path.display();
        for (line, content) in (1..).zip(text.lines()) {
            let length = content.chars().count();
            if length > MAX_LINE_LENGTH {
                problems.push(format!(
                    "{file}:{line}: {length} characters; wrap the line at {MAX_LINE_LENGTH}"
                ));
            }
        }
        if path.extension().is_some_and(|kind| kind == "rs") {
            let tokens = syn::parse_str(text).with_context(|| format!("cannot parse {file}"))?;
            for (line, advice) in tuples::find(tokens) {
                problems.push(format!("{file}:{line}: {advice}"));
            }
        }
    }
    for crate_root in crate_roots {
        let tree = ModuleTree::load(sources, Path::new(crate_root))?;
        problems.extend(cycles::find(&tree.imports()));
    }
    Ok(problems)
}

pub fn run() -> Result<()> {
    let mut sources = Sources::new();
    read_sources(root(), &mut sources)?;
    let problems = problems(&sources, &LAYERED_CRATES)?;
    for problem in &problems {
        println!("{problem}");
    }
    ensure!(problems.is_empty(), "the structure check found {} problems", problems.len());
    println!("the structure of {} files: passed", sources.len());
    Ok(())
}

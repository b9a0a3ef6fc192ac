//! Keeps the manual true. Its Rust samples are doctests of this crate.

use std::path::{Path, PathBuf};

use billboard_examples::campfire_steps;
use billboard_gpu::Effect;

fn pages() -> Vec<(PathBuf, String)> {
    let root = super::folder().with_file_name("");
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.is_file()).chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_sample_effect_loads_without_a_warning() {
    let mut effects = campfire_steps().unwrap();
    assert_eq!(effects.len(), 5);
    for (_, page) in pages().iter().filter(|page| !page.0.ends_with("tutorial.md")) {
        let samples = page.split("```ron").skip(1).map(|rest| rest.split("```").next().unwrap());
        effects.extend(samples.map(|text| Effect::from_ron(text).unwrap()));
    }
    assert!(effects.len() > 10);
    effects.iter().for_each(|effect| assert_eq!(effect.warnings(), []));
}

/// As Markdown renderers name them.
fn anchors(path: &Path) -> Vec<String> {
    let slug = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|own: char| !own.is_alphanumeric() && own != '-', "")
    };
    let page = std::fs::read_to_string(path).unwrap();
    page.lines().filter(|line| line.starts_with('#')).map(slug).collect()
}

#[test]
fn every_link_and_picture_leads_somewhere() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let is_there =
                target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()));
            assert!(is_there, "{} has {link}", path.display());
        }
    }
}

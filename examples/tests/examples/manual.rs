//! Keeps the manual true. Its Rust samples are doctests of this crate.

use billboard_gpu::Effect;

fn read(path: &str) -> String {
    std::fs::read_to_string(super::folder().with_file_name(path)).unwrap()
}

#[test]
fn every_sample_effect_loads() {
    let pages = [
        "README.md",
        "docs/effects.md",
        "docs/control.md",
        "docs/materials.md",
        "docs/effect-reference.md",
    ]
    .map(read)
    .concat();
    let samples = pages
        .split("```ron")
        .skip(1)
        .map(|rest| Effect::from_ron(rest.split("```").next().unwrap()).unwrap());
    assert!(samples.count() >= 4);
}

//! Keeps the manual true. Its Rust samples are doctests of this crate.

use billboard_gpu::Effect;

fn read(path: &str) -> String {
    std::fs::read_to_string(super::folder().with_file_name(path)).unwrap()
}

#[test]
fn every_sample_effect_loads() {
    let pages = ["README.md", "docs/effects.md", "docs/effect-reference.md"].map(read).concat();
    let samples = pages
        .split("```ron")
        .skip(1)
        .map(|rest| Effect::from_ron(rest.split("```").next().unwrap()).unwrap());
    assert!(samples.count() >= 4);
}

#[test]
fn the_reference_has_every_field_and_variant() {
    let (reference, sample) = (
        read("docs/effect-reference.md"),
        read("crates/billboard-core/tests/core/every_field.ron"),
    );
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
    }
    let described: Vec<_> = reference.split('`').skip(1).step_by(2).flat_map(words).collect();
    let used = sample.split_once('\n').unwrap().1.split('"').step_by(2).flat_map(words);
    let missing: Vec<_> = used
        .filter(|word| word.starts_with(char::is_alphabetic) && !described.contains(word))
        .collect();
    assert_eq!(missing, [""; 0]);
}

//! Every effect on both simulators. After judging a change by eye, run with `BLESS=1` to keep its
//! pictures.

use std::path::PathBuf;
use std::sync::Once;

use billboard_examples::{Demo, Exhibit, GALLERY, Gpu, Photo, Stage};
use billboard_gpu::glam::{UVec2, Vec3};
use billboard_gpu::{Effect, Scene, Simulator};
use image::RgbImage;

use crate::snapshot::{Snapshot, assert_each_missing_part_is_noticed};

/// As a share of how much the effect changes the empty stage.
const TOLERANCE: f32 = 0.1;
/// Further moments, in seconds, for the parts that are gone by an effect's best time.
const EARLY_MOMENTS: [(&str, f32); 1] = [("explosion", 0.15)];

struct Nothing;

impl Demo for Nothing {
    fn caption(&self, _: &Stage) -> String {
        String::new()
    }
}

fn new_stage() -> Stage {
    Stage::new(Gpu::headless().unwrap(), Photo::FORMAT, UVec2::new(256, 160)).unwrap()
}

/// The effect in the exhibit's setting, at its `best_time`.
fn picture(stage: &mut Stage, exhibit: &Exhibit, effect: &Effect, on: Simulator) -> RgbImage {
    stage.scene = Scene::new(&stage.renderer);
    exhibit.arrange(stage).unwrap();
    stage.scene.spawn_on(on, effect, Vec3::ZERO).unwrap();
    stage.play(&mut Nothing, exhibit.best_time).unwrap();
    stage.photograph(&mut Nothing).unwrap()
}

/// The exhibit at each of its moments, and the file of its snapshot.
fn moments(exhibit: &Exhibit) -> Vec<(PathBuf, Exhibit)> {
    let path = |suffix| {
        super::folder().join(format!("tests/examples/snapshots/{}{suffix}.png", exhibit.name))
    };
    let mut moments = vec![(path(""), *exhibit)];
    if let Some(&(_, seconds)) = EARLY_MOMENTS.iter().find(|moment| moment.0 == exhibit.name) {
        let mut early = *exhibit;
        early.best_time = seconds;
        moments.push((path("-early"), early));
    }
    moments
}

fn bless() {
    let mut stage = new_stage();
    for (path, exhibit) in GALLERY.iter().flat_map(moments) {
        let draw = |effect: &Effect| picture(&mut stage, &exhibit, effect, Simulator::Cpu);
        Snapshot::write(&path, &Effect::from_ron(exhibit.text).unwrap(), draw);
    }
}

fn snapshots(exhibit: &Exhibit, effect: &Effect) -> Vec<(Snapshot, Exhibit)> {
    // Two tests read the files at once, and neither may see them half written.
    static BLESSING: Once = Once::new();
    if std::env::var_os("BLESS").is_some() {
        BLESSING.call_once(bless);
    }
    let moments = moments(exhibit).into_iter();
    moments.map(|(path, moment)| (Snapshot::read(&path, effect, TOLERANCE), moment)).collect()
}

#[test]
fn each_effect_looks_the_same_on_both_simulators_and_as_its_snapshot() {
    let mut stage = new_stage();
    for exhibit in GALLERY {
        let effect = Effect::from_ron(exhibit.text).unwrap();
        for (snapshot, moment) in snapshots(exhibit, &effect) {
            let label = format!("{} at {} s", moment.name, moment.best_time);
            let cpu = picture(&mut stage, &moment, &effect, Simulator::Cpu);
            let gpu = picture(&mut stage, &moment, &effect, Simulator::Gpu);
            assert_eq!(snapshot.compare(&cpu), Ok(()), "{label} on the CPU");
            assert_eq!(snapshot.compare(&gpu), Ok(()), "{label} on the GPU");
            let difference = snapshot.difference(&cpu, &gpu);
            assert!(difference < TOLERANCE, "{label}: the simulators differ by {difference}");
        }
    }
}

/// That is a property of the snapshots, so all are tried when they are renewed, and else a few.
#[test]
fn a_snapshot_notices_each_missing_emitter_trail_and_ribbon() {
    let mut stage = new_stage();
    let step = if std::env::var_os("BLESS").is_some() { 1 } else { 5 };
    for exhibit in GALLERY.iter().step_by(step) {
        let effect = Effect::from_ron(exhibit.text).unwrap();
        let snapshots = snapshots(exhibit, &effect);
        assert_each_missing_part_is_noticed(exhibit.name, &effect, &snapshots, |rest, moment| {
            picture(&mut stage, moment, rest, Simulator::Cpu)
        });
    }
}

#[test]
fn the_gallery_lists_every_file() {
    let files = std::fs::read_dir(super::folder().join("effects")).unwrap();
    assert_eq!(files.count(), GALLERY.len());
}

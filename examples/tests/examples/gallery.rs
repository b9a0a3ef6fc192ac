//! Every effect on both simulators. After judging a change by eye, run with `BLESS=1` to keep its
//! pictures.

use billboard_examples::{Demo, Exhibit, GALLERY, Gpu, Photo, Stage};
use billboard_gpu::glam::{UVec2, Vec3};
use billboard_gpu::{Effect, Scene, Simulator};
use image::{RgbImage, imageops};

struct Nothing;

impl Demo for Nothing {
    fn caption(&self, _: &Stage) -> String {
        String::new()
    }
}

fn picture(stage: &mut Stage, exhibit: &Exhibit, simulator: Option<Simulator>) -> RgbImage {
    stage.scene = Scene::new(&stage.renderer);
    exhibit.arrange(stage).unwrap();
    if let Some(simulator) = simulator {
        stage
            .scene
            .spawn_on(simulator, &Effect::from_ron(exhibit.text).unwrap(), Vec3::ZERO)
            .unwrap();
        stage.play(&mut Nothing, exhibit.best_time).unwrap();
    }
    stage.photograph(&mut Nothing).unwrap()
}

/// Blurring first forgives a driver's rounding of edges.
fn distance(a: &RgbImage, b: &RgbImage) -> f32 {
    let [a, b] = [a, b].map(|picture| imageops::thumbnail(picture, 64, 40));
    a.iter().zip(b.iter()).map(|(a, b)| (f32::from(*a) - f32::from(*b)).powi(2)).sum::<f32>().sqrt()
}

#[test]
fn each_effect_looks_the_same_on_both_simulators_and_as_its_snapshot() {
    let mut stage =
        Stage::new(Gpu::headless().unwrap(), Photo::FORMAT, UVec2::new(256, 160)).unwrap();
    for exhibit in GALLERY {
        let [empty, cpu, gpu] = [None, Some(Simulator::Cpu), Some(Simulator::Gpu)]
            .map(|on| picture(&mut stage, exhibit, on));
        let path = super::folder().join(format!("tests/examples/snapshots/{}.png", exhibit.name));
        if std::env::var_os("BLESS").is_some() {
            cpu.save(&path).unwrap();
        }
        // As a share of how much the effect changes the empty stage.
        let errors = [gpu, image::open(path).unwrap().into_rgb8()]
            .map(|other| distance(&cpu, &other) / distance(&cpu, &empty));
        println!("{}: {errors:?}", exhibit.name);
        assert!(errors.iter().all(|&error| error < 0.1), "{}: {errors:?}", exhibit.name);
    }
}

#[test]
fn the_gallery_lists_every_file() {
    let files = std::fs::read_dir(super::folder().join("effects")).unwrap();
    assert_eq!(files.count(), GALLERY.len());
}

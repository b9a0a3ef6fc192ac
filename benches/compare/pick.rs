//! Finding the billboard under a cursor.

use anyhow::Result;
use billboard_examples::Gpu;
use billboard_gpu::glam::vec2;
use billboard_gpu::{Scene, View};

use crate::host::new_renderer;
use crate::markers::Markers;
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{race, time};
use crate::workload::{SIZE, Workload};

const BILLBOARDS: usize = 300_000;
const PICKS: u32 = 20;

/// Its baseline is the release, which xtask adds.
pub fn run(gpu: &Gpu, pace: Pace) -> Result<Outcome> {
    let mut scene = Scene::new(&new_renderer(gpu)?);
    let workload = Workload::markers(BILLBOARDS, 0);
    workload.spawn(&mut scene)?;
    Markers::new(&mut scene, BILLBOARDS, 0)?;
    let camera = workload.camera()?;
    let view = View::new(SIZE.x, SIZE.y);
    let mut random = fastrand::Rng::with_seed(1);
    let mut hits = 0;
    let mut pick = || {
        let cursor = vec2(random.f32(), random.f32()) * SIZE.as_vec2();
        hits += u32::from(scene.pick(&view, &camera, cursor).is_some());
    };
    let first = time(1, &mut pick);
    let mut outcome = race(pace, 9, || time(PICKS, &mut pick), &mut [])?;
    outcome.note_time("first_pick_ms", first);
    outcome.note("hits", hits);
    Ok(outcome)
}

//! Times one step of `dust` on the CPU.

use anyhow::Result;
use billboard_gpu::Simulation;
use billboard_gpu::glam::Vec3;
use rayon::prelude::*;

use crate::emitters;
use crate::host::STEP;
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{Contender, race, time};

const CHUNK: usize = 16_384;

fn stepper(particles: u32, repeats: u32) -> Result<impl FnMut() -> f64> {
    let mut simulation = Simulation::new();
    simulation.spawn(&emitters::dust(particles).into(), Vec3::ZERO)?;
    simulation.advance(STEP)?;
    Ok(move || time(repeats, || drop(simulation.advance(STEP))))
}

/// A step reads and writes seven floats a particle: position, velocity and age.
fn streamer(particles: usize) -> impl FnMut() -> f64 {
    let mut floats = vec![0.0f32; 7 * particles];
    let touch = |chunk: &mut [f32]| chunk.iter_mut().for_each(|value| *value += 1.0);
    move || time(5, || floats.par_chunks_mut(CHUNK).for_each(touch))
}

pub fn one_million(pace: Pace) -> Result<Outcome> {
    race(pace, 41, stepper(1_000_000, 5)?, &mut [("streaming its bytes", &mut streamer(1_000_000))])
}

pub fn ten_million(pace: Pace) -> Result<Outcome> {
    let baselines: &mut [Contender<'_>] = &mut [
        ("streaming its bytes", &mut streamer(10_000_000)),
        // A million fit in a large cache, unless other work comes between steps, as in a frame.
        ("a tenth, from memory", &mut stepper(1_000_000, 1)?),
        ("a tenth, repeated", &mut stepper(1_000_000, 5)?),
        ("streaming a tenth, repeated", &mut streamer(1_000_000)),
    ];
    race(pace, 21, stepper(10_000_000, 5)?, baselines)
}

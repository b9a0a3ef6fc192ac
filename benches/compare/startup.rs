//! Times `Renderer::new` as on an app's first launch.
//!
//! Drivers keep compiled shaders in memory and on disk. So each sample is a process of its own,
//! with the disk caches turned off.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use billboard_examples::Gpu;

use crate::emitters;
use crate::host::{Host, new_renderer};
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{median, milliseconds_since};
use crate::workload::Workload;

const SAMPLES: usize = 9;

/// Takes one sample in this process, and prints it for [`run`].
pub fn print_sample() -> Result<()> {
    let gpu = Gpu::headless()?;
    let start = Instant::now();
    let renderer = new_renderer(&gpu)?;
    let renderer_ms = milliseconds_since(start);
    // Work that the library or the driver puts off shows here.
    let first_frame = Host::new(&gpu, renderer, &Workload::of(emitters::wisp(0)))?.frame()?;
    println!("{}", serde_json::to_string(&[renderer_ms, first_frame.finished])?);
    Ok(())
}

pub fn run(gpu: &Gpu, pace: Pace) -> Result<Outcome> {
    let mut renderer_times = Vec::new();
    let mut first_frame_times = Vec::new();
    for _ in 0..SAMPLES {
        pace.wait_for_turn()?;
        let output = Command::new(std::env::current_exe()?)
            .arg("--startup-sample")
            .env("MESA_SHADER_CACHE_DISABLE", "true")
            // NVIDIA's.
            .env("__GL_SHADER_DISK_CACHE", "0")
            .stderr(Stdio::inherit())
            .output()?;
        ensure!(output.status.success(), "a sample of `startup` failed");
        let [renderer_ms, first_frame_ms]: [f64; 2] = serde_json::from_slice(&output.stdout)?;
        renderer_times.push(renderer_ms);
        first_frame_times.push(first_frame_ms);
    }
    pace.wait_for_turn()?;

    let mut outcome = Outcome::new(median(renderer_times));
    outcome.note_time("first_frame_ms", median(first_frame_times));
    outcome.note_adapter(&gpu.adapter);
    Ok(outcome)
}

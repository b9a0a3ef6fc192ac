//! What the Bevy peers share: their arguments, their clock, and timing frames as `compare` does.
//!
//! A peer is run as `NAME-peer CASE [PICTURE.png] [--paced]`, and prints one line of JSON.

pub mod cpu;
pub mod frames;

use std::time::Duration;

use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;

/// This many frames warm up, and as many more are timed.
const FRAMES: usize = 15;

/// The command line.
pub struct Arguments {
    pub case: String,
    /// Where to save the last frame.
    pub picture: Option<String>,
    /// Whether to take turns, as `turns.rs` in xtask describes.
    paced: bool,
}

impl Arguments {
    pub fn parse() -> Self {
        let is_flag = |argument: &String| argument == "--paced";
        let mut words = std::env::args().skip(1).filter(|argument| !is_flag(argument));
        Self {
            case: words.next().unwrap_or_default(),
            picture: words.next(),
            paced: std::env::args().any(|argument| is_flag(&argument)),
        }
    }

    /// The median milliseconds of a frame, which says how long it took.
    pub fn time_frames(&self, mut frame: impl FnMut() -> Duration) -> f64 {
        let mut times = Vec::new();
        for _ in 0..2 * FRAMES {
            self.wait_for_turn();
            times.push(frame());
        }
        self.wait_for_turn();
        let timed = &mut times[FRAMES..];
        timed.sort();
        timed[FRAMES / 2].as_secs_f64() * 1e3
    }

    fn wait_for_turn(&self) {
        if self.paced {
            println!("waiting");
            if std::io::stdin().lines().next().is_none() {
                std::process::exit(1);
            }
        }
    }
}

/// The resource that makes every frame last 1/60 s.
pub fn fixed_clock() -> TimeUpdateStrategy {
    TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60)
}

/// The centres of a grid of cells around the origin, row by row.
pub fn grid(columns: u32, rows: u32, spacing: f32) -> Vec<Vec3> {
    let middle = vec2(columns as f32 - 1.0, rows as f32 - 1.0) / 2.0;
    let cell = |index: u32| uvec2(index % columns, index / columns).as_vec2();
    (0..columns * rows).map(|index| ((cell(index) - middle) * spacing).extend(0.0)).collect()
}

/// Where the effects of `crowd` stand.
pub fn crowd_positions() -> Vec<Vec3> {
    grid(40, 25, 0.9)
}

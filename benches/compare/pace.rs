//! Taking turns with another process. `turns.rs` in xtask is the other side of this.

use anyhow::{Context, Result};

/// Whether the benchmark waits for its turn before each sample.
#[derive(Clone, Copy)]
pub struct Pace {
    pub takes_turns: bool,
}

impl Pace {
    /// Call it before each sample, and after the last so that what follows disturbs nobody.
    pub fn wait_for_turn(self) -> Result<()> {
        if self.takes_turns {
            println!("waiting");
            std::io::stdin().lines().next().context("the other benchmarks have stopped")??;
        }
        Ok(())
    }
}

//! Lets several benchmark processes take turns, so that a machine whose speed drifts slows them all alike.
//!
//! With `--paced`, a process prints `waiting` and reads a line before each frame and after its last. Then it prints
//! its result.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// More than two, so that the median frame does not start with another process's data in the caches.
const FRAMES_IN_A_TURN: usize = 3;

struct Player {
    child: Child,
    input: ChildStdin,
    output: Lines<BufReader<ChildStdout>>,
    result: Option<Value>,
}

impl Player {
    fn start(mut command: Command) -> Result<Self> {
        let mut child =
            command.arg("--paced").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        let mut player =
            Self { child, input, output: BufReader::new(output).lines(), result: None };
        player.listen().map(|()| player)
    }

    fn listen(&mut self) -> Result<()> {
        let line = self.output.next().context("a benchmark ended without a result")??;
        if line != "waiting" {
            self.result = Some(
                serde_json::from_str(&line)
                    .with_context(|| format!("a benchmark said {line:?}"))?,
            );
            ensure!(self.child.wait()?.success(), "a benchmark failed");
        }
        Ok(())
    }

    fn take_turn(&mut self) -> Result<()> {
        for _ in 0..FRAMES_IN_A_TURN {
            if self.result.is_none() {
                writeln!(self.input)?;
                self.listen()?;
            }
        }
        Ok(())
    }
}

/// Each command's result.
pub fn play(commands: impl Iterator<Item = Command>) -> Result<Vec<Value>> {
    let mut players = commands.map(Player::start).collect::<Result<Vec<_>>>()?;
    while players.iter().any(|player| player.result.is_none()) {
        players.iter_mut().try_for_each(Player::take_turn)?;
    }
    Ok(players.into_iter().filter_map(|player| player.result).collect())
}

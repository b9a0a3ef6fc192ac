//! Lets benchmark processes take turns, so that a machine whose speed drifts slows them all alike.
//!
//! With `--paced`, a process prints `waiting` and reads a line before each sample of a case, and
//! after the last. Then it prints the case's result, and goes on to another case or ends.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// More than two, so that the median sample does not start with another's data in the caches.
const SAMPLES_IN_A_TURN: usize = 3;

struct Player {
    program: String,
    child: Child,
    input: ChildStdin,
    output: Lines<BufReader<ChildStdout>>,
    results: Vec<Value>,
    has_ended: bool,
}

impl Player {
    fn start(mut command: Command) -> Result<Self> {
        let program = command.get_program().display().to_string();
        command.arg("--paced").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {program}"))?;
        let input = child.stdin.take().context("no pipe")?;
        let output = BufReader::new(child.stdout.take().context("no pipe")?).lines();
        let mut player =
            Self { program, child, input, output, results: Vec::new(), has_ended: false };
        player.listen()?;
        Ok(player)
    }

    /// Takes its results until it waits or ends.
    fn listen(&mut self) -> Result<()> {
        let program = &self.program;
        for line in &mut self.output {
            let line = line?;
            if line == "waiting" {
                return Ok(());
            }
            let result = serde_json::from_str(&line);
            self.results.push(result.with_context(|| format!("{program} said {line:?}"))?);
        }
        self.has_ended = true;
        ensure!(self.child.wait()?.success(), "{program} failed");
        ensure!(!self.results.is_empty(), "{program} ended without a result");
        Ok(())
    }

    fn take_turn(&mut self) -> Result<()> {
        for _ in 0..SAMPLES_IN_A_TURN {
            if !self.has_ended {
                writeln!(self.input)?;
                self.listen()?;
            }
        }
        Ok(())
    }
}

/// Each command's results, of which there is at least one.
pub fn play(commands: impl IntoIterator<Item = Command>) -> Result<Vec<Vec<Value>>> {
    let mut players = commands.into_iter().map(Player::start).collect::<Result<Vec<_>>>()?;
    while players.iter().any(|player| !player.has_ended) {
        players.iter_mut().try_for_each(Player::take_turn)?;
    }
    Ok(players.into_iter().map(|player| player.results).collect())
}

//! Times the library beside fair baselines, in one run. `docs/performance.md` describes the cases.
//!
//! `cargo xtask bench --against-release` also builds this against the released libraries and
//! examples, so what those lack is used only under the `unreleased` feature.

mod cases;
mod emitters;
mod frames;
mod host;
mod images;
#[cfg(feature = "unreleased")]
mod labels;
mod markers;
mod orient;
mod outcome;
mod pace;
mod pick;
mod sort;
mod startup;
mod step;
mod timing;
mod update;
mod workload;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use billboard_examples::Gpu;
use clap::Parser;

use self::cases::{CASES, Method};
use self::outcome::Outcome;
use self::pace::Pace;
use self::workload::Workload;

/// Times the library beside fair baselines.
#[derive(Parser)]
#[command(name = "compare")]
struct Arguments {
    /// Names from --list, or effect files to profile [default: every case]
    cases: Vec<String>,
    /// Print one JSON object a case
    #[arg(long)]
    json: bool,
    /// Print the names of the cases
    #[arg(long)]
    list: bool,
    /// Save each frame case's last frame in this folder
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// Wait for a line of input before each sample, to take turns with another process
    #[arg(long, hide = true)]
    paced: bool,
    /// Take one sample for the `startup` case
    #[arg(long, hide = true)]
    startup_sample: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Runner<'a> {
    arguments: &'a Arguments,
    pace: Pace,
    /// Opened when a case first needs it, so that the kernels run on a machine without one.
    gpu: Option<Gpu>,
}

impl Runner<'_> {
    fn gpu(&mut self) -> Result<Gpu> {
        match &self.gpu {
            Some(gpu) => Ok(gpu.clone()),
            None => Ok(self.gpu.insert(Gpu::headless()?).clone()),
        }
    }

    fn run_case(&mut self, case: &str, method: Method) -> Result<()> {
        let outcome = match method {
            Method::Kernel(run) => run(self.pace)?,
            Method::Update(workload) => update::run(&self.gpu()?, &workload(), self.pace)?,
            Method::Frames(workload) => self.time_frames(case, &workload())?,
            Method::Own(run) => run(&self.gpu()?, self.pace)?,
        };
        self.print(case, &outcome);
        Ok(())
    }

    /// A file makes a case for each simulator.
    fn run_file(&mut self, path: &str) -> Result<()> {
        let workload = Workload::of_file(path)?;
        let name = Path::new(path).file_name().unwrap_or_default().display();
        for (suffix, workload) in [("", workload.clone()), ("-cpu", workload.on_cpu())] {
            let case = format!("{name}{suffix}");
            let outcome = self.time_frames(&case, &workload)?;
            self.print(&case, &outcome);
        }
        Ok(())
    }

    fn time_frames(&mut self, case: &str, workload: &Workload) -> Result<Outcome> {
        let file = format!("{case}.png");
        let picture = self.arguments.pictures.as_ref().map(|folder| folder.join(&file));
        let mut outcome = frames::run(&self.gpu()?, workload, self.pace, picture.as_deref())?;
        if picture.is_some() {
            outcome.note("picture", file);
        }
        Ok(outcome)
    }

    fn print(&self, case: &str, outcome: &Outcome) {
        let text = if self.arguments.json { outcome.to_json(case) } else { outcome.to_table(case) };
        println!("{text}");
    }
}

fn main() -> Result<()> {
    let mut arguments = Arguments::parse();
    if arguments.startup_sample {
        return startup::print_sample();
    }
    let all: Vec<_> = CASES.iter().map(|(name, _)| name.to_string()).collect();
    if arguments.list {
        println!("{}", all.join("\n"));
        return Ok(());
    }
    let is_unknown = |case: &&String| !all.contains(case) && !case.ends_with(".ron");
    if let Some(unknown) = arguments.cases.iter().find(is_unknown) {
        bail!("`{unknown}` is neither a .ron file nor a case: {}", all.join(", "));
    }
    if arguments.cases.is_empty() {
        arguments.cases = all;
    }

    let pace = Pace { takes_turns: arguments.paced };
    let mut runner = Runner { arguments: &arguments, pace, gpu: None };
    for name in &arguments.cases {
        match cases::find(name) {
            Some(method) => runner.run_case(name, method)?,
            None => runner.run_file(name)?,
        }
    }
    Ok(())
}

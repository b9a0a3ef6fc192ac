//! Times the library beside fair baselines, in one run. `docs/performance.md` describes the cases.

mod frames;
mod kernels;
mod outcome;

use std::path::PathBuf;

use anyhow::{Result, bail};
use billboard_examples::Gpu;
use clap::Parser;

use self::frames::Workload;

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
    /// Wait for a line of input before each frame, to take turns with another process
    #[arg(long, hide = true)]
    paced: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let mut arguments = Arguments::parse();
    let all: Vec<_> = kernels::CASES
        .iter()
        .map(|case| case.0)
        .chain(frames::CASES.iter().map(|case| case.0))
        .collect();
    if arguments.list {
        println!("{}", all.join("\n"));
        return Ok(());
    }
    if let Some(unknown) =
        arguments.cases.iter().find(|case| !all.contains(&case.as_str()) && !case.ends_with(".ron"))
    {
        bail!("`{unknown}` is neither a .ron file nor a case: {}", all.join(", "));
    }
    if arguments.cases.is_empty() {
        arguments.cases = all.into_iter().map(String::from).collect();
    }

    let mut gpu = None;
    for name in &arguments.cases {
        let outcomes = if let Some((_, run)) = kernels::CASES.iter().find(|case| case.0 == name) {
            vec![run(name)?]
        } else {
            let gpu = match &gpu {
                Some(gpu) => gpu,
                None => gpu.insert(Gpu::headless()?),
            };
            let cases = match frames::CASES.iter().find(|case| case.0 == name) {
                Some((_, workloads)) => vec![(name.clone(), workloads())],
                None => Workload::of_file(name)?,
            };
            cases
                .into_iter()
                .map(|(name, loads)| {
                    frames::run(gpu, &name, loads, arguments.pictures.as_deref(), arguments.paced)
                })
                .collect::<Result<_>>()?
        };
        for outcome in outcomes {
            println!("{}", if arguments.json { outcome.to_json() } else { outcome.to_table() });
        }
    }
    Ok(())
}

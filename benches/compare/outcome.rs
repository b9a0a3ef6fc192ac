//! Taking times fairly, and printing them.

use std::fmt::Write;
use std::time::Instant;

use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct Outcome {
    pub case: String,
    /// The median of one pass or frame.
    pub ms: f64,
    pub baselines: Vec<(&'static str, f64)>,
    pub facts: Vec<(&'static str, Value)>,
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The mean milliseconds of some repeats.
pub fn time(repeats: u32, mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| work());
    start.elapsed().as_secs_f64() * 1e3 / f64::from(repeats)
}

/// A name, and something that runs once and says how many milliseconds it took.
pub type Contender<'a> = (&'static str, &'a mut dyn FnMut() -> f64);

impl Outcome {
    /// The contenders take turns, so that a drifting machine slows all alike. The first is ours.
    pub fn race(case: &str, rounds: usize, contenders: &mut [Contender<'_>]) -> Self {
        let mut times = vec![Vec::new(); contenders.len()];
        for _ in 0..=rounds {
            contenders.iter_mut().zip(&mut times).for_each(|((_, run), times)| times.push(run()));
        }
        let mut medians = contenders
            .iter()
            .zip(times)
            .map(|(contender, times)| (contender.0, median(times[1..].to_vec())));
        Self {
            case: case.to_owned(),
            ms: medians.next().map_or(0.0, |ours| ours.1),
            baselines: medians.collect(),
            facts: Vec::new(),
        }
    }

    pub fn to_json(&self) -> String {
        let baselines: Vec<_> = self
            .baselines
            .iter()
            .map(|(name, ms)| json!({ "name": name, "ms": ms, "ratio": ms / self.ms }))
            .collect();
        let facts = self.facts.iter().map(|(name, value)| (name.to_string(), value.clone()));
        let rest = Value::Object(
            facts.chain([("baselines".to_owned(), baselines.into())]).collect::<Map<_, _>>(),
        )
        .to_string();
        format!("{{\"case\": {}, \"ms\": {}, {}", json!(self.case), self.ms, &rest[1..])
    }

    pub fn to_table(&self) -> String {
        let mut table = format!("{:<34}{:>12.4} ms", self.case, self.ms);
        for (name, ms) in &self.baselines {
            let _ = write!(table, "\n  {name:<32}{ms:>12.4} ms {:>7.2}× our time", ms / self.ms);
        }
        for (name, value) in &self.facts {
            let _ = write!(table, "\n  {name:<32}{:>12}", value.to_string().trim_matches('"'));
        }
        table
    }
}

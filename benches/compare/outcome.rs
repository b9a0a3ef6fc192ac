//! The result of a case, as JSON or as a table.

use std::fmt::Write;

use serde_json::{Map, Value, json};

pub struct Outcome {
    /// The median of one pass or frame.
    ms: f64,
    pub baselines: Vec<Baseline>,
    facts: Vec<(&'static str, Value)>,
}

/// Other work that was timed in the same run.
pub struct Baseline {
    pub name: &'static str,
    pub ms: f64,
}

impl Outcome {
    pub fn new(ms: f64) -> Self {
        Self { ms, baselines: Vec::new(), facts: Vec::new() }
    }

    pub fn note(&mut self, name: &'static str, value: impl Into<Value>) {
        self.facts.push((name, value.into()));
    }

    /// Notes a time, rounded to a microsecond.
    pub fn note_time(&mut self, name: &'static str, ms: f64) {
        self.note(name, (ms * 1e3).round() / 1e3);
    }

    pub fn note_adapter(&mut self, adapter: &wgpu::Adapter) {
        let info = adapter.get_info();
        self.note("adapter", format!("{} on {}", info.name, info.backend));
        self.note("driver", format!("{} {}", info.driver, info.driver_info));
        self.note("software_driver", info.device_type == wgpu::DeviceType::Cpu);
    }

    pub fn to_json(&self, case: &str) -> String {
        let mut rest = Map::new();
        for (name, value) in &self.facts {
            rest.insert(name.to_string(), value.clone());
        }
        let baselines = self
            .baselines
            .iter()
            .map(|Baseline { name, ms }| json!({ "name": name, "ms": ms, "ratio": ms / self.ms }));
        rest.insert("baselines".to_owned(), baselines.collect());
        // A map sorts its keys, and the case and its time should come first.
        let rest = Value::Object(rest).to_string();
        format!("{{\"case\": {}, \"ms\": {}, {}", json!(case), self.ms, &rest[1..])
    }

    pub fn to_table(&self, case: &str) -> String {
        let mut table = format!("{case:<34}{:>12.4} ms", self.ms);
        for Baseline { name, ms } in &self.baselines {
            let _ = write!(table, "\n  {name:<32}{ms:>12.4} ms {:>7.2}× our time", ms / self.ms);
        }
        for (name, value) in &self.facts {
            let _ = write!(table, "\n  {name:<32}{:>12}", value.to_string().trim_matches('"'));
        }
        table
    }
}

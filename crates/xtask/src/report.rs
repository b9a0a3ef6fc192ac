//! Benchmark results as a line of text, and as a page with charts.

use serde_json::Value;

use crate::shell::command;

const STYLE: &str = "\
    body{font:15px system-ui;max-width:52em;margin:2em auto;padding:0 1em;color:#223}\
    h2{margin:1.6em 0 .3em}svg{width:100%;font-size:13px}small{color:#667}\
    img{width:32%;margin-right:1%}";
const OUR_COLOR: &str = "#e8590c";
const BASELINE_COLOR: &str = "#748ca8";
const STAGE_COLOR: &str = "#fbc9a5";

/// The times that an outcome can have besides its own, under these names and `_ms`.
const STAGES: [&str; 9] = [
    "advance_and_record",
    "simulate",
    "cull",
    "sort",
    "offscreen",
    "draw_and_submit",
    "pack_and_write",
    "first_frame",
    "released_first_frame",
];

/// The time of an outcome or a baseline.
pub fn milliseconds(outcome: &Value) -> f64 {
    outcome["ms"].as_f64().unwrap_or(f64::NAN)
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn escaped(value: &Value) -> String {
    text(value).replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn baselines(outcome: &Value) -> impl Iterator<Item = &Value> {
    outcome["baselines"].as_array().into_iter().flatten()
}

fn stages(outcome: &Value) -> impl Iterator<Item = (String, f64)> {
    STAGES.into_iter().filter_map(|stage| {
        let ms = outcome[format!("{stage}_ms")].as_f64()?;
        Some((stage.replace('_', " "), ms))
    })
}

pub fn summary(outcome: &Value) -> String {
    let ours = milliseconds(outcome);
    let mut summary = format!("{}: {ours:.3} ms", text(&outcome["case"]));
    for other in baselines(outcome) {
        summary += &format!("; {} takes {:.2}×", text(&other["name"]), milliseconds(other) / ours);
    }
    if outcome["same_picture"] == false {
        summary += "; THE PICTURES DIFFER";
    }
    for (stage, ms) in stages(outcome) {
        summary += &format!("\n    {stage:<22}{ms:>10.3} ms");
    }
    summary
}

fn cpu_name_on_linux() -> Option<String> {
    let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.to_owned())
}

fn cpu_name_on_macos() -> Option<String> {
    let output = command("sysctl", "-n machdep.cpu.brand_string").output().ok()?;
    String::from_utf8(output.stdout).ok()
}

fn cpu() -> String {
    let name = cpu_name_on_linux()
        .or_else(|| std::env::var("PROCESSOR_IDENTIFIER").ok())
        .or_else(cpu_name_on_macos)
        .filter(|name| !name.trim().is_empty());
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {threads} threads", name.as_deref().unwrap_or(std::env::consts::ARCH).trim())
}

fn gpu(outcome: &Value) -> String {
    let adapter = escaped(&outcome["adapter"]);
    let driver = escaped(&outcome["driver"]);
    let mut lines = format!("<br>Adapter: {adapter}<br>Driver: {driver}.");
    if outcome["software_driver"] == true {
        lines += " <b>This is a software driver, not a GPU.</b>";
    }
    lines
}

struct Bar {
    label: String,
    ms: f64,
    color: &'static str,
    remark: String,
}

fn bars(outcome: &Value) -> Vec<Bar> {
    let ours = milliseconds(outcome);
    let label = "billboard".to_owned();
    let mut bars = vec![Bar { label, ms: ours, color: OUR_COLOR, remark: String::new() }];
    for other in baselines(outcome) {
        let ms = milliseconds(other);
        let remark = format!("({:.2}×)", ms / ours);
        bars.push(Bar { label: escaped(&other["name"]), ms, color: BASELINE_COLOR, remark });
    }
    for (label, ms) in stages(outcome) {
        bars.push(Bar { label, ms, color: STAGE_COLOR, remark: String::new() });
    }
    bars
}

fn chart(bars: &[Bar]) -> String {
    let longest = bars.iter().map(|bar| bar.ms).fold(f64::MIN_POSITIVE, f64::max);
    let mut svg = format!(r#"<svg viewBox="0 0 780 {}">"#, 20 * bars.len());
    for (row, Bar { label, ms, color, remark }) in bars.iter().enumerate() {
        let width = 400.0 * ms / longest;
        svg += &format!(r#"<g transform="translate(190,{})">"#, 20 * row);
        svg += &format!(r#"<text x="-8" y="13" text-anchor="end">{label}</text>"#);
        svg += &format!(r#"<rect width="{width:.1}" height="17" fill="{color}"/>"#);
        svg += &format!(r#"<text x="{:.1}" y="13">{ms:.3} ms {remark}</text></g>"#, width + 6.0);
    }
    svg + "</svg>"
}

/// Every number that is not a time.
fn counts(outcome: &Value) -> String {
    let fields = outcome.as_object().into_iter().flatten();
    let counts: Vec<_> = fields
        .filter(|(name, value)| value.is_number() && !name.ends_with("ms"))
        .map(|(name, value)| format!("{}: {value}", name.replace('_', " ")))
        .collect();
    counts.join(" · ")
}

fn section(outcome: &Value) -> String {
    let mut section = format!("<h2>{}</h2>", escaped(&outcome["case"]));
    if outcome["same_picture"] == false {
        section += "<p><b>The pictures differ, so the ratio does not count.</b></p>";
    }
    section += &chart(&bars(outcome));
    section += &format!("<p><small>{}</small></p>", counts(outcome));
    for picture in ["picture", "rival_picture"].into_iter().filter_map(|key| outcome.get(key)) {
        let file = escaped(picture);
        section += &format!(r#"<img src="{file}" alt="{file}" title="{file}">"#);
    }
    section + "\n"
}

pub fn html(outcomes: &[Value]) -> String {
    let cpu = cpu();
    let on_gpu = outcomes.iter().find(|outcome| !outcome["adapter"].is_null());
    let gpu = on_gpu.map(gpu).unwrap_or_default();
    let sections: String = outcomes.iter().map(section).collect();
    format!(
        "<!doctype html><meta charset=utf-8><title>billboard benchmarks</title>\
         <style>{STYLE}</style><h1>billboard benchmarks</h1><p>CPU: {cpu}{gpu}</p>\
         <p>Median times; shorter is better. Ratios are the other's time over ours. \
         Pale bars are stages; those on the GPU are timed in separate frames.</p>\n{sections}"
    )
}

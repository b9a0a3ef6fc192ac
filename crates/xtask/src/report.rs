//! Benchmark results as a line of text, and as a page with charts.

use serde_json::Value;

use crate::bench::milliseconds;
use crate::shell::command;

const STYLE: &str = "body{font:15px system-ui;max-width:52em;margin:2em auto;padding:0 1em;color:#223}h2{margin:1.6em 0 .3em}\
    svg{width:100%;font-size:13px}small{color:#667}img{width:32%;margin-right:1%}";
const STAGES: [&str; 6] =
    ["advance_and_record", "simulate", "cull", "sort", "offscreen", "draw_and_submit"];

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
        Some((stage.replace('_', " "), outcome[format!("{stage}_ms")].as_f64()?))
    })
}

pub fn summary(outcome: &Value) -> String {
    let ratios = baselines(outcome).map(|other| {
        format!(
            "; {} takes {:.2}×",
            text(&other["name"]),
            milliseconds(other) / milliseconds(outcome)
        )
    });
    let stages = stages(outcome).map(|(stage, ms)| format!("\n    {stage:<22}{ms:>10.3} ms"));
    format!(
        "{}: {:.3} ms{}",
        text(&outcome["case"]),
        milliseconds(outcome),
        ratios.chain(stages).collect::<String>()
    )
}

fn cpu() -> String {
    let linux = std::fs::read_to_string("/proc/cpuinfo").ok().and_then(|info| {
        Some(
            info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned(),
        )
    });
    let mac = || {
        String::from_utf8(command("sysctl", "-n machdep.cpu.brand_string").output().ok()?.stdout)
            .ok()
    };
    let name = linux
        .or_else(|| std::env::var("PROCESSOR_IDENTIFIER").ok())
        .or_else(mac)
        .filter(|name| !name.trim().is_empty());
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{}, {threads} threads", name.as_deref().unwrap_or(std::env::consts::ARCH).trim())
}

/// Bars with a label, a length in milliseconds, a colour and a remark.
fn chart(bars: &[(String, f64, &str, String)]) -> String {
    let longest = bars.iter().map(|bar| bar.1).fold(f64::MIN_POSITIVE, f64::max);
    let rows = bars.iter().enumerate().map(|(row, (label, ms, color, remark))| {
        let (y, width) = (20 * row, 400.0 * ms / longest);
        format!(
            r#"<g transform="translate(190,{y})"><text x="-8" y="13" text-anchor="end">{label}</text><rect width="{width:.1}" height="17" fill="{color}"/><text x="{:.1}" y="13">{ms:.3} ms {remark}</text></g>"#,
            width + 6.0
        )
    });
    format!(r#"<svg viewBox="0 0 780 {}">{}</svg>"#, 20 * bars.len(), rows.collect::<String>())
}

fn section(outcome: &Value) -> String {
    let (case, ours) = (escaped(&outcome["case"]), milliseconds(outcome));
    let mut bars = vec![("billboard".to_owned(), ours, "#e8590c", String::new())];
    bars.extend(baselines(outcome).map(|other| {
        (
            escaped(&other["name"]),
            milliseconds(other),
            "#748ca8",
            format!("({:.2}×)", milliseconds(other) / ours),
        )
    }));
    bars.extend(stages(outcome).map(|(stage, ms)| (stage, ms, "#fbc9a5", String::new())));
    let counts = outcome
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, value)| value.is_number() && !name.ends_with("ms"));
    let counts: Vec<_> =
        counts.map(|(name, value)| format!("{}: {value}", name.replace('_', " "))).collect();
    let family = case.split('-').next().unwrap_or_default();
    let pictures = [("adapter", case.clone()), ("picture_difference", format!("{family}-hanabi"))]
        .into_iter()
        .filter(|(key, _)| !outcome[key].is_null());
    let pictures: String = pictures
        .map(|(_, name)| format!(r#"<img src="{name}.png" alt="{name}" title="{name}">"#))
        .collect();
    format!(
        "<h2>{case}</h2>{}<p><small>{}</small></p>{pictures}\n",
        chart(&bars),
        counts.join(" · ")
    )
}

pub fn html(outcomes: &[Value]) -> String {
    let gpu = outcomes.iter().find(|outcome| !outcome["adapter"].is_null()).map(|outcome| {
        let warning = if outcome["software_driver"] == true {
            " <b>This is a software driver, not a GPU.</b>"
        } else {
            ""
        };
        format!(
            "<br>Adapter: {}<br>Driver: {}.{warning}",
            escaped(&outcome["adapter"]),
            escaped(&outcome["driver"])
        )
    });
    format!(
        "<!doctype html><meta charset=utf-8><title>billboard benchmarks</title><style>{STYLE}</style><h1>billboard benchmarks</h1>\
         <p>CPU: {}{}</p><p>Median times; shorter is better. Ratios are the other's time over ours. Pale bars are our stages, \
         timed in separate frames.</p>\n{}",
        cpu(),
        gpu.unwrap_or_default(),
        outcomes.iter().map(section).collect::<String>(),
    )
}

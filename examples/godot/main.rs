//! Imports each emitter that Godot has photographed, draws it in the same way, and compares.

mod reference;
mod studio;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use billboard_godot::{Options, import};
use billboard_gpu::Effect;
use clap::Parser;
use image::{RgbImage, imageops};

use self::reference::{Blocks, Emitter, Index};
use self::studio::Studio;

/// The share of the usable references that has to match.
const GOAL: f32 = 0.9;
const SEEDS: u32 = 8;
const PAIRS_PER_SHEET: usize = 10;

/// Imports each emitter that Godot has photographed, draws it in the same way, and compares.
#[derive(Parser)]
#[command(name = "cargo xtask godot")]
struct Arguments {
    /// Holds the scenes, and `reference/index.json` with Godot's pictures
    folder: PathBuf,
    /// Only the emitters whose pictures have one of these in their names
    names: Vec<String>,
    /// The folder for the effects, and for the pictures side by side
    #[arg(long, default_value = "target/godot")]
    out: PathBuf,
    /// Also print Godot's and our counts, means and spreads
    #[arg(long)]
    statistics: bool,
}

/// Every scene has to import, whether or not it was photographed.
fn import_all(folder: &Path, index: &Index) -> Result<()> {
    let mut scenes: Vec<_> = index.emitters.iter().map(|own| &own.scene).collect();
    scenes.dedup();
    let mut counts = std::collections::BTreeMap::new();
    for scene in &scenes {
        let imported = import(folder.join(scene), &Options::default())?;
        imported.effects().iter().try_for_each(|own| own.effect.validate())?;
        imported
            .reports()
            .iter()
            .for_each(|report| *counts.entry(report.fidelity()).or_insert(0) += 1);
    }
    println!("{} scenes import; their emitters are {counts:?}", scenes.len());
    Ok(())
}

/// Whether it matches, and Godot's pictures beside ours.
fn compare(
    arguments: &Arguments,
    studio: &mut Studio,
    emitter: &Emitter,
) -> Result<(bool, RgbImage)> {
    let variant = emitter.variant()?;
    let name = emitter.name();
    let imported =
        import(arguments.folder.join(&emitter.scene), &Options::default().node(&emitter.node))?;
    let written = imported.overwrite(arguments.out.join("effects").join(name))?;
    let effect = Effect::load(written.first().context("nothing was imported")?)?;
    let shots = studio.shoot(&effect, emitter, SEEDS)?;

    let references = arguments.folder.join("reference");
    let means = Blocks::read(&references.join(&variant.mean))?;
    let usable: Vec<_> =
        (0..shots.len()).filter(|&moment| emitter.moments[moment].usable).collect();
    let mean = |of: &dyn Fn(usize) -> f32| {
        usable.iter().map(|&own| of(own)).sum::<f32>() / usable.len() as f32
    };
    let distance = mean(&|moment| shots[moment].mean.distance(&means[moment], studio.background()));
    let allowed = 1.5 * mean(&|moment| variant.noise8[moment]) + 0.05;
    let verdict = if distance <= allowed { "match" } else { "DIFFERS" };
    println!(
        "{verdict:8} {distance:.3} of {allowed:.3}  {name} ({})",
        imported.reports()[0].fidelity()
    );
    for (shot, moment) in shots.iter().zip(&emitter.moments).filter(|_| arguments.statistics) {
        println!("    Godot {}\n    ours  {}", moment.statistics, shot.statistics);
    }

    let theirs = image::open(references.join(&variant.picture))?.into_rgb8();
    let mut pair = RgbImage::new(2 * theirs.width() + 8, theirs.height());
    imageops::replace(&mut pair, &theirs, 0, 0);
    for (moment, shot) in (0..).zip(&shots) {
        imageops::replace(
            &mut pair,
            &shot.first,
            (theirs.width() + 8 + moment * shot.first.width()).into(),
            0,
        );
    }
    pair.save(arguments.out.join(format!("{name}.png")))?;
    Ok((distance <= allowed, pair))
}

/// In the order in which they were printed, in two columns.
fn save_sheets(pairs: &[RgbImage], folder: &Path) -> Result<()> {
    for (number, pairs) in (1..).zip(pairs.chunks(2 * PAIRS_PER_SHEET)) {
        let [width, height] = [pairs[0].width(), pairs[0].height()].map(|side| side * 5 / 8);
        let mut sheet =
            RgbImage::new(2 * (width + 16), pairs.len().div_ceil(2) as u32 * (height + 2));
        for (place, pair) in (0..).zip(pairs) {
            let small = imageops::thumbnail(pair, width, height);
            imageops::replace(
                &mut sheet,
                &small,
                (place % 2 * (width + 16)).into(),
                (place / 2 * (height + 2)).into(),
            );
        }
        sheet.save(folder.join(format!("sheet-{number}.png")))?;
    }
    Ok(())
}

fn run(arguments: &Arguments) -> Result<()> {
    let index = Index::read(&arguments.folder.join("reference/index.json"))?;
    import_all(&arguments.folder, &index)?;
    let mut studio = Studio::new(index.setup)?;
    let is_chosen = |own: &&Emitter| {
        let is_named = arguments.names.iter().any(|name| own.name().contains(name));
        own.usable && !own.repeat && (is_named || arguments.names.is_empty())
    };
    let mut matches = 0;
    let mut pairs = Vec::new();
    for emitter in index.emitters.iter().filter(is_chosen) {
        let (does_match, pair) =
            compare(arguments, &mut studio, emitter).with_context(|| emitter.name().to_owned())?;
        matches += usize::from(does_match);
        pairs.push(pair);
    }
    save_sheets(&pairs, &arguments.out)?;
    println!(
        "{matches} of {} match; Godot is on the left in {}",
        pairs.len(),
        arguments.out.display()
    );
    ensure!(
        matches as f32 >= GOAL * pairs.len().max(1) as f32,
        "fewer than {}% match",
        100.0 * GOAL
    );
    Ok(())
}

fn main() -> std::process::ExitCode {
    run(&Arguments::parse())
        .map_or_else(|error| billboard_examples::fail(&error), |()| std::process::ExitCode::SUCCESS)
}

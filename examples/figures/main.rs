//! Draws the figures of the manual. `cargo xtask pictures` runs it.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use billboard_examples::{Demo, Exhibit, GALLERY, Gpu, Orbit, Photo, Stage, campfire_steps};
use billboard_gpu::glam::{UVec2, Vec3};
use billboard_gpu::{Billboard, Color, Effect, Font, Label, Lighting, Look, Scene, SpawnOptions};
use clap::Parser;
use image::{Pixel, Rgb, RgbImage, imageops};

/// Draws the figures of the manual.
#[derive(Parser)]
#[command(name = "figures")]
struct Arguments {
    /// Where to write them
    folder: PathBuf,
}

/// In these files each named emitter gets a tile, and the others are in every tile.
const SHEETS: [(&str, &str); 4] = [
    ("shapes", include_str!("shapes.ron")),
    ("forces", include_str!("forces.ron")),
    ("blending", include_str!("blending.ron")),
    ("materials", include_str!("materials.ron")),
];
/// Of their effects above the floor, in metres.
const HEIGHT: f64 = 1.1;
const TILE: UVec2 = UVec2::new(250, 250);
/// The effects of the moving picture, each with the second at which it starts.
const FILMED: [(&str, f32); 4] = [("fire", 4.0), ("shield", 0.2), ("portal", 3.0), ("heal", 1.3)];
const FILM_TILE: UVec2 = UVec2::new(220, 250);
const FRAMES: u32 = 30;
/// Of a second, for each frame.
const HUNDREDTHS: u16 = 5;

struct Still;

impl Demo for Still {
    fn caption(&self, _: &Stage) -> String {
        String::new()
    }
}

/// It draws at twice the size, for smooth edges.
fn new_stage(gpu: &Gpu, size: UVec2) -> Result<Stage> {
    let mut stage = Stage::new(gpu.clone(), Photo::FORMAT, 2 * size)?;
    stage.view.set_pixel_ratio(2.0)?;
    Ok(stage)
}

fn picture_after(stage: &mut Stage, seconds: f32) -> Result<RgbImage> {
    stage.play(&mut Still, seconds)?;
    let size = stage.size() / 2;
    Ok(imageops::thumbnail(&stage.photograph(&mut Still)?, size.x, size.y))
}

fn grid(tiles: &[RgbImage], columns: u32) -> RgbImage {
    let (width, height) = tiles[0].dimensions();
    let mut sheet = RgbImage::new(columns * width, (tiles.len() as u32).div_ceil(columns) * height);
    for (index, tile) in (0..).zip(tiles) {
        let [x, y] = [index % columns * width, index / columns * height].map(i64::from);
        imageops::replace(&mut sheet, tile, x, y);
    }
    sheet
}

fn exhibit(name: &str) -> Result<&'static Exhibit> {
    GALLERY.iter().find(|own| own.name == name).with_context(|| format!("no effect `{name}`"))
}

fn sheet(gpu: &Gpu, effect: &Effect) -> Result<RgbImage> {
    let stage = &mut new_stage(gpu, TILE)?;
    stage.orbit = Orbit { yaw: 0.35, pitch: 0.35, ..Orbit::around(HEIGHT - 0.15, 4.4) };
    stage.sky = Color::rgb(0.03, 0.036, 0.055);
    let light = Lighting::default().ambient(Color::rgb(0.12, 0.14, 0.2)).sun(Color::WHITE);
    let style = Label::default().font(Font::new(dejavu::sans::regular())?).size(16.0).halo(0.1);
    let mut tiles = Vec::new();
    for name in effect.emitters.iter().map(|own| &*own.name).filter(|name| !name.is_empty()) {
        let mut alone = effect.clone();
        alone.emitters.retain(|own| own.name.is_empty() || own.name == name);
        stage.scene = Scene::new(&stage.renderer);
        stage.scene.set_lighting(light.clone().toward_sun(Vec3::new(-0.6, 0.7, 0.4)))?;
        stage.scene.spawn_with(&alone, SpawnOptions::at([0.0, HEIGHT, 0.0]).seed(1))?;
        // Refraction needs something of the host's to bend.
        let refracts =
            |look: &Look| look.material.as_ref().is_some_and(|own| own.refraction.is_some());
        stage.tile = alone.emitters.iter().any(|own| refracts(&own.look)).then_some(0.4);
        let below = Look::default().on_top(true).pixel_offset([0.0, -108.0].into());
        stage.scene.add_billboard(
            Billboard::text(stage.orbit.target, style.clone().text(name)).look(below),
        )?;
        tiles.push(picture_after(stage, 1.5)?);
    }
    Ok(grid(&tiles, 5))
}

fn campfire(gpu: &Gpu, folder: &Path) -> Result<()> {
    let stage = &mut new_stage(gpu, UVec2::new(440, 330))?;
    for (number, effect) in (1..).zip(campfire_steps()?) {
        stage.scene = Scene::new(&stage.renderer);
        exhibit("fire")?.arrange(stage)?;
        let id = stage.scene.spawn_with(&effect, SpawnOptions::default().seed(1))?;
        if !effect.parameters.is_empty() {
            stage.scene.playback_mut(id)?.set_parameter("heat", 2.0)?;
        }
        picture_after(stage, 4.0)?.save(folder.join(format!("campfire-{number}.png")))?;
    }
    Ok(())
}

/// As RGBA, and clear where it is nearly what is shown already, which keeps the file small.
fn changes(shown: &mut Option<RgbImage>, next: RgbImage) -> Vec<u8> {
    let is_first = shown.is_none();
    let pixels = shown.get_or_insert_with(|| next.clone()).pixels_mut().zip(next.pixels());
    let change = |(old, new): (&mut Rgb<u8>, &Rgb<u8>)| {
        if !is_first && (0..3).all(|channel| old[channel].abs_diff(new[channel]) < 5) {
            return [0; 4];
        }
        *old = *new;
        new.to_rgba().0
    };
    pixels.flat_map(change).collect()
}

fn film(gpu: &Gpu, path: &Path) -> Result<()> {
    let mut stages = Vec::new();
    for (name, start) in FILMED {
        let mut stage = new_stage(gpu, FILM_TILE)?;
        exhibit(name)?.arrange(&mut stage)?;
        stage
            .scene
            .spawn_with(&Effect::from_ron(exhibit(name)?.text)?, SpawnOptions::default().seed(1))?;
        stage.play(&mut Still, start)?;
        stages.push(stage);
    }
    let [width, height] = [FILM_TILE.x as u16 * FILMED.len() as u16, FILM_TILE.y as u16];
    let mut encoder = gif::Encoder::new(File::create(path)?, width, height, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let mut shown = None;
    for _ in 0..FRAMES {
        let next = |stage| picture_after(stage, f32::from(HUNDREDTHS) / 100.0);
        let tiles = stages.iter_mut().map(next).collect::<Result<Vec<_>>>()?;
        let mut changes = changes(&mut shown, grid(&tiles, FILMED.len() as u32));
        let frame = gif::Frame::from_rgba_speed(width, height, &mut changes, 3);
        encoder.write_frame(&gif::Frame { delay: HUNDREDTHS, ..frame })?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let Arguments { folder } = Arguments::parse();
    let gpu = Gpu::headless()?;
    for (name, text) in SHEETS {
        sheet(&gpu, &Effect::from_ron(text)?)?.save(folder.join(format!("{name}.png")))?;
    }
    campfire(&gpu, &folder)?;
    film(&gpu, &folder.join("gallery.gif"))
}

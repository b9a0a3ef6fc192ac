//! 100,000 labelled pins at map coordinates. The camera creeps along, and the pin under the cursor
//! lights up.

use std::collections::HashMap;
use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Orbit, Stage, lettering};
use billboard_gpu::glam::{DVec3, Vec2, vec2};
use billboard_gpu::*;

/// 100,000 labelled pins at map coordinates, with hover picking.
#[derive(clap::Parser)]
#[command(name = "markers")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

const PINS: usize = 100_000;
/// A UTM easting and northing, where `f32` resolves only half a metre.
const CENTER: DVec3 = DVec3::new(691_250.0, 0.0, 5_334_750.0);
const SPAN: f64 = 12_000.0;
const NAME_GRID: [u32; 2] = [26, 64];
const KINDS: [Color; 4] = [
    Color::rgb(0.8, 0.06, 0.04),
    Color::rgb(0.03, 0.25, 0.8),
    Color::rgb(0.02, 0.45, 0.12),
    Color::rgb(0.5, 0.08, 0.7),
];

struct Markers {
    /// The pin that each pin or label stands for, and its name.
    owners: HashMap<BillboardId, (BillboardId, usize)>,
    cursor: Option<Vec2>,
    /// With what it was before it lit up.
    hovered: Option<(BillboardId, Billboard)>,
}

fn name(index: usize) -> String {
    format!("Well {}{:02}", char::from(b'A' + (index % 26) as u8), index / 26)
}

/// A white drop with a dark edge and a hole, standing on its tip.
fn pin_image() -> billboard_gpu::Result<Image> {
    Image::from_fn(48, 72, |x, y| {
        let point = vec2(x as f32 - 23.5, y as f32 - 23.5);
        let tip = if point.y > 10.0 {
            (point.x.abs() - (47.0 - point.y) * 0.53) * 0.88
        } else {
            f32::MAX
        };
        let outside = (point.length() - 22.0).min(tip).max(7.0 - point.length());
        let shade = (-outside / 2.0 - 1.0).clamp(0.08, 1.0);
        Color::rgba(shade, shade, shade, (0.5 - outside).clamp(0.0, 1.0))
    })
}

impl Markers {
    fn new(stage: &mut Stage, seed: u32) -> Result<Self> {
        stage.orbit = Orbit { target: CENTER, yaw: 0.4, pitch: 0.42, ..Orbit::around(0.0, 260.0) };
        stage.tile = Some(50.0);
        stage.sky = Color::rgb(0.55, 0.66, 0.78);
        let scene = &mut stage.scene;
        let [columns, rows] = NAME_GRID;
        scene.set_lighting(Lighting::default().ambient(Color::rgb(2.0, 2.3, 1.7)))?;
        scene.set_fog(Fog::default().color(stage.sky).density(0.0009).start(300.0))?;
        let names: Vec<_> = (0..(columns * rows) as usize).map(name).collect();
        let sheet = lettering(&names, columns)?;
        let label_size = vec2((sheet.width() / columns) as f32, (sheet.height() / rows) as f32);
        scene.set_image(Texture::named("names"), sheet)?;
        scene.set_image(Texture::named("pin"), pin_image()?)?;

        let standing = Orientation::default().pivot(vec2(0.0, -0.5));
        let pin = Look::default()
            .texture(Texture::named("pin"))
            .orientation(standing)
            .pixel_size(6.0..=36.0);
        let label = Look::default()
            .texture(Texture::named("names"))
            .flipbook(Flipbook::default().columns(columns).rows(rows));
        let label = label
            .size_unit(SizeUnit::Pixels)
            .pixel_offset(vec2(0.0, -9.0))
            .snap(true)
            .on_top(true)
            .far_fade(330.0..=400.0);

        let mut random = fastrand::Rng::with_seed(seed.into());
        let mut owners = HashMap::new();
        for _ in 0..PINS {
            let place = Billboard::at(
                CENTER + DVec3::new(random.f64() - 0.5, 0.0, random.f64() - 0.5) * SPAN,
            );
            let color = KINDS[random.usize(..KINDS.len())];
            let name = random.usize(..names.len());
            let pin = scene
                .add_billboard(place.clone().size(vec2(5.0, 7.5)).color(color).look(pin.clone()))?;
            let label = scene
                .add_billboard(place.size(label_size).frame(name as f32).look(label.clone()))?;
            owners.extend([(pin, (pin, name)), (label, (pin, name))]);
        }
        Ok(Self { owners, cursor: None, hovered: None })
    }
}

impl Demo for Markers {
    fn update(&mut self, stage: &mut Stage, dt: f32) -> Result<()> {
        stage.orbit.target.z -= 0.5 * f64::from(dt);
        let camera = stage.camera()?;
        let hit = self.cursor.and_then(|cursor| stage.scene.pick(&stage.view, &camera, cursor));
        if let Some((id, plain)) = self.hovered.take() {
            stage.scene.set_billboard(id, plain)?;
        }
        if let Some((pin, _)) = hit.map(|hit| self.owners[&hit.billboard]) {
            let plain = stage.scene.billboard(pin)?.clone();
            stage.scene.set_billboard(
                pin,
                plain
                    .clone()
                    .color(Color::rgb(1.0, 0.8, 0.0))
                    .look(plain.look.clone().pixel_size(48.0)),
            )?;
            self.hovered = Some((pin, plain));
        }
        Ok(())
    }

    fn hover(&mut self, cursor: Vec2) {
        self.cursor = Some(cursor);
    }

    fn caption(&self, stage: &Stage) -> String {
        let hovered = self.hovered.as_ref().map_or("point at a pin".to_owned(), |(id, pin)| {
            format!(
                "{} at {:.2} E, {:.2} N",
                name(self.owners[id].1),
                pin.position.x,
                pin.position.z
            )
        });
        let stats = stage.view.stats();
        let milliseconds = 1e3 * stage.frame_time;
        format!(
            "{PINS} pins: {} draws, {} bytes uploaded, {milliseconds:.1} ms a frame\n{hovered}",
            stats.draws, stats.bytes_uploaded
        )
    }
}

fn main() -> ExitCode {
    let Arguments { flags } = billboard_examples::arguments();
    let seed = flags.seed;
    billboard_examples::run("markers", flags, move |stage| Markers::new(stage, seed))
}

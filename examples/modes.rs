//! A lettered sprite in each orientation mode, a forest, and a turret that tracks a target.

use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Key, Orbit, Stage};
use billboard_gpu::glam::{Quat, Vec2, Vec3, vec2, vec3};
use billboard_gpu::*;

/// A lettered sprite in each orientation mode, a forest, and a turret that tracks a target.
#[derive(clap::Parser)]
#[command(name = "modes")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

const TURRET: Vec3 = vec3(0.0, 0.9, 4.5);

struct Modes {
    dish: BillboardId,
    drone: BillboardId,
    laser: RibbonId,
}

/// Adds an image that is painted by a function of a point from -1 to 1, with Y up.
fn paint(scene: &mut Scene, name: &str, color: impl Fn(Vec2) -> Option<Color>) -> Result<Look> {
    let pixel = |x, y| {
        color((vec2(x as f32, 127.0 - y as f32) + 0.5) / 64.0 - 1.0)
            .unwrap_or(Color::rgba(0.0, 0.0, 0.0, 0.0))
    };
    scene.set_image(Texture::named(name), Image::from_fn(128, 128, pixel)?)?;
    Ok(Look::default().texture(Texture::named(name)).blend(Blend::Cutout(0.5)))
}

fn add_lettered_row(scene: &mut Scene) -> Result<()> {
    // An F shows any mirroring or turning.
    let card = paint(scene, "F", |point| {
        let bar = |center: Vec2, half: Vec2| (point - center).abs().cmplt(half).all();
        let inked = bar(vec2(-0.3, 0.0), vec2(0.13, 0.7))
            || bar(vec2(0.05, 0.57), vec2(0.45, 0.13))
            || bar(vec2(0.0, 0.0), vec2(0.33, 0.12));
        Some(if inked { Color::rgb(0.02, 0.03, 0.08) } else { Color::rgb(1.0, 0.62, 0.12) })
    })?;
    let modes = [
        ("ViewPlane", Mode::ViewPlane),
        ("Viewpoint", Mode::Viewpoint),
        ("ViewpointUp", Mode::ViewpointUp(Vec3::Y)),
        ("Axis", Mode::Axis(Vec3::Y)),
        ("AxisViewPlane", Mode::AxisViewPlane(Vec3::Y)),
        ("ShortestArc", Mode::ShortestArc(Vec3::Z)),
        ("Velocity", Mode::Velocity { stretch: 0.2 }),
        ("Fixed", Mode::Fixed(Quat::IDENTITY)),
    ];
    let style = Label::default().font(Font::new(dejavu::sans::regular())?).halo(0.12);
    let style = style.size(13.0).sides([Side::Below]);
    for (index, (name, mode)) in modes.into_iter().enumerate() {
        let foot = Vec3::X * 2.1 * (index as f32 - 3.5);
        let velocity = matches!(mode, Mode::Velocity { .. }).then_some(vec3(1.0, 2.0, 0.0));
        let sprite = Billboard::at(foot + Vec3::Y * 1.1).size(Vec2::splat(1.4)).axis(velocity);
        scene.add_billboards([
            sprite.look(card.clone().orientation(mode)),
            Billboard::text(foot, style.clone().text(name)).whole(true),
        ])?;
    }
    Ok(())
}

fn add_forest(scene: &mut Scene, seed: u32) -> Result<()> {
    let fir = paint(scene, "fir", |point| {
        let tier = ((1.0 - point.y) * 2.9).fract();
        let width = (1.0 - point.y) * 0.36 + tier * 0.26;
        let light = 0.75 - 0.45 * point.x / width + 0.35 * tier;
        let needles = (point.y > -0.72 && point.x.abs() < width).then_some(Color::rgb(
            0.025 * light,
            0.17 * light,
            0.05 * light,
        ));
        needles.or((point.y < 0.0 && point.x.abs() < 0.09).then_some(Color::rgb(0.08, 0.04, 0.02)))
    })?;
    let look = fir.orientation(Orientation::from(Mode::Axis(Vec3::Y)).pivot(vec2(0.0, -0.5)));
    let mut random = fastrand::Rng::with_seed(seed.into());
    scene.add_billboards((0..4000).map(|_| {
        let foot = vec3(random.f32() * 160.0 - 80.0, 0.0, -6.0 - random.f32() * 90.0);
        let shade = 0.7 + 0.6 * random.f32();
        Billboard::at(foot)
            .size(vec2(1.8, 3.2) * (0.7 + 0.6 * random.f32()))
            .color(Color::rgb(shade, shade, 1.0))
            .look(look.clone())
    }))?;
    Ok(())
}

fn laser(to: Vec3) -> Ribbon {
    let look = Look::default().texture(Texture::Streak);
    Ribbon::default()
        .points([TURRET, to])
        .width(0.07)
        .color_along([(0.0, Color::rgb(1.0, 0.05, 0.02))])
        .look(look)
}

impl Modes {
    fn new(stage: &mut Stage, seed: u32) -> Result<Self> {
        stage.orbit = Orbit { yaw: 0.3, pitch: 0.42, ..Orbit::around(0.8, 17.0) };
        let scene = &mut stage.scene;
        scene.set_fog(Fog::default().color(stage.sky).density(0.02).start(20.0))?;
        add_lettered_row(scene)?;
        add_forest(scene, seed)?;
        let rings = paint(scene, "dish", |point| {
            let red = (point.length() * 2.5).fract() < 0.5;
            (point.length() < 1.0).then_some(if red {
                Color::rgb(0.6, 0.03, 0.02)
            } else {
                Color::WHITE
            })
        })?;
        let post = Look::default().blend(Blend::Cutout(0.5)).orientation(Mode::Axis(Vec3::Y));
        scene.add_billboard(
            Billboard::at(TURRET * vec3(1.0, 0.4, 1.0))
                .size(vec2(0.15, 0.72))
                .color(Color::rgb(0.03, 0.03, 0.04))
                .look(post),
        )?;
        let drone = Billboard::default()
            .color(Color::rgb(3.0, 0.6, 0.2))
            .look(Look::default().texture(Texture::Spark));
        Ok(Self {
            dish: scene.add_billboard(
                Billboard::at(TURRET)
                    .size(Vec2::splat(1.3))
                    .look(rings.orientation(Mode::ShortestArc(Vec3::Z))),
            )?,
            drone: scene.add_billboard(drone)?,
            laser: scene.add_ribbon(&laser(Vec3::ZERO), Vec3::ZERO)?,
        })
    }
}

impl Demo for Modes {
    fn update(&mut self, stage: &mut Stage, _: f32) -> Result<()> {
        let angle = stage.scene.time() as f32 * 0.6;
        let scene = &mut stage.scene;
        let target =
            TURRET + vec3(4.0 * angle.sin(), 1.0 + 0.8 * (2.0 * angle).sin(), 2.5 * angle.cos());
        let mut dish = scene.billboard(self.dish)?.clone();
        dish.look.orientation.target = Some(target.into());
        scene.set_billboards([
            (self.dish, dish),
            (self.drone, scene.billboard(self.drone)?.clone().position(target)),
        ])?;
        Ok(scene.set_ribbon(self.laser, &laser(target), Vec3::ZERO)?)
    }

    fn key(&mut self, stage: &mut Stage, key: Key<&str>) -> Result<()> {
        let mut options = stage.view.options();
        if key == Key::Character("m") {
            options.orienting = if options.orienting == Orienting::Shader {
                Orienting::Matrices
            } else {
                Orienting::Shader
            };
        }
        Ok(stage.view.set_options(options)?)
    }

    fn caption(&self, stage: &Stage) -> String {
        format!("M: the way to orient, now {:?}", stage.view.options().orienting)
    }
}

fn main() -> ExitCode {
    let Arguments { flags } = billboard_examples::arguments();
    let seed = flags.seed;
    billboard_examples::run("modes", flags, move |stage| Modes::new(stage, seed))
}

//! The particles of the cases. The peers in `benches/peers` repeat these numbers.

use billboard_gpu::glam::Vec3;
use billboard_gpu::{
    Blend, Burst, Color, Effect, Emitter, Flipbook, Look, Mode, Shape, Space, Texture,
};

use crate::images::SHEET_COLUMNS;

/// The names under which a scene is given the images.
pub const GLOW: &str = "glow";
pub const SHEET: &str = "sheet";
pub const TINTED_SHEET: &str = "tinted sheet";

/// What all share: a ball of slowly drifting particles that fade from orange to blue.
fn ball(radius: f32, opacity: f32) -> Emitter {
    Emitter::default()
        .shape(Shape::Sphere { radius, shell: false })
        .velocity_jitter(Vec3::splat(0.1))
        .gravity(Vec3::NEG_Y * 0.1)
        .drag(0.5)
        .color_over_life([
            (0.0, Color::rgba(1.0, 0.5, 0.2, opacity)),
            (1.0, Color::rgba(0.2, 0.5, 1.0, 0.0)),
        ])
}

fn facing_the_eye() -> Look {
    Look::default().orientation(Mode::Viewpoint)
}

/// Faint particles that are born at once, outlive the run and shrink.
fn shrinking_burst(particles: u32, radius: f32, size: f32) -> Emitter {
    ball(radius, 0.1)
        .bursts([Burst::of(particles)])
        .life(100.0)
        .size(size)
        .size_over_life([(0.0, 1.0), (1.0, 0.5)])
}

pub fn dust(particles: u32) -> Emitter {
    shrinking_burst(particles, 10.0, 0.05).look(facing_the_eye().blend(Blend::Additive))
}

pub fn smoke() -> Emitter {
    shrinking_burst(20_000, 10.0, 1.5).look(facing_the_eye().reduced_resolution(true))
}

/// One effect of the crowd.
pub fn tuft() -> Emitter {
    shrinking_burst(100, 0.3, 0.1).look(facing_the_eye())
}

/// A tuft with births in every frame, so that it cannot coast.
pub fn fountain() -> Emitter {
    tuft().bursts([]).rate(500.0).life(0.2)
}

/// Large sprites with empty corners.
pub fn clouds() -> Emitter {
    shrinking_burst(2000, 8.0, 4.0).look(facing_the_eye().texture(Texture::Smoke))
}

pub fn glow_look() -> Look {
    facing_the_eye().texture(Texture::named(GLOW))
}

fn sheet_frames() -> Flipbook {
    Flipbook::default().columns(SHEET_COLUMNS).rows(SHEET_COLUMNS)
}

pub fn embers() -> Emitter {
    let look = glow_look().blend(Blend::Additive);
    ball(10.0, 0.5).rate(1_000_000.0).life(0.2).size(0.1..=0.2).look(look)
}

pub fn embers_in_local_space() -> Effect {
    Effect::from(embers()).space(Space::Local)
}

pub fn embers_about_an_axis() -> Emitter {
    restyle(embers(), |look| look.orientation(Mode::Axis(Vec3::Y)))
}

/// The mean life is unchanged, and the longest ends within the frames that warm up.
pub fn embers_of_random_life() -> Emitter {
    embers().life(0.15..=0.25)
}

pub fn embers_of_random_color() -> Emitter {
    embers().color_random([(0.0, Color::rgb(1.0, 0.4, 0.4)), (1.0, Color::rgb(0.4, 1.0, 1.0))])
}

/// Each plays the sheet once in its life.
pub fn embers_with_a_flipbook() -> Emitter {
    restyle(embers(), |look| look.texture(Texture::named(SHEET)).flipbook(sheet_frames()))
}

/// The ball is 20 to 40 metres away, so both fades act and neither hides a particle.
pub fn embers_with_fades() -> Emitter {
    restyle(embers(), |look| look.near_fade(15.0..=25.0).far_fade(35.0..=45.0))
}

pub fn puffs(particles: u32) -> Emitter {
    let one_random_frame = sheet_frames().random_start(true).rate(0.0);
    let look = facing_the_eye().texture(Texture::named(SHEET)).flipbook(one_random_frame);
    ball(8.0, 0.5)
        .bursts([Burst::of(particles)])
        .life(100.0)
        .size(2.0..=3.0)
        .roll(0.0..=360.0)
        .look(look.reduced_resolution(true))
}

/// With a sheet that is not quite white, and so needs all four channels.
pub fn tinted_puffs(particles: u32) -> Emitter {
    restyle(puffs(particles), |look| look.texture(Texture::named(TINTED_SHEET)))
}

/// A pivot that moves nothing rules out specks.
pub fn dust_as_quads() -> Emitter {
    let mut emitter = dust(1_000_000);
    emitter.look.orientation.pivot.x = 1e-9;
    emitter
}

pub fn soft_puffs(particles: u32) -> Emitter {
    restyle(puffs(particles), |look| look.soft(0.5))
}

/// One effect of the variety. Kinds differ only in size, which is enough to make them distinct.
pub fn wisp(kind: u32) -> Emitter {
    let extra = 0.002 * kind as f32;
    ball(0.7, 0.5).rate(1250.0).life(0.2).size(0.2 + extra..=0.3 + extra).look(glow_look())
}

fn restyle(mut emitter: Emitter, change: impl FnOnce(Look) -> Look) -> Emitter {
    emitter.look = change(emitter.look);
    emitter
}

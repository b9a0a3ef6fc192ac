//! Times one frame case on our own plugin, in the same app as bevy_hanabi.

#[path = "../../../compare/emitters.rs"]
#[expect(dead_code, reason = "only two of the cases run here")]
mod emitters;
#[path = "../../../compare/images.rs"]
#[expect(dead_code, reason = "only two of the cases run here")]
mod images;

use std::process::ExitCode;

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use billboard_bevy::{BillboardPlugin, ParticleEffect, ParticlePlayer};
use billboard_gpu::Emitter;
use peer_harness::{Arguments, frames, grid};

/// The places take the kinds in rotation.
fn spawn(world: &mut World, kinds: Vec<Emitter>, places: Vec<Vec3>) {
    let images::Sprite { side, rgba8 } = images::glow();
    let glow = world.add_asset(Image::new(
        Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        TextureDimension::D2,
        rgba8,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    ));
    let asset = |kind| ParticleEffect::new(kind).with_image(emitters::GLOW, glow.clone());
    let effects: Vec<_> = kinds.into_iter().map(|kind| world.add_asset(asset(kind))).collect();
    for (effect, place) in effects.iter().cycle().zip(places) {
        world.spawn((ParticlePlayer::new(effect.clone()), Transform::from_translation(place)));
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (kinds, places) = match arguments.case.as_str() {
        "embers" => (vec![emitters::embers()], vec![Vec3::ZERO]),
        "variety" => ((0..50).map(emitters::wisp).collect(), grid(20, 10, 2.0)),
        _ => {
            eprintln!("usage: plugin-peer embers|variety [PICTURE.png]");
            return ExitCode::FAILURE;
        }
    };
    frames::run(arguments, BillboardPlugin, |world| spawn(world, kinds, places));
    ExitCode::SUCCESS
}

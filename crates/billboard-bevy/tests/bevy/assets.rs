use bevy::asset::RenderAssetUsages;
use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use billboard_bevy::billboard::{Look, Texture};
use billboard_bevy::*;

use crate::game::*;

fn plain_image(format: TextureFormat, pixel: &[u8]) -> Image {
    let size = Extent3d { width: 4, height: 4, ..default() };
    Image::new_fill(size, TextureDimension::D2, pixel, format, RenderAssetUsages::default())
}

fn png(pixel: [u8; 4]) -> Vec<u8> {
    let file = std::env::temp_dir().join(format!("billboard-bevy-{}.png", std::process::id()));
    let image = plain_image(TextureFormat::Rgba8UnormSrgb, &pixel);
    image.try_into_dynamic().unwrap().save(&file).unwrap();
    let bytes = std::fs::read(&file).unwrap();
    std::fs::remove_file(file).unwrap();
    bytes
}

fn effect_file(rest: &str) -> String {
    format!("(version: 2, emitters: [(bursts: [(count: 1)], life: 1000, size: 2, {rest})])")
}

fn shows(game: &mut Game, x: f32, color: Vec3) {
    game.wait_until(|game| game.picture().at(x, 0.0).abs_diff_eq(color, 0.01));
}

#[test]
fn a_file_and_its_image_load_and_reload() {
    let mut game = Game::new();
    game.camera_3d(());
    let look = r#"look: (texture: File("..\\art/dot.png"))"#;
    game.write("art/dot.png", png([255, 255, 0, 255]));
    game.write("effects/dot.effect.ron", effect_file(look));
    let effect = game.world().load_asset("effects/dot.effect.ron");
    game.spawn(ParticlePlayer::new(effect));
    shows(&mut game, 0.0, RED + GREEN);

    game.write("art/dot.png", png([0, 255, 255, 255]));
    shows(&mut game, 0.0, GREEN + BLUE);
    game.write("effects/dot.effect.ron", effect_file(&format!("color: (1, 1, 0), {look}")));
    shows(&mut game, 0.0, GREEN);
    // A slip while editing leaves the last good effect playing.
    game.write("effects/dot.effect.ron", "(emitters: [");
    game.frames(20);
    game.picture().expect(0.0, 0.0, GREEN);
}

#[test]
fn a_mesh_comes_from_the_asset_source() {
    let mut game = Game::new();
    game.camera_3d(());
    game.write("meshes/wedge.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    game.write("wedge.effect.ron", effect_file(r#"mesh: (model: File("meshes/wedge.obj"))"#));
    let effect = game.world().load_asset("wedge.effect.ron");
    game.spawn(ParticlePlayer::new(effect));
    game.wait_until(|game| game.picture().at(0.5, 0.5) == Vec3::ONE);
    let picture = game.picture();
    picture.expect(1.5, 1.5, BLACK);
    picture.expect(-0.5, 0.5, BLACK);
}

#[test]
fn effects_keep_their_own_images_under_one_name() {
    let mut game = Game::new();
    game.camera_3d(());
    let linear = plain_image(TextureFormat::Rgba8Unorm, &[51, 0, 0, 255]);
    let mut on_gpu = plain_image(TextureFormat::Rgba8UnormSrgb, &[0, 255, 0, 255]);
    on_gpu.asset_usage = RenderAssetUsages::RENDER_WORLD;
    let [linear, on_gpu] = [linear, on_gpu].map(|image| game.world().add_asset(image));
    let filmed = Game::new_canvas(game.world());
    let blue = Camera { clear_color: Color::from(LinearRgba::BLUE).into(), order: -1, ..default() };
    game.camera_3d((blue, RenderTarget::Image(filmed.clone().into()), RenderLayers::none()));
    game.frames(3);

    for (x, image) in [(-2.5, linear), (0.0, on_gpu), (2.5, filmed)] {
        let emitter = square(Vec3::ONE, 1.0).look(Look::default().texture(Texture::named("art")));
        let effect = game.world().add_asset(ParticleEffect::new(emitter).with_image("art", image));
        game.spawn((ParticlePlayer::new(effect), Transform::from_xyz(x, 0.0, 0.0)));
    }
    let picture = game.picture();
    picture.expect(-2.5, 0.0, 0.2 * RED);
    picture.expect(0.0, 0.0, GREEN);
    picture.expect(2.5, 0.0, BLUE);
}

#[test]
fn images_that_are_no_longer_used_give_up_their_places() {
    let mut game = Game::new();
    game.camera_3d(());
    for _ in 0..2 * billboard::limits::MAX_TEXTURE_VIEWS {
        let emitter = square(Vec3::ONE, 1.0).look(Look::default().texture(Texture::named("art")));
        let target = Game::new_canvas(game.world());
        let effect = game.world().add_asset(ParticleEffect::new(emitter).with_image("art", target));
        let entity = game.spawn(ParticlePlayer::new(effect));
        game.wait_until(|game| game.particles().live(entity).is_some());
        game.world().despawn(entity);
    }
    assert_eq!(game.heard().errors, []);
}

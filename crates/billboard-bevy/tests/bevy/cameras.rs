use bevy::anti_alias::taa::TemporalAntiAliasing;
use bevy::camera::{Hdr, Viewport};
use bevy::core_pipeline::prepass::{DeferredPrepass, DepthPrepass, NormalPrepass};
use bevy::prelude::*;
use billboard_bevy::billboard::{Blend, Effect, Look, Resolution, Space, ViewOptions};
use billboard_bevy::*;

use crate::game::*;

fn cutout(color: Vec3) -> billboard::Emitter {
    square(color, 1.0).look(Look::default().blend(Blend::Cutout(0.5)))
}

#[test]
fn every_kind_of_camera_blends_hides_and_softens_alike() {
    let kinds: [fn(&mut Game) -> Entity; 7] = [
        |game| game.camera_3d(()),
        |game| game.camera_3d(Msaa::Sample4),
        |game| game.camera_3d((Hdr, Msaa::Sample4, DepthPrepass, NormalPrepass)),
        |game| game.camera_3d((Hdr, TemporalAntiAliasing::default())),
        |game| game.camera_3d((DepthPrepass, DeferredPrepass)),
        |game| game.camera_3d(ParticleOptions(ViewOptions::default().depth_in_place(true))),
        |game| game.camera_3d(ParticleOptions(ViewOptions::default().resolution(Resolution::Half))),
    ];
    for (index, camera) in kinds.into_iter().enumerate() {
        println!("camera {index}");
        let mut game = Game::new();
        camera(&mut game);
        let soft = square(RED, 1.0).look(Look::default().soft(1.0).reduced_resolution(true));
        // Half a metre before a mesh and a cut-out, and behind each.
        game.mesh(unlit(BLUE, 1.0), vec3(-2.0, 2.0, -0.5));
        game.play(soft.clone(), -2.0, 2.0, 0.0);
        game.play(cutout(GREEN), 2.0, 2.0, -0.5);
        game.play(soft, 2.0, 2.0, 0.0);
        game.mesh(unlit(BLUE, 1.0), vec3(-2.0, -2.0, 0.5));
        game.play(cutout(GREEN), -2.0, -2.0, 0.0);
        game.play(cutout(GREEN), 2.0, -2.0, 0.5);
        game.mesh(unlit(BLUE, 0.5), vec3(2.0, -2.0, 0.0));

        let picture = game.picture();
        picture.expect(-2.0, 2.0, 0.5 * (RED + BLUE));
        picture.expect(2.0, 2.0, 0.5 * (RED + GREEN));
        picture.expect(-2.0, -2.0, BLUE);
        picture.expect(2.0, -2.0, GREEN);
        picture.expect(0.0, 0.0, BLACK);
    }
}

#[test]
fn hdr_keeps_what_is_brighter_than_white() {
    let mut game = Game::new();
    game.camera_3d(Hdr);
    game.play(square(3.0 * RED, 1.0), 0.0, 0.0, 0.0);
    game.play(square(BLACK, 0.75), 0.0, 0.0, 1.0);
    game.picture().expect(0.0, 0.0, 0.75 * RED);
}

#[test]
fn layers_below_zero_come_before_transparent_meshes() {
    let mut game = Game::new();
    game.camera_3d(());
    for (x, layer) in [(-2.0, -1), (2.0, 0)] {
        game.mesh(unlit(BLUE, 0.5), vec3(x, 0.0, 0.0));
        game.play(square(RED, 0.5).look(Look::default().layer(layer)), x, 0.0, 0.0);
    }
    let picture = game.picture();
    picture.expect(-2.0, 0.0, 0.25 * RED + 0.5 * BLUE);
    picture.expect(2.0, 0.0, 0.5 * RED + 0.25 * BLUE);
}

#[test]
fn two_cameras_share_a_target() {
    let mut game = Game::new();
    for (order, z) in [(0, 10.0), (1, -10.0)] {
        let physical_position = uvec2(32 * order, 16);
        let viewport =
            Some(Viewport { physical_position, physical_size: uvec2(32, 32), ..default() });
        let clear_color = [ClearColorConfig::Default, ClearColorConfig::None][order as usize];
        let camera = Camera { viewport, order: order as isize, clear_color, ..default() };
        game.camera_3d((camera, Transform::from_xyz(0.0, 0.0, z).looking_at(Vec3::ZERO, Vec3::Y)));
    }
    game.play(square(RED, 0.5), 0.0, 0.0, 0.1);
    game.play(square(GREEN, 0.5), 0.0, 0.0, -0.1);
    let picture = game.picture();
    picture.expect(-2.0, 0.0, 0.5 * RED + 0.25 * GREEN);
    picture.expect(2.0, 0.0, 0.25 * RED + 0.5 * GREEN);
    picture.expect(2.0, 0.7, BLACK);
}

/// TAA smears what moves without motion vectors, so the stripes would turn grey.
#[test]
fn taa_keeps_a_moving_cutout_as_sharp_as_a_mesh() {
    let mut game = Game::new();
    game.camera_3d((Hdr, TemporalAntiAliasing::default()));
    let mut stripes =
        Image::new_target_texture(16, 16, billboard::wgpu::TextureFormat::Rgba8UnormSrgb, None);
    stripes.texture_descriptor.usage.remove(billboard::wgpu::TextureUsages::RENDER_ATTACHMENT);
    for (x, y) in (0..256).map(|index| (index % 16, index / 16)) {
        stripes.set_color_at(x, y, if x % 4 < 2 { Color::WHITE } else { Color::BLACK }).unwrap();
    }
    let stripes = game.world().add_asset(stripes);
    let material =
        StandardMaterial { base_color_texture: Some(stripes.clone()), ..unlit(Vec3::ONE, 1.0) };
    let mesh = game.mesh(material, vec3(0.0, 2.0, 0.0));
    let look = Look::default().blend(Blend::Cutout(0.5)).texture(billboard::Texture::named("own"));
    let effect = Effect::from(square(Vec3::ONE, 1.0).look(look)).space(Space::Local);
    let effect = game.world().add_asset(ParticleEffect::new(effect).with_image("own", stripes));
    let ours = game.spawn((ParticlePlayer::new(effect), Transform::from_xyz(0.0, -2.0, 0.0)));
    // Two pixels to and fro, so that without motion vectors white meets black.
    game.app.add_systems(Update, move |mut places: Query<&mut Transform>| {
        for mut place in places.get_many_mut([mesh, ours]).unwrap() {
            place.translation.x = 0.25 - place.translation.x;
        }
    });
    game.frames(20);
    let picture = game.picture();
    let contrast = |y: f32| {
        let row: Vec<_> = (-4..4).map(|column| picture.at(column as f32 / 8.0, y).x).collect();
        row.iter().fold(0.0, |most: f32, own| most.max(*own))
            - row.iter().fold(1.0, |least: f32, own| least.min(*own))
    };
    let [theirs, ours] = [2.0, -2.0].map(contrast);
    assert!(theirs > 0.4 && ours > 0.85 * theirs, "{ours} against {theirs}");
}

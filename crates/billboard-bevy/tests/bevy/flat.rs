use bevy::camera::{CompositingSpace, Hdr};
use bevy::prelude::*;

use crate::game::*;

fn sprite(game: &mut Game, color: Vec3, position: Vec3) {
    let color = LinearRgba::from_vec4(color.extend(0.5));
    game.spawn((
        Sprite::from_color(color, Vec2::splat(2.0)),
        Transform::from_translation(position),
    ));
}

#[test]
fn effects_take_their_places_among_sprites() {
    for (msaa, hdr) in [(Msaa::Off, false), (Msaa::Sample4, true)] {
        let mut game = Game::new();
        let camera = game.camera_2d(msaa);
        if hdr {
            game.insert(camera, Hdr);
        }
        game.play(square(RED, 0.5), 2.0, 2.0, -5.0);
        sprite(&mut game, GREEN, vec3(2.0, 2.0, 1.0));
        game.play(square(BLUE, 0.5), 2.0, 2.0, 2.0);
        sprite(&mut game, RED, vec3(2.0, 1.0, 3.0));
        let picture = game.picture();
        picture.expect(2.8, 2.8, vec3(0.125, 0.25, 0.5));
        picture.expect(2.0, 1.5, vec3(0.5625, 0.125, 0.25));
        picture.expect(2.0, -2.0, BLACK);
    }
}

#[test]
fn srgb_compositing_blends_as_sprites_do() {
    let mut game = Game::new();
    game.camera_2d(CompositingSpace::Srgb);
    game.play(square(0.5 * RED, 0.5), -2.0, 0.0, 0.0);
    sprite(&mut game, 0.5 * RED, vec3(2.0, 0.0, 0.0));
    let picture = game.picture();
    // Half of sRGB's 0.735 is 0.111 in linear light.
    picture.expect(2.0, 0.0, 0.111 * RED);
    picture.expect(-2.0, 0.0, 0.111 * RED);
}

#[test]
fn a_2d_camera_over_a_3d_one_shows_only_what_asks_for_it() {
    let mut game = Game::new();
    game.camera_3d(());
    let over = Camera { order: 1, clear_color: ClearColorConfig::None, ..default() };
    game.camera_2d((over, Transform::from_xyz(0.0, 2.5, 0.0)));
    game.play(square(RED, 1.0), -2.0, 0.0, 0.0);
    let flat = game.player(square(GREEN, 1.0)).in_2d();
    game.spawn((flat, Transform::from_xyz(2.0, 0.0, 0.0)));
    let picture = game.picture();
    picture.expect(-2.0, 0.0, RED);
    picture.expect(-2.0, -2.5, BLACK);
    picture.expect(2.0, 0.0, BLACK);
    picture.expect(2.0, -2.5, GREEN);
}

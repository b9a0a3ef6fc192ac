use std::f32::consts::PI;

use bevy::camera::Exposure;
use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use billboard_bevy::billboard::{Look, Shading};

use crate::game::*;

#[test]
fn lit_looks_take_each_kind_of_light() {
    let mut game = Game::new();
    // Bevy's exposure is 1 / (1.2 × 2^ev100), so this makes it 1/120.
    game.camera_3d(Exposure { ev100: 100_f32.log2() });
    let look = Look::default().shading(Shading::Flat);
    game.play(square(Vec3::ONE, 1.0).size(6.0).look(look), 0.0, 0.0, 0.0);
    let color = LinearRgba::BLUE.into();
    game.world().insert_resource(GlobalAmbientLight { color, brightness: 30.0, ..default() });
    // Bevy's own matt surfaces reflect 45% of it.
    let ambient = 0.25 * 0.45 * BLUE;
    game.picture().expect(0.0, 0.0, ambient);

    let color = LinearRgba::RED.into();
    let sun = game.spawn(DirectionalLight { color, illuminance: 60.0 * PI, ..default() });
    game.picture().expect(0.0, 0.0, ambient + 0.5 * RED);
    game.insert(sun, RenderLayers::layer(1));

    // From two metres, 0.4 takes 0.4 × 120 × π × 4 candela, in 4π steradians.
    let intensity = 0.4 * 120.0 * 16.0 * PI * PI;
    let color = LinearRgba::GREEN.into();
    let above = Transform::from_xyz(0.0, 0.0, 2.0);
    let lamp = game.spawn((PointLight { color, intensity, range: 100.0, ..default() }, above));
    let picture = game.picture();
    picture.expect(0.0, 0.0, ambient + 0.4 * GREEN);
    assert!((0.1..0.2).contains(&picture.at(2.0, 0.0).y), "{}", picture.at(2.0, 0.0));
    game.insert(lamp, Visibility::Hidden);

    let inner_angle = 0.3;
    let outer_angle = 0.5;
    let spot = SpotLight { color, intensity, range: 100.0, inner_angle, outer_angle, ..default() };
    game.spawn((spot, above));
    let picture = game.picture();
    picture.expect(0.0, 0.0, ambient + 0.4 * GREEN);
    picture.expect(1.5, 0.0, ambient);
}

#[test]
fn a_lit_look_is_as_bright_as_a_matt_mesh() {
    let mut game = Game::new();
    game.camera_3d(());
    let look = Look::default().shading(Shading::Flat);
    game.play(square(Vec3::splat(0.5), 1.0).look(look), -1.5, 0.0, 0.0);
    let matt = StandardMaterial { unlit: false, reflectance: 0.0, ..unlit(Vec3::splat(0.5), 1.0) };
    game.mesh(matt, vec3(1.5, 0.0, 0.0));
    game.spawn(DirectionalLight { illuminance: 2000.0, ..default() });
    // More than fit, so that the nearest must be chosen.
    for index in 0..50 {
        let lamp = PointLight { intensity: 300_000.0, range: 10.0, ..default() };
        game.spawn((lamp, Transform::from_xyz(0.0, (49 - index) as f32 * 20.0, 5.0)));
    }
    let picture = game.picture();
    let [ours, theirs] = [-1.5, 1.4].map(|x| picture.at(x, 0.0).x);
    assert!(theirs > 0.4 && (ours / theirs - 1.0).abs() < 0.03, "{ours} against {theirs}");
}

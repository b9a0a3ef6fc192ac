//! A campfire among stones, with HDR and TAA. Space switches the fire off and on.
//!
//! With `--screenshot FILE.png` it opens no window, and saves a picture after four seconds.

mod headless;

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::anti_alias::taa::TemporalAntiAliasing;
use bevy::camera::Hdr;
use bevy::prelude::*;
use billboard_bevy::{BillboardPlugin, ParticleControl, ParticlePlayer};

fn main() -> AppExit {
    let mut app = App::new();
    match std::env::args().skip_while(|argument| argument != "--screenshot").nth(1) {
        Some(file) => app.add_plugins(headless::Photograph(file.into())),
        None => app.add_plugins(DefaultPlugins),
    };
    app.add_plugins(BillboardPlugin)
        .insert_resource(ClearColor(Color::srgb(0.02, 0.03, 0.07)))
        .insert_resource(GlobalAmbientLight { brightness: 25.0, ..default() })
        .add_systems(Startup, (light_the_fire, build_the_camp))
        .add_systems(Update, switch)
        .run()
}

fn light_the_fire(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn(ParticlePlayer::new(assets.load("campfire.effect.ron")).with_seed(1));
}

fn switch(
    keys: Res<ButtonInput<KeyCode>>,
    fire: Single<Entity, With<ParticlePlayer>>,
    mut particles: ResMut<ParticleControl>,
) {
    if keys.just_pressed(KeyCode::Space) {
        particles.control(*fire, |fire| {
            fire.set_emitting(!fire.is_emitting());
            Ok(())
        });
    }
}

fn build_the_camp(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 2.0, 6.0).looking_at(vec3(0.0, 1.4, 0.0), Vec3::Y),
        Hdr,
        Msaa::Off,
        TemporalAntiAliasing::default(),
    ));
    commands.spawn((
        PointLight { color: Color::srgb(1.0, 0.6, 0.3), intensity: 60_000.0, ..default() },
        Transform::from_xyz(0.0, 0.7, 0.0),
    ));
    commands.spawn((
        DirectionalLight { color: Color::srgb(0.6, 0.7, 1.0), illuminance: 600.0, ..default() },
        Transform::from_xyz(-3.0, 4.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));

    let mut matt = |base_color| {
        let material = StandardMaterial { base_color, perceptual_roughness: 1.0, ..default() };
        MeshMaterial3d(materials.add(material))
    };
    let ground = Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(40.0))));
    commands.spawn((ground, matt(Color::srgb(0.25, 0.3, 0.2))));
    let stone = (Mesh3d(meshes.add(Sphere::new(0.17))), matt(Color::srgb(0.45, 0.45, 0.45)));
    let log = (Mesh3d(meshes.add(Cylinder::new(0.07, 0.9))), matt(Color::srgb(0.25, 0.15, 0.1)));
    for index in 0..13 {
        let turn = Quat::from_rotation_y(index as f32 * TAU / 13.0);
        commands.spawn((stone.clone(), Transform::from_translation(turn * vec3(0.75, 0.05, 0.0))));
        if index % 3 == 0 {
            let lying = turn * Quat::from_rotation_x(FRAC_PI_2 - 0.2);
            commands.spawn((log.clone(), Transform::from_xyz(0.0, 0.13, 0.0).with_rotation(lying)));
        }
    }
}

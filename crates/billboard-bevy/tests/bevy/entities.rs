use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use billboard_bevy::billboard::{
    Billboard, Collider, Effect, Error, EventKind, Simulator, Solid, Space, glam,
};
use billboard_bevy::*;

use crate::game::*;

#[test]
fn an_effect_follows_its_parent_is_hidden_with_it_and_goes_with_it() {
    let mut game = Game::new();
    game.camera_3d(());
    let parent = game.spawn((Transform::from_xyz(-2.0, 0.0, 0.0), Visibility::default()));
    let child = game.play(Effect::from(square(RED, 1.0)).space(Space::Local), 0.0, 2.0, 0.0);
    game.insert(child, ChildOf(parent));
    game.picture().expect(-2.8, 2.8, RED);

    // Half the size, and a quarter turn clockwise: the child is at (2, 0).
    let turned = Quat::from_rotation_z(-90_f32.to_radians());
    let place = Transform::from_xyz(1.0, 0.0, 0.0).with_rotation(turned);
    game.insert(parent, place.with_scale(Vec3::splat(0.5)));
    let picture = game.picture();
    picture.expect(2.4, 0.4, RED);
    picture.expect(2.7, 0.0, BLACK);
    picture.expect(-2.0, 2.0, BLACK);

    game.insert(parent, Visibility::Hidden);
    game.picture().expect(2.0, 0.0, BLACK);
    game.insert(parent, Visibility::Visible);
    game.picture().expect(2.0, 0.0, RED);
    assert_eq!(game.particles().live(child), Some(1));
    game.world().despawn(parent);
    game.picture().expect(2.0, 0.0, BLACK);
    assert_eq!(game.particles().live(child), None);
}

#[test]
fn an_effect_is_born_where_it_is_spawned() {
    let mut game = Game::new();
    game.camera_3d(());
    game.play(square(RED, 1.0).rate_per_distance(5.0), 2.5, 0.0, 0.0);
    let picture = game.picture();
    picture.expect(2.5, 0.0, RED);
    picture.expect(1.0, 0.0, BLACK);
}

#[test]
fn cameras_show_their_own_layers() {
    let mut game = Game::new();
    let other = Game::new_canvas(game.world());
    game.camera_3d(());
    let far = RenderLayers::none().with(100);
    game.camera_3d((far.clone(), bevy::camera::RenderTarget::Image(other.clone().into())));
    game.play(square(RED, 1.0), -2.5, 0.0, 0.0);
    let green = game.play(square(GREEN, 1.0), 0.0, 0.0, 0.0);
    game.insert(green, far.clone());
    let blue = game.play(square(BLUE, 1.0), 2.5, 0.0, 0.0);
    game.insert(blue, far.with(0));
    game.particles().scene(|scene| scene.add_billboard(Billboard::at([0.0, 3.0, 0.0])).map(drop));

    let first = game.picture();
    let second = game.picture_of(other);
    for (x, in_first, in_second) in [(-2.5, RED, BLACK), (0.0, BLACK, GREEN), (2.5, BLUE, BLUE)] {
        first.expect(x, 0.0, in_first);
        second.expect(x, 0.0, in_second);
    }
    first.expect(0.0, 3.0, Vec3::ONE);
    second.expect(0.0, 3.0, BLACK);
}

#[test]
fn a_one_shot_reports_its_impact_finishes_and_despawns() {
    for simulator in [Simulator::Cpu, Simulator::Gpu] {
        let mut game = Game::new();
        let floor = Collider::default().solid(Solid::Plane { normal: glam::Vec3::Y });
        game.particles()
            .scene(move |scene| scene.environment_mut().add_collider(floor, [0.0; 3]).map(drop));
        let drop = square(RED, 1.0).life(1.0).gravity(glam::Vec3::NEG_Y * 8.0).events(true);
        let mut player = game.player(drop).with_simulator(simulator);
        player.despawn_when_finished = true;
        let entity = game.spawn((player, Transform::from_xyz(3.0, 1.0, 2.0)));

        game.frames(15);
        assert!(game.world().get_entity(entity).is_ok());
        game.wait_until(|game| game.world().get_entity(entity).is_err());
        assert_eq!(game.heard().finished, [entity]);
        let impact = game.heard().events[0];
        assert_eq!((impact.entity, impact.kind), (entity, EventKind::Collision));
        assert!(impact.position.abs_diff_eq(vec3(3.0, 0.0, 2.0), 0.01), "{impact:?}");
        assert_eq!(impact.normal, Vec3::Y);
        assert_eq!(game.heard().events.last().unwrap().kind, EventKind::Death);
    }
}

#[test]
fn control_waits_for_the_effect_and_its_errors_come_once() {
    let mut game = Game::new();
    game.camera_3d(());
    let later = game.world().resource::<Assets<ParticleEffect>>().reserve_handle();
    let entity = game.spawn(ParticlePlayer::new(later.clone()));
    game.particles().control(entity, |own| own.set_tint(LinearRgba::GREEN.into_billboard()));
    game.picture().expect(0.0, 0.0, BLACK);
    let white = ParticleEffect::new(square(Vec3::ONE, 1.0));
    game.world().resource_mut::<Assets<ParticleEffect>>().insert(&later, white).unwrap();
    game.picture().expect(0.0, 0.0, GREEN);

    for _ in 0..8 {
        game.particles().control(entity, |own| own.set_parameter("missing", 1.0));
        game.frames(1);
    }
    let [ParticleError { entity: Some(blamed), error: Error::Invalid { .. }, .. }] =
        game.heard().errors[..]
    else {
        panic!("{:?}", game.heard().errors);
    };
    assert_eq!(blamed, entity);
}

#[test]
fn a_one_shot_that_cannot_play_is_despawned() {
    let mut game = Game::new();
    let invalid = game.world().add_asset(ParticleEffect::new(square(RED, 1.0).life(-1.0)));
    let missing = game.world().load_asset("missing.effect.ron");
    let both = [invalid, missing].map(|effect| game.spawn(ParticlePlayer::one_shot(effect)));
    game.wait_until(|game| both.iter().all(|&own| game.world().get_entity(own).is_err()));
    assert_eq!(game.heard().finished, []);
    assert!(game.heard().errors[0].error.to_string().contains("life"));
}

#[test]
fn effects_stand_still_while_time_is_paused() {
    let mut game = Game::new();
    game.camera_3d(());
    game.play(square(RED, 1.0).life(1.0), 0.0, 0.0, 0.0);
    game.frames(3);
    game.world().resource_mut::<Time<Virtual>>().pause();
    game.frames(30);
    game.picture().expect(0.0, 0.0, RED);
    game.world().resource_mut::<Time<Virtual>>().unpause();
    game.frames(20);
    game.picture().expect(0.0, 0.0, BLACK);
}

#[test]
fn an_app_that_does_not_render_finishes_its_one_shots() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), BillboardPlugin));
    let effect = app.world_mut().add_asset(ParticleEffect::new(square(RED, 1.0)));
    let lasting = app.world_mut().spawn(ParticlePlayer::new(effect.clone())).id();
    let shot = app.world_mut().spawn(ParticlePlayer::one_shot(effect)).id();
    (0..2).for_each(|_| app.update());
    assert!(app.world().get_entity(shot).is_err() && app.world().get_entity(lasting).is_ok());
}

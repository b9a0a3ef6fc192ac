//! What the host does to a playing effect.

use billboard_core::glam::{Quat, vec3};

use super::*;

fn spray() -> Emitter {
    Emitter::default().rate(100.0).life(0.5..=1.0).speed(2.0).spread(90.0).gravity(Vec3::NEG_Y)
}

#[test]
fn bad_time_steps_poison_nothing_and_a_stall_is_bounded() {
    let mut stage = Stage::new(spray());
    let before = stage.run(1.0).particles();
    for dt in [-1.0, f32::NAN, f32::INFINITY] {
        assert!(stage.simulation.advance(dt).unwrap_err().to_string().contains("dt"));
    }
    stage.simulation.advance(0.0).unwrap();
    assert_eq!(stage.particles(), before);
    stage.simulation.advance(30.0).unwrap();
    assert_alike(
        &stage.particles(),
        &Stage::new(spray()).run(1.0 + limits::MAX_ADVANCE).particles(),
        1e-4,
    );
}

#[test]
fn stale_and_foreign_handles_name_nothing() {
    let mut stage = Stage::new(spray());
    let other = Stage::new(spray());
    assert_eq!(stage.simulation.playback(other.id).err(), Some(Error::StaleHandle));
    stage.simulation.despawn(stage.id).unwrap();
    let successor = stage.simulation.spawn(&spray().into(), Vec3::ZERO).unwrap();
    assert_eq!(stage.simulation.playback_mut(stage.id).err(), Some(Error::StaleHandle));
    assert_eq!(stage.simulation.despawn(stage.id), Err(Error::StaleHandle));
    assert!(stage.simulation.playback(successor).is_ok());
}

#[test]
fn seek_prewarm_restart_and_time_scale_all_reach_the_same_state() {
    let expected = Stage::new(spray()).run(5.0).particles();
    let mut warmed = Stage::new(Effect::from(spray()).prewarm(5.0));
    warmed.simulation.advance(0.0).unwrap();
    assert_alike(&warmed.particles(), &expected, 1e-4);

    let mut stage = Stage::new(spray());
    stage.run(9.0).playback().seek(4.0).unwrap();
    assert_alike(&stage.run(1.0).particles(), &expected, 1e-4);
    stage.playback().restart();
    stage.playback().set_time_scale(2.5).unwrap();
    assert_alike(&stage.run(2.0).particles(), &expected, 1e-4);

    stage.playback().seek(1e9).unwrap();
    assert!((60..90).contains(&stage.run(0.1).playback().live()));
    stage.playback().set_seed(99);
    stage.playback().restart();
    assert_ne!(stage.run(2.0).particles()[0].id, expected[0].id);
}

#[test]
fn pause_freezes_and_stop_drains() {
    let mut stage = Stage::new(spray());
    let before = stage.run(1.0).particles();
    stage.playback().set_paused(true);
    assert_eq!(stage.run(1.0).particles(), before);
    stage.playback().set_paused(false);
    stage.playback().stop();
    stage.playback().set_remove_when_finished(true);
    assert!(stage.run(0.4).particles().iter().all(|particle| particle.age > 0.4));
    assert!(!stage.playback().is_finished());
    assert!(stage.run(0.7).simulation.playbacks().next().is_none());
}

#[test]
fn an_origin_shift_moves_everything_together() {
    let offset = DVec3::new(10_000.0, 0.0, -5_400_000.0);
    let [mut still, mut shifted] = [(); 2].map(|()| {
        let mut stage = Stage::new(spray());
        stage
            .simulation
            .environment_mut()
            .add_collider(Collider::default(), Vec3::NEG_Y * 0.1)
            .unwrap();
        stage
    });
    shifted.run(0.5).simulation.shift_origin(offset).unwrap();
    let mut found = shifted.run(0.5).particles();
    found.iter_mut().for_each(|particle| particle.position -= offset);
    assert_alike(&found, &still.run(1.0).particles(), 1e-8);
}

#[test]
fn local_particles_follow_and_world_particles_stay() {
    for (space, expected) in
        [(Space::World, vec3(0.0, 1.0, 0.0)), (Space::Local, vec3(4.0, 0.0, 0.0))]
    {
        let mut stage = Stage::new(Effect::from(burst(1).offset(Vec3::Y)).space(space));
        stage.run(0.1).playback().move_to(Vec3::X * 5.0).unwrap();
        stage.playback().turn_to(Quat::from_rotation_z(90f32.to_radians())).unwrap();
        assert_near(stage.run(0.1).only().position, expected, 1e-5);
    }
    let mut turned =
        Stage::new(Effect::from(burst(1).gravity(Vec3::NEG_Y * 2.0)).space(Space::Local));
    turned.playback().turn_to(Quat::from_rotation_z(1.0)).unwrap();
    assert_near(turned.run(1.0).only().position, Vec3::NEG_Y, 1e-4);
}

#[test]
fn a_replaced_effect_keeps_its_particles_and_a_bad_one_is_refused() {
    let mut stage = Stage::new(thrown(Vec3::X).life(1.0));
    let id = stage.run(0.5).id;
    stage.simulation.replace_effect(id, &burst(1).life(3.0).size(7.0).into()).unwrap();
    assert!(stage.simulation.replace_effect(id, &burst(1).life(f32::NAN).into()).is_err());
    stage.playback().set_tint(Color::rgb(0.5, 1.0, 1.0)).unwrap();
    let particle = stage.run(2.0).only();
    assert_near(particle.position, [2.5, 0.0, 0.0], 1e-4);
    assert_eq!((particle.size.x, particle.color.r), (7.0, 0.5));
    stage.simulation.replace_effect(id, &burst(4).trail(Trail::default()).into()).unwrap();
    assert!(stage.run(0.5).particles().iter().map(|particle| particle.age.round()).eq([3.0; 4]));
}

#[test]
fn a_behaviour_steers_tints_and_kills() {
    let effect = Effect::from(burst(100).behaviour("steer"));
    let mut simulation = Simulation::new();
    assert!(
        simulation
            .spawn(&effect, Vec3::ZERO)
            .unwrap_err()
            .to_string()
            .contains("define_cpu_behaviour")
    );
    simulation.define_cpu_behaviour("steer", |particles| {
        particles.velocity[0].fill(particles.parameters[0]);
        particles.tint[1].fill(0.25);
        for index in 0..particles.count() {
            match particles.id(index).unwrap() % 4 {
                0 => particles.kill(index),
                1 => particles.position[2][index] = f32::NAN,
                _ => {}
            }
        }
    });
    let mut stage = Stage { id: simulation.spawn(&effect, Vec3::ZERO).unwrap(), simulation };
    stage.playback().set_parameters([3.0; 8]).unwrap();
    let particles = stage.run(1.0).particles();
    assert_eq!(particles.len(), 50);
    assert!(particles.iter().all(|p| p.velocity.x == 3.0 && p.color.g == 0.25));
}

#[test]
fn commands_cannot_take_an_effect_beyond_its_limit() {
    use billboard_core::internal::PlaybackInternals;

    let mut stage = Stage::new(Effect::default().emitters(vec![Emitter::default(); 32]));
    // Steps for the GPU are only planned, so this takes no memory.
    stage.playback().set_external(true);
    (0..32).for_each(|emitter| stage.playback().burst(emitter, limits::MAX_PARTICLES).unwrap());
    let playback = stage.run(1.0 / 60.0).playback();
    let slots: u64 = (0..32).map(|emitter| u64::from(playback.slots(emitter))).sum();
    assert_eq!(32 * slots, limits::MAX_EFFECT_BYTES);
}

#[test]
fn a_transform_before_the_first_advance_emits_nothing_on_the_way() {
    let mut stage = Stage::new(Emitter::default().rate(600.0));
    stage.playback().set_transform(glam::Mat4::from_translation(Vec3::X * 9.0)).unwrap();
    let particles = stage.run(0.1).particles();
    assert_eq!(particles.len(), 60);
    particles.iter().for_each(|particle| assert_near(particle.position, Vec3::X * 9.0, 1e-4));
}

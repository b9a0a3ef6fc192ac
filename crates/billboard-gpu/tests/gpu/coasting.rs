//! GPU effects that only fly on skip their planning. The CPU simulator never does, so it is the
//! reference.

use super::*;

const GRAVITY: Vec3 = vec3(0.0, -3.0, 0.0);

fn shell() -> Emitter {
    burst(70).life(0.9..=2.5).speed(1.0..=4.0).spread(180.0).gravity(GRAVITY).drag(0.7)
}

fn pair(space: Space) -> Effect {
    Effect::default().emitters([shell(), shell().gravity(Vec3::X).delay(0.1)]).space(space)
}

#[test]
fn every_change_reaches_a_coasting_effect() {
    type Change = fn(&mut Scene, PlaybackId) -> Result<()>;
    let changes: [(&str, Change); 10] = [
        ("nothing", |_, _| Ok(())),
        ("a force", |scene, _| {
            scene.environment_mut().add_force(Force::Acceleration(Vec3::Z), Vec3::ZERO).map(drop)
        }),
        ("a floor", |scene, _| {
            scene.environment_mut().add_collider(Collider::default(), Vec3::Y * -2.0).map(drop)
        }),
        ("a turn", |scene, id| scene.playback_mut(id)?.turn_to(Quat::from_rotation_z(1.0))),
        ("a far move", |scene, id| scene.playback_mut(id)?.teleport(Vec3::X * 300.0)),
        ("a burst", |scene, id| scene.playback_mut(id)?.burst(1, 2000)),
        ("slow motion", |scene, id| scene.playback_mut(id)?.set_time_scale(0.3)),
        ("a pause", |scene, id| scene.playback_mut(id).map(|playback| playback.set_paused(true))),
        ("a new origin", |scene, _| scene.shift_origin(Vec3::Y * 5000.0)),
        ("an edit", |scene, id| {
            let effect = scene.playback(id)?.effect().clone();
            scene.replace_effect(id, &effect.emitters([shell().drag(3.0), shell().delay(0.1)]))
        }),
    ];
    let mut rig = Rig::new();
    for ((name, change), space) in
        changes.iter().flat_map(|change| [(change, Space::World), (change, Space::Local)])
    {
        let [cpu, gpu] = SIMULATORS.map(|simulator| {
            rig.clear();
            let id = rig.spawn(simulator, pair(space));
            rig.run(0.3);
            // These wait for the same frame as the steps that follow the change.
            (0..3).for_each(|_| rig.scene.advance(0.02).unwrap());
            change(&mut rig.scene, id).unwrap();
            rig.run(1.0);
            (rig.particles(id), rig.playback(id).live())
        });
        assert!(
            cpu.1 > 70 && (cpu.1, cpu.1) == (gpu.0.len(), gpu.1),
            "{name}: {} and {}",
            cpu.1,
            gpu.1
        );
        for (expected, found) in cpu.0.iter().zip(&gpu.0) {
            let alike = found.position.abs_diff_eq(expected.position, 2e-3)
                && (found.age - expected.age).abs() < 1e-4;
            assert!(alike, "after {name} in {space:?}: {found:?} for {expected:?}");
        }
    }
}

#[test]
fn many_coasting_advances_are_one_exact_step() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, burst(1).speed(2.0).gravity(GRAVITY));
    rig.playback(id).seek(2.0).unwrap();
    rig.run(0.1);
    let lead = rig.scene.playback(id).unwrap().time() as f32;
    (0..40).for_each(|_| rig.scene.advance(0.002).unwrap());
    // A camera that sees nothing leaves only the simulator's dispatches.
    rig.camera = lens_camera(Vec3::Z * 1000.0);
    rig.draw();
    assert_eq!(rig.view.stats().dispatches, 1);
    let time = lead + 0.08;
    let found = rig.particles(id)[0].position.as_vec3();
    assert!(found.abs_diff_eq(Vec3::Y * 2.0 * time + 0.5 * GRAVITY * time * time, 1e-3), "{found}");
}

#[test]
fn a_coasting_effect_flies_into_view_and_finishes() {
    let mut rig = Rig::new();
    let id = rig.scene.spawn_on(
        Simulator::Gpu,
        &burst(1).life(2.0).speed(100.0).size(2.0).into(),
        Vec3::Y * -150.0,
    );
    let id = id.unwrap();
    rig.scene.playback_mut(id).unwrap().set_remove_when_finished(true);
    rig.run(1.5);
    assert_eq!(rig.draw().bounds(), [Vec2::NEG_ONE, Vec2::ONE]);
    rig.run(0.8);
    assert!(rig.scene.playback(id).is_err());
}

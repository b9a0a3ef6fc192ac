//! Thinning with distance, sleep, and a scene's cap.

use super::*;

fn fountain() -> Emitter {
    Emitter::default().rate(200.0).speed(4.0).spread(30.0).gravity(Vec3::NEG_Y * 4.0)
}

fn spawn_at(rig: &mut Rig, simulator: Simulator, effect: &Effect, position: Vec3) -> PlaybackId {
    let id = rig.spawn(simulator, effect.clone());
    rig.playback(id).teleport(position).unwrap();
    id
}

#[test]
fn emission_thins_with_distance() {
    let budget = Budget::default().near(20.0).far(120.0).far_share(0.2);
    let effect = Effect::default().emitters([fountain(), burst(1), burst(100)]).budget(budget);
    on_both(|rig, simulator| {
        rig.camera = lens_camera(Vec3::Z);
        rig.flush().unwrap();
        let ids = [10.0, 70.0, 500.0]
            .map(|metres| spawn_at(rig, simulator, &effect, Vec3::Z * (1.0 - metres)));
        rig.run(2.0);
        for (id, expected) in ids.into_iter().zip([[200, 1, 100], [120, 1, 60], [40, 1, 20]]) {
            let particles = rig.particles(id);
            for (emitter, expected) in expected.into_iter().enumerate() {
                let found = particles.iter().filter(|particle| particle.emitter == emitter).count();
                assert!(found.abs_diff(expected) <= expected / 20, "{found} for {expected}");
            }
        }
    });
}

#[test]
fn an_unseen_effect_sleeps_and_catches_up_in_the_frame_that_shows_it() {
    let sleepy = Effect::from(fountain()).budget(Budget::default().near(5.0).sleep_after(0.5));
    on_both(|rig, simulator| {
        rig.camera = lens_camera(Vec3::Z * 20.0);
        let behind = spawn_at(rig, simulator, &sleepy, Vec3::Z * 90.0);
        let wakeful = spawn_at(rig, simulator, &fountain().into(), Vec3::Z * 90.0);
        let ahead = spawn_at(rig, simulator, &sleepy, Vec3::ZERO);
        let once = Effect::from(burst(9).life(2.0)).budget(sleepy.budget);
        let once = spawn_at(rig, simulator, &once, Vec3::Z * 90.0);
        rig.playback(once).set_remove_when_finished(true);
        rig.run(0.4);
        assert!(!rig.playback(behind).is_asleep());
        rig.run(1.0);
        assert!(rig.playback(behind).is_asleep() && rig.playback(once).is_asleep());
        assert!(!rig.playback(ahead).is_asleep() && rig.playback(behind).live() == 0);
        rig.run(3.0);
        assert!(rig.scene.playback(once).is_err());

        rig.scene.despawn(ahead).unwrap();
        rig.camera = lens_camera(Vec3::Z * 100.0);
        rig.playback(wakeful).set_tint(Color::rgba(0.0, 0.0, 0.0, 0.0)).unwrap();
        assert!(rig.draw().sum().w > 5.0);
        let [found, expected] = [behind, wakeful].map(|id| rig.particles(id));
        assert_eq!(found.len(), expected.len());
        found.iter().zip(&expected).for_each(|(a, b)| assert_near(a.position, b.position, 1e-3));
    });
}

#[test]
fn sleepers_take_no_memory_and_no_work() {
    let sleepy = Effect::from(fountain()).budget(Budget::default().sleep_after(0.0));
    on_both(|rig, simulator| {
        rig.camera = lens_camera(Vec3::Z * 20.0);
        for _ in 0..100 {
            spawn_at(rig, simulator, &sleepy, Vec3::Z * 200.0);
        }
        rig.run(0.5);
        rig.scene.advance(0.02).unwrap();
        rig.draw();
        let stats = rig.view.stats();
        assert_eq!((stats.live, stats.dispatches, stats.draws, stats.bytes_uploaded), (0, 0, 0, 0));
    });
}

#[test]
fn under_a_cap_the_least_important_give_way_first() {
    let with = |emitter: Emitter, priority| {
        Effect::from(emitter).budget(Budget::default().priority(priority))
    };
    on_both(|rig, simulator| {
        let ids =
            [2.0, 1.0, 1.0, 0.0].map(|priority| rig.spawn(simulator, with(fountain(), priority)));
        let run = |rig: &mut Rig, frames: u32, cap: usize| {
            let mut counts = [0; 4];
            for _ in 0..frames {
                rig.scene.advance(0.05).unwrap();
                counts = ids.map(|id| rig.particles(id).len());
                let live: usize = rig.scene.playbacks().map(|(_, playback)| playback.live()).sum();
                assert!(live <= cap && live >= counts.iter().sum(), "{live} {counts:?}");
            }
            counts
        };
        assert_eq!(run(rig, 30, 800), [200; 4]);
        rig.scene.set_particle_cap(450);
        let [first, second, third, last] = run(rig, 50, 450);
        assert!(
            first == 200 && last == 0 && second.abs_diff(third) < 3 && second > 85,
            "{first} {second}"
        );

        // Room is made at once for something more important.
        let blast = rig.spawn(simulator, with(burst(400).life(0.5), 9.0));
        assert!(run(rig, 1, 450)[0] <= 50);
        assert_eq!(rig.particles(blast).len(), 400);
        rig.scene.set_particle_cap(2000);
        assert_eq!(run(rig, 30, 2000), [200; 4]);
    });
}

//! Switches, bursts on command and one-shots.

use super::*;

fn count(rig: &mut Rig, id: PlaybackId, emitter: usize) -> usize {
    rig.particles(id).iter().filter(|particle| particle.emitter == emitter).count()
}

#[test]
fn emission_stops_and_resumes_without_touching_the_living() {
    let steady = Emitter::default().name("steady").rate(100.0).life(99.0).speed(1.0);
    let pulses = burst(0).bursts([Burst::of(5).time(0.5).cycles(99)]);
    let child = Emitter::default().name("child").life(99.0).parent(Parent::new(
        "steady",
        Trigger::Birth,
        1,
    ));
    on_both(|rig, simulator| {
        let id = rig.spawn(
            simulator,
            Effect::default().emitters([steady.clone(), pulses.clone(), child.clone()]),
        );
        let run = |rig: &mut Rig| {
            rig.run(1.0);
            [0, 1, 2].map(|emitter| count(rig, id, emitter))
        };
        assert_eq!(run(rig), [100, 5, 100]);
        rig.playback(id).set_emitting(false);
        assert_eq!(run(rig), [100, 5, 100]);
        assert!(rig.particles(id).iter().all(|particle| particle.age > 1.0));
        rig.playback(id).set_emitting(true);
        rig.playback(id).set_emitter_on("child", false).unwrap();
        assert_eq!(run(rig), [200, 10, 100]);
        rig.playback(id).stop();
        assert!(!rig.playback(id).is_emitting() && !rig.playback(id).is_emitter_on(2).unwrap());
        rig.playback(id).set_emitting(true);
        rig.playback(id).set_emitter_on("child", true).unwrap();
        rig.playback(id).set_emitter_on(1, false).unwrap();
        assert_eq!(run(rig), [300, 10, 200]);
        assert_eq!(rig.playback(id).dropped(), 0);
        let message = rig.playback(id).set_emitter_on("stady", true).unwrap_err().to_string();
        assert!(message.contains("steady"), "{message}");
    });
}

#[test]
fn an_engine_that_has_gone_cold_starts_again() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, Emitter::default().rate(100.0).life(0.2).size(4.0));
        rig.playback(id).set_remove_when_finished(true);
        rig.run(0.5);
        rig.playback(id).set_emitting(false);
        rig.run(1.0);
        rig.playback(id).move_to(Vec3::X * 20.0).unwrap();
        rig.run(1.0);
        assert_eq!(rig.draw().sum(), Vec4::ZERO);
        rig.playback(id).set_emitting(true);
        rig.run(0.1);
        assert_eq!(rig.draw().bounds(), [vec2(18.0, -2.0), vec2(22.0, 2.0)]);
    });
}

#[test]
fn each_burst_of_a_pool_has_its_own_place_normal_tint_and_velocity() {
    let spark = burst(1).name("spark").speed(8.0).life(1.0).size(4.0);
    let after = Emitter::default()
        .parent(Parent::new("spark", Trigger::Death, 1))
        .offset(Vec3::Y * 6.0)
        .size(4.0);
    let effect = Effect::default().emitters([spark, after]).pooled(true);
    on_both(|rig, simulator| {
        for space in [Space::World, Space::Local] {
            rig.clear();
            let id = rig.spawn(simulator, effect.clone().space(space));
            rig.playback(id).teleport(Vec3::Z * 900.0).unwrap();
            rig.run(0.5);
            assert_eq!(rig.particles(id), []);
            let red = BurstOrigin::at(Vec3::NEG_X * 20.0).tint(RED).velocity(Vec3::X * 4.0);
            let blue =
                BurstOrigin::at(Vec3::NEG_Y * 20.0).facing(Vec3::X).tint(with_alpha(BLUE, 0.5));
            rig.playback(id).fire(red).unwrap();
            rig.playback(id).burst_at("spark", 1, blue).unwrap();
            rig.run(31.0 / 60.0);
            let picture = rig.draw();
            assert_color(picture.at(-18, 4), RED);
            assert_color(picture.at(4, -20), vec4(0.0, 0.0, 0.5, 0.5));
            rig.run(0.75);
            let picture = rig.draw();
            assert_color(picture.at(-16, 14), RED);
            assert_color(picture.at(14, -20), vec4(0.0, 0.0, 0.5, 0.5));
            assert_eq!(picture.sum().w, 24.0);
        }
    });
}

#[test]
fn a_pool_serves_thousands_of_impacts_a_second_in_one_draw() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, Effect::from(burst(3).life(2.0)).pooled(true));
        for impact in 0..6000 {
            let tint = Color::rgb(impact as f32, 1.0, 1.0);
            rig.playback(id)
                .fire(BurstOrigin::at(Vec3::X * impact as f32 / 256.0).tint(tint))
                .unwrap();
            if impact % 100 == 99 {
                rig.run(1.0 / 60.0);
            }
        }
        let particles = rig.particles(id);
        assert_eq!(particles.len(), 18_000);
        assert!(
            particles.iter().all(|particle| particle.color.r == particle.position.x as f32 * 256.0)
        );
        rig.draw();
        assert_eq!(rig.view.stats().draws, 1);

        let plain = rig.spawn(simulator, burst(1));
        let refusal = rig.playback(plain).fire(BurstOrigin::default().tint(RED)).unwrap_err();
        assert!(refusal.to_string().contains("`pooled`"));
    });
}

#[test]
fn one_call_plays_a_one_shot_and_removes_it() {
    let mut rig = Rig::new();
    let effect = Effect::from(burst(1).life(0.5).offset(Vec3::Y * 4.0).size(2.0));
    let options =
        SpawnOptions::one_shot(Vec3::Y * 10.0).facing(Vec3::X).scale(3.0).tint(RED).seed(7);
    assert!(rig.scene.spawn_with(&effect, options.scale(f32::NAN)).is_err());
    let id = rig.scene.spawn_with(&effect, options).unwrap();
    rig.run(0.1);
    let picture = rig.draw();
    assert_eq!(picture.bounds(), [vec2(9.0, 7.0), vec2(15.0, 13.0)]);
    assert_color(picture.at(12, 10), RED);
    assert_eq!((rig.playback(id).seed(), rig.scene.simulator(id)), (7, Ok(Simulator::Auto)));
    rig.run(0.6);
    assert_eq!(rig.scene.playbacks().count(), 0);
}

#[test]
fn an_effect_that_is_too_large_as_a_whole_is_refused_at_once() {
    let huge = burst(16_000_000).trail(Trail::default().segments(62));
    on_both(|rig, simulator| {
        let effect = Effect::default().emitters(vec![huge.clone(); 32]);
        let refusal = rig.scene.spawn_on(simulator, &effect, Vec3::ZERO).unwrap_err();
        assert!(matches!(refusal, Error::Limit { limit: "MAX_EFFECT_BYTES", .. }), "{refusal}");
    });
}

#[test]
fn what_was_set_can_be_read() {
    let mut rig = Rig::new();
    let wind = Force::Wind { velocity: Vec3::X, drag: 2.0 };
    let force = rig.scene.environment_mut().add_force(wind, Vec3::Y).unwrap();
    let floor = rig.scene.environment_mut().add_collider(Collider::default(), Vec3::Z).unwrap();
    let environment = rig.scene.environment();
    assert!(environment.forces().eq([(force, &wind, DVec3::Y)]));
    assert!(environment.colliders().eq([(floor, &Collider::default(), DVec3::Z)]));
    assert_eq!(environment.force(force), Ok((&wind, DVec3::Y)));

    let beam = Ribbon::default().points([Vec3::ZERO, Vec3::X]);
    let id = rig.scene.add_ribbon(&beam, Vec3::X).unwrap();
    assert_eq!(rig.scene.ribbon(id), Ok((&beam, DVec3::X)));
    let texture = rig.image("wide", &[[RED; 3]]);
    assert_eq!(rig.scene.image(&texture).map(Image::width), Some(3));
    rig.view.set_viewport(1, 2, 3, 4);
    assert_eq!(rig.view.viewport(), [1, 2, 3, 4]);
}

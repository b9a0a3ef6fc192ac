//! Masks that views select by, and the simulation recorded on its own.

use super::*;

#[test]
fn a_view_shows_and_picks_what_shares_a_bit_with_its_mask() {
    on_both(|rig, simulator| {
        let effect = rig.spawn(simulator, burst(1).size(4.0).color(RED).look(additive()));
        rig.playback(effect).set_mask(0b001);
        let billboard = rig.add(square(Vec3::ZERO, 4.0).color(GREEN).look(additive()).mask(0b010));
        let beam = Ribbon::default().points([Vec3::NEG_X * 9.0, Vec3::X * 9.0]).width(4.0);
        let beam = beam.color_along([(0.0, BLUE)]).look(additive());
        let ribbon = rig.scene.add_ribbon(&beam, Vec3::ZERO).unwrap();
        rig.scene.set_ribbon_mask(ribbon, 1 << 63).unwrap();
        rig.scene.set_ribbon(ribbon, &beam, Vec3::ZERO).unwrap();
        rig.run(0.02);
        for (mask, color) in [
            (u64::MAX, Vec3::ONE),
            (1, Vec3::X),
            (6, Vec3::Y),
            (1 << 63 | 1, vec3(1.0, 0.0, 1.0)),
            (0, Vec3::ZERO),
        ] {
            rig.view.set_mask(mask);
            assert_color(rig.draw().at(0, 0), color.extend(0.0));
            let hit = rig.scene.pick(&rig.view, &rig.camera, Vec2::splat(32.0));
            assert_eq!(hit.map(|hit| hit.billboard), (color.y > 0.0).then_some(billboard));
        }
    });
}

#[test]
fn only_the_views_that_show_an_effect_keep_it_awake() {
    let mut rig = Rig::new();
    let effect =
        Effect::from(Emitter::default().rate(20.0)).budget(Budget::default().sleep_after(0.1));
    let id = rig.spawn(Simulator::Cpu, effect);
    rig.playback(id).set_mask(2);
    for (mask, target, sleeps) in
        [(1, None, true), (2, None, false), (2, Some(Target::depth_only(DEPTH)), true)]
    {
        rig.view.set_mask(mask);
        rig.view.set_target(target).unwrap();
        let mut elsewhere = View::new(0, 0);
        elsewhere.set_mask(1);
        for _ in 0..20 {
            let mut encoder = rig.host.encoder();
            rig.prepare(&mut encoder);
            rig.host
                .renderer
                .prepare(&mut encoder, &mut rig.scene, &mut elsewhere, &rig.camera)
                .unwrap();
            rig.host.finish(encoder);
            rig.scene.advance(0.02).unwrap();
        }
        assert_eq!(rig.playback(id).is_asleep(), sleeps, "{mask} {target:?}");
    }
}

#[test]
fn a_simulation_that_is_recorded_ahead_leaves_a_view_none_to_run() {
    let mut rig = Rig::new();
    rig.spawn(Simulator::Gpu, thrown(Vec3::X * 100.0).size(2.0));
    rig.scene.advance(0.05).unwrap();
    let mut dispatches = Vec::new();
    for is_ahead in [true, false] {
        rig.draw();
        rig.scene.advance(0.05).unwrap();
        if is_ahead {
            let mut encoder = rig.host.encoder();
            rig.host.renderer.simulate(&mut encoder, &mut rig.scene).unwrap();
            rig.host.finish(encoder);
        }
        let x = if is_ahead { 10.0 } else { 15.0 };
        assert_eq!(rig.draw().bounds(), [vec2(x - 1.0, -1.0), vec2(x + 1.0, 1.0)]);
        dispatches.push(rig.view.stats().dispatches);
    }
    assert!(dispatches[0] < dispatches[1], "{dispatches:?}");
}

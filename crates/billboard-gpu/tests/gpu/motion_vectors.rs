//! Motion vectors, in pixels with Y up.

use billboard_gpu::glam::Mat4;
use billboard_gpu::glam::camera::rh;

use super::*;

fn motion(rig: &mut Rig, x: i32, y: i32) -> Vec2 {
    let [picture] = rig.draw_into([Attachment::Motion]);
    assert_eq!(picture.at(x, y).w, 1.0, "nothing is drawn at {x}, {y}");
    vec2(picture.at(x, y).x, -picture.at(x, y).y) * SIDE as f32
}

#[track_caller]
fn assert_moved(found: Vec2, expected: [f32; 2]) {
    assert!(found.abs_diff_eq(expected.into(), 0.03), "found {found}, expected {expected:?}");
}

#[test]
fn a_particle_moves_by_its_velocity_unless_it_is_paused() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, thrown(vec3(30.0, -20.0, 0.0)).size(20.0).look(cutout()));
        rig.scene.advance(0.1).unwrap();
        motion(rig, 0, 0);
        rig.scene.advance(0.1).unwrap();
        assert_moved(motion(rig, 6, -4), [3.0, -2.0]);
        rig.playback(id).set_time_scale(0.5).unwrap();
        rig.scene.advance(0.1).unwrap();
        assert_moved(motion(rig, 6, -4), [1.5, -1.0]);
        rig.playback(id).set_paused(true);
        rig.scene.advance(0.1).unwrap();
        assert_moved(motion(rig, 6, -4), [0.0, 0.0]);
    });
}

#[test]
fn spin_and_growth_move_each_point_in_its_own_way() {
    for mesh in [None, Some(Mesh::from(Model::Box { size: Vec3::ONE }))] {
        let mut rig = Rig::new();
        let emitter = burst(1).life(1.0).size(100.0).size_over_life([(0.0, 0.0), (1.0, 1.0)]);
        rig.spawn(Simulator::Gpu, emitter.spin(900.0).tumbles(false).mesh(mesh).look(cutout()));
        rig.scene.advance(0.1).unwrap();
        motion(&mut rig, 0, 0);
        rig.scene.advance(0.1).unwrap();
        // It has doubled and made a quarter turn, so (6.5, 0.5) was at (0.25, -3.25).
        assert_moved(motion(&mut rig, 6, 0), [6.25, 3.75]);
    }
}

#[test]
fn only_what_follows_an_effect_moves_with_it() {
    for (space, expected) in [(Space::Local, [4.0, 0.0]), (Space::World, [0.0, 0.0])] {
        let mut rig = Rig::new();
        let id = rig
            .spawn(Simulator::Cpu, Effect::from(burst(1).size(20.0).look(cutout())).space(space));
        rig.run(0.1);
        motion(&mut rig, 0, 0);
        rig.playback(id).move_to(Vec3::X * 4.0).unwrap();
        rig.scene.advance(0.1).unwrap();
        assert_moved(motion(&mut rig, 2, 0), expected);
    }
}

#[test]
fn a_billboard_or_a_ribbon_moves_only_in_the_frame_in_which_it_was_moved() {
    everywhere(|rig| {
        let at = |x| square(Vec3::X * x, 12.0).look(cutout());
        let id = rig.add(at(0.0));
        let beam =
            Ribbon::default().points([Vec3::NEG_X * 9.0, Vec3::X * 9.0]).width(6.0).look(cutout());
        let ribbon = rig.scene.add_ribbon(&beam, Vec3::Y * 20.0).unwrap();
        assert_moved(motion(rig, 0, 0), [0.0, 0.0]);
        rig.scene.set_billboard(id, at(1.0)).unwrap();
        rig.scene.set_billboard(id, at(3.0)).unwrap();
        assert_moved(motion(rig, 3, 0), [3.0, 0.0]);
        assert_moved(motion(rig, 3, 0), [0.0, 0.0]);
        rig.scene.set_ribbon(ribbon, &beam, Vec3::Y * 18.0).unwrap();
        assert_moved(motion(rig, 0, 18), [0.0, -2.0]);
    });
}

#[test]
fn the_cameras_move_counts_but_its_jitter_and_a_shift_of_origin_do_not() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::ZERO, 20.0).look(cutout()));
    let look = |rig: &mut Rig, eye: Vec3, jitter: Vec2| {
        let shift = Mat4::from_translation((jitter * vec2(2.0, -2.0) / SIDE as f32).extend(0.0));
        let lens = rh::proj::directx::perspective(90f32.to_radians(), 1.0, 0.5, 200.0);
        rig.camera = Camera::new(Mat4::from_translation(-eye), shift * lens).unwrap();
        rig.view.set_jitter(jitter).unwrap();
        motion(rig, 0, 0)
    };
    look(&mut rig, Vec3::Z * 16.0, vec2(0.4, -0.2));
    assert_moved(look(&mut rig, Vec3::Z * 16.0, vec2(-0.3, 0.45)), [0.0, 0.0]);
    assert_moved(look(&mut rig, vec3(1.0, 2.0, 16.0), vec2(0.1, 0.1)), [-2.0, -4.0]);
    rig.scene.shift_origin(Vec3::X * 500.0).unwrap();
    assert_moved(look(&mut rig, vec3(501.0, 2.0, 16.0), Vec2::ZERO), [0.0, 0.0]);
}

#[test]
fn a_billboard_that_turns_with_the_camera_stands_still_on_the_screen() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::ZERO, 30.0).look(cutout()));
    for eye in [Vec3::Z, vec3(0.6, 0.0, 0.8)] {
        rig.camera = lens_camera(eye * 32.0);
        assert_moved(motion(&mut rig, 12, 7), [0.0, 0.0]);
    }
}

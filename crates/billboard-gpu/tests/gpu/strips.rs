//! Trails behind the host's own points.

use super::*;

fn solid() -> Strip {
    Strip::default().color_along([]).seconds(1.0)
}

#[test]
fn a_trail_follows_the_host_breaks_at_a_jump_and_plays_out() {
    everywhere(|rig| {
        let effect = Effect::default().strips([solid().width(2.0)]);
        let id = rig.scene.spawn_with(&effect, SpawnOptions::one_shot(Vec3::NEG_X * 30.0)).unwrap();
        for frame in 1..=90 {
            let y = if frame > 60 { 10.0 } else { 0.0 };
            if frame == 61 {
                rig.playback(id).teleport(vec3(-10.0, y, 0.0)).unwrap();
            }
            rig.playback(id).move_to(vec3(frame as f32 / 3.0 - 30.0, y, 0.0)).unwrap();
            rig.scene.advance(1.0 / 60.0).unwrap();
        }
        let picture = rig.draw();
        assert_eq!(picture.bounds(), [vec2(-20.0, -1.0), vec2(0.0, 11.0)]);
        assert_eq!(picture.sum().w, 40.0);

        rig.playback(id).stop();
        rig.run(0.75);
        assert_eq!(rig.draw().bounds(), [vec2(-5.0, 9.0), vec2(0.0, 11.0)]);
        rig.run(0.3);
        assert!(rig.scene.playback(id).is_err());
    });
}

#[test]
fn a_swing_in_two_frames_still_draws_an_arc() {
    let mut rig = Rig::new();
    let blade = solid().point(Vec3::X * 5.0).second_point(Vec3::X * 15.0);
    let id = rig
        .scene
        .spawn_with(&Effect::default().strips([blade]), SpawnOptions::default().scale(2.0))
        .unwrap();
    rig.playback(id).set_time_scale(4.0).unwrap();
    for degrees in [0.0f32, 45.0, 90.0] {
        rig.playback(id).turn_to(Quat::from_rotation_z(degrees.to_radians())).unwrap();
        rig.scene.advance(0.05).unwrap();
    }
    for (at, color) in rig.draw().pixels() {
        let inside = (at.length() - 10.0).min(30.0 - at.length()).min(at.min_element());
        assert!(inside.abs() < 0.2 || color.w == f32::from(inside > 0.0), "{color} at {at}");
    }
}

#[test]
fn parameters_can_move_each_edge() {
    let mut rig = Rig::new();
    let bindings = [Binding::new("hilt", "point"), Binding::new("tip", "second_point")];
    let texture = rig.image("edges", &[[RED], [BLUE]]);
    let blade = solid().bindings(bindings).look(Look::default().texture(texture));
    let parameters = ["hilt", "tip"].map(|name| Parameter::new(name, Vec3::ZERO));
    let id = rig.spawn(Simulator::Auto, Effect::default().strips([blade]).parameters(parameters));
    for frame in 0..=20 {
        rig.playback(id).set_parameter("hilt", vec3(frame as f32, -4.0, 0.0)).unwrap();
        rig.playback(id).set_parameter("tip", vec3(frame as f32, 12.0, 0.0)).unwrap();
        rig.scene.advance(0.01).unwrap();
    }
    let picture = rig.draw();
    assert_eq!(picture.bounds(), [vec2(0.0, -4.0), vec2(20.0, 12.0)]);
    assert_color(picture.at(9, 11), RED);
    assert_color(picture.at(9, -4), BLUE);
}

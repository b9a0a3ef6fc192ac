//! Markers among the host's hills, and on dense screens.

use super::*;

fn in_pixels() -> Look {
    Look::default().size_unit(SizeUnit::Pixels)
}

/// It stands on its position.
fn pin(position: Vec3) -> Billboard {
    let look = in_pixels().orientation(Orientation::default().pivot(vec2(0.0, -0.5)));
    Billboard::at(position).size(vec2(10.0, 20.0)).color(RED).look(look)
}

#[test]
fn a_whole_marker_shows_all_or_nothing_as_its_foot_does() {
    everywhere(|rig| {
        rig.share_depth();
        rig.add_wall(Vec3::ZERO, vec2(64.0, 8.0));
        for camera in [flat_camera(), lens_camera(Vec3::Z * 32.0)] {
            rig.camera = camera;
            let mut red =
                |y: f32, whole| rig.draw_only(pin(vec3(0.0, y, -3.0)).whole(whole)).sum().x;
            assert_eq!([red(-10.0, false), red(-10.0, true)], [120.0, 200.0]);
            assert_eq!([red(0.0, false), red(0.0, true)], [160.0, 0.0]);
        }
        // One that stands right on the ground is not hidden by it.
        assert_eq!(rig.draw_only(pin(Vec3::ZERO).whole(true)).sum().x, 200.0);
    });
}

#[test]
fn a_depth_offset_changes_only_what_hides_a_marker() {
    everywhere(|rig| {
        rig.camera = lens_camera(Vec3::Z * 30.0);
        let marker = square(vec3(8.0, 4.0, -2.0), 10.0).color(RED);
        let free = rig.draw_only(marker.clone());
        free.assert_like(&rig.draw_only(marker.clone().depth_offset(1e4)), 0.0);
        rig.add_wall(Vec3::ZERO, Vec2::splat(64.0));
        assert_eq!(rig.draw_only(marker.clone().depth_offset(1.5)).sum().x, 0.0);
        assert_eq!(rig.draw_only(marker.depth_offset(3.0)).sum().x, free.sum().x);
    });
}

#[test]
fn a_marker_is_scaled_and_faded_by_distance() {
    let mut rig = Rig::new();
    let scale = DistanceScale::default().near(20.0).near_scale(2.0).far(60.0).far_scale(1.0);
    let look = in_pixels().pixel_offset(Vec2::X * 8.0).far_fade(80.0..=120.0);
    let marker = square(Vec3::ZERO, 8.0).look(look).scale_by_distance(scale);
    for (distance, factor, opacity) in [(5.0, 2.0, 1.0), (40.0, 1.5, 1.0), (110.0, 1.0, 0.25)] {
        rig.camera = lens_camera(Vec3::Z * distance);
        let picture = rig.draw_only(marker.clone());
        assert_eq!(picture.bounds(), [vec2(4.0, -4.0) * factor, vec2(12.0, 4.0) * factor]);
        assert_color(picture.at(10, 0), Vec4::splat(opacity));
    }
}

#[test]
fn sizes_offsets_limits_and_picking_follow_the_pixel_ratio() {
    everywhere(|rig| {
        rig.view.set_pixel_ratio(2.0).unwrap();
        let plain =
            square(Vec3::ZERO, 4.0).look(in_pixels().pixel_offset(vec2(9.0, 0.0)).snap(true));
        for billboard in [plain.clone(), plain.depth_offset(1.0)] {
            let id = rig.add(billboard);
            assert_eq!(rig.draw().bounds(), [vec2(14.0, -4.0), vec2(22.0, 4.0)]);
            let picks = |x: f32, tolerance| {
                let options = PickOptions::default().tolerance(tolerance);
                rig.scene.pick_with(&rig.view, &rig.camera, vec2(32.0 + x, 32.0), options).is_some()
            };
            assert_eq!([picks(21.5, 0.0), picks(22.5, 0.0)], [true, false]);
            assert_eq!([picks(27.0, 3.0), picks(29.0, 3.0)], [true, false]);
            rig.scene.remove_billboard(id).unwrap();
        }
        let limited = square(Vec3::ZERO, 1.0).look(Look::default().pixel_size(6.0..=9.0));
        assert_eq!(rig.draw_only(limited).bounds()[1], Vec2::splat(6.0));
        assert_eq!(rig.draw_only(square(Vec3::ZERO, 6.0)).bounds()[1], Vec2::splat(3.0));
        let from_outside =
            square(Vec3::X * 50.0, 4.0).look(in_pixels().pixel_offset(Vec2::X * -15.0));
        assert_eq!(rig.draw_only(from_outside).sum().w, 64.0);

        rig.spawn(Simulator::Cpu, burst(1).size(5.0).look(in_pixels()));
        rig.run(0.1);
        assert_eq!(rig.draw().sum().w, 100.0);
        for bad in [0.0, -1.0, f32::NAN] {
            assert!(rig.view.set_pixel_ratio(bad).is_err());
        }
    });
}

#[test]
fn a_marker_looks_as_it_would_as_a_plain_billboard() {
    everywhere(|rig| {
        rig.camera = lens_camera(vec3(9.0, 14.0, 25.0));
        let texture = rig.image("quarters", &[[RED, GREEN], [BLUE, with_alpha(RED, 0.3)]]);
        let look = Look::default().texture(texture);
        let looks = [
            look.clone(),
            look.clone().blend(Blend::Cutout(0.5)).orientation(Mode::Axis(Vec3::Y)),
            look.clone().blend(Blend::Additive).orientation(Mode::Viewpoint),
            look.clone().orientation(Mode::Velocity { stretch: 0.5 }).near_fade(20.0..=40.0),
            look.clone()
                .orientation(Orientation::default().pivot(vec2(0.3, -0.5)))
                .pixel_size(4.0..=12.0),
            look.flipbook(Flipbook::default().columns(2)).pixel_offset(vec2(3.0, 7.0)).snap(true),
        ];
        for look in looks {
            let plain =
                square(vec3(3.0, -2.0, 1.0), 18.0).roll(0.3).frame(1.0).axis(vec3(1.0, 9.0, 2.0));
            let plain = plain.look(look);
            let marker = rig.draw_only(plain.clone().declutter(Declutter::default()));
            rig.draw_only(plain).assert_like(&marker, 0.02);
        }
    });
}

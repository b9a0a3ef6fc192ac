//! Pixel sizes, snapping, map coordinates and picking.

use super::*;

const UTM: DVec3 = DVec3::new(500_123.456, 321.0, 5_400_987.654);

fn in_pixels() -> Look {
    Look::default().size_unit(SizeUnit::Pixels)
}

#[test]
fn sizes_and_offsets_in_pixels_hold_at_any_distance() {
    everywhere(|rig| {
        for (distance, clamped) in [(8.0, 10.0), (32.0, 4.0), (128.0, 2.0)] {
            rig.camera = lens_camera(Vec3::Z * distance);
            let pin = Billboard::default()
                .size(vec2(6.0, 10.0))
                .look(in_pixels().pixel_offset(vec2(20.0, -7.0)));
            assert_eq!(rig.draw_only(pin).bounds(), [vec2(17.0, -12.0), vec2(23.0, -2.0)]);
            let limited = square(Vec3::ZERO, 8.0).look(Look::default().pixel_size(4.0..=20.0));
            assert_eq!(rig.draw_only(limited).bounds()[1], Vec2::splat(clamped));
        }
        let from_outside =
            square(Vec3::X * 160.0, 4.0).look(in_pixels().pixel_offset(Vec2::X * -20.0));
        assert_eq!(rig.draw_only(from_outside).sum().w, 16.0);
    });
}

#[test]
fn a_snapped_label_is_exactly_its_texture() {
    everywhere(|rig| {
        let ink =
            |x: u32, y: u32| if (x * 7 + y * 3) % 5 < 2 { Color::WHITE } else { Color::BLACK };
        rig.scene.set_image(Texture::named("label"), Image::from_fn(21, 10, ink).unwrap()).unwrap();
        rig.camera = lens_camera(vec3(7.0, 3.0, 20.0));
        for step in 0..6 {
            let label = Billboard::at(vec3(0.37, 0.21, 0.1) * step as f32).size(vec2(21.0, 10.0));
            let picture =
                rig.draw_only(label.look(in_pixels().snap(true).texture(Texture::named("label"))));
            let [low, high] = picture.bounds().map(|corner| corner.as_ivec2());
            assert_eq!((high - low).to_array(), [21, 10]);
            for (x, y) in (0..210).map(|index| (index % 21, index / 21)) {
                assert_color(picture.at(low.x + x as i32, high.y - 1 - y as i32), ink(x, y));
            }
        }
    });
}

#[test]
fn a_marker_on_top_ignores_depth() {
    let mut rig = Rig::new();
    rig.add_wall(Vec3::Z * 10.0, Vec2::splat(64.0));
    for blend in [Blend::Alpha, Blend::Cutout(0.5)] {
        let marker = |on_top| {
            square(Vec3::ZERO, 4.0).color(RED).look(Look::default().blend(blend).on_top(on_top))
        };
        assert_color(rig.draw_only(marker(false)).at(0, 0), Color::BLACK);
        assert_color(rig.draw_only(marker(true)).at(0, 0), RED);
    }
}

#[test]
fn markers_at_map_coordinates_are_steady_while_the_camera_creeps() {
    everywhere(|rig| {
        rig.add(Billboard::at(UTM).size(Vec2::splat(0.125)));
        for step in 0..12 {
            // From one metre away a pixel is 1/32 m; `f32` resolves half a metre here.
            rig.camera = lens_camera(Vec3::X)
                .with_position(UTM + DVec3::new(1.0, 0.0, f64::from(step) / 32.0))
                .unwrap();
            assert_eq!(
                rig.draw().bounds(),
                [vec2(-2.0, -2.0), vec2(2.0, 2.0)].map(|corner| corner + Vec2::X * step as f32)
            );
        }
    });
}

#[test]
fn picking_agrees_with_every_pixel() {
    let mut rig = Rig::new();
    rig.camera =
        lens_camera(vec3(9.0, 6.0, 25.0)).with_position(UTM + DVec3::new(9.0, 6.0, 25.0)).unwrap();
    let holed = |x: u32, y: u32| with_alpha(Color::WHITE, f32::from(x < 16 || y < 16));
    rig.scene.set_image(Texture::named("holed"), Image::from_fn(32, 32, holed).unwrap()).unwrap();
    let looks = [
        Look::default().outline(Outline::Diamond),
        in_pixels().snap(true).pixel_offset(vec2(5.0, 3.0)),
        Look::default().orientation(Orientation::from(Mode::Axis(Vec3::Y)).pivot(Vec2::Y * -0.5)),
        Look::default().pixel_size(0.0..=5.0).on_top(true),
        Look::default().texture(Texture::named("holed")).blend(Blend::Cutout(0.5)),
        Look::default().layer(1).orientation(Mode::Fixed(Quat::from_rotation_x(1.0))),
        Look::default().far_fade(1.0..=2.0),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let ids: Vec<_> = (1..=35)
        .map(|number| {
            let position = UTM + DVec3::from([(); 3].map(|()| random.f64() * 30.0 - 15.0));
            let billboard = Billboard::at(position).size(vec2(8.0, 6.0)).color(Color::rgb(
                number as f32,
                0.0,
                0.0,
            ));
            rig.add(billboard.look(looks[number % looks.len()].clone()))
        })
        .collect();
    let mut hits = 0;
    let mut disagreements = 0;
    for (point, color) in rig.draw().pixels() {
        let picked = rig
            .scene
            .pick(&rig.view, &rig.camera, point * vec2(1.0, -1.0) + 32.0)
            .map(|hit| hit.billboard);
        let drawn = (color.x.round() as usize).checked_sub(1).map(|index| ids[index]);
        hits += u32::from(drawn.is_some());
        disagreements += u32::from(picked != drawn);
    }
    assert!(hits > 800 && disagreements <= 6, "{disagreements} of {hits}");
    assert_eq!(rig.scene.pick(&rig.view, &rig.camera, Vec2::NAN), None);
}

#[test]
fn a_ray_finds_the_nearest_billboard_and_where() {
    let mut rig = Rig::new();
    let [_, near] = [0.0, -5.0].map(|z| rig.add(square(Vec3::Z * z, 4.0)));
    let hit = rig
        .scene
        .pick_ray(&rig.view, &rig.camera, DVec3::new(1.0, 1.0, -15.0), Vec3::Z * 3.0)
        .unwrap();
    assert_eq!(
        (hit.billboard, hit.distance, hit.uv, hit.position),
        (near, 10.0, vec2(0.75, 0.25), DVec3::new(1.0, 1.0, -5.0))
    );
    assert_eq!(rig.scene.pick_ray(&rig.view, &rig.camera, DVec3::Z * -15.0, Vec3::NEG_Z), None);
}

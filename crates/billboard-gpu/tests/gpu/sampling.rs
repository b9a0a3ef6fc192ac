//! Which texels a look shows, and how it filters them.

use super::*;

const WHITE: Color = Color::WHITE;

fn quarters(rig: &mut Rig) -> Look {
    Look::default().texture(rig.image("quarters", &[[RED, GREEN], [BLUE, WHITE]]))
}

/// The colours near a sprite's four corners, in reading order.
#[track_caller]
fn assert_corners(picture: &Picture, expected: [Color; 4]) {
    for ((x, y), color) in [(-15, 14), (14, 14), (-15, -15), (14, -15)].into_iter().zip(expected) {
        assert_color(picture.at(x, y), color);
    }
}

#[test]
fn nearest_filtering_keeps_texels_whole() {
    everywhere(|rig| {
        let look = quarters(rig).filter(Filter::Nearest);
        let picture = rig.draw_only(square(Vec3::ZERO, 32.0).look(look));
        for (x, y, color) in [(-1, 0, RED), (0, 0, GREEN), (-1, -1, BLUE), (0, -1, WHITE)] {
            assert_color(picture.at(x, y), color);
        }
    });
}

#[test]
fn a_texture_can_be_mirrored_for_drawing_and_for_picking() {
    let mut rig = Rig::new();
    let look = quarters(&mut rig);
    let mut draw = |look| rig.draw_only(square(Vec3::ZERO, 32.0).look(look));
    assert_corners(&draw(look.clone().flip_x(true)), [GREEN, RED, WHITE, BLUE]);
    assert_corners(&draw(look.flip_y(true)), [BLUE, WHITE, RED, GREEN]);

    let half = rig.image("half", &[[RED, with_alpha(RED, 0.0)]]);
    rig.add(square(Vec3::ZERO, 32.0).look(Look::default().texture(half).flip_x(true)));
    let hits = [24.0, 40.0].map(|x| rig.scene.pick(&rig.view, &rig.camera, vec2(x, 32.0)));
    assert_eq!(hits.map(|hit| hit.is_some()), [false, true]);
}

#[test]
fn tiles_repeat_and_blend_across_their_seams() {
    everywhere(|rig| {
        let look =
            Look::default().texture(rig.image("pair", &[[RED, GREEN]])).tiles(vec2(4.0, 1.0));
        let picture = rig.draw_only(square(Vec3::ZERO, 64.0).look(look));
        for x in -32..32 {
            // A tile is 16 pixels, and red peaks a quarter of the way into it.
            let phase = ((x + 32) as f32 + 0.5 - 4.0).rem_euclid(16.0) / 8.0;
            let red = (1.0 - phase).abs();
            assert_color(picture.at(x, 5), vec4(red, 1.0 - red, 0.0, 1.0));
        }
    });
}

#[test]
fn anisotropic_filtering_keeps_stripes_that_are_squeezed_along_their_length() {
    let mut rig = Rig::new();
    let stripes = |x: u32, _| if (x / 2).is_multiple_of(2) { RED } else { GREEN };
    rig.scene
        .set_image(Texture::named("stripes"), Image::from_fn(64, 64, stripes).unwrap())
        .unwrap();
    let look = Look::default().texture(Texture::named("stripes"));
    let [blurred, sharp] = [Filter::Linear, Filter::Anisotropic].map(|filter| {
        rig.draw_only(Billboard::default().size(vec2(64.0, 8.0)).look(look.clone().filter(filter)))
    });
    assert_color(blurred.at(0, 0), vec4(0.5, 0.5, 0.0, 1.0));
    assert_color(sharp.at(0, 0), RED);
    assert_color(sharp.at(2, 0), GREEN);
}

#[test]
fn a_region_shows_one_sprite_of_a_packed_image() {
    let mut rig = Rig::new();
    let k = Color::BLACK;
    // The quarters, upright and then turned clockwise.
    let rows =
        [[k, k, k, k, k, k], [k, RED, GREEN, k, BLUE, RED], [k, BLUE, WHITE, k, WHITE, GREEN]];
    let look = Look::default().texture(rig.image("packed", &rows));
    for region in [Region::new(1, 1, 2, 2), Region::new(4, 1, 2, 2).rotated(true)] {
        let picture = rig.draw_only(square(Vec3::ZERO, 32.0).look(look.clone().region(region)));
        assert_corners(&picture, [RED, GREEN, BLUE, WHITE]);
    }
    let beyond = Billboard::default().look(look.region(Region::new(5, 0, 2, 2)));
    let message = rig.scene.add_billboard(beyond).unwrap_err().to_string();
    assert!(
        message.contains("`packed` is 6 × 3 pixels") && message.contains("region"),
        "{message}"
    );
}

#[test]
fn a_range_of_frames_loops_or_plays_once_and_holds() {
    on_both(|rig, simulator| {
        let book = Flipbook::default().columns(2).rows(2).first(1).count(2).rate(10.0);
        let look = quarters(rig);
        for (x, looping) in [(-8.0, true), (8.0, false)] {
            let look = look.clone().flipbook(book.looping(looping));
            rig.spawn(simulator, burst(1).offset(Vec3::X * x).size(4.0).look(look));
        }
        for (seconds, looped, held) in [(0.05, GREEN, GREEN), (0.1, BLUE, BLUE), (0.1, GREEN, BLUE)]
        {
            rig.run(seconds);
            let picture = rig.draw();
            assert_color(picture.at(-8, 0), looped);
            assert_color(picture.at(8, 0), held);
        }
    });
}

#[test]
fn a_billboard_plays_once_from_when_it_is_added_even_if_it_moves() {
    let mut rig = Rig::new();
    let book = Flipbook::default().columns(2).rows(2).rate(10.0).looping(false);
    let sprite = square(Vec3::ZERO, 8.0).look(quarters(&mut rig).flipbook(book));
    rig.run(1.0);
    let id = rig.add(sprite.clone());
    assert_color(rig.draw().at(0, 0), RED);
    rig.run(0.15);
    rig.scene.set_billboard(id, sprite.position(Vec3::X)).unwrap();
    assert_color(rig.draw().at(0, 0), GREEN);
    rig.run(1.0);
    assert_color(rig.draw().at(0, 0), WHITE);
}

#[test]
fn raw_textures_are_neither_decoded_nor_premultiplied_and_bright_ones_stay_bright() {
    everywhere(|rig| {
        let image = Image::from_rgba8(1, 1, &[128, 255, 51, 0]).unwrap();
        rig.scene.set_image(Texture::named("data"), image).unwrap();
        let look = Look::default().texture(Texture::named("data")).raw_texture(true);
        let picture = rig.draw_only(square(Vec3::ZERO, 8.0).look(look));
        assert_color(picture.at(0, 0), vec4(0.502, 1.0, 0.2, 0.0));
        let sun = rig.image("sun", &[[Color::rgba(12.0, 3.0, 0.5, 0.5)]]);
        assert_color(rig.draw_only(textured(&sun, 8.0)).at(0, 0), vec4(6.0, 1.5, 0.25, 0.5));
    });
}

#[test]
fn an_odd_sized_image_keeps_its_mean_colour_down_to_a_pixel() {
    let mut rig = Rig::new();
    let third = |x, _| if x < 100 { RED } else { GREEN };
    rig.scene.set_image(Texture::named("odd"), Image::from_fn(300, 170, third).unwrap()).unwrap();
    for side in [60.0, 12.0, 4.0, 1.0] {
        let sprite =
            textured(&Texture::named("odd"), side).position(Vec3::splat(0.5 * (side % 2.0)));
        let mean = rig.draw_only(sprite).sum() / (side * side);
        assert!(mean.abs_diff_eq(vec4(1.0, 2.0, 0.0, 3.0) / 3.0, 0.02), "{side}: {mean}");
    }
}

#[test]
fn cut_outs_keep_their_coverage_at_a_distance() {
    let mut rig = Rig::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let scattered: Vec<_> = (0..64 * 64).map(|_| rng.f32() < 0.34).collect();
    let regular: Vec<_> = (0..64 * 64).map(|leaf| (leaf % 64 + leaf / 64) % 3 == 0).collect();
    for leaves in [scattered, regular] {
        let leaf =
            |x: u32, y: u32| with_alpha(GREEN, f32::from(leaves[(y / 4 * 64 + x / 4) as usize]));
        rig.scene
            .set_image(Texture::named("bush"), Image::from_fn(256, 256, leaf).unwrap())
            .unwrap();
        let look = Look::default().texture(Texture::named("bush")).blend(Blend::Cutout(0.5));
        for side in [64.0, 32.0, 22.0, 16.0, 12.0, 8.0] {
            let share =
                rig.draw_only(square(Vec3::ZERO, side).look(look.clone())).sum().w / (side * side);
            assert!((0.24..=0.44).contains(&share), "{share} at {side} pixels");
        }
    }
}

#[test]
fn a_steady_speck_gives_the_light_of_its_area_wherever_it_is() {
    let mut rig = Rig::new();
    for (size, roll) in [(vec2(0.5, 0.5), 0.0), (vec2(1.5, 0.3), 0.7), (vec2(0.25, 20.0), 0.0)] {
        for step in 0..12 {
            let position = vec3(0.087, 0.131, 0.0) * step as f32;
            let speck = Billboard::at(position).size(size).roll(roll).look(additive().steady(true));
            let light = rig.draw_only(speck).sum().x;
            assert!((light / size.element_product() - 1.0).abs() < 0.01, "{size}: {light}");
        }
    }
}

#[test]
fn a_look_can_show_a_view_that_the_host_owns_and_changes() {
    use wgpu::TextureUsages as Usages;
    everywhere(|rig| {
        let format = wgpu::TextureFormat::Rgba8Unorm;
        let texture = rig.host.texture(format, 1, Usages::TEXTURE_BINDING | Usages::COPY_DST);
        let view = texture.create_view(&Default::default());
        let name = Texture::named("video");
        rig.scene.set_texture_view(&rig.host.renderer, name.clone(), &view).unwrap();
        rig.add(textured(&name, 64.0));
        for (pixel, expected) in
            [([255, 0, 0, 255], RED), ([0, 255, 0, 51], Color::rgba(0.0, 0.2, 0.0, 0.2))]
        {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
            rig.host.queue.write_texture(
                texture.as_image_copy(),
                &pixel.repeat(4096),
                layout,
                texture.size(),
            );
            assert_color(rig.draw().at(9, 9), expected);
        }

        let unreadable =
            rig.host.texture(format, 1, Usages::empty()).create_view(&Default::default());
        let refusal = rig.scene.set_texture_view(&rig.host.renderer, name, &unreadable);
        assert!(refusal.unwrap_err().to_string().contains("TEXTURE_BINDING"));
        let mut add = |name: &str| {
            rig.scene.set_texture_view(&rig.host.renderer, Texture::named(name), &view)
        };
        assert_eq!(["a", "b", "c", "d"].map(|name| add(name).is_ok()), [true, true, true, false]);
    });
}

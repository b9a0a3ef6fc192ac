//! Images, mipmaps and flipbooks.

use super::*;

const CLEAR: Color = Color::rgba(0.0, 0.0, 0.0, 0.0);

#[test]
fn an_image_is_upright_and_can_be_replaced_and_removed() {
    everywhere(|rig| {
        let texture = rig.image("quarters", &[[RED, GREEN], [BLUE, Color::WHITE]]);
        let id = rig.add(textured(&texture, 32.0));
        let picture = rig.draw();
        for (x, y, color) in
            [(-12, 12, RED), (12, 12, GREEN), (-12, -12, BLUE), (12, -12, Color::WHITE)]
        {
            assert_color(picture.at(x, y), color);
        }
        rig.scene
            .set_image(
                texture.clone(),
                Image::from_rgba8(300, 1, &[188, 0, 0, 255].repeat(300)).unwrap(),
            )
            .unwrap();
        assert_color(rig.draw().at(12, -12), vec4(0.503, 0.0, 0.0, 1.0));
        assert!(
            rig.scene
                .remove_image(&texture)
                .unwrap_err()
                .to_string()
                .contains("`quarters` is in use")
        );
        rig.scene.remove_billboard(id).unwrap();
        rig.scene.remove_image(&texture).unwrap();
        assert!(
            rig.scene
                .add_billboard(textured(&texture, 1.0))
                .unwrap_err()
                .to_string()
                .contains("`quarters` is not in")
        );
    });
}

#[test]
fn neighbouring_frames_never_bleed_at_any_size() {
    let mut rig = Rig::new();
    for frame_side in [64, 37] {
        let checked = |x: u32, y: u32| {
            if (x / frame_side + y / frame_side).is_multiple_of(2) { RED } else { GREEN }
        };
        rig.scene
            .set_image(
                Texture::named("book"),
                Image::from_fn(3 * frame_side, 3 * frame_side, checked).unwrap(),
            )
            .unwrap();
        let look = Look::default()
            .texture(Texture::named("book"))
            .flipbook(Flipbook::default().columns(3).rows(3));
        for side in [60.0, 23.0, 9.0, 5.0, 2.5, 1.2] {
            for (frame, color) in [(4.0, RED), (5.0, GREEN)] {
                let sum = rig
                    .draw_only(
                        square(vec3(0.3, 0.4, 0.0), side).roll(0.3).frame(frame).look(look.clone()),
                    )
                    .sum();
                assert!((sum / sum.w).abs_diff_eq(color.into(), 1e-3), "{side}: {sum}");
            }
        }
    }
}

#[test]
fn transparent_black_texels_leave_no_dark_outline() {
    let mut rig = Rig::new();
    rig.canvas.background = wgpu::Color::WHITE;
    let disc = |x: u32, y: u32| {
        if vec2(x as f32 - 15.5, y as f32 - 15.5).length() < 11.0 { Color::WHITE } else { CLEAR }
    };
    rig.scene.set_image(Texture::named("disc"), Image::from_fn(32, 32, disc).unwrap()).unwrap();
    for side in [60.0, 13.0, 3.0] {
        rig.draw_only(textured(&Texture::named("disc"), side))
            .0
            .into_iter()
            .for_each(|pixel| assert_color(pixel, Vec4::ONE));
    }
    rig.canvas.background = wgpu::Color::TRANSPARENT;
    assert!((rig.draw_only(textured(&Texture::named("disc"), 32.0)).sum().w - 380.0).abs() < 8.0);
}

#[test]
fn mipmaps_average_in_linear_light() {
    let mut rig = Rig::new();
    let bytes: Vec<u8> = (0..128 * 128)
        .flat_map(|n| if (n + n / 128) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] })
        .collect();
    rig.scene
        .set_image(Texture::named("chess"), Image::from_rgba8(128, 128, &bytes).unwrap())
        .unwrap();
    for pixel in rig
        .draw_only(textured(&Texture::named("chess"), 14.0))
        .0
        .into_iter()
        .filter(|pixel| pixel.w > 0.0)
    {
        assert_color(pixel, vec4(0.5, 0.5, 0.5, 1.0));
    }
}

#[test]
fn flipbooks_play_by_life_or_rate_and_blend_and_start_at_random() {
    on_both(|rig, simulator| {
        let texture = rig.image("book", &[[RED, GREEN], [BLUE, Color::WHITE]]);
        let book = Flipbook::default().columns(2).rows(2);
        let mut after = |seconds, emitter: Emitter, book: Flipbook| {
            let id = rig.spawn(
                simulator,
                emitter
                    .life(1.0)
                    .size(2.0)
                    .look(additive().texture(texture.clone()).flipbook(book)),
            );
            rig.run(seconds);
            let sum = rig.draw().sum() / 4.0;
            rig.scene.despawn(id).map(|()| sum.with_w(1.0)).unwrap()
        };
        assert_color(after(0.3, burst(1), book), GREEN);
        assert_color(after(0.6, burst(1), book), BLUE);
        assert_color(after(0.55, burst(1), book.rate(10.0)), GREEN);
        assert_color(after(0.5, burst(1), book.blend(true)), vec4(0.0, 0.5, 0.5, 1.0));
        let mixed = after(0.1, burst(400), book.random_start(true)).truncate() / 400.0;
        assert!(mixed.abs_diff_eq(Vec3::splat(0.5), 0.08), "{mixed}");
    });
}

#[test]
fn files_of_every_pixel_format_give_their_colour() {
    use png::{BitDepth, ColorType};
    let mut rig = Rig::new();
    let mut check = |path: std::path::PathBuf, expected| {
        assert_color(rig.draw_only(textured(&Texture::File(path), 8.0)).at(0, 0), expected)
    };
    let cases: [(_, _, &[u8], _); 5] = [
        (ColorType::Grayscale, BitDepth::Eight, &[188], vec4(0.503, 0.503, 0.503, 1.0)),
        (ColorType::Grayscale, BitDepth::One, &[0x80], Vec4::ONE),
        (
            ColorType::GrayscaleAlpha,
            BitDepth::Sixteen,
            &[188, 188, 128, 0],
            vec4(0.251, 0.251, 0.251, 0.5),
        ),
        (ColorType::Indexed, BitDepth::Eight, &[1], vec4(0.0, 0.2, 0.0, 0.2)),
        (
            ColorType::Rgb,
            BitDepth::Sixteen,
            &[255, 255, 0, 0, 188, 188],
            vec4(1.0, 0.0, 0.503, 1.0),
        ),
    ];
    for (index, (color, depth, pixel, expected)) in cases.into_iter().enumerate() {
        let path = scratch(&format!("format{index}.png"));
        let mut encoder = png::Encoder::new(std::fs::File::create(&path).unwrap(), 1, 3);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == ColorType::Indexed {
            encoder.set_palette(&[255, 0, 0, 0, 255, 0][..]);
            encoder.set_trns(&[255, 51][..]);
        }
        encoder.write_header().unwrap().write_image_data(&pixel.repeat(3)).unwrap();
        check(path, expected);
    }
    let photo = scratch("a JPEG misnamed.png");
    image::RgbImage::from_pixel(13, 7, image::Rgb([188; 3]))
        .save_with_format(&photo, image::ImageFormat::Jpeg)
        .unwrap();
    check(photo, vec4(0.503, 0.503, 0.503, 1.0));
}

#[test]
fn missing_corrupt_and_oversized_images_are_named() {
    let mut rig = Rig::new();
    image::GrayImage::new(4097, 1).save(scratch("wide.png")).unwrap();
    image::GrayImage::new(64, 64).save(scratch("cut.png")).unwrap();
    std::fs::write(scratch("cut.png"), &std::fs::read(scratch("cut.png")).unwrap()[..50]).unwrap();
    for (name, problem) in [
        ("absent.png", "cannot be read"),
        ("cut.png", "cannot be decoded"),
        ("wide.png", "4097 × 1"),
    ] {
        let effect = burst(1).look(Look::default().texture(Texture::File(scratch(name))));
        let message = rig.scene.spawn(&effect.into(), Vec3::ZERO).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(problem), "{message}");
    }
    assert!(Image::from_rgba8(2, 2, &[0; 15]).is_err() && Image::from_rgba8(0, 0, &[]).is_err());
    assert_eq!(rig.scene.playbacks().count(), 0);
}

#[test]
fn the_atlas_grows_reuses_room_and_refuses_what_cannot_fit() {
    let mut rig = Rig::on(Device::WebGl2);
    let first = rig.image("first", &[[BLUE]]);
    rig.add(textured(&first, 8.0).position(Vec3::X * 20.0));
    rig.draw();
    let mut show = |name: &str, side: u32| {
        rig.scene.set_image(
            Texture::named(name),
            Image::from_rgba8(side, side, &[255; 4].repeat((side * side) as usize))?,
        )?;
        let id = rig.scene.add_billboard(textured(&Texture::named(name), 8.0))?;
        assert_color(rig.draw().sum() / 64.0, vec4(1.0, 1.0, 2.0, 2.0));
        rig.scene.remove_billboard(id)
    };
    for name in ["a", "b", "c", "d", "e", "f"] {
        show(name, 900).unwrap();
    }
    assert!(show("poster", 2100).unwrap_err().to_string().contains("`poster` needs"));
}

#[test]
fn built_in_sprites_are_white_and_vanish_at_their_edges() {
    let mut rig = Rig::new();
    for texture in [Texture::Glow, Texture::Spark, Texture::Ring, Texture::Smoke, Texture::Streak] {
        let picture = rig.draw_only(textured(&texture, 64.0));
        let brightest = picture.at(0, if texture == Texture::Ring { 25 } else { 0 });
        assert!(
            brightest.w > 0.6 && brightest.x == brightest.z && brightest.x > 0.4,
            "{texture:?}: {brightest}"
        );
        assert!((-32..32).all(|x| picture.at(x, 31).w < 0.02), "{texture:?}");
    }
}

#[test]
fn resizing_an_image_uploads_no_other_and_a_refusal_keeps_the_old() {
    let mut rig = Rig::on(Device::WebGl2);
    let solid = |width: u32, height: u32| {
        Image::from_rgba8(width, height, &[255; 4].repeat((width * height) as usize)).unwrap()
    };
    let [poster, label] = ["poster", "label"].map(Texture::named);
    for (texture, image, x) in [(&poster, solid(300, 300), -9.0), (&label, solid(20, 8), 9.0)] {
        rig.scene.set_image(texture.clone(), image).unwrap();
        rig.add(textured(texture, 8.0).position(Vec3::X * x));
    }
    let before = rig.draw();
    rig.scene.set_image(label.clone(), solid(30, 8)).unwrap();
    assert!(rig.draw() == before && rig.view.stats().bytes_uploaded < 10_000);
    assert!(rig.scene.set_image(label, solid(4000, 8)).is_err());
    assert!(rig.draw() == before);
}

#[test]
fn an_image_is_free_as_soon_as_its_effect_is_gone() {
    on_both(|rig, simulator| {
        let texture = rig.image("dot", &[[RED]]);
        let id = rig.spawn(simulator, burst(1).look(Look::default().texture(texture.clone())));
        rig.scene.advance(0.01).unwrap();
        rig.draw();
        assert!(rig.scene.remove_image(&texture).is_err());
        assert_eq!(rig.scene.despawn(id).and_then(|()| rig.scene.remove_image(&texture)), Ok(()));
    });
}

#[test]
fn image_files_load_in_every_common_format_and_in_any_case() {
    let folder = scratch("Cases");
    std::fs::create_dir_all(&folder).unwrap();
    let mut rig = Rig::new();
    let halves = image::RgbaImage::from_fn(8, 8, |_, y| {
        image::Rgba(if y < 4 { [255, 0, 0, 255] } else { [0, 0, 255, 255] })
    });
    for extension in ["PNG", "TGA", "WEBP", "BMP"] {
        halves.save(folder.join("Fire").with_extension(extension)).unwrap();
        let path = scratch("cases/fire").with_extension(extension.to_lowercase());
        let picture = rig.draw_only(textured(&Texture::File(path), 32.0));
        assert_color(picture.at(0, 10), RED);
        assert_color(picture.at(0, -10), BLUE);
    }

    // Other systems cannot hold two such files.
    if cfg!(target_os = "linux") {
        ["Twin.png", "TWIN.png"].iter().for_each(|name| halves.save(folder.join(name)).unwrap());
        let message = Image::load(folder.join("twin.png")).unwrap_err().to_string();
        assert!(message.contains("`TWIN.png` and `Twin.png`"), "{message}");
        assert!(Image::load(folder.join("Twin.png")).is_ok());
    }
}

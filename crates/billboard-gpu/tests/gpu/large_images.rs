//! Many images, large ones, and ones that come and change.

use super::*;

fn solid(side: u32, pixel: [u8; 4]) -> Image {
    Image::from_rgba8(side, side, &pixel.repeat((side * side) as usize)).unwrap()
}

/// Eight by eight frames that are red and green like a chessboard, with some blue.
fn chessboard(side: u32, blue: u8) -> Image {
    let frame = side as usize / 8;
    let row = |first: [u8; 4], second: [u8; 4]| {
        [first.repeat(frame), second.repeat(frame)].concat().repeat(4 * frame)
    };
    let [red, green] = [[255, 0, blue, 255], [0, 255, blue, 255]];
    Image::from_rgba8(side, side, &[row(red, green), row(green, red)].concat().repeat(4)).unwrap()
}

#[test]
fn large_flipbooks_share_one_draw_at_seven_bytes_a_pixel() {
    for (count, side) in [(16, 2048), (4, 4096)] {
        let mut rig = Rig::new();
        let place = |index: u32| vec2((index % 4) as f32, (index / 4) as f32) * 12.0 - 18.0;
        for index in 0..count {
            let texture = Texture::named(&format!("book {index}"));
            rig.scene
                .set_image(texture.clone(), chessboard(side, 255 * u8::from(index > 1)))
                .unwrap();
            let look =
                Look::default().texture(texture).flipbook(Flipbook::default().columns(8).rows(8));
            rig.add(
                square(place(index).extend(0.0), 6.0).frame(56.0 + (index % 2) as f32).look(look),
            );
        }
        let picture = rig.draw();
        let stats = rig.view.stats();
        assert!(stats.draws == 1 && stats.bytes_held <= 7 * 16 * 2048 * 2048, "{stats:?}");
        for index in 0..count {
            let corner = place(index).as_ivec2() - 3;
            let red = (index % 2) as f32;
            assert_color(
                picture.at(corner.x, corner.y),
                vec4(red, 1.0 - red, f32::from(index > 1), 1.0),
            );
        }
    }
}

#[test]
fn each_new_image_uploads_only_itself_and_the_old_ones_survive_growth() {
    everywhere(|rig| {
        let mut show = |index: u8, side: u32| {
            let texture = Texture::named(&index.to_string());
            rig.scene.set_image(texture.clone(), solid(side, [255, 0, 0, 5 * index + 5])).unwrap();
            rig.add(textured(&texture, 2.0).position(Vec3::X * (2.0 * f32::from(index) - 31.0)));
            let picture = rig.draw();
            let stats = rig.view.stats();
            assert!(
                stats.bakes == 1 && stats.bytes_uploaded < u64::from(6 * side * side + 60_000),
                "{stats:?}"
            );
            picture
        };
        show(0, 64);
        show(1, 2048);
        let picture = (2..24).map(|index| show(index, 512)).last().unwrap();
        for index in 0..24 {
            let opacity = (5 * index + 5) as f32 / 255.0;
            assert_color(picture.at(2 * index - 31, 0), vec4(opacity, 0.0, 0.0, opacity));
        }
    });
}

#[test]
fn images_and_moves_survive_an_encoder_that_is_dropped() {
    let mut rig = Rig::new();
    let look = Look::default().texture(rig.image("dot", &[[GREEN]]));
    let sprite = |x: f32| square(Vec3::X * x, 2.0).look(look.clone());
    let ids = rig.scene.add_billboards(vec![sprite(-20.0); 40]).unwrap();
    for x in [-10.0, 10.0] {
        rig.scene.set_billboards(ids.iter().map(|&id| (id, sprite(x)))).unwrap();
        let mut encoder = rig.host.encoder();
        rig.host
            .renderer
            .prepare(&mut encoder, &mut rig.scene, &mut rig.view, &rig.camera)
            .unwrap();
        drop(encoder);
        let picture = rig.draw();
        assert_eq!(picture.bounds(), [vec2(x - 1.0, -1.0), vec2(x + 1.0, 1.0)]);
        assert_color(picture.at(x as i32, 0), GREEN);
    }
}

#[test]
fn an_edited_file_shows_once_its_effect_is_reloaded() {
    let mut rig = Rig::new();
    let path = scratch("edited.png");
    let save = |side, pixel| {
        image::RgbImage::from_pixel(side, side, image::Rgb(pixel)).save(&path).unwrap()
    };
    let effect =
        Effect::from(burst(1).size(8.0).look(Look::default().texture(Texture::File(path.clone()))));
    // From grey to colour, it also moves to another pool.
    save(2, [255, 255, 255]);
    let id = rig.spawn(Simulator::Auto, effect.clone());
    rig.run(0.02);
    assert_color(rig.draw().at(0, 0), Color::WHITE);
    save(50, [0, 0, 255]);
    rig.scene.replace_effect(id, &effect).unwrap();
    assert_color(rig.draw().at(0, 0), BLUE);

    std::fs::write(&path, "half written").unwrap();
    rig.scene.replace_effect(id, &effect).unwrap();
    assert_color(rig.draw().at(0, 0), BLUE);
}

#[test]
fn a_loader_supplies_files_from_anywhere() {
    let mut rig = Rig::new();
    rig.scene.set_image_loader(|path| match path.to_str() {
        Some("pack/red.png") => Ok(solid(4, [255, 0, 0, 255])),
        _ => Image::decode(&path.to_string_lossy(), &[]),
    });
    assert_color(rig.draw_only(textured(&Texture::File("pack/red.png".into()), 8.0)).at(0, 0), RED);
    let missing = rig.scene.add_billboard(textured(&Texture::File("pack/blue.png".into()), 8.0));
    assert!(missing.unwrap_err().to_string().contains("pack/blue.png"));
}

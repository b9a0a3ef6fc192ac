//! Labels, against the measures in the font's own tables.

use std::sync::LazyLock;

use super::*;

pub static SANS: LazyLock<Font> = LazyLock::new(|| Font::new(dejavu::sans::regular()).unwrap());

/// A letter of DejaVu Sans as rectangles, in its 2048 units to the em.
struct Letter {
    text: &'static str,
    advance: f32,
    strokes: &'static [[f32; 4]],
}

const L: Letter = Letter {
    text: "L",
    advance: 1141.0,
    strokes: &[[201.0, 0.0, 403.0, 1493.0], [403.0, 0.0, 1130.0, 170.0]],
};
const H: Letter = Letter {
    text: "H",
    advance: 1540.0,
    strokes: &[
        [201.0, 0.0, 403.0, 1493.0],
        [1137.0, 0.0, 1339.0, 1493.0],
        [403.0, 711.0, 1137.0, 881.0],
    ],
};

impl Letter {
    /// `point` is in ems from the middle of its label.
    fn distance(&self, point: Vec2) -> f32 {
        let units = (point + vec2(0.0, 0.35)) * 2048.0 + Vec2::X * 0.5 * self.advance;
        let outside = |own: &[f32; 4]| {
            units.distance(units.clamp(vec2(own[0], own[1]), vec2(own[2], own[3])))
        };
        self.strokes.iter().map(outside).fold(f32::MAX, f32::min) / 2048.0
    }

    /// In white. `ems` maps a point of the picture to one of the label.
    fn picture(&self, halo: f32, ems: impl Fn(Vec2) -> Vec2) -> Picture {
        let covered = |center: Vec2| {
            let samples =
                (0..64).map(|own| center + (vec2((own % 8) as f32, (own / 8) as f32) - 3.5) / 8.0);
            samples.filter(|&point| self.distance(ems(point)) <= halo).count() as f32 / 64.0
        };
        let blank = Picture(vec![Vec4::ZERO; (SIDE * SIDE) as usize]);
        Picture(blank.pixels().map(|pixel| Vec4::splat(covered(pixel.0))).collect())
    }
}

pub fn label(text: &str, size: f32) -> Label {
    Label::default().text(text).font(SANS.clone()).size(size)
}

fn alone(label: Label) -> Billboard {
    Billboard::text(Vec3::ZERO, label)
}

/// Around the pixels that are more than half of a colour.
fn bounds_of(picture: &Picture, is_it: impl Fn(Vec4) -> bool) -> [Vec2; 2] {
    Picture(picture.0.iter().map(|&own| Vec4::splat(is_it(own).into())).collect()).bounds()
}

#[test]
fn letters_cover_what_their_outlines_do() {
    everywhere(|rig| {
        for (size, tolerance) in [(11.0, 0.25), (24.0, 0.1), (60.0, 0.04)] {
            for letter in [L, H] {
                let found = rig.draw_only(alone(label(letter.text, size)));
                let expected = letter.picture(0.0, |point| point / size);
                expected.assert_like(&found, tolerance);
                assert!((found.sum().w / expected.sum().w - 1.0).abs() < 0.08, "at {size}");
            }
        }
    });
}

#[test]
fn a_huge_letter_has_sharp_edges_and_corners() {
    let mut rig = Rig::new();
    for size in [300.0, 1500.0] {
        // The inner corner of the L is in the middle of the picture.
        let corner = vec2(403.0 - 0.5 * L.advance, 170.0) / 2048.0 - Vec2::Y * 0.35;
        let position = (-corner * size).extend(0.0);
        let found = rig.draw_only(Billboard::text(position, label("L", size)));
        L.picture(0.0, |point| point / size + corner).assert_like(&found, 0.03);
        // About 210 pixels of edge are in view.
        let blurred = found.0.iter().filter(|own| (0.05..0.95).contains(&own.w)).count();
        assert!(blurred < 230, "{blurred} at {size}");
    }
}

#[test]
fn text_follows_its_billboard_in_metres_and_in_any_mode() {
    everywhere(|rig| {
        let in_metres = || alone(label("L", 50.0).size_unit(SizeUnit::World));
        let rolled = rig.draw_only(in_metres().roll(0.6));
        L.picture(0.0, |point| Vec2::from_angle(-0.6).rotate(point) / 50.0)
            .assert_like(&rolled, 0.06);

        let slanted = Look::default().orientation(Mode::Fixed(Quat::from_rotation_y(1.1)));
        let found = rig.draw_only(in_metres().look(slanted));
        L.picture(0.0, |point| point / vec2(1.1f32.cos(), 1.0) / 50.0).assert_like(&found, 0.1);

        rig.camera = lens_camera(Vec3::Z * 64.0);
        L.picture(0.0, |point| point / 25.0).assert_like(&rig.draw_only(in_metres()), 0.1);
        L.picture(0.0, |point| point / 50.0)
            .assert_like(&rig.draw_only(alone(label("L", 50.0))), 0.05);

        // From above, a label on an upright axis is half as high at 60°.
        let flat =
            glam::camera::rh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 0.0, 100.0);
        rig.camera = Camera::new(looking_from(vec3(0.0, 0.866, 0.5) * 50.0), flat).unwrap();
        let upright =
            rig.draw_only(in_metres().look(Look::default().orientation(Mode::Axis(Vec3::Y))));
        L.picture(0.0, |point| point / vec2(50.0, 25.0)).assert_like(&upright, 0.1);
    });
}

#[test]
fn a_halo_is_as_wide_as_asked_and_covers_no_letter() {
    everywhere(|rig| {
        let rimmed = |text| alone(label(text, 40.0).color(RED).halo(0.15).halo_color(BLUE));
        let found = rig.draw_only(rimmed("L"));
        let opacity = Picture(found.0.iter().map(|own| Vec4::splat(own.w)).collect());
        L.picture(0.15, |point| point / 40.0).assert_like(&opacity, 0.04);
        let red = |picture: Picture| picture.0.iter().filter(|own| own.x > 0.95).count();
        let plain = rig.draw_only(alone(label("HH", 40.0).color(RED)));
        assert_eq!(red(rig.draw_only(rimmed("HH"))), red(plain));
    });
}

#[test]
fn dark_letters_are_as_bold_to_the_eye_as_in_a_browser() {
    let mut rig = Rig::new();
    let white = rig.draw_only(alone(label("H", 14.0)));
    let black = rig.draw_only(alone(label("H", 14.0).color(Color::BLACK)));
    // On white, what is left in linear light is the square of what a gamma blend leaves.
    for (white, black) in white.0.iter().zip(&black.0) {
        assert!((1.0 - black.w - (1.0 - white.w).powi(2)).abs() < 0.01);
    }
}

#[test]
fn a_background_and_an_icon_stand_where_they_should() {
    everywhere(|rig| {
        let icon = rig.image("icon", &[[GREEN, GREEN]]);
        let boxed = label("H", 16.0).color(RED).background(BLUE).padding(vec2(0.25, 0.4));
        let picture = rig.draw_only(alone(boxed.clone().corner_radius(0.0)));
        // 12 pixels of letter and twice 4, by 19.2 of line and twice 6.4.
        assert_eq!(bounds_of(&picture, |own| own.w > 0.5), [vec2(-10.0, -16.0), vec2(10.0, 16.0)]);
        assert_color(picture.at(8, 14), BLUE);
        assert_color(rig.draw_only(alone(boxed.clone().corner_radius(0.5))).at(8, 14), Vec4::ZERO);

        let picture = rig.draw_only(alone(boxed.icon(icon).icon_size(0.5).opacity(1.0)));
        assert_eq!(bounds_of(&picture, |own| own.y > 0.5), [vec2(-16.0, -4.0), vec2(0.0, 4.0)]);
        assert_eq!(bounds_of(&picture, |own| own.x > 0.3)[1].x, 15.0);
    });
}

#[test]
fn lines_are_spaced_aligned_and_wrapped() {
    let mut rig = Rig::new();
    let lower_line = |picture: Picture| {
        let lit = picture.pixels().filter(|own| own.0.y < 0.0);
        let sum = lit.fold(Vec3::ZERO, |sum, (at, value)| sum + at.extend(1.0) * value.w);
        sum.truncate() / sum.z
    };
    let height = -15.0 - 7.0 + 20.0 * 0.5 * 1493.0 / 2048.0;
    let advance = 20.0 * H.advance / 2048.0;
    for (align, x) in [(Align::Left, -advance), (Align::Center, 0.0), (Align::Right, advance)] {
        for lines in
            [label("HHH\nH", 20.0), label("HHH\r\nH", 20.0), label("HHH H", 20.0).max_width(2.9)]
        {
            let middle = lower_line(rig.draw_only(alone(lines.line_height(1.5).align(align))));
            assert!(middle.abs_diff_eq(vec2(x, height), 0.3), "{align:?}: {middle}");
        }
    }
}

#[test]
fn a_label_stands_on_any_side_of_its_billboard() {
    let mut rig = Rig::new();
    let sides = [
        (Side::Right, vec2(15.0, 0.0)),
        (Side::Above, vec2(0.0, 15.0)),
        (Side::BelowLeft, Vec2::splat(-15.0)),
    ];
    for (side, middle) in sides {
        let plate = label("", 10.0).background(RED).padding(vec2(0.6, 0.0)).gap(0.4).sides([side]);
        let picture =
            rig.draw_only(square(Vec3::ZERO, 10.0).color(BLUE).label(plate.corner_radius(0.0)));
        assert_eq!(bounds_of(&picture, |own| own.x > 0.5), [middle - 6.0, middle + 6.0]);
        assert_color(picture.at(0, 0), BLUE);
    }
}

#[test]
fn accents_ligatures_and_direction_are_shaped() {
    let mut rig = Rig::new();
    let mut draw = |text: &str| rig.draw_only(alone(label(text, 24.0)));
    draw("é").assert_like(&draw("e\u{301}"), 0.0);
    assert!(draw("é").bounds()[1].y > draw("e").bounds()[1].y + 3.0);
    // Beh, beh and beh join as its initial, medial and final forms.
    draw("\u{628}\u{628}\u{628}").assert_like(&draw("\u{fe91}\u{fe92}\u{fe90}"), 0.01);
    draw("\u{644}\u{627}").assert_like(&draw("\u{fefb}"), 0.01);
    // The first letter is on the right, as if the two were forced left to right the other way
    // round.
    draw("אב").assert_like(&draw("\u{202d}בא\u{202c}"), 0.01);
    assert!(draw("אב").error(&draw("בא")) > 0.3);
    draw("א 12").assert_like(&draw("\u{202d}12 א\u{202c}"), 0.01);
    // Markup is text like any other.
    assert!(draw("<b>").bounds()[1].x > 20.0);
}

#[test]
fn a_missing_character_shows_and_is_reported_until_a_fallback_has_it() {
    let mut rig = Rig::new();
    let id = rig.add(alone(label("山", 40.0)));
    assert_eq!(rig.scene.missing_characters(id).unwrap(), ['山']);
    assert!(rig.scene.warnings(&rig.view).iter().any(|own| own.to_string().contains("U+5C71")));
    let tofu = rig.draw();
    assert!(tofu.sum().w > 100.0 && tofu.at(0, 0) == Vec4::ZERO);

    let korean = Font::new(rwml_fonts::noto_sans_kr_subset_with_hanja()).unwrap();
    let both = SANS.with_fallback(&korean).unwrap();
    rig.scene.set_billboard(id, alone(label("山", 40.0).font(both.clone()))).unwrap();
    assert_eq!(rig.scene.missing_characters(id).unwrap(), []);
    let mountain = rig.draw();
    rig.clear();
    assert!(mountain.at(0, 0).w > 0.5);
    mountain.assert_like(&rig.draw_only(alone(label("山", 40.0).font(korean))), 0.0);
    // What the first typeface has comes from that.
    let letter = rig.draw_only(alone(label("H", 60.0).font(both)));
    H.picture(0.0, |point| point / 60.0).assert_like(&letter, 0.04);
}

#[test]
fn text_is_sorted_among_particles_and_billboards() {
    for device in DEVICES {
        for (z, expected) in
            [(3.0, Vec3::Z), (1.5, vec3(0.5, 0.0, 0.5)), (-1.0, vec3(0.5, 0.25, 0.25))]
        {
            let mut rig = Rig::on(device);
            let simulator = if device == Device::WebGl2 { Simulator::Cpu } else { Simulator::Gpu };
            rig.add(Billboard::text(Vec3::Z * z, label("█", 30.0).color(BLUE)));
            rig.add(square(Vec3::Z * 2.0, 9.0).color(with_alpha(RED, 0.5)));
            rig.spawn(simulator, burst(1).size(9.0).color(with_alpha(GREEN, 0.5)));
            rig.run(0.1);
            assert_color(rig.draw().at(0, 0), expected.extend(1.0));
        }
    }
}

#[test]
fn glyphs_are_shared_and_go_when_unused() {
    let mut rig = Rig::new();
    let ids: Vec<_> =
        (0..500).map(|number| rig.add(alone(label(&number.to_string(), 12.0)))).collect();
    rig.draw();
    assert_eq!(rig.view.stats().glyphs, 10);
    for &id in &ids[3..] {
        rig.scene.remove_billboard(id).unwrap();
    }
    let before = rig.draw();
    let after = (0..240).map(|_| rig.draw()).last().unwrap();
    assert_eq!(rig.view.stats().glyphs, 3);
    assert!(before == after);
}

#[test]
fn thousands_of_different_glyphs_pass_through_a_small_atlas() {
    let mut rig = Rig::limited(wgpu::Limits {
        max_texture_array_layers: 2,
        max_texture_dimension_2d: 2048,
        ..Default::default()
    });
    let korean = Font::new(rwml_fonts::noto_sans_kr_subset()).unwrap();
    let first = rig.draw_only(alone(label("가", 30.0).font(korean.clone())));
    let syllables: Vec<_> = ('가'..='힣').collect();
    for some in syllables.chunks(200) {
        rig.draw_only(alone(
            label(&String::from_iter(some), 3.0).max_width(20.0).font(korean.clone()),
        ));
    }
    assert!(rig.view.stats().glyphs < 2000, "the font has 2,350");
    first.assert_like(&rig.draw_only(alone(label("가", 30.0).font(korean))), 0.0);
}

#[test]
fn bad_labels_are_refused_by_field_and_change_nothing() {
    let mut rig = Rig::new();
    let id = rig.add(alone(label("H", 30.0)));
    let before = rig.draw();
    let cases = [
        (label(&"x".repeat(limits::MAX_LABEL_BYTES + 1), 9.0), "label.text"),
        (Label::default().text("no font"), "label.font"),
        (label("x", f32::NAN), "label.size"),
        (label("x", 9.0).halo(0.5), "label.halo"),
        (label("x", 9.0).max_width(0.0), "label.max_width"),
        (label("x", 9.0).sides([]), "label.sides"),
        (label("x", 9.0).icon(Texture::named("absent")), "absent"),
    ];
    for (bad, cause) in cases {
        let error = rig.scene.set_billboard(id, alone(bad)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(rig.draw() == before);
    for bytes in [&b""[..], b"not a font", &dejavu::sans::regular()[..200]] {
        assert!(Font::new(bytes).unwrap_err().to_string().contains("TrueType"));
    }
    let chain =
        (0..limits::MAX_TYPEFACES).try_fold(SANS.clone(), |font, _| font.with_fallback(&SANS));
    assert!(chain.is_err());
}

#[test]
fn any_string_in_a_damaged_font_is_drawn_or_refused() {
    let mut rig = Rig::new();
    let mut random = fastrand::Rng::with_seed(17);
    let blocks =
        [0..0x80, 0x80..0x370, 0x590..0x700, 0x2000..0x2070, 0xfe00..0x1_0000, 0..0x11_0000];
    let mut drawn = 0;
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let mut bytes = rwml_fonts::noto_sans_arabic_subset().to_vec();
        for _ in 0..round % 30 {
            let reach = if random.bool() { 600 } else { bytes.len() };
            bytes[random.usize(..reach)] = random.u8(..);
        }
        let Ok(font) = Font::new(bytes) else { continue };
        for font in [font, SANS.clone()] {
            let length = random.usize(..60);
            let character = |_| {
                let block = blocks[random.usize(..blocks.len())].clone();
                char::from_u32(random.u32(block))
            };
            let text: String = (0..length).filter_map(character).collect();
            let max_width = random.bool().then(|| random.f32() * 9.0 + 0.01);
            let id = rig.add(alone(label(&text, 9.0).font(font).max_width(max_width)));
            drawn += u32::from(rig.draw().sum().w > 0.0);
            rig.scene.pick(&rig.view, &rig.camera, Vec2::splat(32.0));
            rig.scene.remove_billboard(id).unwrap();
        }
    }
    assert!(drawn > rounds, "{drawn}");
}

#[test]
fn a_label_is_picked_by_its_ink_or_by_its_box() {
    let mut rig = Rig::new();
    let id = rig.add(alone(label("L", 60.0)).value(7));
    let picture = rig.draw();
    for (at, value) in picture.pixels().filter(|own| !(0.02..0.98).contains(&own.1.w)) {
        let hit = rig.scene.pick(&rig.view, &rig.camera, vec2(32.0 + at.x, 32.0 - at.y));
        let expected = (value.w > 0.5).then_some((id, true, 7));
        assert_eq!(hit.map(|own| (own.billboard, own.on_label, own.value)), expected, "at {at}");
    }
    let by_box = |x| {
        rig.scene.pick_with(
            &rig.view,
            &rig.camera,
            vec2(x, 20.0),
            PickOptions::default().by_box(true),
        )
    };
    assert!(by_box(48.0).is_some() && by_box(50.0).is_none());
}

#[test]
fn a_pixel_ratio_scales_text_and_snapping_keeps_it_still() {
    let mut rig = Rig::new();
    rig.view.set_pixel_ratio(2.5).unwrap();
    L.picture(0.0, |point| point / 50.0).assert_like(&rig.draw_only(alone(label("L", 20.0))), 0.05);
    let [first, second] = [0.05, 0.4].map(|x| {
        let snapped = Billboard::text(Vec3::splat(x), label("Hi", 9.0));
        let picture = rig.draw_only(snapped.look(Look::default().snap(true)));
        Picture(picture.0.into_iter().skip_while(|own| own.w < 0.3).collect())
    });
    first.assert_like(&second, 0.005);
}

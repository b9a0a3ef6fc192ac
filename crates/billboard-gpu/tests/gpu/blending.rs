//! Each blend mode on each kind of target.

use billboard_gpu::wgpu::TextureFormat;

use super::*;

const GREY: wgpu::Color = wgpu::Color { r: 0.5, g: 0.5, b: 0.5, a: 1.0 };
const PAINT: Color = Color::rgba(0.8, 0.4, 0.0, 0.25);

fn encoded(linear: Vec3) -> Vec4 {
    linear
        .map(|value| {
            if value <= 0.003_130_8 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
        })
        .extend(1.0)
}

fn painted(rig: &mut Rig, blend: Blend, color: Color) -> Vec4 {
    rig.draw_only(square(Vec3::ZERO, 8.0).color(color).look(Look::default().blend(blend))).at(0, 0)
}

#[test]
fn float_and_srgb_targets_blend_in_linear_light() {
    let cases = [
        (Blend::Alpha, vec3(0.575, 0.475, 0.375)),
        (Blend::Additive, vec3(0.7, 0.6, 0.5)),
        (Blend::Premultiplied, vec3(1.175, 0.775, 0.375)),
        (Blend::Multiply, vec3(0.475, 0.425, 0.375)),
        (Blend::Cutout(0.2), vec3(0.8, 0.4, 0.0)),
        (Blend::Cutout(0.3), Vec3::splat(0.5)),
        (Blend::AlphaToCoverage, Vec3::splat(0.5)),
    ];
    everywhere(|rig| {
        rig.canvas.background = GREY;
        cases.iter().for_each(|&(blend, expected)| {
            assert_color(painted(rig, blend, PAINT), expected.extend(1.0))
        });
    });
    let mut rig = Rig::new();
    rig.retarget(TextureFormat::Rgba8UnormSrgb, 1);
    rig.canvas.background = GREY;
    for (blend, expected) in cases {
        assert_color(painted(&mut rig, blend, PAINT), encoded(expected.min(Vec3::ONE)));
    }
}

#[test]
fn a_plain_unorm_target_gets_encoded_colours() {
    let mut rig = Rig::new();
    rig.retarget(TextureFormat::Rgba8Unorm, 1);
    rig.canvas.background = wgpu::Color::BLACK;
    let opaque = with_alpha(PAINT, 1.0);
    let shown = encoded(PAINT.into());
    assert_color(painted(&mut rig, Blend::Alpha, opaque), shown);
    assert_color(painted(&mut rig, Blend::Cutout(0.1), PAINT), shown);
    assert_color(painted(&mut rig, Blend::Alpha, PAINT), (shown * 0.25).with_w(1.0));
    assert_color(painted(&mut rig, Blend::Additive, PAINT), encoded(Vec3::from(PAINT) * 0.25));
    rig.canvas.background = wgpu::Color::WHITE;
    assert_color(painted(&mut rig, Blend::Multiply, opaque), shown);
    rig.view
        .set_target(Target::new(TextureFormat::Rgba8Unorm).depth(DEPTH).encode_srgb(false))
        .unwrap();
    assert_color(painted(&mut rig, Blend::Alpha, opaque), opaque);
}

#[test]
fn alpha_to_coverage_covers_a_share_of_the_samples_and_hides_what_is_behind_them() {
    let mut rig = Rig::new();
    rig.retarget(TextureFormat::Rgba16Float, 4);
    rig.add(square(Vec3::NEG_Z, 8.0).color(BLUE));
    let leaf = square(Vec3::ZERO, 8.0)
        .color(with_alpha(RED, 0.5))
        .look(Look::default().blend(Blend::AlphaToCoverage));
    let mean = rig.draw_only(leaf).sum() / 64.0;
    assert!(mean.truncate().abs_diff_eq(vec3(0.5, 0.0, 0.5), 0.1), "{mean}");
}

#[test]
fn cut_outs_write_depth_or_else_are_sorted() {
    let mut rig = Rig::new();
    let cut = Look::default()
        .blend(Blend::Cutout(0.5))
        .texture(rig.image("half", &[[RED, with_alpha(RED, 0.0)]]));
    rig.add(square(Vec3::Z, 16.0).look(cut));
    rig.add(square(Vec3::ZERO, 16.0).color(GREEN).look(Look::default().blend(Blend::Cutout(0.5))));
    rig.add(square(Vec3::NEG_Z, 16.0).color(BLUE));
    for read_only in [false, true] {
        rig.view
            .set_target(
                Target::new(TextureFormat::Rgba16Float).depth(DEPTH).read_only_depth(read_only),
            )
            .unwrap();
        let picture = rig.draw();
        assert_color(picture.at(-1, 0), RED);
        assert_color(picture.at(0, 0), GREEN);
        assert_eq!(rig.view.stats().draws, if read_only { 1 } else { 2 });
    }
}

#[test]
fn added_colour_stays_within_the_opacity() {
    let look = Look::default().added_color(Color::rgb(0.0, 0.0, 2.0));
    assert_color(
        Rig::new().draw_only(square(Vec3::ZERO, 4.0).color(PAINT).look(look)).at(0, 0),
        vec4(0.2, 0.1, 0.5, 0.25),
    );
}

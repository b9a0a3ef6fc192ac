//! Each part of a material, against values worked out by hand.

use super::*;

fn grey(level: f32) -> Color {
    Color::rgb(level, level, level)
}

/// Its red rises evenly from left to right, and its green from top to bottom.
fn ramp(rig: &mut Rig) -> Texture {
    let texel = |x, y| Color::rgb((x as f32 + 0.5) / 64.0, (y as f32 + 0.5) / 64.0, 0.0);
    rig.scene.set_image(Texture::named("ramp"), Image::from_fn(64, 64, texel).unwrap()).unwrap();
    Texture::named("ramp")
}

fn plain(rig: &mut Rig, name: &str, color: Color) -> Map {
    Map::default().texture(rig.image(name, &[[color]]))
}

fn whole_view(look: Look, material: Material) -> Billboard {
    square(Vec3::ZERO, 64.0).look(look.material(material))
}

/// The ramp's colour at a point that is measured like `Picture::at`.
fn ramp_at(x: f32, y: f32) -> Vec4 {
    vec4((x + 32.5) / 64.0, (31.5 - y) / 64.0, 0.0, 1.0)
}

#[test]
fn a_texture_scrolls_by_the_scenes_time_or_a_particles_age() {
    everywhere(|rig| {
        let material = Material::default().scroll(vec2(0.5, -1.25));
        let look = Look::default().texture(ramp(rig)).material(material);
        rig.run(1.0);
        let billboard = rig.draw_only(square(Vec3::ZERO, 64.0).look(look.clone()));
        assert_color(billboard.at(-10, 0), ramp_at(22.0, -16.0));

        rig.spawn(Simulator::Auto, burst(1).size(64.0).look(look));
        rig.run(0.2);
        assert_color(rig.draw().at(0, 0), ramp_at(-6.4, -16.0));
    });
}

#[test]
fn distortion_shifts_the_texture_and_a_second_image_multiplies_or_adds() {
    everywhere(|rig| {
        let look = Look::default().texture(ramp(rig));
        let shift = plain(rig, "shift", Color::rgb(1.0, 0.25, 0.0));
        let distorted = Material::default().distortion(shift).distortion_strength(0.25);
        assert_color(
            rig.draw_only(whole_view(look.clone(), distorted)).at(0, 0),
            ramp_at(16.0, 8.0),
        );

        let second =
            Material::default().second(Map::default().texture(ramp(rig)).tiles(vec2(2.0, 1.0)));
        let own = ramp_at(8.0, 0.0);
        let other = own.with_x(2.0 * own.x - 1.0);
        assert_color(rig.draw_only(whole_view(look.clone(), second.clone())).at(8, 0), own * other);
        let sum = rig.draw_only(whole_view(look, second.second_adds(true)));
        assert_color(sum.at(8, 0), (own + other).with_w(1.0));
    });
}

#[test]
fn a_gradient_map_recolours_by_brightness() {
    everywhere(|rig| {
        let look = Look::default().texture(rig.image("dim", &[[with_alpha(grey(0.5), 0.5)]]));
        let material = Material::default().gradient_map([(0.0, RED), (1.0, with_alpha(BLUE, 0.0))]);
        let picture = rig.draw_only(whole_view(look, material));
        assert_color(picture.at(0, 0), vec4(0.75, 0.0, 0.25, 1.0) * 0.75 * 0.5);
    });
}

#[test]
fn erosion_eats_in_from_the_low_end_of_its_mask_behind_a_coloured_edge() {
    let check = |picture: Picture| {
        // The level is -0.25 + 1.25 × 0.6 = 0.5.
        assert_color(picture.at(-2, 0), Vec4::ZERO);
        // Eight bits of mask are coarse for so steep a slope.
        assert!(picture.at(1, 0).abs_diff_eq(Vec4::from(GREEN) * 1.5 / 64.0 / 0.05, 0.05));
        assert_color(picture.at(8, 0), GREEN);
        assert_color(picture.at(18, 0), RED);
    };
    everywhere(|rig| {
        let image = Image::from_fn(64, 1, |x, _| with_alpha(RED, (x as f32 + 0.5) / 64.0));
        rig.scene.set_image(Texture::named("mask"), image.unwrap()).unwrap();
        let erosion = Erosion::default().map(Map::default().texture(Texture::named("mask")));
        let erosion = erosion.edge_width(0.2).edge_color(GREEN);
        let faded = whole_view(Look::default(), Material::default().erosion(erosion.clone()));
        let whole = rig.draw_only(faded.clone().color(RED));
        assert_near(whole.sum().truncate(), Vec3::X * 4096.0, 0.01);
        assert_eq!(rig.draw_only(faded.clone().color(with_alpha(RED, 0.0))).sum(), Vec4::ZERO);
        check(rig.draw_only(faded.color(with_alpha(RED, 0.4))));

        let material = Material::default().erosion(erosion.over_life([(0.0, 0.0), (1.0, 1.0)]));
        let look = Look::default().material(material);
        rig.spawn(Simulator::Auto, burst(1).life(1.0).size(64.0).color(RED).look(look));
        rig.run(0.6);
        check(rig.draw());
    });
}

#[test]
fn a_rim_follows_the_angle_to_the_viewer() {
    everywhere(|rig| {
        let rim = Rim::default().color(GREEN).sharpness(2.0).center_opacity(0.2);
        let ball = Model::Sphere { radius: 0.5, segments: 64 };
        let look = Look::default().material(Material::default().rim(rim));
        let billboard = rig.draw_only(square(Vec3::ZERO, 60.0).color(RED).look(look.clone()));
        rig.spawn(Simulator::Auto, burst(1).size(60.0).color(RED).mesh(ball).look(look));
        rig.run(0.1);
        for picture in [billboard, rig.draw()] {
            for x in [0, 15, 24] {
                let cosine = (1.0 - ((x as f32 + 0.5) / 30.0).powi(2)).sqrt();
                let share = (1.0 - cosine).powi(2);
                assert_color(picture.at(x, 0), vec4(1.0, share, 0.0, 1.0) * (0.2 + 0.8 * share));
            }
        }
    });
}

#[test]
fn back_light_sheen_and_the_ambient_share_add_to_a_lit_look() {
    let mut rig = Rig::new();
    let lighting = Lighting::default().ambient(grey(0.2)).sun(grey(0.5));
    let material = Material::default().back_light(RED).ambient(0.5);
    let sheen = material.clone().rim(Rim::default().color(BLUE).sharpness(0.0).lit(true));
    let cases = [
        (Vec3::NEG_Z, material.clone(), vec4(0.6, 0.1, 0.1, 1.0)),
        (vec3(0.8, 0.0, 0.6), material, vec4(0.6, 0.4, 0.4, 1.0)),
        (Vec3::NEG_Z, sheen, vec4(0.6, 0.1, 0.6, 1.0)),
    ];
    for (toward_sun, material, expected) in cases {
        rig.scene.set_lighting(lighting.clone().toward_sun(toward_sun)).unwrap();
        let picture = rig.draw_only(whole_view(Look::default().shading(Shading::Flat), material));
        assert_color(picture.at(0, 0), expected);
    }
}

#[test]
fn six_way_light_weighs_each_side_by_its_cosine_squared() {
    everywhere(|rig| {
        let first = rig.image("first", &[[Color::rgba(0.1, 0.2, 0.3, 0.5)]]);
        let second = rig.image("second", &[[Color::rgb(0.5, 0.7, 0.9)]]);
        let look = Look::default().texture(first).shading(Shading::SixWay(second));
        let cases = [
            (Vec3::X, 0.1),
            (Vec3::Y, 0.2),
            (Vec3::NEG_Z, 0.3),
            (Vec3::NEG_X, 0.5),
            (vec3(0.0, -0.6, 0.8), 0.36 * 0.7 + 0.64 * 0.9),
        ];
        for (toward_sun, light) in cases {
            let lighting = Lighting::default().ambient(GREEN).sun(RED).toward_sun(toward_sun);
            rig.scene.set_lighting(lighting).unwrap();
            let picture = rig.draw_only(square(Vec3::ZERO, 64.0).look(look.clone()));
            assert_color(picture.at(0, 0), vec4(light, 0.45, 0.0, 1.0) * 0.5);
        }
    });
}

#[test]
fn motion_vectors_move_a_bar_where_blending_would_show_two() {
    everywhere(|rig| {
        // The bar is 8 texels wide, and moves 16 of a frame's 64 to the right.
        let bars = Image::from_fn(128, 64, |x, _| grey(f32::from(matches!(x, 16..24 | 96..104))));
        rig.scene.set_image(Texture::named("bars"), bars.unwrap()).unwrap();
        let vectors = rig.image("vectors", &[[Color::rgb(1.0, 0.5, 0.0); 2]]);
        let look = Look::default()
            .texture(Texture::named("bars"))
            .flipbook(Flipbook::default().columns(2));
        let material = Material::default().motion_vectors(vectors).motion_strength(0.25);
        let picture = rig.draw_only(whole_view(look, material).frame(0.25));
        let lit: Vec<_> = (-32..32).filter(|&x| picture.at(x, 0).x > 0.01).collect();
        assert_eq!(lit, (-12..-4).collect::<Vec<_>>());
        assert_color(picture.at(-9, 0), Vec4::ONE);
    });
}

#[test]
fn refraction_displaces_and_tints_the_hosts_picture() {
    use wgpu::TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float};

    everywhere(|rig| {
        let rightward = plain(rig, "rightward", Color::rgb(1.0, 0.5, 0.0));
        let material =
            Material::default().refraction(Refraction::default().map(rightward).strength(8.0));
        let glass = square(Vec3::ZERO, 40.0).look(Look::default().material(material));
        rig.add_painted_wall(vec3(32.0, 0.0, -5.0), Vec2::splat(64.0), grey(0.216));
        rig.add(square(vec3(-4.0, 10.0, -1.0), 2.0).color(GREEN));
        let without = rig.draw();
        let id = rig.add(glass.clone());
        assert!(rig.draw() == without && rig.scene.warnings(&rig.view).len() == 1);
        rig.scene.remove_billboard(id).unwrap();

        for (format, stored) in [(Rgba16Float, 0.216), (Rgba8UnormSrgb, 0.502), (Rgba8Unorm, 0.502)]
        {
            rig.retarget(format, 1);
            rig.share_color();
            let edge = |picture: &Picture| (-32..32).find(|&x| picture.at(x, 0).x > 0.1);
            let picture = rig.draw_only(glass.clone().color(RED));
            assert_eq!(edge(&picture), Some(-8));
            assert_color(picture.at(-4, 0), vec4(stored, 0.0, 0.0, 1.0));
            assert_color(picture.at(25, 0), Vec3::splat(stored).extend(1.0));
            // What the library draws is not covered.
            assert_color(picture.at(-4, 10), GREEN);
            let faint = glass.clone().color(with_alpha(Color::WHITE, 0.5));
            assert_eq!(edge(&rig.draw_only(faint)), Some(-4));
        }
    });
}

#[test]
fn a_colour_texture_that_cannot_be_read_is_refused() {
    let mut rig = Rig::new();
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let readable = wgpu::TextureUsages::TEXTURE_BINDING;
    let unusable = [
        rig.canvas.depth.clone(),
        rig.host.texture(format, 4, readable),
        rig.host.texture(format, 1, wgpu::TextureUsages::empty()),
    ];
    assert!(unusable.iter().all(|texture| rig.view.set_color(Some(texture)).is_err()));
    rig.share_color();
    rig.view.resize(65, 64);
    rig.add(whole_view(Look::default(), Material::default().refraction(Refraction::default())));
    assert!(rig.try_draw().1.unwrap_err().to_string().contains("set_color"));
}

#[test]
fn only_the_chosen_sides_show() {
    let ring = Model::Ring { radius: 0.5, inner_radius: 0.0, arc: 360.0, segments: 32 };
    let meshes = [None, Some(Mesh::from(ring)), Some(Model::Box { size: Vec3::ONE }.into())];
    everywhere(|rig| {
        for (mesh, yaw) in meshes.iter().flat_map(|mesh| [(mesh, 0.0), (mesh, 180.0)]) {
            let is_closed = *mesh == meshes[2];
            let front = f32::from(is_closed || yaw == 0.0);
            let back = f32::from(is_closed || yaw != 0.0);
            for (faces, layers) in
                [(Faces::Front, front), (Faces::Back, back), (Faces::Both, front + back)]
            {
                rig.clear();
                let look = additive().material(Material::default().faces(faces));
                rig.spawn(
                    Simulator::Auto,
                    burst(1).size(20.0).yaw(yaw).mesh(mesh.clone()).look(look),
                );
                rig.run(0.05);
                assert_eq!(rig.draw().at(3, 1).x, layers, "{faces:?} at {yaw} of {mesh:?}");
            }
        }
    });
}

#[test]
fn a_custom_fragment_samples_its_texture_and_maps() {
    let wgsl = "fn shade(f: Fragment) -> vec4f {
        let own = billboard_sample(f, 0u, 1.0 - f.uv).r;
        let missing = billboard_sample(f, 3u, f.uv).r * billboard_sample(f, 99u, f.uv).r;
        return vec4(own, billboard_sample(f, 1u, f.uv).b, billboard_sample(f, 2u, f.uv).g, missing);
    }";
    everywhere(|rig| {
        rig.scene.define_fragment("mix", wgsl).unwrap();
        let look = Look::default().texture(ramp(rig)).fragment("mix");
        let maps =
            [plain(rig, "blue", Color::rgb(0.0, 0.0, 0.3)), Map::default().texture(ramp(rig))];
        let picture = rig.draw_only(whole_view(look.clone(), Material::default().maps(maps)));
        assert_color(
            picture.at(10, 20),
            vec4(ramp_at(-11.0, 0.0).x, 0.3, ramp_at(0.0, 20.0).y, 1.0),
        );
        let alone = rig.draw_only(square(Vec3::ZERO, 64.0).look(look));
        assert_color(alone.at(10, 20), Vec4::ONE.with_x(ramp_at(-11.0, 0.0).x));
    });
}

#[test]
fn the_noise_tiles_and_spreads_over_its_range() {
    let mut rig = Rig::new();
    let look = Look::default().texture(Texture::Noise).raw_texture(true);
    let picture = rig.draw_only(square(Vec3::ZERO, 64.0).look(look));
    let step = |a: i32, b: i32| {
        (-32..32).map(|y| picture.at(a, y).distance(picture.at(b, y))).sum::<f32>()
    };
    assert!(step(-32, 31) < 1.5 * step(-1, 0) && step(-32, 0) > 2.0 * step(-1, 0));
    let below =
        |level: f32| picture.0.iter().filter(|pixel| pixel.y < level).count() as f32 / 4096.0;
    assert!([0.25, 0.5, 0.75].iter().all(|&level| (below(level) - level).abs() < 0.12));
}

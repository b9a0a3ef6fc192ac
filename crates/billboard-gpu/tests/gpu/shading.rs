//! Lights, fog, fades and meshes.

use super::*;

fn lit(shading: Shading) -> Billboard {
    square(Vec3::ZERO, 40.0).look(Look::default().shading(shading))
}

fn sun(toward: Vec3) -> Lighting {
    Lighting::default().ambient(Color::rgb(0.0, 0.1, 0.0)).sun(RED).toward_sun(toward)
}

#[test]
fn flat_round_and_mapped_normals_take_the_sun() {
    everywhere(|rig| {
        rig.scene.set_lighting(sun(vec3(0.6, 0.0, 0.8))).unwrap();
        assert_color(rig.draw_only(lit(Shading::Flat)).at(9, 9), vec4(0.8, 0.1, 0.0, 1.0));
        assert_color(rig.draw_only(lit(Shading::Unlit)).at(9, 9), Vec4::ONE);
        let round = rig.draw_only(lit(Shading::Round));
        for (x, y) in [(11, 0), (-10, 5), (-19, 0)] {
            let disc = (vec2(x as f32, y as f32) + 0.5) / 20.0;
            let light = 0.6 * disc.x + 0.8 * (1.0 - disc.length_squared()).sqrt();
            assert_color(round.at(x, y), vec4(light.max(0.0), 0.1, 0.0, 1.0));
        }
        let tilted_up = Shading::NormalMap(rig.image("normals", &[[Color::rgb(0.5, 0.8, 0.9)]]));
        assert_color(rig.draw_only(lit(tilted_up.clone())).at(0, 0), vec4(0.64, 0.1, 0.0, 1.0));
        assert_color(
            rig.draw_only(lit(tilted_up).roll(-90f32.to_radians())).at(0, 0),
            vec4(1.0, 0.1, 0.0, 1.0),
        );
    });
}

#[test]
fn point_lights_fade_with_distance_and_emission_adds_to_them() {
    let mut rig = Rig::new();
    let lamp = PointLight::default()
        .position(vec3(0.5, 0.5, 3.0))
        .color(Color::rgb(0.0, 0.0, 20.0))
        .range(10.0);
    rig.scene.set_lighting(Lighting::default().ambient(Color::BLACK).points([lamp])).unwrap();
    let picture = rig.draw_only(
        square(Vec3::ZERO, 40.0).look(Look::default().shading(Shading::Flat).emissive(0.25)),
    );
    for (x, distance) in [(0, 3.0f32), (4, 5.0)] {
        let light = 20.0 * (3.0 / distance) / (1.0 + distance * distance)
            * (1.0 - (distance / 10.0).powi(4)).powi(2);
        assert_color(picture.at(x, 0), vec4(0.25, 0.25, 0.25 + light, 1.0));
    }
    assert_color(picture.at(12, 0), vec4(0.25, 0.25, 0.25, 1.0));
    assert!(rig.scene.set_lighting(Lighting::default().points([lamp; 9])).is_err());
}

#[test]
fn fog_colours_what_covers_and_dims_what_adds() {
    on_both(|rig, simulator| {
        rig.scene.set_fog(Fog::default().color(BLUE).density(0.02).start(10.0)).unwrap();
        let through = (-0.02f32 * 40.0).exp();
        let mut seen = |look: Look| {
            let id = rig.spawn(simulator, burst(1).size(2.0).color(RED).look(look));
            rig.run(0.05);
            (rig.draw().at(0, 0), rig.scene.despawn(id)).0
        };
        assert_color(seen(Look::default()), vec4(through, 0.0, 1.0 - through, 1.0));
        assert_color(seen(Look::default().emissive(1.0)), vec4(through, 0.0, 1.0 - through, 1.0));
        assert_color(seen(additive()), vec4(through, 0.0, 0.0, 0.0));
        assert_color(seen(Look::default().fog(false)), RED);
        assert_color(
            seen(Look::default().fog(false).near_fade(40.0..=80.0)),
            Vec4::from(RED) * 0.25,
        );
        assert_color(
            seen(Look::default().fog(false).far_fade(40.0..=80.0)),
            Vec4::from(RED) * 0.75,
        );
    });
}

/// Four faces meet at a tip on +Z, over a diamond in the XY plane that has a back.
fn pyramid() -> Mesh {
    let sides = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [2, 1, 0], [3, 2, 0]];
    Mesh::default()
        .positions([Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z])
        .triangles(sides)
}

#[test]
fn mesh_particles_have_their_shape_and_their_faces_normals() {
    on_both(|rig, simulator| {
        rig.scene.set_lighting(sun(vec3(2.0, 1.0, 2.0))).unwrap();
        for (blend, read_only) in
            [(Blend::Cutout(0.5), false), (Blend::Alpha, false), (Blend::Cutout(0.5), true)]
        {
            rig.view
                .set_target(
                    Target::new(wgpu::TextureFormat::Rgba16Float)
                        .depth(DEPTH)
                        .read_only_depth(read_only),
                )
                .unwrap();
            let look = Look::default()
                .blend(blend)
                .shading(Shading::Flat)
                .orientation(Mode::Fixed(Quat::IDENTITY));
            let id = rig.spawn(simulator, burst(1).size(20.25).mesh(pyramid()).look(look));
            rig.run(0.05);
            for (point, color) in rig.draw().pixels() {
                let light =
                    point.signum().extend(1.0).normalize().dot(vec3(2.0, 1.0, 2.0) / 3.0).max(0.0);
                assert_color(
                    color,
                    if point.abs().element_sum() < 20.25 {
                        vec4(light, 0.1, 0.0, 1.0)
                    } else {
                        Vec4::ZERO
                    },
                );
            }
            rig.scene.despawn(id).unwrap();
        }
    });
}

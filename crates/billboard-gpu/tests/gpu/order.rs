//! Back-to-front order across effects, simulators, layers and views.

use super::*;

/// Half-opaque colours from the back to the front.
fn stacked(colors: &[Color]) -> Vec4 {
    colors.iter().fold(Vec4::ZERO, |behind, &color| 0.5 * (behind + Vec4::from(color)))
}

fn sheet(z: f32, color: Color) -> Emitter {
    burst(1).offset(Vec3::Z * z).size(8.0).color(with_alpha(color, 0.5))
}

#[test]
fn both_simulators_and_billboards_blend_in_one_order_in_one_draw() {
    for device in [Device::Primary, Device::Gl] {
        let mut rig = Rig::on(device);
        rig.spawn(
            Simulator::Gpu,
            Effect::default().emitters([sheet(3.0, RED), sheet(-3.0, GREEN)]),
        );
        rig.spawn(
            Simulator::Cpu,
            Effect::default().emitters([sheet(-1.0, BLUE), sheet(2.0, GREEN)]),
        );
        rig.add(square(Vec3::ZERO, 8.0).color(with_alpha(RED, 0.5)));
        rig.run(0.1);
        assert_color(rig.draw().at(0, 0), stacked(&[GREEN, BLUE, RED, GREEN, RED]));
        assert_eq!(rig.view.stats().draws, 1);
    }
}

#[test]
fn fire_and_smoke_at_one_spot_interleave() {
    on_both(|rig, simulator| {
        let flames = [-2.0, 0.0, 2.0].map(|z| sheet(z, RED).look(additive()));
        rig.spawn(simulator, Effect::default().emitters(flames));
        rig.spawn(
            simulator,
            Effect::default().emitters([-1.0, 1.0].map(|z| sheet(z, Color::BLACK))),
        );
        rig.run(0.1);
        assert_color(rig.draw().at(0, 0), vec4(0.125 + 0.25 + 0.5, 0.0, 0.0, 0.75));
    });
}

#[test]
fn layers_override_depth() {
    everywhere(|rig| {
        for (z, layer, color) in [(-5.0, 1, RED), (0.0, 0, GREEN), (5.0, -1, BLUE)] {
            rig.add(
                square(Vec3::Z * z, 8.0)
                    .color(with_alpha(color, 0.5))
                    .look(Look::default().layer(layer)),
            );
        }
        assert_color(rig.draw().at(0, 0), stacked(&[BLUE, GREEN, RED]));
    });
}

#[test]
fn particles_at_equal_depth_give_identical_frames() {
    on_both(|rig, simulator| {
        let colors = [(0.0, with_alpha(RED, 0.5)), (1.0, with_alpha(BLUE, 0.5))];
        rig.spawn(
            simulator,
            burst(5000)
                .shape(Shape::Box { size: vec3(40.0, 40.0, 0.0), shell: false })
                .size(4.0)
                .color_random(colors),
        );
        rig.run(0.1);
        let first = rig.draw();
        assert!(first.at(0, 0).w > 0.9);
        for _ in 0..4 {
            rig.run(0.05);
            assert!(rig.draw() == first);
        }
    });
}

#[test]
fn two_views_in_one_submission_share_one_step_and_sort_for_themselves() {
    on_both(|rig, simulator| {
        let facing = Look::default().orientation(Mode::Viewpoint);
        let id = rig.spawn(
            simulator,
            Effect::default()
                .emitters([sheet(1.0, RED).look(facing.clone()), sheet(-1.0, GREEN).look(facing)]),
        );
        rig.scene.advance(0.02).unwrap();
        let mut encoder = rig.host.encoder();
        let views = [32.0, -32.0].map(|z| {
            let mut view = View::new(SIDE, SIDE);
            rig.host
                .renderer
                .prepare(&mut encoder, &mut rig.scene, &mut view, &lens_camera(Vec3::Z * z))
                .unwrap();
            view
        });
        let canvases = views.each_ref().map(|view| {
            let canvas = Canvas::new(&rig.host, wgpu::TextureFormat::Rgba16Float, 1);
            rig.host.renderer.render(view, &mut canvas.pass(&mut encoder, Some(1.0))).unwrap();
            canvas
        });
        rig.host.finish(encoder);
        assert_color(canvases[0].picture(&rig.host).at(0, 0), stacked(&[GREEN, RED]));
        assert_color(canvases[1].picture(&rig.host).at(0, 0), stacked(&[RED, GREEN]));
        assert_eq!(rig.particles(id)[0].age, 0.02);
    });
}

#[test]
fn the_cpu_and_the_gpu_cull_and_sort_to_one_picture() {
    let mut rig = Rig::new();
    rig.camera = lens_camera(vec3(10.0, 5.0, 20.0));
    let colors = [(0.0, with_alpha(RED, 0.6)), (1.0, with_alpha(GREEN, 0.6))];
    let cloud = burst(3001)
        .shape(Shape::Sphere { radius: 40.0, shell: false })
        .size(2.0)
        .speed(9.0)
        .spread(180.0);
    rig.spawn(Simulator::Cpu, cloud.color_random(colors).trail(Trail::default().segments(3)));
    rig.scene
        .add_billboards(
            (0..300).map(|n| square(vec3(n as f32 - 150.0, 0.0, n as f32 % 7.0), 3.0).color(BLUE)),
        )
        .unwrap();
    rig.run(0.6);
    let [cpu, gpu] = [Sorting::Cpu, Sorting::Gpu].map(|sorting| {
        rig.set_options(ViewOptions::default().sorting(sorting).profile(true));
        let picture = [rig.draw(), rig.draw(), rig.draw()][2].clone();
        (picture, rig.view.stats())
    });
    cpu.0.assert_like(&gpu.0, 1e-3);
    assert!(
        cpu.1.culled > 5000 && cpu.1.culled.abs_diff(gpu.1.culled) <= 2,
        "{:?} {:?}",
        cpu.1,
        gpu.1
    );
    assert!(cpu.1.dispatches == 0 && gpu.1.dispatches > 0);
}

#[test]
fn at_one_depth_the_younger_particle_is_on_top() {
    // Red tells a particle's age.
    let ages = [(0.0, Color::BLACK), (1.0, RED)];
    let squares = Emitter::default().life(2.0).size(8.0).color_over_life(ages);
    let in_plane = squares.clone().shape(Shape::Box { size: vec3(2.0, 2.0, 0.0), shell: false });
    let wall =
        Collider::default().solid(Solid::Plane { normal: Vec3::Z }).response(Response::Stick);
    let splashed = squares.offset(Vec3::Z * 1e-3).axis(Vec3::NEG_Z).speed(9.0).colliders([wall]);
    let cases = [
        in_plane.clone().rate(4.0),
        in_plane.clone().rate(4.0).look(Look::default().blend(Blend::Cutout(0.5))),
        in_plane.rate(2000.0),
        splashed.rate(4.0),
    ];
    on_both(|rig, simulator| {
        for emitter in &cases {
            rig.clear();
            rig.spawn(simulator, emitter.clone());
            // A later effect covers an earlier one, however old its particles.
            rig.spawn(simulator, burst(1).size(2.0).offset(vec3(2.0, 2.0, 0.0)).color(GREEN));
            rig.run(2.0);
            for _ in 0..12 {
                rig.run(0.2);
                let picture = rig.draw();
                assert!(picture.at(-1, -1).x * 2.0 <= 1.01 / emitter.rate, "{emitter:?}");
                assert!(!emitter.colliders.is_empty() || picture.at(2, 2).y == 1.0);
            }
        }
    });
}

#[test]
fn at_one_depth_billboards_go_by_their_order_of_adding() {
    let styles = [
        Look::default().shading(Shading::Flat),
        Look::default().outline(Outline::Diamond),
        Look::default(),
    ];
    everywhere(|rig| {
        for (sorting, count) in
            [(Sorting::Cpu, 9), (Sorting::Gpu, 9), (Sorting::Cpu, 2500), (Sorting::Gpu, 2500)]
        {
            rig.clear();
            rig.set_options(ViewOptions::default().sorting(sorting));
            let ids: Vec<_> = (0..count)
                .map(|n| rig.add(square(Vec3::ZERO, 8.0).look(styles[n % 3].clone())))
                .collect();
            for (index, color) in [RED, GREEN, BLUE, RED].into_iter().enumerate() {
                // The new one takes the slot of an old one.
                rig.scene.remove_billboard(ids[index]).unwrap();
                let id =
                    rig.add(square(Vec3::ZERO, 8.0).color(color).look(styles[index % 3].clone()));
                assert_color(rig.draw().at(0, 0), color);
                assert_eq!(
                    rig.scene.pick(&rig.view, &rig.camera, Vec2::splat(32.0)).unwrap().billboard,
                    id
                );
            }
        }
    });
}

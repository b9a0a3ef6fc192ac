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

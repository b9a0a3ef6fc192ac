//! The passes over the screen cover only what effects can reach, and lose nothing by it.

use super::*;

/// On both simulators and backends: in the open, at two edges, and around the camera.
fn wherever(emitter: &Emitter, check: impl Fn(&mut Rig)) {
    let places = [
        vec3(9.0, -4.0, 0.0),
        vec3(-30.0, 20.0, 3.0),
        vec3(17.0, 15.0, 14.0),
        vec3(0.0, 0.0, 30.0),
    ];
    for (device, simulator) in [(Device::Primary, Simulator::Gpu), (Device::Gl, Simulator::Cpu)] {
        let mut rig = Rig::on(device);
        rig.camera = lens_camera(Vec3::Z * 32.0);
        rig.add_wall(Vec3::Z * -20.0, Vec2::splat(200.0));
        rig.share_depth();
        for place in places {
            rig.clear();
            rig.scene.spawn_on(simulator, &emitter.clone().into(), place).unwrap();
            rig.run(0.5);
            check(&mut rig);
        }
    }
}

/// The picture is the same when something invisible, with no bounds of its own, widens the area to
/// the view.
fn assert_area_loses_nothing(rig: &mut Rig, unbounded: Look) {
    let tight = rig.draw();
    let id =
        rig.add(square(Vec3::ZERO, 1.0).color(Color::rgba(0.0, 0.0, 0.0, 0.0)).look(unbounded));
    assert!(tight.sum().x > 1.0);
    tight.assert_like(&rig.draw(), 1e-4);
    rig.scene.remove_billboard(id).unwrap();
}

/// Its particles are as far out as its bounds allow.
fn rim(count: u32) -> Emitter {
    burst(count).shape(Shape::Sphere { radius: 5.0, shell: true }).color(with_alpha(RED, 0.25))
}

#[test]
fn splats_at_the_rim_of_an_effect_are_kept() {
    wherever(&rim(4000).size(0.4).look(additive()), |rig| {
        rig.set_options(ViewOptions::default());
        let quads = rig.draw();
        rig.set_options(ViewOptions::default().splat_size(16.0));
        let splats = rig.draw();
        assert!(quads.sum().x > 1.0 && quads.bounds() == splats.bounds());
        quads.assert_like(&splats, 0.03);
    });
}

#[test]
fn reduced_particles_at_the_rim_of_an_effect_are_kept() {
    let look = Look::default().reduced_resolution(true);
    for look in [look.clone(), look.size_unit(SizeUnit::Pixels).pixel_offset(vec2(2.0, -19.0))] {
        wherever(&rim(300).size(3.0).look(look.clone()), |rig| {
            for resolution in [Resolution::Half, Resolution::Quarter] {
                rig.set_options(ViewOptions::default().resolution(resolution));
                assert_area_loses_nothing(rig, look.clone());
            }
        });
    }
}

#[test]
fn soft_particles_and_trails_find_the_depth_wherever_they_are() {
    let soft = Look::default().soft(30.0);
    let trail = Trail::default().look(soft.clone());
    let emitter =
        rim(100).size(2.0).direction(Direction::Outward).speed(6.0).look(soft.clone()).trail(trail);
    wherever(&emitter, |rig| assert_area_loses_nothing(rig, soft.clone()));
}

//! Particles that come to rest.

use super::*;

fn slope(friction: f32) -> Emitter {
    let slope = Collider::default().solid(Solid::Plane { normal: vec3(0.3, 1.0, 0.0) });
    burst(1).gravity(Vec3::NEG_Y * 10.0).colliders([slope.friction(friction).bounce(0.0)])
}

#[test]
fn friction_holds_a_particle_on_a_slope_at_any_frame_rate() {
    on_both(|rig, simulator| {
        for (hertz, seconds) in [(10.0, 10.0), (60.0, 10.0), (1000.0, 1.0)] {
            for drag in [0.0, 3.0] {
                rig.clear();
                let id = rig.spawn(simulator, slope(1.0).drag(drag));
                rig.run_at(hertz, seconds);
                let particle = rig.particles(id)[0];
                assert_near(particle.position, Vec3::ZERO, 5e-4);
                assert_eq!(particle.velocity, Vec3::ZERO);
            }
        }
    });
}

#[test]
fn too_little_friction_lets_it_slide_by_coulombs_law() {
    on_both(|rig, simulator| {
        for hertz in [30.0, 240.0] {
            rig.clear();
            let id = rig.spawn(simulator, slope(0.1));
            rig.run_at(hertz, 2.0);
            let (sin, cos) = 0.3f32.atan().sin_cos();
            let distance = 0.5 * 10.0 * (sin - 0.1 * cos) * 4.0;
            assert_near(rig.particles(id)[0].position, vec3(cos, -sin, 0.0) * distance, 5e-3);
        }
    });
}

#[test]
fn a_halted_particle_keeps_its_heading() {
    let wall =
        Collider::default().solid(Solid::Plane { normal: Vec3::NEG_X }).position(Vec3::X * 2.0);
    let floor = Collider::default().friction(1.0);
    let dart = thrown(Vec3::X * 6.0).size(2.0).aspect(10.0);
    let dart = dart.look(Look::default().orientation(Mode::Velocity { stretch: 0.0 }));
    let halted = [
        dart.clone().drag(10.0),
        dart.clone().drag(5000.0),
        dart.clone().colliders([wall.response(Response::Stick)]),
        dart.gravity(Vec3::NEG_Y * 10.0).colliders([floor]),
    ];
    on_both(|rig, simulator| {
        for emitter in &halted {
            rig.clear();
            let id = rig.spawn(simulator, emitter.clone());
            rig.run_at(20.0, 12.0);
            assert_eq!(rig.particles(id)[0].velocity, Vec3::ZERO);
            for orienting in [Orienting::Matrices, Orienting::Shader] {
                rig.set_options(ViewOptions::default().orienting(orienting));
                let [low, high] = rig.draw().bounds();
                assert_eq!(high - low, vec2(20.0, 2.0), "{emitter:?}");
            }
        }
    });
}

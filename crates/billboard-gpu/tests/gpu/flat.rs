//! 2D: emission and motion in a plane, in pixels with Y down.

use super::*;

fn share(particles: &[Particle], holds: impl Fn(&Particle) -> bool) -> f32 {
    particles.iter().filter(|particle| holds(particle)).count() as f32 / particles.len() as f32
}

#[test]
fn flat_shapes_are_evenly_filled_sections() {
    type Half = fn(DVec3) -> bool;
    // Each with a test that half its area, or its outline, passes.
    let size = vec3(6.0, 2.0, 9.0);
    let shapes: [(Shape, Half); 7] = [
        (Shape::Sphere { radius: 2.0, shell: false }, |at| at.length_squared() < 2.0),
        (Shape::Sphere { radius: 2.0, shell: true }, |at| {
            at.length() > 1.999 && at.x.abs() < at.y.abs()
        }),
        (Shape::Hemisphere { radius: 2.0, shell: false }, |at| at.y > at.x.abs()),
        (Shape::Box { size, shell: false }, |at| at.x.abs() < 1.5),
        (Shape::Box { size, shell: true }, |at| at.y.abs() == 1.0 && at.x.abs() < 2.0),
        (Shape::Cone { radius: 1.0, height: 2.0, shell: false }, |at| at.y * at.y < 2.0),
        (Shape::Cone { radius: 1.0, height: 2.0, shell: true }, |at| {
            at.x < 0.0 && at.y == -2.0 * at.x
        }),
    ];
    on_both(|rig, simulator| {
        for (shape, is_in_half) in &shapes {
            let id = rig.spawn(simulator, burst(4000).shape(shape.clone()).flat(true));
            rig.run(0.05);
            let particles = rig.particles(id);
            assert!(particles.iter().all(|particle| particle.position.z == 0.0));
            let found = share(&particles, |particle| is_in_half(particle.position));
            assert!((found - 0.5).abs() < 0.03, "{shape:?}: {found}");
        }
    });
}

#[test]
fn a_fan_is_even_and_nothing_takes_it_out_of_its_plane() {
    let fan = burst(4000).flat(true).axis(vec3(0.0, -1.0, 0.3)).speed(100.0).spread(60.0);
    let ball =
        Collider::default().solid(Solid::Sphere { radius: 30.0 }).position(vec3(0.0, -60.0, 9.0));
    let noise = Force::CurlNoise { acceleration: 90.0, size: 50.0, frequency: 1.0 };
    on_both(|rig, simulator| {
        let free = rig.spawn(simulator, fan.clone().gravity(Vec3::Z));
        let pushed = rig.spawn(
            simulator,
            fan.clone().velocity_jitter(Vec3::ONE).forces([noise]).colliders([ball.clone()]),
        );
        rig.run(1.0);
        let particles = rig.particles(free);
        let within = |degrees: f32| {
            share(&particles, |own| own.velocity.angle_between(Vec3::NEG_Y) < degrees.to_radians())
        };
        assert!((within(30.0) - 0.5).abs() < 0.03 && within(60.1) == 1.0);
        assert!(particles.iter().all(|particle| (particle.velocity.length() - 100.0).abs() < 0.01));
        assert!(
            particles.iter().chain(&rig.particles(pushed)).all(|own| own.position.z.abs() < 1e-4)
        );
    });
}

#[test]
fn a_drop_falls_down_a_pixel_cameras_picture() {
    on_both(|rig, simulator| {
        rig.camera = Camera::pixels(64.0, 64.0).unwrap();
        let floor = Collider::default()
            .solid(Solid::Plane { normal: Vec3::NEG_Y })
            .position(Vec3::Y * 58.0);
        let drop =
            burst(1).flat(true).offset(vec3(8.0, 2.0, 0.0)).size(4.0).gravity(Vec3::Y * 980.0);
        rig.spawn(simulator, drop.colliders([floor]));
        rig.run(3.0);
        assert_eq!(rig.draw().bounds(), [vec2(-26.0, -28.0), vec2(-22.0, -24.0)]);
    });
}

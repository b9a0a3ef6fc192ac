//! GPU particles that collide with a view's depth.

use billboard_gpu::glam::camera::rh;

use super::*;

/// After a second, with a frame drawn before each step.
fn shoot(rig: &mut Rig, simulator: Simulator, from: Vec3, velocity: Vec3, scale: f32) -> Particle {
    let collider = Collider::default().solid(Solid::Depth { thickness: 0.5 });
    let shot = thrown(velocity / scale).offset(from / scale).colliders([collider]).visible(false);
    let id = rig.spawn(simulator, shot);
    rig.playback(id).set_scale(scale).unwrap();
    for _ in 0..10 {
        rig.draw();
        rig.scene.advance(0.1).unwrap();
    }
    let particle = rig.particles(id)[0];
    rig.scene.despawn(id).unwrap();
    particle
}

fn with_wall(camera: Camera) -> Rig {
    let mut rig = Rig::new();
    rig.camera = camera;
    rig.add_wall(Vec3::ZERO, Vec2::splat(20.0));
    rig.share_depth();
    rig.set_options(ViewOptions::default().collides(true));
    rig
}

#[test]
fn it_bounces_off_what_is_seen_from_any_camera_at_any_speed() {
    let reversed = rh::proj::directx::perspective_infinite_reverse(1.2, 1.0, 0.5);
    let slanted = Camera::new(looking_from(vec3(15.0, 10.0, 25.0)), reversed).unwrap();
    for (camera, speed, scale) in
        [(flat_camera(), 8.0, 1.0), (lens_camera(Vec3::Z * 32.0), 200.0, 1.0), (slanted, 8.0, 2.0)]
    {
        let particle = shoot(
            &mut with_wall(camera),
            Simulator::Gpu,
            Vec3::Z * 4.0,
            vec3(1.0, 0.0, -speed),
            scale,
        );
        let tolerance = f64::from(speed) * 0.005;
        assert_near(particle.velocity, vec3(1.0, 0.0, 0.5 * speed), tolerance);
        assert_near(particle.position, vec3(1.0, 0.0, 0.5 * (speed - 4.0)), tolerance);
    }
}

#[test]
fn it_passes_beside_and_behind_what_is_seen() {
    let mut rig = with_wall(lens_camera(Vec3::Z * 32.0));
    for (from, velocity) in
        [(vec3(14.0, 0.0, 4.0), Vec3::NEG_Z * 8.0), (vec3(-15.0, 0.0, -2.0), Vec3::X * 30.0)]
    {
        assert_near(
            shoot(&mut rig, Simulator::Gpu, from, velocity, 1.0).position,
            from + velocity,
            1e-3,
        );
    }
}

#[test]
fn without_the_gpu_or_the_option_it_falls_through_and_warns() {
    for (simulator, collides, advice) in
        [(Simulator::Cpu, true, "CPU simulator"), (Simulator::Gpu, false, "`collides`")]
    {
        let mut rig = with_wall(flat_camera());
        rig.set_options(ViewOptions::default().collides(collides));
        assert_near(
            shoot(&mut rig, simulator, Vec3::Z, Vec3::NEG_Z * 8.0, 1.0).position,
            Vec3::NEG_Z * 7.0,
            1e-3,
        );
        rig.spawn(
            simulator,
            burst(1).colliders([Collider::default().solid(Solid::Depth { thickness: 1.0 })]),
        );
        assert!(rig.scene.warnings(&rig.view)[0].to_string().contains(advice));
    }
}

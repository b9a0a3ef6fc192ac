//! Collisions with meshes that are baked into distance fields.

use super::*;

fn baked(mesh: impl Into<Mesh>, cell: f32) -> Collider {
    let field = DistanceField::bake(&mesh.into(), cell, |_| {}).unwrap();
    Collider::default().solid(Solid::DistanceField(field))
}

fn sheet() -> Mesh {
    let corners = [vec3(-3.0, -3.0, 0.0), vec3(3.0, -3.0, 0.0), vec3(0.0, 4.0, 0.0)];
    Mesh::default().positions(corners).triangles([[0, 1, 2]])
}

#[test]
fn a_particle_bounces_off_a_flat_face_as_off_a_box() {
    on_both(|rig, simulator| {
        let slab = baked(Model::Box { size: vec3(6.0, 2.0, 6.0) }, 0.2).position(Vec3::NEG_Y * 3.0);
        let id = rig
            .spawn(simulator, thrown(vec3(1.0, -4.0, 0.0)).collision_radius(0.4).colliders([slab]));
        rig.run(1.0);
        let particle = rig.particles(id)[0];
        assert_near(particle.velocity, vec3(1.0, 2.0, 0.0), 2e-3);
        assert_near(particle.position, vec3(1.0, -1.6 + 0.6 * 2.0, 0.0), 3e-3);
    });
}

#[test]
fn nothing_tunnels_through_a_single_triangle_from_either_side() {
    on_both(|rig, simulator| {
        let turn = Quat::from_rotation_x(0.5) * Quat::from_rotation_y(0.7);
        let slanted =
            sheet().positions(sheet().positions.iter().map(|own| turn * *own).collect::<Vec<_>>());
        let wall = baked(slanted, 0.1).response(Response::Stick);
        let normal = turn * Vec3::Z;
        for side in [-1.0, 1.0] {
            let shots =
                burst(300).offset(normal * side * 2.0).direction(Direction::Along(normal * -side));
            let id = rig
                .spawn(simulator, shots.speed(5.0..=2000.0).spread(20.0).colliders([wall.clone()]));
            rig.run(0.6);
            for particle in rig.particles(id) {
                let height = particle.position.as_vec3().dot(normal) * side;
                assert!((0.05..0.09).contains(&height), "{height}");
            }
        }
    });
}

#[test]
fn a_closed_mesh_that_faces_inward_is_a_room() {
    on_both(|rig, simulator| {
        let corners =
            [Vec3::ONE, vec3(1.0, -1.0, -1.0), vec3(-1.0, 1.0, -1.0), vec3(-1.0, -1.0, 1.0)];
        let room = Mesh::default().positions(corners.map(|own| own * 4.0));
        let room = baked(room.triangles([[0, 2, 1], [0, 3, 2], [0, 1, 3], [1, 2, 3]]), 0.2);
        let id = rig
            .spawn(simulator, burst(200).speed(20.0).spread(180.0).colliders([room.bounce(0.9)]));
        rig.run(1.0);
        let particles = rig.particles(id);
        let is_inside = |own: &Particle| {
            corners.iter().all(|corner| own.position.as_vec3().dot(-*corner) < 4.0)
        };
        assert!(particles.iter().all(is_inside));
        assert!(particles.iter().filter(|own| own.velocity.length() > 2.0).count() > 150);
    });
}

#[test]
fn it_follows_a_scaled_and_mirrored_effect_and_the_simulators_agree() {
    let ball =
        baked(Model::Sphere { radius: 1.0, segments: 32 }, 0.1).position(vec3(0.4, -2.0, 0.0));
    let rain =
        burst(200).shape(Shape::Disc { radius: 1.0, inner_radius: 0.0 }).gravity(Vec3::NEG_Y * 9.8);
    let [cpu, gpu, mirrored] = [(SIMULATORS[0], 1.0), (SIMULATORS[1], 1.0), (SIMULATORS[1], -3.0)]
        .map(|(simulator, x)| {
            let mut rig = Rig::new();
            let id = rig.spawn(simulator, rain.clone().colliders([ball.clone()]));
            let scale = vec3(x, f32::abs(x), f32::abs(x));
            rig.playback(id).set_transform(glam::Mat4::from_scale(scale)).unwrap();
            rig.run(0.8);
            rig.particles(id).iter().map(|own| own.position.as_vec3() / scale).collect::<Vec<_>>()
        });
    assert!(cpu.iter().filter(|own| own.y > -3.0).count() > 120, "most have bounced");
    for other in [gpu, mirrored] {
        assert!(cpu.iter().zip(other).filter(|(a, b)| a.distance(*b) > 0.01).count() <= 4);
    }
}

//! Particles that turn and stretch in three axes.

use super::*;

/// The axes of the only particle, as a host's own pipeline gets them.
fn axes(rig: &mut Rig, simulator: Simulator, emitter: Emitter) -> [Vec3; 3] {
    rig.clear();
    let id = rig.spawn(simulator, emitter.size(1.0).look(fixed()));
    rig.run(0.5);
    let mut matrices = MatrixBuffer::new(&rig.host.renderer);
    let mut encoder = rig.host.encoder();
    let Rig { host, scene, camera, .. } = rig;
    matrices.write_particles(&mut host.renderer, &mut encoder, scene, (id, 0), camera).unwrap();
    host.finish(encoder);
    let bytes =
        host.read(48, |encoder, to| encoder.copy_buffer_to_buffer(matrices.buffer(), 0, to, 0, 48));
    let rows: [[f32; 4]; 3] = bytemuck::pod_read_unaligned(&bytes);
    [0, 1, 2].map(|axis| Vec3::from(rows.map(|row| row[axis])))
}

fn fixed() -> Look {
    Look::default().orientation(Mode::Fixed(Quat::IDENTITY))
}

#[test]
fn yaw_comes_before_pitch_and_pitch_before_roll() {
    let cases = [
        (burst(1).yaw(90.0), [Vec3::NEG_Z, Vec3::Y, Vec3::X]),
        (burst(1).pitch_spin(180.0), [Vec3::X, Vec3::Z, Vec3::NEG_Y]),
        (burst(1).yaw_spin(180.0).pitch(90.0), [Vec3::NEG_Z, Vec3::X, Vec3::NEG_Y]),
        (
            burst(1).pitch(180.0).roll(180.0).angles_over_life([(0.0, 0.5)]),
            [Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y],
        ),
        (thrown(Vec3::Z).align_to_velocity(true), [Vec3::X, Vec3::Z, Vec3::NEG_Y]),
        (
            thrown(Vec3::NEG_Y).align_to_velocity(true).flat(true),
            [Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z],
        ),
        (thrown(Vec3::X).align_to_velocity(true), [Vec3::NEG_Y, Vec3::X, Vec3::Z]),
        (
            burst(1).depth(3.0).width_over_life([(0.0, 0.5)]).depth_over_life([(0.0, 2.0)]),
            [Vec3::X * 0.5, Vec3::Y, Vec3::Z * 6.0],
        ),
    ];
    on_both(|rig, simulator| {
        for (emitter, expected) in &cases {
            for (found, expected) in axes(rig, simulator, emitter.clone()).into_iter().zip(expected)
            {
                assert_near(found, *expected, 2e-3);
            }
        }
    });
}

#[test]
fn a_yawed_billboard_narrows_and_a_deep_mesh_shows_its_depth() {
    let corners =
        [vec3(0.0, -0.5, -0.5), vec3(0.0, -0.5, 0.5), vec3(0.0, 0.5, 0.5), vec3(0.0, 0.5, -0.5)];
    let fin = Mesh::default().positions(corners).triangles([[0, 1, 2], [0, 2, 3]]);
    let cases =
        [(burst(1).yaw(60.0), 4.0), (burst(1).yaw(90.0).depth(2.5).mesh(fin).tumbles(false), 20.0)];
    on_both(|rig, simulator| {
        for (emitter, half_width) in &cases {
            rig.clear();
            rig.spawn(simulator, emitter.clone().size(16.0).look(fixed()));
            rig.run(0.1);
            let half = vec2(*half_width, 8.0);
            assert_eq!(rig.draw().bounds(), [-half, half]);
        }
    });
}

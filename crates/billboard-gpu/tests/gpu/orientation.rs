//! Where billboards land, against the `f64` reference.

#[path = "../../../billboard-core/src/orient/tests/reference.rs"]
mod reference;

use billboard_gpu::glam::{DAffine3, Mat4, Vec3Swizzles};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use self::reference::*;
use super::*;

/// How far a point lies inside a convex polygon, or a negative distance outside it.
fn depth_inside(corners: &[Vec2], point: Vec2) -> f32 {
    let edges = || corners.iter().zip(corners.iter().cycle().skip(1));
    let turn = edges().map(|(a, b)| a.perp_dot(*b)).sum::<f32>().signum();
    edges().map(|(a, b)| (b - a).normalize().perp_dot(point - a) * turn).fold(f32::MAX, f32::min)
}

#[test]
fn every_mode_covers_the_pixels_that_projection_predicts_either_way() {
    everywhere(|rig| {
        let rig = std::cell::RefCell::new(rig);
        let compared = std::cell::Cell::new(0);
        let cases = (viewers(), orientations(), placements(), any::<bool>());
        let outcome = TestRunner::new(seeded(160)).run(
            &cases,
            |(viewer, orientation, placement, diamond)| {
                let ahead = viewer.eye + viewer.forward.normalize() * 12.0;
                let placement = placement.position(ahead + placement.position.as_vec3() * 0.2);
                let camera = viewer.camera();
                let outline = if diamond { Outline::Diamond } else { Outline::Quad };
                let project = |&corner: &Vec2| {
                    let relative =
                        viewer.point(&orientation, &placement, corner)? - camera.position();
                    Some(
                        camera.clip_from_relative().project_point3(relative.as_vec3()).xy()
                            * SIDE as f32
                            / 2.0,
                    )
                };
                let Some(corners) =
                    outline.corners().iter().map(project).collect::<Option<Vec<_>>>()
                else {
                    return Ok(());
                };
                let mut rig = rig.borrow_mut();
                rig.camera = camera;
                for orienting in [Orienting::Shader, Orienting::Matrices] {
                    rig.set_options(ViewOptions::default().orienting(orienting));
                    let look = Look::default().orientation(orientation).outline(outline.clone());
                    let billboard =
                        Billboard::at(placement.position).size(placement.size).roll(placement.roll);
                    for (point, color) in
                        rig.draw_only(billboard.axis(placement.axis).look(look)).pixels()
                    {
                        let inside = depth_inside(&corners, point);
                        prop_assert!(
                            inside.abs() < 0.1 || (inside > 0.0) == (color.w > 0.0),
                            "{orienting:?} at {point}"
                        );
                        compared.set(compared.get() + u32::from(inside > 0.1));
                    }
                }
                Ok(())
            },
        );
        outcome.unwrap();
        assert!(compared.get() > 5000);
    });
}

fn read_matrices(rig: &Rig, matrices: &MatrixBuffer) -> Vec<Mat4> {
    let size = u64::from(matrices.count()) * 48;
    let bytes = rig.host.read(size, |encoder, copy| {
        encoder.copy_buffer_to_buffer(matrices.buffer(), 0, copy, 0, size)
    });
    bytes.chunks(48).map(|row| bytemuck::pod_read_unaligned::<Matrix3x4>(row).into()).collect()
}

fn exported(rig: &mut Rig, id: PlaybackId) -> Vec<Mat4> {
    let mut matrices = MatrixBuffer::new(&rig.host.renderer);
    let mut encoder = rig.host.encoder();
    matrices
        .write_particles(&mut rig.host.renderer, &mut encoder, &mut rig.scene, (id, 0), &rig.camera)
        .unwrap();
    rig.host.finish(encoder);
    read_matrices(rig, &matrices).into_iter().filter(|matrix| matrix.x_axis != Vec4::ZERO).collect()
}

#[test]
fn the_wgsl_gives_the_reference_matrices_of_particles() {
    on_both(|rig, simulator| {
        let rig = std::cell::RefCell::new(rig);
        let compared = std::cell::Cell::new(0);
        let outcome = TestRunner::new(seeded(100)).run(
            &(viewers(), orientations(), 1..70u32),
            |(viewer, orientation, count)| {
                let mut rig = rig.borrow_mut();
                rig.clear();
                rig.camera = viewer.camera();
                let emitter = burst(count)
                    .shape(Shape::Sphere { radius: 8.0, shell: false })
                    .speed(2.0)
                    .spread(180.0);
                let id = rig.spawn(
                    simulator,
                    emitter
                        .size(0.5..=2.0)
                        .aspect(1.5)
                        .roll(-400.0..=400.0)
                        .look(Look::default().orientation(orientation)),
                );
                rig.scene.advance(0.02)?;
                let matrices = exported(&mut rig, id);
                let particles = rig.particles(id);
                prop_assert_eq!(matrices.len(), count as usize);
                for particle in particles {
                    let axis = matches!(orientation.mode, Mode::Velocity { .. })
                        .then_some(particle.velocity);
                    let placement = Placement::at(particle.position)
                        .size(particle.size)
                        .roll(particle.roll)
                        .axis(axis);
                    let Some(expected) = viewer.point(&orientation, &placement, vec2(0.5, -0.25))
                    else {
                        continue;
                    };
                    let model = if orientation.plane == ModelPlane::Xz {
                        vec3(-0.5, 0.0, -0.25)
                    } else {
                        vec3(0.5, -0.25, 0.0)
                    };
                    let misses = matrices.iter().map(|matrix| {
                        (matrix.transform_point3(model) + viewer.eye).distance(expected.as_vec3())
                    });
                    prop_assert!(misses.fold(f32::MAX, f32::min) < 2e-3);
                    compared.set(compared.get() + 1);
                }
                Ok(())
            },
        );
        outcome.unwrap();
        assert!(compared.get() > 2000);
    });
}

#[test]
fn the_kernels_write_into_a_buffer_that_the_host_can_read() {
    everywhere(|rig| {
        let x: Vec<_> = (0..70_001).map(|index| index as f32).collect();
        let mut matrices = MatrixBuffer::new(&rig.host.renderer);
        let orientation = Mode::ViewPlane.into();
        matrices
            .write(&rig.host.renderer, &Batch::new(&x, &x, &x), &orientation, &rig.camera)
            .unwrap();
        let refusal = matrices.write(
            &rig.host.renderer,
            &Batch::new(&x[1..], &x, &x),
            &orientation,
            &rig.camera,
        );
        assert!(matches!(refusal, Err(Error::Length { .. })));
        let expected: Vec<_> = x.iter().map(|&x| Mat4::from_translation(Vec3::splat(x))).collect();
        assert!(read_matrices(rig, &matrices) == expected);
    });
}

#[test]
fn meshes_tumble_alike_on_both_simulators() {
    let mut rig = Rig::new();
    let mesh = Mesh::default().positions([Vec3::X, Vec3::Y, Vec3::Z]).triangles([[0, 1, 2]]);
    let [cpu, gpu] = SIMULATORS.map(|simulator| {
        let id = rig.spawn(simulator, burst(1).mesh(mesh.clone()).spin(200.0).size(2.0));
        rig.run(0.5);
        exported(&mut rig, id)[0]
    });
    assert!(cpu.abs_diff_eq(gpu, 1e-3));
    let (scale, rotation, _) = cpu.to_scale_rotation_translation();
    assert!(
        scale.abs_diff_eq(Vec3::splat(2.0), 1e-3)
            && (rotation.angle_between(Quat::IDENTITY).to_degrees() - 100.0).abs() < 0.1
    );
}

#[test]
fn a_locked_sprite_seen_from_straight_above_is_finite_and_still() {
    let mut rig = Rig::new();
    let above = glam::camera::rh::view::look_at_mat4(Vec3::Y * 20.0, Vec3::ZERO, Vec3::Z);
    rig.camera =
        Camera::new(above, glam::camera::rh::proj::directx::perspective(1.0, 1.0, 0.1, 100.0))
            .unwrap();
    let id = rig.spawn(
        Simulator::Gpu,
        burst(1).size(1.0).look(Look::default().orientation(Mode::Axis(Vec3::Y))),
    );
    rig.run(0.1);
    let matrix = exported(&mut rig, id)[0];
    assert!((matrix.determinant() - 1.0).abs() < 1e-4 && matrix.y_axis == Vec4::Y);
    assert_eq!(exported(&mut rig, id)[0], matrix);
}

#[test]
fn an_orthographic_camera_gives_the_same_shape_in_a_corner() {
    let mut rig = Rig::new();
    let sprite = |at| {
        Billboard::at(at).size(vec2(8.0, 4.0)).look(Look::default().orientation(Mode::Viewpoint))
    };
    assert_eq!(rig.draw_only(sprite(Vec3::ZERO)).bounds(), [vec2(-4.0, -2.0), vec2(4.0, 2.0)]);
    let corner = rig.draw_only(sprite(vec3(26.0, 28.0, 40.0)));
    assert_eq!((corner.bounds(), corner.sum().w), ([vec2(22.0, 26.0), vec2(30.0, 30.0)], 32.0));
}

#[test]
fn a_rolled_sprite_under_a_scaled_parent_keeps_its_right_angles() {
    let parent = DAffine3::from_scale(DVec3::new(3.0, 1.0, 1.0));
    let sprite = Billboard::default().size(vec2(16.0, 8.0)).roll(45f32.to_radians()).under(parent);
    for (point, color) in Rig::new().draw_only(sprite).pixels() {
        let inside = (vec2(24.0, 4.0) - Vec2::from_angle(-45f32.to_radians()).rotate(point).abs())
            .min_element();
        assert!(inside.abs() < 0.1 || (inside > 0.0) == (color.w > 0.0), "at {point}");
    }
}

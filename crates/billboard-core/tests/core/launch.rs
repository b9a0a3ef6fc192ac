//! Stretched, crowded and listed shapes, and rectangular spreads, against their distributions.

use billboard_core::glam::{Quat, vec3};

use super::*;

const COUNT: u32 = 4000;

fn born(emitter: Emitter) -> Vec<Particle> {
    Stage::new(emitter.bursts([Burst::of(COUNT)])).run_at(1e6, 1e-6).particles()
}

/// The measure is uniform from 0 to 1.
#[track_caller]
fn assert_uniform(particles: &[Particle], measure: impl Fn(&Particle) -> f32) {
    let mut values: Vec<_> = particles.iter().map(measure).collect();
    values.sort_by(f32::total_cmp);
    let gap = |(rank, value): (usize, &f32)| (value - rank as f32 / COUNT as f32).abs();
    let widest = values.iter().enumerate().map(gap).fold(0.0, f32::max);
    assert!(values.len() == COUNT as usize && widest < 0.03, "{widest}");
}

fn at(particle: &Particle) -> Vec3 {
    particle.position.as_vec3()
}

#[test]
fn concentration_can_make_every_distance_equally_likely() {
    let ball = burst(0).shape(Shape::Sphere { radius: 2.0, shell: false });
    assert_uniform(&born(ball.clone().concentration(3.0)), |own| at(own).length() / 2.0);
    assert_uniform(&born(ball.flat(true).concentration(2.0)), |own| at(own).length() / 2.0);
    let disc = burst(0).shape(Shape::Disc { radius: 2.0, inner_radius: 0.0 });
    assert_uniform(&born(disc.concentration(2.0)), |own| at(own).length() / 2.0);
    let size = vec3(2.0, 4.0, 8.0);
    let solid = burst(0).shape(Shape::Box { size, shell: false }).concentration(3.0);
    assert_uniform(&born(solid), |own| (2.0 * at(own) / size).abs().max_element());
    let line = burst(0).shape(Shape::Line { length: 2.0 }).concentration(2.0);
    assert_uniform(&born(line), |own| at(own).y.abs().sqrt());
}

#[test]
fn a_pipe_is_filled_evenly_and_can_be_stretched_and_turned() {
    let pipe = burst(0)
        .shape(Shape::Cylinder { radius: 2.0, inner_radius: 1.0, height: 3.0 })
        .shape_scale(vec3(5.0, 1.0, 1.0))
        .shape_rotation(Quat::from_rotation_z(90f32.to_radians()));
    let particles = born(pipe);
    assert_uniform(&particles, |own| at(own).x / 3.0 + 0.5);
    assert_uniform(&particles, |own| ((at(own).y / 5.0).powi(2) + at(own).z.powi(2) - 1.0) / 3.0);
}

#[test]
fn a_flat_emitter_can_squash_its_shape() {
    let shell = burst(0).shape(Shape::Sphere { radius: 1.0, shell: true }).flat(true);
    let particles = born(shell.shape_scale(vec3(1.0, 1.0, 0.0)));
    // Archimedes: a sphere's surface is spread evenly along any axis.
    assert_uniform(&particles, |own| at(own).x / 2.0 + 0.5);
    assert!(particles.iter().all(|own| own.position.z == 0.0));
}

#[test]
fn listed_points_are_equally_likely_and_launch_along_their_normals() {
    let positions = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::ONE];
    let normals = [Vec3::Z, Vec3::NEG_X, Vec3::Y * 5.0, Vec3::X];
    let points = Points::default().positions(positions).normals(normals);
    let particles =
        born(burst(0).shape(Shape::Points(points)).direction(Direction::Outward).speed(2.0));
    for (position, normal) in positions.into_iter().zip(normals) {
        let here: Vec<_> =
            particles.iter().filter(|own| at(own).abs_diff_eq(position, 1e-4)).collect();
        assert!(here.len().abs_diff(1000) < 90);
        assert_near(here[0].velocity, normal.normalize() * 2.0, 1e-5);
    }
}

#[test]
fn a_fan_has_two_uniform_angles() {
    let emitter = burst(0).direction(Direction::Along(Vec3::Z)).speed(1.0).spread(60.0);
    let particles =
        born(emitter.clone().fan(Fan::default().across(vec3(0.0, 1.0, 3.0)).spread(10.0)));
    assert_uniform(&particles, |own| {
        own.velocity.y.atan2(own.velocity.z).to_degrees() / 120.0 + 0.5
    });
    assert_uniform(&particles, |own| own.velocity.x.asin().to_degrees() / 20.0 + 0.5);
    assert!(
        born(emitter.clone().fan(Fan::default())).iter().all(|own| own.velocity.y.abs() < 1e-6)
    );

    // A fan along its own direction still spreads, at full speed.
    let degenerate = born(emitter.fan(Fan::default().across(Vec3::Z)));
    assert_uniform(&degenerate, |own| own.velocity.z.acos().to_degrees() / 60.0);
}

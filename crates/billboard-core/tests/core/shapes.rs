//! Distribution tests: each shape has statistics that are uniform on 0..1 only if its density is
//! uniform.

use std::f32::consts::TAU;

use billboard_core::glam::{Vec3Swizzles, vec3};

use super::*;

const SAMPLES: u32 = 20_000;

fn sample(emitter: Emitter) -> Vec<Particle> {
    Stage::new(emitter.bursts([Burst::of(SAMPLES)])).run_at(1e6, 1e-6).particles()
}

/// Kolmogorov and Smirnov's test at a significance of 0.01%.
#[track_caller]
fn assert_uniform(values: impl Iterator<Item = f32>) {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f32::total_cmp);
    let count = values.len() as f32;
    assert!(count > 1000.0 && values[0] > -1e-3 && values[values.len() - 1] < 1.001);
    let gap = values
        .iter()
        .enumerate()
        .map(|(i, value)| (value - i as f32 / count).abs())
        .fold(0.0, f32::max);
    assert!(gap < 2.23 / count.sqrt(), "the distribution is off by {gap}");
}

fn turn(p: Vec3) -> f32 {
    p.z.atan2(p.x) / TAU + 0.5
}

#[track_caller]
fn check(shape: Shape, statistics: &[fn(Vec3) -> f32]) -> Vec<Vec3> {
    let points: Vec<_> =
        sample(Emitter::default().shape(shape)).iter().map(|p| p.position.as_vec3()).collect();
    statistics.iter().for_each(|statistic| assert_uniform(points.iter().copied().map(statistic)));
    points
}

#[test]
fn lines_and_boxes() {
    check(Shape::Line { length: 4.0 }, &[|p| p.y / 4.0 + 0.5]);
    let size = vec3(1.0, 2.0, 4.0);
    let volume = |p: Vec3| (p / vec3(0.5, 1.0, 2.0)).abs().max_element().powi(3);
    check(Shape::Box { size, shell: false }, &[|p| p.x + 0.5, |p| p.z / 4.0 + 0.5, volume]);
    let shell = check(Shape::Box { size, shell: true }, &[]);
    for (axis, area) in [(0, 8.0), (1, 4.0), (2, 2.0)] {
        for side in [-0.5, 0.5] {
            let share = shell.iter().filter(|p| (p[axis] - size[axis] * side).abs() < 1e-5).count()
                as f32
                / SAMPLES as f32;
            assert!((share - area / 28.0).abs() < 0.012);
        }
    }
    assert_uniform(shell.iter().filter(|p| p.x > 0.49999).map(|p| p.y / 2.0 + 0.5));
}

#[test]
fn spheres_and_hemispheres() {
    let volume = |p: Vec3| (p.length() / 2.0).powi(3);
    check(
        Shape::Sphere { radius: 2.0, shell: false },
        &[volume, turn, |p| p.normalize().x / 2.0 + 0.5],
    );
    check(Shape::Hemisphere { radius: 2.0, shell: false }, &[volume, turn, |p| p.normalize().y]);
    let shell = check(Shape::Sphere { radius: 2.0, shell: true }, &[turn, |p| p.z / 4.0 + 0.5]);
    assert!(shell.iter().all(|p| (p.length() - 2.0).abs() < 1e-4));
}

#[test]
fn discs_and_cones() {
    check(
        Shape::Disc { radius: 3.0, inner_radius: 1.0 },
        &[turn, |p| (p.length_squared() - 1.0) / 8.0],
    );
    let across = |p: Vec3| (p.xz().length() / (p.y / 2.0)).powi(2);
    check(
        Shape::Cone { radius: 1.0, height: 2.0, shell: false },
        &[turn, |p| (p.y / 2.0).powi(3), across],
    );
    let shell = check(
        Shape::Cone { radius: 1.0, height: 2.0, shell: true },
        &[turn, |p| (p.y / 2.0).powi(2)],
    );
    assert!(shell.iter().all(|p| (p.xz().length() - p.y / 2.0).abs() < 1e-4));
}

#[test]
fn a_mesh_emits_by_area_along_its_normals() {
    // A unit square, cut into very unequal triangles.
    let corners = [Vec3::ZERO, Vec3::X * 0.1, Vec3::X, vec3(1.0, 1.0, 0.0), Vec3::Y];
    let mesh = Shape::Mesh(Mesh::default().positions(corners).triangles([
        [0, 1, 4],
        [1, 2, 3],
        [1, 3, 4],
    ]));
    check(mesh.clone(), &[|p| p.x, |p| p.y, |p| p.x.max(p.y).powi(2)]);
    let particles = sample(Emitter::default().shape(mesh).direction(Direction::Outward).speed(1.0));
    particles.iter().for_each(|particle| assert_near(particle.velocity, Vec3::Z, 1e-5));
}

#[test]
fn spread_fills_its_cone_about_any_direction() {
    for along in [Vec3::Y, Vec3::NEG_Y, vec3(0.6, -0.48, 0.64)] {
        let particles = sample(
            Emitter::default()
                .axis(Vec3::X)
                .direction(Direction::Along(along))
                .spread(60.0)
                .speed(1.0),
        );
        let (a, b) = along.any_orthonormal_pair();
        assert_uniform(particles.iter().map(|p| 2.0 * p.velocity.dot(along) - 1.0));
        assert_uniform(
            particles.iter().map(|p| turn(vec3(p.velocity.dot(a), 0.0, p.velocity.dot(b)))),
        );
    }
}

#[test]
fn start_values_are_uniform_and_independent() {
    let emitter =
        Emitter::default().life(1.0..=2.0).size(0.0..=1.0).speed(0.0..=1.0).roll(0.0..=360.0);
    let particles = sample(emitter.color_random([(0.0, Color::BLACK), (1.0, Color::WHITE)]));
    let values: [fn(&Particle) -> f32; 5] =
        [|p| p.life - 1.0, |p| p.size.x, |p| p.velocity.y, |p| p.roll / TAU, |p| p.color.r];
    for (index, a) in values.iter().enumerate() {
        assert_uniform(particles.iter().map(a));
        values[..index]
            .iter()
            .for_each(|b| assert_uniform(particles.iter().map(|p| a(p).max(b(p)).powi(2))));
    }
}

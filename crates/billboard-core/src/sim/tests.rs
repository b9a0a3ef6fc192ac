//! The simulator at every SIMD level.

use glam::{Vec3, vec3};

use crate::simd::levels;
use crate::*;

#[test]
fn every_level_gives_the_same_particles() {
    let parent = Emitter::default()
        .name("parent")
        .rate(301.0)
        .life(0.5..=0.9)
        .shape(Shape::Sphere { radius: 0.3, shell: false })
        .offset(Vec3::Y)
        .speed(1.0..=3.0)
        .spread(120.0)
        .gravity(Vec3::NEG_Y * 9.0)
        .forces([Force::CurlNoise { acceleration: 2.0, size: 3.0, frequency: 1.0 }])
        .colliders([Collider::default().response(Response::Die)]);
    let child = Emitter::default()
        .parent(Parent::new("parent", Trigger::Death, 3))
        .velocity_jitter(vec3(1.0, 2.0, 3.0));
    let effect = Effect::default().emitters([parent, child.drag(2.0)]);
    let results = levels().into_iter().map(|level| {
        let mut simulation = Simulation::new();
        let id = simulation.spawn(&effect, Vec3::ZERO).unwrap();
        (0..70).for_each(|_| simulation.advance_at(level, 1.0 / 60.0).unwrap());
        simulation.playback(id).unwrap().particles().collect::<Vec<_>>()
    });
    let results: Vec<_> = results.collect();
    assert!(results[0].iter().filter(|particle| particle.emitter == 1).count() > 300);
    for result in &results {
        assert_eq!(result.len(), results[0].len());
        for (a, b) in result.iter().zip(&results[0]) {
            assert!(
                a.id == b.id && a.position.abs_diff_eq(b.position, 1e-3),
                "{a:?} differs from {b:?}"
            );
        }
    }
}

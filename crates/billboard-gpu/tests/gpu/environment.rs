//! Changing and removing the scene's forces and colliders in flight, against closed forms.

use super::*;

/// One particle that starts at rest at the origin, and where it should be.
struct Probe {
    id: PlaybackId,
    position: Vec3,
    velocity: Vec3,
}

impl Probe {
    fn new(rig: &mut Rig, simulator: Simulator, emitter: Emitter) -> Self {
        Self { id: rig.spawn(simulator, emitter), position: Vec3::ZERO, velocity: Vec3::ZERO }
    }

    /// Plays half a second, throughout which the particle must have this acceleration.
    #[track_caller]
    fn assert_accelerates(&mut self, rig: &mut Rig, acceleration: Vec3) {
        let time = 0.5;
        rig.run(time);
        self.position += self.velocity * time + acceleration * time * time / 2.0;
        self.velocity += acceleration * time;
        let particle = rig.particles(self.id)[0];
        assert_near(particle.position, self.position, 1e-3);
        assert_near(particle.velocity, self.velocity, 1e-3);
    }
}

fn repulsion(acceleration: f32) -> Force {
    Force::Radial { center: Vec3::ZERO, acceleration }
}

#[track_caller]
fn assert_invalid(outcome: Result<()>, expected: &str) {
    let Err(Error::Invalid { field, .. }) = &outcome else { panic!("{outcome:?}") };
    assert_eq!(field, expected);
}

#[test]
fn a_force_is_changed_moved_and_replaced_by_another_kind() {
    on_both(|rig, simulator| {
        let mut probe = Probe::new(rig, simulator, burst(1));
        let left = Vec3::X * -50.0;
        let id = rig.scene.environment_mut().add_force(repulsion(2.0), left).unwrap();
        probe.assert_accelerates(rig, Vec3::X * 2.0);
        rig.scene.environment_mut().set_force(id, repulsion(6.0), left).unwrap();
        probe.assert_accelerates(rig, Vec3::X * 6.0);
        rig.scene.environment_mut().set_force(id, repulsion(6.0), -left).unwrap();
        probe.assert_accelerates(rig, Vec3::X * -6.0);
        rig.scene.environment_mut().set_force(id, Force::Acceleration(Vec3::Z), left).unwrap();
        probe.assert_accelerates(rig, Vec3::Z);
    });
}

#[test]
fn a_removed_force_stops_acting_and_the_others_keep_their_handles() {
    on_both(|rig, simulator| {
        let mut probe = Probe::new(rig, simulator, burst(1));
        let [x, y, z] = Vec3::AXES.map(|axis| {
            rig.scene.environment_mut().add_force(Force::Acceleration(axis), Vec3::ZERO).unwrap()
        });
        probe.assert_accelerates(rig, Vec3::ONE);
        rig.scene.environment_mut().remove_force(x).unwrap();
        probe.assert_accelerates(rig, vec3(0.0, 1.0, 1.0));
        let reversed = Force::Acceleration(Vec3::NEG_Z);
        rig.scene.environment_mut().set_force(z, reversed, Vec3::ZERO).unwrap();
        probe.assert_accelerates(rig, vec3(0.0, 1.0, -1.0));
        rig.scene.environment_mut().remove_force(y).unwrap();
        rig.scene.environment_mut().remove_force(z).unwrap();
        probe.assert_accelerates(rig, Vec3::ZERO);
    });
}

#[test]
fn a_refused_force_changes_nothing() {
    on_both(|rig, simulator| {
        let mut probe = Probe::new(rig, simulator, burst(1));
        let left = Vec3::X * -50.0;
        let foreign = Environment::default().add_force(repulsion(1.0), left).unwrap();
        let environment = rig.scene.environment_mut();
        let removed = environment.add_force(repulsion(1.0), left).unwrap();
        environment.remove_force(removed).unwrap();
        // This one may take the removed one's place in memory.
        let id = environment.add_force(repulsion(2.0), left).unwrap();
        for stale in [removed, foreign] {
            assert_eq!(environment.set_force(stale, repulsion(9.0), left), Err(Error::StaleHandle));
            assert_eq!(environment.remove_force(stale), Err(Error::StaleHandle));
        }
        // Neither the good position nor the good force may be kept.
        assert_invalid(environment.set_force(id, repulsion(f32::NAN), -left), "acceleration");
        assert_invalid(environment.set_force(id, repulsion(9.0), Vec3::INFINITY), "position");
        probe.assert_accelerates(rig, Vec3::X * 2.0);
    });
}

#[test]
fn a_particle_falls_from_a_removed_collider_onto_the_next() {
    on_both(|rig, simulator| {
        let gravity = Vec3::NEG_Y * 10.0;
        let mut probe = Probe::new(rig, simulator, burst(1).gravity(gravity));
        let [shelf, floor] = [0.0, -2.0].map(|height| {
            let plane = Collider::default().bounce(0.0);
            rig.scene.environment_mut().add_collider(plane, Vec3::Y * height).unwrap()
        });
        probe.assert_accelerates(rig, Vec3::ZERO);
        rig.scene.environment_mut().remove_collider(shelf).unwrap();
        probe.assert_accelerates(rig, gravity);

        rig.run(0.5);
        probe.position = Vec3::Y * -2.0;
        probe.velocity = Vec3::ZERO;
        probe.assert_accelerates(rig, Vec3::ZERO);
        rig.scene.environment_mut().remove_collider(floor).unwrap();
        probe.assert_accelerates(rig, gravity);
    });
}

#[test]
fn a_refused_collider_changes_nothing() {
    on_both(|rig, simulator| {
        let mut probe = Probe::new(rig, simulator, burst(1).gravity(Vec3::NEG_Y * 10.0));
        let floor = Collider::default;
        let lowered = || floor().position(Vec3::NEG_Y);
        let foreign = Environment::default().add_collider(floor(), Vec3::ZERO).unwrap();
        let environment = rig.scene.environment_mut();
        let removed = environment.add_collider(floor(), Vec3::ZERO).unwrap();
        environment.remove_collider(removed).unwrap();
        let id = environment.add_collider(floor(), Vec3::ZERO).unwrap();
        for stale in [removed, foreign] {
            assert_eq!(environment.remove_collider(stale), Err(Error::StaleHandle));
            assert_eq!(environment.move_collider(stale, Vec3::NEG_Y), Err(Error::StaleHandle));
            assert_eq!(environment.set_collider(stale, lowered()), Err(Error::StaleHandle));
        }
        assert_invalid(environment.set_collider(id, lowered().bounce(2.0)), "bounce");
        assert_invalid(environment.move_collider(id, Vec3::NAN), "position");
        probe.assert_accelerates(rig, Vec3::ZERO);
    });
}

#[test]
fn an_event_names_the_collider_that_was_hit() {
    on_both(|rig, simulator| {
        let ball = Collider::default().solid(Solid::Sphere { radius: 1.0 }).response(Response::Die);
        let environment = rig.scene.environment_mut();
        let gone = environment.add_collider(ball.clone(), Vec3::ZERO).unwrap();
        environment.remove_collider(gone).unwrap();
        let [right, left] =
            [3.0, -3.0].map(|x| environment.add_collider(ball.clone(), Vec3::X * x).unwrap());
        let own = thrown(Vec3::Y * 9.0).colliders([ball.position(Vec3::Y * 3.0)]);
        let emitters =
            [thrown(Vec3::X * 9.0), thrown(Vec3::X * -9.0), own].map(|own| own.events(true));
        rig.spawn(simulator, Effect::default().emitters(emitters));
        rig.run(0.5);
        let mut events: Vec<_> = rig.scene.drain_events().collect();
        events.sort_by_key(|event| (event.kind == EventKind::Death, event.emitter));
        let named: Vec<_> = events.iter().map(|event| event.collider).collect();
        assert_eq!(named, [Some(right), Some(left), None, None, None, None]);
    });
}

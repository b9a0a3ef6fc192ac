//! Effects that are turned, scaled and mirrored, and emitters with spaces of their own.

use billboard_gpu::glam::Mat4;

use super::*;

fn bar(mode: Mode) -> Emitter {
    burst(1).size(2.0).aspect(10.0).look(Look::default().orientation(mode))
}

fn extent(rig: &mut Rig) -> Vec2 {
    let [low, high] = rig.draw().bounds();
    high - low
}

#[test]
fn looks_turn_with_an_effect_that_their_particles_follow() {
    let corners =
        [vec3(-0.5, -0.5, 0.0), vec3(0.5, -0.5, 0.0), vec3(0.5, 0.5, 0.0), vec3(-0.5, 0.5, 0.0)];
    let plank = Mesh::default().positions(corners).triangles([[0, 1, 2], [0, 2, 3]]);
    let fixed = Mode::Fixed(Quat::IDENTITY);
    let modes = [
        fixed,
        Mode::Axis(Vec3::Y),
        Mode::AxisViewPlane(Vec3::Y),
        Mode::ViewpointUp(Vec3::Y),
        Mode::ShortestArc(Vec3::Z),
    ];
    on_both(|rig, simulator| {
        for emitter in modes.map(bar).into_iter().chain([bar(fixed).mesh(plank.clone())]) {
            for (space, expected) in
                [(Space::Local, vec2(20.0, 2.0)), (Space::World, vec2(2.0, 20.0))]
            {
                rig.clear();
                let id = rig.spawn(simulator, Effect::from(emitter.clone()).space(space));
                rig.playback(id).turn_to(Quat::from_rotation_arc(Vec3::Y, Vec3::X)).unwrap();
                rig.run(0.1);
                assert_eq!(extent(rig), expected, "{:?} in {space:?}", emitter.look.orientation);
            }
        }
    });
}

/// Has a length of every kind.
fn busy(space: Space) -> Effect {
    let hills = HeightField::default().size(vec2(30.0, 30.0)).heights([0.0, -2.0, -1.0, -3.0]);
    let ball =
        Collider::default().solid(Solid::Sphere { radius: 2.0 }).position(vec3(4.0, 5.0, 0.0));
    let forces = [
        Force::Attractor { center: vec3(3.0, 4.0, 0.0), strength: 30.0, radius: 3.0 },
        Force::Vortex { center: Vec3::X, axis: Vec3::Z, acceleration: 9.0, pull: 2.0, radius: 5.0 },
        Force::Wind { velocity: Vec3::X * 4.0, drag: 0.5 },
    ];
    let look = Look::default().texture(Texture::Glow).soft(6.0).far_fade(25.0..=45.0);
    let spray = burst(40)
        .name("spray")
        .life(0.7..=2.0)
        .offset(vec3(2.0, 3.0, 0.0))
        .shape(Shape::Sphere { radius: 1.0, shell: false })
        .speed(8.0..=14.0)
        .direction(Direction::Along(Vec3::ONE))
        .spread(50.0)
        .speed_limit(12.0)
        .size(3.0)
        .size_by_speed([(0.0, 0.5), (12.0, 1.5)])
        .gravity(Vec3::NEG_Y * 25.0)
        .forces(forces)
        .colliders([ball, Collider::default().solid(Solid::HeightField(hills))])
        .collision_radius(0.4)
        .trail(Trail::default())
        .look(look.orientation(Mode::Velocity { stretch: 0.2 }));
    let puff = Emitter::default().parent(Parent::new("spray", Trigger::Death, 2)).size(2.0);
    let wire = Ribbon::default().points([Vec3::ZERO, vec3(12.0, -9.0, 0.0)]).width(2.0);
    Effect::default().space(space).emitters([spray, puff.inherit_velocity(0.5)]).ribbons([wire])
}

#[test]
fn a_scaled_or_mirrored_effect_is_the_same_seen_from_a_camera_that_matches() {
    on_both(|rig, simulator| {
        for space in [Space::World, Space::Local] {
            let [plain, others @ ..] =
                [[1.0; 3], [8.0; 3], [0.25; 3], [-2.0, 2.0, 2.0]].map(|scales| {
                    let scales = Vec3::from(scales);
                    rig.clear();
                    let lens = glam::camera::rh::proj::directx::perspective(
                        1.5,
                        1.0,
                        scales.y,
                        99.0 * scales.y,
                    );
                    rig.camera =
                        Camera::new(looking_from(Vec3::Z * 30.0 * scales.y), lens).unwrap();
                    rig.clear_walls();
                    rig.add_wall(Vec3::NEG_Z * 2.0 * scales.y, Vec2::splat(99.0 * scales.y));
                    rig.share_depth();
                    let id = rig.spawn(simulator, busy(space));
                    rig.playback(id).set_transform(Mat4::from_scale(scales)).unwrap();
                    rig.run(1.0);
                    let mut picture = rig.draw();
                    if scales.x < 0.0 {
                        picture.0.chunks_mut(SIDE as usize).for_each(<[_]>::reverse);
                    }
                    picture.0.iter_mut().for_each(|pixel| pixel.w = 0.0);
                    (scales, rig.particles(id), picture)
                });
            for (scales, particles, picture) in others {
                assert_eq!(particles.len(), plain.1.len());
                for (found, expected) in particles.iter().zip(&plain.1) {
                    assert_near(found.position.as_vec3() / scales, expected.position, 0.02);
                    assert_near(found.velocity / scales, expected.velocity, 0.02);
                    assert!((found.size / scales.y).abs_diff_eq(expected.size, 0.01));
                }
                plain.2.assert_like(&picture, 0.02);
            }
        }
    });
}

#[test]
fn the_environment_keeps_its_own_size() {
    let hills = HeightField::default().size(vec2(40.0, 40.0)).heights([-9.0, -7.0, -5.0, -3.0]);
    on_both(|rig, simulator| {
        let environment = rig.scene.environment_mut();
        let attractor = Force::Attractor { center: Vec3::Z * 3.0, strength: 40.0, radius: 2.0 };
        environment.add_force(attractor, Vec3::X * 2.0).unwrap();
        environment.add_force(Force::Acceleration(Vec3::NEG_Y * 9.0), Vec3::ZERO).unwrap();
        let ground = Collider::default().solid(Solid::HeightField(hills.clone()));
        environment.add_collider(ground, Vec3::ZERO).unwrap();
        let wall = Collider::default().solid(Solid::Plane { normal: Vec3::NEG_X });
        environment.add_collider(wall, Vec3::X * 0.5).unwrap();
        let ids = [[1.0; 3], [5.0; 3], [0.2, -0.2, 0.2]].map(|scales| {
            let id = rig.spawn(simulator, burst(1));
            rig.playback(id).set_transform(Mat4::from_scale(scales.into())).unwrap();
            id
        });
        rig.run(2.0);
        let [plain, large, mirrored] = ids.map(|id| rig.particles(id)[0].position);
        assert!(plain.y > -7.0 && plain.y < -2.0 && plain.x < 0.5, "{plain}");
        assert_near(large, plain, 0.02);
        assert_near(mirrored, plain, 0.02);
    });
}

#[test]
fn the_living_keep_their_course_when_the_scale_changes() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, thrown(Vec3::X * 4.0).size(1.0));
        rig.run(1.0);
        rig.playback(id).set_transform(Mat4::from_scale(vec3(-3.0, 3.0, 1.0))).unwrap();
        rig.run(1.0);
        let particle = rig.particles(id)[0];
        assert_near(particle.position, Vec3::X * 8.0, 1e-3);
        assert_eq!((particle.size.x, rig.playback(id).scale()), (3.0, 3.0));
        assert!(rig.playback(id).is_mirrored() && rig.playback(id).set_scale(0.0).is_err());
    });
}

#[test]
fn a_flash_stays_on_the_gun_while_its_smoke_stays_behind() {
    let flash = burst(1).name("flash").offset(Vec3::X).life(0.21).space(Space::Local);
    let smoke = Emitter::default().parent(Parent::new("flash", Trigger::Death, 1)).name("smoke");
    let glint =
        Emitter::default().parent(Parent::new("smoke", Trigger::Birth, 1)).space(Space::Local);
    let effect = Effect::default().emitters([flash, smoke.inherit_velocity(0.5), glint]);
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, effect.clone());
        rig.playback(id).turn_to(Quat::from_rotation_arc(Vec3::X, Vec3::Y)).unwrap();
        for frame in 1..=30 {
            rig.playback(id).move_to(Vec3::X * frame as f32).unwrap();
            rig.scene.advance(1.0 / 60.0).unwrap();
            if frame == 10 {
                assert_near(rig.particles(id)[0].position, [10.0, 1.0, 0.0], 1e-3);
            }
        }
        let [smoke, glint] = rig.particles(id)[..] else { panic!() };
        assert_near(smoke.position, [60.0 * 0.21 + 30.0 * 0.29, 1.0, 0.0], 1e-2);
        assert_near(glint.position, [30.0, 1.0, 0.0], 1e-2);
    });
}

#[test]
fn a_look_can_keep_the_rotation_of_its_birth() {
    on_both(|rig, simulator| {
        for mode in [Mode::Fixed(Quat::IDENTITY), Mode::Axis(Vec3::Y)] {
            rig.clear();
            let id = rig.spawn(simulator, bar(mode).orient_at_birth(true));
            rig.playback(id).turn_to(Quat::from_rotation_arc(Vec3::Y, Vec3::X)).unwrap();
            rig.run(0.1);
            rig.playback(id).turn_to(Quat::IDENTITY).unwrap();
            rig.run(0.1);
            assert_eq!(extent(rig), vec2(20.0, 2.0));
        }
    });
}

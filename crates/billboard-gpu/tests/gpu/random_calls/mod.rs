//! Long seeded sequences of public calls, with bad values among them. wgpu panics on a validation
//! error. `FUZZ_ROUNDS` sets the number of sequences.

mod frames;
mod values;

use fastrand::Rng;

use super::*;

struct Monkey {
    rng: Rng,
    effects: Vec<PlaybackId>,
    billboards: Vec<BillboardId>,
    ribbons: Vec<RibbonId>,
    colliders: Vec<ColliderId>,
}

impl Monkey {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn number(&mut self, usual: f32) -> f32 {
        match self.rng.u8(..70) {
            0 => self.pick(&[f32::NAN, f32::INFINITY, -1.0, 1e30]),
            1..4 => self.pick(&[0.0, 1e-30, 1e-4, 999.0]),
            _ => usual * self.rng.f32(),
        }
    }

    fn vector(&mut self) -> Vec3 {
        vec3(self.number(40.0), self.number(40.0), 20.0) - 20.0
    }

    fn rarely(&mut self) -> bool {
        self.rng.u8(..5) == 0
    }

    fn control(&mut self, playback: &mut Playback) -> Result<()> {
        let origin = BurstOrigin::at(self.vector()).facing(self.vector()).velocity(self.vector());
        let emitter = self.pick(&["root", "root", "none"]);
        match self.rng.u8(..22) {
            0 => return playback.move_to(self.vector() * 30.0),
            1 => return playback.teleport(self.vector()),
            2 => return playback.seek(self.number(50.0).into()),
            3 => return playback.burst(self.rng.usize(..2), self.rng.u32(..500)),
            4 => return playback.set_time_scale(self.number(3.0)),
            5 => playback.set_paused(self.rarely()),
            6 => playback.stop(),
            7 => playback.restart(),
            8 => playback.request_particles(),
            9 => return playback.set_scale(self.number(2.0)),
            10 => return playback.set_transform(glam::Mat4::from_scale(self.vector() / 10.0)),
            11 => return playback.set_velocity(self.vector()),
            12 => return playback.fire(origin.tint(self.pick(&[Color::WHITE, RED]))),
            13 => return playback.burst_at(emitter, self.rng.u32(..99), origin),
            14 => return playback.set_emitter_on(emitter, self.rng.bool()),
            15 => return playback.set_parameter("power", self.number(2.0)),
            16 => return playback.set_parameter("target", self.vector()),
            17 => return playback.set_priority(self.number(2.0)),
            18 => return playback.set_mesh_positions(emitter, &[self.vector(); 3]),
            19 => playback.set_emitting(self.rng.bool()),
            20 => playback.set_mask(self.rng.u64(..4)),
            _ => playback.set_remove_when_finished(true),
        }
        Ok(())
    }

    fn change_environment(&mut self, environment: &mut Environment) -> Result<()> {
        let id = self.colliders.last().copied().ok_or(Error::StaleHandle);
        match self.rng.u8(..4) {
            0 => environment.move_collider(id?, self.vector()),
            1 => environment.turn_collider(id?, Quat::from_rotation_x(self.number(3.0))),
            _ => {
                let field = Solid::DistanceField(DistanceField::default().cell(self.number(9.0)));
                let solid = self.pick(&[
                    field,
                    Solid::Depth { thickness: 1.0 },
                    Solid::Sphere { radius: 5.0 },
                ]);
                self.colliders
                    .push(environment.add_collider(Collider::default().solid(solid), Vec3::ZERO)?);
                environment.remove_collider(id?)
            }
        }
    }

    fn pick_billboards(&mut self, rig: &Rig) {
        let Rig { scene, view, camera, .. } = rig;
        let [from, to] = [self.vector(), self.vector()].map(|own| own.truncate() + 32.0);
        let options = PickOptions::default().by_box(self.rarely()).tolerance(self.number(4.0));
        let mut hits = scene.pick_rect(view, camera, Rect::between(from, to), options);
        hits.extend(scene.pick_with(view, camera, from, options));
        hits.extend(scene.pick_ray(view, camera, self.vector().into(), self.vector()));
        assert!(hits.iter().all(|hit| scene.billboard(hit.billboard).unwrap().pickable));
    }

    fn call(&mut self, rig: &mut Rig) -> Result<()> {
        let scene = &mut rig.scene;
        let simulator = self.pick(&[Simulator::Auto, Simulator::Cpu, Simulator::Gpu]);
        let effect =
            self.rng.choice(self.effects.iter().rev().take(4)).copied().ok_or(Error::StaleHandle);
        let billboard = self.rng.choice(&self.billboards).copied().ok_or(Error::StaleHandle);
        let ribbon = self.rng.choice(&self.ribbons).copied().ok_or(Error::StaleHandle);
        let sprite = self.billboard();
        match self.rng.u8(..42) {
            0..4 => scene
                .spawn_on(simulator, &self.effect(), self.vector())
                .map(|id| self.effects.push(id)),
            4 => scene.replace_effect(effect?, &self.effect()),
            5 => scene.set_simulator(effect?, simulator),
            6 => scene.despawn(effect?),
            7..11 | 30..33 => self.control(scene.playback_mut(effect?)?),
            11 => scene
                .add_billboards(vec![sprite; self.rng.usize(..80)])
                .map(|ids| self.billboards.extend(ids)),
            12 => scene.set_billboard(billboard?, sprite),
            13 => scene.remove_billboards(self.billboards.split_off(self.billboards.len() / 2)),
            14 => {
                let points: Vec<_> =
                    (0..self.rng.usize(..5)).map(|_| self.vector().round() / 10.0).collect();
                scene
                    .add_ribbon(&Ribbon::default().points(points).look(self.look()), self.vector())
                    .map(|id| self.ribbons.push(id))
            }
            15 => scene.remove_ribbon(ribbon?),
            16 => scene.set_image(
                self.texture(),
                Image::from_fn(self.rng.u32(..90), self.rng.u32(..90), |_, _| RED)?,
            ),
            17 => scene.remove_image(&self.texture()),
            18 => scene.shift_origin(self.vector() / 10.0),
            19 => {
                let options = ViewOptions::default()
                    .splat_size(self.number(5.0))
                    .trim(self.rarely())
                    .profile(self.rarely());
                let options = options
                    .resolution(self.pick(&[Resolution::Full, Resolution::Half]))
                    .sorting(self.pick(&[Sorting::Cpu, Sorting::Gpu]));
                rig.view.set_options(
                    options.orienting(self.pick(&[Orienting::Shader, Orienting::Matrices])),
                )
            }
            20 => {
                rig.view.set_viewport(self.rng.u32(..3), 0, self.pick(&[0, 1, 33, 62]), 61);
                scene.pick(&rig.view, &rig.camera, self.vector().truncate());
                rig.view.set_depth(Some(&rig.canvas.depth).filter(|_| !self.rarely()))
            }
            21 => {
                let mut encoder = rig.host.encoder();
                let mut matrices = MatrixBuffer::new(&rig.host.renderer);
                let outcome = matrices.write_particles(
                    &mut rig.host.renderer,
                    &mut encoder,
                    scene,
                    (effect?, self.rng.usize(..2)),
                    &rig.camera,
                );
                if self.rng.bool() {
                    rig.host.finish(encoder);
                }
                outcome
            }
            22..26 => scene.advance(self.number(0.1)),
            33 => {
                let options = SpawnOptions::one_shot(self.vector()).facing(self.vector());
                let id = scene.spawn_with(&self.effect(), options.scale(self.number(2.0)))?;
                self.effects.push(id);
                Ok(())
            }
            34 => self.change_environment(scene.environment_mut()),
            35 => {
                scene.set_particle_cap(self.rng.bool().then(|| self.rng.u32(..900)));
                scene.warnings(&rig.view);
                rig.view.set_mask(self.rng.u64(1..4));
                rig.view.set_pixel_ratio(self.number(3.0))?;
                scene.set_ribbon_mask(ribbon?, self.rng.u64(..4))
            }
            36 => {
                self.pick_billboards(rig);
                Ok(())
            }
            37 => self.engine_frame(rig),
            38 => self.lend(rig),
            39 if self.rarely() => self.preload(rig),
            _ => rig.try_draw().1,
        }
    }
}

#[test]
fn random_calls_neither_panic_nor_leak() {
    let devices = [Device::Primary, Device::WebGl2, Device::Gl];
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap());
    for (seed, device) in (0..rounds).zip(devices.into_iter().cycle()) {
        println!("seed {seed} on {device:?}");
        let mut rig = Rig::on(device);
        let mut monkey = Monkey {
            rng: Rng::with_seed(seed),
            effects: Vec::new(),
            billboards: Vec::new(),
            ribbons: Vec::new(),
            colliders: Vec::new(),
        };
        let mut accepted = 0;
        let mut drawn = 0;
        for _ in 0..200 {
            accepted += u32::from(monkey.call(&mut rig).is_ok());
            drawn += rig.view.stats().draws;
            if let Some(&old) = monkey.effects.iter().rev().nth(3) {
                rig.scene.despawn(old).ok();
            }
            assert!(rig.view.stats().bytes_held < 24 << 20, "{:?}", rig.view.stats());
        }
        assert!((80..190).contains(&accepted) && drawn > 20, "{accepted} {drawn}");
    }
}

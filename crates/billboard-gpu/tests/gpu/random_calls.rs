//! Long seeded sequences of public calls, with bad values among them. wgpu panics on a validation
//! error.

use fastrand::Rng;

use super::*;

struct Monkey {
    rng: Rng,
    effects: Vec<PlaybackId>,
    billboards: Vec<BillboardId>,
    ribbons: Vec<RibbonId>,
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

    fn texture(&mut self) -> Texture {
        self.pick(&[
            Texture::Glow,
            Texture::Ring,
            Texture::named("a"),
            Texture::named("a"),
            Texture::named("b"),
        ])
    }

    fn look(&mut self) -> Look {
        let blends = [
            Blend::Alpha,
            Blend::Additive,
            Blend::Additive,
            Blend::Multiply,
            Blend::Cutout(0.5),
            Blend::AlphaToCoverage,
        ];
        let axis = self.vector();
        let stretch = self.number(1.0);
        let modes = [
            Mode::ViewPlane,
            Mode::Axis(axis),
            Mode::Axis(Vec3::ZERO),
            Mode::ShortestArc(axis),
            Mode::Velocity { stretch },
        ];
        let mut look = Look::default()
            .blend(self.pick(&blends))
            .orientation(self.pick(&modes))
            .layer(self.rng.i8(-1..=1));
        look.on_top = self.rarely();
        look.snap = self.rarely();
        look.reduced_resolution = self.rarely();
        look.texture = self.rng.bool().then(|| self.texture());
        look.flipbook = (look.texture.is_some() && self.rarely())
            .then(|| Flipbook::default().columns(self.rng.u32(..4)).blend(true));
        look.soft = if self.rarely() { self.number(2.0) } else { 0.0 };
        look.shading =
            if self.rarely() { Shading::NormalMap(self.texture()) } else { Shading::Unlit };
        look.outline(self.pick(&[Outline::Quad, Outline::Quad, Outline::Diamond]))
    }

    fn emitter(&mut self) -> Emitter {
        let mut emitter = Emitter::default()
            .life(self.number(0.5))
            .speed(self.number(30.0))
            .spread(180.0)
            .size(self.number(3.0).min(9.0));
        emitter.capacity = Some(self.rng.u32(..400));
        emitter.overflow = self.pick(&[Overflow::DropNew, Overflow::ReplaceOldest]);
        emitter.trail =
            self.rarely().then(|| Trail::default().segments(self.rng.u32(..9)).look(self.look()));
        emitter.mesh = self
            .rarely()
            .then(|| Mesh::default().positions([Vec3::X, Vec3::Y, Vec3::Z]).triangles([[0, 1, 2]]));
        emitter.colliders.extend(
            self.rarely()
                .then(|| Collider::default().solid(Solid::HeightField(HeightField::default()))),
        );
        emitter.gravity(self.vector()).events(self.rarely()).look(self.look())
    }

    fn effect(&mut self) -> Effect {
        let on =
            self.pick(&[Trigger::Birth, Trigger::Every(0.05), Trigger::Collision, Trigger::Death]);
        let root = self
            .emitter()
            .name("root")
            .rate(self.number(300.0))
            .bursts([Burst::of(self.rng.u32(..100))]);
        let mut effect = Effect::from(root)
            .prewarm(self.number(0.2))
            .space(self.pick(&[Space::World, Space::Local]));
        effect
            .emitters
            .extend(self.rarely().then(|| self.emitter().parent(Parent::new("root", on, 2))));
        effect.emitters.truncate(self.rng.usize(..20));
        effect
    }

    fn control(&mut self, playback: &mut Playback) -> Result<()> {
        match self.rng.u8(..10) {
            0 => return playback.move_to(self.vector() * 30.0),
            1 => return playback.teleport(self.vector()),
            2 => return playback.seek(self.number(50.0).into()),
            3 => return playback.burst(self.rng.usize(..2), self.rng.u32(..500)),
            4 => return playback.set_time_scale(self.number(3.0)),
            5 => playback.set_paused(self.rarely()),
            6 => playback.stop(),
            7 => playback.restart(),
            8 => playback.request_particles(),
            _ => playback.set_remove_when_finished(true),
        }
        Ok(())
    }

    fn call(&mut self, rig: &mut Rig) -> Result<()> {
        let scene = &mut rig.scene;
        let simulator = self.pick(&[Simulator::Auto, Simulator::Cpu, Simulator::Gpu]);
        let effect =
            self.rng.choice(self.effects.iter().rev().take(8)).copied().ok_or(Error::StaleHandle);
        let billboard = self.rng.choice(&self.billboards).copied().ok_or(Error::StaleHandle);
        let ribbon = self.rng.choice(&self.ribbons).copied().ok_or(Error::StaleHandle);
        let sprite =
            Billboard::at(self.vector()).size(vec2(self.number(9.0), 3.0)).look(self.look());
        match self.rng.u8(..30) {
            0..4 => scene
                .spawn_on(simulator, &self.effect(), self.vector())
                .map(|id| self.effects.push(id)),
            4 => scene.replace_effect(effect?, &self.effect()),
            5 => scene.set_simulator(effect?, simulator),
            6 => scene.despawn(effect?),
            7..11 => self.control(scene.playback_mut(effect?)?),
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
            _ => rig.try_draw().1,
        }
    }
}

#[test]
fn random_calls_neither_panic_nor_leak() {
    for (seed, device) in (0..).zip([Device::Primary, Device::Primary, Device::Gl, Device::WebGl2])
    {
        let mut rig = Rig::on(device);
        let mut monkey = Monkey {
            rng: Rng::with_seed(seed),
            effects: Vec::new(),
            billboards: Vec::new(),
            ribbons: Vec::new(),
        };
        let mut accepted = 0;
        let mut drawn = 0;
        for _ in 0..1500 {
            accepted += u32::from(monkey.call(&mut rig).is_ok());
            drawn += rig.view.stats().draws;
            if let Some(&old) = monkey.effects.iter().rev().nth(8) {
                rig.scene.despawn(old).ok();
            }
            assert!(rig.view.stats().bytes_held < 24 << 20, "{:?}", rig.view.stats());
        }
        assert!((600..1400).contains(&accepted) && drawn > 1000, "{accepted} {drawn}");
    }
}

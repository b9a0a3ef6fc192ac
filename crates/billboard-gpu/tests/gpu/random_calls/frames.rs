//! Random frames of an engine: passes, eyes, its own light and textures, and preloading.

use super::*;

impl Monkey {
    pub fn engine_frame(&mut self, rig: &mut Rig) -> Result<()> {
        let [color, motion, depth, shadows] =
            [HALF, HALF, DEPTH, DEPTH].map(|own| attachment(&rig.host, own, 1));
        let world = Target::new(HALF).depth(DEPTH);
        let eye = self.pick(&[Eye::Left, Eye::Right]);
        let both = [&color, &motion];
        let choices = [
            (Pass::new(world, Phase::ALL).eye(eye), &both[..1], &depth),
            (
                Pass::new(world, &[Phase::Blended]).layers(0..=self.rng.i8(-1..2)),
                &both[..1],
                &depth,
            ),
            (
                Pass::new(world.attachment(HALF, Attachment::Motion), &[Phase::Cutouts]),
                &both[..],
                &depth,
            ),
            (Pass::new(Target::depth_only(DEPTH), Phase::ALL), &[][..], &shadows),
        ];
        let chosen: Vec<_> = choices.iter().filter(|_| self.rng.bool()).collect();
        let mut view = View::new(SIDE, SIDE);
        view.set_passes(&Vec::from_iter(chosen.iter().map(|own| own.0)))?;
        view.set_options(
            rig.view.options().capture_later(self.rng.bool()).collides(self.rarely()),
        )?;
        view.set_depth_layer(eye, &depth, self.rng.u32(..12) / 11)?;
        view.set_color(Some(&color).filter(|_| self.rng.bool()))?;
        view.set_jitter(vec2(self.number(0.5), 0.0))?;

        let mut encoder = rig.host.encoder();
        let Rig { scene, host, camera, .. } = rig;
        let renderer = &mut host.renderer;
        let mirrored = camera.mirrored(self.vector(), self.vector(), Vec3::Y)?;
        let simulated = if self.rarely() { renderer.simulate(&mut encoder, scene) } else { Ok(()) };
        let prepared = match self.rng.u8(..3) {
            0 => renderer.prepare_stereo(&mut encoder, scene, &mut view, [camera, &mirrored]),
            1 => renderer.prepare(&mut encoder, scene, &mut view, &mirrored),
            _ => renderer.prepare(&mut encoder, scene, &mut view, &lens_camera(Vec3::Z * 30.0)),
        };
        let mut outcome = simulated.and(prepared);
        for &(pass, colors, depth) in &choices {
            if self.rarely() {
                outcome = outcome.and(renderer.capture(&mut encoder, &mut view));
            }
            let mut host_pass = HostPass::new(colors, depth, Start::Clear).begin(&mut encoder);
            let drawn = renderer.render_pass(&view, &pass, &mut host_pass);
            assert!(drawn.is_err() || view.passes().contains(&pass) || chosen.is_empty());
        }
        if !self.rarely() {
            host.finish(encoder);
        }
        outcome
    }

    pub fn lend(&mut self, rig: &mut Rig) -> Result<()> {
        let host = &rig.host;
        if self.rng.bool() {
            let format = self.pick(&[HALF, HALF, DEPTH, wgpu::TextureFormat::R32Uint]);
            let view =
                attachment(host, format, self.rng.u32(1..3)).create_view(&Default::default());
            return rig.scene.set_texture_view(&host.renderer, self.texture(), &view);
        }
        if !self.rarely() {
            rig.view.remove_light_shader();
            return Ok(());
        }
        let layout = &host.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[],
        });
        let group = host.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &[],
        });
        let wgsl =
            self.pick(&["fn light(surface: Surface) -> vec3f { return vec3(1.0); }", "fn light("]);
        let shader = LightShader::new(&host.renderer, wgsl, layout)?;
        rig.view.set_light_shader(&shader, &group, self.pick(&[&[][..], &[], &[256]]))
    }

    pub fn preload(&mut self, rig: &mut Rig) -> Result<()> {
        let preload = Preload::new(&rig.host.renderer, &rig.scene, &rig.view, &self.effect())?;
        let mut encoder = rig.host.encoder();
        let outcome = preload.finish(&mut encoder, &mut rig.scene);
        if !self.rarely() {
            rig.host.finish(encoder);
        }
        outcome
    }
}

//! Device loss and misuse.

use billboard_gpu::wgpu::{TextureFormat, TextureUsages};

use super::*;

fn fountain() -> Emitter {
    Emitter::default()
        .rate(60.0)
        .life(2.0)
        .speed(15.0)
        .spread(180.0)
        .size(3.0)
        .look(additive().texture(Texture::Glow))
}

#[test]
fn the_main_types_can_be_shared_between_threads() {
    fn names<T: Send + Sync>() -> &'static str {
        std::any::type_name::<T>()
    }
    assert!(
        names::<(Renderer, Scene, View, MatrixBuffer, Image, Effect, Simulation, Error)>()
            .contains("Renderer")
    );
}

#[test]
fn a_scene_outlives_its_device() {
    let mut lost = Rig::limited(wgpu::Limits::default());
    let texture = lost.image("flag", &[[RED, BLUE]]);
    lost.add(square(Vec3::Y * 20.0, 8.0).look(Look::default().texture(texture)));
    let [cpu, _] = SIMULATORS.map(|simulator| lost.spawn(simulator, fountain()));
    lost.playback(cpu).burst(0, 20).unwrap();
    lost.run(1.0);
    let before = lost.draw();

    lost.host.device.destroy();
    let mut encoder = lost.host.encoder();
    let Rig { host, scene, view, camera, .. } = &mut lost;
    host.renderer.prepare(&mut encoder, scene, view, camera).unwrap();
    drop(encoder);

    for device in [Device::Primary, Device::WebGl2, Device::Gl] {
        let mut found = Rig::on(device);
        std::mem::swap(&mut found.scene, &mut lost.scene);
        std::mem::swap(&mut found.view, &mut lost.view);
        before.assert_like(&found.draw(), 0.02);
        assert_eq!(
            found.scene.playbacks().filter(|(_, playback)| playback.is_on_gpu()).count(),
            usize::from(device == Device::Primary)
        );
        std::mem::swap(&mut found.scene, &mut lost.scene);
        std::mem::swap(&mut found.view, &mut lost.view);
    }
}

#[test]
fn rendering_a_view_that_this_renderer_has_not_prepared_is_an_error() {
    let mut rig = Rig::new();
    let other = Rig::on(Device::Gl);
    let render = |with: &Rig, view: &View| {
        with.host.renderer.render(view, &mut with.canvas.pass(&mut with.host.encoder(), Some(1.0)))
    };
    assert_eq!(render(&rig, &rig.view), Err(Error::NotPrepared));
    rig.draw();
    assert_eq!(
        (render(&rig, &rig.view), render(&other, &rig.view)),
        (Ok(()), Err(Error::NotPrepared))
    );
}

#[test]
fn a_prepared_frame_that_is_never_submitted_is_replayed() {
    let mut rig = Rig::new();
    let [cpu, gpu] = SIMULATORS.map(|simulator| rig.spawn(simulator, fountain()));
    for _ in 0..3 {
        rig.run(0.2);
        rig.scene.advance(0.1).unwrap();
        let mut encoder = rig.host.encoder();
        let Rig { host, scene, view, camera, .. } = &mut rig;
        host.renderer.prepare(&mut encoder, scene, view, camera).unwrap();
    }
    rig.run(0.11);
    let [cpu, gpu] = [cpu, gpu].map(|id| rig.particles(id));
    assert!(cpu.len() > 50 && cpu.len() == gpu.len());
    assert!(cpu.iter().zip(gpu).all(|(a, b)| a.position.abs_diff_eq(b.position, 1e-3)));
}

#[test]
fn several_frames_can_share_a_submission() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, burst(1).speed(10.0));
    let mut encoder = rig.host.encoder();
    for dt in [0.01, 0.02, 0.04] {
        let Rig { host, scene, view, camera, .. } = &mut rig;
        scene
            .advance(dt)
            .and_then(|()| host.renderer.prepare(&mut encoder, scene, view, camera))
            .unwrap();
    }
    rig.host.finish(encoder);
    assert!((rig.particles(id)[0].position.y - 0.7).abs() < 1e-5);
}

#[test]
fn empty_and_absurd_viewports_draw_nothing() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::ZERO, 9.0));
    rig.view.resize(0, 64);
    assert_eq!(rig.draw().sum(), Vec4::ZERO);
    rig.view.resize(u32::MAX, u32::MAX);
    let (picture, outcome) = rig.try_draw();
    assert!(
        picture.sum() == Vec4::ZERO
            && matches!(outcome, Err(Error::Limit { limit: "max_texture_dimension_2d", .. }))
    );
}

#[test]
fn impossible_targets_textures_and_simulators_are_refused() {
    let mut rig = Rig::on(Device::WebGl2);
    let make = |target| Renderer::new(&rig.host.device, &rig.host.queue, target).unwrap_err();
    for target in [
        Target::new(DEPTH),
        Target::new(TextureFormat::Rgba8Unorm).samples(3),
        Target::new(TextureFormat::R8Unorm).depth(TextureFormat::R8Unorm),
    ] {
        assert!(matches!(make(target), Error::Invalid { .. }));
    }
    assert!(matches!(make(Target::new(TextureFormat::Rgba8Uint)), Error::Unsupported { .. }));
    let unreadable = rig.host.texture(DEPTH, 1, TextureUsages::empty());
    assert!(
        rig.view.set_depth(Some(&unreadable)).unwrap_err().to_string().contains("TEXTURE_BINDING")
    );
    assert!(matches!(
        rig.scene.spawn_on(Simulator::Gpu, &fountain().into(), Vec3::ZERO),
        Err(Error::Unsupported { .. })
    ));

    rig.add(square(Vec3::ZERO, 9.0).look(Look::default().soft(1.0)));
    rig.share_depth();
    rig.view.resize(65, 64);
    assert!(rig.try_draw().1.unwrap_err().to_string().contains("after resizing"));
}

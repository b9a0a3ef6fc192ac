//! After a preload, no frame compiles or bakes.

use super::*;

fn effects() -> [Effect; 4] {
    let cloud = burst(30).shape(Shape::Sphere { radius: 9.0, shell: false }).size(3.0);
    let sheet = Flipbook::default().columns(2).rows(2).blend(true);
    let smoke = Look::default().texture(Texture::Smoke).flipbook(sheet).soft(1.0);
    let lit = smoke.clone().shading(Shading::NormalMap(Texture::Smoke)).reduced_resolution(true);
    let sparks = cloud.clone().size(0.5).look(additive().texture(Texture::Spark));
    let floor = Collider::default().position(Vec3::NEG_Y * 5.0);
    let painted = Look::default().texture(Texture::File("pack/paint.png".into())).fragment("half");
    [
        sparks.clone().into(),
        Effect::default().emitters([cloud.clone().look(smoke), cloud.clone().look(lit)]),
        sparks.gravity(Vec3::NEG_Y * 9.0).colliders([floor]).trail(Trail::default()).into(),
        cloud.look(painted).into(),
    ]
}

#[test]
fn preloaded_effects_compile_and_bake_nothing_alone_or_together() {
    let mut rig = Rig::limited(wgpu::Limits::default());
    rig.share_depth();
    rig.set_options(ViewOptions::default().splat_size(4.0).resolution(Resolution::Half));
    rig.scene.set_image_loader(|_| Image::from_fn(40, 40, |_, _| RED));
    rig.scene
        .define_fragment("half", "fn shade(f: Fragment) -> vec4f { return f.color * 0.5; }")
        .unwrap();
    rig.add(square(Vec3::X * 25.0, 2.0));

    let effects = effects();
    let mut preloads = effects
        .each_ref()
        .map(|effect| Preload::new(&rig.host.renderer, &rig.scene, &rig.view, effect).unwrap());
    // The last is left for `finish` to run.
    std::thread::scope(|scope| {
        for preload in &mut preloads[..3] {
            scope.spawn(|| preload.run().unwrap());
        }
    });
    let mut encoder = rig.host.encoder();
    preloads.into_iter().for_each(|preload| preload.finish(&mut encoder, &mut rig.scene).unwrap());
    rig.host.finish(encoder);

    rig.scene.set_fog(Fog::default().density(0.01)).unwrap();
    for (simulator, chosen) in
        [(Simulator::Gpu, &[0][..]), (Simulator::Cpu, &[1, 3]), (Simulator::Gpu, &[0, 1, 2, 3])]
    {
        let ids: Vec<_> =
            chosen.iter().map(|&index| rig.spawn(simulator, effects[index].clone())).collect();
        for _ in 0..3 {
            rig.scene.advance(0.05).unwrap();
            assert!(rig.draw().sum().x > 4.1);
            assert_eq!((rig.view.stats().compiles, rig.view.stats().bakes), (0, 0), "{chosen:?}");
        }
        ids.into_iter().for_each(|id| rig.scene.despawn(id).unwrap());
    }

    // What was not preloaded is counted.
    rig.spawn(
        Simulator::Cpu,
        burst(1).look(Look::default().texture(Texture::Ring).blend(Blend::Multiply)),
    );
    rig.scene.advance(0.05).unwrap();
    rig.draw();
    assert_eq!((rig.view.stats().compiles, rig.view.stats().bakes), (1, 1));
}

#[test]
fn a_preload_follows_the_stated_depth_direction_and_names_what_is_missing() {
    use billboard_gpu::glam::camera::rh;
    let mut rig = Rig::limited(wgpu::Limits::default());
    let target = Target::new(wgpu::TextureFormat::Rgba16Float).depth(DEPTH);
    let options = RendererOptions::default().reversed_depth(true);
    rig.host.renderer =
        Renderer::with_options(&rig.host.device, &rig.host.queue, target, options).unwrap();
    let reversed = rh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 100.0, 0.0);
    rig.camera = Camera::new(looking_from(Vec3::Z * 50.0), reversed).unwrap();
    let mut preload = |effect: &Effect| {
        let mut encoder = rig.host.encoder();
        let outcome = Preload::new(&rig.host.renderer, &rig.scene, &rig.view, effect)
            .and_then(|preload| preload.finish(&mut encoder, &mut rig.scene));
        rig.host.finish(encoder);
        outcome
    };
    let [sparks, .., painted] = effects();
    assert!(preload(&painted).unwrap_err().to_string().contains("define_fragment"));
    preload(&sparks).unwrap();

    rig.spawn(Simulator::Gpu, sparks);
    rig.scene.advance(0.05).unwrap();
    assert!(rig.draw().sum().x > 0.0);
    assert_eq!((rig.view.stats().compiles, rig.view.stats().bakes), (0, 0));
}

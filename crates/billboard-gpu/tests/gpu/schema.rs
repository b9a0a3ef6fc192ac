//! Every field of the schema, present and future, on both simulators and every way of drawing.

#[path = "../../../billboard-core/tests/core/experiments.rs"]
mod experiments;

use self::experiments::{Experiments, OTHER, POWER, experiments};
use super::*;

/// What changes nothing by itself, or only in a scene that tests of its own set up.
const EXEMPT: [&str; 7] = [
    "Emitter.name",
    "Effect.parameters",
    "Parameter.name",
    "ParameterValue",
    "Budget.sleep_after",
    "Budget.priority",
    "Solid::Depth.thickness",
];

const BEHAVIOUR: &str = "
    fn update(particle: ptr<function, Particle>, context: Context) {
        particle.velocity.x = 9.0;
    }";
const FRAGMENT: &str = "
    fn shade(fragment: Fragment) -> vec4f {
        return fragment.color.bgra * billboard_sample(fragment, 1u, fragment.uv);
    }";

/// All that a host can tell about an effect.
#[derive(PartialEq)]
struct Outcome {
    particles: Vec<Particle>,
    events: usize,
    picture: Picture,
}

/// `FIELD=Force` narrows the run to the names that contain that.
fn chosen() -> Experiments {
    let part = std::env::var("FIELD").unwrap_or_default();
    let mut all = experiments();
    all.retain(|name, _| name.contains(&part) && !EXEMPT.contains(&name.as_str()));
    // Only the GPU meets a view's depth, so it has tests of its own.
    let meets_depth = |effect: &Effect| {
        let mut colliders = effect.emitters.iter().flat_map(|emitter| &emitter.colliders);
        colliders.any(|collider| matches!(collider.solid, Solid::Depth { .. }))
    };
    for effects in all.get_mut("Solid").into_iter().flatten() {
        effects.retain(|effect| !meets_depth(effect));
    }
    assert!(!all.is_empty(), "no field has `{part}` in its name");
    all
}

/// A view in which every field of a look can show.
fn furnished_rig() -> Rig {
    let mut rig = Rig::limited(wgpu::Limits::default());
    rig.retarget(wgpu::TextureFormat::Rgba16Float, 4);
    rig.canvas.background = wgpu::Color { r: 0.02, g: 0.02, b: 0.02, a: 0.0 };
    rig.camera = lens_camera(vec3(9.0, 6.0, 22.0));
    rig.add_wall(vec3(-20.0, 0.0, -1.0), vec2(40.0, 40.0));
    for stripe in -4..4 {
        rig.add_painted_wall(
            vec3(stripe as f32 * 6.0, 0.0, -20.0),
            vec2(3.0, 90.0),
            Color::rgb(0.05, 0.0, 0.1),
        );
    }
    rig.share_depth();
    rig.share_color();
    furnish(&mut rig);
    rig
}

/// Gives the scene all that an effect can refer to.
fn furnish(rig: &mut Rig) {
    let scene = &mut rig.scene;
    scene.set_fog(Fog::default().color(BLUE).density(0.01)).unwrap();
    scene.set_lighting(Lighting::default().sun(RED).toward_sun(Vec3::ONE)).unwrap();
    scene.define_cpu_behaviour(OTHER, |particles| particles.velocity[0].fill(9.0));
    scene.define_gpu_behaviour(OTHER, BEHAVIOUR).unwrap();
    scene.define_fragment(OTHER, FRAGMENT).unwrap();
    let textures =
        [OTHER, "another"].map(|name| [Texture::named(name), Texture::File(name.into())]);
    for (index, texture) in textures.into_iter().flatten().enumerate() {
        let texel = |x, y| Color::rgba(x as f32 / 64.0, y as f32 / 64.0, index as f32 / 4.0, 0.9);
        scene.set_image(texture, Image::from_fn(64, 64, texel).unwrap()).unwrap();
    }
}

/// Makes a renderer use shaders that can do nearly everything, where another specialises them.
fn preload_everything(rig: &mut Rig) {
    let look = Look::default()
        .texture(Texture::named(OTHER))
        .flipbook(Flipbook::default().blend(true))
        .orientation(Orientation::from(Mode::Axis(Vec3::Y)).pivot(Vec2::ONE))
        .outline(Outline::Diamond)
        .shading(Shading::NormalMap(Texture::Smoke))
        .far_fade(1.0..=2.0)
        .added_color(RED)
        .flip_x(true)
        .soft(1.0);
    let trail = Trail::default().look(Look::default().texture(Texture::Glow));
    let emitter = burst(1).color_random([(0.0, RED)]).look(look).trail(trail);
    let preload = Preload::new(&rig.host.renderer, &rig.scene, &rig.view, &emitter.into());
    let mut encoder = rig.host.encoder();
    preload.unwrap().finish(&mut encoder, &mut rig.scene).unwrap();
    rig.host.finish(encoder);
}

/// Moves and turns the effect, then leaves it alone so that it can coast.
fn play(rig: &mut Rig, simulator: Simulator, effect: &Effect, has_environment: bool) -> Outcome {
    let earlier: Vec<_> = rig.scene.playbacks().map(|(id, _)| id).collect();
    earlier.into_iter().for_each(|id| rig.scene.despawn(id).unwrap());
    let environment = rig.scene.environment_mut();
    let influences = has_environment.then(|| {
        let force = environment.add_force(Force::Acceleration(Vec3::X), Vec3::ZERO).unwrap();
        let ceiling = Collider::default().solid(Solid::Plane { normal: Vec3::NEG_Y });
        (force, environment.add_collider(ceiling, Vec3::Y * 5.0).unwrap())
    });
    // Tells the scene of the camera.
    rig.flush().unwrap();
    let id = rig.spawn(simulator, effect.clone());
    for step in 0..18 {
        if step == 3 && effect.pooled {
            rig.playback(id).fire(BurstOrigin::at(Vec3::Y).facing(Vec3::ONE).tint(GREEN)).unwrap();
        }
        if step == 5 {
            rig.playback(id).set_parameter(POWER, 99.0).ok();
        }
        if step < 6 {
            rig.playback(id).move_to(Vec3::X * 0.43 * step as f32).unwrap();
            rig.playback(id).turn_to(Quat::from_rotation_z(0.05 * step as f32)).unwrap();
        }
        rig.scene.advance(0.0331).unwrap();
    }
    if let Some((force, collider)) = influences {
        rig.scene.environment_mut().remove_force(force).unwrap();
        rig.scene.environment_mut().remove_collider(collider).unwrap();
    }
    let picture = rig.draw();
    Outcome { particles: rig.particles(id), events: rig.scene.drain_events().count(), picture }
}

fn assert_simulators_agree(name: &str, cpu: &Outcome, gpu: &Outcome) {
    // Rounding can send a particle past the other side of an edge, or change who finds room.
    let has_twin = |particle: &&Particle| {
        gpu.particles.iter().any(|twin| {
            (twin.emitter, twin.id) == (particle.emitter, particle.id)
                && twin.position.abs_diff_eq(particle.position, 0.01)
                && twin.velocity.abs_diff_eq(particle.velocity, 0.01)
        })
    };
    let twins = cpu.particles.iter().filter(has_twin).count();
    let most = cpu.particles.len().max(gpu.particles.len());
    assert!(most - twins <= most / 50, "{name}: {twins} of {most} particles agree");
    if twins == most {
        assert_eq!(cpu.events, gpu.events, "{name}");
        let error = cpu.picture.error(&gpu.picture);
        assert!(error < 0.01, "{name}: the simulators' pictures differ by {error}");
    }
}

fn assert_matrices_agree(name: &str, rig: &mut Rig, options: ViewOptions, expected: &Picture) {
    rig.set_options(options.orienting(Orienting::Matrices));
    let error = expected.error(&rig.draw());
    assert!(error < 0.01, "{name}: the picture differs by {error} with matrices");
    rig.set_options(options);
}

#[test]
fn every_field_matters_and_both_simulators_and_all_paths_agree_on_it() {
    let options = ViewOptions::default().resolution(Resolution::Half);
    let mut general = furnished_rig();
    general.set_options(options);
    preload_everything(&mut general);
    let mut rig = furnished_rig();
    rig.set_options(options);
    let mut idle = Vec::new();
    for (name, all) in chosen() {
        let has_environment = name.contains("environment");
        let telling = all.iter().find(|effects| {
            let play = |effect| play(&mut rig, Simulator::Cpu, effect, has_environment);
            let outcomes: Vec<_> = effects.iter().map(play).collect();
            (1..outcomes.len()).all(|index| !outcomes[..index].contains(&outcomes[index]))
        });
        let Some(effects) = telling else {
            idle.push(name);
            continue;
        };
        for effect in &effects[usize::from(name.contains('.'))..] {
            // The GPU side also sorts and resolves in compute shaders, and the CPU side does not.
            let gpu = play(&mut general, Simulator::Gpu, effect, has_environment);
            let cpu = play(&mut rig, Simulator::Cpu, effect, has_environment);
            assert_simulators_agree(&name, &cpu, &gpu);
            assert_matrices_agree(&name, &mut rig, options, &cpu.picture);
        }
    }
    assert!(idle.is_empty(), "changing {idle:?} changes nothing");
}

#[test]
fn splatting_agrees_with_drawing_on_every_field() {
    let mut rig = Rig::new();
    rig.camera = lens_camera(vec3(9.0, 6.0, 22.0));
    rig.share_depth();
    furnish(&mut rig);
    for (name, all) in chosen() {
        for effect in &all[0][1..] {
            let mut effect = effect.clone();
            effect.emitters.iter_mut().for_each(|emitter| emitter.look.blend = Blend::Additive);
            rig.set_options(ViewOptions::default());
            let drawn = play(&mut rig, Simulator::Cpu, &effect, false).picture;
            rig.set_options(ViewOptions::default().splat_size(16.0));
            let splatted = rig.draw();
            let error = if drawn == splatted { 0.0 } else { drawn.error(&splatted) };
            // Splats ignore perspective within a quad, which can win or lose a pixel.
            let allowed = 0.03 + 3.0 / drawn.sum().element_sum();
            assert!(error < allowed, "{name}: splats differ by {error}");
        }
    }
}

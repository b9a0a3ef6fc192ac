//! The host's own behaviours and fragment functions.

use super::*;

const STEER: &str = "
    // Names that the library uses too.
    const position = 2.0;
    struct Work { unit: f32 }
    fn unit(work: Work) -> f32 { return work.unit * position; }
    fn update(particle: ptr<function, Particle>, context: Context) {
        particle.velocity.x = unit(Work(context.parameters[5]));
        particle.tint = vec3(context.time, 1.0, 1.0);
        particle.alive = particle.position.x - context.origin.x < 3.0 || particle.id % 2 == 0;
    }";

fn steer(particles: &mut Particles<'_>) {
    for index in 0..particles.count() {
        particles.velocity[0][index] = 2.0 * particles.parameters[5];
        particles.tint[0][index] = particles.time;
        if particles.position[0][index] - particles.origin.x >= 3.0
            && particles.id(index).unwrap() % 2 == 1
        {
            particles.kill(index);
        }
    }
}

#[test]
fn a_behaviour_acts_alike_in_wgsl_and_in_rust() {
    let mut rig = Rig::new();
    let effect = Effect::from(burst(10).behaviour("steer"));
    assert!(
        rig.scene
            .spawn(&effect, Vec3::ZERO)
            .unwrap_err()
            .to_string()
            .contains("define_cpu_behaviour")
    );
    rig.scene.define_cpu_behaviour("steer", steer);
    let automatic = rig.spawn(Simulator::Auto, effect.clone());
    assert!(!rig.playback(automatic).is_on_gpu());
    assert!(
        rig.scene
            .set_simulator(automatic, Simulator::Gpu)
            .unwrap_err()
            .to_string()
            .contains("define_gpu_behaviour")
    );
    rig.scene.define_gpu_behaviour("other", STEER).unwrap();
    rig.scene.define_gpu_behaviour("steer", STEER).unwrap();
    for id in [automatic, rig.spawn(Simulator::Gpu, effect)] {
        rig.playback(id).restart();
        rig.playback(id).set_parameters([0.0, 0.0, 0.0, 0.0, 0.0, 2.5, 0.0, 0.0]).unwrap();
        rig.run_at(50.0, 1.0);
        let particles = rig.particles(id);
        assert_eq!(particles.len(), 5);
        assert!(
            particles
                .iter()
                .all(|p| (p.position.x - 4.9).abs() < 1e-3 && (p.color.r - 0.98).abs() < 1e-3),
            "{particles:?}"
        );
    }
}

#[test]
fn a_fragment_function_colours_particles_and_can_be_redefined() {
    everywhere(|rig| {
        let source = "fn shade(f: Fragment) -> vec4f {
            return vec4(f.uv, f.progress + f.parameters[1] + dpdx(f.uv.x), f.color.a);
        }";
        rig.scene.define_fragment("map", source).unwrap();
        let id = rig.spawn(
            Simulator::Auto,
            burst(1).life(2.0).size(20.0).look(Look::default().fragment("map")),
        );
        rig.playback(id).set_parameters([0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]).unwrap();
        rig.run(0.5);
        assert_color(rig.draw().at(4, 7), vec4(0.725, 0.125, 3.3, 1.0));
        rig.scene
            .define_fragment("map", "fn shade(f: Fragment) -> vec4f { return f.color * 0.5; }")
            .unwrap();
        assert_color(rig.draw().at(4, 7), Vec4::splat(0.5));
    });
}

#[test]
fn a_wgsl_mistake_is_reported_with_the_hosts_own_line() {
    let mut rig = Rig::new();
    let head = "fn update(particle: ptr<function, Particle>, context: Context) {";
    let mistakes = [
        (format!("{head}\n\n    particle.speed = 1.0;\n}}"), Some(3), "speed"),
        (format!("{head}\r\n    let x = ;\r\n}}"), Some(2), "expected"),
        (
            format!("{head}\n    let a = 1u;\n    let b = 2.0f;\n    let c = a + b;\n}}"),
            Some(4),
            "Add",
        ),
        (format!("enable f16;\n{head}}}"), Some(1), ""),
        (format!("{head}\n    discard;\n}}"), None, "stage"),
        (format!("var<private> total: f32;\n{head}}}"), None, "global variable"),
        ("fn step_it() {}".to_owned(), None, head.trim_end_matches(" {")),
    ];
    for (source, expected, hint) in mistakes {
        let error = rig.scene.define_gpu_behaviour("mine", &source).unwrap_err();
        let Error::Shader { name, line, .. } = &error else { panic!("{error}") };
        assert!(name == "mine" && *line == expected, "{error}");
        assert!(error.to_string().contains(hint), "{error}");
    }
    assert!(rig.scene.define_fragment("deep", &"(".repeat(60_000)).is_err());
    assert!(matches!(
        rig.scene.define_fragment("long", &" ".repeat(70_000)),
        Err(Error::Limit { .. })
    ));
}

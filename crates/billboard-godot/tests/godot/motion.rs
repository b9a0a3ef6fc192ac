//! Births and paths, against values worked out from what Godot's properties mean.

use billboard_core::Particle;
use glam::Vec3;

use crate::project::{assert_near, exact, gpu_scene, line, play};

const AT_ONCE: &str = "amount = 2000; one_shot = true; explosiveness = 1.0; lifetime = 2.0";
const WEIGHTLESS: &str = "gravity = Vector3(0, 0, 0)";

fn after(seconds: f32, node: &str, process: &str) -> Vec<Particle> {
    play(&exact(&(line(0.0, 1.0) + &gpu_scene(node, process, ""))), seconds)
}

fn launched(speed: f32) -> String {
    format!("{WEIGHTLESS}; spread = 0.0; initial_velocity_min = {speed}")
}

fn mean(particles: &[Particle], of: impl Fn(Vec3) -> f32) -> f32 {
    particles.iter().map(|own| of(own.position.as_vec3())).sum::<f32>() / particles.len() as f32
}

#[test]
fn what_is_left_out_has_godots_default() {
    let particles = after(0.51, "", "");
    assert_eq!(particles.len(), 5, "eight a second, and the first at once");
    let lowest = particles.iter().map(|own| own.position.y).fold(0.0, f64::min);
    assert!((lowest + 4.9 * 0.51 * 0.51).abs() < 1e-3, "{lowest}");
    assert_near(after(1.0, AT_ONCE, &launched(3.0))[0].velocity, [3.0, 0.0, 0.0], 1e-4);
}

#[test]
fn setting_one_end_of_a_range_pushes_the_other() {
    for (process, size) in [("scale_max = 0.5", 0.5), ("scale_min = 3.0", 3.0)] {
        assert!(after(0.1, AT_ONCE, process).iter().all(|own| own.size.x == size), "{process}");
    }
}

#[test]
fn explosiveness_squeezes_births_into_the_start_of_each_cycle() {
    let node = "amount = 10; lifetime = 2.0; explosiveness = 0.75";
    let counts = [0.12, 0.49, 1.9, 2.12, 3.0].map(|seconds| after(seconds, node, "").len());
    assert_eq!(counts, [3, 10, 10, 10, 10]);
    let once = format!("{node}; one_shot = true");
    assert_eq!([1.9, 2.12, 3.0].map(|seconds| after(seconds, &once, "").len()), [10, 7, 0]);
}

#[test]
fn speed_scale_and_preprocess_set_the_clock() {
    let node = format!("{AT_ONCE}; speed_scale = 2.0; preprocess = 0.5");
    let particles = after(0.25, &node, "spread = 0.0; initial_velocity_min = 3.0");
    assert_near(particles[0].position.as_vec3(), [3.0, -4.9, 0.0], 2e-3);
}

#[test]
fn the_spread_is_a_square_whose_pitch_a_gpu_node_squeezes() {
    let particles = after(1.0, AT_ONCE, &format!("{WEIGHTLESS}; initial_velocity_min = 1.0"));
    let most = |angle: fn(Vec3) -> f32| {
        particles.iter().map(|own| angle(own.velocity).to_degrees().abs()).fold(0.0, f32::max)
    };
    assert!((most(|own| own.z.atan2(own.x)) - 45.0).abs() < 0.3);
    assert!((most(|own| own.y.asin()) - 40.06).abs() < 0.3);
    assert!(most(|own| own.x.acos()) > 54.0, "the corners lie outside a cone");
}

#[test]
fn a_ball_is_dense_at_its_centre_and_a_box_is_given_by_half_sizes() {
    let within = |shape: &str| after(0.1, AT_ONCE, &format!("{WEIGHTLESS}; {shape}"));
    let ball = within("emission_shape = 1; emission_sphere_radius = 2.0");
    assert!((mean(&ball, Vec3::length) - 1.0).abs() < 0.04);
    let cuboid = within("emission_shape = 3; emission_box_extents = Vector3(4, 0, 1)");
    assert!((mean(&cuboid, |own| own.x.abs()) - 2.0).abs() < 0.08);
    let ring = within(
        "emission_shape = 6; emission_ring_axis = Vector3(1, 0, 0); emission_ring_height = 4.0; \
         emission_ring_inner_radius = 1.0",
    );
    assert!((mean(&ring, |own| own.x.abs()) - 1.0).abs() < 0.04);
    assert!((mean(&ring, |own| own.y.hypot(own.z)) - 1.0).abs() < 1e-3);
}

#[test]
fn damping_stops_a_particle_where_godots_steps_do() {
    let particles = after(1.0, AT_ONCE, &format!("{}; damping_min = 20.0", launched(6.0)));
    let stepped: f32 = (1..=9u8).map(|step| (6.0 - 20.0 * f32::from(step) / 30.0) / 30.0).sum();
    assert_near(particles[0].position.as_vec3(), [stepped, 0.0, 0.0], 0.02);
    assert_eq!(particles[0].velocity, Vec3::ZERO);
}

#[test]
fn a_curve_multiplies_its_range_over_life() {
    let process = r#"linear_accel_min = 8.0; linear_accel_curve = SubResource("c")"#;
    let particles = after(1.0, AT_ONCE, &format!("{}; {process}", launched(1.0)));
    assert_near(particles[0].velocity, [3.0, 0.0, 0.0], 0.05);
}

#[test]
fn scale_over_velocity_spans_five_metres_a_second_unless_it_is_set() {
    let curve = r#"scale_over_velocity_curve = SubResource("c")"#;
    let size = |more| after(0.5, AT_ONCE, &format!("{}; {curve}; {more}", launched(2.0)))[0].size.x;
    assert!((size("") - 0.4).abs() < 0.01);
    assert!((size("scale_over_velocity_max = 4.0") - 0.5).abs() < 0.01);
}

#[test]
fn a_cpu_node_in_2d_falls_down_the_screen_in_pixels() {
    let effect = exact(&format!(
        r#"[node name="Dust" type="CPUParticles2D"]; {AT_ONCE}; position = Vector2(10, 20)
        rotation = 1.5707964; spread = 0.0; initial_velocity_min = 100.0; scale_amount_min = 4.0"#
    ));
    let particle = play(&effect, 0.5)[0];
    assert_near(particle.position.as_vec3(), [10.0, 20.0 + 50.0 + 122.5, 0.0], 0.1);
    assert_eq!(particle.size.x, 4.0);
}

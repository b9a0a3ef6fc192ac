//! What joins nodes and files: transforms, instances, sub-emitters, colliders and attractors.

use billboard_core::Effect;
use billboard_godot::{Fidelity, Options, import};

use crate::project::*;

const ONE: &str = "amount = 1; one_shot = true; lifetime = 3.0";
const SHOT: &str = "gravity = Vector3(0, 0, 0); spread = 0.0; initial_velocity_min = 1.0";
/// A quarter turn about Y, which takes X to -Z, and a scale of 2.
const TURNED: &str = "transform = Transform3D(0, 0, 2, 0, 2, 0, -2, 0, 0, 10, 0, 0)";

fn turned_scene(node: &str) -> String {
    let moved = "transform = Transform3D(1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0)";
    gpu_scene(&format!("{ONE}; {moved}; {node}"), SHOT, "")
        .replace(r#"type="Node3D"]"#, &format!(r#"type="Node3D"]; {TURNED}"#))
}

#[test]
fn transforms_compose_and_scale_sizes_only_in_local_coordinates() {
    for (node, size) in [("", 1.0), ("local_coords = true", 2.0)] {
        let particle = play(&exact(&turned_scene(node)), 1.0)[0];
        assert_near(particle.position.as_vec3(), [10.0, 0.0, -4.0], 2e-3);
        assert_eq!(particle.size.x, size);
    }
}

#[test]
fn one_node_is_imported_without_its_transform() {
    let project = Project::new();
    let scene = project.scene("main.tscn", &turned_scene(""));
    let alone = import(&scene, &Options::default().node("Puffs")).unwrap();
    assert_near(play(&alone.effects()[0].effect, 1.0)[0].position.as_vec3(), [1.0, 0.0, 0.0], 1e-3);
    let error = import(&scene, &Options::default().node("Smoke")).unwrap_err();
    assert_says(error, &["no emitter at `Smoke`", "\"Puffs\""]);
}

#[test]
fn an_instance_is_placed_and_overridden_by_the_scene_that_holds_it() {
    let project = Project::new();
    project.scene("parts/puffs.tscn", &gpu_scene(ONE, SHOT, ""));
    let imported = project.import(&format!(
        r#"[ext_resource type="PackedScene" path="res://parts/puffs.tscn" id="s"]
        [node name="Level" type="Node3D"]
        [node name="First" parent="." instance=ExtResource("s")]
        [node name="Second" parent="." instance=ExtResource("s")]; {TURNED}
        [node name="Puffs" parent="Second" index="0"]; amount = 3; explosiveness = 1.0"#
    ));
    let paths: Vec<_> = imported.reports().iter().map(|report| &report.node).collect();
    assert_eq!(paths, ["First/Puffs", "Second/Puffs"]);
    let particles = play(&imported.effects()[0].effect, 1.0);
    assert_eq!(particles.len(), 4);
    assert_near(particles[3].position.as_vec3(), [10.0, 0.0, -2.0], 2e-3);
}

#[test]
fn a_resource_is_found_by_its_uid_when_its_path_is_stale() {
    let project = Project::new();
    project.put(
        "moved/renamed.tres",
        "[gd_resource type=\"ParticleProcessMaterial\" format=3 uid=\"uid://abc\"]\n\
         [resource]\ngravity = Vector3(0, 5, 0)\n",
    );
    let imported = project.import(
        r#"[ext_resource type="Material" uid="uid://abc" path="res://old.tres" id="p"]
        [node name="Puffs" type="GPUParticles3D"]; process_material = ExtResource("p")"#,
    );
    assert_eq!(first_emitter(&imported).gravity.y, 5.0);
}

#[test]
fn a_sub_emitter_is_born_where_its_parent_dies() {
    let process = format!("{SHOT}; sub_emitter_mode = 2; sub_emitter_amount_at_end = 5");
    let node = format!(r#"{ONE}; lifetime = 1.0; sub_emitter = NodePath("../Bits")"#);
    let child = r#"[sub_resource type="ParticleProcessMaterial" id="still"]
        gravity = Vector3(0, 0, 0); emission_shape = 3
        [node name="Bits" type="GPUParticles3D" parent="."]; process_material = SubResource("still")
        draw_pass_1 = SubResource("q")"#;
    let effect = exact(&(gpu_scene(&node, &process, "") + child));
    assert_eq!(play(&effect, 0.9).len(), 1);
    let bits = play(&effect, 1.5);
    assert_eq!(bits.len(), 5);
    bits.iter().for_each(|bit| assert_near(bit.position.as_vec3(), [1.0, 0.0, 0.0], 1e-3));
}

fn beside(class: &str, properties: &str, process: &str) -> Effect {
    let other = format!(
        r#"[node name="Other" type="{class}" parent="."]; {properties}
        transform = Transform3D(1, 0, 0, 0, 1, 0, 0, 0, 1, 2, 0, 0)"#
    );
    exact(&(gpu_scene(ONE, &format!("{SHOT}; {process}"), "") + &other))
}

#[test]
fn a_collider_bounces_or_kills_those_that_ask_for_it() {
    let wall =
        |properties, process| play(&beside("GPUParticlesCollisionBox3D", properties, process), 2.0);
    let bounced = wall("", "collision_mode = 1; collision_bounce = 0.5");
    assert_near(bounced[0].position.as_vec3(), [0.99 - 0.505, 0.0, 0.0], 0.01);
    assert!(wall("", "collision_mode = 2").is_empty());
    assert_eq!(wall("", "").len(), 1);
    assert_eq!(wall("cull_mask = 2", "collision_mode = 2").len(), 1);
}

#[test]
fn an_attractor_acts_only_within_its_bounds() {
    let effect = beside("GPUParticlesAttractorSphere3D", "strength = 3.0", "");
    assert_near(play(&effect, 0.95)[0].velocity, [1.0, 0.0, 0.0], 1e-4);
    // It fades to the edge, so it does 3 / 2 J/kg of work on the way in.
    let speeds = (10..25u8).map(|tenths| play(&effect, f32::from(tenths) / 10.0)[0].velocity.x);
    assert!((speeds.fold(0.0, f32::max) - 2.0).abs() < 0.1);
}

#[test]
fn what_cannot_be_read_is_explained_and_the_rest_imports() {
    let project = Project::new();
    project.put("old.tres", "[gd_resource type=\"ParticlesMaterial\" format=2]\n[resource]\n");
    let node = |name: &str, properties: &str| {
        format!(
            r#"[node name="{name}" type="GPUParticles3D" parent="."]
            process_material = SubResource("p"); draw_pass_1 = SubResource("q"); {properties}
            "#
        )
    };
    let resources = r#"[ext_resource type="ArrayMesh" path="res://rock.mesh" id="binary"]
        [ext_resource type="Material" path="res://old.tres" id="old"]
        [ext_resource type="Material" path="res://gone.tres" id="gone"]
        [sub_resource type="ShaderMaterial" id="shader"]
        "#;
    let imported = project.import(
        &[
            resources.to_owned(),
            gpu_scene("", "", ""),
            node("Shaded", r#"material_override = SubResource("shader")"#),
            node("Binary", r#"draw_pass_1 = ExtResource("binary")"#),
            node("Old", r#"process_material = ExtResource("old")"#),
            node("Gone", r#"material_override = ExtResource("gone")"#),
        ]
        .concat(),
    );
    assert_eq!(imported.reports()[0].fidelity(), Fidelity::Exact);
    let causes = ["custom shader", "is binary", "Godot 3", "`res://gone.tres`, which is missing"];
    for (report, cause) in imported.reports()[1..].iter().zip(causes) {
        assert_says(report, &["unsupported", cause]);
    }
    assert_eq!(imported.effects()[0].effect.emitters.len(), 5);
}

#[test]
fn a_scene_that_is_no_godot_4_text_is_refused_with_its_remedy() {
    let project = Project::new();
    let refusal =
        |bytes: &[u8]| import(project.put("a.tscn", bytes), &Options::default()).unwrap_err();
    assert_says(refusal(b"[gd_scene format=2]\n"), &["a.tscn", "Godot 3", "save it in Godot 4"]);
    assert_says(refusal(b"RSRC\0\0\0\0"), &["binary"]);
    assert_says(refusal(b""), &["a.tscn"]);
    assert_says(import(project.path("no.tscn"), &Options::default()).unwrap_err(), &["no.tscn"]);
}

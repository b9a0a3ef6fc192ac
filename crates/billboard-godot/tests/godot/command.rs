//! The command, as a user runs it.
#![cfg(feature = "command")]

use std::process::Command;

use crate::project::{Project, assert_says, gpu_scene};

/// Whether it succeeded, and all that it printed.
fn run(project: &Project, arguments: &str) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_billboard-godot"));
    let output = command.args(arguments.split(' ')).current_dir(project.path("")).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn it_reports_writes_and_replaces_only_by_force() {
    let project = Project::new();
    project.scene("fx.tscn", &gpu_scene("", "", ""));
    let (succeeded, text) = run(&project, "fx.tscn --out out");
    assert!(succeeded, "{text}");
    assert_says(text, &["Puffs (GPUParticles3D): exact", "fx.ron"]);

    project.scene("fx.tscn", &gpu_scene("amount = 9", "", ""));
    let (succeeded, text) = run(&project, "fx.tscn --out out");
    assert!(!succeeded);
    assert_says(text, &["exists already", "--force"]);
    assert!(run(&project, "fx.tscn --out out --force").0);
    assert!(run(&project, "fx.tscn --out alone --node Puffs").0);
    assert!(project.path("alone/Puffs.ron").exists());
}

#[test]
fn a_scene_with_no_particles_is_an_error() {
    let project = Project::new();
    project.scene("empty.tscn", r#"[node name="Root" type="Node3D"]"#);
    let (succeeded, text) = run(&project, "empty.tscn --out out");
    assert!(!succeeded && !project.path("out").exists());
    assert_says(text, &["no particle nodes"]);
}

//! A Godot project in a temporary folder, and playing what is imported from it.

use std::path::PathBuf;

use billboard_core::{Effect, Emitter, Particle, Simulation};
use billboard_godot::{Fidelity, Import, Options, import};
use glam::Vec3;

pub const HEADER: &str = "[gd_scene format=3]\n";

pub struct Project(pub tempfile::TempDir);

impl Project {
    pub fn new() -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.put("project.godot", "");
        project
    }

    /// The project is in `game`, so that there is an outside.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("game").join(name)
    }

    pub fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn put_image(&self, name: &str, width: u32, height: u32, color: [u8; 4]) {
        let path = self.put(name, "");
        image::RgbaImage::from_pixel(width, height, image::Rgba(color)).save(path).unwrap();
    }

    /// Semicolons stand for the ends of lines.
    pub fn scene(&self, name: &str, body: &str) -> PathBuf {
        self.put(name, format!("{HEADER}{}\n", body.replace("; ", "\n")))
    }

    pub fn import(&self, body: &str) -> Import {
        import(self.scene("main.tscn", body), &Options::default()).unwrap()
    }
}

/// The sections of a GPU node with a quad, given the properties of its three parts.
pub fn gpu_scene(node: &str, process: &str, material: &str) -> String {
    format!(
        r#"[sub_resource type="ParticleProcessMaterial" id="p"]; {process}
        [sub_resource type="StandardMaterial3D" id="m"]; {material}
        [sub_resource type="QuadMesh" id="q"]; material = SubResource("m")
        [node name="Root" type="Node3D"]
        [node name="Puffs" type="GPUParticles3D" parent="."]; process_material = SubResource("p")
        draw_pass_1 = SubResource("q"); {node}
        "#
    )
}

/// A curve texture with the id `c`, of a straight line.
pub fn line(from: f32, to: f32) -> String {
    let slope = to - from;
    format!(
        r#"[sub_resource type="Curve" id="line"]
        _data = [Vector2(0, {from}), 0.0, {slope}, 0, 0, Vector2(1, {to}), {slope}, 0.0, 0, 0]
        [sub_resource type="CurveTexture" id="c"]; curve = SubResource("line")
        "#
    )
}

/// The effect of a scene that has to import exactly.
pub fn exact(body: &str) -> Effect {
    let imported = Project::new().import(body);
    for report in imported.reports() {
        assert_eq!(report.fidelity(), Fidelity::Exact, "{report}");
    }
    imported.effects()[0].effect.clone()
}

pub fn first_emitter(imported: &Import) -> &Emitter {
    &imported.effects()[0].effect.emitters[0]
}

/// All that an import says.
pub fn said(imported: &Import) -> String {
    let reports = imported.reports().iter().map(ToString::to_string);
    reports.chain(imported.problems().iter().cloned()).collect::<Vec<_>>().join("\n")
}

pub fn play(effect: &Effect, seconds: f32) -> Vec<Particle> {
    let mut simulation = Simulation::new();
    let id = simulation.spawn(effect, Vec3::ZERO).unwrap();
    let steps = (seconds * 60.0).ceil();
    (0..steps as u32).for_each(|_| simulation.advance(seconds / steps).unwrap());
    simulation.playback(id).unwrap().particles().collect()
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: [f32; 3], tolerance: f32) {
    assert!(found.abs_diff_eq(expected.into(), tolerance), "{found}, not {expected:?}");
}

#[track_caller]
pub fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

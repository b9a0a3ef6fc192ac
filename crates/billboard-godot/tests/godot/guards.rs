//! The folder that is read, the files that are written, and the limits.

use billboard_godot::limits::{MAX_EMITTERS, MAX_FILE_BYTES, MAX_INSTANCE_DEPTH, MAX_NODES};
use billboard_godot::{Import, Options, import};

use crate::project::*;

fn with_texture(project: &Project, path: &str) -> Import {
    let image = format!("[ext_resource type=\"Texture2D\" path=\"{path}\" id=\"t\"]\n");
    project.import(&(image + &gpu_scene("", "", r#"albedo_texture = ExtResource("t")"#)))
}

/// A scene that holds another this many times.
fn holding(other: &str, times: usize) -> String {
    let instance =
        |index| format!("[node name=\"N{index}\" parent=\".\" instance=ExtResource(\"s\")]\n");
    format!(
        "[ext_resource type=\"PackedScene\" path=\"res://{other}.tscn\" id=\"s\"]\n\
         [node name=\"Root\" type=\"Node3D\"]\n{}",
        (0..times).map(instance).collect::<String>()
    )
}

#[test]
fn nothing_outside_the_project_is_read() {
    let project = Project::new();
    project.put_image("../outside.png", 2, 2, [255; 4]);
    let absolute = project.0.path().join("outside.png").display().to_string().replace('\\', "/");
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut paths =
        vec!["res://../outside.png", "../outside.png", "res://a/../../outside.png", &absolute];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, project.path("link.png")).unwrap();
        std::os::unix::fs::symlink(project.0.path(), project.path("up")).unwrap();
        paths.extend(["res://link.png", "res://up/outside.png"]);
    }
    for path in paths {
        let imported = with_texture(&project, path);
        assert_says(said(&imported), &["outside the project's folder"]);
        assert_eq!(imported.files().count(), 0, "{path}");
    }
}

#[test]
fn a_vector_image_cannot_bring_in_another_file() {
    let project = Project::new();
    project.put(
        "../red.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4">
        <rect width="4" height="4" fill="red"/></svg>"#,
    );
    let other = project.path("../red.svg");
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4">
        <image href="{}" width="4" height="4"/></svg>"#,
        other.display()
    );
    project.put("a.svg", svg);
    let imported = with_texture(&project, "res://a.svg");
    let image = image::load_from_memory(imported.files().next().unwrap().1).unwrap().into_rgb8();
    assert_eq!(image[(2, 2)].0, [0; 3]);
}

#[test]
fn a_file_is_replaced_only_when_that_is_asked_for() {
    let project = Project::new();
    project.put_image("puff.png", 2, 2, [255; 4]);
    let imported = with_texture(&project, "res://puff.png");
    let mine = project.put("out/main.ron", "mine");
    assert_says(imported.write(project.path("out")).unwrap_err(), &["main.ron", "exists already"]);
    assert_eq!(std::fs::read_to_string(&mine).unwrap(), "mine");
    assert!(!project.path("out/puff.png").exists());
    imported.overwrite(project.path("out")).unwrap();
    assert_says(std::fs::read_to_string(&mine).unwrap(), &["puff.png"]);
    assert_eq!(imported.write(project.path("out")).unwrap(), [mine], "equal files are no conflict");
}

#[test]
fn a_nodes_name_cannot_choose_where_files_go() {
    let project = Project::new();
    let scene = project.scene("main.tscn", r#"[node name="../../x" type="CPUParticles2D"]"#);
    let imported = import(scene, &Options::default().node(".")).unwrap();
    assert_eq!(imported.write(project.path("out")).unwrap(), [project.path("out/______x.ron")]);
}

#[test]
fn cycles_and_deep_instances_are_cut() {
    let project = Project::new();
    project.scene("other.tscn", &holding("main", 1));
    assert_says(said(&project.import(&holding("other", 1))), &["contains itself"]);
    for depth in 0..2 * MAX_INSTANCE_DEPTH {
        project.scene(&format!("{depth}.tscn"), &holding(&(depth + 1).to_string(), 1));
    }
    assert_says(said(&project.import(&holding("0", 1))), &["scenes deep"]);
}

#[test]
fn what_is_too_large_is_refused_with_its_limit() {
    let project = Project::new();
    let refusal = |name| import(project.path(name), &Options::default()).unwrap_err();
    for depth in 0..12 {
        project.scene(&format!("{depth}.tscn"), &holding(&(depth + 1).to_string(), 10));
    }
    assert_says(refusal("0.tscn"), &[&format!("over {MAX_NODES} nodes")]);

    project.scene("one.tscn", r#"[node name="Dust" type="CPUParticles2D"]"#);
    project.scene("many.tscn", &holding("one", MAX_EMITTERS + 1));
    assert_says(refusal("many.tscn"), &[&format!("over {MAX_EMITTERS} emitters"), "--node"]);
    let shared_out = project.import(&holding("one", 70));
    assert_eq!(shared_out.effects().iter().map(|own| own.effect.emitters.len()).sum::<usize>(), 70);

    std::fs::File::create(project.path("huge.tscn")).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    assert_says(refusal("huge.tscn"), &["64 MiB"]);
    project.put_image("wide.png", 8193, 1, [255; 4]);
    assert_says(said(&with_texture(&project, "res://wide.png")), &["8193 × 1"]);
}

#[test]
fn a_value_that_nests_without_end_spoils_only_its_property() {
    let nested = format!("amount = {}\nlifetime = 4.0", "[".repeat(100_000));
    let imported = Project::new().import(&gpu_scene(&nested, "", ""));
    assert_says(said(&imported), &["`amount`", "makes no sense"]);
    assert_eq!(first_emitter(&imported).life, 4.0.into());
}

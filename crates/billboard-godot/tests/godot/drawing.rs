//! Materials, colours, images and meshes.

use billboard_core::{Blend, Effect, Filter, Mode, Model, Section, Shading, Texture};
use billboard_godot::Fidelity;
use glam::{Vec3, Vec4};

use crate::project::*;

/// What sRGB's 0.5 is in linear light.
const HALF: f32 = 0.214;
const RAMP: &str = r#"[sub_resource type="Gradient" id="g"]
    colors = PackedColorArray(0.5, 0.5, 0.5, 1, 0.5, 0.5, 0.5, 0)
    [sub_resource type="GradientTexture1D" id="ramp"]; gradient = SubResource("g")
    "#;
const IMAGE: &str = "[ext_resource type=\"Texture2D\" path=\"res://art/puff.png\" id=\"t\"]\n";

fn color_at_midlife(process: &str, material: &str) -> Vec4 {
    let scene = RAMP.to_owned() + &gpu_scene("amount = 1", process, material);
    play(&exact(&scene), 0.5)[0].color.into()
}

#[test]
fn no_material_is_lit_and_opaque_and_ignores_the_particles_colour() {
    let look = exact(&gpu_scene("", "", "")).emitters.remove(0).look;
    assert_eq!((look.blend, look.shading), (Blend::Cutout(0.0), Shading::Flat));
    assert!(matches!(look.orientation.mode, Mode::Fixed(_)));
    assert_eq!(color_at_midlife("color = Color(1, 0, 0, 0.5)", ""), Vec4::ONE);
}

#[test]
fn colours_are_srgb_but_ramps_are_linear() {
    let shown = "transparency = 1; vertex_color_use_as_albedo = true";
    let ramp = r#"color_ramp = SubResource("ramp")"#;
    for (process, material, red, opacity) in [
        ("color = Color(0.5, 1, 1, 0.5)", shown, HALF, 0.5),
        (ramp, shown, 0.5, 0.5),
        (ramp, &format!("{shown}; vertex_color_is_srgb = true"), HALF, 0.5),
        (ramp, "vertex_color_use_as_albedo = true", 0.5, 1.0),
        ("", "albedo_color = Color(0.5, 1, 1, 1)", HALF, 1.0),
    ] {
        let color = color_at_midlife(process, material);
        assert!((color.x - red).abs() < 0.005, "{process}, {material}: {color}");
        assert!((color.w - opacity).abs() < 0.01, "{process}, {material}: {color}");
    }
}

#[test]
fn a_billboard_turns_clockwise_and_keeps_its_scale_only_if_asked() {
    let emitter = |material| {
        exact(&gpu_scene("", "scale_min = 3.0; angle_min = 30.0", material)).emitters.remove(0)
    };
    let plain = emitter("billboard_mode = 3");
    assert_eq!((plain.size, plain.roll), (1.0.into(), (-30.0).into()));
    assert_eq!(emitter("billboard_mode = 3; billboard_keep_scale = true").size, 3.0.into());
    assert_eq!(emitter("billboard_mode = 1").roll, 0.0.into());
}

#[test]
fn a_curve_with_flat_ends_eases_in_few_keys() {
    let curve = r#"[sub_resource type="Curve" id="s"]
        _data = [Vector2(0, 0), 0.0, 0.0, 0, 0, Vector2(1, 2), 0.0, 0.0, 0, 0]
        [sub_resource type="CurveTexture" id="c"]; curve = SubResource("s")
        "#;
    let scene = gpu_scene("amount = 1", r#"scale_curve = SubResource("c")"#, "");
    let effect = exact(&(curve.to_owned() + &scene));
    assert_eq!(effect.emitters[0].size_over_life.keys.len(), 2);
    assert!((play(&effect, 0.25)[0].size.x - 2.0 * 0.156_25).abs() < 0.005);
}

#[test]
fn an_image_is_copied_beside_a_short_file_that_loads() {
    let project = Project::new();
    project.put_image("art/puff.png", 8, 4, [255; 4]);
    let material = r#"albedo_texture = ExtResource("t"); texture_filter = 0; billboard_mode = 3
        particles_anim_h_frames = 2; transparency = 1; blend_mode = 1; shading_mode = 0"#;
    let scene = IMAGE.to_owned() + &gpu_scene("", "anim_speed_min = 1.0", material);
    let written = project.import(&scene).write(project.path("out")).unwrap();
    assert_eq!(written, [project.path("out/main.ron")]);
    assert!(std::fs::read_to_string(&written[0]).unwrap().lines().count() < 20);
    let look = Effect::load(&written[0]).unwrap().emitters.remove(0).look;
    assert_eq!(look.texture, Some(Texture::File(project.path("out/puff.png"))));
    assert_eq!((look.blend, look.filter), (Blend::Additive, Filter::Nearest));
    assert_eq!(look.flipbook.map(|book| (book.columns, book.rows)), Some((2, 1)));
    let bytes = |name| std::fs::read(project.path(name)).unwrap();
    assert_eq!(bytes("out/puff.png"), bytes("art/puff.png"));
}

#[test]
fn a_sprite_in_2d_is_as_large_as_its_image_and_adds_what_godot_adds() {
    let project = Project::new();
    project.put_image("art/puff.png", 8, 4, [255, 255, 255, 51]);
    let imported = project.import(&format!(
        r#"{IMAGE}[sub_resource type="CanvasItemMaterial" id="m"]; blend_mode = 1
        [node name="Dust" type="CPUParticles2D"]; texture = ExtResource("t"); scale_amount_min = 2.0
        material = SubResource("m"); modulate = Color(0.5, 1, 1, 1)"#
    ));
    let emitter = first_emitter(&imported);
    assert!(imported.effects()[0].is_2d);
    assert_eq!((emitter.size, emitter.aspect), (16.0.into(), 0.5));
    let image = image::load_from_memory(imported.files().next().unwrap().1).unwrap().into_rgba8();
    assert_eq!(image[(0, 0)].0, [51, 51, 51, 255]);
    // Godot adds 0.2 × 0.5 in sRGB. In linear light, 0.1 is 0.01002 and 0.2 is 0.03310.
    assert!((emitter.color.r - 0.01002 / 0.03310).abs() < 0.002, "{:?}", emitter.color);
}

#[test]
fn generated_and_vector_images_are_baked() {
    let project = Project::new();
    project.put(
        "art/puff.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="6" height="4">
        <rect width="3" height="4" fill="red"/></svg>"#,
    );
    let baked = |resources: &str, reference: &str| {
        let material = format!("transparency = 1; albedo_texture = {reference}");
        let imported = project.import(&(resources.to_owned() + &gpu_scene("", "", &material)));
        image::load_from_memory(imported.files().next().unwrap().1).unwrap().into_rgba8()
    };
    let radial = r#"[sub_resource type="Gradient" id="g"]
        [sub_resource type="GradientTexture2D" id="t"]; gradient = SubResource("g"); fill = 1
        width = 33; height = 33; fill_from = Vector2(0.5, 0.5); fill_to = Vector2(1, 0.5)
        "#;
    let disc = baked(radial, r#"SubResource("t")"#);
    assert_eq!([(16, 16), (16, 8), (0, 0)].map(|place| disc[place].0[0]), [0, 128, 255]);
    let drawn = baked(&IMAGE.replace("png", "svg"), r#"ExtResource("t")"#);
    assert_eq!([drawn[(1, 1)].0, drawn[(4, 1)].0], [[255, 0, 0, 255], [0; 4]]);
}

#[test]
fn meshes_become_models_and_trail_meshes_become_trails() {
    let with = |class: &str, mesh: &str, node: &str| {
        let scene = gpu_scene(node, "", "use_particle_trails = true").replace("QuadMesh", class);
        let scene = scene.replace(r#"id="q"]"#, &format!(r#"id="q"]; {mesh}"#));
        exact(&scene).emitters.remove(0)
    };
    let cuboid = with("BoxMesh", "size = Vector3(1, 2, 3)", "").mesh.unwrap().model;
    assert_eq!(cuboid, Some(Model::Box { size: Vec3::new(1.0, 2.0, 3.0) }));
    let quad = with("QuadMesh", "size = Vector2(2, 1)", "");
    assert_eq!((quad.size, quad.aspect, quad.mesh), (2.0.into(), 0.5, None));
    let node = "trail_enabled = true; trail_lifetime = 0.4";
    let tube = with("TubeTrailMesh", "radius = 0.1; radial_steps = 5", node);
    assert_eq!(tube.size, 0.2.into());
    let trail = tube.trail.unwrap();
    assert_eq!((trail.section, trail.seconds), (Section::Tube { sides: 5 }, 0.4));
}

#[test]
fn whatever_is_not_carried_over_is_named() {
    let project = Project::new();
    let imported = project.import(&gpu_scene(
        "amount = \"many\"; from_the_future = 1",
        "turbulence_enabled = true",
        "clearcoat_enabled = true",
    ));
    let report = &imported.reports()[0];
    assert_eq!(report.fidelity(), Fidelity::Approximate);
    let mut named: Vec<_> = report.notes.iter().map(|note| note.property.as_str()).collect();
    named.sort_unstable();
    let clearcoat = "draw_pass_1.material.clearcoat_enabled";
    assert_eq!(
        named,
        ["amount", clearcoat, "from_the_future", "process_material.turbulence_enabled"]
    );
}

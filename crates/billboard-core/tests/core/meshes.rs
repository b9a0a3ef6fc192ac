//! Built-in meshes against their areas and volumes, and mesh files.

use std::f32::consts::PI;
use std::path::Path;

use billboard_core::glam::{vec2, vec3};
use billboard_core::internal::PlaybackInternals;

use super::*;

fn triangles_of(model: Model) -> Result<Mesh> {
    let mut simulation = Simulation::new();
    let id = simulation.spawn(&burst(1).mesh(model).into(), Vec3::ZERO)?;
    Ok(simulation.playback(id)?.compiled().emitters[0].mesh.clone().unwrap())
}

fn area(mesh: &Mesh) -> f32 {
    mesh.faces().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

/// It is positive only if the triangles are anticlockwise from outside.
fn volume(mesh: &Mesh) -> f32 {
    mesh.faces().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn built_in_meshes_have_their_areas_and_volumes_and_face_outward() {
    let cylinder =
        |taper, open| Model::Cylinder { radius: 3.0, taper, height: 4.0, open, segments: 64 };
    let circle = (0..=31).map(|step| {
        let angle = 2.0 * PI * (step % 31) as f32 / 31.0;
        vec2(3.0 + angle.sin(), angle.cos())
    });
    let cases = [
        (Model::Ring { radius: 2.0, inner_radius: 1.0, arc: 120.0, segments: 40 }, PI, 0.0),
        (cylinder(1.0, false), 42.0 * PI, 36.0 * PI),
        (cylinder(0.0, false), 24.0 * PI, 12.0 * PI),
        (cylinder(1.0, true), 24.0 * PI, 24.0 * PI),
        (Model::Sphere { radius: 3.0, segments: 64 }, 36.0 * PI, 36.0 * PI),
        (Model::Box { size: vec3(1.0, 2.0, 3.0) }, 22.0, 6.0),
        (Model::Lathe { outline: circle.collect(), segments: 64 }, 12.0 * PI * PI, 6.0 * PI * PI),
    ];
    for (model, expected_area, expected_volume) in cases {
        let mesh = triangles_of(model.clone()).unwrap();
        assert!((area(&mesh) / expected_area - 1.0).abs() < 0.01, "{model:?}: {}", area(&mesh));
        assert!((volume(&mesh) - expected_volume).abs() <= 0.012 * expected_volume, "{model:?}");
        for (corners, [a, b, c]) in mesh.triangles.iter().zip(mesh.faces()) {
            let face = (b - a).cross(c - a).normalize();
            assert!(
                corners.iter().all(|&own| mesh.normals[own as usize].dot(face) > 0.98),
                "{model:?}"
            );
        }
    }
}

#[test]
fn a_model_with_too_many_triangles_is_refused() {
    let outline = (0..60).map(|step| vec2(1.0, -step as f32)).collect();
    let error = triangles_of(Model::Lathe { outline, segments: 200 }).unwrap_err().to_string();
    assert!(error.contains("emitters[0].mesh") && error.contains("4096"), "{error}");
}

const SQUARE: &str = "mtllib none.mtl\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\n\
    vt 0 0\nvt 1 1\nvn 0 0 1\nusemtl gone\nf 1/1/1 2/1/1 3/2/1 -1/2/1\n";

#[test]
fn an_obj_file_is_indexed_found_beside_its_effect_and_read_again_when_it_changes() {
    let mesh = Mesh::decode("square", SQUARE.as_bytes()).unwrap();
    assert_eq!((mesh.positions.len(), mesh.triangles.len(), area(&mesh)), (4, 2, 2.0));
    assert_eq!(mesh.uvs[0], vec2(0.0, 1.0));

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join("square.obj"), SQUARE).unwrap();
    let text = r#"(version: 2, emitters: [(rate: 900, shape: Mesh((model: File("square.obj"))))])"#;
    std::fs::write(folder.join("square.ron"), text).unwrap();
    let effect = Effect::load(folder.join("square.ron")).unwrap();
    let widest = |stage: &mut Stage| {
        stage.run(0.5).particles().iter().map(|own| own.position.x).fold(0.0, f64::max)
    };
    let mut stage = Stage::new(effect.clone());
    assert!((1.9..=2.0).contains(&widest(&mut stage)));

    std::fs::write(folder.join("square.obj"), SQUARE.replace("v 2", "v 20")).unwrap();
    stage.simulation.replace_effect(stage.id, &effect).unwrap();
    assert!(widest(&mut stage) > 19.0);

    std::fs::remove_file(folder.join("square.obj")).unwrap();
    let error = stage.simulation.spawn(&effect, Vec3::ZERO).unwrap_err().to_string();
    assert!(error.contains("square.obj") && error.contains("check the path"), "{error}");
}

/// One triangle under two nodes, of which one mirrors it. `buffer` goes into its description.
#[cfg(feature = "gltf")]
fn gltf_parts(buffer: &str) -> (String, Vec<u8>) {
    let json = r#"{"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": [{"children": [1], "translation": [0, 0, 5]}, {"mesh": 0, "scale": [-2, 1, 1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5121,
                "count": 3, "type": "SCALAR"}],
        "bufferViews": [{"buffer": 0, "byteLength": 40}], "buffers": [{@"byteLength": 40}]}"#;
    let corners =
        [Vec3::ZERO, Vec3::X, Vec3::Y].map(|corner| corner.to_array().map(f32::to_le_bytes));
    (json.replace('@', buffer), [corners.as_flattened().as_flattened(), &[0, 1, 2, 0]].concat())
}

#[cfg(feature = "gltf")]
fn glb() -> Vec<u8> {
    let (json, binary) = gltf_parts("");
    let word = |number: usize| (number as u32).to_le_bytes();
    let length = word(28 + json.len() + binary.len());
    let head = [*b"glTF", word(2), length, word(json.len()), *b"JSON"].concat();
    [&head, json.as_bytes(), &word(binary.len()), b"BIN\0", &binary].concat()
}

#[cfg(feature = "gltf")]
#[test]
fn gltf_nodes_place_their_triangles_wherever_the_buffer_is() {
    use base64::Engine;

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (json, binary) = gltf_parts(r#""uri": "the%20buffer.bin","#);
    std::fs::write(folder.join("the buffer.bin"), &binary).unwrap();
    std::fs::write(folder.join("wedge.gltf"), &json).unwrap();
    let encoded = base64::engine::general_purpose::STANDARD.encode(binary);
    let (embedded, _) =
        gltf_parts(&format!(r#""uri": "data:application/octet-stream;base64,{encoded}","#));
    let meshes = [
        Mesh::load(folder.join("wedge.gltf")),
        Mesh::decode("", embedded.as_bytes()),
        Mesh::decode("", &glb()),
    ];
    for mesh in meshes {
        let expected = [Vec3::ZERO, Vec3::Y, Vec3::X * -2.0].map(|corner| corner + Vec3::Z * 5.0);
        assert_eq!(mesh.unwrap().faces().collect::<Vec<_>>(), [expected]);
    }
    for (bad, advice) in [
        (json.replace("the%20", "../"), "outside its folder"),
        (embedded.replace("[1]", "[0]"), "simplify"),
        (embedded.replace(": 36", ": 39"), "does not fit"),
    ] {
        let error = Mesh::decode("bad", bad.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn mutant_mesh_files_load_or_are_refused() {
    let mut rng = fastrand::Rng::with_seed(1);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(4000, |rounds| rounds.parse().unwrap());
    let seeds = [
        SQUARE.as_bytes().to_vec(),
        #[cfg(feature = "gltf")]
        glb(),
    ];
    let mut loaded = 0;
    for round in 0..rounds {
        let mut bytes = seeds[round % seeds.len()].clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            bytes[at] =
                if rng.bool() { rng.u8(..) } else { rng.choice(*b"0123456789-/ \n").unwrap() };
        }
        if let Ok(mesh) = Mesh::decode("mutant", &bytes) {
            Effect::from(burst(1).mesh(mesh)).validate().unwrap();
            loaded += 1;
        }
    }
    assert!(loaded > rounds / 50 && loaded < rounds, "{loaded}");
}

//! Wavefront OBJ.

use glam::{Vec3, vec2};

use super::parts::Parts;

pub fn parse(bytes: &[u8]) -> Result<Parts, String> {
    // Names and comments can be in any encoding.
    let text = String::from_utf8_lossy(bytes);
    let no_materials = |_: &_| Ok(Default::default());
    let loaded = tobj::load_obj_buf(&mut text.as_bytes(), &tobj::GPU_LOAD_OPTIONS, no_materials);
    let (models, _) =
        loaded.map_err(|error| format!("is not valid OBJ ({error}); export it again"))?;
    let vectors =
        |numbers: &[f32]| numbers.as_chunks().0.iter().copied().map(Vec3::from_array).collect();
    let mut all = Parts::default();
    for tobj::Model { mesh, .. } in models {
        // OBJ counts from the bottom of the texture.
        let uvs = mesh.texcoords.as_chunks().0.iter().map(|&[u, v]| vec2(u, 1.0 - v));
        let has_all_uvs = 3 * uvs.len() == mesh.positions.len();
        all.append(Parts {
            positions: vectors(&mesh.positions),
            normals: vectors(&mesh.normals),
            uvs: uvs.filter(|_| has_all_uvs).collect(),
            triangles: mesh.indices.as_chunks().0.to_vec(),
        });
    }
    Ok(all)
}

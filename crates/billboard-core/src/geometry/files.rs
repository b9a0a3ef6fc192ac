//! Reads mesh files.

use std::io::Read;
use std::path::Path;

use super::obj;
use crate::effect::Mesh;
use crate::error::{Error, Result};
use crate::find_file::find_file;
use crate::limits::MAX_MESH_FILE_BYTES;
use crate::schema::data::Data;

impl Mesh {
    /// Reads an OBJ file or, with the `gltf` feature, a glTF or GLB file, whatever its extension.
    /// All its triangles become one mesh, placed as its nodes say. Materials are left out.
    ///
    /// # Errors
    /// [`Error::File`] if it is missing, corrupt or too large.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let beside = |name: &str| read(&folder.join(name));
        let mesh = read(path).and_then(|bytes| parse(&bytes, &beside));
        mesh.map_err(|problem| in_file(path.display(), problem))
    }

    /// Decodes the bytes of a file that [`load`](Self::load) reads, and that names no other.
    /// `name` is for error messages.
    ///
    /// # Errors
    /// [`Error::File`] if they are corrupt or too many.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let beside = |_: &str| Err("is a separate file; export the mesh as GLB".to_owned());
        parse(bytes, &beside).map_err(|problem| in_file(name, problem))
    }
}

fn in_file(name: impl ToString, problem: String) -> Error {
    Error::File { file: name.to_string(), line: None, field: String::new(), problem }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("cannot be read ({error}); check the path");
    let path = find_file(path).map_err(unreadable)?;
    // Opening a pipe would wait for ever.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err("is not a file; check the path".into());
    }
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(unreadable)?;
    file.take(MAX_MESH_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

#[cfg_attr(not(feature = "gltf"), expect(unused_variables, reason = "only glTF names other files"))]
fn parse(bytes: &[u8], beside: &dyn Fn(&str) -> Result<Vec<u8>, String>) -> Result<Mesh, String> {
    if bytes.len() > MAX_MESH_FILE_BYTES {
        return Err(format!("is larger than {} MiB; simplify the mesh", MAX_MESH_FILE_BYTES >> 20));
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let is_gltf = bytes.starts_with(b"glTF") || bytes.trim_ascii_start().starts_with(b"{");
    let parts = match is_gltf {
        #[cfg(feature = "gltf")]
        true => super::gltf::parse(bytes, beside)?,
        #[cfg(not(feature = "gltf"))]
        true => return Err("is glTF; enable the `gltf` feature, or export it as OBJ".into()),
        false => obj::parse(bytes)?,
    };
    if parts.triangles.is_empty() {
        return Err("has no triangles; give an OBJ, glTF or GLB file with faces".into());
    }
    let mesh = parts.finish();
    mesh.first_problem().map(|()| mesh).map_err(|problem| problem.to_string())
}

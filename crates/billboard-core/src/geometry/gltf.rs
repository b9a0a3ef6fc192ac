//! glTF 2. The crate's own validation and readers can panic on a corrupt file, so every index and
//! offset is checked here.

use base64::Engine;
use glam::{Mat3, Mat4, Quat, Vec2, Vec3};
use gltf::json::accessor::{ComponentType, GenericComponentType};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, Node, Root};

use super::parts::Parts;
use crate::effect::mesh::MOST_VERTICES;
use crate::limits::MAX_MESH_FILE_BYTES;

/// Nodes and primitives. It also ends a cycle.
const MOST_VISITS: usize = 65_536;

type Outcome<T> = Result<T, String>;

fn corrupt(what: impl std::fmt::Display) -> String {
    format!("is not valid glTF ({what}); export it again")
}

fn too_large() -> String {
    format!("has more than {MOST_VERTICES} vertices or {MOST_VISITS} parts; simplify the mesh")
}

struct Document {
    root: Root,
    buffers: Vec<Vec<u8>>,
}

pub fn parse(bytes: &[u8], beside: &dyn Fn(&str) -> Outcome<Vec<u8>>) -> Outcome<Parts> {
    let document = Document::open(bytes, beside)?;
    let root = &document.root;
    let scene = root.scene.and_then(|scene| root.get(scene)).or(root.scenes.first());
    let mut all = Parts::default();
    let Some(scene) = scene else {
        for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives).take(MOST_VISITS) {
            document.add(primitive, Mat4::IDENTITY, &mut all)?;
        }
        return Ok(all);
    };
    let mut waiting: Vec<_> = scene.nodes.iter().map(|&node| (node, Mat4::IDENTITY)).collect();
    let mut visits = 0;
    while let Some((node, parent)) = waiting.pop() {
        let node = root.get(node).ok_or_else(|| corrupt("a node is missing"))?;
        let transform = parent * transform_of(node);
        let children = node.children.as_deref().unwrap_or_default();
        let mesh = node.mesh.and_then(|mesh| root.get(mesh));
        let primitives = mesh.map_or(&[][..], |mesh| &mesh.primitives);
        visits += children.len() + primitives.len();
        if visits > MOST_VISITS {
            return Err(too_large());
        }
        primitives.iter().try_for_each(|primitive| document.add(primitive, transform, &mut all))?;
        waiting.extend(children.iter().map(|&child| (child, transform)));
    }
    Ok(all)
}

fn transform_of(node: &Node) -> Mat4 {
    let scale = node.scale.map_or(Vec3::ONE, Vec3::from);
    let rotation = node.rotation.map_or(Quat::IDENTITY, |own| Quat::from_array(own.0).normalize());
    let translation = node.translation.map_or(Vec3::ZERO, Vec3::from);
    let composed = Mat4::from_scale_rotation_translation(scale, rotation, translation);
    node.matrix.as_ref().map_or(composed, Mat4::from_cols_array)
}

impl Document {
    fn open(bytes: &[u8], beside: &dyn Fn(&str) -> Outcome<Vec<u8>>) -> Outcome<Self> {
        let (root, mut embedded) = match bytes.strip_prefix(b"glTF") {
            // A length below that of the header would overflow in the crate.
            Some([_, _, _, _, 0..12, 0, 0, 0, ..]) => return Err(corrupt("its length is wrong")),
            Some(_) => {
                let container = gltf::Glb::from_slice(bytes).map_err(corrupt)?;
                (Root::from_slice(&container.json), container.bin)
            }
            None => (Root::from_slice(bytes), None),
        };
        let root = root.map_err(corrupt)?;
        let is_geometry = |name: &&String| !name.contains("material") && !name.contains("texture");
        if let Some(extension) = root.extensions_required.iter().find(is_geometry) {
            return Err(format!("needs `{extension}`; export it without compression"));
        }
        let mut buffers: Vec<Vec<u8>> = Vec::new();
        let mut total = 0;
        for buffer in &root.buffers {
            let bytes = match buffer.uri.as_deref() {
                None => embedded.take().unwrap_or_default().into_owned(),
                Some(uri) => fetch(uri, beside)?,
            };
            total += bytes.len();
            if total > MAX_MESH_FILE_BYTES {
                return Err(format!(
                    "has over {} MiB of buffers; simplify it",
                    MAX_MESH_FILE_BYTES >> 20
                ));
            }
            buffers.push(bytes);
        }
        Ok(Self { root, buffers })
    }

    /// The elements of an accessor, with integers scaled to 1 where it says so.
    fn numbers<const N: usize>(&self, accessor: Index<Accessor>) -> Outcome<Vec<[f32; N]>> {
        let wrong = || corrupt("an accessor does not fit its buffer");
        let accessor = self.root.get(accessor).ok_or_else(wrong)?;
        if accessor.sparse.is_some() {
            return Err("has a sparse accessor; export it without shape keys".into());
        }
        if accessor.count.0 > MOST_VERTICES as u64 {
            return Err(too_large());
        }
        let view = accessor.buffer_view.and_then(|view| self.root.get(view)).ok_or_else(wrong)?;
        let Valid(GenericComponentType(kind)) = accessor.component_type else {
            return Err(wrong());
        };
        let offsets =
            [view.byte_offset, accessor.byte_offset].map(|own| own.map_or(0, |own| own.0));
        let start = usize::try_from(offsets[0].saturating_add(offsets[1])).map_err(|_| wrong())?;
        let buffer = self.buffers.get(view.buffer.value()).ok_or_else(wrong)?;
        let bytes = buffer.get(start..).ok_or_else(wrong)?;
        let size = kind.size();
        let stride = view.byte_stride.map_or(N * size, |stride| stride.0);
        let scale = |most: f32| if accessor.normalized { most.recip() } else { 1.0 };
        let number = |at: usize| {
            Some(match (kind, bytes.get(at..)?.get(..size)?) {
                (ComponentType::U8, &[a]) => f32::from(a) * scale(255.0),
                (ComponentType::U16, &[a, b]) => {
                    f32::from(u16::from_le_bytes([a, b])) * scale(65535.0)
                }
                (ComponentType::U32, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]) as f32,
                (ComponentType::F32, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]),
                _ => return None,
            })
        };
        let element = |index: usize| {
            let mut element = [0.0; N];
            for (part, value) in element.iter_mut().enumerate() {
                *value = number(index.checked_mul(stride)?.checked_add(part * size)?)?;
            }
            Some(element)
        };
        (0..accessor.count.0 as usize).map(element).collect::<Option<_>>().ok_or_else(wrong)
    }

    fn attribute<const N: usize>(
        &self,
        primitive: &Primitive,
        name: Semantic,
    ) -> Outcome<Vec<[f32; N]>> {
        primitive.attributes.get(&Valid(name)).map_or(Ok(Vec::new()), |&own| self.numbers(own))
    }

    /// Points and lines add nothing.
    fn add(&self, primitive: &Primitive, transform: Mat4, all: &mut Parts) -> Outcome<()> {
        let positions = self.attribute(primitive, Semantic::Positions)?;
        let indices: Vec<u32> = match primitive.indices {
            Some(own) => self.numbers(own)?.into_iter().map(|[index]| index as u32).collect(),
            None => (0..positions.len() as u32).collect(),
        };
        let runs = indices.windows(3).zip(0..);
        let mut triangles: Vec<[u32; 3]> = match primitive.mode {
            Valid(Mode::Triangles) => indices.as_chunks().0.to_vec(),
            Valid(Mode::TriangleStrip) => {
                runs.map(|(run, n)| [run[0], run[1 + n % 2], run[2 - n % 2]]).collect()
            }
            Valid(Mode::TriangleFan) => runs.map(|(run, _)| [indices[0], run[1], run[2]]).collect(),
            _ => Vec::new(),
        };
        if transform.determinant() < 0.0 {
            triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        let for_normals = Mat3::from_mat4(transform).inverse().transpose();
        let normals = self.attribute(primitive, Semantic::Normals)?.into_iter();
        all.append(Parts {
            positions: positions
                .into_iter()
                .map(|own| transform.transform_point3(own.into()))
                .collect(),
            normals: normals
                .map(|own| (for_normals * Vec3::from(own)).normalize_or(Vec3::Y))
                .collect(),
            uvs: self
                .attribute(primitive, Semantic::TexCoords(0))?
                .into_iter()
                .map(Vec2::from)
                .collect(),
            triangles,
        });
        let most = all.positions.len().max(all.normals.len()).max(all.triangles.len());
        if most > MOST_VERTICES { Err(too_large()) } else { Ok(()) }
    }
}

/// A buffer that is in its URI, or in a file within the glTF file's folder.
fn fetch(uri: &str, beside: &dyn Fn(&str) -> Outcome<Vec<u8>>) -> Outcome<Vec<u8>> {
    if let Some((_, encoded)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        return base64::engine::general_purpose::STANDARD.decode(encoded).map_err(corrupt);
    }
    let name = unescaped(uri);
    let leaves =
        name.contains(':') || name.split(['/', '\\']).any(|part| part == ".." || part.is_empty());
    if leaves {
        return Err(format!("names the buffer `{name:.80}` outside its folder; export it as GLB"));
    }
    beside(&name).map_err(|problem| format!("names the buffer `{name:.80}`, which {problem}"))
}

/// Decodes `%20` and the like.
fn unescaped(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

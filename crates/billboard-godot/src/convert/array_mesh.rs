//! Meshes that a scene holds as bytes.

use std::fmt::Write;

use billboard_core::limits::MAX_MESH_TRIANGLES;
use glam::{Vec2, Vec3, vec2};

use crate::report::Fidelity;
use crate::scene::reader::{Reader, Referred};
use crate::syntax::value::Value;

// Bits of a surface's format.
const COLORS: u64 = 1 << 3;
const UVS: u64 = 1 << 4;
const COMPRESSED: u64 = 1 << 29;
/// From Godot 4.2 on, all the positions come before the normals.
const POSITIONS_APART: u64 = 1 << 35;
const TRIANGLES: f32 = 3.0;

struct Surface {
    positions: Vec<Vec3>,
    uvs: Vec<Vec2>,
    indices: Vec<usize>,
}

/// Floats, or else 16-bit shares of 1.
fn numbers<const N: usize>(bytes: &[u8], is_compressed: bool) -> Option<[f32; N]> {
    let mut numbers = [0.0; N];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = match is_compressed {
            true => f32::from(u16::from_le_bytes(*bytes.as_chunks().0.get(index)?)) / 65535.0,
            false => f32::from_le_bytes(*bytes.as_chunks().0.get(index)?),
        };
    }
    Some(numbers)
}

impl Surface {
    fn new(surface: &Value) -> Option<Self> {
        let &Value::Number(format) = surface.get("format")? else { return None };
        let has = |bit: u64| format as u64 & bit != 0;
        let count = surface.get("vertex_count")?.number()? as usize;
        (surface.get("primitive")?.number()? == TRIANGLES && (3..=65_536).contains(&count))
            .then_some(())?;

        let bytes = surface.get("vertex_data")?.bytes()?;
        let own_size = if has(COMPRESSED) { 8 } else { 12 };
        let stride = if has(POSITIONS_APART) { own_size } else { bytes.len() / count };
        let &[x, y, z, width, height, depth] = surface.get("aabb")?.numbers()? else { return None };
        let position = |index: usize| {
            let own = Vec3::from(numbers(bytes.get(index * stride..)?, has(COMPRESSED))?);
            Some(if has(COMPRESSED) {
                Vec3::new(x, y, z) + own * Vec3::new(width, height, depth)
            } else {
                own
            })
        };
        let positions = (0..count).map(position).collect::<Option<_>>()?;

        let attributes = surface.get("attribute_data").and_then(Value::bytes).unwrap_or_default();
        let reach =
            surface.get("uv_scale").and_then(Value::numbers).and_then(|own| own.first_chunk());
        let reach = reach.map_or(Vec2::ZERO, |&[u, v]| vec2(u, v));
        let uv = |index: usize| {
            let start = index * (attributes.len() / count) + if has(COLORS) { 4 } else { 0 };
            let own = Vec2::from(numbers(
                attributes.get(start..).filter(|_| has(UVS))?,
                has(COMPRESSED),
            )?);
            Some(if has(COMPRESSED) && reach != Vec2::ZERO { (own - 0.5) * reach } else { own })
        };
        let uvs = (0..count).map(|index| uv(index).unwrap_or(Vec2::splat(0.5))).collect();

        let indices = match surface.get("index_data").and_then(Value::bytes) {
            Some(bytes) => {
                bytes.as_chunks().0.iter().map(|own| u16::from_le_bytes(*own).into()).collect()
            }
            None => (0..count).collect(),
        };
        Some(Self { positions, uvs, indices })
    }
}

/// The text of an OBJ file, and the first surface's material.
pub fn to_obj<'a>(mesh: &Reader<'a>) -> Result<(String, Option<Referred<'a>>), String> {
    const BROKEN: &str = "holds no triangles that can be read; export it as OBJ";
    let (surfaces, file) = mesh.get("_surfaces").ok_or(BROKEN)?;
    let surfaces = surfaces.list().filter(|own| !own.is_empty()).ok_or(BROKEN)?;
    let mut text = String::new();
    let mut first = 1;
    let mut corners = 0;
    for surface in surfaces {
        let Surface { positions, uvs, indices } = Surface::new(surface).ok_or(BROKEN)?;
        corners += indices.len().max(positions.len());
        if corners > 3 * MAX_MESH_TRIANGLES {
            return Err(format!("has over {MAX_MESH_TRIANGLES} triangles; simplify it"));
        }
        // Writing to a string cannot fail.
        for (Vec3 { x, y, z }, uv) in positions.iter().zip(uvs) {
            let _ = writeln!(text, "v {x} {y} {z}\nvt {} {}", uv.x, 1.0 - uv.y);
        }
        for triangle in indices.as_chunks().0 {
            // Godot's front faces are clockwise.
            let [a, c, b] = triangle.map(|index| first + index);
            let _ = writeln!(text, "f {a}/{a} {b}/{b} {c}/{c}");
        }
        first += positions.len();
    }
    mesh.approximate("_surfaces", "has flat faces, no vertex colours and one material");
    let material = surfaces[0].get("material");
    Ok((text, material.and_then(|own| mesh.follow("material", own, file, Fidelity::Unsupported))))
}

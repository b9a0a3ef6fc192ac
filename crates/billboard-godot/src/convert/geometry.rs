//! Godot's meshes as billboards, models or trails.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use billboard_core::limits::{MAX_KEYS, MAX_MESH_TRIANGLES};
use billboard_core::{Mesh, Model, Section};
use glam::{Quat, Vec2, Vec3, vec2, vec3};

use super::array_mesh;
use crate::files::Files;
use crate::report::Fidelity;
use crate::sampled::curve::Spline;
use crate::scene::reader::{Reader, Referred};

/// A particle is seldom large enough on the screen for more to show.
const MOST_SEGMENTS: u32 = 32;

/// A flat rectangle.
#[derive(Clone, Copy)]
pub struct Quad {
    pub size: Vec2,
    /// From facing +Z.
    pub facing: Quat,
    pub center: Vec3,
}

/// A mesh that can be bent along a particle's path.
pub struct Band {
    pub width: f32,
    pub curve: Option<Spline>,
    pub section: Section,
    pub segments: u32,
    length: f32,
}

pub enum Form {
    Quad(Quad),
    /// Its height is multiplied by the number.
    Closed(Model, f32),
    Open(Mesh),
    Band(Band),
}

pub struct Geometry<'a> {
    pub form: Form,
    /// What the mesh's own `material` leads to.
    pub material: Option<Referred<'a>>,
    /// Whether a texture lies on it as in Godot.
    pub keeps_uvs: bool,
}

impl Quad {
    pub const UNIT: Self = Self { size: Vec2::ONE, facing: Quat::IDENTITY, center: Vec3::ZERO };

    fn of(mesh: &Reader<'_>) -> Self {
        let (size, orientation) = if mesh.class() == "QuadMesh" { (1.0, 2) } else { (2.0, 1) };
        let facings =
            [Quat::from_rotation_y(FRAC_PI_2), Quat::from_rotation_x(-FRAC_PI_2), Quat::IDENTITY];
        Self {
            size: mesh.pair("size", Vec2::splat(size)).abs().max(Vec2::splat(1e-4)),
            facing: facings[mesh.choice("orientation", orientation, 3) as usize],
            center: mesh.vector("center_offset", Vec3::ZERO),
        }
    }

    pub fn mesh(self) -> Mesh {
        let uvs = [vec2(0.0, 1.0), Vec2::ONE, Vec2::X, Vec2::ZERO];
        let corner = |uv: Vec2| {
            self.center + self.facing * (vec2(uv.x - 0.5, 0.5 - uv.y) * self.size).extend(0.0)
        };
        Mesh::default().positions(uvs.map(corner)).uvs(uvs).triangles([[0, 1, 2], [0, 2, 3]])
    }
}

impl Band {
    fn of(mesh: &Reader<'_>) -> Self {
        let sections = mesh.count("sections", 5).clamp(1, 128);
        let (width, section, pieces) = if mesh.class() == "TubeTrailMesh" {
            let sides = mesh.count("radial_steps", 8).clamp(3, 16);
            (
                2.0 * mesh.number("radius", 0.5),
                Section::Tube { sides },
                mesh.count("section_rings", 3),
            )
        } else {
            let section = [Section::Flat, Section::Cross][mesh.choice("shape", 1, 2) as usize];
            (mesh.number("size", 1.0), section, mesh.count("section_segments", 3))
        };
        Self {
            width: width.abs(),
            curve: Spline::of(mesh, "curve"),
            section,
            segments: sections.saturating_mul(pieces).clamp(1, 62),
            length: sections as f32 * mesh.number("section_length", 0.2).abs(),
        }
    }

    /// As it is where trails are off: straight along Y, with its head on top.
    pub fn rigid(&self) -> Mesh {
        let pieces = if self.curve.is_some() { self.segments.min(12) } else { 1 };
        let edge = |piece: u32| {
            let along = piece as f32 / pieces as f32;
            let width = self.width * self.curve.as_ref().map_or(1.0, |curve| curve.at(along).abs());
            vec2(width / 2.0, self.length * (0.5 - along))
        };
        let edges: Vec<_> = (0..=pieces).map(edge).collect();
        if let Section::Tube { sides } = self.section {
            let cap = |edge: Vec2| [edge.with_x(0.0), edge];
            let [top, bottom] = [cap(edges[0]), cap(edges[pieces as usize])];
            let outline = top.into_iter().chain(edges).chain(bottom.into_iter().rev()).collect();
            return Model::Lathe { outline, segments: sides }.into();
        }
        let mut positions = Vec::new();
        let mut uvs = Vec::new();
        let mut triangles = Vec::new();
        for across in [Vec3::X, Vec3::NEG_Z].into_iter().take(if self.section == Section::Cross {
            2
        } else {
            1
        }) {
            let first = positions.len() as u32;
            for (piece, edge) in edges.iter().enumerate() {
                positions.extend([-1.0, 1.0].map(|side| across * edge.x * side + Vec3::Y * edge.y));
                uvs.extend([0.0, 1.0].map(|u| vec2(u, piece as f32 / pieces as f32)));
            }
            let tops = (0..pieces).map(|piece| first + 2 * piece);
            triangles
                .extend(tops.flat_map(|top| [[top, top + 2, top + 3], [top, top + 3, top + 1]]));
        }
        Mesh::default().positions(positions).uvs(uvs).triangles(triangles)
    }
}

/// Radii and heights on a circle, between two angles from the top.
fn arc(center: Vec2, radius: f32, angles: [f32; 2], pieces: u32) -> impl Iterator<Item = Vec2> {
    (0..=pieces).map(move |piece| {
        let (sin, cos) =
            (angles[0] + (angles[1] - angles[0]) * piece as f32 / pieces as f32).sin_cos();
        (center + vec2(sin, cos) * radius).max(vec2(0.0, f32::MIN))
    })
}

fn sphere(mesh: &Reader<'_>) -> Form {
    let radius = mesh.number("radius", 0.5).abs().max(1e-4);
    let stretch = mesh.number("height", 1.0).abs() / (2.0 * radius);
    let segments = mesh.count("radial_segments", 64).clamp(4, MOST_SEGMENTS);
    let bands = mesh.count("rings", 32).clamp(1, MOST_SEGMENTS / 2 - 1) + 1;
    if mesh.flag("is_hemisphere", false) {
        let dome = arc(Vec2::ZERO, radius, [0.0, FRAC_PI_2], bands.div_ceil(2));
        let outline = dome.chain([Vec2::X * radius, Vec2::ZERO]).collect();
        return Form::Closed(Model::Lathe { outline, segments }, 2.0 * stretch);
    }
    let model = match bands.abs_diff(segments / 2) <= segments / 12 {
        true => Model::Sphere { radius, segments },
        false => {
            Model::Lathe { outline: arc(Vec2::ZERO, radius, [0.0, PI], bands).collect(), segments }
        }
    };
    Form::Closed(model, stretch)
}

fn cylinder(mesh: &Reader<'_>) -> Form {
    let [top, bottom] = ["top_radius", "bottom_radius"].map(|name| mesh.number(name, 0.5).abs());
    let height = mesh.number("height", 2.0).abs().max(1e-4);
    let segments = mesh.count("radial_segments", 64).clamp(4, MOST_SEGMENTS);
    let caps = ["cap_top", "cap_bottom"].map(|name| mesh.flag(name, true));
    let model = if caps[0] == caps[1] && bottom > 1e-3 * top.max(0.1) {
        Model::Cylinder { radius: bottom, taper: top / bottom, height, open: !caps[0], segments }
    } else {
        let [top, bottom] = [vec2(top, height / 2.0), vec2(bottom, -height / 2.0)];
        let outline = [top.with_x(0.0), top, top, bottom, bottom, bottom.with_x(0.0)];
        let outline = &outline[if caps[0] { 0 } else { 2 }..if caps[1] { 6 } else { 4 }];
        Model::Lathe { outline: outline.into(), segments }
    };
    if caps == [true; 2] { Form::Closed(model, 1.0) } else { Form::Open(model.into()) }
}

fn capsule(mesh: &Reader<'_>) -> Model {
    let radius = mesh.number("radius", 0.5).abs().max(1e-4);
    let shift = Vec2::Y * (mesh.number("height", 2.0) / 2.0 - radius).max(0.0);
    let pieces = mesh.count("rings", 8).clamp(0, 5) + 1;
    let outline = arc(shift, radius, [0.0, FRAC_PI_2], pieces).chain(arc(
        -shift,
        radius,
        [FRAC_PI_2, PI],
        pieces,
    ));
    Model::Lathe {
        outline: outline.collect(),
        segments: mesh.count("radial_segments", 64).clamp(4, MOST_SEGMENTS),
    }
}

fn torus(mesh: &Reader<'_>) -> Model {
    let inner = mesh.number("inner_radius", 0.5).abs();
    let outer = mesh.number("outer_radius", 1.0).abs();
    let pieces = mesh.count("ring_segments", 32).clamp(3, MAX_KEYS as u32 / 4);
    let circle =
        arc(Vec2::X * inner.midpoint(outer), (outer - inner).abs() / 2.0, [0.0, TAU], pieces);
    let mut outline: Vec<_> = circle.collect();
    outline[pieces as usize] = outline[0];
    Model::Lathe { outline: outline.into(), segments: mesh.count("rings", 64).clamp(3, 48) }
}

fn prism(mesh: &Reader<'_>) -> Mesh {
    let size = mesh.vector("size", Vec3::ONE);
    let ridge = mesh.number("left_to_right", 0.5) - 0.5;
    let end = |z: f32| {
        [vec3(-0.5, -0.5, z), vec3(0.5, -0.5, z), vec3(ridge, 0.5, z)].map(|own| own * size)
    };
    let triangles =
        [[0, 1, 2], [3, 5, 4], [0, 3, 4], [0, 4, 1], [1, 4, 5], [1, 5, 2], [2, 5, 3], [2, 3, 0]];
    Mesh::default().positions([end(0.5), end(-0.5)].concat()).triangles(triangles)
}

/// Checks an OBJ file, and puts it beside the effect.
fn model_file(stem: &str, bytes: Vec<u8>, files: &mut Files) -> Result<Form, String> {
    let mesh = Mesh::decode(stem, &bytes).map_err(|error| format!("cannot be used ({error})"))?;
    if mesh.triangles.len() > MAX_MESH_TRIANGLES || mesh.positions.len() > 3 * MAX_MESH_TRIANGLES {
        return Err(format!("has over {MAX_MESH_TRIANGLES} triangles; simplify it"));
    }
    Ok(Form::Open(Model::File(files.add(stem, "obj", bytes)).into()))
}

impl<'a> Geometry<'a> {
    /// A ball stands in for a mesh that cannot be had, which is noted.
    pub fn of(node: &Reader<'a>, name: &str, files: &mut Files) -> Self {
        let read = match node.referred(name, Fidelity::Unsupported) {
            Some(Referred::Text(mesh)) => Self::of_resource(&mesh, files).map_err(Some),
            Some(Referred::Asset { path, name }) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                let form =
                    node.project.read(&path).and_then(|bytes| model_file(&stem, bytes, files));
                let geometry = form.map(|form| Self { form, material: None, keeps_uvs: true });
                geometry.map_err(|problem| Some(format!("is `{name}`, which {problem}")))
            }
            None => Err(None),
        };
        read.unwrap_or_else(|problem| {
            problem.into_iter().for_each(|problem| node.unsupported(name, problem));
            let form = Form::Closed(Model::Sphere { radius: 0.5, segments: 12 }, 1.0);
            Self { form, material: None, keeps_uvs: true }
        })
    }

    fn of_resource(mesh: &Reader<'a>, files: &mut Files) -> Result<Self, String> {
        if mesh.class() == "ArrayMesh" {
            let (text, material) = array_mesh::to_obj(mesh)?;
            return Ok(Self {
                form: model_file("mesh", text.into_bytes(), files)?,
                material,
                keeps_uvs: true,
            });
        }
        let closed = |model| Form::Closed(model, 1.0);
        let (form, keeps_uvs) = match mesh.class() {
            "QuadMesh" | "PlaneMesh" => (Form::Quad(Quad::of(mesh)), true),
            "PointMesh" => (Form::Quad(Quad::UNIT), true),
            "SphereMesh" => (sphere(mesh), true),
            "BoxMesh" => (closed(Model::Box { size: mesh.vector("size", Vec3::ONE).abs() }), false),
            "CylinderMesh" => (cylinder(mesh), false),
            "CapsuleMesh" => (closed(capsule(mesh)), false),
            "TorusMesh" => (closed(torus(mesh)), false),
            "PrismMesh" => (Form::Open(prism(mesh)), false),
            "RibbonTrailMesh" | "TubeTrailMesh" => (Form::Band(Band::of(mesh)), true),
            other => return Err(format!("is a {other}, which cannot be read; export it as OBJ")),
        };
        let material = mesh.referred("material", Fidelity::Unsupported);
        mesh.skip("subdivide_* rings cap_* custom_aabb lightmap_size_hint add_uv2 uv2_padding");
        mesh.note_the_rest();
        Ok(Self { form, material, keeps_uvs })
    }
}

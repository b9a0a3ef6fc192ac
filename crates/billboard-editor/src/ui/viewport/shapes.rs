//! The outlines of an emitter's shape, forces and colliders, and the fields that their handles set.

use std::f32::consts::TAU;

use billboard_gpu::glam::{Affine3A, Quat, Vec2, Vec3};
use billboard_gpu::schema::Value;
use billboard_gpu::{Effect, Shape, Solid, SpawnOptions};
use eframe::egui::Color32;

use crate::document::part::Part;
use crate::preview::survey::Extent;
use crate::ui::theme;

const FORCE: Color32 = Color32::from_rgb(110, 210, 255);
const COLLIDER: Color32 = Color32::from_rgb(150, 230, 150);

/// A handle that sits at `base + direction * value`.
#[derive(Clone)]
pub struct Sizer {
    pub path: String,
    /// Of a vector.
    pub component: Option<usize>,
    pub base: Vec3,
    pub direction: Vec3,
}

pub struct Gizmo {
    /// The field that places it.
    pub center: String,
    /// From its own coordinates, in which the rest is, to the effect's.
    pub frame: Affine3A,
    pub lines: Vec<Vec<Vec3>>,
    pub sizers: Vec<Sizer>,
    pub color: Color32,
    /// What the paths of its sizers begin with.
    owner: String,
}

pub fn circle(center: Vec3, across: Vec3, along: Vec3, turns: f32) -> Vec<Vec3> {
    let angles = (0..=48).map(|step| Vec2::from_angle(turns * TAU * step as f32 / 48.0));
    angles.map(|own| center + across * own.x + along * own.y).collect()
}

pub fn box_edges(extent: Extent) -> impl Iterator<Item = Vec<Vec3>> {
    let corners = extent.corners();
    let pairs = (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit)));
    pairs.filter(|(from, to)| from != to).map(move |(from, to)| vec![corners[from], corners[to]])
}

fn upright_to(direction: Vec3) -> Quat {
    SpawnOptions::default().facing(direction).rotation
}

impl Gizmo {
    fn new(center: String, owner: String, frame: Affine3A, color: Color32) -> Self {
        Self { center, frame, lines: Vec::new(), sizers: Vec::new(), color, owner }
    }

    fn sizer(&mut self, field: &str, component: Option<usize>, base: Vec3, direction: Vec3) {
        self.sizers.push(Sizer {
            path: format!("{}.{field}", self.owner),
            component,
            base,
            direction,
        });
    }

    fn ring(&mut self, height: f32, radius: f32) {
        self.lines.push(circle(Vec3::Y * height, Vec3::X * radius, Vec3::Z * radius, 1.0));
    }

    /// With half a turn it is a dome.
    fn ball(&mut self, radius: f32, turns: f32) {
        self.ring(0.0, radius);
        self.lines.extend(
            [Vec3::X, Vec3::Z].map(|own| circle(Vec3::ZERO, own * radius, Vec3::Y * radius, turns)),
        );
        self.sizer("radius", None, Vec3::ZERO, Vec3::NEG_X);
    }

    fn cuboid(&mut self, size: Vec3) {
        self.lines.extend(box_edges(Extent { min: -0.5 * size, max: 0.5 * size }));
        for (index, axis) in Vec3::AXES.into_iter().enumerate() {
            self.sizer("size", Some(index), Vec3::ZERO, -0.5 * axis);
        }
    }

    /// Two rings, each given as its height and radius, and the wall between them.
    fn wall(&mut self, ends: [(f32, f32); 2]) {
        ends.into_iter().for_each(|(height, radius)| self.ring(height, radius));
        for out in [Vec3::X, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z] {
            self.lines.push(ends.map(|(height, radius)| Vec3::Y * height + out * radius).into());
        }
        self.sizer("radius", None, Vec3::Y * ends[1].0, Vec3::NEG_X);
    }

    fn shape(&mut self, shape: &Shape) {
        match *shape {
            Shape::Line { length, .. } => {
                self.lines.push(vec![Vec3::Y * -0.5 * length, Vec3::Y * 0.5 * length]);
                self.sizer("length", None, Vec3::ZERO, -0.5 * Vec3::Y);
            }
            Shape::Box { size, .. } => self.cuboid(size),
            Shape::Sphere { radius, .. } => self.ball(radius, 1.0),
            Shape::Hemisphere { radius, .. } => self.ball(radius, 0.5),
            Shape::Disc { radius, inner_radius, .. } => {
                self.wall([(0.0, radius); 2]);
                self.hole(inner_radius);
            }
            Shape::Cone { radius, height, .. } => {
                self.wall([(0.0, 0.0), (height, radius)]);
                self.sizer("height", None, Vec3::NEG_Z * radius, Vec3::Y);
            }
            Shape::Cylinder { radius, inner_radius, height, .. } => {
                self.wall([(-0.5 * height, radius), (0.5 * height, radius)]);
                self.sizer("height", None, Vec3::NEG_Z * radius, 0.5 * Vec3::Y);
                self.hole(inner_radius);
            }
            _ => {}
        }
    }

    fn hole(&mut self, radius: f32) {
        if radius > 0.0 {
            self.ring(0.0, radius);
            self.sizer("inner_radius", None, Vec3::ZERO, Vec3::NEG_Z);
        }
    }

    fn solid(&mut self, solid: &Solid) {
        let sheet = |size: Vec2| {
            let half = 0.5 * Vec3::new(size.x, 0.0, size.y);
            box_edges(Extent { min: -half, max: half })
        };
        match *solid {
            Solid::Plane { normal, .. } => {
                self.frame *= Affine3A::from_quat(upright_to(normal));
                self.lines.extend(sheet(Vec2::splat(2.0)));
            }
            Solid::Sphere { radius, .. } => self.ball(radius, 1.0),
            Solid::Box { size, .. } => self.cuboid(size),
            Solid::HeightField(ref field) => self.lines.extend(sheet(field.size)),
            _ => {}
        }
    }
}

fn vector<const N: usize>(effect: &Effect, path: &str) -> Option<[f32; N]> {
    let Ok(Value::Vector(own)) = effect.get(path) else { return None };
    Some(<[f64; N]>::try_from(own).ok()?.map(|component| component as f32))
}

/// Forces are known by the names of their fields, so that new kinds get handles too.
fn of_force(effect: &Effect, path: String) -> Option<Gizmo> {
    let center = format!("{path}.center");
    let axis = vector(effect, &format!("{path}.axis")).map(Vec3::from);
    let rotation =
        vector(effect, &format!("{path}.rotation")).map(|own| Quat::from_array(own).normalize());
    let rotation = rotation.or(axis.map(upright_to)).unwrap_or_default();
    let frame = Affine3A::from_rotation_translation(rotation, vector(effect, &center)?.into());
    let mut gizmo = Gizmo::new(center, path.clone(), frame, FORCE);
    gizmo.lines.extend(axis.map(|_| vec![Vec3::NEG_Y, Vec3::Y]));
    match effect.get(&format!("{path}.radius")) {
        Ok(Value::Number(radius)) if axis.is_some() => gizmo.wall([(0.0, radius); 2]),
        Ok(Value::Number(radius)) => gizmo.ball(radius, 1.0),
        _ => {}
    }
    vector(effect, &format!("{path}.size")).inspect(|&size| gizmo.cuboid(size.into()));
    Some(gizmo)
}

/// Those of an emitter begin with its shape.
pub fn gizmos(effect: &Effect, part: Part) -> Vec<Gizmo> {
    let path = part.path();
    let Some(emitter) = part.emitter().map(|index| &effect.emitters[index]) else {
        let points = (0..32).map(|index| format!("{path}.points[{index}]"));
        let fields = points.chain(["point", "second_point"].map(|name| format!("{path}.{name}")));
        let gizmo = |field: String| {
            let frame = Affine3A::from_translation(vector(effect, &field)?.into());
            Some(Gizmo::new(field, String::new(), frame, theme::ACCENT))
        };
        return fields.filter_map(gizmo).collect();
    };
    let rotation = upright_to(emitter.axis) * emitter.shape_rotation.normalize();
    let frame =
        Affine3A::from_scale_rotation_translation(emitter.shape_scale, rotation, emitter.offset);
    let mut shape =
        Gizmo::new(format!("{path}.offset"), format!("{path}.shape"), frame, theme::ACCENT);
    shape.shape(&emitter.shape);

    let steady = (0..emitter.forces.len()).map(|index| format!("{path}.forces[{index}]"));
    let varying = (0..emitter.varying_forces.len())
        .map(|index| format!("{path}.varying_forces[{index}].force"));
    let forces = steady.chain(varying).filter_map(|path| of_force(effect, path));
    let colliders = emitter.colliders.iter().enumerate().map(|(index, collider)| {
        let frame =
            Affine3A::from_rotation_translation(collider.rotation.normalize(), collider.position);
        let [center, solid] =
            ["position", "solid"].map(|name| format!("{path}.colliders[{index}].{name}"));
        let mut gizmo = Gizmo::new(center, solid, frame, COLLIDER);
        gizmo.solid(&collider.solid);
        gizmo
    });
    [shape].into_iter().chain(forces).chain(colliders).collect()
}

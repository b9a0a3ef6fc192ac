//! Colliders and attractors. In Godot they are nodes of their own, and only GPU nodes feel them.

use billboard_core::limits::MAX_INFLUENCES;
use billboard_core::{Collider, Emitter, Force, Response, Solid};
use glam::Vec3;

use super::placement::Placement;
use super::source::Source;
use crate::report::Notes;
use crate::scene::project::Project;
use crate::scene::reader::Reader;
use crate::scene::tree::Tree;

/// No emitter could feel more than a few of them.
const MOST_READ: usize = 4096;

enum Kind {
    Collider(Solid),
    Attractor {
        size: Vec3,
        is_box: bool,
        strength: f32,
        directionality: f32,
        falloff: f32,
    },
    /// A distance field, a height field or a field of vectors.
    Baked {
        is_collider: bool,
    },
}

struct Influence {
    path: String,
    is_2d: bool,
    mask: u32,
    placement: Placement,
    kind: Kind,
}

pub struct Influences(Vec<Influence>);

fn kind_of(node: &Reader<'_>, scale: Vec3) -> Kind {
    let radius = node.number("radius", 1.0).abs();
    let size = node.vector("size", Vec3::splat(2.0)).abs() * scale;
    let attractor = |size, is_box| Kind::Attractor {
        size,
        is_box,
        strength: node.number("strength", 1.0),
        directionality: node.share("directionality", 0.0),
        falloff: node.number("attenuation", 1.0).max(0.0),
    };
    match node.class() {
        "GPUParticlesCollisionSphere3D" => {
            Kind::Collider(Solid::Sphere { radius: radius * scale.element_sum() / 3.0 })
        }
        "GPUParticlesCollisionBox3D" => Kind::Collider(Solid::Box { size }),
        "GPUParticlesAttractorSphere3D" => {
            attractor(Vec3::splat(2.0 * radius * scale.element_sum() / 3.0), false)
        }
        "GPUParticlesAttractorBox3D" => attractor(size, true),
        "GPUParticlesAttractorVectorField3D" => Kind::Baked { is_collider: false },
        _ => Kind::Baked { is_collider: true },
    }
}

/// The layers that a node is on, or acts on.
fn layers(node: &Reader<'_>, name: &str, default: u32) -> u32 {
    node.read(name, |value| value.id()?.parse().ok()).unwrap_or(default)
}

impl Influences {
    pub fn of(project: &Project, tree: &Tree) -> Self {
        let notes = Notes::default();
        let influence = |index: usize| {
            let own = &tree.nodes[index];
            let class = &own.object.class;
            let is_2d = class == "LightOccluder2D";
            let acts = class.starts_with("GPUParticlesCollision")
                || class.starts_with("GPUParticlesAttractor");
            let node = (acts || is_2d).then(|| Reader::new(project, &notes, own.object.clone()))?;
            let mut line = tree.line_of(index);
            line.all(|own| node.beside(own.object.clone()).flag("visible", true)).then_some(())?;
            let placement = Placement::of(&node, tree, index);
            let kind = kind_of(&node, placement.scale.abs());
            Some(Influence {
                path: own.path.clone(),
                is_2d,
                mask: layers(&node, "cull_mask", u32::MAX),
                placement,
                kind,
            })
        };
        Self((0..tree.nodes.len()).filter_map(influence).take(MOST_READ).collect())
    }

    pub fn apply(&self, source: &Source<'_>, emitter: &mut Emitter) {
        let Source { node, pace, .. } = source;
        let process = source.process();
        let mode = process.choice("collision_mode", 0, 3);
        let is_attracted = process.flag("attractor_interaction_enabled", true);
        let layers = layers(node, "layers", 1);
        let feels =
            |own: &&Influence| source.is_gpu && own.is_2d == source.is_2d && own.mask & layers != 0;
        let mut near: Vec<_> = self.0.iter().filter(feels).collect();
        let distance = |own: &Influence| own.placement.origin.distance(source.placement.origin);
        near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));

        for Influence { path, placement, kind, .. } in near {
            let Placement { origin, rotation, .. } = *placement;
            match *kind {
                Kind::Collider(ref solid) if mode > 0 => {
                    let collider = Collider::default()
                        .solid(solid.clone())
                        .position(origin)
                        .rotation(rotation);
                    emitter.colliders.push(responding(collider, process, mode));
                }
                Kind::Attractor { size, is_box, strength, directionality, falloff }
                    if is_attracted =>
                {
                    let strength = strength * pace * pace;
                    emitter.forces.push(Force::BoundedAttractor {
                        center: origin,
                        size,
                        rotation,
                        is_box,
                        acceleration: strength * (1.0 - directionality),
                        push: rotation * Vec3::NEG_Z * (strength * directionality),
                        falloff,
                    });
                }
                Kind::Baked { is_collider }
                    if (is_collider && mode > 0) || (!is_collider && is_attracted) =>
                {
                    let name = if is_collider {
                        "collision_mode"
                    } else {
                        "attractor_interaction_enabled"
                    };
                    process.approximate(
                        name,
                        format!("does not feel `{path}`, which is no box or ball"),
                    );
                }
                _ => {}
            }
        }
        if emitter.colliders.len().max(emitter.forces.len()) > MAX_INFLUENCES {
            node.approximate(
                "layers",
                format!("feels only the nearest {MAX_INFLUENCES} of each kind"),
            );
            emitter.colliders.truncate(MAX_INFLUENCES);
            emitter.forces.truncate(MAX_INFLUENCES);
        }
    }
}

fn responding(collider: Collider, process: &Reader<'_>, mode: u32) -> Collider {
    if mode == 2 {
        return collider.response(Response::Die);
    }
    let friction = process.share("collision_friction", 0.0);
    if friction > 0.0 {
        process
            .approximate("collision_friction", "now acts by pressure, and not once in each step");
    }
    collider.bounce(process.share("collision_bounce", 0.0)).friction(friction)
}

/// How an emitter meets colliders, also those that the host adds.
pub fn apply_own(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    if process.choice("collision_mode", 0, 3) == 0 {
        return;
    }
    let radius =
        source.node.number("collision_base_size", if source.is_2d { 1.0 } else { 0.01 }).abs();
    let scale = process.range("scale", 1.0).max.abs();
    match process.flag("collision_use_scale", false) && emitter.size.max > 0.0 {
        true => emitter.collision_radius_by_size = radius * scale / emitter.size.max,
        false => emitter.collision_radius = radius,
    }
}

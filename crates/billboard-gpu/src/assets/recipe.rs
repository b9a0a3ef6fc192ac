//! An effect as records. All its playbacks share them.

use std::sync::Arc;

use billboard_core::internal::{Lut, Program, Reach, Recipe, check};
use billboard_core::{
    Blend, Direction, Emitter, Look, Mesh, Mode, Outline, Range, Result, Shape, Space,
};
use glam::{Vec2, Vec3};

use super::Assets;
use super::heap::Lease;
use super::look::{self, ENDLESS, Material, Wearer};
use super::ribbon::BakedRibbon;
use super::style::{Style, Tier, corner_shift};
use super::table::Table;
use crate::layout::*;

#[derive(Debug)]
pub struct BakedEffect {
    pub program: Arc<Program>,
    pub emitters: Vec<BakedEmitter>,
    pub ribbons: Vec<BakedRibbon>,
    /// The emitters' records and all that the simulator reads through them.
    pub records: Arc<Vec<Lease>>,
}

/// The particles of an emitter, or their trails, as a view draws them.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub style: Style,
    pub reach: Reach,
    /// A span's kind and flags.
    pub flags: u32,
    pub items_per_particle: u32,
}

#[derive(Debug)]
pub struct BakedEmitter {
    pub address: u32,
    _materials: Vec<Material>,
    pub body: Part,
    /// Those that are drawn.
    pub parts: Vec<Part>,
    /// Texels per particle in the GPU's pool.
    pub stride: u32,
    /// Texels per particle uploaded from the CPU.
    pub upload_stride: u32,
}

impl BakedEffect {
    pub fn new(assets: &mut Assets, program: Arc<Program>) -> Result<Self> {
        let (effect, mut leases) = (&program.effect, Vec::new());
        let emitters = effect.emitters.iter().zip(&program.recipes).enumerate().map(
            |(index, (emitter, recipe))| {
                check::within(
                    format_args!("emitters[{index}]"),
                    BakedEmitter::new(assets, &mut leases, effect.space, emitter, recipe),
                )
            },
        );
        let emitters = emitters.collect::<Result<_>>()?;
        let ribbons = effect.ribbons.iter().enumerate();
        let ribbons = ribbons.map(|(index, ribbon)| {
            check::within(format_args!("ribbons[{index}]"), BakedRibbon::new(assets, ribbon))
        });
        Ok(Self {
            ribbons: ribbons.collect::<Result<_>>()?,
            records: Arc::new(leases),
            emitters,
            program,
        })
    }
}

fn feels_speed(emitter: &Emitter) -> bool {
    !emitter.color_by_speed.keys.is_empty() || !emitter.size_by_speed.keys.is_empty()
}

/// Whether position and age alone say how a particle is drawn.
fn is_plain(space: Space, e: &Emitter, recipe: &Recipe) -> bool {
    let look = &e.look;
    let bare = Look::default()
        .blend(look.blend)
        .layer(look.layer)
        .reduced_resolution(look.reduced_resolution);
    *look == bare.orientation(look.orientation.mode)
        && matches!(look.orientation.mode, Mode::ViewPlane | Mode::Viewpoint)
        && matches!(look.blend, Blend::Alpha | Blend::Additive)
        && (e.life.min == e.life.max && e.size.min == e.size.max)
        && (e.roll == Range::default() && e.spin == Range::default())
        && (e.color_random.keys.is_empty() && !feels_speed(e))
        && (space == Space::World && !recipe.extended && e.mesh.is_none())
}

fn body(space: Space, emitter: &Emitter, recipe: &Recipe) -> Part {
    let (look, mut style) = (&emitter.look, Style::of(&emitter.look));
    let mut reach = look::reach(look, recipe.largest);
    if let Some(mesh) = &emitter.mesh {
        let corner_shift = corner_shift(3 * mesh.triangles.len());
        style = Style { is_mesh: true, tier: Tier::Full, corner_shift, trims: false, ..style };
        reach = look::reach_of(look, recipe.largest, look.orientation.pivot.abs() + mesh.radius());
    } else if is_plain(space, emitter, recipe) {
        style.tier = Tier::Plain;
    }
    let flags = flags([
        (style.is_mesh, KIND_MESH),
        (look.orientation.mode == Mode::Viewpoint, SPAN_VIEWPOINT),
        (style.additive, SPAN_ADDITIVE),
        (style.additive && style.tier != Tier::Full && look.outline == Outline::Quad, SPAN_SPLATS),
        (recipe.extended, SPAN_EXTENDED),
    ]);
    Part { style, reach, flags: KIND_PARTICLE | flags, items_per_particle: 1 }
}

impl BakedEmitter {
    fn new(
        assets: &mut Assets,
        leases: &mut Vec<Lease>,
        space: Space,
        emitter: &Emitter,
        recipe: &Recipe,
    ) -> Result<Self> {
        let body = body(space, emitter, recipe);
        let mut parts = Vec::from_iter(emitter.visible.then_some(body));
        let mut materials = vec![assets.material(&emitter.look)?];
        let behaviour = assets.behaviours.find(&emitter.behaviour).unwrap_or(0);
        let mut texels =
            encode(emitter, recipe, behaviour, &mut Writer { table: &mut assets.table, leases })?;
        let mut put =
            |at: u32, look: &[Texel]| texels[at as usize..][..look.len()].copy_from_slice(look);
        put(RECIPE_LOOK, &materials[0].encode(&emitter.look, Wearer::Particle));
        if let Some(trail) = &emitter.trail {
            materials.push(check::within("trail", assets.material(&trail.look))?);
            put(RECIPE_TRAIL_LOOK, &materials[1].encode(&trail.look, Wearer::Trail));
            let part = Part {
                style: Style::of_ribbon(&trail.look),
                reach: Reach {
                    world: recipe.largest.x * trail.width_along.peak(),
                    ..Reach::default()
                },
                flags: KIND_TRAIL | body.flags & SPAN_EXTENDED,
                items_per_particle: recipe.trail_points as u32,
            };
            parts.insert(0, part);
        }
        let stride = 2 + u32::from(recipe.extended) + recipe.trail_points as u32;
        let upload_stride =
            if body.style.tier == Tier::Plain && emitter.trail.is_none() { 1 } else { stride };
        let address = Writer { table: &mut assets.table, leases }.store(texels.into_iter())?;
        Ok(Self { address, _materials: materials, body, parts, stride, upload_stride })
    }

    /// For a behaviour whose WGSL was defined after the effect was baked.
    pub fn set_behaviour(&self, table: &mut Table, number: u32) {
        let [vertices, count, ..] = table.read(self.address + RECIPE_MESH);
        table.write(self.address + RECIPE_MESH, &[[vertices, count, number, 0]]);
    }
}

/// Stores what a recipe points to.
struct Writer<'a> {
    table: &'a mut Table,
    leases: &'a mut Vec<Lease>,
}

impl Writer<'_> {
    fn store(&mut self, texels: impl Iterator<Item = Texel>) -> Result<u32> {
        let lease = self.table.store(&texels.collect::<Vec<_>>())?;
        let address = lease.start;
        self.leases.push(lease);
        Ok(address)
    }

    fn lut(&mut self, lut: &Lut) -> Result<u32> {
        Ok(self.store(lut.samples.iter().copied().map(floats))? << 8
            | (lut.samples.len() as u32 - 1))
    }

    /// The shape's kind, its dimensions, and the address and number of its triangles.
    fn shape(&mut self, shape: &Shape, recipe: &Recipe) -> Result<(u32, Vec3, [u32; 2])> {
        let (kind, shell, size) = match *shape {
            Shape::Line { length } => (SHAPE_LINE, false, Vec3::X * length),
            Shape::Box { size, shell } => (SHAPE_BOX, shell, size),
            Shape::Sphere { radius, shell } => (SHAPE_SPHERE, shell, Vec3::new(radius, 2.0, 0.0)),
            Shape::Hemisphere { radius, shell } => {
                (SHAPE_SPHERE, shell, Vec3::new(radius, 1.0, 0.0))
            }
            Shape::Disc { radius, inner_radius } => {
                (SHAPE_DISC, false, Vec3::new(radius, inner_radius, 0.0))
            }
            Shape::Cone { radius, height, shell } => {
                (SHAPE_CONE, shell, Vec3::new(radius, height, 0.0))
            }
            Shape::Mesh(ref mesh) => {
                let faces = mesh.faces().zip(&recipe.cumulative_area);
                let address = self.store(
                    faces.flat_map(|(face, &area)| face.map(|corner| floats(corner.extend(area)))),
                )?;
                return Ok((SHAPE_MESH, Vec3::ZERO, [address, mesh.triangles.len() as u32]));
            }
            _ => (SHAPE_SPHERE, false, Vec3::Y * 2.0),
        };
        Ok((kind | flags([(shell, SHAPE_SHELL)]), size, [0; 2]))
    }

    fn mesh(&mut self, mesh: &Mesh) -> Result<[u32; 2]> {
        let vertices = mesh.triangles.iter().zip(mesh.faces()).flat_map(|(indices, [a, b, c])| {
            indices.map(|index| index as usize).into_iter().flat_map(move |index| {
                let normal = mesh
                    .normals
                    .get(index)
                    .copied()
                    .unwrap_or((b - a).cross(c - a))
                    .normalize_or(Vec3::Z);
                let uv = mesh.uvs.get(index).copied().unwrap_or(Vec2::splat(0.5));
                [floats(mesh.positions[index].extend(uv.x)), floats(normal.extend(uv.y))]
            })
        });
        Ok([self.store(vertices)?, 3 * mesh.triangles.len() as u32])
    }
}

fn encode(
    e: &Emitter,
    recipe: &Recipe,
    behaviour: u32,
    out: &mut Writer<'_>,
) -> Result<[Texel; RECIPE_TEXELS as usize]> {
    let (bits, width) = (f32::to_bits, |range: Range| range.max - range.min);
    let (shape, dimensions, [triangles, triangle_count]) = out.shape(&e.shape, recipe)?;
    let [vertices, vertex_count] = e.mesh.as_ref().map_or(Ok([0; 2]), |mesh| out.mesh(mesh))?;
    let direction = flags([
        (e.direction == Direction::Outward, DIRECTION_OUTWARD),
        (e.direction == Direction::Around, DIRECTION_AROUND),
    ]);
    let features = flags([
        (!e.color_random.keys.is_empty(), RECIPE_RANDOM_COLOR),
        (feels_speed(e), RECIPE_FEELS_SPEED),
        (!e.spin_over_life.keys.is_empty(), RECIPE_SPIN_CURVE),
    ]);
    let per_trigger = e.parent.as_ref().map_or(1, |parent| parent.count);
    let trail = [
        bits(recipe.trail_rate),
        recipe.trail_points as u32,
        out.lut(&recipe.trail_width)?,
        out.lut(&recipe.trail_color)?,
    ];
    let by_speed = [
        out.lut(&recipe.color_by_speed)?,
        out.lut(&recipe.size_by_speed)?,
        bits(recipe.speed_range.recip()),
        features,
    ];
    Ok(record(&[
        (
            RECIPE_BASE,
            [out.lut(&recipe.color)?, out.lut(&recipe.shape)?, bits(e.life.min), bits(e.size.min)],
        ),
        (RECIPE_SPREAD, floats([width(e.life), width(e.size), e.roll.min, width(e.roll)])),
        (
            RECIPE_SPIN,
            [
                bits(e.spin.min),
                bits(width(e.spin)),
                out.lut(&recipe.spin)?,
                out.lut(&recipe.color_random)?,
            ],
        ),
        (RECIPE_BY_SPEED, by_speed),
        (RECIPE_KINDS, [shape, direction, triangles, triangle_count]),
        (RECIPE_SHAPE, floats(dimensions.extend(e.spread.to_radians().cos()))),
        (RECIPE_OFFSET, floats(e.offset.extend(e.inherit_velocity))),
        (RECIPE_AXIS, floats(recipe.axis)),
        (RECIPE_SPEED, [bits(e.speed.min), bits(width(e.speed)), recipe.capacity, per_trigger]),
        (RECIPE_DIRECTION, floats(recipe.direction.extend(e.speed_limit.unwrap_or(ENDLESS)))),
        (RECIPE_JITTER, floats(e.velocity_jitter.extend(0.0))),
        (RECIPE_TRAIL, trail),
        (RECIPE_MESH, [vertices, vertex_count, behaviour, 0]),
    ]))
}

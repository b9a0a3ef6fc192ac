//! How a 3D node is drawn.

use std::sync::Arc;

use billboard_core::{Blend, Emitter, Faces, Look, Mode, Section, SizeUnit, Texture, Trail};
use glam::{Quat, Vec2, Vec3};

use super::geometry::{Band, Form, Geometry, Quad};
use super::size::{self, Turn};
use super::source::Source;
use super::{color, flipbook, material};
use crate::images::library::{Library, Opacity};
use crate::report::Fidelity;
use crate::sampled::fit;
use crate::scene::reader::{Reader, Referred};

/// The ways in which a material can face the camera.
const NO_BILLBOARD: u32 = 0;
const ABOUT_Y: u32 = 2;
const PARTICLE_BILLBOARD: u32 = 3;

/// `None` if it is set and cannot be used, which is noted.
fn standard_material<'a>(node: &Reader<'a>, of_mesh: Option<Referred<'a>>) -> Option<Reader<'a>> {
    let material = match of_mesh {
        _ if node.has("material_override") => {
            node.resource("material_override", Fidelity::Unsupported)?
        }
        Some(referred) => node.as_text("material", referred, Fidelity::Unsupported)?,
        None => return Some(node.blank()),
    };
    if !matches!(material.class(), "StandardMaterial3D" | "ORMMaterial3D") {
        material.unsupported("", "is a custom shader, so a glow stands in; write it as a material");
        return None;
    }
    Some(material)
}

pub fn apply(source: &Source<'_>, library: &mut Library, emitter: &mut Emitter) {
    let node = &source.node;
    let name = if source.is_gpu { "draw_pass_1" } else { "mesh" };
    if !node.has(name) {
        emitter.visible = false;
        node.skip("material_* trail_* transform_align draw_passes");
        return source
            .process()
            .skip("color* alpha_curve scale* angle* angular* anim_* hue_* particle_flag_*");
    }
    let Geometry { mut form, material: of_mesh, keeps_uvs } =
        Geometry::of(node, name, &mut library.files);
    let found = standard_material(node, of_mesh);
    let is_known = found.is_some();
    let material = found.unwrap_or_else(|| node.blank());
    let (look, mut paint) = material::look_of(source, &material, library);
    emitter.look = look;
    let mut billboard = material.choice("billboard_mode", NO_BILLBOARD, 4);
    if !is_known {
        let is_quad = matches!(form, Form::Quad(_));
        emitter.look = Look::default().texture(is_quad.then_some(Texture::Glow));
        paint.uses_particle_color = true;
        paint.opacity = Opacity::Kept;
        billboard = if is_quad { PARTICLE_BILLBOARD } else { NO_BILLBOARD };
    }
    visibility_range(node, &mut emitter.look);
    if !keeps_uvs && emitter.look.texture.is_some() {
        node.approximate(name, "spreads its texture in another way");
    }
    if billboard == PARTICLE_BILLBOARD && material.has("albedo_texture") {
        emitter.look.flipbook = flipbook::of(source, &material);
    }
    source.process().skip("anim_*");
    color::apply(source, paint, emitter);

    let mut keeps_scale =
        billboard == NO_BILLBOARD || material.flag("billboard_keep_scale", !is_known);
    if material.flag("use_point_size", false) {
        let pixels = material.number("point_size", 1.0).abs();
        form = Form::Quad(Quad { size: Vec2::splat(pixels), ..Quad::UNIT });
        emitter.look.size_unit = SizeUnit::Pixels;
        billboard = PARTICLE_BILLBOARD;
        keeps_scale = false;
    }
    let bends =
        node.flag("trail_enabled", false) && material.flag("use_particle_trails", !is_known);
    match form {
        Form::Band(band) if bends => trail(source, &band, emitter),
        form => {
            let faces_camera = orientation(source, billboard, emitter);
            let is_closed = matches!(form, Form::Closed(..));
            let width = shape(form, faces_camera, emitter);
            size::sizes(source, width, keeps_scale, emitter);
            if !faces_camera || emitter.mesh.is_some() {
                faces(&material, is_closed, emitter);
            }
        }
    }
    node.skip("trail_* draw_passes");
    material::note_the_rest(&material);
}

/// Godot measures to the node, and we to each particle.
fn visibility_range(node: &Reader<'_>, look: &mut Look) {
    let fades = node.choice("visibility_range_fade_mode", 0, 3) == 1;
    let [begin, end] = ["begin", "end"].map(|name| {
        let distance = node.number(&format!("visibility_range_{name}"), 0.0);
        let margin = node.number(&format!("visibility_range_{name}_margin"), 0.0).abs();
        let margin = if fades { margin } else { 0.0 }.max(0.01 * distance);
        (distance > 0.0).then(|| ((distance - margin).max(0.0)..=distance + margin).into())
    });
    look.near_fade = look.near_fade.or(begin);
    look.far_fade = look.far_fade.or(end);
}

/// Returns whether it faces the camera.
fn orientation(source: &Source<'_>, billboard: u32, emitter: &mut Emitter) -> bool {
    let process = source.process();
    let align = source.node.choice("transform_align", 0, 4);
    let about_y = process.flag("particle_flag_rotate_y", false) && !source.is_flat;
    let follows = process.flag("particle_flag_align_y", false) && !about_y;
    let turn = match billboard {
        PARTICLE_BILLBOARD => Turn::Clockwise,
        NO_BILLBOARD if align >= 2 || follows => Turn::Never,
        NO_BILLBOARD if about_y => Turn::AboutY,
        NO_BILLBOARD if source.is_flat => Turn::Clockwise,
        _ => Turn::Never,
    };
    size::turns(source, turn, emitter);
    // A turn replaces the axes that a particle was born with.
    let is_turned = source.is_local || turn == Turn::Never;
    let rotation = if is_turned { source.placement.rotation } else { Quat::IDENTITY };
    let mode = match (billboard, align) {
        (ABOUT_Y, _) => Mode::AxisViewPlane(Vec3::Y),
        (NO_BILLBOARD, 0 | 2) => Mode::Fixed(rotation),
        (NO_BILLBOARD, 3) => Mode::Velocity { stretch: 0.0 },
        _ => Mode::ViewPlane,
    };
    emitter.look.orientation.mode = mode;
    let is_fixed = matches!(mode, Mode::Fixed(_));
    emitter.align_to_velocity = is_fixed && (follows || align == 2);
    emitter.orient_at_birth = is_fixed && is_turned && !source.is_local;
    !is_fixed && turn != Turn::AboutY
}

/// Returns the width that the particle's scale multiplies.
fn shape(form: Form, faces_camera: bool, emitter: &mut Emitter) -> f32 {
    let mesh = match form {
        Form::Quad(quad) => match as_billboard(quad, faces_camera, emitter) {
            Some(width) => return width,
            None => quad.mesh(),
        },
        Form::Closed(model, stretch) => {
            emitter.aspect = stretch;
            model.into()
        }
        Form::Open(mesh) => mesh,
        Form::Band(band) => band.rigid(),
    };
    emitter.mesh = Some(mesh);
    emitter.tumbles = emitter.roll == 0.0.into() && emitter.spin == 0.0.into();
    1.0
}

/// A quad needs no mesh unless it is turned or moved out of the particle's XY plane.
fn as_billboard(quad: Quad, faces_camera: bool, emitter: &mut Emitter) -> Option<f32> {
    let center = quad.facing.inverse() * quad.center;
    let angles = [emitter.roll, emitter.spin, emitter.yaw, emitter.yaw_spin];
    let is_still = !faces_camera && !emitter.align_to_velocity && angles == [0.0.into(); 4];
    if center.z.abs() > 1e-6 || (quad.facing != Quat::IDENTITY && !is_still) {
        return None;
    }
    if let Mode::Fixed(rotation) = &mut emitter.look.orientation.mode {
        *rotation *= quad.facing;
    }
    emitter.look.orientation.pivot = -center.truncate() / quad.size;
    emitter.aspect = quad.size.y / quad.size.x;
    Some(quad.size.x)
}

fn faces(material: &Reader<'_>, is_closed: bool, emitter: &mut Emitter) {
    let wanted =
        [Faces::Front, Faces::Back, Faces::Both][material.choice("cull_mode", 0, 3) as usize];
    let is_opaque = matches!(emitter.look.blend, Blend::Cutout(_));
    let usual = if emitter.mesh.is_some() && !is_opaque { Faces::Front } else { Faces::Both };
    let is_hidden_anyway =
        is_closed && emitter.look.blend == Blend::Cutout(0.0) && wanted == Faces::Front;
    if wanted != usual && !is_hidden_anyway {
        Arc::make_mut(emitter.look.material.get_or_insert_default()).faces = wanted;
    }
}

fn trail(source: &Source<'_>, band: &Band, emitter: &mut Emitter) {
    let node = &source.node;
    size::sizes(source, band.width, true, emitter);
    size::turns(source, Turn::Never, emitter);
    source.process().skip("particle_flag_*");
    if band.section == Section::Flat && matches!(node.choice("transform_align", 0, 4), 0 | 2) {
        node.approximate("trail_enabled", "draws a flat ribbon, which now faces the camera");
    } else if emitter.look.texture.is_some() {
        node.approximate("trail_enabled", "runs the image's width along the trail, not its height");
    }
    node.skip("transform_align");
    let width =
        band.curve.as_ref().map(|curve| fit::curve(curve.positions(), |at| curve.at(at).abs()));
    let trail = Trail::default()
        .seconds(node.number("trail_lifetime", 0.3) / source.pace)
        .segments(band.segments)
        .section(band.section)
        .width_along(width.unwrap_or_default())
        .look(std::mem::take(&mut emitter.look));
    emitter.trail = Some(trail);
    emitter.visible = false;
}

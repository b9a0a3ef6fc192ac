//! How a 2D node is drawn.

use billboard_core::{Blend, Emitter, Filter, Mode, Range, Texture, Trail};
use glam::{Vec2, Vec3, Vec4, uvec2};

use super::color::{self, Paint};
use super::flipbook;
use super::size::{self, Turn};
use super::source::Source;
use crate::images::library::{Library, Opacity};
use crate::report::Fidelity;
use crate::scene::reader::Reader;

/// The node, and then those of its ancestors from which it inherits.
fn line<'a>(source: &Source<'a>) -> Vec<Reader<'a>> {
    let nodes =
        source.tree.line_of(source.index).take(if source.is_alone { 1 } else { usize::MAX });
    source.node.skip("modulate texture_filter z_index z_as_relative use_parent_material material");
    nodes.map(|node| source.node.beside(node.object.clone())).collect()
}

fn material<'a>(line: &[Reader<'a>]) -> Reader<'a> {
    let owner =
        line.iter().find(|node| !node.flag("use_parent_material", false)).unwrap_or(&line[0]);
    let material = owner.resource("material", Fidelity::Unsupported);
    if material.as_ref().is_some_and(|own| own.class() != "CanvasItemMaterial") {
        owner.unsupported(
            "material",
            "is a custom shader, and was left out; write it as a material",
        );
    }
    material.filter(|own| own.class() == "CanvasItemMaterial").unwrap_or_else(|| owner.blank())
}

fn layer(line: &[Reader<'_>]) -> i8 {
    let mut sum = 0.0;
    for node in line {
        sum += node.number("z_index", 0.0);
        if !node.flag("z_as_relative", true) {
            break;
        }
    }
    sum as i8
}

pub fn apply(source: &Source<'_>, library: &mut Library, emitter: &mut Emitter) {
    let node = &source.node;
    let line = line(source);
    let material = material(&line);
    let look = &mut emitter.look;
    look.blend = super::material::blend_mode(&material);
    look.layer = layer(&line);
    let filter = line.iter().map(|node| node.choice("texture_filter", 0, 7)).find(|&own| own > 0);

    let opacity = if look.blend == Blend::Additive { Opacity::Folded } else { Opacity::Kept };
    let image = library.image(node, "texture", opacity, false);
    let mut pixels = Vec2::ONE;
    if let Some(image) = &image {
        look.texture = Some(Texture::File(image.file.clone()));
        look.filter =
            if filter.is_some_and(|own| own % 2 == 1) { Filter::Nearest } else { Filter::Linear };
        look.flipbook = material
            .flag("particles_animation", false)
            .then(|| flipbook::of(source, &material))
            .flatten();
        pixels = image.size
            / look.flipbook.map_or(Vec2::ONE, |book| uvec2(book.columns, book.rows).as_vec2());
    } else if node.has("texture") {
        look.texture = Some(Texture::Glow);
        pixels = Vec2::splat(32.0);
    }
    material.skip("particles_anim* light_mode");
    material.note_the_rest();
    source.process().skip("anim_*");

    emitter.aspect = pixels.y / pixels.x;
    size::sizes(source, pixels.x, true, emitter);
    turns(source, emitter);
    let modulate = line.iter().map(|node| node.color("modulate", Vec4::ONE)).product::<Vec4>();
    let paint = Paint {
        uses_particle_color: true,
        modulate: modulate * node.color("self_modulate", Vec4::ONE),
        ceiling: image.as_ref().map_or(1.0, |own| own.brightness.recip()),
        texel: image.as_ref().map_or(1.0, |own| own.stored_brightness),
        opacity,
        is_srgb: true,
        albedo: Vec4::ONE,
    };
    color::apply(source, paint, emitter);
    trail(source, emitter);
}

fn turns(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    let aligns = process.flag("particle_flag_align_y", false);
    if process.flag("particle_flag_rotate_y", false) && !source.is_flat {
        return size::turns(source, Turn::AboutY, emitter);
    }
    size::turns(
        source,
        if source.is_flat && !aligns { Turn::Anticlockwise } else { Turn::Never },
        emitter,
    );
    if aligns {
        // Godot's Y runs down the image.
        emitter.look.orientation.mode = Mode::Velocity { stretch: 0.0 };
        emitter.roll = 180.0.into();
    } else if source.is_local || !source.is_flat {
        let right = source.placement.rotation * Vec3::X;
        let turned = right.truncate().to_angle().to_degrees();
        emitter.roll = Range { min: emitter.roll.min - turned, max: emitter.roll.max - turned };
    }
}

fn trail(source: &Source<'_>, emitter: &mut Emitter) {
    let node = &source.node;
    if node.flag("trail_enabled", false) {
        let mut look = std::mem::take(&mut emitter.look);
        look.orientation = Default::default();
        if look.texture.is_some() {
            node.approximate(
                "trail_enabled",
                "runs the image's width along the trail, not its height",
            );
        }
        let seconds = node.number("trail_lifetime", 0.3) / source.pace;
        let segments = node.count("trail_sections", 8).clamp(1, 62);
        emitter.trail =
            Some(Trail::default().seconds(seconds).segments(segments).width_along([]).look(look));
        emitter.visible = false;
    }
    node.skip("trail_*");
}

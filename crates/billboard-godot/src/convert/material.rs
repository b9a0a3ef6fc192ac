//! Godot's standard 3D material as a look.

use std::f32::consts::PI;

use billboard_core::{
    Blend, Color, Filter, Look, Map, Material, Refraction, Rim, Shading, Texture,
};
use glam::{Vec3, Vec4};

use super::color::{self, Paint};
use super::source::Source;
use crate::images::library::{Library, Opacity};
use crate::sampled::color::decoded;
use crate::scene::reader::Reader;

/// A rough metal's highlight gives back about this share of what a matt surface would.
const METAL_SHINE: f32 = 0.3;

/// What has no counterpart, and shows little on a particle or not at all.
const SLIGHT: &str = "\
    disable_receive_shadows depth_draw_mode diffuse_mode specular_mode metallic_specular \
    alpha_hash_scale alpha_antialiasing_* texture_repeat albedo_texture_force_srgb \
    particles_anim_* billboard_keep_scale use_particle_trails point_size grow_amount uv2_* \
    alpha_scissor_threshold proximity_fade_distance distance_fade_m* emission emission_energy* \
    emission_intensity emission_operator emission_on_uv2 emission_texture normal_scale \
    normal_texture rim rim_tint backlight refraction_scale refraction_texture* msdf_* cull_mode \
    texture_filter";

/// The settings of these are in effect only while their `_enabled` is.
const SWITCHED: [&str; 7] =
    ["clearcoat", "anisotropy", "ao", "heightmap", "subsurf_scatter", "detail", "bent_normal"];

/// The same in 2D and 3D.
pub fn blend_mode(material: &Reader<'_>) -> Blend {
    match material.choice("blend_mode", 0, 5) {
        0 => Blend::Alpha,
        1 => Blend::Additive,
        2 => {
            material
                .approximate("blend_mode", "subtracts, and became multiplying; invert the colours");
            Blend::Multiply
        }
        3 => Blend::Multiply,
        _ => Blend::Premultiplied,
    }
}

/// The result has no orientation, flipbook or faces yet.
pub fn look_of(source: &Source<'_>, material: &Reader<'_>, library: &mut Library) -> (Look, Paint) {
    let fade = 1.0 - source.node.share("transparency", 0.0);
    let uses_particle_color = material.flag("vertex_color_use_as_albedo", false);
    let mut look = Look::default().blend(blend_mode(material));
    let mut own = Material::default();
    look.on_top = material.flag("no_depth_test", false);
    look.fog = !material.flag("disable_fog", false);
    look.layer = material.number("render_priority", 0.0) as i8;
    fades(material, &mut look);

    let transparency = material.choice("transparency", 0, 5);
    let refracts = material.flag("refraction_enabled", false);
    let is_faded = look.soft > 0.0 || look.near_fade.or(look.far_fade).is_some() || fade < 1.0;
    let opacity =
        if transparency > 0 || is_faded || refracts { Opacity::Kept } else { Opacity::Ignored };
    match transparency {
        0 if opacity == Opacity::Ignored && look.blend == Blend::Alpha => {
            look.blend = Blend::Cutout(0.0)
        }
        2 if look.blend == Blend::Alpha => {
            look.blend = Blend::Cutout(material.share("alpha_scissor_threshold", 0.5))
        }
        2 | 3 => material.approximate("transparency", "became smooth blending"),
        _ => {}
    }

    let mut albedo = decoded(material.color("albedo_color", Vec4::ONE)) * Vec4::ONE.with_w(fade);
    let mut usual = if uses_particle_color { color::mean(source) } else { Vec3::ONE };
    if let Some(image) = library.image(material, "albedo_texture", opacity, true) {
        albedo *= Vec3::splat(image.gain).extend(1.0);
        usual *= decoded(Vec4::splat(image.brightness)).x;
        look.texture = Some(Texture::File(image.file));
        sampling(material, &mut look);
    } else if material.has("albedo_texture") {
        look.texture = Some(Texture::Glow);
    } else {
        material.skip("uv1_*");
    }
    if material.choice("shading_mode", 1, 3) > 0 {
        light(material, library, usual, &mut albedo, &mut look, &mut own);
    } else {
        material.skip(
            "emission_* normal_* rim_* backlight_* metallic* roughness* disable_ambient_light",
        );
    }
    if refracts {
        material.approximate(
            "refraction_enabled",
            "now shows the picture behind, tinted; tune it by eye",
        );
        let map = library.image(material, "refraction_texture", Opacity::Kept, true);
        let map = map.map(|image| Map::default().texture(Texture::File(image.file)));
        own.refraction = Some(
            Refraction::default()
                .map(map)
                .strength(4.0 * material.number("refraction_scale", 0.05)),
        );
    }
    look.material = (own != Material::default()).then(|| own.into());
    let paint = Paint {
        uses_particle_color,
        modulate: Vec4::ONE,
        ceiling: f32::INFINITY,
        texel: 1.0,
        opacity,
        is_srgb: material.flag("vertex_color_is_srgb", false),
        albedo,
    };
    (look, paint)
}

/// Call it once all that counts has been read.
pub fn note_the_rest(material: &Reader<'_>) {
    material.skip(SLIGHT);
    for group in SWITCHED {
        let switch = format!("{group}_enabled");
        if material.flag(&switch, false) {
            material.approximate(&switch, "was not carried over");
        }
        material.skip(&format!("{group}*"));
    }
    material.note_the_rest();
}

fn fades(material: &Reader<'_>, look: &mut Look) {
    if material.flag("proximity_fade_enabled", false) {
        look.soft = material.number("proximity_fade_distance", 1.0).max(1e-3);
    }
    if material.choice("distance_fade_mode", 0, 4) > 0 {
        let hidden = material.number("distance_fade_min_distance", 0.0).max(0.0);
        let shown = material.number("distance_fade_max_distance", 10.0).max(0.0);
        match hidden <= shown {
            true => look.near_fade = Some((hidden..=shown).into()),
            false => look.far_fade = Some((shown..=hidden).into()),
        }
    }
}

fn sampling(material: &Reader<'_>, look: &mut Look) {
    look.filter = match material.choice("texture_filter", 3, 6) {
        5 => Filter::Anisotropic,
        1 | 3 => Filter::Linear,
        _ => Filter::Nearest,
    };
    let tiles = material.vector("uv1_scale", Vec3::ONE).truncate();
    look.tiles = tiles.abs();
    look.flip_x = tiles.x < 0.0;
    look.flip_y = tiles.y < 0.0;
}

/// `usual` is what the image and the particle multiply the albedo by, in the mean.
fn light(
    material: &Reader<'_>,
    library: &mut Library,
    usual: Vec3,
    albedo: &mut Vec4,
    look: &mut Look,
    own: &mut Material,
) {
    look.shading = Shading::Flat;
    if material.flag("normal_enabled", false)
        && let Some(image) = library.image(material, "normal_texture", Opacity::Kept, true)
    {
        look.shading = Shading::NormalMap(Texture::File(image.file));
        if material.number("normal_scale", 1.0) != 1.0 {
            material.approximate("normal_scale", "was taken as 1");
        }
    }
    if material.flag("emission_enabled", false) {
        emission(material, *albedo, look);
    }
    if material.flag("backlight_enabled", false) {
        own.back_light = decoded(material.color("backlight", Vec4::W)).with_w(1.0).into();
    }
    let roughness = material.share("roughness", 1.0);
    let metallic = material.share("metallic", 0.0);
    if roughness < 0.7 && material.choice("specular_mode", 0, 3) != 2 {
        material.approximate("roughness", "makes highlights, which were not carried over");
    }
    if metallic > 0.0 {
        material.approximate("metallic", "only darkens it, as there is nothing to reflect");
    }
    // Metal takes no ambient light, and gives back a lamp's only in a highlight.
    let matt = 1.0 - metallic;
    let brightness = matt + METAL_SHINE * metallic;
    if material.flag("rim_enabled", false) && material.choice("shading_mode", 1, 3) == 1 {
        let tint = Vec3::ONE.lerp(albedo.truncate() * usual, material.share("rim_tint", 0.5));
        let color = tint * (PI * material.share("rim", 1.0) * matt / brightness);
        own.rim = Some(
            Rim::default()
                .color(color.extend(1.0).into())
                .sharpness(16.0 * (1.0 - roughness))
                .lit(true),
        );
    }
    *albedo *= Vec3::splat(brightness).extend(1.0);
    own.ambient =
        if material.flag("disable_ambient_light", false) { 0.0 } else { matt / brightness };
}

fn emission(material: &Reader<'_>, albedo: Vec4, look: &mut Look) {
    let energy = material.number("emission_energy_multiplier", 1.0).max(0.0);
    let color = decoded(material.color("emission", Vec4::W)).max(Vec4::ZERO) * energy;
    let multiplies = material.choice("emission_operator", 0, 2) == 1;
    if !multiplies {
        look.added_color = Color::from(color.with_w(1.0));
    }
    if material.has("emission_texture") {
        material.approximate("emission_texture", "was replaced by the albedo");
        let strength = if multiplies { color.truncate().max_element() } else { energy };
        look.emissive = strength / albedo.truncate().max_element().max(0.01);
    }
}

//! What a look can do with its texture beyond showing it.

use std::sync::Arc;

use glam::Vec2;

use super::texture::Texture;
use crate::check::{NOT_NEGATIVE, SHARE};
use crate::curve::{Curve, Gradient};
use crate::limits::MAX_FRAGMENT_MAPS;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::values::Color;

schema_struct! {
    /// Further textures and terms of light. They apply in the order of the fields, and a draw pays
    /// only for those that are set.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let burning = Erosion::default().map(Map::default()).edge_width(0.05);
    /// let material = Material::default().erosion(burning.edge_color(Color::rgb(8.0, 2.0, 0.0)));
    /// Look::default().material(material.scroll(vec2(0.0, -0.3))).validate()?;
    /// # Ok::<(), Error>(())
    /// ```
    pub struct Material: serde {
        "Texture" {
            /// How fast the look's texture moves, in its own widths to the right and down. It then
            /// repeats.
            #[doc(alias = "pan")]
            #[schema(unit = "1/s")]
            scroll: Vec2 = Vec2::ZERO,
            /// Shifts where the look's texture is read, by red across and green down. Mid-grey
            /// shifts nothing.
            distortion[into]: Option<Map> = None,
            /// That shift at its greatest, in widths of the texture.
            distortion_strength: f32 = 0.1,
            /// For each frame of the flipbook, the way that its texels move until the next: red to
            /// the right and green down, with mid-grey for none. Frames then flow into each other.
            motion_vectors[into]: Option<Texture> = None,
            /// The longest such move, in widths of a frame.
            motion_strength: f32 = 0.1,
            /// A second image, which multiplies the first.
            second[into]: Option<Map> = None,
            /// Whether it is added instead, within the first one's opacity.
            second_adds: bool = false,
            /// Recolours the texture by its brightness times its opacity, from 0 to 1 in linear
            /// light.
            #[doc(alias = "color ramp")]
            gradient_map[into]: Gradient = [],
            /// Eats the look away.
            #[doc(alias = "dissolve")]
            erosion[into]: Option<Erosion> = None,
            /// What a custom fragment reads with `billboard_sample`, numbered from 1.
            #[schema(length = 0..=MAX_FRAGMENT_MAPS)]
            maps[into]: Vec<Map> = [],
        }
        "Light" {
            /// Brightens where the surface turns away from the viewer.
            #[doc(alias = "fresnel")]
            rim[into]: Option<Rim> = None,
            /// For lit looks, the share of each light that comes through where it does not fall, as
            /// in a leaf. The alpha is not used.
            #[doc(alias = "translucency")]
            back_light: Color = Color::BLACK,
            /// For lit looks, multiplies the ambient light.
            #[schema(range = NOT_NEGATIVE)]
            ambient: f32 = 1.0,
            /// Shows the host's picture, displaced, and tinted by the look's colour. It needs the
            /// view's colour texture. `blend` does not apply, and it is drawn before all else.
            #[doc(alias = "heat haze")]
            refraction[into]: Option<Refraction> = None,
            /// The faces that are drawn.
            #[doc(alias = "culling")]
            faces: Faces = Faces::Usual,
        }
    }
}

impl From<Material> for Option<Arc<Material>> {
    fn from(material: Material) -> Self {
        Some(material.into())
    }
}

schema_struct! {
    /// An image that repeats over a look. Unless it is a `second` image, its numbers are taken as
    /// they are stored.
    pub struct Map: serde {
        "Map" {
            /// The image.
            texture: Texture = Texture::Noise,
            /// How often it fits, across and down.
            #[schema(range = 0..=4096)]
            tiles: Vec2 = Vec2::ONE,
            /// How fast it moves, in its own widths to the right and down. A particle goes by its
            /// age, and anything else by the scene's time.
            #[schema(unit = "1/s")]
            scroll: Vec2 = Vec2::ZERO,
            /// Whether each particle or billboard shows it from a place of its own.
            random_offset: bool = false,
        }
    }
}

schema_struct! {
    /// Removes the parts of a look whose mask is below a rising level.
    pub struct Erosion: serde {
        "Erosion" {
            /// Its red times its opacity is the mask. If `None`, the texture's own opacity is.
            map[into]: Option<Map> = None,
            /// From whole (0) to gone (1), over a particle's life. With no keys, the colour's
            /// opacity erodes the look instead of fading it.
            #[schema(range = SHARE)]
            over_life[into]: Curve = [],
            /// The range of the mask over which it fades out.
            #[schema(range = 0.001..=1.0)]
            softness: f32 = 0.05,
            /// The range of the mask that has the edge's colour.
            #[schema(range = SHARE)]
            edge_width: f32 = 0.0,
            /// It shines without light, and replaces the look's by its alpha.
            edge_color: Color = Color::WHITE,
        }
    }
}

schema_struct! {
    /// Light at grazing angles. An unlit billboard counts as a ball.
    #[derive(Copy)]
    pub struct Rim: serde {
        "Rim" {
            /// It is added in full at the outline. The alpha is not used.
            color: Color = Color::WHITE,
            /// The rim is `1 - cos` of the angle to the viewer, to this power.
            #[schema(range = 0..=64)]
            sharpness: f32 = 3.0,
            /// Multiplies the opacity where there is no rim, as in a bubble.
            #[schema(range = SHARE)]
            center_opacity: f32 = 1.0,
            /// Whether it is a sheen of the sun and lamps on a lit look, and no glow of its own.
            lit: bool = false,
        }
    }
}

schema_struct! {
    /// How a look bends what is behind it. The displacement fades with the look's opacity.
    pub struct Refraction: serde {
        "Refraction" {
            /// Displaces by red across and green down. If `None`, the surface's normal does, as in
            /// a lens; an unlit billboard counts as a ball.
            map[into]: Option<Map> = None,
            /// The greatest displacement, measured at the look's own distance.
            #[schema(unit = "m")]
            strength: f32 = 0.1,
        }
    }
}

schema_enum! {
    /// Which faces of something are drawn.
    #[derive(Copy, Default, Eq)]
    pub enum Faces {
        /// Only the front of a blended mesh or tube, and both sides of all else.
        #[default]
        Usual,
        /// Front and back.
        Both,
        /// The outside, or a billboard's +Z.
        Front,
        /// The inside.
        Back,
    }
}

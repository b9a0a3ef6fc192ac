//! Lowers a look's material. Its images are the renderer's to find.

use glam::{Vec2, Vec3, Vec4};

use crate::baked::{CurveId, Curves};
use crate::effect::{Erosion, Faces, Look, Map, Material, Refraction, Rim, Shading, Texture};

crate::flags! {
    /// What a material uses. A draw's shaders are built with no others.
    pub struct MaterialFeatures: MATERIAL {
        SCROLL,
        DISTORTION,
        MOTION_VECTORS,
        SECOND,
        GRADIENT_MAP,
        EROSION,
        EROSION_MAP,
        /// For a custom fragment.
        MAPS,
        RIM,
        /// Back light, or a share of the ambient light.
        LIGHT_TERMS,
        SIX_WAY,
        REFRACTION,
        REFRACTION_MAP,
        FACES,
    }
}

crate::tags! {
    /// What an image of a material is for. A custom fragment's follow the last.
    pub enum MapSlot: MAP {
        Distortion,
        MotionVectors,
        Second,
        Erosion,
        SixWay,
        Refraction,
        Custom,
    }
}

crate::record! {
    /// The numbers of a material.
    pub struct MaterialParams {
        features: MaterialFeatures,
        distortion_strength: f32,
        scroll: Vec2,
        motion_strength: f32,
        second_adds: bool,
        gradient_curve: CurveId,
        /// 1 for front faces only, -1 for back faces, and 0 for both.
        side: f32,
        erosion_curve: CurveId,
        erodes_by_opacity: bool,
        softness: f32,
        edge_width: f32,
        edge_color: Vec4,
        rim_color: Vec3,
        rim_sharpness: f32,
        center_opacity: f32,
        rim_is_lit: bool,
        refraction_strength: f32,
        back_light: Vec3,
        ambient: f32,
    }

    /// As [`Map`].
    #[derive(Default)]
    pub struct MapParams {
        tiles: Vec2,
        scroll: Vec2,
        random_offset: bool,
        /// In the renderer's table.
        image: u32,
    }
}

impl MaterialFeatures {
    /// Those that read the normal or the axes of the surface.
    pub const NEED_NORMALS: Self = Self::all_of(&[Self::RIM, Self::SIX_WAY, Self::REFRACTION]);
    /// Those whose images repeat.
    pub const REPEAT: Self = Self::all_of(&[
        Self::SCROLL,
        Self::DISTORTION,
        Self::SECOND,
        Self::EROSION_MAP,
        Self::MAPS,
        Self::REFRACTION_MAP,
    ]);

    pub(super) fn of(look: &Look) -> Self {
        let of_shading = Self::when([(matches!(look.shading, Shading::SixWay(_)), Self::SIX_WAY)]);
        let Some(own) = look.material.as_deref() else { return of_shading };
        of_shading
            | Self::when([
                (own.scroll != Vec2::ZERO, Self::SCROLL),
                (own.distortion.is_some(), Self::DISTORTION),
                (own.motion_vectors.is_some() && look.flipbook.is_some(), Self::MOTION_VECTORS),
                (own.second.is_some(), Self::SECOND),
                (!own.gradient_map.keys.is_empty(), Self::GRADIENT_MAP),
                (own.erosion.is_some(), Self::EROSION),
                (own.erosion.as_ref().is_some_and(|own| own.map.is_some()), Self::EROSION_MAP),
                (!own.maps.is_empty(), Self::MAPS),
                (own.rim.is_some(), Self::RIM),
                (Vec3::from(own.back_light) != Vec3::ZERO || own.ambient != 1.0, Self::LIGHT_TERMS),
                (own.refraction.is_some(), Self::REFRACTION),
                (
                    own.refraction.as_ref().is_some_and(|own| own.map.is_some()),
                    Self::REFRACTION_MAP,
                ),
                (own.faces != Faces::Usual, Self::FACES),
            ])
    }
}

/// A material, lowered for drawing.
#[derive(Debug)]
pub struct CompiledMaterial {
    /// What shaders read.
    pub params: MaterialParams,
    /// Of its gradient map and its erosion.
    pub curves: Curves,
    /// By [`MapSlot`].
    pub maps: Vec<Option<Map>>,
}

impl CompiledMaterial {
    /// `None` if the look needs none.
    pub fn new(look: &Look) -> Option<Self> {
        let features = MaterialFeatures::of(look);
        if features.is_empty() {
            return None;
        }
        let Material {
            scroll,
            distortion,
            distortion_strength,
            motion_vectors,
            motion_strength,
            second,
            second_adds,
            gradient_map,
            erosion,
            maps,
            rim,
            back_light,
            ambient,
            refraction,
            faces,
        } = look.material.as_deref().cloned().unwrap_or_default();
        let Erosion { map: mask, over_life, softness, edge_width, edge_color } =
            erosion.unwrap_or_default();
        let Rim { color: rim_color, sharpness, center_opacity, lit } = rim.unwrap_or_default();
        let Refraction { map: bends, strength } = refraction.unwrap_or_default();
        let mut curves = Curves::default();
        let params = MaterialParams {
            features,
            distortion_strength,
            scroll,
            motion_strength,
            second_adds,
            gradient_curve: curves.add_gradient(&gradient_map, 1.0, Vec4::ONE),
            side: match faces {
                Faces::Usual | Faces::Both => 0.0,
                Faces::Front => 1.0,
                Faces::Back => -1.0,
            },
            erosion_curve: curves.add_curve(&over_life, 1.0),
            erodes_by_opacity: over_life.keys.is_empty(),
            softness,
            edge_width,
            edge_color: if edge_width > 0.0 { edge_color.into() } else { Vec4::ZERO },
            rim_color: rim_color.into(),
            rim_sharpness: sharpness,
            center_opacity,
            rim_is_lit: lit,
            refraction_strength: strength,
            back_light: back_light.into(),
            ambient,
        };
        let plain = |texture: Texture| Map::default().texture(texture);
        let light_map =
            if let Shading::SixWay(own) = &look.shading { Some(own.clone()) } else { None };
        let fixed =
            [distortion, motion_vectors.map(plain), second, mask, light_map.map(plain), bends];
        Some(Self {
            params,
            curves,
            maps: fixed.into_iter().chain(maps.into_iter().map(Some)).collect(),
        })
    }
}

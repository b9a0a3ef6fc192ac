//! Lowers a look. Its images, outline and custom function are the renderer's to find.

use glam::{DVec3, UVec2, Vec2, Vec3, Vec4};

use super::material::MaterialFeatures;
use crate::cull::CullMargin;
use crate::effect::{Blend, Filter, Flipbook, Look, Region, Shading, SizeUnit};
use crate::orient::{Mode, ModelPlane, Orientation, Outline};
use crate::values::{ENDLESS, Range};

crate::flags! {
    /// What a look uses beyond a plain, fogged, alpha-blended quad that faces the camera.
    pub struct LookFeatures: LOOK {
        TEXTURE,
        FLIPBOOK,
        /// A flipbook that holds its last frame.
        PLAYS_ONCE,
        FRAMES_BY_LIFE,
        BLEND_FRAMES,
        RANDOM_FRAME,
        ADDITIVE,
        PREMULTIPLIED,
        MULTIPLY,
        /// A cut-out, or alpha to coverage.
        CUTS,
        COVERAGE,
        ON_TOP,
        ADDED_COLOR,
        /// A mode that is not the view plane or the viewpoint.
        OTHER_MODE,
        TARGET,
        PIVOT,
        XZ_PLANE,
        OUTLINE,
        /// Anything that is measured in pixels.
        USES_PIXELS,
        PIXEL_UNIT,
        SNAP,
        STEADY,
        SOFT,
        FADES,
        NO_FOG,
        LIT,
        ROUND,
        NORMAL_MAP,
        CUSTOM_FRAGMENT,
        REDUCED,
        ON_RIBBON,
        /// A material, or a texture that is tiled, mirrored or not filtered linearly.
        SAMPLING,
    }
}

crate::tags! {
    /// As [`Mode`], with one tag for both viewpoint modes.
    pub enum ModeKind: MODE {
        ViewPlane,
        Viewpoint,
        Axis,
        AxisViewPlane,
        Velocity,
        ShortestArc,
        Fixed,
    }
}

crate::tags! {
    /// As [`Filter`].
    pub enum FilterKind: FILTER {
        Linear,
        Nearest,
        Anisotropic,
    }
}

crate::record! {
    /// What few looks change about reading their texture. It stands apart to keep billboards small.
    pub struct Sampling {
        /// Negative where the texture is mirrored.
        tiles: Vec2,
        filter_kind: FilterKind,
        /// The scene's time when a billboard began to play its flipbook, in milliseconds.
        started: u32,
        /// The address of its material in the renderer's table; zero for none.
        material: u32,
    }

    /// The numbers of a look.
    pub struct LookParams {
        features: LookFeatures,
        mode: ModeKind,
        /// The opacity below which a cut-out is absent.
        cutoff: f32,
        first_frame: f32,

        /// The mode's vector or rotation.
        mode_vector: Vec4,

        /// From the effect or the billboard.
        target_offset: Vec3,
        stretch: f32,

        pivot: Vec2,
        pixel_offset: Vec2,

        least_pixels: f32,
        most_pixels: f32,
        soft: f32,
        frame_rate: f32,

        /// Distances at which each fade starts and ends.
        near_fade: Vec2,
        far_fade: Vec2,

        added_color: Vec3,
        emissive: f32,
    }
}

/// The frames of an image that a look shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cut {
    /// The whole image if `None`.
    pub region: Option<Region>,
    /// Columns and rows.
    pub grid: UVec2,
    /// In the grid.
    pub first: u32,
    /// At least one.
    pub count: u32,
}

/// What has the look.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the names of public types and their fields")]
pub enum LookUsage {
    Particle,
    Trail,
    Ribbon,
    Billboard { position: DVec3, axis: Option<Vec3>, frame: f32 },
}

/// A look, lowered for drawing.
#[derive(Clone, Copy, Debug)]
pub struct CompiledLook {
    /// What shaders read.
    pub params: LookParams,
    /// As in [`Look`].
    pub layer: i8,
    /// Of its texture and its normal map.
    pub cut: Cut,
    /// How they are read.
    pub sampling: Sampling,
    /// As in [`Look`].
    pub raw_texture: bool,
    /// Those of its material.
    pub materials: MaterialFeatures,
    /// The number of the outline's corners.
    pub corners: u32,
    /// How far the outline extends from the pivot, in sizes.
    extent: Vec2,
}

fn blend_features(blend: Blend) -> (LookFeatures, f32) {
    match blend {
        Blend::Alpha => (LookFeatures::empty(), 0.0),
        Blend::Premultiplied => (LookFeatures::PREMULTIPLIED, 0.0),
        Blend::Additive => (LookFeatures::ADDITIVE, 0.0),
        Blend::Multiply => (LookFeatures::MULTIPLY, 0.0),
        Blend::Cutout(threshold) => (LookFeatures::CUTS, threshold),
        Blend::AlphaToCoverage => (LookFeatures::CUTS | LookFeatures::COVERAGE, 0.5),
    }
}

fn shading_features(shading: &Shading) -> LookFeatures {
    match shading {
        Shading::Unlit => LookFeatures::empty(),
        Shading::Flat | Shading::SixWay(_) => LookFeatures::LIT,
        Shading::Round => LookFeatures::LIT | LookFeatures::ROUND,
        Shading::NormalMap(_) => LookFeatures::LIT | LookFeatures::NORMAL_MAP,
    }
}

fn lower_mode(mode: Mode, own_axis: Option<Vec3>) -> (ModeKind, Vec4) {
    let (kind, vector) = match mode {
        Mode::ViewPlane => (ModeKind::ViewPlane, Vec3::ZERO),
        // With no vector, the camera's up stands in.
        Mode::Viewpoint => (ModeKind::Viewpoint, Vec3::ZERO),
        Mode::ViewpointUp(up) => (ModeKind::Viewpoint, up),
        Mode::Axis(axis) => (ModeKind::Axis, own_axis.unwrap_or(axis)),
        Mode::AxisViewPlane(axis) => (ModeKind::AxisViewPlane, own_axis.unwrap_or(axis)),
        Mode::Velocity { stretch: _ } => (ModeKind::Velocity, own_axis.unwrap_or_default()),
        Mode::ShortestArc(from) => (ModeKind::ShortestArc, from),
        Mode::Fixed(rotation) => return (ModeKind::Fixed, rotation.normalize().into()),
    };
    (kind, vector.extend(0.0))
}

impl CompiledLook {
    /// For a look that is valid.
    pub fn new(look: &Look, usage: LookUsage) -> Self {
        let Look {
            ref texture,
            flipbook,
            blend,
            layer,
            on_top,
            added_color,
            // `material.rs` lowers it.
            material: _,
            region,
            filter,
            tiles,
            flip_x,
            flip_y,
            raw_texture,
            orientation,
            ref outline,
            size_unit,
            pixel_size,
            pixel_offset,
            snap,
            steady,
            soft,
            near_fade,
            far_fade,
            fog,
            ref shading,
            emissive,
            ref fragment,
            reduced_resolution,
        } = *look;
        let Orientation { mode, target, pivot, plane } = orientation;
        let Flipbook {
            columns,
            rows,
            rate,
            random_start,
            blend: blends_frames,
            first,
            count,
            looping,
        } = flipbook.unwrap_or_default();

        let (origin, own_axis, first_frame) = match usage {
            LookUsage::Billboard { position, axis, frame } => (position, axis, frame),
            LookUsage::Particle | LookUsage::Trail | LookUsage::Ribbon => (DVec3::ZERO, None, 0.0),
        };
        let has_life = matches!(usage, LookUsage::Particle | LookUsage::Trail);
        let in_pixels = match size_unit {
            SizeUnit::World => false,
            SizeUnit::Pixels => true,
        };
        let in_xz = match plane {
            ModelPlane::Xy => false,
            ModelPlane::Xz => true,
        };
        let uses_pixels = in_pixels || pixel_size.is_some() || pixel_offset != Vec2::ZERO;
        let sign = |is_flipped| if is_flipped { -1.0 } else { 1.0 };
        let sampling = Sampling {
            tiles: tiles * Vec2::new(sign(flip_x), sign(flip_y)),
            filter_kind: match filter {
                Filter::Linear => FilterKind::Linear,
                Filter::Nearest => FilterKind::Nearest,
                Filter::Anisotropic => FilterKind::Anisotropic,
            },
            started: 0,
            material: 0,
        };
        let materials = MaterialFeatures::of(look);
        let refracts = materials.contains(MaterialFeatures::REFRACTION);
        let (of_blend, cutoff) = blend_features(if refracts { Blend::Alpha } else { blend });
        let others = LookFeatures::when([
            (texture.is_some(), LookFeatures::TEXTURE),
            (flipbook.is_some(), LookFeatures::FLIPBOOK),
            (flipbook.is_some() && rate.is_none() && has_life, LookFeatures::FRAMES_BY_LIFE),
            (!looping, LookFeatures::PLAYS_ONCE),
            (sampling.tiles != Vec2::ONE || filter != Filter::Linear, LookFeatures::SAMPLING),
            (!materials.is_empty(), LookFeatures::SAMPLING),
            (
                blends_frames || materials.contains(MaterialFeatures::MOTION_VECTORS),
                LookFeatures::BLEND_FRAMES,
            ),
            (random_start, LookFeatures::RANDOM_FRAME),
            (on_top, LookFeatures::ON_TOP),
            (Vec3::from(added_color) != Vec3::ZERO, LookFeatures::ADDED_COLOR),
            (!matches!(mode, Mode::ViewPlane | Mode::Viewpoint), LookFeatures::OTHER_MODE),
            (target.is_some(), LookFeatures::TARGET),
            (pivot != Vec2::ZERO, LookFeatures::PIVOT),
            (in_xz, LookFeatures::XZ_PLANE),
            (*outline != Outline::Quad, LookFeatures::OUTLINE),
            (uses_pixels, LookFeatures::USES_PIXELS),
            (in_pixels, LookFeatures::PIXEL_UNIT),
            (snap, LookFeatures::SNAP),
            (steady, LookFeatures::STEADY),
            (soft > 0.0, LookFeatures::SOFT),
            (near_fade.is_some() || far_fade.is_some(), LookFeatures::FADES),
            (!fog, LookFeatures::NO_FOG),
            (!fragment.is_empty(), LookFeatures::CUSTOM_FRAGMENT),
            (reduced_resolution && !refracts, LookFeatures::REDUCED),
            (matches!(usage, LookUsage::Trail | LookUsage::Ribbon), LookFeatures::ON_RIBBON),
        ]);

        let (mode, mode_vector) = lower_mode(mode, own_axis);
        let ends = |range: Range| Vec2::new(range.min, range.max);
        let params = LookParams {
            features: of_blend | shading_features(shading) | others,
            mode,
            cutoff,
            first_frame,
            mode_vector,
            target_offset: target.map_or(Vec3::ZERO, |target| (target - origin).as_vec3()),
            stretch: orientation.stretch(),
            pivot,
            pixel_offset,
            least_pixels: pixel_size.map_or(0.0, |pixels| pixels.min),
            most_pixels: pixel_size.map_or(ENDLESS, |pixels| pixels.max),
            soft,
            frame_rate: rate.unwrap_or(0.0),
            // Fades that lie behind the camera and beyond everything change nothing.
            near_fade: near_fade.map_or(Vec2::new(-2.0, -1.0), ends),
            far_fade: far_fade.map_or(Vec2::new(ENDLESS, 2.0 * ENDLESS), ends),
            added_color: added_color.into(),
            emissive,
        };
        let offsets = outline.corners().iter().map(|&corner| (corner - pivot).abs());
        Self {
            params,
            layer,
            cut: Cut {
                region,
                grid: UVec2::new(columns, rows),
                first,
                count: count.unwrap_or(columns * rows - first),
            },
            sampling,
            raw_texture: raw_texture || materials.contains(MaterialFeatures::SIX_WAY),
            materials,
            corners: outline.corners().len() as u32,
            extent: offsets.fold(Vec2::ZERO, Vec2::max),
        }
    }

    /// Whether it uses any of these features.
    pub fn has(&self, features: LookFeatures) -> bool {
        self.params.features.intersects(features)
    }

    /// Whether the normals of its geometry show.
    pub fn needs_normals(&self) -> bool {
        self.has(LookFeatures::LIT) || self.materials.intersects(MaterialFeatures::NEED_NORMALS)
    }

    /// How far a billboard of this size can extend from its position.
    pub fn margin(&self, size: Vec2) -> CullMargin {
        self.margin_within(size, self.extent)
    }

    /// The same for a mesh whose vertices lie within a radius.
    pub fn mesh_margin(&self, size: Vec2, radius: f32) -> CullMargin {
        self.margin_within(size, self.params.pivot.abs() + radius)
    }

    fn margin_within(&self, size: Vec2, extent: Vec2) -> CullMargin {
        let own = (size * extent).length();
        let seconds = self.params.stretch * extent.y;
        let snap = if self.has(LookFeatures::SNAP) { 1.0 } else { 0.0 };
        let steady = if self.has(LookFeatures::STEADY) { 2.0 * extent.length() } else { 0.0 };
        let least = self.params.least_pixels * extent.length();
        let pixels = least + self.params.pixel_offset.length() + snap + steady;
        if !self.has(LookFeatures::PIXEL_UNIT) {
            return CullMargin { world: own, pixels, seconds };
        }
        // Stretch in pixels depends on speed in a way that a margin cannot say.
        let pixels = if seconds > 0.0 { 1e6 } else { pixels + own };
        CullMargin { pixels, ..CullMargin::default() }
    }
}

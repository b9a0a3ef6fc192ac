//! How particles, billboards and ribbons are drawn.

use std::sync::Arc;

use glam::Vec2;

use super::material::Material;
use super::texture::Texture;
use crate::check::{self, NOT_NEGATIVE, SHARE, require};
use crate::error::Result;
use crate::limits::MAX_COORDINATE;
use crate::orient::{Mode, Orientation, Outline};
use crate::schema::checker::Checker;
use crate::schema::data::Data;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::values::{Color, Range};

schema_struct! {
    /// How something is drawn. Particles, billboards, trails and ribbons all have one.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let glow = Look::default().texture(Texture::Glow).blend(Blend::Additive);
    /// let streak = glow.orientation(Mode::Velocity { stretch: 0.05 });
    /// let sparks = Emitter::default().rate(100.0).speed(5.0).look(streak);
    /// ```
    pub struct Look: serde {
        "Surface" {
            /// The image that the colour multiplies; plain white if `None`.
            texture[into]: Option<Texture> = None,
            /// Plays the texture as a grid of frames.
            flipbook[into]: Option<Flipbook> = None,
            /// How it combines with what is behind it.
            blend: Blend = Blend::Alpha,
            /// Higher layers are drawn after lower ones, whatever their depth.
            #[schema(range = i8::MIN..=i8::MAX)]
            layer: i8 = 0,
            /// Ignores the depth buffer, and is drawn after all that does not.
            on_top: bool = false,
            /// Added to the textured colour, within its opacity. The alpha is not used.
            added_color: Color = Color::BLACK,
            /// Further textures, erosion, rim light, refraction and the like.
            #[schema(since = 2)]
            material[into]: Option<Arc<Material>> = None,
        }
        "Sampling" {
            /// Shows only this rectangle of the texture, and of a normal map. A flipbook's grid
            /// lies within it.
            #[doc(alias = "atlas")]
            #[schema(since = 2)]
            region[into]: Option<Region> = None,
            /// How the texture is read between its texels.
            #[schema(since = 2)]
            filter: Filter = Filter::Linear,
            /// How often the texture repeats, across and down.
            #[doc(alias = "repeat")]
            #[schema(range = 1e-4..=4096.0, since = 2)]
            tiles: Vec2 = Vec2::ONE,
            /// Mirrors the texture from left to right.
            #[schema(since = 2)]
            flip_x: bool = false,
            /// Mirrors the texture from top to bottom.
            #[schema(since = 2)]
            flip_y: bool = false,
            /// Takes the texture's numbers as they are stored: neither decoded from sRGB nor
            /// multiplied by their opacity. For masks and noise that a custom fragment reads.
            #[doc(alias = "data texture")]
            #[schema(since = 2)]
            raw_texture: bool = false,
        }
        "Geometry" {
            /// How a billboard turns.
            orientation[into]: Orientation = Mode::ViewPlane,
            /// The shape that a billboard is cut to.
            outline: Outline = Outline::Quad,
            /// The unit of a billboard's size.
            size_unit: SizeUnit = SizeUnit::World,
            /// Scales a billboard so that its longer side stays within this range.
            #[schema(unit = "px", range = NOT_NEGATIVE)]
            pixel_size[range]: Option<Range> = None,
            /// Moves a billboard on the screen, to the right and up.
            #[schema(unit = "px")]
            pixel_offset: Vec2 = Vec2::ZERO,
            /// Puts a billboard's corner on a pixel boundary, so that a label is as sharp as its
            /// texture.
            snap: bool = false,
            /// Widens a billboard of under four pixels to whole pixels, and dims it to match, so
            /// that it gives the same light wherever it falls.
            #[doc(alias = "anti-aliasing")]
            #[schema(since = 2)]
            steady: bool = false,
        }
        "Fades and light" {
            /// Fades out within this distance of the host's geometry. Needs the view's depth
            /// texture.
            #[doc(alias = "proximity fade")]
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            soft: f32 = 0.0,
            /// Fades in between these distances from the camera.
            #[schema(unit = "m", range = 0.0..=MAX_COORDINATE)]
            near_fade[range]: Option<Range> = None,
            /// Fades out between these distances from the camera.
            #[schema(unit = "m", range = 0.0..=MAX_COORDINATE)]
            far_fade[range]: Option<Range> = None,
            /// Whether the scene's fog applies.
            fog: bool = true,
            /// Whether and how the scene's lights apply.
            shading: Shading = Shading::Unlit,
            /// For lit looks, the share of the colour that shines without light.
            #[schema(range = NOT_NEGATIVE)]
            emissive: f32 = 0.0,
            /// The name of a custom fragment function that the host has defined; none if empty.
            fragment[into]: Arc<str> = Arc::<str>::default(),
            /// Lets a view that draws at reduced resolution do so for this. For large, blurry
            /// things.
            reduced_resolution: bool = false,
        }
    }
    rules = Look::check_rules;
}

impl Look {
    /// Checks every value. Adding its owner to a scene does this too.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) with the first field at fault.
    pub fn validate(&self) -> Result<()> {
        self.first_problem()
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        let has_frames = self.flipbook.is_none() || self.texture.is_some();
        checker.add(require(has_frames, "flipbook", "needs a `texture` to take its frames from"));
    }
}

schema_struct! {
    /// An animation stored as a grid of frames, read left to right and then downward.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let sheet = Flipbook::default().columns(8).rows(4).rate(30.0).random_start(true);
    /// let flames = Look::default().texture(Texture::File("fire.png".into())).flipbook(sheet);
    /// ```
    #[doc(alias = "sprite sheet")]
    #[derive(Copy)]
    pub struct Flipbook: serde {
        "Flipbook" {
            /// Frames across.
            #[schema(range = 1..=64)]
            columns: u32 = 1,
            /// Frames down.
            #[schema(range = 1..=64)]
            rows: u32 = 1,
            /// Frames each second. If `None`, the frames play once over a particle's life.
            #[schema(unit = "1/s", range = 0..=1000)]
            rate[into]: Option<f32> = None,
            /// Starts each particle on a random frame, and wraps around.
            random_start: bool = false,
            /// Fades from each frame into the next.
            blend: bool = false,
            /// The frame of the grid at which it begins, counted from 0.
            #[schema(range = 0..=4095, since = 2)]
            first: u32 = 0,
            /// How many frames it has. If `None`, all from `first` on.
            #[schema(range = 1..=4096, since = 2)]
            count[into]: Option<u32> = None,
            /// Whether the first frame follows the last. If not, the last is held.
            #[schema(since = 2)]
            looping: bool = true,
        }
    }
    rules = Flipbook::check_rules;
}

impl Flipbook {
    fn check_rules(&self, checker: &mut Checker<'_>) {
        let frames = f64::from(self.columns) * f64::from(self.rows);
        let left = frames - f64::from(self.first);
        if frames > 0.0 {
            checker.narrow(check::number("first", self.first, 0.0..=frames - 1.0));
        }
        if let Some(count) = self.count.filter(|_| left > 0.0) {
            checker.narrow(check::number("count", count, 1.0..=left));
        }
    }
}

schema_struct! {
    /// A rectangle of an image, as a sprite packer lists it.
    #[derive(Copy, Eq, Hash)]
    pub struct Region: serde {
        "Region" {
            /// From the image's left edge.
            #[schema(unit = "px", range = 0..=16_383)]
            x: u32 = 0,
            /// From the image's top edge.
            #[schema(unit = "px", range = 0..=16_383)]
            y: u32 = 0,
            /// Of the upright sprite.
            #[schema(unit = "px", range = 1..=16_384)]
            width: u32 = 16,
            /// Of the upright sprite.
            #[schema(unit = "px", range = 1..=16_384)]
            height: u32 = 16,
            /// Whether the packer has turned the sprite a quarter turn clockwise, so that it takes
            /// up `height` pixels across and `width` down.
            rotated: bool = false,
        }
    }
}

impl Region {
    /// An upright rectangle, in pixels from the image's top left.
    pub fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, width, height, rotated: false }
    }
}

schema_enum! {
    /// How a texture is read between its texels. Each way uses mipmaps.
    #[derive(Copy, Default, Eq)]
    pub enum Filter {
        /// Blends the texels around a point. What is seen at a slant is blurred.
        #[default]
        Linear,
        /// Takes one texel. For pixel art.
        Nearest,
        /// As `Linear`, but takes up to eight samples along a slant, which keeps it sharp. For
        /// ground decals, beams and stretched sparks.
        Anisotropic,
    }
}

schema_enum! {
    /// How a colour combines with what is behind it.
    #[derive(Copy, Default)]
    pub enum Blend {
        /// Covers by its opacity.
        #[default]
        Alpha,
        /// As `Alpha`, for textures and colours that are already multiplied by their opacity.
        /// Colour with no opacity adds light.
        Premultiplied,
        /// Adds light.
        Additive,
        /// Darkens. Drawn before the blended things of its layer.
        Multiply,
        /// Opaque where opacity reaches this threshold and absent elsewhere. Writes depth.
        #[doc(alias = "alpha test")]
        Cutout(#[schema(range = SHARE)] threshold: f32 = 0.5),
        /// Covers a share of each pixel's samples. Writes depth. Without multisampling it is
        /// `Cutout(0.5)`.
        AlphaToCoverage,
    }
}

schema_enum! {
    /// The unit in which a billboard's size is given.
    #[derive(Copy, Default, Eq)]
    pub enum SizeUnit {
        /// World units: smaller with distance.
        #[default]
        World,
        /// Pixels: the same at any distance.
        Pixels,
    }
}

schema_enum! {
    /// How a surface takes light.
    #[derive(Default)]
    pub enum Shading {
        /// Shows its own colour.
        #[default]
        Unlit,
        /// Lit by its geometry's normal.
        Flat,
        /// Lit as if it were a ball.
        Round,
        /// Lit by the normals in this image: red is right, green is up and blue is towards the
        /// viewer.
        NormalMap(texture: Texture = Texture::Smoke),
        /// Lit by light maps from six sides, as smoke is. The look's texture holds the light from
        /// the right, above and behind, and the opacity. This one holds that from the left, below
        /// and in front. Both are taken as they are stored.
        #[schema(since = 2)]
        SixWay(texture: Texture = Texture::Smoke),
    }
}

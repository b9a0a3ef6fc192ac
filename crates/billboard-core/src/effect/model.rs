//! Meshes that are described, and not listed.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::check::{self, NOT_NEGATIVE, POSITIVE, require};
use crate::limits::MAX_KEYS;
use crate::schema::checker::Checker;
use crate::schema::declare::schema_enum;

schema_enum! {
    /// Where a mesh comes from. The built-in ones are centred, and by default one metre across.
    pub enum Model {
        /// A flat ring or a part of one, which faces +Z as a billboard does. The texture runs along
        /// it, with its top at the outer edge.
        Ring {
            /// To the outer edge.
            #[schema(unit = "m", range = POSITIVE)]
            radius[default]: f32 = 0.5,
            /// To the inner edge; less than `radius`.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            inner_radius[default]: f32 = 0.25,
            /// Anticlockwise from +X.
            #[schema(unit = "°", range = 1..=360)]
            arc[default]: f32 = 360.0,
            /// Straight pieces along it.
            #[schema(range = 3..=256)]
            segments[default]: u32 = 48,
        },
        /// A cylinder or a cone along Y. The texture goes around it.
        Cylinder {
            /// Of the lower end.
            #[schema(unit = "m", range = POSITIVE)]
            radius[default]: f32 = 0.5,
            /// The upper end's radius, divided by that.
            #[schema(range = 0..=1000)]
            taper[default]: f32 = 1.0,
            /// From end to end.
            #[schema(unit = "m", range = POSITIVE)]
            height[default]: f32 = 1.0,
            /// Leaves out the two ends.
            open[default]: bool = false,
            /// Straight pieces around it.
            #[schema(range = 3..=256)]
            segments[default]: u32 = 24,
        },
        /// A ball. The texture goes around Y.
        Sphere {
            /// From the centre to the surface.
            #[schema(unit = "m", range = POSITIVE)]
            radius[default]: f32 = 0.5,
            /// Straight pieces around it. It has half as many from pole to pole.
            #[schema(range = 3..=64)]
            segments[default]: u32 = 24,
        },
        /// A box, with the whole texture on each face.
        Box {
            /// From face to face.
            #[schema(unit = "m", range = POSITIVE)]
            size[default]: Vec3 = Vec3::ONE,
        },
        /// An outline that is turned about Y, as for a funnel, a capsule or a torus.
        Lathe {
            /// Radii and heights, from the top down. A point that comes twice makes a crease.
            #[schema(unit = "m", length = 2..=MAX_KEYS)]
            outline: Arc<[Vec2]> = Arc::from([Vec2::new(0.5, 0.5), Vec2::new(0.1, -0.5)]),
            /// Straight pieces around it.
            #[schema(range = 3..=256)]
            segments[default]: u32 = 24,
        },
        /// An OBJ file or, with the `gltf` feature, a glTF or GLB file. In an effect file the path
        /// is relative to that file. It is read when the effect is spawned.
        File(file: PathBuf = PathBuf::new()),
    }
    rules = Model::check_rules;
}

impl Model {
    fn check_rules(&self, checker: &mut Checker<'_>) {
        match self {
            Self::Ring { radius, inner_radius, .. } if *radius > 0.0 => {
                let widest = f64::from(radius.next_down());
                checker.narrow(check::number("inner_radius", *inner_radius, 0.0..=widest));
            }
            Self::Lathe { outline, .. } => {
                let has_area = outline
                    .windows(2)
                    .any(|pair| pair[0] != pair[1] && pair[0].x + pair[1].x > 0.0);
                let is_valid = has_area && outline.iter().all(|point| point.x >= 0.0);
                let problem =
                    "needs two different points, not both on the axis, and no negative radius";
                checker.add(require(is_valid, "outline", problem));
            }
            _ => {}
        }
    }
}

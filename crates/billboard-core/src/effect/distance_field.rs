//! A solid of any shape, as distances on a grid.

use std::sync::Arc;

use glam::{UVec3, Vec3};

use crate::check::{self, POSITIVE, require};
use crate::error::{Result, invalid};
use crate::limits::MAX_DISTANCES;
use crate::schema::checker::Checker;
use crate::schema::data::Data;
use crate::schema::declare::schema_struct;

const SIGNATURE: &[u8; 8] = b"BBFIELD1";

schema_struct! {
    /// Distances to a surface on a grid, joined trilinearly. `bake` makes them from
    /// a mesh. Cloning it shares the data.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let field = DistanceField::bake(&Model::Box { size: Vec3::ONE }.into(), 0.1, |_| {})?;
    /// let saved = field.to_bytes();
    /// let solid = Solid::DistanceField(DistanceField::from_bytes(&saved)?);
    /// let obstacle = Collider::default().solid(solid);
    /// # Ok::<(), Error>(())
    /// ```
    pub struct DistanceField: serde {
        "Distance field" {
            /// The first sample, from the collider.
            #[schema(unit = "m")]
            corner: Vec3 = Vec3::ZERO,
            /// Between samples.
            #[schema(unit = "m", range = POSITIVE)]
            cell: f32 = 1.0,
            /// Samples along X.
            #[schema(range = 2..=MAX_DISTANCES / 4)]
            columns: u32 = 2,
            /// Samples along Y.
            #[schema(range = 2..=MAX_DISTANCES / 4)]
            rows: u32 = 2,
            /// X changes fastest and Z slowest; at least two layers. They are negative inside.
            #[schema(unit = "m", length = 8..=MAX_DISTANCES)]
            distances[into]: Arc<[f32]> = [1.0; 8],
        }
    }
    rules = DistanceField::check_layers;
}

impl DistanceField {
    fn check_layers(&self, checker: &mut Checker<'_>) {
        let layer = u64::from(self.columns) * u64::from(self.rows);
        let count = self.distances.len() as u64;
        let is_whole = count >= 2 * layer && count.is_multiple_of(layer);
        checker.add(require(
            is_whole,
            "distances",
            "must fill two or more layers of `columns` by `rows`",
        ));
    }

    /// Samples along each axis, of one that is valid.
    pub(crate) fn counts(&self) -> UVec3 {
        UVec3::new(
            self.columns,
            self.rows,
            self.distances.len() as u32 / (self.columns * self.rows),
        )
    }

    /// For saving: `BBFIELD1`, and then its fields in order, as little-endian words of 32 bits.
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = self.corner.extend(self.cell).to_array().map(f32::to_bits);
        let distances = self.distances.iter().map(|own| own.to_bits());
        let words = head.into_iter().chain([self.columns, self.rows]).chain(distances);
        SIGNATURE.iter().copied().chain(words.flat_map(u32::to_le_bytes)).collect()
    }

    /// Reads what [`to_bytes`](Self::to_bytes) has written.
    ///
    /// # Errors
    /// If the bytes are something else, cut short, or hold an invalid field.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let refusal = || invalid("bytes", "are not a whole distance field; bake and save it again");
        let (words, []) = bytes.strip_prefix(SIGNATURE).ok_or_else(refusal)?.as_chunks() else {
            return Err(refusal());
        };
        let &[x, y, z, cell, columns, rows, ref distances @ ..] = words else {
            return Err(refusal());
        };
        check::length("distances", distances.len(), 8..=MAX_DISTANCES)?;
        let field = Self {
            corner: Vec3::from([x, y, z].map(f32::from_le_bytes)),
            cell: f32::from_le_bytes(cell),
            columns: u32::from_le_bytes(columns),
            rows: u32::from_le_bytes(rows),
            distances: distances.iter().copied().map(f32::from_le_bytes).collect(),
        };
        field.first_problem().map(|()| field)
    }
}

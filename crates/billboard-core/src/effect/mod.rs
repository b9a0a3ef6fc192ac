//! Effects as plain data.
//!
//! Every struct has public fields with defaults, and a chainable setter named after each field.
//! Lengths are in world units (written as metres), times in seconds and angles in degrees.

mod budget;
mod collider;
mod distance_field;
mod emitter;
mod force;
mod look;
mod material;
pub(crate) mod mesh;
mod model;
pub(crate) mod parameter;
mod ribbon;
mod root;
mod shape;
mod texture;

pub use budget::Budget;
pub use collider::{Collider, HeightField, Response, Solid};
pub use distance_field::DistanceField;
pub use emitter::{Burst, Emitter, Overflow, Parent, Space, Trigger};
pub use force::{Force, VaryingForce};
pub use look::{Blend, Filter, Flipbook, Look, Region, Shading, SizeUnit};
pub use material::{Erosion, Faces, Map, Material, Refraction, Rim};
pub use mesh::Mesh;
pub use model::Model;
pub use parameter::{Binding, Parameter, ParameterValue};
pub use ribbon::{Ribbon, Section, Strip, Trail};
pub use root::Effect;
pub use shape::{Direction, Fan, Points, Shape};
pub use texture::Texture;

//! The half of billboard that needs no GPU.
//!
//! - A [`Camera`] is made from the host's matrices.
//! - An [`Orientation`] turns one billboard, and a [`Batch`] turns many with SIMD.
//! - An [`Effect`] describes particles as plain data, built in Rust or loaded from a file.
//! - A [`Simulation`] plays effects on the CPU.
//!
//! `billboard-gpu` draws all of this with wgpu, and re-exports it.
//!
//! # Features
//! - `rayon` (default) splits large jobs over the current rayon pool.
//! - `files` (default) reads and writes effect files.

mod camera;
mod check;
mod cull;
mod effect;
mod error;
#[cfg(feature = "files")]
mod file;
mod handle;
pub mod limits;
mod model;
mod orient;
mod parallel;
mod playback;
mod random;
pub mod schema;
mod sim;
mod simd;
mod simulation;
mod sort;
mod values;

pub use camera::{Basis, Camera};
pub use effect::{
    Blend, Burst, Collider, Direction, Effect, Emitter, Flipbook, Force, HeightField, Look, Mesh,
    Overflow, Parent, Response, Ribbon, Shading, Shape, SizeUnit, Solid, Space, Texture, Trail,
    Trigger,
};
pub use error::{Error, Result};
pub use glam;
pub use orient::{
    Batch, Layout, Matrix3x4, Mode, ModelPlane, Orientation, Outline, Output, Placement,
};
pub use playback::environment::{ColliderId, Environment, ForceId};
pub use playback::{Event, EventKind, Particle, Playback};
pub use sim::behaviour::Particles;
pub use simulation::{PlaybackId, Simulation};
pub use values::{Color, Curve, Gradient, Range};

/// What `billboard-gpu` needs from this crate. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cull::{Frustum, Reach};
    pub use crate::error::invalid;
    pub use crate::handle::{Arena, Handle, unique_number};
    pub use crate::playback::bounds::Bounds;
    pub use crate::playback::engine::Frame;
    pub use crate::playback::plan::{Field, FieldKind, Obstacle, ObstacleKind, Plan, Run, Step};
    pub use crate::sim::appearance::{Appearance, State};
    pub use crate::sim::block::{Block, LocalEvent};
    pub use crate::sim::lut::Lut;
    pub use crate::sim::program::{Program, Recipe};
    pub use crate::sort::{DepthSorter, depth_key};
    pub use crate::values::srgb_to_linear;

    /// Checks of single values.
    pub mod check {
        pub use crate::check::*;
    }

    /// Running work on the current pool.
    pub mod parallel {
        pub use crate::parallel::*;
    }

    /// The numbers that both simulators must share.
    pub mod constants {
        pub use crate::random::{Channel, random};
        pub use crate::sim::collide::{MAX_IMPACTS, REST_TIME, SKIN};
        pub use crate::sim::forces::{CURL_WAVES, Wave};
        pub use crate::sim::offspring::{IMPACTS_PER_SECOND, MAX_TICKS};
    }
}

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
//! - `files` (default) reads and writes effect files, and reads OBJ meshes.
//! - `gltf` reads glTF and GLB meshes too.

mod baked;
mod camera;
mod check;
mod compile;
mod cull;
mod curve;
mod effect;
mod error;
#[cfg(feature = "files")]
mod file;
mod find_file;
mod geometry;
mod handle;
pub mod limits;
mod model;
mod orient;
mod parallel;
mod physics;
mod plan;
mod playback;
mod random;
mod record;
mod schedule;
pub mod schema;
mod sim;
mod simd;
mod simulation;
mod sort;
mod state;
mod values;
mod warning;

pub use camera::{Basis, Camera};
pub use curve::{Curve, Ease, Gradient};
pub use effect::{
    Binding, Blend, Budget, Burst, Collider, Direction, DistanceField, Effect, Emitter, Erosion,
    Faces, Fan, Filter, Flipbook, Force, HeightField, Look, Map, Material, Mesh, Model, Overflow,
    Parameter, ParameterValue, Parent, Points, Refraction, Region, Response, Ribbon, Rim, Section,
    Shading, Shape, SizeUnit, Solid, Space, Strip, Texture, Trail, Trigger, VaryingForce,
};
pub use error::{Error, Result};
pub use glam;
pub use orient::{
    Batch, Layout, Matrix3x4, Mode, ModelPlane, Orientation, Outline, Output, Placement,
};
pub use plan::environment::{ColliderId, Environment, ForceId};
pub use playback::control::Playback;
pub use playback::emission::{BurstOrigin, EmitterKey};
pub use playback::reports::{Event, EventKind, Particle, PlaybackId};
pub use playback::spawn::SpawnOptions;
pub use sim::behaviour::Particles;
pub use simulation::Simulation;
pub use values::{Color, Range};
pub use warning::Warning;

/// What `billboard-gpu` needs from this crate. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::baked::CURVE_INTERVAL_BITS;
    pub use crate::compile::appearance::AppearanceDetails;
    pub use crate::compile::bindings::{Bindings, BirthFactors, Styling};
    pub use crate::compile::effect::CompiledEffect;
    pub use crate::compile::emitter::{CompiledEmitter, EmitterParams};
    pub use crate::compile::features::{Features, Traits};
    pub use crate::compile::launch::DirectionKind;
    pub use crate::compile::lineage::{ChildLink, TriggerKind};
    pub use crate::compile::look::{
        CompiledLook, Cut, FilterKind, LookFeatures, LookParams, LookUsage, ModeKind, Sampling,
    };
    pub use crate::compile::material::{
        CompiledMaterial, MapParams, MapSlot, MaterialFeatures, MaterialParams,
    };
    pub use crate::cull::{CullMargin, Frustum};
    pub use crate::error::invalid;
    pub use crate::find_file::find_file;
    pub use crate::handle::{Arena, Handle, unique_number};
    pub use crate::orient::LookAxes;
    pub use crate::physics::colliders::{
        ColliderParams, MAX_IMPACTS, MISS, REST_TIME, ResponseKind, SKIN, SolidKind,
    };
    pub use crate::physics::field::FIELD_STEPS;
    pub use crate::physics::forces::{ForceField, ForceKind, UniformForces};
    pub use crate::physics::noise::CURL_WAVES;
    pub use crate::physics::shapes::CORNER_BITS;
    pub use crate::physics::shapes::{ShapeKind, ShapeParams, SurfaceTriangle};
    pub use crate::plan::bounds::Bounds;
    pub use crate::plan::space::SimSpace;
    pub use crate::plan::step::{BirthRun, ParentSpace, Plan, Step};
    pub use crate::plan::strips::StripJoint;
    pub use crate::playback::internals::PlaybackInternals;
    pub use crate::playback::queue::StepQueue;
    pub use crate::random::{Channel, random};
    pub use crate::sim::appearance::{Appearance, LEAST_SIDE, tumble};
    pub use crate::sim::block::Block;
    pub use crate::sim::integrate::{HALTED_SHARE, HEADING_SPEED, STILL_SPEED};
    pub use crate::sim::motion::SAME_TIME;
    pub use crate::sim::offspring::{FIRST_CHILD_CHANNEL, IMPACTS_PER_SECOND, MAX_TICKS};
    pub use crate::sim::output::{LocalEvent, Spawn};
    pub use crate::simulation::SimulationInternals;
    pub use crate::sort::{DepthSorter, depth_key};
    pub use crate::state::{
        EXTRA_BITS, Extra, Extras, ParticleAnchor, ParticleClocks, ParticleDrift, ParticleFactors,
        ParticleMotion, ParticlePlace, ParticleRotation, ParticleTint, STUCK, State, TrailPoint,
    };
    pub use crate::values::{ENDLESS, srgb_to_linear};
    pub use crate::warning::{color_warning, warning};

    /// Checks of single values.
    pub mod check {
        pub use crate::check::*;
    }

    /// Running work on the current pool.
    pub mod parallel {
        pub use crate::parallel::*;
    }

    /// Records, tags and flags.
    pub mod record {
        pub use bitflags::bitflags;

        pub use crate::record::*;
    }
}

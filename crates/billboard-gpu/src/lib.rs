#![doc = include_str!("../README.md")]

#[cfg(all(feature = "wgpu-29", not(any(feature = "wgpu-30", feature = "wgpu-31"))))]
extern crate naga_29 as naga;
#[cfg(all(feature = "wgpu-30", not(feature = "wgpu-31")))]
extern crate naga_30 as naga;
#[cfg(feature = "wgpu-31")]
extern crate naga_31 as naga;
#[cfg(all(feature = "wgpu-29", not(any(feature = "wgpu-30", feature = "wgpu-31"))))]
pub extern crate wgpu_29 as wgpu;
#[cfg(all(feature = "wgpu-30", not(feature = "wgpu-31")))]
pub extern crate wgpu_30 as wgpu;
#[cfg(feature = "wgpu-31")]
pub extern crate wgpu_31 as wgpu;
#[cfg(not(any(feature = "wgpu-29", feature = "wgpu-30", feature = "wgpu-31")))]
compile_error!("enable the host's version of wgpu: `wgpu-31`, `wgpu-30` or `wgpu-29`");

mod assets;
mod compat;
mod device;
mod frame;
mod host_light;
pub mod limits;
mod markers;
mod matrices;
mod options;
mod pass;
mod pick;
mod preload;
mod renderer;
mod scene;
#[cfg(test)]
mod shader_tests;
mod simulate;
mod target;
mod text;
mod view;
mod warnings;

pub use assets::images::image::Image;
pub use billboard_core::{
    Basis, Batch, Binding, Blend, Budget, Burst, BurstOrigin, Camera, Collider, ColliderId, Color,
    Curve, Direction, DistanceField, Ease, Effect, Emitter, EmitterKey, Environment, Erosion,
    Error, Event, EventKind, Faces, Fan, Filter, Flipbook, Force, ForceId, Gradient, HeightField,
    Layout, Look, Map, Material, Matrix3x4, Mesh, Mode, Model, ModelPlane, Orientation, Outline,
    Output, Overflow, Parameter, ParameterValue, Parent, Particle, Particles, Placement, Playback,
    PlaybackId, Points, Range, Refraction, Region, Response, Result, Ribbon, Rim, Section, Shading,
    Shape, Simulation, SizeUnit, Solid, Space, SpawnOptions, Strip, Texture, Trail, Trigger,
    VaryingForce, Warning, glam, schema,
};
pub use billboard_shaders::ORIENTATION as ORIENTATION_WGSL;
pub use device::profiler::PassTimes;
pub use host_light::LightShader;
pub use markers::declutter::PlacedMarker;
pub use markers::rect::Rect;
pub use matrices::MatrixBuffer;
pub use options::{Orienting, Resolution, Sorting, ViewOptions};
pub use pass::{Eye, Pass, Phase};
pub use pick::{Hit, PickOptions};
pub use preload::Preload;
pub use renderer::{Renderer, RendererOptions};
pub use scene::billboard::{Billboard, BillboardId, Declutter, DistanceScale};
pub use scene::lighting::{Fog, Lighting, PointLight};
pub use scene::ribbons::RibbonId;
pub use scene::state::Scene;
pub use simulate::playback::Simulator;
pub use target::{Attachment, Target};
pub use text::font::Font;
pub use text::label::{Align, Label, Side};
pub use view::{Stats, View};

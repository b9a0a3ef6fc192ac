//! The renderer and the GPU simulator on real adapters, through the public API. A test without its
//! adapter fails.

mod agreement;
mod area;
mod billboards;
mod blending;
mod budgets;
mod cameras;
mod clocks;
mod coasting;
mod commands;
mod compressed;
mod custom;
mod declutter;
mod deformation;
mod depth;
mod endings;
mod engine;
mod environment;
mod faults;
mod fields;
mod flat;
mod forces;
mod hardware;
mod host_light;
mod images;
mod large_images;
mod markers;
mod masks;
mod materials;
mod memory;
mod meshes;
mod motion_vectors;
mod options;
mod order;
mod orientation;
mod parameters;
mod particles;
mod passes;
mod picking;
mod plain;
mod preload;
mod random_calls;
mod rest;
mod ribbons;
mod rig;
mod sampling;
mod scale;
mod schema;
mod seen_depth;
mod shading;
mod solids;
mod stereo;
mod strips;
mod terrain;
#[cfg(feature = "text")]
mod text;
mod trails;
mod transform;
mod tunnelling;
mod turns;
mod warnings;
mod weather;

use billboard_gpu::glam::{DVec3, Quat, Vec2, Vec3, Vec4, vec2, vec3, vec4};
use billboard_gpu::*;

use self::engine::*;
use self::rig::*;

const SIMULATORS: [Simulator; 2] = [Simulator::Cpu, Simulator::Gpu];
const RED: Color = Color::rgb(1.0, 0.0, 0.0);
const GREEN: Color = Color::rgb(0.0, 1.0, 0.0);
const BLUE: Color = Color::rgb(0.0, 0.0, 1.0);

fn with_alpha(color: Color, a: f32) -> Color {
    Color { a, ..color }
}

/// Long-lived particles, all born at the start.
fn burst(count: u32) -> Emitter {
    Emitter::default().bursts([Burst::of(count)]).life(100.0)
}

fn thrown(velocity: Vec3) -> Emitter {
    burst(1).direction(Direction::Along(velocity)).speed(velocity.length())
}

fn square(position: Vec3, side: f32) -> Billboard {
    Billboard::at(position).size(Vec2::splat(side))
}

fn textured(texture: &Texture, side: f32) -> Billboard {
    square(Vec3::ZERO, side).look(Look::default().texture(texture.clone()))
}

fn scratch(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn additive() -> Look {
    Look::default().blend(Blend::Additive)
}

#[track_caller]
fn assert_near(found: impl Into<DVec3>, expected: impl Into<DVec3>, tolerance: f64) {
    let found = found.into();
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, tolerance), "found {found}, expected {expected}");
}

#[track_caller]
fn assert_color(found: Vec4, expected: impl Into<Vec4>) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 0.01), "found {found}, expected {expected}");
}

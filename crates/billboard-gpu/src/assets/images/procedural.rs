//! The built-in sprites. All are white, so that a particle's colour decides.

use std::f32::consts::TAU;

use billboard_core::Texture;
use billboard_core::internal::{Channel, random};
use glam::{IVec2, IVec3, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles, vec2};

/// The sprite's three brightnesses and its opacity at a point from -1 to 1 with Y up, at a phase of
/// its loop from 0 to 1. As a colour it has only the first brightness.
pub type Pattern = fn(Vec2, f32) -> Vec4;

pub fn pattern(texture: &Texture) -> Option<Pattern> {
    Some(match texture {
        Texture::Glow => |point, _| white(bell(point.length(), 4.0)),
        Texture::Spark => |point, _| white(spark(point.abs())),
        Texture::Ring => |point, _| white(bell((point.length() - 0.8) / 0.19, 2.0)),
        Texture::Streak => |point, _| white(bell(point.y, 3.0)),
        Texture::Smoke => |point, phase| smoke(point, phase).xxxy(),
        Texture::Noise => {
            |point, phase| Vec3::from([0, 1, 2].map(|seed| clouds(point, phase, seed))).extend(1.0)
        }
        _ => return None,
    })
}

fn white(opacity: f32) -> Vec4 {
    Vec4::ONE.with_w(opacity)
}

pub fn color(pattern: Pattern, point: Vec2, phase: f32) -> Vec4 {
    pattern(point, phase).xxxw()
}

/// The normal of a dome with the pattern's brightness as relief.
pub fn normal(pattern: Pattern, point: Vec2, phase: f32) -> Vec3 {
    const STEP: f32 = 0.12;
    let height = |offset: Vec2| pattern(point + offset * STEP, phase).x;
    let slope = (vec2(height(Vec2::X), height(Vec2::Y)) - height(Vec2::ZERO)) / STEP;
    (point * 1.3 - slope * 0.55).extend(0.8).normalize()
}

/// A Gaussian that is brought down to zero at a distance of 1.
fn bell(distance: f32, sharpness: f32) -> f32 {
    let squared = distance * distance;
    (-sharpness * squared).exp() * (1.0 - squared).max(0.0)
}

fn spark(point: Vec2) -> f32 {
    let ray = |along: f32, across: f32| (1.0 - along).max(0.0).powi(2) * bell(across * 12.0, 2.0);
    let rays = ray(point.x, point.y).max(ray(point.y, point.x));
    (bell(point.length() * 3.0, 2.0) + 0.2 * bell(point.length(), 6.0) + rays).min(1.0)
}

fn smoke(point: Vec2, phase: f32) -> Vec2 {
    let dome = (1.0 - point.length_squared()).max(0.0);
    if dome == 0.0 {
        return vec2(0.7, 0.0);
    }
    // Each octave circles through the noise, so the last frame leads into the first.
    let mut billows = 0.0;
    for (octave, weight) in [0.53, 0.27, 0.13, 0.07].into_iter().enumerate() {
        let drift = Vec2::from_angle(TAU * phase + 2.0 * octave as f32) * 0.55;
        let at = point.extend(dome.sqrt() * 0.6) * 2.1f32.powi(octave as i32 + 1);
        billows += weight * noise(at + drift.extend(0.0).zxy() + 17.0 * octave as f32);
    }
    let density = ((dome * 1.25 + (billows - 0.5) * 1.9 - 0.3) * dome.sqrt()).clamp(0.0, 1.0);
    vec2((0.35 + billows).min(1.0), density * density * (3.0 - 2.0 * density))
}

/// Smooth value noise from 0 to 1.
fn noise(point: Vec3) -> f32 {
    let cell = point.floor().as_ivec3();
    let within = point - point.floor();
    let blend = within * within * (3.0 - 2.0 * within);
    let corners = (0..8).map(|corner| IVec3::new(corner & 1, corner >> 1 & 1, corner >> 2));
    let shares = corners.map(|corner| {
        let id = (cell + corner).dot(IVec3::new(2, 2 * 157, 2 * 24_691)) as u32;
        random(id, Channel::Shape) * (1.0 - (corner.as_vec3() - blend).abs()).element_product()
    });
    shares.sum()
}

/// Octaves of gradient noise that repeat across the sprite, spread about evenly from 0 to 1.
fn clouds(point: Vec2, phase: f32, seed: i32) -> f32 {
    let octave = |cells: i32| {
        let at = (point * 0.5 + 0.5) * cells as f32;
        let within = at - at.floor();
        let blend = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
        let corner = |corner: IVec2| {
            let cell = (at.floor().as_ivec2() + corner).rem_euclid(IVec2::splat(cells));
            let id = 2 * (cell.x + 64 * cell.y + 4096 * (cells + 64 * seed));
            let slope = Vec2::from_angle(TAU * (random(id as u32, Channel::Shape) + phase));
            let share = (1.0 - (corner.as_vec2() - blend).abs()).element_product();
            slope.dot(within - corner.as_vec2()) * share
        };
        [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(corner).iter().sum::<f32>()
    };
    0.5 + 0.5 * (2.6 * octave(4) + 1.4 * octave(8) + 0.7 * octave(16)).tanh()
}

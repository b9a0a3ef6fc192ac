//! The effects of the cases, with the numbers of `compare/emitters.rs`.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_hanabi::{
    AccelModifier, AlphaMode, Attribute, ColorOverLifetimeModifier, EffectAsset, ExprWriter,
    FlipbookModifier, Gradient, LinearDragModifier, OrientMode, OrientModifier,
    ParticleTextureModifier, ScalarType, SetAttributeModifier, SetPositionSphereModifier,
    ShapeDimension, SizeOverLifetimeModifier, SpawnerSettings, VectorType, WriterExpr,
};

use crate::images::SHEET_COLUMNS;

/// Ours is 0.2 s. hanabi ages a particle by a whole step at birth, so this keeps as many alive.
const SHORT_LIFE: f32 = 0.21;

enum Births {
    /// This many at once, which outlive the run.
    Burst(u32),
    /// This many a second, with a short life.
    Stream(f32),
}

/// What all share: a ball of slowly drifting particles that fade from orange to blue.
struct Ball {
    births: Births,
    radius: f32,
    opacity: f32,
    blend: AlphaMode,
}

fn set(attribute: Attribute, value: WriterExpr) -> SetAttributeModifier {
    SetAttributeModifier::new(attribute, value.expr())
}

fn between(writer: &ExprWriter, least: f32, most: f32) -> WriterExpr {
    writer.lit(least).uniform(writer.lit(most))
}

fn facing_the_eye() -> OrientModifier {
    OrientModifier::new(OrientMode::FaceCameraPosition)
}

impl Ball {
    /// The writer holds the expressions of whatever modifiers the caller adds.
    fn build(self, writer: ExprWriter, is_textured: bool) -> EffectAsset {
        let capacity;
        let spawner;
        let life;
        match self.births {
            Births::Burst(count) => {
                capacity = count;
                spawner = SpawnerSettings::once((count as f32).into());
                life = 100.0;
            }
            Births::Stream(rate) => {
                // A step's births come before its deaths, and need room of their own.
                capacity = (rate * (SHORT_LIFE + 1.0 / 60.0)).ceil() as u32;
                spawner = SpawnerSettings::rate(rate.into());
                life = SHORT_LIFE;
            }
        }
        let jitter =
            writer.rand(VectorType::VEC3F) * writer.lit(0.2) - writer.lit(Vec3::splat(0.1));
        let velocity = set(Attribute::VELOCITY, jitter);
        let age = set(Attribute::AGE, writer.lit(0.0));
        let life = set(Attribute::LIFETIME, writer.lit(life));
        let position = SetPositionSphereModifier {
            center: writer.lit(Vec3::ZERO).expr(),
            radius: writer.lit(self.radius).expr(),
            dimension: ShapeDimension::Volume,
        };
        let gravity = AccelModifier::new(writer.lit(Vec3::NEG_Y * 0.1).expr());
        let drag = LinearDragModifier::new(writer.lit(0.5).expr());
        let fading = Gradient::linear(vec4(1.0, 0.5, 0.2, self.opacity), vec4(0.2, 0.5, 1.0, 0.0));
        let texture = is_textured.then(|| ParticleTextureModifier::new(writer.lit(0u32).expr()));

        let mut module = writer.finish();
        if is_textured {
            module.add_texture_slot("color");
        }
        let asset = EffectAsset::new(capacity, spawner, module)
            .init(age)
            .init(life)
            .init(velocity)
            .init(position)
            .update(gravity)
            .update(drag)
            .render(ColorOverLifetimeModifier::new(fading))
            .with_alpha_mode(self.blend);
        match texture {
            Some(texture) => asset.render(texture),
            None => asset,
        }
    }
}

/// Faint squares that are born at once, and shrink.
pub fn squares(particles: u32, radius: f32, size: f32, blend: AlphaMode) -> EffectAsset {
    let gradient = Gradient::linear(Vec3::splat(size), Vec3::splat(size / 2.0));
    Ball { births: Births::Burst(particles), radius, opacity: 0.1, blend }
        .build(ExprWriter::new(), false)
        .render(facing_the_eye())
        .render(SizeOverLifetimeModifier { gradient, screen_space_size: false })
}

/// A stream of textured particles, from `least_size` to a tenth of a metre more.
fn glows(rate: f32, radius: f32, least_size: f32, blend: AlphaMode) -> EffectAsset {
    let writer = ExprWriter::new();
    let size = set(Attribute::SIZE, between(&writer, least_size, least_size + 0.1));
    Ball { births: Births::Stream(rate), radius, opacity: 0.5, blend }
        .build(writer, true)
        .init(size)
        .render(facing_the_eye())
}

pub fn embers() -> EffectAsset {
    glows(1_000_000.0, 10.0, 0.1, AlphaMode::Add)
}

/// One effect of the variety.
pub fn wisp(kind: u32) -> EffectAsset {
    glows(1250.0, 0.7, 0.2 + 0.002 * kind as f32, AlphaMode::Blend)
}

pub fn puffs() -> EffectAsset {
    let writer = ExprWriter::new();
    let size = set(Attribute::SIZE, between(&writer, 2.0, 3.0));
    let roll = set(Attribute::F32_0, between(&writer, 0.0, TAU));
    let orient = facing_the_eye().with_rotation(writer.attr(Attribute::F32_0).expr());
    let frame = between(&writer, 0.0, SHEET_COLUMNS.pow(2) as f32).cast(ScalarType::Int);
    let frame = set(Attribute::SPRITE_INDEX, frame);
    Ball { births: Births::Burst(3000), radius: 8.0, opacity: 0.5, blend: AlphaMode::Blend }
        .build(writer, true)
        .init(size)
        .init(roll)
        .init(frame)
        .render(orient)
        .render(FlipbookModifier { sprite_grid_size: UVec2::splat(SHEET_COLUMNS) })
}

//! The colours of particles.

use billboard_core::{Color, Emitter, Gradient};
use glam::{Vec3, Vec4};

use super::source::Source;
use crate::images::library::Opacity;
use crate::sampled::color::{decoded, with_hue};
use crate::sampled::curve::Spline;
use crate::sampled::fit;
use crate::sampled::gradient::Ramp;

/// Up to this many turns of hue, the colours between two ends lie near the straight way.
const NARROW_HUES: f32 = 0.2;

/// What a material makes of a particle's colour.
#[derive(Clone, Copy)]
pub struct Paint {
    pub uses_particle_color: bool,
    /// Multiplies it as it is written.
    pub modulate: Vec4,
    /// Beyond this, a channel times the image is clamped to white.
    pub ceiling: f32,
    pub opacity: Opacity,
    pub is_srgb: bool,
    /// The usual brightness of the image, where Godot multiplies the two while they are encoded.
    pub texel: f32,
    /// Multiplies it in linear light.
    pub albedo: Vec4,
}

impl Paint {
    /// What suits a factor of the colour, which must leave out the constant ones.
    /// `peak` is the greatest channel that it multiplies.
    fn of_factor(self, color: Vec4, peak: f32) -> Vec4 {
        let ceiling = (self.ceiling / (peak * self.modulate.truncate().max_element())).max(1.0);
        Self { modulate: Vec4::ONE, albedo: Vec4::ONE, ceiling, ..self }.of(color)
    }

    fn of(self, written: Vec4) -> Vec4 {
        let own = if self.uses_particle_color { written } else { Vec4::ONE };
        let own = (own * self.modulate).max(Vec4::ZERO);
        let own = own.min(Vec4::splat(self.ceiling));
        let opacity = (own.w * self.albedo.w).clamp(0.0, 1.0);
        let own = match self.opacity {
            Opacity::Kept => own.with_w(opacity),
            Opacity::Ignored => own.with_w(1.0),
            Opacity::Folded => (own * opacity).with_w(1.0),
        };
        // sRGB is no pure power, so a product of dark colours is not that of their decoded values.
        let texel = Vec3::splat(self.texel).extend(1.0);
        let own = if self.is_srgb { decoded(own * texel) / decoded(texel) } else { own };
        own * self.albedo.max(Vec4::ZERO).with_w(1.0)
    }
}

/// All that makes a particle's colour over its life, but its hue.
struct Life {
    constant: Vec4,
    ramp: Option<Ramp>,
    alpha: Option<Spline>,
    emission: Option<Spline>,
    hue: Option<Spline>,
    lag: f32,
}

impl Life {
    fn of(source: &Source<'_>) -> Self {
        let process = source.process();
        let constant = process.color("color", Vec4::ONE);
        Self {
            constant: if source.is_gpu && !source.is_2d { decoded(constant) } else { constant },
            ramp: Ramp::of(process, "color_ramp"),
            alpha: Spline::of(process, "alpha_curve"),
            emission: Spline::of(process, "emission_curve"),
            hue: Spline::of(process, "hue_variation_curve"),
            lag: source.lag(),
        }
    }

    fn samples(&self) -> impl Iterator<Item = Vec4> + Clone {
        (0..=20u8).map(|step| self.at(f32::from(step) / 20.0))
    }

    fn at(&self, at: f32) -> Vec4 {
        let at = (at - self.lag).max(0.0);
        let color = self.constant * self.ramp.as_ref().map_or(Vec4::ONE, |ramp| ramp.at(at));
        let glow = 1.0 + self.emission.as_ref().map_or(0.0, |curve| curve.at(at));
        color * Vec3::splat(glow).extend(self.alpha.as_ref().map_or(1.0, |curve| curve.at(at)))
    }

    fn with_hue(&self, at: f32, turns: f32) -> Vec4 {
        with_hue(self.at(at), turns * self.hue.as_ref().map_or(1.0, |curve| curve.at(at)))
    }

    fn hints(&self) -> impl Iterator<Item = f32> {
        let curves = [&self.alpha, &self.emission, &self.hue].into_iter().flatten();
        let all =
            self.ramp.iter().flat_map(Ramp::positions).chain(curves.flat_map(Spline::positions));
        all.map(|at| at + self.lag)
    }

    /// The colour that shows most, with a greatest channel of 1, and whether it is the only one.
    fn main_color(&self) -> (Vec3, bool) {
        let colors = self.samples();
        let brightest = |color: Vec4| color.truncate().max_element();
        let chroma = |color: Vec4| color.truncate() / brightest(color).max(1e-6);
        let main = chroma(colors.clone().map(|color| color * color.w).sum());
        let mut shown = colors.filter(|color| brightest(*color) * color.w > 0.02);
        (main, shown.all(|color| chroma(color).abs_diff_eq(main, 0.03)))
    }
}

/// A particle's colour over its life, weighted by its opacity.
pub fn mean(source: &Source<'_>) -> Vec3 {
    let sum: Vec4 = Life::of(source).samples().map(|own| own.with_w(1.0) * own.w).sum();
    sum.truncate() / sum.w.max(1e-6)
}

pub fn apply(source: &Source<'_>, paint: Paint, emitter: &mut Emitter) {
    let process = source.process();
    let life = Life::of(source);
    let peak = life.samples().map(|own| own.truncate().max_element()).fold(1e-3, f32::max);
    let initial = Ramp::of(process, "color_initial_ramp");
    let start = |pick: f32| initial.as_ref().map_or(Vec4::ONE, |ramp| ramp.at(pick));
    let picks = || initial.iter().flat_map(Ramp::positions);
    let mut hue = process.range("hue_variation", 0.0);
    if !paint.uses_particle_color || (!source.is_gpu && life.hue.is_none()) {
        hue = 0.0.into();
    }

    let over_life =
        |turns: f32| fit::gradient(life.hints(), |at| paint.of(life.with_hue(at, turns)));
    let (main, is_only) = life.main_color();
    let is_narrow = hue.max - hue.min <= NARROW_HUES;
    emitter.color_random = fit::gradient(picks(), |pick| paint.of_factor(start(pick), peak));
    if hue.min == hue.max {
        emitter.color_over_life = over_life(hue.min);
    } else if life.hue.is_some() || (is_narrow && !is_only) {
        emitter.color_over_life = over_life(hue.min);
        emitter.other_color_over_life = over_life(hue.max);
        if !is_narrow {
            process.approximate("hue_variation_max", "became a blend of its two ends");
        }
    } else {
        // The brightness varies over life, and the hue between particles.
        let grey = |color: Vec4| Vec3::splat(color.truncate().max_element()).extend(color.w);
        let turned = |pick: f32| {
            with_hue(main.extend(1.0) * start(pick), hue.min + (hue.max - hue.min) * pick)
        };
        emitter.color_over_life = fit::gradient(life.hints(), |at| paint.of(grey(life.at(at))));
        emitter.color_random = fit::gradient(picks(), |pick| paint.of_factor(turned(pick), peak));
        if !is_only {
            process.approximate("hue_variation_max", "turns the ramp's mean colour, and not each");
        }
    }
    if initial.is_some() && hue.min != hue.max {
        process.approximate("color_initial_ramp", "is no longer independent of the hue");
    }
    shorten(emitter);
}

/// A gradient of one key is a colour.
fn shorten(emitter: &mut Emitter) {
    let mut color = Vec4::ONE;
    let has_one = emitter.other_color_over_life.keys.is_empty();
    for (gradient, may_go) in
        [(&mut emitter.color_random, true), (&mut emitter.color_over_life, has_one)]
    {
        if let (&[(_, only)], true) = (&gradient.keys[..], may_go) {
            color *= Vec4::from(only);
            *gradient = Gradient::default();
        }
    }
    emitter.color = Color::from(color);
}

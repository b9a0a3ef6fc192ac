//! How large particles are, and how they turn.

use billboard_core::{Curve, Emitter, Range};

use super::source::{Source, is_zero, times};
use crate::sampled::curve::Spline;
use crate::sampled::fit;

/// `width` is that of the mesh or the image. Some materials ignore the particle's scale.
pub fn sizes(source: &Source<'_>, width: f32, keeps_scale: bool, emitter: &mut Emitter) {
    let process = source.process();
    if !keeps_scale {
        process.skip("scale_* split_scale");
        emitter.size = width.into();
        return;
    }
    let name = if source.is_gpu { "scale" } else { "scale_amount" };
    let scale = process.range(name, 1.0);
    let least =
        if scale.min * scale.max < 0.0 { 0.0 } else { scale.min.abs().min(scale.max.abs()) };
    emitter.size = times(
        Range { min: least, max: scale.min.abs().max(scale.max.abs()) },
        width * source.unit(),
    );
    if source.is_local && !source.placement.is_even() {
        source.node.approximate("transform", "is uneven, so sizes took its mean scale");
    }

    // A negative size mirrors a GPU particle, and hides a CPU one.
    let shown = |size: f32| if source.is_gpu { size.abs() } else { size.max(0.0) };
    let lag = source.lag();
    let fitted = |own: &Spline| {
        fit::curve(own.positions().map(|at| at + lag), |at| shown(own.at((at - lag).max(0.0))))
    };
    let curves = match process.flag("split_scale", false) {
        true => ["x", "y", "z"].map(|axis| Spline::of(process, &format!("scale_curve_{axis}"))),
        false => Spline::axes(process, &format!("{name}_curve"))
            .map_or_else(Default::default, |own| own.map(Some)),
    };
    let [width, height, depth] = curves.map(|own| own.as_ref().map_or_else(Curve::default, fitted));
    if width == height && (width == depth || emitter.mesh.is_none()) {
        emitter.size_over_life = width;
    } else {
        if emitter.mesh.is_some() && depth != width {
            emitter.depth_over_life =
                if depth.keys.is_empty() { [(0.0, 1.0)].into() } else { depth };
        }
        emitter.width_over_life = width;
        emitter.height_over_life = height;
    }

    if let Some(curve) = Spline::of(process, "scale_over_velocity_curve") {
        // The shader's own default holds until the greater speed is set.
        let mut speeds = process.range("scale_over_velocity", 0.0);
        if !process.has("scale_over_velocity_max") {
            speeds.max = 5.0;
        }
        if speeds.min >= speeds.max {
            speeds = (0.0..=1.0).into();
        }
        emitter.size_by_speed = fitted(&curve);
        for key in &mut emitter.size_by_speed.keys {
            key.0 = (speeds.min + (speeds.max - speeds.min) * key.0).max(0.0) * source.pace;
        }
    }
    process.skip("scale_amount_curve scale_curve_* scale_over_velocity_*");
}

/// The axis about which a particle's angle turns it, and the way in which we count that.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    Never,
    Clockwise,
    Anticlockwise,
    AboutY,
}

pub fn turns(source: &Source<'_>, turn: Turn, emitter: &mut Emitter) {
    let process = source.process();
    let sign = if turn == Turn::Clockwise { -1.0 } else { 1.0 };
    let angle = times(process.range("angle", 0.0), sign);
    let spin = times(process.range("angular_velocity", 0.0), sign * source.pace);
    let [of_angle, of_spin] =
        ["angle_curve", "angular_velocity_curve"].map(|name| Spline::of(process, name));
    match turn {
        Turn::Never => return,
        Turn::AboutY => [emitter.yaw, emitter.yaw_spin] = [angle, spin],
        Turn::Clockwise | Turn::Anticlockwise => [emitter.roll, emitter.spin] = [angle, spin],
    }
    if let Some(curve) = of_angle.filter(|_| !is_zero(angle)) {
        emitter.angles_over_life = fit::curve(curve.positions(), |at| curve.at(at));
    }
    if let Some(curve) = of_spin.filter(|_| !is_zero(spin)) {
        // Godot's curve multiplies the whole turn so far, and ours its rate.
        const STEP: f32 = 0.004;
        let turned = |at: f32| at * curve.at(at);
        let slope = |at: f32| {
            let from = at.clamp(STEP, 1.0 - STEP) - STEP;
            (turned(from + 2.0 * STEP) - turned(from)) / (2.0 * STEP)
        };
        emitter.spin_over_life = fit::curve(curve.positions(), slope);
    }
}

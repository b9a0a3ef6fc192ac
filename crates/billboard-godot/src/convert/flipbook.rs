//! Which frames of a grid a particle shows.

use billboard_core::Flipbook;

use super::source::{Source, is_zero};
use crate::scene::reader::Reader;

/// Godot's place in the book is the offset, plus the speed times the share of life.
pub fn of(source: &Source<'_>, material: &Reader<'_>) -> Option<Flipbook> {
    let process = source.process();
    let [columns, rows] =
        ["h", "v"].map(|axis| material.count(&format!("particles_anim_{axis}_frames"), 1).max(1));
    let total = columns.saturating_mul(rows);
    if total == 1 {
        return None;
    }
    let book = Flipbook::default().columns(columns).rows(rows);
    let offset = process.range("anim_offset", 0.0);
    let speed = process.range("anim_speed", 0.0);
    for name in
        ["anim_offset_curve", "anim_speed_curve"].into_iter().filter(|name| process.has(name))
    {
        process.approximate(name, "was not carried over, so the frames play evenly");
    }
    let frame = |place: f32| ((place * total as f32) as u32).min(total - 1);
    let first = frame(offset.min);
    if is_zero(speed) {
        let count = frame(offset.max - 1e-4).saturating_sub(first) + 1;
        return Some(
            book.first(first)
                .count((count < total).then_some(count))
                .random_start(count > 1)
                .rate(0.0),
        );
    }

    let loops = material.flag("particles_anim_loop", false);
    let is_random = frame(offset.max) > first;
    if is_random && (!loops || offset.max - offset.min < 0.99) {
        process.approximate("anim_offset_max", "became a random start anywhere in the book");
    } else if first > 0 && loops {
        process.approximate("anim_offset_min", "leaves out the earlier frames in later loops too");
    }
    let book = book.random_start(is_random).first(if is_random { 0 } else { first }).looping(loops);
    if speed == 1.0.into() && book.first == 0 {
        return Some(book.looping(loops || !is_random));
    }
    let mean_life = source.cycle * (1.0 - 0.5 * process.share("lifetime_randomness", 0.0));
    if speed.min != speed.max || mean_life != source.cycle || speed.min < 0.0 {
        process.approximate("anim_speed_max", "became one rate for all particles");
    }
    Some(book.rate(speed.min.midpoint(speed.max).abs() * total as f32 / mean_life))
}

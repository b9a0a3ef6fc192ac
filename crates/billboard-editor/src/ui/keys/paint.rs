//! Pictures of curves and gradients.

use eframe::egui::emath::RectTransform;
use eframe::egui::{Align2, Color32, Mesh, Painter, Rangef, Rect, Shape, Stroke, pos2, vec2};

use super::list::Keys;
use crate::ui::theme;
use crate::ui::widgets::{format_number, screen_color};

/// Round numbers in a range, at least `least` apart.
pub fn ticks(range: Rangef, least: f32) -> impl Iterator<Item = f32> {
    let power = 10_f32.powf(least.abs().max(1e-6).log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    let step = steps.find(|&step| step >= least.abs()).unwrap_or(10.0 * power);
    let first = (range.min.min(range.max) / step).ceil();
    let all = (0..200).map(move |index| (first + index as f32) * step);
    all.take_while(move |&tick| tick <= range.max.max(range.min))
}

fn columns(rect: Rect) -> impl Iterator<Item = f32> {
    let count = (rect.width() / 2.0).max(1.0) as u32;
    (0..=count).map(move |index| rect.left() + rect.width() * index as f32 / count as f32)
}

/// The upper part shows its colour alone, and the lower its opacity too.
pub fn band(painter: &Painter, rect: Rect, keys: &Keys, to_screen: RectTransform) {
    let gradient = keys.gradient();
    let (upper, lower) = rect.split_top_bottom_at_fraction(0.4);
    painter.rect_filled(lower, 0.0, Color32::from_gray(24));
    let side = lower.height() / 2.0;
    for index in 0..(lower.width() / side) as u32 {
        let corner = lower.min + vec2(index as f32, (index % 2) as f32) * side;
        painter.rect_filled(
            Rect::from_min_size(corner, vec2(side, side)),
            0.0,
            Color32::from_gray(58),
        );
    }
    let mut mesh = Mesh::default();
    for (part, is_opaque) in [(upper, true), (lower, false)] {
        for (index, x) in columns(rect).enumerate() {
            let mut color = gradient.at((to_screen.inverse() * pos2(x, 0.0)).x);
            color.a = if is_opaque { 1.0 } else { color.a };
            let top = mesh.vertices.len() as u32;
            mesh.colored_vertex(pos2(x, part.top()), screen_color(color));
            mesh.colored_vertex(pos2(x, part.bottom()), screen_color(color));
            if index > 0 {
                mesh.add_triangle(top - 2, top - 1, top);
                mesh.add_triangle(top - 1, top, top + 1);
            }
        }
    }
    painter.add(mesh);
}

pub fn line(painter: &Painter, rect: Rect, keys: &Keys, to_screen: RectTransform, stroke: Stroke) {
    let gradient = keys.gradient();
    let point = |x: f32| {
        let position = (to_screen.inverse() * pos2(x, 0.0)).x;
        to_screen * pos2(position, gradient.at(position).a)
    };
    painter.add(Shape::line(columns(rect).map(point).collect(), stroke));
}

pub fn grid(painter: &Painter, rect: Rect, to_screen: RectTransform) {
    let seen = to_screen.inverse().transform_rect(rect);
    let stroke = |tick: f32| {
        Stroke::new(1.0, if tick == 0.0 || tick == 1.0 { theme::LINE } else { theme::PANEL })
    };
    let label = |place, anchor, tick: f32| {
        painter.text(place, anchor, format_number(tick.into()), theme::small_font(), theme::FAINT);
    };
    for tick in ticks(seen.x_range(), 55.0 / to_screen.scale().x) {
        let x = (to_screen * pos2(tick, 0.0)).x;
        painter.vline(x, rect.y_range(), stroke(tick));
        label(pos2(x, rect.bottom() - 2.0), Align2::CENTER_BOTTOM, tick);
    }
    for tick in ticks(seen.y_range(), 26.0 / to_screen.scale().y) {
        let y = (to_screen * pos2(0.0, tick)).y;
        if y > rect.top() + 6.0 && y < rect.bottom() - 18.0 {
            painter.hline(rect.left() + 32.0..=rect.right(), y, stroke(tick));
            label(pos2(rect.left() + 28.0, y), Align2::RIGHT_CENTER, tick);
        }
    }
}

/// What shows all keys, with greater heights further up.
pub fn whole(keys: &Keys) -> Rect {
    let (low, high) = keys.heights();
    Rect::from_min_max(pos2(0.0, high), pos2(keys.width(), low))
}

pub fn thumbnail(painter: &Painter, rect: Rect, keys: &Keys) {
    let inner = rect.shrink2(vec2(4.0, 4.0));
    let to_screen = RectTransform::from_to(whole(keys), inner);
    if keys.all.is_empty() {
        painter.text(
            rect.center(),
            Align2::CENTER_CENTER,
            "no keys",
            theme::small_font(),
            theme::FAINT,
        );
    } else if keys.is_gradient {
        band(painter, inner, keys, to_screen);
    } else {
        line(painter, inner, keys, to_screen, Stroke::new(1.5, theme::ACCENT));
    }
}

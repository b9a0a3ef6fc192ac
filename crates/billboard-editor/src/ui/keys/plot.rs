//! The plot in which keys are selected, moved and added.

use std::ops::RangeInclusive;

use eframe::egui::emath::RectTransform;
use eframe::egui::{
    PointerButton, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, pos2, vec2,
};

use super::list::{Key, Keys};
use super::paint;
use crate::ui::theme;
use crate::ui::widgets::{area, screen_color, tidy};

/// How near a key the pointer must be, in points.
const GRIP: f32 = 9.0;
pub const MOST_KEYS: usize = 64;

/// Where keys may be.
pub struct Allowed {
    pub positions: RangeInclusive<f64>,
    pub heights: RangeInclusive<f64>,
}

impl Allowed {
    pub fn clamp(&self, point: Pos2) -> Pos2 {
        let clamp = |own: f32, range: &RangeInclusive<f64>| {
            own.clamp(*range.start() as f32, *range.end() as f32)
        };
        pos2(clamp(point.x, &self.positions), clamp(point.y, &self.heights))
    }
}

fn place(key: &Key) -> Pos2 {
    pos2(key.position, key.color.a)
}

enum Drag {
    /// With the keys as they were.
    Moving(Keys, Pos2),
    Boxing(Keys, Pos2),
}

#[derive(Default)]
pub struct Plot {
    /// What the user has zoomed to. Otherwise it shows all keys.
    pub window: Option<Rect>,
    drag: Option<Drag>,
}

impl Plot {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, keys: &mut Keys, allowed: &Allowed) {
        let response = area(ui, rect, "plot", Sense::click_and_drag());
        let (plot, band) =
            rect.split_top_bottom_at_y(rect.bottom() - if keys.is_gradient { 34.0 } else { 0.0 });
        let inner = Rect::from_min_max(plot.min + vec2(44.0, 14.0), plot.max - vec2(18.0, 28.0));
        // It stands still under a drag.
        let fitted = if let Some(Drag::Moving(before, _)) = &self.drag { before } else { &*keys };
        let to_screen =
            RectTransform::from_to(self.window.unwrap_or_else(|| paint::whole(fitted)), inner);
        self.navigate(ui, &response, to_screen);

        // A gradient's keys have a second grip on its band.
        let band = Rect::from_x_y_ranges(inner.x_range(), band.top() + 8.0..=band.bottom() - 6.0);
        let is_gradient = keys.is_gradient;
        let grips = |key: &Key| {
            let own = to_screen * place(key);
            [own, if is_gradient { pos2(own.x, band.top()) } else { own }]
        };
        let under = |keys: &Keys, pointer: Pos2| {
            let gaps = keys.all.iter().map(|key| grips(key).map(|own| own.distance(pointer)));
            let near = gaps.map(|[a, b]| a.min(b)).enumerate().filter(|own| own.1 < GRIP);
            near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
        };
        let (origin, adds) =
            ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        let pointer = response.interact_pointer_pos().unwrap_or_default();
        if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            let held = under(keys, origin);
            if held.is_none_or(|index| !keys.all[index].is_selected) {
                keys.select(|index, key| Some(index) == held || (adds && key.is_selected));
            }
            let begin = if held.is_some() { Drag::Moving } else { Drag::Boxing };
            self.drag = Some(begin(keys.clone(), origin));
        } else if response.clicked() {
            let held = under(keys, pointer);
            keys.select(|index, key| (Some(index) == held) != (adds && key.is_selected));
            if held.is_none() && response.double_clicked() {
                add(keys, allowed, to_screen, pointer, pointer.y < plot.bottom());
            }
        }
        self.drag.take_if(|_| !response.dragged_by(PointerButton::Primary));

        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 0.0, theme::WELL);
        paint::grid(&painter, plot, to_screen);
        match &self.drag {
            Some(Drag::Moving(before, origin)) => {
                let way = pointer - *origin;
                let is_level = origin.y > plot.bottom() || (adds && way.x.abs() > way.y.abs());
                let free = vec2(f32::from(is_level || !adds), f32::from(!is_level));
                *keys = moved(before, way * free, allowed, to_screen);
            }
            Some(Drag::Boxing(before, origin)) => {
                let boxed = Rect::from_two_pos(*origin, pointer);
                let is_inside = |key: &Key| grips(key).iter().any(|&own| boxed.contains(own));
                keys.select(|index, key| {
                    is_inside(key) || before.all.get(index).is_some_and(|own| own.is_selected)
                });
                painter.rect(
                    boxed,
                    0.0,
                    theme::ACCENT.gamma_multiply(0.1),
                    (1.0, theme::ACCENT),
                    StrokeKind::Inside,
                );
            }
            None => {}
        }
        let color = if is_gradient { theme::TEXT } else { theme::ACCENT };
        paint::line(&ui.painter_at(plot), inner, keys, to_screen, Stroke::new(1.8, color));
        if is_gradient {
            paint::band(&painter, band, keys, to_screen);
        }
        for (number, key) in (1..).zip(&keys.all) {
            let outline = if key.is_selected { (2.5, theme::ACCENT) } else { (1.5, theme::WELL) };
            let mut opaque = key.color;
            opaque.a = 1.0;
            for center in grips(key) {
                painter.circle(center, 5.5, screen_color(opaque), outline);
            }
            let grip = Rect::from_center_size(grips(key)[0], Vec2::splat(GRIP));
            area(ui, grip, &format!("key {number}"), Sense::hover());
        }
    }

    /// The wheel zooms around the pointer, and the other buttons pan.
    fn navigate(&mut self, ui: &Ui, response: &Response, to_screen: RectTransform) {
        let mut wanted = *to_screen.to();
        if let Some(pointer) = response.hover_pos() {
            let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            // With Shift the wheel scrolls sideways, which zooms along the positions alone.
            let along = vec2(scroll.x + scroll.y, scroll.y) * -0.003;
            let factor = vec2(along.x.exp(), along.y.exp()) / pinch;
            let zoom = |corner: Pos2| corner + (corner - pointer) * (factor - Vec2::splat(1.0));
            wanted = Rect::from_min_max(zoom(wanted.min), zoom(wanted.max));
        }
        if response.dragged() && !response.dragged_by(PointerButton::Primary) {
            wanted = wanted.translate(-response.drag_delta());
        }
        let window = to_screen.inverse().transform_rect(wanted);
        let size = window.size().abs();
        if wanted != *to_screen.to() && size.min_elem() > 1e-3 && size.max_elem() < 1e6 {
            self.window = Some(window);
        }
    }
}

/// What a point on the screen is worth.
fn steps(to_screen: RectTransform) -> Vec2 {
    Vec2::splat(2.0) / to_screen.scale().abs()
}

/// The selection keeps its shape, so it stops when any of its keys meets a limit.
fn moved(before: &Keys, points: Vec2, allowed: &Allowed, to_screen: RectTransform) -> Keys {
    let mut keys = before.clone();
    let mut way = points / to_screen.scale();
    for key in keys.selected() {
        let wanted = place(key) + way;
        way += allowed.clamp(wanted) - wanted;
    }
    let step = steps(to_screen);
    for key in keys.selected() {
        let round =
            |own: f32, way: f32, step| if way.abs() < 1e-6 { own } else { tidy(own + way, step) };
        let rounded = pos2(round(key.position, way.x, step.x), round(key.color.a, way.y, step.y));
        Pos2 { x: key.position, y: key.color.a } = allowed.clamp(rounded);
    }
    keys.sort();
    keys
}

fn add(
    keys: &mut Keys,
    allowed: &Allowed,
    to_screen: RectTransform,
    pointer: Pos2,
    sets_height: bool,
) {
    if keys.all.len() >= MOST_KEYS {
        return;
    }
    let wanted = to_screen.inverse() * pointer;
    let step = steps(to_screen);
    let point = allowed.clamp(pos2(tidy(wanted.x, step.x), tidy(wanted.y, step.y)));
    let there = keys.gradient().at(point.x);
    let [red, green, blue, alpha] =
        [there.r, there.g, there.b, there.a].map(|own| tidy(own, 0.001));
    let color =
        billboard_gpu::Color::rgba(red, green, blue, if sets_height { point.y } else { alpha });
    let earlier = keys.all.iter().rfind(|key| key.position <= point.x);
    let ease = earlier.map(|key| key.ease).unwrap_or_default();
    keys.select(|_, _| false);
    keys.all.push(Key { position: point.x, color, ease, is_selected: true });
    keys.sort();
}

//! The ruler, and a bar for each emitter with marks for its bursts.

use billboard_gpu::{Burst, Emitter};
use eframe::egui::{
    Align2, Color32, CursorIcon, Painter, Pos2, Rangef, Rect, Response, Sense, Shape, Stroke, Ui,
    pos2, vec2,
};

use super::keys::ticks;
use super::theme;
use super::widgets::{area, format_number, tidy};
use crate::document::draft::Draft;
use crate::document::part::Part;
use crate::preview::timing::{Span, Timing};
use crate::preview::transport::Transport;

const MARGIN: f32 = 12.0;
const MOST_BURSTS: usize = 16;
const SHORTEST: f32 = 0.01;
const BAR: Color32 = Color32::from_rgb(86, 118, 168);

/// Between seconds and points.
#[derive(Clone, Copy)]
pub struct Scale {
    pub across: Rangef,
    pub seconds: f32,
}

impl Scale {
    fn points_a_second(self) -> f32 {
        (self.across.span() - 2.0 * MARGIN) / self.seconds
    }

    /// What lies beyond the end stops just past it.
    fn x(self, time: f32) -> f32 {
        (self.across.min + MARGIN + time * self.points_a_second()).min(self.across.max + 20.0)
    }

    fn time(self, x: f32) -> f32 {
        self.round((x - self.across.min - MARGIN) / self.points_a_second())
    }

    fn round(self, time: f32) -> f32 {
        tidy(time, 3.0 / self.points_a_second()).max(0.0)
    }

    /// The time that a dragged grip now stands for, given the one that it has.
    fn drag(self, response: &Response, time: f32) -> Option<f32> {
        if response.drag_started() {
            response.ctx.data_mut(|data| data.insert_temp(response.id, time));
        }
        let start: f32 = response.ctx.data(|data| data.get_temp(response.id))?;
        let way = response.total_drag_delta()?.x;
        (way != 0.0 || time != start).then(|| self.round(start + way / self.points_a_second()))
    }
}

fn grip(ui: &Ui, rect: Rect, name: &str, cursor: CursorIcon) -> Response {
    area(ui, rect, name, Sense::CLICK | Sense::DRAG).on_hover_cursor(cursor)
}

fn edge(x: f32, height: Rangef) -> Rect {
    Rect::from_x_y_ranges(x - 4.0..=x + 4.0, height)
}

/// Dragging along it scrubs.
pub fn ruler(ui: &Ui, rect: Rect, scale: Scale, timing: &Timing, transport: &mut Transport) {
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 0.0, theme::RAISED);
    let response = area(ui, rect, "ruler", Sense::CLICK | Sense::DRAG);
    if let Some(pointer) = response.interact_pointer_pos() {
        transport.hold_at(scale.time(pointer.x).into());
    }
    if let Some((start, end)) = transport.loop_range(timing) {
        let band = Rect::from_x_y_ranges(
            scale.x(start)..=scale.x(end),
            rect.bottom() - 4.0..=rect.bottom(),
        );
        painter.rect_filled(band, 0.0, theme::ACCENT.gamma_multiply(0.55));
        let lower = Rangef::new(rect.center().y, rect.bottom());
        let [new_start, new_end] =
            [("loop start", start), ("loop end", end)].map(|(name, time)| {
                painter.rect_filled(
                    edge(scale.x(time), lower).shrink2(vec2(2.0, 0.0)),
                    1.5,
                    theme::ACCENT,
                );
                let response =
                    grip(ui, edge(scale.x(time), lower), name, CursorIcon::ResizeHorizontal);
                scale.drag(&response.on_hover_text("Where the loop turns"), time)
            });
        let moved = new_start.map(|own| (own.min(end - SHORTEST), end));
        transport.range =
            moved.or(new_end.map(|own| (start, own.max(start + SHORTEST)))).or(transport.range);
    }
    for tick in ticks(Rangef::new(0.0, scale.seconds), 60.0 / scale.points_a_second()) {
        painter.vline(scale.x(tick), rect.top() + 4.0..=rect.bottom() - 6.0, (1.0, theme::LINE));
        let label = format!("{} s", format_number(tick.into()));
        let place = pos2(scale.x(tick) + 5.0, rect.top() + 10.0);
        if place.x + 30.0 < rect.right() {
            painter.text(place, Align2::LEFT_CENTER, label, theme::small_font(), theme::FAINT);
        }
    }
}

pub fn playhead(painter: &Painter, scale: Scale, time: f64) {
    let x = scale.x(time as f32).min(scale.across.max - 2.0);
    let top = painter.clip_rect().top();
    painter.vline(x, painter.clip_rect().y_range(), (1.5, theme::BRIGHT));
    let tip = vec![pos2(x - 5.0, top), pos2(x + 5.0, top), pos2(x, top + 7.0)];
    painter.add(Shape::convex_polygon(tip, theme::BRIGHT, Stroke::NONE));
}

fn diamond(painter: &Painter, center: Pos2, radius: f32, fill: Color32) {
    let corners = [vec2(0.0, -1.0), vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(-1.0, 0.0)];
    painter.add(Shape::convex_polygon(
        corners.map(|own| center + own * radius).into(),
        fill,
        (1.0, theme::WELL),
    ));
}

pub fn track(ui: &Ui, rect: Rect, scale: Scale, part: Part, timing: &Timing, draft: &mut Draft) {
    let painter = ui.painter_at(rect);
    let is_selected = draft.selected == Some(part);
    if is_selected {
        painter.rect_filled(rect, 0.0, theme::PANEL);
    }
    let for_ever = Span { start: 0.0, end: f32::INFINITY, last_death: f32::INFINITY };
    let span =
        part.emitter().and_then(|index| timing.spans.get(index).copied()).unwrap_or(for_ever);
    let height = rect.y_range().shrink(5.0);
    let between = |from: f32, to: f32| Rect::from_x_y_ranges(scale.x(from)..=scale.x(to), height);
    let color = if draft.is_shown(part) {
        if is_selected { theme::ACCENT } else { BAR }
    } else {
        theme::LINE
    };
    // The fainter part is the life of the last particles.
    painter.rect_filled(between(span.start, span.last_death), 3.0, color.gamma_multiply(0.33));
    let follows = part.emitter().is_none_or(|index| draft.effect.emitters[index].parent.is_some());
    painter.rect_filled(
        between(span.start, span.end),
        3.0,
        color.gamma_multiply(if follows { 0.3 } else { 0.8 }),
    );

    let mut touched = area(ui, rect, &format!("track {}", part.path()), Sense::CLICK);
    if !follows {
        let emitter = &mut draft.effect.emitters[part.index];
        touched |=
            bar(ui, between(span.start, span.last_death), rect, scale, &part.path(), emitter);
        if let Some(pointer) = touched.interact_pointer_pos().filter(|_| touched.double_clicked())
            && emitter.bursts.len() < MOST_BURSTS
        {
            emitter
                .bursts
                .push(Burst::of(20).time(scale.round(scale.time(pointer.x) - emitter.delay)));
        }
        for index in 0..emitter.bursts.len() {
            touched |=
                burst(ui, rect, scale, &format!("burst {} {index}", part.path()), emitter, index);
        }
    }
    if touched.clicked() || touched.drag_started() {
        draft.selected = Some(part);
    }
}

/// Its body sets the delay, and its end the duration.
fn bar(
    ui: &Ui,
    body: Rect,
    track: Rect,
    scale: Scale,
    path: &str,
    emitter: &mut Emitter,
) -> Response {
    let hint = "Drag to delay it. Double-click to add a burst.";
    let mut response = grip(ui, body.intersect(track), &format!("bar {path}"), CursorIcon::Grab)
        .on_hover_text(hint);
    emitter.delay = scale.drag(&response, emitter.delay).unwrap_or(emitter.delay);
    if emitter.duration.is_some() || emitter.rate > 0.0 || emitter.rate_per_distance > 0.0 {
        // An endless one has its grip at the edge, from where it can be given an end.
        let duration = emitter.duration.unwrap_or(scale.seconds - emitter.delay);
        let end = edge(scale.x(emitter.delay + duration), body.y_range());
        ui.painter_at(track).rect_filled(
            end.shrink2(vec2(2.5, 2.0)),
            1.5,
            theme::BRIGHT.gamma_multiply(0.8),
        );
        let end =
            grip(ui, end.intersect(track), &format!("end {path}"), CursorIcon::ResizeHorizontal);
        emitter.duration =
            scale.drag(&end, duration).map(|own| own.max(SHORTEST)).or(emitter.duration);
        response |= end.on_hover_text("Drag to set how long it emits");
    }
    response
}

fn burst(
    ui: &Ui,
    track: Rect,
    scale: Scale,
    name: &str,
    emitter: &mut Emitter,
    index: usize,
) -> Response {
    let painter = ui.painter_at(track);
    let own = &mut emitter.bursts[index];
    let center = |time: f32| pos2(scale.x(emitter.delay + time), track.center().y);
    for cycle in 1..own.cycles.min(200) {
        diamond(&painter, center(own.time + cycle as f32 * own.interval), 4.0, theme::TEXT);
    }
    diamond(&painter, center(own.time), 6.5, theme::BRIGHT);
    let rect = Rect::from_center_size(center(own.time), vec2(13.0, 13.0)).intersect(track);
    let response =
        grip(ui, rect, name, CursorIcon::Grab).on_hover_text(format!("A burst of {}", own.count));
    let latest = emitter.duration.map_or(f32::INFINITY, |duration| (duration - 0.001).max(0.0));
    own.time = scale.drag(&response, own.time).map_or(own.time, |time| time.min(latest));
    response
}

//! Handles that move and size what [`shapes`](super::shapes) outlines.

use anyhow::Result;
use billboard_gpu::glam::{Affine3A, Vec3};
use billboard_gpu::schema::Value;
use eframe::egui::{CursorIcon, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2};

use super::lens::Lens;
use super::shapes::gizmos;
use crate::document::draft::Draft;
use crate::ui::theme;
use crate::ui::widgets::{area, tidy};

/// In points.
const ARROW: f32 = 64.0;
const SMALLEST_SIZE: f32 = 0.001;

/// A line along which the pointer sets one number.
#[derive(Clone, Copy)]
struct Rail {
    /// A point on it.
    origin: Vec3,
    /// The way for each unit of the number.
    direction: Vec3,
}

impl Rail {
    /// The units from its origin to where it comes nearest the ray under the pointer.
    fn read(self, lens: &Lens, pointer: Pos2) -> f32 {
        let (eye, ray) = lens.ray(pointer);
        let across = self.direction - ray * ray.dot(self.direction);
        // Seen end on, it cannot be followed.
        let is_readable = across.length_squared() > 1e-3 * self.direction.length_squared();
        if is_readable { (eye - self.origin).dot(across) / across.length_squared() } else { 0.0 }
    }
}

/// A field as it was when a drag began.
struct Grab {
    value: Value,
    pointer: Pos2,
    /// For each of the components that follow the pointer.
    rails: Vec<Rail>,
}

#[derive(Default)]
pub struct Handles {
    /// The `center` of the gizmo that has the arrows.
    active: String,
    grab: Option<Grab>,
}

fn grip(ui: &Ui, place: Pos2, name: &str, hint: &str) -> Response {
    let response = area(
        ui,
        Rect::from_center_size(place, Vec2::splat(16.0)),
        name,
        Sense::CLICK | Sense::DRAG,
    );
    response.on_hover_cursor(CursorIcon::Grab).on_hover_text(hint)
}

fn components(value: &Value) -> Vec<f32> {
    match value {
        Value::Number(number) => vec![*number],
        Value::Vector(all) => all.iter().map(|&own| own as f32).collect(),
        _ => Vec::new(),
    }
}

fn with_components(like: &Value, all: &[f32]) -> Value {
    match like {
        Value::Number(_) => Value::Number(all[0]),
        _ => Value::Vector(all.iter().copied().map(f64::from).collect()),
    }
}

impl Handles {
    /// `pose` places the effect in the world.
    pub fn show(&mut self, ui: &Ui, lens: &Lens, pose: Affine3A, draft: &mut Draft) -> Result<()> {
        let all = draft.selected.map(|part| gizmos(&draft.effect, part)).unwrap_or_default();
        let active = all.iter().position(|own| own.center == self.active).unwrap_or(0);
        let painter = ui.painter_at(lens.rect);
        let on_screen =
            |point| lens.project(point).filter(|&own| lens.rect.shrink(8.0).contains(own));
        // The active one is last, and so on top.
        for index in (0..all.len()).filter(|&own| own != active).chain(all.first().map(|_| active))
        {
            let gizmo = &all[index];
            let frame = pose * gizmo.frame;
            let stroke = Stroke::new(
                1.2,
                gizmo.color.gamma_multiply(if index == active { 0.9 } else { 0.4 }),
            );
            for line in &gizmo.lines {
                lens.line(
                    &painter,
                    line.iter().map(|&point| frame.transform_point3(point)),
                    stroke,
                );
            }
            let origin = Vec3::from(frame.translation);
            let Some(center) = on_screen(origin) else { continue };
            let axes = Vec3::AXES.map(|axis| pose.transform_vector3(axis));
            for (number, direction) in axes.into_iter().enumerate().filter(|_| index == active) {
                let Some(tip) = on_screen(origin + direction * ARROW * lens.metres_at(origin))
                else {
                    continue;
                };
                let name = format!("move {} {}", gizmo.center, ["x", "y", "z"][number]);
                let response = grip(ui, tip, &name, "Move along this axis");
                painter.line_segment([center, tip], (2.0, theme::AXES[number]));
                painter.circle_filled(
                    tip,
                    if response.hovered() { 6.5 } else { 5.0 },
                    theme::AXES[number],
                );
                let direction =
                    std::array::from_fn::<_, 3, _>(|own| direction * f32::from(own == number));
                let rails = direction.map(|direction| Rail { origin, direction });
                self.drag(&response, lens, &gizmo.center, f32::MIN, &rails, draft)?;
            }
            let field = gizmo.center.split_once('.').map_or("", |own| own.1);
            let response = grip(ui, center, &format!("move {}", gizmo.center), field);
            painter.circle(center, 4.5, gizmo.color, (1.5, theme::WELL));
            if response.clicked() || response.drag_stopped() {
                // Where several lie at one point, clicks go round them.
                let is_there = |own: &usize| {
                    all[*own].frame.translation.distance(gizmo.frame.translation) < 1e-4
                };
                let others = (1..=all.len()).map(|step| (index + step) % all.len());
                let next = others.filter(|_| index == active && response.clicked()).find(is_there);
                self.active = all[next.unwrap_or(index)].center.clone();
            }
            self.drag_freely(&response, lens, &gizmo.center, origin, axes, draft)?;

            for sizer in gizmo.sizers.iter().filter(|_| index == active) {
                let value = components(&draft.effect.get(&sizer.path)?);
                let component = sizer.component.unwrap_or(0);
                let origin = frame.transform_point3(sizer.base);
                let direction = frame.transform_vector3(sizer.direction);
                let Some(place) = on_screen(origin + direction * value[component]) else {
                    continue;
                };
                let hint = sizer.path.rsplit('.').next().unwrap_or_default();
                let response = grip(ui, place, &format!("size {} {component}", sizer.path), hint);
                let side = if response.hovered() { 11.0 } else { 8.0 };
                painter.rect_filled(
                    Rect::from_center_size(place, Vec2::splat(side)),
                    1.5,
                    theme::BRIGHT,
                );
                let rail =
                    |own| Rail { origin, direction: direction * f32::from(own == component) };
                let rails: Vec<_> = (0..value.len()).map(rail).collect();
                self.drag(&response, lens, &sizer.path, SMALLEST_SIZE, &rails, draft)?;
            }
        }
        Ok(())
    }

    /// The grab and where the pointer is now, while this handle is dragged.
    fn follow(
        &mut self,
        response: &Response,
        value: Value,
        rails: &[Rail],
    ) -> Option<(&Grab, Pos2)> {
        if response.drag_started() {
            let pointer = response.ctx.input(|input| input.pointer.press_origin())?;
            self.grab = Some(Grab { value, pointer, rails: rails.to_vec() });
        }
        let pointer =
            response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary));
        self.grab.as_ref().zip(pointer)
    }

    fn drag(
        &mut self,
        response: &Response,
        lens: &Lens,
        path: &str,
        least: f32,
        rails: &[Rail],
        draft: &mut Draft,
    ) -> Result<()> {
        let Some((grab, pointer)) = self.follow(response, draft.effect.get(path)?, rails) else {
            return Ok(());
        };
        let mut all = components(&grab.value);
        for (own, rail) in
            all.iter_mut().zip(&grab.rails).filter(|own| own.1.direction != Vec3::ZERO)
        {
            let way = rail.read(lens, pointer) - rail.read(lens, grab.pointer);
            *own = tidy(*own + way, 2.0 * lens.metres_at(rail.origin)).max(least);
        }
        draft.set(path, with_components(&grab.value, &all))
    }

    /// In the plane of the screen.
    fn drag_freely(
        &mut self,
        response: &Response,
        lens: &Lens,
        path: &str,
        origin: Vec3,
        axes: [Vec3; 3],
        draft: &mut Draft,
    ) -> Result<()> {
        let rails = axes.map(|direction| Rail { origin, direction });
        let Some((grab, pointer)) = self.follow(response, draft.effect.get(path)?, &rails) else {
            return Ok(());
        };
        let metres = lens.metres_at(grab.rails[0].origin);
        let points = pointer - grab.pointer;
        let basis = lens.camera.basis();
        let way = (basis.right * points.x - basis.up * points.y) * metres;
        let moved = |(own, rail): (&f32, &Rail)| tidy(own + way.dot(rail.direction), 2.0 * metres);
        let all: Vec<_> = components(&grab.value).iter().zip(&grab.rails).map(moved).collect();
        draft.set(path, with_components(&grab.value, &all))
    }
}

//! The picture, its camera and its handles.

mod handles;
mod lens;
mod overlays;
mod picture;
mod shapes;

use anyhow::Result;
use billboard_gpu::glam::{Affine3A, UVec2, Vec2};
use eframe::egui::{Color32, PointerButton, Rect, Response, Sense, Stroke, Ui, pos2};
use eframe::egui_wgpu::RenderState;

use self::handles::Handles;
use self::lens::Lens;
use self::picture::{Picture, Wanted};
use super::theme;
use super::widgets::area;
use crate::document::Document;
use crate::document::draft::Draft;
use crate::export::{Export, Output};
use crate::preview::orbit::Orbit;
use crate::preview::player::Setup;
use crate::preview::set::Set;
use crate::preview::stage::{Finish, Shot};
use crate::preview::survey::Survey;
use crate::preview::transport::Transport;

pub struct Viewport {
    pub picture: Picture,
    pub orbit: Orbit,
    pub set: Set,
    pub must_frame: bool,
    has_bloom: bool,
    shows_handles: bool,
    shows_bounds: bool,
    shows_overdraw: bool,
    handles: Handles,
}

impl Viewport {
    pub fn new(host: &RenderState, document: &Document) -> Result<Self> {
        let Export { orbit, set, .. } = Export::of(document, Output::Gif);
        Ok(Self {
            picture: Picture::new(host)?,
            orbit,
            set: Set { has_figure: set.has_floor, ..set },
            must_frame: true,
            has_bloom: true,
            shows_handles: true,
            shows_bounds: false,
            shows_overdraw: false,
            handles: Handles::default(),
        })
    }

    fn steer(&mut self, ui: &Ui, response: &Response) {
        let way = Vec2::from(<[f32; 2]>::from(response.drag_delta()));
        let (shift, scroll, pinch) =
            ui.input(|own| (own.modifiers.shift, own.smooth_scroll_delta.y, own.zoom_delta()));
        if response.dragged_by(PointerButton::Primary) && !shift {
            self.orbit.turn(way);
        } else if response.dragged() {
            self.orbit.pan(way / response.rect.height());
        }
        if response.contains_pointer() {
            self.orbit.zoom((0.003 * scroll).exp() * pinch);
        }
        self.must_frame |= response.double_clicked();
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        draft: &mut Draft,
        setup: &mut Setup,
        transport: &Transport,
    ) -> Result<()> {
        let rect = ui.max_rect();
        self.steer(ui, &area(ui, rect, "viewport", Sense::CLICK | Sense::DRAG));
        let largest = ui.input(|input| input.max_texture_side) as u32;
        let pixels = (rect.size() * ui.pixels_per_point()).round();
        let size = UVec2::new(pixels.x as u32, pixels.y as u32)
            .clamp(UVec2::ONE, UVec2::splat(largest.max(4096)));
        let aspect = size.x as f32 / size.y as f32;
        // While it has an error, the last effect without one plays.
        if draft.effect.validate().is_ok() {
            setup.effect = draft.shown_effect();
        }
        if std::mem::take(&mut self.must_frame) {
            self.orbit.frame(Survey::of(setup).extent, aspect);
            self.orbit.zoom(0.88);
        }
        let finish = match (self.shows_overdraw, self.has_bloom) {
            (true, _) => Finish::Heat,
            (false, true) => Finish::Film,
            (false, false) => Finish::Plain,
        };
        let wanted = Wanted {
            setup,
            shot: Shot { size, orbit: self.orbit, set: self.set, finish },
            time: transport.time,
            is_playing: transport.is_playing,
            is_dragging: ui.input(|input| input.pointer.any_down()),
            needs_particles: self.shows_bounds,
        };
        if self.picture.update(&wanted) {
            ui.ctx().request_repaint();
        }
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        ui.painter().image(self.picture.texture, rect, whole, Color32::WHITE);

        let lens = Lens { rect, camera: self.orbit.camera(aspect)? };
        if self.shows_bounds {
            self.bounds(ui, &lens);
        }
        if self.shows_handles {
            let motion = setup.motion;
            let lap = (0..=64)
                .map(|step| motion.pose(f64::from(motion.seconds) * f64::from(step) / 64.0).0);
            lens.line(
                &ui.painter_at(rect),
                lap,
                Stroke::new(1.0, theme::FAINT.gamma_multiply(0.5)),
            );
            let (position, rotation) = motion.pose(transport.time);
            self.handles.show(
                ui,
                &lens,
                Affine3A::from_rotation_translation(rotation, position),
                draft,
            )?;
        }
        self.overlays(ui, rect, setup);
        Ok(())
    }
}

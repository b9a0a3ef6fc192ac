//! The menu bar and the status bar.

use eframe::egui::{
    Align, Align2, Button, FontId, Label, Layout, Margin, MenuBar, Panel, RichText, Sense, Ui,
};
use egui_phosphor::regular as icons;

use super::action::Action;
use super::theme;
use super::widgets::{icon, icon_toggle, named};
use super::workspace::Workspace;
use crate::document::part::Part;

const HINT: &str =
    "Drag to orbit, right-drag to pan, scroll to zoom. Drop in an image, a mesh or a Godot scene.";

pub fn menu(ui: &mut Ui, workspace: &Workspace, actions: &mut Vec<Action>) {
    use Action::*;
    let history = &workspace.document.history;
    let is_possible = |action| match action {
        Undo => history.can_undo(),
        Redo => history.can_redo(),
        Rename | Duplicate | Copy | Delete | MoveUp | MoveDown => history.now().selected.is_some(),
        _ => true,
    };
    let menus: [(&str, &[&[Action]]); 2] = [
        ("File", &[&[New, Open], &[Save, SaveAs], &[Import, Export], &[Gallery, Quit]]),
        (
            "Edit",
            &[
                &[Undo, Redo],
                &[Copy, Paste, Duplicate, Delete],
                &[Rename, MoveUp, MoveDown],
                &[Search],
            ],
        ),
    ];
    Panel::top("menu").frame(theme::panel(Margin::symmetric(8, 5))).show(ui, |ui| {
        let mark = if workspace.document.is_modified() { "  •" } else { "" };
        let name = format!("{}{mark}", workspace.document.name());
        let middle = ui.max_rect().center_top() + eframe::egui::vec2(0.0, theme::ROW / 2.0);
        ui.painter().text(
            middle,
            Align2::CENTER_CENTER,
            name,
            FontId::proportional(13.0),
            theme::BRIGHT,
        );
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            actions.extend(
                icon_toggle(ui, icons::SQUARES_FOUR, "Gallery", false)
                    .on_hover_text("Gallery")
                    .clicked()
                    .then_some(Gallery),
            );
            for (name, groups) in menus {
                ui.menu_button(name, |ui| {
                    for (index, group) in groups.iter().enumerate() {
                        if index > 0 {
                            ui.separator();
                        }
                        actions.extend(group.iter().filter(|&&own| {
                            ui.add_enabled(is_possible(own), own.button(ui)).clicked()
                        }));
                    }
                });
            }
            ui.separator();
            for (glyph, action) in [(icons::ARROW_U_UP_LEFT, Undo), (icons::ARROW_U_UP_RIGHT, Redo)]
            {
                let button = ui.add_enabled_ui(is_possible(action), |ui| {
                    icon_toggle(ui, glyph, action.name(), false)
                });
                actions.extend(
                    button.inner.on_hover_text(action.hint(ui)).clicked().then_some(action),
                );
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (glyph, name, action) in
                    [(icons::EXPORT, "Export", Export), (icons::FLOPPY_DISK, "Save", Save)]
                {
                    let button = named(
                        ui.add(Button::new((icon(glyph), name))),
                        &format!("{name} the effect"),
                    );
                    actions
                        .extend(button.on_hover_text(action.hint(ui)).clicked().then_some(action));
                }
            });
        });
    });
}

/// Returns a part whose problem is clicked.
pub fn status(ui: &mut Ui, workspace: &Workspace, notice: &str) -> Option<Part> {
    let panel =
        Panel::bottom("status").frame(theme::panel(Margin::symmetric(10, 4))).show(ui, |ui| {
            let first = workspace.problems.first().filter(|own| own.is_error || notice.is_empty());
            let Some(problem) = first else {
                let (text, color) =
                    if notice.is_empty() { (HINT, theme::FAINT) } else { (notice, theme::TEXT) };
                ui.add(Label::new(RichText::new(text).small().color(color)).truncate());
                return None;
            };
            let effect = workspace.document.effect();
            let part = Part::of_path(&problem.field)
                .filter(|&part| Part::all(effect).any(|own| own == part));
            let owner = part.map(|own| format!("{}: ", own.title(effect))).unwrap_or_default();
            let others = workspace.problems.len() - 1;
            let others = if others > 0 { format!("  (and {others} more)") } else { String::new() };
            let text = RichText::new(format!("{owner}{}{others}", problem.sentence()))
                .small()
                .color(problem.color());
            let label = ui.add(Label::new(text).truncate().sense(Sense::CLICK));
            part.filter(|_| label.clicked())
        });
    panel.inner
}

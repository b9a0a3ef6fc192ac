//! Colours, fonts and spacing.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, CornerRadius, FontData, FontFamily, FontId, Frame, Margin, Stroke, TextStyle,
    vec2,
};

pub const WELL: Color32 = Color32::from_rgb(19, 20, 24);
pub const PANEL: Color32 = Color32::from_rgb(29, 31, 36);
pub const RAISED: Color32 = Color32::from_rgb(38, 41, 48);
pub const CONTROL: Color32 = Color32::from_rgb(47, 50, 59);
pub const LINE: Color32 = Color32::from_rgb(52, 55, 64);
pub const FAINT: Color32 = Color32::from_rgb(128, 134, 148);
pub const TEXT: Color32 = Color32::from_rgb(196, 200, 210);
pub const BRIGHT: Color32 = Color32::from_rgb(240, 242, 247);
pub const ACCENT: Color32 = Color32::from_rgb(255, 160, 70);
pub const SELECTED: Color32 = Color32::from_rgb(84, 60, 38);
pub const ERROR: Color32 = Color32::from_rgb(255, 115, 115);
pub const WARNING: Color32 = Color32::from_rgb(235, 205, 100);
/// For X, Y and Z.
pub const AXES: [Color32; 3] = [
    Color32::from_rgb(240, 95, 95),
    Color32::from_rgb(125, 210, 100),
    Color32::from_rgb(95, 155, 255),
];

/// The height of a line of controls, in points.
pub const ROW: f32 = 22.0;

/// The text font uses some of the icons' code points, so they have a family of their own.
pub fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("icons".into()))
}

pub fn small_font() -> FontId {
    FontId::proportional(11.0)
}

pub fn panel(margin: Margin) -> Frame {
    Frame::new().fill(PANEL).inner_margin(margin)
}

/// For what floats over the picture.
pub fn overlay() -> Frame {
    Frame::new().fill(WELL.gamma_multiply(0.85)).corner_radius(6).inner_margin(4)
}

pub fn apply(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let files = [
        ("text", damascene_fonts_inter::INTER_VARIABLE),
        ("icons", egui_phosphor::Variant::Regular.font_bytes()),
    ];
    for (name, bytes) in files {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
    }
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, "text".into());
    fonts.families.insert(icon_font(1.0).family, vec!["icons".into(), "text".into()]);
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(restyle);
}

fn restyle(style: &mut egui::Style) {
    let sizes = [(TextStyle::Body, 12.5), (TextStyle::Button, 12.5), (TextStyle::Heading, 16.0)];
    style.text_styles.extend(sizes.map(|(kind, size)| (kind, FontId::proportional(size))));
    style.text_styles.insert(TextStyle::Small, small_font());
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(4.0, 3.0);
    style.spacing.button_padding = vec2(7.0, 2.0);
    style.spacing.interact_size = vec2(ROW, ROW);
    style.spacing.menu_margin = Margin::same(6);
    style.spacing.window_margin = Margin::same(12);
    style.spacing.tooltip_width = 320.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = PANEL;
    visuals.window_fill = Color32::from_rgb(25, 27, 32);
    visuals.window_stroke = Stroke::new(1.0, LINE);
    visuals.window_corner_radius = CornerRadius::same(8);
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(FAINT);
    visuals.error_fg_color = ERROR;
    visuals.selection.bg_fill = SELECTED;
    visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    visuals.slider_trailing_fill = true;
    // It would draw frames while nothing happens.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke.color = ACCENT;
    let widgets = &mut visuals.widgets;
    let hovered = Color32::from_rgb(64, 68, 80);
    for (widget, fill, text) in [
        (&mut widgets.noninteractive, PANEL, TEXT),
        (&mut widgets.inactive, CONTROL, TEXT),
        (&mut widgets.hovered, hovered, BRIGHT),
        (&mut widgets.active, hovered, BRIGHT),
        (&mut widgets.open, hovered, BRIGHT),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke = Stroke::new(1.3, text);
        widget.corner_radius = CornerRadius::same(4);
        widget.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
}

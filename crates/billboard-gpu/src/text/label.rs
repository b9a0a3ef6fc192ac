//! Text, and how it looks.

use std::sync::Arc;

use billboard_core::internal::check::{self, NOT_NEGATIVE, POSITIVE};
use billboard_core::{Color, Result, SizeUnit, Texture, plain_data};
use glam::{Vec2, vec2};

use super::field::WIDEST_HALO;
use super::font::Font;
use crate::limits::MAX_LABEL_BYTES;

plain_data! {
    /// The text of a [`Billboard`](crate::Billboard). It takes its orientation, layer, fades, fog
    /// and snapping from that billboard's look, and is never lit.
    ///
    /// Its lengths are in ems, which are `size` long.
    ///
    /// ```no_run
    /// # use billboard_gpu::*;
    /// # fn name(scene: &mut Scene, font: Font) -> Result<()> {
    /// let style = Label::default().font(font).size(16.0).halo(0.12);
    /// scene.add_billboard(Billboard::text([0.0, 2.0, 0.0], style.clone().text("Zürich")))?;
    /// # Ok(()) }
    /// ```
    pub struct Label {
        /// Up to [`MAX_LABEL_BYTES`], with `\n` between lines. It has no markup.
        text[into]: Arc<str> = "",
        /// A label needs one.
        font: Font = Font::default(),
        /// The length of an em, in `size_unit`.
        size: f32 = 14.0,
        /// That of `size`.
        size_unit: SizeUnit = SizeUnit::Pixels,
        /// Of the letters.
        color: Color = Color::WHITE,
        /// Multiplies that of all its parts, from 0 to 1.
        opacity: f32 = 1.0,
        /// The width of a rim around the letters, up to 0.2.
        halo: f32 = 0.0,
        /// Of that rim.
        halo_color: Color = Color::BLACK,
        /// Of several lines.
        align: Align = Align::Center,
        /// From one baseline to the next.
        line_height: f32 = 1.2,
        /// Lines that would be wider are broken between words.
        max_width[into]: Option<f32> = None,
        /// The colour of a box behind it.
        background[into]: Option<Color> = None,
        /// Between the text and that box's edge, across and down.
        padding: Vec2 = Vec2::new(0.4, 0.15),
        /// Of that box.
        corner_radius: f32 = 0.3,
        /// An image to the left of the text.
        icon[into]: Option<Texture> = None,
        /// The icon's height.
        icon_size: f32 = 1.0,
        /// Multiplies the icon.
        icon_color: Color = Color::WHITE,
        /// Where it can stand around its billboard, up to nine and the best first. Without
        /// decluttering it takes the first.
        sides[into]: Arc<[Side]> = [Side::Center],
        /// Between it and its billboard.
        gap: f32 = 0.2,
        /// Whether its billboard stays when decluttering finds no room for the text. Otherwise the
        /// two stand or fall together.
        optional: bool = false,
    }
}

impl From<Label> for Option<Arc<Label>> {
    fn from(label: Label) -> Self {
        Some(Arc::new(label))
    }
}

/// How the lines of a [`Label`] are lined up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Align {
    /// By their left ends.
    Left,
    /// By their middles.
    #[default]
    Center,
    /// By their right ends.
    Right,
}

/// Where a [`Label`] stands, seen from its billboard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Side {
    /// On it.
    #[default]
    Center,
    Right,
    Left,
    Above,
    Below,
    AboveRight,
    AboveLeft,
    BelowRight,
    BelowLeft,
}

impl Side {
    /// All but the centre, in the order that maps usually prefer.
    pub const AROUND: [Self; 8] = {
        use Side::*;
        [Right, Left, Above, Below, AboveRight, AboveLeft, BelowRight, BelowLeft]
    };

    pub(crate) fn direction(self) -> Vec2 {
        let [x, y] = [[0, 1, -1, 0, 0, 1, -1, 1, -1], [0, 0, 0, 1, -1, 1, 1, -1, -1]];
        vec2(x[self as usize] as f32, y[self as usize] as f32)
    }
}

/// One for each [`Side`].
pub const MOST_SIDES: usize = 9;

impl Label {
    pub(crate) fn validate(&self) -> Result<()> {
        const EMS: check::Allowed = 0.0..=1000.0;
        check::length("text", self.text.len(), 0..=MAX_LABEL_BYTES)?;
        let problem = "is missing; make one with `Font::new`, which needs the `text` feature";
        check::require(!self.font.is_empty(), "font", problem)?;
        check::number("size", self.size, NOT_NEGATIVE)?;
        check::color("color", self.color)?;
        check::number("opacity", self.opacity, check::SHARE)?;
        check::number("halo", self.halo, 0.0..=f64::from(WIDEST_HALO))?;
        check::color("halo_color", self.halo_color)?;
        check::number("line_height", self.line_height, EMS)?;
        check::number("max_width", self.max_width.unwrap_or(1.0), POSITIVE)?;
        check::color("background", self.background.unwrap_or(Color::WHITE))?;
        check::numbers("padding", self.padding.as_ref(), EMS)?;
        check::number("corner_radius", self.corner_radius, EMS)?;
        check::number("icon_size", self.icon_size, EMS)?;
        check::color("icon_color", self.icon_color)?;
        check::length("sides", self.sides.len(), 1..=MOST_SIDES)?;
        check::number("gap", self.gap, -1000.0..=1000.0)
    }
}

//! The images of the textured cases. The hanabi peer includes this file, to get the same pixels.

/// The frames along each side of the sheet.
pub const SHEET_COLUMNS: u32 = 4;

/// A white square whose opacity varies.
pub struct Sprite {
    pub side: u32,
    pub rgba8: Vec<u8>,
}

/// A soft round light.
pub fn glow() -> Sprite {
    paint(64, 1, |x, y, _| falloff(x, y).powi(2))
}

/// A flipbook of rippled puffs.
pub fn sheet() -> Sprite {
    paint(512, SHEET_COLUMNS, |x, y, frame| {
        let ripple = (7.0 * x + frame).sin() * (5.0 * y).cos();
        falloff(x, y) * (0.75 + 0.25 * ripple)
    })
}

fn falloff(x: f32, y: f32) -> f32 {
    (1.0 - x.hypot(y)).max(0.0)
}

/// `opacity` takes x and y, from -1 to 1 across a frame, and the frame's number.
fn paint(side: u32, columns: u32, opacity: impl Fn(f32, f32, f32) -> f32) -> Sprite {
    let frame_side = side / columns;
    let across = |pixel: u32| ((pixel % frame_side) as f32 + 0.5) / frame_side as f32 * 2.0 - 1.0;
    let mut rgba8 = Vec::new();
    for row in 0..side {
        for column in 0..side {
            let frame = row / frame_side * columns + column / frame_side;
            let alpha = opacity(across(column), across(row), frame as f32);
            rgba8.extend([255, 255, 255, (alpha * 255.0).round() as u8]);
        }
    }
    Sprite { side, rgba8 }
}

//! Shows image files with their flipbook grids, and guesses those grids.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use eframe::egui::{Color32, ColorImage, Image, Stroke, TextureHandle, TextureOptions, Ui, Vec2};
use image::RgbaImage;

use super::theme;

const MOST_FRAMES_A_SIDE: u32 = 64;

/// Whatever its extension. Compressed textures have no preview.
fn read(path: &Path) -> Option<RgbaImage> {
    Some(
        image::ImageReader::open(path)
            .ok()?
            .with_guessed_format()
            .ok()?
            .decode()
            .ok()?
            .into_rgba8(),
    )
}

#[derive(Default)]
pub struct Pictures(HashMap<PathBuf, Option<TextureHandle>>);

impl Pictures {
    pub fn show(&mut self, ui: &mut Ui, file: &Path, [columns, rows]: [u32; 2], side: f32) {
        let texture = self.0.entry(file.to_owned()).or_insert_with(|| {
            let picture = image::DynamicImage::from(read(file)?);
            let is_large = picture.width().max(picture.height()) > 640;
            let small = if is_large { picture.thumbnail(640, 640) } else { picture }.into_rgba8();
            let size = [small.width() as usize, small.height() as usize];
            let pixels = ColorImage::from_rgba_unmultiplied(size, &small);
            Some(ui.ctx().load_texture("image", pixels, TextureOptions::LINEAR))
        });
        let Some(texture) = texture else { return };
        let picture = Image::new(&*texture).fit_to_exact_size(Vec2::splat(side));
        let rect = ui.add(picture.bg_fill(Color32::from_gray(40))).rect;
        let stroke = Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.7));
        let shares = |count: u32| {
            (1..count.min(MOST_FRAMES_A_SIDE)).map(move |own| own as f32 / count as f32)
        };
        for share in shares(columns) {
            ui.painter().vline(rect.left() + share * rect.width(), rect.y_range(), stroke);
        }
        for share in shares(rows) {
            ui.painter().hline(rect.x_range(), rect.top() + share * rect.height(), stroke);
        }
    }
}

/// The most frames with next to nothing on the borders between them, and something in each.
fn frames_along(light: &[u64]) -> u32 {
    let peak = light.iter().copied().max().unwrap_or(0);
    let is_empty = |own: &u64| *own <= peak / 40;
    let fits = |count: &u32| {
        let side = light.len() / *count as usize;
        let is_frame = |frame: &[u64]| is_empty(&frame[0]) && !frame.iter().all(is_empty);
        side >= 4 && light.len().is_multiple_of(*count as usize) && light.chunks(side).all(is_frame)
    };
    (2..=MOST_FRAMES_A_SIDE).rev().find(fits).unwrap_or(1)
}

/// Columns and rows: from a name such as `smoke_8x4.png`, or else from the gaps between frames.
pub fn guess_grid(file: &Path) -> [u32; 2] {
    let name = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let in_name = name.split(|own: char| !own.is_ascii_digit() && own != 'x').find_map(|word| {
        let (columns, rows) = word.trim_matches('x').split_once('x')?;
        let grid = [columns.parse().ok()?, rows.parse().ok()?];
        // Larger numbers are its size in pixels.
        grid.iter().all(|count| (1..=16).contains(count)).then_some(grid)
    });
    let in_picture = || {
        let picture = read(file)?;
        let mut lights = [picture.width(), picture.height()].map(|side| vec![0; side as usize]);
        for (x, y, image::Rgba([red, green, blue, alpha])) in picture.enumerate_pixels() {
            let light = u64::from(*red.max(green).max(blue)) * u64::from(*alpha);
            lights[0][x as usize] += light;
            lights[1][y as usize] += light;
        }
        Some(lights.map(|own| frames_along(&own)))
    };
    in_name.or_else(in_picture).unwrap_or([1, 1])
}

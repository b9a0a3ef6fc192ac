//! Writes an effect as a sprite sheet, as numbered frames or as a GIF.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use billboard_gpu::glam::UVec2;
use billboard_gpu::limits::MAX_IMAGE_SIDE;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, ImageFormat, RgbaImage};

use crate::document::{Document, files};
use crate::preview::Gpu;
use crate::preview::orbit::Orbit;
use crate::preview::player::Setup;
use crate::preview::set::{Background, Set};
use crate::preview::stage::{Finish, Shot, Stage};
use crate::preview::stand_ins::playable;
use crate::preview::survey::Survey;
use crate::preview::timing::Timing;

pub const USUAL_FPS: u32 = 30;
const MOST_FPS: u32 = 240;
/// Players slow down a GIF whose frames last less than 20 ms.
const MOST_GIF_FPS: u32 = 50;
/// A flipbook has up to 64 × 64.
const MOST_FRAMES: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Sheet,
    Frames,
    Gif,
}

#[derive(Clone)]
pub struct Export {
    pub output: Output,
    pub setup: Setup,
    pub orbit: Orbit,
    /// Whether the camera is moved so that the effect fills the picture.
    pub is_framed: bool,
    pub set: Set,
    /// Of one frame, in pixels.
    pub size: UVec2,
    /// In seconds of the effect's time.
    pub start: f32,
    pub seconds: f32,
    pub fps: u32,
}

fn save_png(picture: &RgbaImage, path: &Path) -> Result<()> {
    files::replace_with(path, |file| {
        let mut writer = BufWriter::new(file);
        picture.write_to(&mut writer, ImageFormat::Png)?;
        Ok(writer.flush()?)
    })
}

impl Export {
    pub fn of(document: &Document, output: Output) -> Self {
        let effect = document.effect();
        let (start, end) = Timing::of(effect).typical();
        let is_flat = !effect.emitters.is_empty() && effect.emitters.iter().all(|own| own.flat);
        let has_floor = !is_flat && !document.has_y_down();
        // A flipbook is lit again where it is used, so it gets no colour from the light.
        let background = if output == Output::Gif { Background::Dusk } else { Background::Grey };
        let mut export = Self {
            output,
            setup: Setup::new(playable(effect)),
            orbit: Orbit::new(is_flat, document.has_y_down()),
            is_framed: true,
            set: Set { background, has_floor, has_figure: false, ..Set::default() },
            size: UVec2::ONE,
            start,
            seconds: (end - start).min(20.0),
            fps: USUAL_FPS,
        };
        export.size = export.usual_size();
        export
    }

    pub fn frames(&self) -> u32 {
        ((self.seconds * self.fps as f32).round() as u32).max(1)
    }

    /// The columns and rows of a sheet.
    pub fn grid(&self) -> UVec2 {
        let columns = f64::from(self.frames()).sqrt().ceil() as u32;
        UVec2::new(columns, self.frames().div_ceil(columns))
    }

    pub fn usual_size(&self) -> UVec2 {
        let fitting = 1 << (MAX_IMAGE_SIDE / self.grid().x).clamp(1, 256).ilog2();
        UVec2::splat(if self.output == Output::Sheet { fitting } else { 512 })
    }

    pub fn check(&self) -> Result<()> {
        let most_fps = if self.output == Output::Gif { MOST_GIF_FPS } else { MOST_FPS };
        ensure!(
            (1..=most_fps).contains(&self.fps),
            "the frames each second must be from 1 to {most_fps}"
        );
        ensure!(self.seconds > 0.0, "the seconds must be more than 0");
        ensure!(
            self.frames() <= MOST_FRAMES,
            "that makes more than {MOST_FRAMES} frames; give fewer seconds, or fewer frames in each"
        );
        let is_side = |side: u32| (1..=MAX_IMAGE_SIDE).contains(&side);
        ensure!(
            is_side(self.size.x) && is_side(self.size.y),
            "a side must be from 1 to {MAX_IMAGE_SIDE} pixels"
        );
        let sheet = self.grid() * self.size;
        let fits = MAX_IMAGE_SIDE / self.grid();
        ensure!(
            self.output != Output::Sheet || is_side(sheet.max_element()),
            "the sheet would have {}x{} pixels, and a flipbook has at most {MAX_IMAGE_SIDE} a \
             side; use frames of up to {}x{}, or fewer of them",
            sheet.x,
            sheet.y,
            fits.x,
            fits.y
        );
        Ok(())
    }

    /// `progress` gets the share that is done, and says whether to go on. It returns a summary.
    pub fn run(
        &self,
        gpu: &Gpu,
        path: &Path,
        mut progress: impl FnMut(f32) -> bool,
    ) -> Result<String> {
        self.check()?;
        let finish = if self.output == Output::Gif { Finish::Film } else { Finish::Alpha };
        let mut shot = Shot { size: self.size, orbit: self.orbit, set: self.set, finish };
        if self.is_framed {
            shot.orbit.frame(Survey::of(&self.setup).extent, shot.aspect());
            shot.orbit.zoom(0.92);
        }
        let mut stage = Stage::new(gpu)?;
        stage.player.set_up(&self.setup)?;
        let count = self.frames();
        let pictures = (0..count).map(|index| {
            let time = f64::from(self.start) + (f64::from(index) + 0.5) / f64::from(self.fps);
            let picture = stage.photograph(time, &shot)?;
            ensure!(progress((index + 1) as f32 / count as f32), "the export was cancelled");
            Ok((index, picture))
        });
        match self.output {
            Output::Sheet => self.write_sheet(pictures, path)?,
            Output::Frames => write_frames(pictures, path)?,
            Output::Gif => files::replace_with(path, |file| self.write_gif(pictures, file))?,
        }
        let UVec2 { x: columns, y: rows } = self.grid();
        let advice = match self.output {
            Output::Sheet => format!(
                "; play it with flipbook: (columns: {columns}, rows: {rows}, \
                 count: {count}, rate: {})",
                self.fps
            ),
            _ => String::new(),
        };
        Ok(format!("Wrote {count} frames to {}{advice}", path.display()))
    }

    fn write_sheet(&self, pictures: impl Pictures, path: &Path) -> Result<()> {
        let grid = self.grid();
        let mut sheet = RgbaImage::new(grid.x * self.size.x, grid.y * self.size.y);
        for picture in pictures {
            let (index, picture) = picture?;
            let corner = UVec2::new(index % grid.x, index / grid.x) * self.size;
            image::imageops::replace(&mut sheet, &picture, corner.x.into(), corner.y.into());
        }
        save_png(&sheet, path)
    }

    fn write_gif(&self, pictures: impl Pictures, file: &mut std::fs::File) -> Result<()> {
        let mut writer = BufWriter::new(file);
        let mut encoder = GifEncoder::new_with_speed(&mut writer, 10);
        encoder.set_repeat(Repeat::Infinite)?;
        // A GIF counts in hundredths of a second, so the rounding is spread over the frames.
        let hundredths = |index: u32| (100 * index + self.fps / 2) / self.fps;
        for picture in pictures {
            let (index, picture) = picture?;
            let delay =
                Delay::from_numer_denom_ms(10 * (hundredths(index + 1) - hundredths(index)), 1);
            encoder.encode_frame(Frame::from_parts(picture, 0, 0, delay))?;
        }
        drop(encoder);
        Ok(writer.flush()?)
    }
}

/// Frames with their numbers, each drawn when it is asked for.
trait Pictures: Iterator<Item = Result<(u32, RgbaImage)>> {}
impl<T: Iterator<Item = Result<(u32, RgbaImage)>>> Pictures for T {}

fn write_frames(mut pictures: impl Pictures, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    pictures.try_for_each(|picture| {
        let (index, picture) = picture?;
        save_png(&picture, &folder.join(format!("{index:04}.png")))
    })
}

//! Comparing pictures, and drawing those of the manual.

use std::path::Path;

use anyhow::{Context, Result};
use image::{RgbImage, imageops};

use crate::shell::{Run, example, output_folder, root};
use crate::system;

const SHOWN: [&str; 9] =
    ["fire", "fireworks", "explosion", "galaxy", "slash", "portal", "smoke", "shield", "dissolve"];

pub fn open(path: &Path) -> Result<RgbImage> {
    Ok(image::open(path).with_context(|| format!("cannot read {}", path.display()))?.into_rgb8())
}

/// The summed difference of two pictures averaged down to 32 × 18 blocks, as a share of the first
/// one's sum.
pub fn difference(first: &Path, second: &Path) -> Result<f64> {
    let [first, second] =
        [open(first)?, open(second)?].map(|picture| imageops::thumbnail(&picture, 32, 18));
    let apart: f64 = first.iter().zip(second.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    Ok(apart / first.iter().copied().map(f64::from).sum::<f64>())
}

fn draw(name: &str, arguments: &[&str]) -> Result<RgbImage> {
    let path = output_folder("pictures")?.join("last.png");
    example(name).args(arguments).arg("--screenshot").arg(&path).run()?;
    open(&path)
}

fn save(picture: &RgbImage, name: &str) -> Result<()> {
    let file = std::fs::File::create(root().join("docs/pictures").join(name))?;
    Ok(image::codecs::jpeg::JpegEncoder::new_with_quality(std::io::BufWriter::new(file), 90)
        .encode_image(picture)?)
}

fn figures() -> Result<()> {
    let folder = output_folder("pictures/figures")?;
    example("figures").arg(&folder).run()?;
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        match name.strip_suffix(".png") {
            Some(stem) => save(&open(&path)?, &format!("{stem}.jpg"))?,
            None => drop(std::fs::copy(&path, root().join("docs/pictures").join(&*name))?),
        }
    }
    Ok(())
}

pub fn run() -> Result<()> {
    system::provide(&[system::VULKAN])?;
    figures()?;
    let mut sheet = RgbImage::new(3 * 560, 3 * 350);
    for (index, name) in (0..).zip(SHOWN) {
        let picture =
            imageops::thumbnail(&draw("particles", &[name, "--size", "1120x700"])?, 560, 350);
        imageops::replace(&mut sheet, &picture, index % 3 * 560, index / 3 * 350);
    }
    save(&sheet, "gallery.jpg")?;
    ["modes", "markers", "arena", "engine"]
        .into_iter()
        .try_for_each(|name| save(&draw(name, &["--size", "1280x640"])?, &format!("{name}.jpg")))
}

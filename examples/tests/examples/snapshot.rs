//! Comparing the picture of an effect with a stored one.
//!
//! A faint emitter changes a picture less than another texture filter does, so no limit on the
//! whole difference can notice the one and forgive the other. A snapshot therefore also keeps the
//! picture without each part of the effect, and measures how far a new picture has moved towards
//! each of those. That is a matched filter: other changes hardly register in it.

use std::path::Path;

use billboard_gpu::Effect;
use image::{RgbImage, imageops};

/// The share of a part's light that may be lost or gained. Anisotropic filtering moves it by 0.1.
const PART_TOLERANCE: f32 = 0.25;
/// A part that changes the picture by less, as the length of the difference, does not show in it.
const FAINTEST_PART: f32 = 80.0;

/// Stored as `name.png` and `name.parts.png`. The second is a column of pictures at half the size:
/// one with nothing drawn, and then one without each part.
pub struct Snapshot {
    whole: RgbImage,
    empty: RgbImage,
    without: Vec<(String, RgbImage)>,
    /// The greatest [`Self::difference`] that passes.
    tolerance: f32,
}

/// The effect without each thing that it draws, and that thing's name. Emitters are hidden and not
/// removed, so that their children and the random numbers of the others stay the same.
fn without_each_part(effect: &Effect) -> Vec<(String, Effect)> {
    let mut variants = Vec::new();
    for (index, emitter) in effect.emitters.iter().enumerate() {
        if emitter.visible {
            let mut variant = effect.clone();
            variant.emitters[index].visible = false;
            variants.push((format!("emitters[{index}]"), variant));
        }
        if emitter.trail.is_some() {
            let mut variant = effect.clone();
            variant.emitters[index].trail = None;
            variants.push((format!("emitters[{index}].trail"), variant));
        }
    }
    for index in 0..effect.ribbons.len() {
        let mut variant = effect.clone();
        variant.ribbons.remove(index);
        variants.push((format!("ribbons[{index}]"), variant));
    }
    variants
}

/// Averaging forgives a driver's rounding of edges.
fn halved(picture: &RgbImage) -> RgbImage {
    imageops::thumbnail(picture, picture.width() / 2, picture.height() / 2)
}

fn subtract(a: &RgbImage, b: &RgbImage) -> Vec<f32> {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f32::from(*a) - f32::from(*b)).collect()
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn blurred_distance(a: &RgbImage, b: &RgbImage) -> f32 {
    let difference = subtract(&halved(a), &halved(b));
    dot(&difference, &difference).sqrt()
}

fn open(path: &Path) -> RgbImage {
    image::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())).into_rgb8()
}

impl Snapshot {
    pub fn write(path: &Path, effect: &Effect, mut draw: impl FnMut(&Effect) -> RgbImage) {
        draw(effect).save(path).unwrap();
        let mut tiles = vec![halved(&draw(&Effect::default()))];
        tiles.extend(without_each_part(effect).iter().map(|variant| halved(&draw(&variant.1))));
        let height = tiles.iter().map(RgbImage::height).sum();
        let bytes = tiles.iter().flat_map(|tile| tile.iter().copied()).collect();
        let column = RgbImage::from_raw(tiles[0].width(), height, bytes).unwrap();
        column.save(path.with_extension("parts.png")).unwrap();
    }

    pub fn read(path: &Path, effect: &Effect, tolerance: f32) -> Self {
        let whole = halved(&open(path));
        let column = open(&path.with_extension("parts.png"));
        let tile = |bytes: &[u8]| RgbImage::from_raw(whole.width(), whole.height(), bytes.to_vec());
        let mut tiles = column.chunks(whole.len()).map(|bytes| tile(bytes).unwrap());
        let empty = tiles.next().unwrap();
        let parts = without_each_part(effect);
        assert_eq!(parts.len(), tiles.len(), "{} has another number of parts", path.display());
        let without = parts.into_iter().map(|part| part.0).zip(tiles).collect();
        Self { whole, empty, without, tolerance }
    }

    /// How far apart two pictures are, as a share of how much the effect changes the empty one.
    pub fn difference(&self, a: &RgbImage, b: &RgbImage) -> f32 {
        blurred_distance(&halved(a), &halved(b)) / blurred_distance(&self.whole, &self.empty)
    }

    /// Says what is wrong with a picture.
    pub fn compare(&self, picture: &RgbImage) -> Result<(), String> {
        let picture = halved(picture);
        let change = subtract(&picture, &self.whole);
        for (name, without) in &self.without {
            let part = subtract(&self.whole, without);
            let energy = dot(&part, &part);
            let gain = dot(&change, &part) / energy;
            if energy.sqrt() >= FAINTEST_PART && gain.abs() > PART_TOLERANCE {
                return Err(format!("{name} shows {:.0}% of its light", 100.0 * (1.0 + gain)));
            }
        }
        let error =
            blurred_distance(&picture, &self.whole) / blurred_distance(&self.whole, &self.empty);
        if error < self.tolerance {
            Ok(())
        } else {
            Err(format!("the picture differs by {:.0}%", 100.0 * error))
        }
    }
}

/// Takes away each part of an effect in turn. One of the snapshots must then reject what `draw`
/// makes of the rest, given that snapshot's own setting.
pub fn assert_each_missing_part_is_noticed<Setting>(
    name: &str,
    effect: &Effect,
    snapshots: &[(Snapshot, Setting)],
    mut draw: impl FnMut(&Effect, &Setting) -> RgbImage,
) {
    let variants = without_each_part(effect);
    assert!(!variants.is_empty(), "{name} draws nothing");
    for (part, variant) in variants {
        let noticed = snapshots
            .iter()
            .any(|(snapshot, setting)| snapshot.compare(&draw(&variant, setting)).is_err());
        assert!(noticed, "{name} passes without {part}; add a moment at which that shows");
    }
}

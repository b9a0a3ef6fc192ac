//! Makes a sheet's mipmaps, in linear light, and encodes them for its pool.

use std::sync::{LazyLock, Mutex, PoisonError};

use billboard_core::internal::{Channel, parallel, random};
use glam::{UVec2, Vec4, uvec2};
use half::f16;
use wgpu::TextureFormat;

use super::sheet::{Patch, Sheet, TAIL_SIDE, Usage, point_in};
use super::trim::{Support, Trim};

/// A texel below this changes no byte of an 8-bit target.
const INVISIBLE: f32 = 1.0 / 8192.0;
/// Below this many texels, waking another thread costs more than it saves.
const SPLIT_ABOVE: u32 = 1 << 16;
/// How far from a texel's centre a sample is taken to fall. It also allows for the smoothing that
/// comes of blending two levels.
const TYPICAL_OFFSET: f32 = 0.28;
/// Fine enough that every sRGB byte comes back as itself.
const SRGB_STEPS: f32 = 16_384.0;

static SRGB_BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let encode = |light: f32| match light <= 0.003_130_8 {
        true => light * 12.92,
        false => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    };
    (0..=SRGB_STEPS as u32).map(|step| to_byte(encode(step as f32 / SRGB_STEPS))).collect()
});

/// A sheet, ready to upload.
pub struct Baked {
    /// The rows of each level of each patch.
    pub patches: Vec<Vec<Vec<u8>>>,
    pub trim: Trim,
}

impl std::fmt::Debug for Baked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Baked").finish_non_exhaustive()
    }
}

/// One mip level of one frame.
#[derive(Clone)]
struct Level {
    size: UVec2,
    texels: Vec<Vec4>,
}

pub fn bake(sheet: &Sheet, format: TextureFormat) -> Baked {
    let texel_bytes = format.block_copy_size(None).unwrap_or(0) as usize;
    let blank = |patch: &Patch| {
        let bytes = |level: u32| (patch.size >> level).element_product() as usize * texel_bytes;
        (0..=patch.last_level).map(|level| vec![0; bytes(level)]).collect::<Vec<_>>()
    };
    let patches = Mutex::new(sheet.patches.iter().map(blank).collect::<Vec<_>>());
    let mut frames: Vec<_> = (0..sheet.cut.count).map(|frame| (frame, Support::EMPTY)).collect();
    let is_large = sheet.frame.element_product() * sheet.cut.count > SPLIT_ABOVE;
    parallel::for_each(&mut frames, is_large, |(frame, support)| {
        let largest = Level::from_fn(sheet.frame, sheet.texels(*frame));
        *support = largest.support();
        let own =
            sheet.patches.iter().enumerate().filter(|(_, patch)| patch.frames.contains(frame));
        for (index, patch) in own {
            for_each_level(sheet, patch, &largest, |number, level| {
                let encoded = level.encode(format);
                let corner = patch.corner_of(*frame) >> number;
                let width = patch.size.x >> number;
                let mut patches = patches.lock().unwrap_or_else(PoisonError::into_inner);
                for (y, row) in
                    (corner.y..).zip(encoded.chunks(level.size.x as usize * texel_bytes))
                {
                    let start = (y * width + corner.x) as usize * texel_bytes;
                    patches[index][number as usize][start..][..row.len()].copy_from_slice(row);
                }
            });
        }
    });
    let support = frames.iter().fold(Support::EMPTY, |all, frame| all.union(frame.1));
    let patches = patches.into_inner().unwrap_or_else(PoisonError::into_inner);
    Baked { patches, trim: support.trim(sheet.frame) }
}

fn for_each_level(
    sheet: &Sheet,
    patch: &Patch,
    largest: &Level,
    mut visit: impl FnMut(u32, &Level),
) {
    let cutout = match sheet.usage {
        Usage::Cutout(threshold) => {
            let threshold = f32::from(threshold) / 256.0;
            let kept = largest.texels.iter().filter(|texel| texel.w >= threshold).count();
            Some((threshold, kept as f32 / largest.texels.len() as f32))
        }
        _ => None,
    };
    let mut smaller = patch.is_tail.then(|| largest.resized(UVec2::splat(TAIL_SIDE)));
    let first_size = smaller.as_ref().unwrap_or(largest).size;
    for number in 0..=patch.last_level {
        let level = smaller.as_ref().unwrap_or(largest);
        match cutout.filter(|_| smaller.is_some()) {
            Some((threshold, share)) => visit(number, &level.covering(threshold, share)),
            None => visit(number, level),
        }
        smaller = Some(level.halved(first_size, number));
    }
}

fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

impl Level {
    fn from_fn(size: UVec2, texel: impl Fn(UVec2) -> Vec4) -> Self {
        let mut texels = Vec::with_capacity(size.element_product() as usize);
        for y in 0..size.y {
            texels.extend((0..size.x).map(|x| texel(uvec2(x, y))));
        }
        Self { size, texels }
    }

    fn at(&self, x: u32, y: u32) -> Vec4 {
        self.texels[(y.min(self.size.y - 1) * self.size.x + x.min(self.size.x - 1)) as usize]
    }

    fn support(&self) -> Support {
        let mut support = Support::EMPTY;
        let is_visible = |texel: &Vec4| texel.max_element() > INVISIBLE;
        for (y, row) in (0..).zip(self.texels.chunks(self.size.x as usize)) {
            for x in [row.iter().position(is_visible), row.iter().rposition(is_visible)] {
                x.into_iter().for_each(|x| support.add(point_in(self.size, uvec2(x as u32, y))));
            }
        }
        support
    }

    /// The next level after this one, which is level `number` of a frame of size `first`. A texel
    /// that reaches beyond the frame counts by the part that is inside.
    fn halved(&self, first: UVec2, number: u32) -> Self {
        let width = 1 << number;
        let second_share = |at: u32, length: u32| {
            let inside = length.saturating_sub((2 * at + 1) * width).min(width) as f32;
            inside / (inside + width as f32)
        };
        Self::from_fn((self.size + 1) / 2, |UVec2 { x, y }| {
            let row = |y| self.at(2 * x, y).lerp(self.at(2 * x + 1, y), second_share(x, first.x));
            row(2 * y).lerp(row(2 * y + 1), second_share(y, first.y))
        })
    }

    /// Averages by area, so that an odd size neither shifts nor loses anything.
    fn resized(&self, size: UVec2) -> Self {
        let covered = |at: u32, from: u32, to: u32| {
            let start = at * from;
            let end = start + from;
            let share = move |source: u32| {
                (end.min((source + 1) * to) - start.max(source * to)) as f32 / from as f32
            };
            (start / to..end.div_ceil(to)).map(move |source| (source, share(source)))
        };
        Self::from_fn(size, |at| {
            let row = |y| {
                let shares = covered(at.x, self.size.x, size.x);
                shares.map(|(x, share)| self.at(x, y) * share).sum::<Vec4>()
            };
            covered(at.y, self.size.y, size.y).map(|(y, share)| row(y) * share).sum()
        })
    }

    /// Scales the opacity so that this share of the filtered level reaches the threshold, as in
    /// Castaño, "Computing Alpha Mipmaps" (2010).
    fn covering(&self, threshold: f32, share: f32) -> Self {
        if share == 0.0 || share == 1.0 {
            return self.clone();
        }
        // A regular pattern averages to equal texels, which no scale can tell apart.
        let noisy = Self::from_fn(self.size, |at| {
            let noise = random((at.y * self.size.x + at.x) << 1, Channel::Frame);
            self.at(at.x, at.y) * (0.9 + 0.2 * noise)
        });
        let mut filtered = Self::from_fn(self.size, |UVec2 { x, y }| {
            let row = |y| noisy.at(x, y).lerp(noisy.at(x + 1, y), TYPICAL_OFFSET);
            row(y).lerp(row(y + 1), TYPICAL_OFFSET)
        })
        .texels;
        let last_kept = ((share * filtered.len() as f32) as usize).min(filtered.len() - 1);
        let faintest = filtered.select_nth_unstable_by(last_kept, |a, b| b.w.total_cmp(&a.w)).1.w;
        // Lowering the opacity would thin out what is solid once a particle begins to fade.
        let scale = (threshold / faintest.max(1e-3)).max(1.0);
        if scale == 1.0 {
            return self.clone();
        }
        let scaled = |texel: &Vec4| texel * scale.min(texel.w.recip());
        Self { size: self.size, texels: noisy.texels.iter().map(scaled).collect() }
    }

    fn encode(&self, format: TextureFormat) -> Vec<u8> {
        fn each<T: bytemuck::Pod>(texels: &[Vec4], encode: impl Fn(Vec4) -> T) -> Vec<u8> {
            let encoded: Vec<_> = texels.iter().map(|&texel| encode(texel)).collect();
            bytemuck::cast_slice(&encoded).to_vec()
        }
        let table = &*SRGB_BYTES;
        let srgb = |light: f32| table[(light.min(1.0) * SRGB_STEPS + 0.5) as usize];
        let half = |number: f32| f16::from_f32(number.min(f16::MAX.to_f32()));
        match format {
            TextureFormat::Rg16Float => each(&self.texels, |texel| [texel.x, texel.w].map(half)),
            TextureFormat::Rgba8Unorm => each(&self.texels, |texel| texel.to_array().map(to_byte)),
            TextureFormat::Rgba16Float => each(&self.texels, |texel| texel.to_array().map(half)),
            _ => each(&self.texels, |t| [srgb(t.x), srgb(t.y), srgb(t.z), to_byte(t.w)]),
        }
    }
}

//! Brings an atlas to a device. A sheet is uploaded once; when its pool grows, the device copies
//! it.

use billboard_core::Error;
use glam::{UVec2, uvec2};
use wgpu::{TextureFormat, TextureView};

use super::atlas::{Atlas, Entry};
use super::bake::bake;
use super::library::Source;
use super::pages::*;
use super::pool::Place;
use super::records::{FrameCells, IMAGE_TEXELS, ImageRecord, pair};
use super::sheet::{Patch, Storage};
use crate::assets::table::Table;
use crate::compat;
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::receipts::Receipts;
use crate::device::recorder::Recorder;

const LABEL: &str = "billboard atlas";

#[derive(Debug, Default)]
pub struct AtlasMemory {
    pools: [Option<TextureView>; POOLS],
    /// All changes go through the encoder, so that copies and uploads keep their order.
    changes: Receipts,
    is_filled: bool,
}

impl AtlasMemory {
    pub fn bytes(&self) -> u64 {
        let of_pool = |view: &TextureView| {
            view.texture().format().theoretical_memory_footprint(view.texture().size()) * 4 / 3
        };
        self.pools.iter().flatten().map(of_pool).sum()
    }
}

/// What a draw binds of an atlas.
#[derive(Clone)]
pub struct PageViews {
    views: [Option<TextureView>; PAGES],
    blanks: Blanks,
}

impl PageViews {
    pub fn sampler(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::Sampler(&self.blanks.sampler)
    }

    pub fn bindings(
        &self,
        pages: Pages,
    ) -> impl Iterator<Item = (u32, wgpu::BindingResource<'_>)> + Clone {
        let Blanks { layered, flat, .. } = &self.blanks;
        pages.bindings(self.sampler(), move |page| {
            let blank = if page < POOLS { layered } else { flat };
            wgpu::BindingResource::TextureView(self.views[page].as_ref().unwrap_or(blank))
        })
    }
}

/// The sampler, and what stands in for pages that are not there.
#[derive(Clone)]
struct Blanks {
    sampler: wgpu::Sampler,
    layered: TextureView,
    flat: TextureView,
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct BlanksKey;

impl CacheKey for BlanksKey {
    type Made = Blanks;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let format = TextureFormat::Rgba8Unorm;
        let flat =
            compat::flat_texture(Some(LABEL), format, wgpu::TextureUsages::TEXTURE_BINDING, [1, 1]);
        Blanks {
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some(LABEL),
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            }),
            layered: new_pool(gpu, format, 1, 2),
            flat: gpu.device.create_texture(&flat).create_view(&Default::default()),
        }
    }
}

fn new_pool(gpu: &Gpu, format: TextureFormat, side: u32, layers: u32) -> TextureView {
    let descriptor = compat::layered_texture(Some(LABEL), format, side, layers);
    gpu.device.create_texture(&descriptor).create_view(&wgpu::TextureViewDescriptor {
        label: Some(LABEL),
        dimension: Some(wgpu::TextureViewDimension::D2Array),
        ..Default::default()
    })
}

impl Atlas {
    /// Bakes and uploads what is new, and writes its records. Call it before uploading the table.
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        table: &mut Table,
        memory: &mut AtlasMemory,
    ) -> PageViews {
        if memory.changes.take_loss() {
            *memory = AtlasMemory::default();
        }
        if std::mem::take(&mut self.has_changed) || !memory.is_filled {
            self.capabilities = recorder.gpu.capabilities;
            self.forget_unshown_files();
            for (page, view) in memory.pools.iter_mut().enumerate() {
                self.upload_pool(recorder, table, page, view);
            }
            for entry in self.entries.values().filter(|entry| entry.page >= POOLS) {
                entry.write_records(table);
            }
            if !self.entries.is_empty() {
                memory.changes.request(recorder);
            }
            memory.is_filled = true;
        }
        let view = |page: usize| match page.checked_sub(POOLS) {
            None => memory.pools[page].clone(),
            Some(slot) => {
                self.views[slot].clone().filter(|own| own.0 == recorder.gpu.id).map(|own| own.1)
            }
        };
        PageViews { views: std::array::from_fn(view), blanks: recorder.gpu.get(&BlanksKey) }
    }

    /// The side and layers of a pool's texture, if it needs one and the device allows it.
    fn extent_of(
        &self,
        recorder: &mut Recorder<'_>,
        page: usize,
    ) -> Option<(TextureFormat, u32, u32)> {
        let pool = &self.pools[page];
        let format = self.formats[page].filter(|_| !pool.is_empty())?;
        let capabilities = self.capabilities;
        // OpenGL takes one layer for a plain texture, and six for a cube.
        let is_mistaken = pool.layers() == 1 || pool.layers().is_multiple_of(6);
        let layers = pool.layers() + u32::from(capabilities.is_gl && is_mistaken);
        // These can fail only in a scene that has come from another device.
        if !capabilities.features.contains(format.required_features()) {
            let fix = "set the scene's compressed images again";
            recorder.refuse(Error::Unsupported { capability: format!("{format:?}"), fix });
            return None;
        }
        for (what, limit, requested, fits) in [
            (
                "pixels along the atlas",
                "max_texture_dimension_2d",
                pool.side,
                capabilities.texture_side,
            ),
            (
                "layers of the atlas",
                "max_texture_array_layers",
                layers,
                capabilities.texture_layers,
            ),
        ] {
            if requested > fits {
                recorder.refuse(Error::Limit {
                    what,
                    limit,
                    requested: requested.into(),
                    fits: fits.into(),
                });
                return None;
            }
        }
        Some((format, pool.side, layers))
    }

    fn upload_pool(
        &mut self,
        recorder: &mut Recorder<'_>,
        table: &mut Table,
        page: usize,
        held: &mut Option<TextureView>,
    ) {
        let old = held.take();
        let Some((format, side, layers)) = self.extent_of(recorder, page) else { return };
        let mut entries: Vec<_> =
            self.entries.values_mut().filter(|entry| entry.page == page).collect();
        let has_moved =
            |entry: &&mut Entry| entry.uploaded.as_ref().is_some_and(|at| *at != entry.places);
        let kept = old.clone().filter(|old| {
            let old = old.texture();
            let is_alike = old.format() == format && old.width() == side;
            is_alike && old.depth_or_array_layers() == layers && !entries.iter().any(has_moved)
        });
        let view = kept.clone().unwrap_or_else(|| new_pool(recorder.gpu, format, side, layers));
        // OpenGL copies by drawing, which it cannot do with every format.
        let is_drawable = !format.is_compressed()
            && format.block_copy_size(None) == Some(format.components().into());
        let old = old.filter(|_| kept.is_some() || !self.capabilities.is_gl || is_drawable);
        for entry in &mut entries {
            match old.as_ref().zip(entry.uploaded.as_ref()) {
                Some(_) if kept.is_some() => continue,
                Some((old, from)) => entry.copy(recorder, old.texture(), from, view.texture()),
                None => entry.upload(recorder, view.texture()),
            }
            entry.uploaded = Some(entry.places.clone());
            entry.write_records(table);
        }
        *held = Some(view);
    }
}

fn spot(texture: &wgpu::Texture, place: Place, level: u32) -> wgpu::TexelCopyTextureInfo<'_> {
    let UVec2 { x, y } = place.corner >> level;
    let origin = wgpu::Origin3d { x, y, z: place.layer };
    wgpu::TexelCopyTextureInfo { mip_level: level, origin, ..texture.as_image_copy() }
}

fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

/// Uploads each level of a patch through a buffer, or several where the device limits their size.
fn upload_patch(
    recorder: &mut Recorder<'_>,
    texture: &wgpu::Texture,
    patch: &Patch,
    place: Place,
    levels: &[Vec<u8>],
) {
    let block = texture.format().block_dimensions().0;
    for (level, data) in (0..=patch.last_level).zip(levels) {
        let size = patch.size >> level;
        let row = data.len() / (size.y / block) as usize;
        let pitch = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let most_rows =
            (recorder.gpu.capabilities.buffer_bytes.min(1 << 26) as usize / pitch).max(1);
        let mut target = spot(texture, place, level);
        for rows in data.chunks(most_rows * row) {
            let count = rows.len() / row;
            let mut spaced = vec![0; (count - 1) * pitch + row];
            for (to, from) in spaced.chunks_mut(pitch).zip(rows.chunks(row)) {
                to[..row].copy_from_slice(from);
            }
            let buffer = &recorder.stage(LABEL, wgpu::BufferUsages::COPY_SRC, &spaced);
            // The padding is not the image's.
            recorder.uploaded -= (spaced.len() - rows.len()) as u64;
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(pitch as u32),
                ..Default::default()
            };
            let height = count as u32 * block;
            let source = wgpu::TexelCopyBufferInfo { buffer, layout };
            recorder.encoder.copy_buffer_to_texture(source, target, extent(uvec2(size.x, height)));
            target.origin.y += height;
        }
    }
}

impl Entry {
    fn upload(&mut self, recorder: &mut Recorder<'_>, texture: &wgpu::Texture) {
        let sheet = &self.sheet;
        if let (Storage::Compressed(_), Source::Image(image)) = (sheet.storage, &sheet.source)
            && let Some(blocks) = image.blocks()
        {
            return upload_patch(
                recorder,
                texture,
                &sheet.patches[0],
                self.places[0],
                &blocks.levels,
            );
        }
        let baked = self.baked.take().unwrap_or_else(|| {
            recorder.bakes += 1;
            bake(sheet, texture.format())
        });
        self.trim = baked.trim;
        for ((patch, place), levels) in sheet.patches.iter().zip(&self.places).zip(&baked.patches) {
            upload_patch(recorder, texture, patch, *place, levels);
        }
    }

    fn copy(
        &self,
        recorder: &mut Recorder<'_>,
        old: &wgpu::Texture,
        from: &[Place],
        new: &wgpu::Texture,
    ) {
        for ((patch, from), to) in self.sheet.patches.iter().zip(from).zip(&self.places) {
            for level in 0..=patch.last_level {
                let size = extent(patch.size >> level);
                recorder.encoder.copy_texture_to_texture(
                    spot(old, *from, level),
                    spot(new, *to, level),
                    size,
                );
            }
        }
    }

    fn write_records(&self, table: &mut Table) {
        let sheet = &self.sheet;
        let has_tail = sheet.patches.iter().any(|patch| patch.is_tail);
        let record = ImageRecord {
            frames: sheet.cut.count,
            frame_size: pair(sheet.frame),
            tail_below: if has_tail { 1.0 / sheet.patches[0].alignment as f32 } else { 0.0 },
            trim_from_pixels: self.trim.from_pixels,
        };
        let flags = CellFlags::when([(sheet.is_straight(), CellFlags::STRAIGHT)]);
        let mut cells = vec![FrameCells::NONE; sheet.cut.count as usize];
        for (patch, at) in sheet.patches.iter().zip(&self.places) {
            let page = self.page as u32;
            let place = at.layer
                | page << PAGE_SHIFT
                | patch.last_level << LEVEL_SHIFT
                | flags.bits() << FLAGS_SHIFT;
            for frame in patch.frames.clone() {
                let within = match sheet.storage {
                    Storage::Baked(_) => patch.corner_of(frame),
                    Storage::Compressed(_) | Storage::Host(_) => sheet.source_corner(frame),
                };
                let corner = pair(at.corner + within);
                let own = &mut cells[frame as usize];
                *own = match patch.is_tail {
                    true => FrameCells { tail_corner: corner, tail_place: place, ..*own },
                    false => FrameCells { corner, place, ..*own },
                };
            }
        }
        let start = self.record.start;
        table.write(start, &record.encode());
        table.write(start + ImageRecord::TEXELS, bytemuck::cast_slice(&self.trim.outline));
        let cells: Vec<_> = cells.iter().flat_map(FrameCells::encode).collect();
        table.write(start + IMAGE_TEXELS, &cells);
    }
}

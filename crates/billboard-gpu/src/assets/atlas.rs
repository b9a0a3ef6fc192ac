//! One texture that holds all of a scene's images, so that everything can share a draw call.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use billboard_core::{Error, Result, Texture};
use glam::{UVec2, Vec3, Vec4};
use guillotiere::{Allocation, AtlasAllocator, size2};
use half::f16;

use super::heap::Lease;
use super::image::{Image, image_error, name_of};
use super::procedural;
use super::records::{IMAGE_TEXELS, ImageRecord};
use super::sheet::{Sheet, SheetKey, Source, Usage};
use super::table::Table;
use crate::device::capabilities::Capabilities;
use crate::device::memory;
use crate::device::recorder::Recorder;
use crate::limits::MAX_ATLAS_SIDE;

const FIRST_SIDE: u32 = 64;

/// The record of a sheet. The sheet stays in the atlas while anything else holds this.
pub type Sprite = Arc<Lease>;

#[derive(Debug)]
struct Entry {
    sprite: Sprite,
    sheet: Sheet,
    place: Option<Allocation>,
    uploaded: bool,
}

pub struct Atlas {
    allocator: AtlasAllocator,
    largest_side: u32,
    images: HashMap<Texture, Image>,
    entries: HashMap<SheetKey, Entry>,
    changed: bool,
    /// One white texel at the origin, whose record is at address 0.
    _white: Option<Lease>,
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas").field("images", &self.images).finish_non_exhaustive()
    }
}

fn with_white_texel(size: UVec2) -> AtlasAllocator {
    let mut allocator = AtlasAllocator::new(size2(size.x as i32, size.y as i32));
    allocator.allocate(size2(1, 1));
    allocator
}

fn allocate(allocator: &mut AtlasAllocator, sheet: &Sheet) -> Option<Allocation> {
    allocator.allocate(size2(sheet.size().x as i32, sheet.size().y as i32))
}

impl Atlas {
    pub fn new(table: &mut Table, capabilities: &Capabilities) -> Self {
        let white = ImageRecord {
            rect: Vec4::new(0.0, 0.0, 1.0, 1.0),
            grid: Vec3::new(1.0, 1.0, 0.0),
            trim_from_pixels: f32::MAX,
        };
        Self {
            allocator: with_white_texel(UVec2::splat(FIRST_SIDE)),
            largest_side: capabilities.texture_side.min(MAX_ATLAS_SIDE),
            images: HashMap::new(),
            entries: HashMap::new(),
            changed: false,
            _white: table.store(&white.encode()).ok(),
        }
    }

    /// Finds or packs a sheet, loading its file if need be.
    pub fn sprite(
        &mut self,
        table: &mut Table,
        texture: &Texture,
        grid: UVec2,
        usage: Usage,
    ) -> Result<Sprite> {
        let key = SheetKey { texture: texture.clone(), grid, usage };
        if let Some(entry) = self.entries.get(&key) {
            return Ok(entry.sprite.clone());
        }
        let source = match (self.images.get(texture), procedural::pattern(texture), texture) {
            (Some(image), ..) => Source::Image(image.clone()),
            (None, Some(pattern), _) => Source::Pattern(pattern),
            (None, None, Texture::File(path)) => Source::Image(Image::load(path)?),
            _ => {
                return Err(image_error(
                    name_of(texture),
                    "is not in the scene; add it with `set_image` first",
                ));
            }
        };
        let sprite = Arc::new(table.lease(IMAGE_TEXELS as usize)?);
        let entry = Entry {
            sprite: sprite.clone(),
            sheet: Sheet::new(source, &key)?,
            place: None,
            uploaded: false,
        };
        self.entries.insert(key.clone(), entry);
        let placed = self.place(&key);
        if placed.is_err() {
            self.entries.remove(&key);
        }
        placed.map(|()| sprite)
    }

    pub fn sheet(&self, texture: &Texture, grid: UVec2, usage: Usage) -> Option<&Sheet> {
        self.entries
            .get(&SheetKey { texture: texture.clone(), grid, usage })
            .map(|entry| &entry.sheet)
    }

    /// Adds an image, or replaces it in every sheet that shows it.
    pub fn set_image(&mut self, texture: Texture, image: Image) -> Result<()> {
        if self.entries.keys().any(|key| key.texture == texture) {
            self.evict(|key| key.texture == texture);
            let keys = self.entries.keys().filter(|key| key.texture == texture);
            let sheets =
                keys.map(|key| Ok((key.clone(), Sheet::new(Source::Image(image.clone()), key)?)));
            let mut sheets = sheets.collect::<Result<Vec<_>>>()?;
            let before = self.allocator.clone();
            let places: Vec<_> = sheets.iter().map(|(key, _)| self.entries[key].place).collect();
            if let Err(error) =
                self.swap_sheets(&mut sheets).map_or(Ok(()), |homeless| self.repack(&homeless))
            {
                // The room of sheets that were evicted meanwhile comes back at the next repacking.
                for ((key, sheet), place) in sheets.into_iter().zip(places) {
                    self.entries.entry(key).and_modify(|entry| {
                        entry.sheet = sheet;
                        entry.place = place;
                    });
                }
                self.allocator = before;
                return Err(error);
            }
        }
        self.images.insert(texture, image);
        Ok(())
    }

    /// Moves the sheets whose size changes. Returns the key of one that found no room, if any.
    fn swap_sheets(&mut self, sheets: &mut [(SheetKey, Sheet)]) -> Option<SheetKey> {
        let mut homeless = None;
        for (key, sheet) in sheets {
            let Some(entry) = self.entries.get_mut(key) else { continue };
            if entry.sheet.size() != sheet.size() {
                entry.place.into_iter().for_each(|old| self.allocator.deallocate(old.id));
                entry.place = allocate(&mut self.allocator, sheet);
                homeless = homeless.or(entry.place.is_none().then(|| key.clone()));
            }
            std::mem::swap(&mut entry.sheet, sheet);
            entry.uploaded = false;
            self.changed = true;
        }
        homeless
    }

    pub fn remove_image(&mut self, texture: &Texture) -> Result<()> {
        let evicted = self.evict(|key| key.texture == *texture);
        if self.entries.keys().any(|key| key.texture == *texture) {
            return Err(image_error(name_of(texture), "is in use; remove what shows it first"));
        }
        let known = self.images.remove(texture).is_some() || evicted;
        if known {
            Ok(())
        } else {
            Err(image_error(name_of(texture), "is not in the scene; check the name"))
        }
    }

    /// Drops the chosen sheets that nothing uses, and says whether there were any.
    fn evict(&mut self, chosen: impl Fn(&SheetKey) -> bool) -> bool {
        let unused = self
            .entries
            .extract_if(|key, entry| Arc::strong_count(&entry.sprite) == 1 && chosen(key));
        unused
            .filter_map(|(_, entry)| entry.place)
            .map(|place| self.allocator.deallocate(place.id))
            .count()
            > 0
    }

    fn place(&mut self, key: &SheetKey) -> Result<()> {
        self.changed = true;
        let Some(entry) = self.entries.get_mut(key) else { return Ok(()) };
        entry.place = allocate(&mut self.allocator, &entry.sheet);
        if entry.place.is_some() { Ok(()) } else { self.repack(key) }
    }

    /// Packs everything afresh, leaving a third free if it can so that this stays rare. A refusal
    /// blames `key`.
    fn repack(&mut self, key: &SheetKey) -> Result<()> {
        // A small atlas keeps unused sheets, so that a recurring effect is baked once.
        if self.allocator.size().area() >= 1 << 20 {
            self.evict(|_| true);
        }
        let mut entries: Vec<_> = self.entries.values_mut().collect();
        entries.sort_by_key(|entry| (Reverse(entry.sheet.size().y), entry.sprite.start));
        let area: u64 =
            entries.iter().map(|entry| u64::from(entry.sheet.size().element_product())).sum();
        let largest = UVec2::splat(self.largest_side);
        let doubled =
            |&size: &UVec2| (size != largest).then(|| UVec2::new(2 * size.y, size.x).min(largest));
        let sizes = std::iter::successors(Some(UVec2::splat(FIRST_SIDE)), doubled);
        for size in sizes
            .filter(|&size| size == largest || 2 * u64::from(size.element_product()) >= 3 * area)
        {
            let mut allocator = with_white_texel(size);
            let places = entries.iter().map(|entry| allocate(&mut allocator, &entry.sheet));
            if let Some(places) = places.collect::<Option<Vec<_>>>() {
                for (entry, place) in entries.into_iter().zip(places) {
                    entry.place = Some(place);
                    entry.uploaded = false;
                }
                self.allocator = allocator;
                return Ok(());
            }
        }
        if self.evict(|_| true) {
            return self.repack(key);
        }
        let [width, height] = self.entries[key].sheet.size().to_array();
        let side = self.largest_side;
        let problem = format!(
            "needs {width} × {height} pixels with its mipmaps, which the {side} × {side} atlas \
             has no room for; shrink it or remove other images"
        );
        Err(image_error(name_of(&key.texture), problem))
    }

    /// Bakes and uploads what is new, and writes its records. Call it before uploading the table.
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        table: &mut Table,
        texture: &mut memory::Texture,
    ) -> wgpu::TextureView {
        let wanted = self.allocator.size().to_u32().to_array();
        let side = recorder.gpu.capabilities.texture_side;
        let size = wanted.map(|length| length.min(side));
        let is_new = texture.size() != size;
        let format = wgpu::TextureFormat::Rgba16Float;
        let usage = wgpu::TextureUsages::COPY_DST;
        let view = texture.sized(recorder.gpu, "billboard atlas", format, usage, size);
        if size != wanted {
            let requested = wanted[0].max(wanted[1]).into();
            let fits = side.into();
            recorder.refuse(Error::Limit {
                what: "pixels along the atlas",
                limit: "max_texture_dimension_2d",
                requested,
                fits,
            });
        }
        if is_new {
            texture.write(recorder, [0, 0], 1, &[[f16::ONE; 4]]);
        } else if !self.changed {
            return view;
        }
        self.changed = false;
        for entry in self.entries.values_mut().filter(|entry| is_new || !entry.uploaded) {
            let Some(rectangle) = entry.place.map(|place| place.rectangle.to_u32()) else {
                continue;
            };
            let sheet = &entry.sheet;
            let baked = entry.sheet.bake();
            if rectangle.max.x <= size[0] && rectangle.max.y <= size[1] {
                texture.write(recorder, rectangle.min.to_array(), sheet.size().x, &baked.pixels);
            }
            let rect = [rectangle.min.x, rectangle.min.y, sheet.frame.x, sheet.frame.y];
            let record = ImageRecord {
                rect: rect.map(|value| value as f32).into(),
                grid: sheet.grid.extend(sheet.last_level()).as_vec3(),
                trim_from_pixels: baked.trim_from_pixels,
            };
            table.write(entry.sprite.start, &record.encode());
            let outline = bytemuck::cast_slice(&baked.outline);
            table.write(entry.sprite.start + ImageRecord::TEXELS, outline);
            entry.uploaded = true;
        }
        view
    }
}

//! Which sheets a scene has, and where they are. One draw call can read all of them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use billboard_core::{Error, Result, Texture};
use wgpu::TextureFormat;

use super::bake::Baked;
use super::image::{image_error, name_of};
use super::library::{HostView, Library, Source};
use super::pages::{BAKED_FORMATS, POOLS, Pages};
use super::pool::{Place, Pool, side_for};
use super::records::IMAGE_TEXELS;
use super::sheet::{Patch, Sheet, SheetKey, Storage};
use super::trim::Trim;
use crate::assets::heap::Lease;
use crate::assets::table::Table;
use crate::device::capabilities::Capabilities;
use crate::limits::{MAX_ATLAS_BYTES, MAX_TEXTURE_VIEWS};

/// A pool smaller than this keeps unused sheets, so that a recurring effect is baked once.
const EVICT_FROM_TEXELS: u64 = 1 << 20;

/// The record of a sheet. The sheet stays in the atlas while anything else holds this.
#[derive(Clone, Debug)]
pub struct Sprite {
    pub record: Arc<Lease>,
    /// As of now. See [`Atlas::moved_into`].
    pub page: Pages,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub record: Arc<Lease>,
    pub sheet: Sheet,
    pub page: usize,
    /// One for each patch.
    pub places: Vec<Place>,
    /// Where the device has them, if it does.
    pub uploaded: Option<Vec<Place>>,
    /// Until it is uploaded.
    pub baked: Option<Baked>,
    pub trim: Trim,
    /// Whether it was preloaded, and so stays while nothing shows it.
    is_pinned: bool,
}

impl Entry {
    fn is_unused(&self) -> bool {
        Arc::strong_count(&self.record) == 1
    }
}

pub struct Atlas {
    pub library: Library,
    pub(super) entries: HashMap<SheetKey, Entry>,
    pub(super) pools: [Pool; POOLS],
    /// Of the pools. A compressed one takes the format of what is first put in it.
    pub(super) formats: [Option<TextureFormat>; POOLS],
    /// With the id of the device that each belongs to.
    pub(super) views: [Option<(u32, wgpu::TextureView)>; MAX_TEXTURE_VIEWS],
    /// The pages that replaced images have moved to. Any look with a texture may show those.
    pub moved_into: Pages,
    pub(super) has_changed: bool,
    /// Whether sheets must stay where they are, because a view has been prepared with them.
    pub is_pinned_down: bool,
    pub capabilities: Capabilities,
}

impl std::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Atlas").field("sheets", &self.entries.len()).finish_non_exhaustive()
    }
}

impl Atlas {
    pub fn new(capabilities: &Capabilities) -> Self {
        Self {
            library: Library::default(),
            entries: HashMap::new(),
            pools: Default::default(),
            formats: std::array::from_fn(|page| BAKED_FORMATS.get(page).copied()),
            views: Default::default(),
            moved_into: Pages::default(),
            has_changed: false,
            is_pinned_down: false,
            capabilities: *capabilities,
        }
    }

    /// Finds or places a sheet, loading its file if need be.
    pub fn sprite(&mut self, table: &mut Table, key: SheetKey) -> Result<Sprite> {
        if !self.entries.contains_key(&key) {
            let source = self.library.find(&key.texture)?;
            let record = Arc::new(table.lease((IMAGE_TEXELS + key.cut.count) as usize)?);
            let entry = self.place(&key, source, record);
            // A file that is refused has to be read again once it has been fixed.
            let entry = entry.inspect_err(|_| self.forget_unshown_files())?;
            self.entries.insert(key.clone(), entry);
        }
        let entry = &self.entries[&key];
        Ok(Sprite { record: entry.record.clone(), page: Pages::only(entry.page) })
    }

    pub fn sheet(&self, key: &SheetKey) -> Option<&Sheet> {
        self.entries.get(key).map(|entry| &entry.sheet)
    }

    pub fn sheets(&self) -> impl Iterator<Item = (&SheetKey, &Sheet)> {
        self.entries.iter().map(|(key, entry)| (key, &entry.sheet))
    }

    pub fn shown_sheets(&self) -> impl Iterator<Item = (&SheetKey, &Sheet)> {
        let shown = self.entries.iter().filter(|(_, entry)| !entry.is_unused());
        shown.map(|(key, entry)| (key, &entry.sheet))
    }

    /// Keeps a sheet while nothing shows it. `baked` is used if it is of the pixels that the
    /// texture still has.
    pub fn pin(&mut self, key: &SheetKey, sheet: &Sheet, baked: Option<Baked>) {
        let Some(entry) = self.entries.get_mut(key) else { return };
        entry.is_pinned = true;
        let is_same = entry.sheet.storage == sheet.storage
            && self.library.agrees(&key.texture, &sheet.source);
        if is_same && entry.uploaded.is_none() {
            entry.baked = baked.or(entry.baked.take());
        }
    }

    /// Gives a texture a source, also in the sheets that show it.
    pub fn set(&mut self, texture: Texture, source: Source) -> Result<()> {
        self.replace(&texture, &source)?;
        if let Some(Source::Host(old)) = self.library.given.insert(texture, source) {
            self.views[old.slot] = None;
        }
        Ok(())
    }

    pub fn set_view(&mut self, texture: Texture, gpu: u32, view: &wgpu::TextureView) -> Result<()> {
        let own = match self.library.given.get(&texture) {
            Some(Source::Host(own)) => Some(own.slot),
            _ => None,
        };
        let Some(slot) = own.or(self.views.iter().position(Option::is_none)) else {
            let fits = MAX_TEXTURE_VIEWS as u64;
            let limit = "MAX_TEXTURE_VIEWS";
            return Err(Error::Limit { what: "texture views", limit, requested: fits + 1, fits });
        };
        let size = glam::uvec2(view.texture().width(), view.texture().height());
        let levels = view.texture().mip_level_count();
        self.set(texture, Source::Host(HostView { slot, size, levels }))?;
        self.views[slot] = Some((gpu, view.clone()));
        Ok(())
    }

    pub fn view(&self, texture: &Texture) -> Option<&wgpu::TextureView> {
        let Source::Host(own) = self.library.given.get(texture)? else { return None };
        self.views[own.slot].as_ref().map(|(_, view)| view)
    }

    /// Reads a file again if it has changed. If its new pixels do not fit, the old ones stay.
    pub fn refresh(&mut self, texture: &Texture) {
        if let Some(image) = self.library.reload(texture) {
            self.replace(texture, &Source::Image(image)).ok();
        }
    }

    fn replace(&mut self, texture: &Texture, source: &Source) -> Result<()> {
        if !self.entries.keys().any(|key| key.texture == *texture) {
            return Ok(());
        }
        self.evict(|key, entry| key.texture == *texture && !entry.is_pinned);
        let old: Vec<_> = self.entries.extract_if(|key, _| key.texture == *texture).collect();
        let pools = self.pools.clone();
        let formats = self.formats;
        let places: HashMap<_, _> =
            self.entries.values().map(|entry| (entry.record.start, entry.places.clone())).collect();
        old.iter().for_each(|(_, entry)| self.free(entry));

        let outcome = old.iter().try_for_each(|(key, entry)| {
            let new = self.place(key, source.clone(), entry.record.clone())?;
            if new.page != entry.page {
                self.moved_into = self.moved_into.union(Pages::only(new.page));
            }
            self.entries.insert(key.clone(), Entry { is_pinned: entry.is_pinned, ..new });
            Ok(())
        });
        if outcome.is_err() {
            // The room of sheets that were evicted meanwhile comes back at the next repacking.
            self.pools = pools;
            self.formats = formats;
            for entry in self.entries.values_mut() {
                entry.places = places.get(&entry.record.start).cloned().unwrap_or_default();
            }
            self.entries.extend(old);
        }
        outcome
    }

    pub fn remove(&mut self, texture: &Texture) -> Result<()> {
        let is_shown =
            |(key, entry): (&SheetKey, &Entry)| key.texture == *texture && !entry.is_unused();
        if self.entries.iter().any(is_shown) {
            return Err(image_error(name_of(texture), "is in use; remove what shows it first"));
        }
        let was_placed = self.evict(|key, _| key.texture == *texture);
        self.forget_unshown_files();
        match self.library.given.remove(texture) {
            Some(Source::Host(old)) => self.views[old.slot] = None,
            None if !was_placed => {
                return Err(image_error(name_of(texture), "is not in the scene; check the name"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Drops the chosen sheets that nothing uses, and says whether there were any.
    fn evict(&mut self, chosen: impl Fn(&SheetKey, &Entry) -> bool) -> bool {
        let unused = self.entries.extract_if(|key, entry| entry.is_unused() && chosen(key, entry));
        let unused: Vec<_> = unused.collect();
        unused.iter().for_each(|(_, entry)| self.free(entry));
        !unused.is_empty()
    }

    pub(super) fn forget_unshown_files(&mut self) {
        let files = self.entries.keys().filter_map(|key| match &key.texture {
            Texture::File(path) => Some(path.as_path()),
            _ => None,
        });
        let shown: HashSet<_> = files.collect();
        self.library.retain_files(|path| shown.contains(path));
    }

    fn free(&mut self, entry: &Entry) {
        let Some(pool) = self.pools.get_mut(entry.page) else { return };
        entry.sheet.patches.iter().zip(&entry.places).for_each(|(patch, at)| pool.free(patch, *at));
        self.has_changed = true;
    }

    /// The pool that has this format, or else an empty one for compressed images.
    fn page_for(&self, format: TextureFormat) -> Option<usize> {
        let own = self.formats.iter().position(|known| *known == Some(format));
        own.or((BAKED_FORMATS.len()..POOLS).find(|&page| self.pools[page].is_empty()))
    }

    fn place(&mut self, key: &SheetKey, source: Source, record: Arc<Lease>) -> Result<Entry> {
        let fits_whole = matches!(&source, Source::Image(image)
            if image.size().max_element().next_power_of_two() <= self.capabilities.texture_side);
        let takes_blocks = |format: TextureFormat| {
            let is_enabled = self.capabilities.features.contains(format.required_features());
            is_enabled && fits_whole && self.page_for(format).is_some()
        };
        let sheet = Sheet::new(source, key, takes_blocks)?;
        self.has_changed = true;
        let (page, places) = match sheet.storage {
            Storage::Host(slot) => {
                (POOLS + slot, vec![Place { layer: 0, corner: glam::UVec2::ZERO }])
            }
            Storage::Baked(format) | Storage::Compressed(format) => {
                let page = self.page_for(format).unwrap_or_default();
                self.formats[page] = Some(format);
                let places = self.allocate(page, &sheet.patches);
                (page, places.ok_or_else(|| self.refusal(key, &sheet))?)
            }
        };
        let trim = Trim::NEVER;
        Ok(Entry {
            record,
            sheet,
            page,
            places,
            uploaded: None,
            baked: None,
            trim,
            is_pinned: false,
        })
    }

    fn refusal(&self, key: &SheetKey, sheet: &Sheet) -> Error {
        let side = sheet.patches.iter().map(side_for).max().unwrap_or(0);
        let most = self.capabilities.texture_side;
        let problem = match side > most {
            true => format!(
                "needs a texture of {side} pixels a side; the device allows {most}, so shrink it"
            ),
            false => {
                "needs more room than the atlas has left; shrink it or remove other images".into()
            }
        };
        image_error(name_of(&key.texture), problem)
    }

    /// The most layers that a pool can have at a side.
    fn most_layers(&self, page: usize) -> impl Fn(u32) -> u32 + use<> {
        let Capabilities { texture_side, texture_layers, .. } = self.capabilities;
        let format = self.formats[page].unwrap_or(TextureFormat::Rgba16Float);
        move |side| {
            let size = wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 };
            let with_mipmaps = format.theoretical_memory_footprint(size) * 4 / 3;
            let layers = (MAX_ATLAS_BYTES / with_mipmaps.max(1)).min(2048) as u32;
            // One is spare for OpenGL.
            if side > texture_side { 0 } else { layers.min(texture_layers.saturating_sub(1)) }
        }
    }

    /// Tries the cheapest way first: free room, that of unused sheets, a new layer, and repacking.
    fn allocate(&mut self, page: usize, patches: &[Patch]) -> Option<Vec<Place>> {
        let layers = self.pools[page].layers();
        if let Some(places) = self.pools[page].allocate_all(patches, layers) {
            return Some(places);
        }
        let is_evictable = |_: &SheetKey, entry: &Entry| entry.page == page && !entry.is_pinned;
        if self.pools[page].texels() >= EVICT_FROM_TEXELS && self.evict(is_evictable) {
            return self.allocate(page, patches);
        }
        let most_layers = self.most_layers(page);
        let pool = &mut self.pools[page];
        if pool.is_well_filled()
            && let Some(places) = pool.allocate_all(patches, most_layers(pool.side))
        {
            return Some(places);
        }

        if self.is_pinned_down && !pool.is_empty() {
            return None;
        }
        let mut others: Vec<_> =
            self.entries.values_mut().filter(|entry| entry.page == page).collect();
        others.sort_by_key(|entry| entry.record.start);
        let all: Vec<_> =
            others.iter().flat_map(|entry| &entry.sheet.patches).chain(patches).collect();
        let (pool, places) = Pool::packed(&all, most_layers)?;
        let mut places = places.into_iter();
        for entry in others {
            entry.places = places.by_ref().take(entry.places.len()).collect();
        }
        self.pools[page] = pool;
        Some(places.collect())
    }
}

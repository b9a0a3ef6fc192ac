//! Chooses the variant that a draw uses, so that compiling stays rare and can be done ahead.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::quads::DrawKey;
use crate::assets::functions::CustomWgsl;
use crate::assets::images::pages::Pages;
use crate::assets::variant::{Uses, Variant};
use crate::device::gpu::{CacheKey, Gpu};

/// Effects that share a draw need the union of their variants. Up to this many unions are preloaded
/// for one kind of draw. Beyond that, only the union of all is.
const MOST_UNIONS: usize = 8;
/// Once frames have asked for this many, they make do with those or with one that does everything.
const MOST_ON_DEMAND: usize = 32;

/// What that one does without until it is asked for, because it multiplies the shader's size.
const LEFT_OUT: Uses = Uses::all_of(&[
    Uses::MESHES,
    Uses::SECTIONS,
    Uses::CHAINS,
    Uses::CUSTOM,
    Uses::TILES,
    Uses::ANISOTROPY,
    Uses::NORMAL_MAPS,
]);

#[derive(Default)]
struct Known {
    preloaded: Vec<DrawKey>,
    on_demand: Vec<DrawKey>,
}

/// Those that a device has. None of them draws specks.
#[derive(Clone, Default)]
pub struct Variants(Arc<Mutex<Known>>);

#[derive(Clone, Hash, PartialEq, Eq)]
struct VariantsKey;

impl CacheKey for VariantsKey {
    type Made = Variants;

    fn make(&self, _: &Gpu) -> Self::Made {
        Variants::default()
    }
}

/// Whether they differ only in what their shaders can do, and perhaps in being inline.
fn are_alike(known: &DrawKey, wanted: &DrawKey, fragments: &CustomWgsl) -> bool {
    let state = |key: &DrawKey| {
        (
            key.target,
            key.reversed_depth,
            key.phase,
            key.variant.hosting,
            key.variant.uses.contains(Uses::MESHES),
            key.variant.refracts(),
        )
    };
    state(known) == state(wanted)
        && known.light == wanted.light
        && (known.fragments.is_empty() || known.fragments == *fragments)
}

fn covers(known: &DrawKey, wanted: &DrawKey, fragments: &CustomWgsl) -> bool {
    known.variant.contains(wanted.variant) && are_alike(known, wanted, fragments)
}

impl Variants {
    pub fn of(gpu: &Gpu) -> Self {
        gpu.get(&VariantsKey)
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One that can do all that is wanted. `may_write` allows one that is not inline.
    pub fn choose(&self, wanted: DrawKey, fragments: &CustomWgsl, may_write: bool) -> DrawKey {
        let cheapest = |keys: &[DrawKey]| {
            let is_fed = |key: &&DrawKey| key.inline == wanted.inline || (may_write && !key.inline);
            let usable = keys.iter().filter(is_fed).filter(|key| covers(key, &wanted, fragments));
            usable.min_by_key(|key| (key.variant.weight(), key.inline != wanted.inline)).cloned()
        };
        let mut known = self.known();
        if let Some(key) = cheapest(&known.preloaded) {
            return key;
        }
        known.on_demand.retain(|key| !key.is_obsolete());
        if known.on_demand.contains(&wanted) {
            return wanted;
        }
        let chosen = if known.on_demand.len() < MOST_ON_DEMAND {
            wanted
        } else if let Some(key) = cheapest(&known.on_demand) {
            return key;
        } else {
            let general = Variant { uses: !LEFT_OUT, colors: Pages::BAKED, ..Variant::default() };
            // Any normal map, if it has one.
            let variant = wanted.variant.union(general).also_in(Pages::BAKED);
            DrawKey { variant, inline: !may_write, ..wanted }
        };
        known.on_demand.push(chosen.clone());
        chosen
    }

    /// All that a draw of this could take once it is preloaded, alone or with earlier ones.
    pub fn needed_for(&self, new: &DrawKey, fragments: &CustomWgsl) -> Vec<DrawKey> {
        let known = self.known();
        let alike = known
            .preloaded
            .iter()
            .filter(|key| key.inline == new.inline && are_alike(key, new, fragments));
        let earlier: Vec<_> = alike.map(|key| key.variant).collect();
        let all = earlier.iter().copied().fold(new.variant, Variant::union);
        let unions = earlier.iter().map(|other| other.union(new.variant));
        let unions = unions.take(MOST_UNIONS.saturating_sub(earlier.len()));
        let added = [new.variant, all].into_iter().chain(unions);
        let added = added.map(|variant| new.with_variant(variant, fragments));
        // Known ones may come from a view with other options, which needed fewer pipelines.
        added
            .chain(known.preloaded.iter().filter(|key| covers(key, new, fragments)).cloned())
            .collect()
    }

    /// Call it only once the key is compiled, because another thread may be drawing.
    pub fn add_preloaded(&self, key: DrawKey) {
        let keys = &mut self.known().preloaded;
        keys.retain(|known| !known.is_obsolete() && *known != key);
        keys.push(key);
    }
}

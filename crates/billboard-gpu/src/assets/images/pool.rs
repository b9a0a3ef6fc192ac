//! Finds room for patches in the layers of one array texture.
//!
//! It packs shelves, because no general packer can align each rectangle to its own power of two.

use std::cmp::Reverse;

use glam::{UVec2, uvec2};

use super::sheet::{Patch, USUAL_PAGE_SIDE};

const SMALLEST_SIDE: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub layer: u32,
    pub corner: UVec2,
}

/// A row of patches. Its room comes back once all of them are gone, or from the right.
#[derive(Clone, Debug)]
struct Shelf {
    top: u32,
    height: u32,
    used_width: u32,
    patches: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Pool {
    /// Zero while it has never held anything.
    pub side: u32,
    layers: Vec<Vec<Shelf>>,
    used_texels: u64,
}

fn area(patch: &Patch) -> u64 {
    patch.size.element_product().into()
}

/// The side that a pool needs for a patch.
pub fn side_for(patch: &Patch) -> u32 {
    patch.size.max_element().next_power_of_two().max(SMALLEST_SIDE)
}

impl Pool {
    /// A new pool with a place for each patch, in their order. A small one has a third free, so
    /// that this stays rare.
    pub fn packed(
        patches: &[&Patch],
        most_layers: impl Fn(u32) -> u32,
    ) -> Option<(Self, Vec<Place>)> {
        let mut order: Vec<_> = (0..patches.len()).collect();
        order.sort_by_key(|&index| Reverse(patches[index].size.y));
        let texels: u64 = patches.iter().map(|patch| area(patch)).sum();
        let least = patches.iter().map(|patch| side_for(patch)).max()?;
        let most = least.max(USUAL_PAGE_SIDE);
        let sides = (least.ilog2()..=most.ilog2()).map(|power| 1u32 << power);
        let mut roomy = sides.filter(|&side| {
            side == most || patches.len() == 1 || 2 * u64::from(side * side) >= 3 * texels
        });
        roomy.find_map(|side| {
            let mut pool = Self { side, ..Self::default() };
            let layers = most_layers(side).min(if side == most { u32::MAX } else { 1 });
            let mut places = vec![Place { layer: 0, corner: UVec2::ZERO }; patches.len()];
            for &index in &order {
                places[index] = pool.allocate(patches[index], layers)?;
            }
            Some((pool, places))
        })
    }

    pub fn layers(&self) -> u32 {
        self.layers.len() as u32
    }

    pub fn texels(&self) -> u64 {
        u64::from(self.side * self.side) * u64::from(self.layers())
    }

    pub fn is_empty(&self) -> bool {
        self.used_texels == 0
    }

    /// Whether another layer is better than packing it afresh.
    pub fn is_well_filled(&self) -> bool {
        self.side >= USUAL_PAGE_SIDE && 2 * self.used_texels >= self.texels()
    }

    /// Places all of them, or none.
    pub fn allocate_all(&mut self, patches: &[Patch], most_layers: u32) -> Option<Vec<Place>> {
        let mut trial = self.clone();
        let places = patches.iter().map(|patch| trial.allocate(patch, most_layers));
        let places = places.collect::<Option<_>>()?;
        *self = trial;
        Some(places)
    }

    fn allocate(&mut self, patch: &Patch, most_layers: u32) -> Option<Place> {
        for layer in 0..most_layers.min(self.layers() + 1) {
            if layer == self.layers() {
                self.layers.push(Vec::new());
            }
            if let Some(corner) = shelve(&mut self.layers[layer as usize], self.side, patch) {
                self.used_texels += area(patch);
                return Some(Place { layer, corner });
            }
        }
        None
    }

    pub fn free(&mut self, patch: &Patch, place: Place) {
        let shelves = &mut self.layers[place.layer as usize];
        let Some(shelf) = shelves.iter_mut().find(|shelf| shelf.top == place.corner.y) else {
            return;
        };
        shelf.patches -= 1;
        if shelf.patches == 0 {
            shelf.used_width = 0;
        } else if shelf.used_width == place.corner.x + patch.size.x {
            shelf.used_width = place.corner.x;
        }
        while shelves.pop_if(|shelf| shelf.patches == 0).is_some() {}
        self.used_texels -= area(patch);
    }
}

fn shelve(shelves: &mut Vec<Shelf>, side: u32, patch: &Patch) -> Option<UVec2> {
    let Patch { size, alignment, .. } = *patch;
    let left = |shelf: &Shelf| shelf.used_width.next_multiple_of(alignment);
    let holds = |shelf: &Shelf| {
        shelf.height >= size.y
            && shelf.top.is_multiple_of(alignment)
            && left(shelf) + size.x <= side
    };
    let lowest = (0..shelves.len()).filter(|&index| holds(&shelves[index]));
    let lowest = lowest.min_by_key(|&index| shelves[index].height);
    let top = shelves.last().map_or(0, |last| last.top + last.height).next_multiple_of(alignment);
    let can_add = top + size.y <= side && size.x <= side;
    let index = match lowest {
        Some(index) if !can_add || shelves[index].height < 2 * size.y => index,
        _ if can_add => {
            shelves.push(Shelf { top, height: size.y, used_width: 0, patches: 0 });
            shelves.len() - 1
        }
        _ => return None,
    };
    let shelf = &mut shelves[index];
    let corner = uvec2(left(shelf), shelf.top);
    shelf.used_width = corner.x + size.x;
    shelf.patches += 1;
    Some(corner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patches_are_aligned_inside_and_apart_through_any_churn() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut pool = Pool { side: 256, ..Pool::default() };
        let mut held: Vec<(Patch, Place)> = Vec::new();
        let mut placed = 0;
        for _ in 0..3000 {
            let alignment = 1 << rng.u32(..6);
            let size = uvec2(rng.u32(1..6), rng.u32(1..6)) * alignment;
            let patch =
                Patch { size, last_level: 0, alignment, frames: 0..1, cell: size, is_tail: false };
            let Some(places) = pool.allocate_all(std::slice::from_ref(&patch), 2) else {
                let (patch, place) = held.swap_remove(rng.usize(..held.len()));
                pool.free(&patch, place);
                continue;
            };
            let Place { layer, corner } = places[0];
            assert!(corner % alignment == UVec2::ZERO && (corner + size).max_element() <= 256);
            for (other, at) in held.iter().filter(|held| held.1.layer == layer) {
                let starts_before = corner.cmplt(at.corner + other.size);
                assert!(!(starts_before & at.corner.cmplt(corner + size)).all());
            }
            held.push((patch, places[0]));
            placed += 1;
        }
        assert!(placed > 1000);
        held.into_iter().for_each(|(patch, place)| pool.free(&patch, place));
        assert!(pool.is_empty() && pool.layers.iter().all(Vec::is_empty));
    }
}

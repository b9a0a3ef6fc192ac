//! Bevy has any number of render layers, and orders 2D by Z. The library has a mask of 64 bits, so
//! each bit stands for the players that are alike in both.

use bevy::camera::visibility::RenderLayers;
use bevy::math::FloatOrd;

const MOST_GROUPS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub layers: RenderLayers,
    /// Its place among sprites; `None` in 3D.
    pub z: Option<FloatOrd>,
}

impl Group {
    pub fn new(layers: RenderLayers, z: Option<f32>) -> Self {
        Self { layers, z: z.map(FloatOrd) }
    }

    fn has_the_cameras_of(&self, other: &Self) -> bool {
        self.layers == other.layers && self.z.is_some() == other.z.is_some()
    }
}

/// The groups of one frame, by their bits.
#[derive(Default)]
pub struct Groups(Vec<Group>);

impl Groups {
    /// The usual group has the first bit, which is the default mask of billboards and ribbons.
    pub fn new<'a>(usual: &Group, all: impl Iterator<Item = &'a Group>) -> Self {
        let mut others: Vec<_> = all.filter(|&group| group != usual).collect();
        others.sort_unstable();
        others.dedup();
        let kinds: Vec<_> = others.chunk_by(|a, b| a.has_the_cameras_of(b)).collect();
        // With too many, only every so many values of Z stay.
        let count = |step: usize| kinds.iter().map(|kind| kind.len().div_ceil(step)).sum::<usize>();
        let coarsest = others.len().max(1);
        let step = (1..coarsest).find(|&step| count(step) < MOST_GROUPS).unwrap_or(coarsest);
        let kept = kinds.iter().flat_map(|kind| kind.iter().step_by(step)).copied();
        Self([usual].into_iter().chain(kept).take(MOST_GROUPS).cloned().collect())
    }

    /// That of the nearest group with the same cameras. With too many sets of layers there may be
    /// none.
    pub fn mask_of(&self, group: &Group) -> Option<u64> {
        let z = |group: &Group| group.z.map_or(0.0, |z| z.0);
        let alike = self.iter().filter(|(_, own)| own.has_the_cameras_of(group));
        alike.min_by_key(|(_, own)| FloatOrd((z(own) - z(group)).abs())).map(|(mask, _)| mask)
    }

    /// What a 3D camera on these layers shows.
    pub fn mask_in_3d(&self, layers: &RenderLayers) -> u64 {
        let seen = self.iter().filter(|(_, own)| own.z.is_none() && own.layers.intersects(layers));
        seen.fold(0, |all, (mask, _)| all | mask)
    }

    /// The mask and the Z of each group that a 2D camera on these layers shows.
    pub fn in_2d(&self, layers: &RenderLayers) -> impl Iterator<Item = (u64, FloatOrd)> {
        let seen = self.iter().filter(|(_, own)| own.layers.intersects(layers));
        seen.filter_map(|(mask, own)| Some((mask, own.z?)))
    }

    fn iter(&self) -> impl Iterator<Item = (u64, &Group)> {
        self.0.iter().enumerate().map(|(bit, group)| (1 << bit, group))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_layer_has_a_bit() {
        let far = Group::new(RenderLayers::none().with(500), None);
        let groups = Groups::new(&Group::default(), [&far, &far].into_iter());
        assert_eq!(groups.mask_of(&Group::default()), Some(1));
        assert_eq!(groups.mask_of(&far), Some(2));
        assert_eq!(groups.mask_in_3d(&RenderLayers::from_layers(&[3, 500])), 2);
    }

    #[test]
    fn too_many_depths_share_the_nearest() {
        let at = |z| Group::new(RenderLayers::default(), Some(z as f32));
        let all: Vec<_> = (0..600).map(at).collect();
        let groups = Groups::new(&Group::default(), all.iter());
        let layers = RenderLayers::default();
        for (z, group) in (0..).zip(&all) {
            let mask = groups.mask_of(group).unwrap();
            let (_, drawn_at) = groups.in_2d(&layers).find(|own| own.0 == mask).unwrap();
            // Every tenth stays, and the last of them is 590.
            assert!((drawn_at.0 - z as f32).abs() <= if z > 590 { 9.0 } else { 5.0 });
        }
    }

    #[test]
    fn too_many_sets_of_layers_leave_some_without_a_bit() {
        let all: Vec<_> =
            (0..70).map(|own| Group::new(RenderLayers::none().with(own), None)).collect();
        let groups = Groups::new(&Group::default(), all.iter());
        assert_eq!(all.iter().filter_map(|group| groups.mask_of(group)).count(), 64);
    }
}

//! Where every billboard is, in a tree of boxes for picking.
//!
//! The tree is built by the first pick. Changes only grow its boxes, or join a list beside it. It
//! is built again once searching has cost as much as that would.

use std::sync::{Mutex, PoisonError};

use glam::DVec3;

use super::billboard::BillboardId;
use super::footprint::Reach;

/// The most spots in a leaf.
const LEAF: usize = 32;
/// Building takes about as long as testing each spot this often.
const BUILDING_COST: usize = 16;
const NO_LEAF: u32 = 0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Spot {
    pub position: DVec3,
    pub reach: Reach,
    /// `None` if it is free, or cannot be picked.
    pub id: Option<BillboardId>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    min: DVec3,
    max: DVec3,
    reach: Reach,
}

impl Node {
    const EMPTY: Self =
        Self { min: DVec3::MAX, max: DVec3::MIN, reach: Reach { metres: 0.0, pixels: 0.0 } };

    fn grow(&mut self, other: Self) {
        *self = Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            reach: self.reach.max(other.reach),
        };
    }

    fn of(spot: &Spot) -> Self {
        Self { min: spot.position, max: spot.position, reach: spot.reach }
    }
}

#[derive(Debug)]
struct Tree {
    /// The root is at 1, and the children of n at 2n and 2n + 1. The second half are the leaves.
    nodes: Vec<Node>,
    /// Each leaf has an equal share of these.
    members: Vec<u32>,
    /// For each spot that it was built with.
    leaves: Vec<u32>,
    has_changed: bool,
    tested: usize,
}

impl Tree {
    fn new(spots: &[Spot]) -> Self {
        let mut tree = Self {
            nodes: vec![Node::EMPTY; 2 * spots.len().div_ceil(LEAF).next_power_of_two()],
            members: Vec::new(),
            leaves: vec![NO_LEAF; spots.len()],
            has_changed: false,
            tested: 0,
        };
        let mut points: Vec<_> = spots.iter().map(|spot| spot.position).zip(0..).collect();
        tree.divide(spots, 1, &mut points);
        tree
    }

    fn first_leaf(&self) -> usize {
        self.nodes.len() / 2
    }

    fn divide(&mut self, spots: &[Spot], node: usize, points: &mut [(DVec3, u32)]) {
        if node >= self.first_leaf() {
            for &(_, spot) in &*points {
                self.nodes[node].grow(Node::of(&spots[spot as usize]));
                self.leaves[spot as usize] = node as u32;
            }
            let members = points.iter().map(|own| own.1).chain(std::iter::repeat(u32::MAX));
            return self.members.extend(members.take(LEAF));
        }
        // A sample is enough to find the longest side.
        let sample = points.iter().step_by(points.len() / 64 + 1).map(|own| own.0);
        let sides =
            sample.clone().fold(DVec3::MIN, DVec3::max) - sample.fold(DVec3::MAX, DVec3::min);
        let axis = sides.max_position();
        let half = points.len() / 2;
        points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (low, high) = points.split_at_mut(half);
        for (child, points) in [(2 * node, low), (2 * node + 1, high)] {
            self.divide(spots, child, points);
            let child = self.nodes[child];
            self.nodes[node].grow(child);
        }
    }
}

#[derive(Debug, Default)]
pub struct Spots {
    all: Vec<Spot>,
    free: Vec<u32>,
    tree: Mutex<Option<Tree>>,
}

impl Spots {
    fn tree(&mut self) -> &mut Option<Tree> {
        self.tree.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn take(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| {
            self.all.push(Spot::default());
            self.all.len() as u32 - 1
        })
    }

    pub fn free(&mut self, number: u32) {
        self.all[number as usize].id = None;
        self.free.push(number);
    }

    pub fn set(&mut self, number: u32, spot: Spot) {
        self.all[number as usize] = spot;
        let Some(tree) = self.tree() else { return };
        tree.has_changed = true;
        let mut node = tree.leaves.get(number as usize).copied().unwrap_or(NO_LEAF);
        while node != NO_LEAF {
            tree.nodes[node as usize].grow(Node::of(&spot));
            node /= 2;
        }
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.all.iter_mut().for_each(|spot| spot.position += offset);
        *self.tree() = None;
    }

    /// Those whose balls pass a test. It must also pass any ball around one that it passes.
    pub fn find(&self, may_hold: impl Fn(DVec3, Reach) -> bool) -> Vec<BillboardId> {
        let mut tree = self.tree.lock().unwrap_or_else(PoisonError::into_inner);
        let count = self.all.len();
        tree.take_if(|own| {
            let is_worn = own.has_changed && own.tested > BUILDING_COST * count;
            is_worn || count > 2 * own.leaves.len()
        });
        let tree = tree.get_or_insert_with(|| Tree::new(&self.all));
        let passing = |spot: &Spot| spot.id.filter(|_| may_hold(spot.position, spot.reach));
        let mut found: Vec<_> = self.all[tree.leaves.len()..].iter().filter_map(passing).collect();
        tree.tested += count - tree.leaves.len();
        let mut waiting = vec![1];
        while let Some(number) = waiting.pop() {
            let Node { min, max, reach } = tree.nodes[number];
            let metres = reach.metres + 0.5001 * min.distance(max) as f32;
            if min.x > max.x || !may_hold(min.midpoint(max), Reach { metres, ..reach }) {
                continue;
            }
            let Some(leaf) = number.checked_sub(tree.first_leaf()) else {
                waiting.extend([2 * number, 2 * number + 1]);
                continue;
            };
            let members = tree.members[leaf * LEAF..][..LEAF].iter();
            found.extend(members.filter_map(|&own| passing(self.all.get(own as usize)?)));
            tree.tested += LEAF;
        }
        found
    }
}

//! How emitters descend from each other, and how many particles that can lead to.

use super::bindings::Bindings;
use crate::effect::parameter::Target;
use crate::effect::{Effect, Parent, Trigger};
use crate::limits::MAX_LIFE;
use crate::schedule::LONGEST_STEP;

/// A life of zero would divide by zero.
pub const LEAST_LIFE_FACTOR: f32 = 1e-4;
/// Bounces are not predictable, so a derived capacity allows each parent this many in a child's
/// lifetime.
const ASSUMED_IMPACTS: f64 = 4.0;

crate::tags! {
    /// As [`Trigger`].
    pub enum TriggerKind: TRIGGER {
        Birth,
        Every,
        Collision,
        Death,
    }
}

crate::record! {
    /// When a particle gives birth to those of one sub-emitter.
    pub struct ChildLink {
        /// The sub-emitter's index.
        child: u32,
        trigger: TriggerKind,
        /// Ticks per second, for `Every`.
        rate: f32,
        chance: f32,
        inherits_color: bool,
    }
}

impl ChildLink {
    /// The links to all the sub-emitters of an emitter.
    pub(super) fn all_of(effect: &Effect, parent: usize) -> Vec<Self> {
        let children =
            (0..effect.emitters.len()).filter(|&child| effect.parent_index(child) == Some(parent));
        let link = |child: usize| Some(Self::new(child, effect.emitters[child].parent.as_ref()?));
        children.filter_map(link).collect()
    }

    fn new(child: usize, link: &Parent) -> Self {
        // The name has been resolved, and the child itself counts its births.
        let Parent { emitter: _, count: _, on, chance, inherit_color } = *link;
        let (trigger, rate) = match on {
            Trigger::Birth => (TriggerKind::Birth, 0.0),
            Trigger::Every(seconds) => (TriggerKind::Every, seconds.recip()),
            Trigger::Collision => (TriggerKind::Collision, 0.0),
            Trigger::Death => (TriggerKind::Death, 0.0),
        };
        Self { child: child as u32, trigger, rate, chance, inherits_color: inherit_color }
    }
}

/// In seconds, whatever its parameters are set to.
pub(super) fn longest_life(effect: &Effect, index: usize) -> f32 {
    let emitter = &effect.emitters[index];
    let factor = Bindings::new(&emitter.bindings, &effect.parameters, true).peak(Target::Life);
    (emitter.life.max * factor.max(LEAST_LIFE_FACTOR)).min(MAX_LIFE)
}

/// The seconds for which a particle can take up room: its life, and then its trail's.
pub(super) fn longest_stay(effect: &Effect, index: usize) -> f32 {
    let emitter = &effect.emitters[index];
    let trail = emitter.trail.as_ref().filter(|trail| trail.plays_out && trail.follows_each());
    let playing_out =
        trail.map_or(0.0, |trail| trail.seconds * (1.0 + 1.0 / trail.segments as f32));
    longest_life(effect, index) + playing_out
}

/// How an emitter descends from a scheduled one, its root.
#[derive(Clone, Copy, Debug)]
pub struct Lineage {
    /// The parent's index.
    pub parent: Option<usize>,
    /// 0 for a root.
    pub generation: usize,
    pub(crate) root: usize,
    /// Seconds from a root birth to the last death that it causes here.
    pub(crate) window: f32,
    /// For one root birth, the most particles here at once.
    pub(crate) alive_per_root: f64,
    total_per_root: f64,
    /// The share of those that the chances along the way lead to.
    pub(crate) likelihood: f32,
}

impl Lineage {
    pub(super) fn of(effect: &Effect, index: usize) -> Self {
        let emitter = &effect.emitters[index];
        let life = longest_stay(effect, index);
        let Some((link, parent)) = emitter.parent.as_ref().zip(effect.parent_index(index)) else {
            return Self {
                parent: None,
                generation: 0,
                root: index,
                window: life,
                alive_per_root: 1.0,
                total_per_root: 1.0,
                likelihood: 1.0,
            };
        };
        let above = Self::of(effect, parent);
        let parent_life = longest_stay(effect, parent);
        let triggers_within = |seconds: f32| match link.on {
            Trigger::Birth | Trigger::Death => 1.0,
            Trigger::Collision => ASSUMED_IMPACTS,
            Trigger::Every(interval) => f64::from((seconds + LONGEST_STEP) / interval).ceil(),
        };
        let per_trigger = above.total_per_root * f64::from(link.count);
        Self {
            parent: Some(parent),
            generation: above.generation + 1,
            root: above.root,
            window: above.window + life,
            alive_per_root: per_trigger * triggers_within(life.min(parent_life)),
            total_per_root: per_trigger * triggers_within(parent_life),
            likelihood: above.likelihood * link.chance,
        }
    }
}

//! How an effect makes do with less when it is far away, unseen or crowded out.

use crate::check::{NOT_NEGATIVE, SHARE, require};
use crate::schema::checker::Checker;
use crate::schema::declare::schema_struct;

schema_struct! {
    /// What an effect gives up to save time. Distances are from the nearest camera. By default it
    /// gives up nothing.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let budget = Budget::default().near(25.0).far(90.0).sleep_after(1.0);
    /// let torch = Effect::from(Emitter::default().rate(80.0)).budget(budget);
    /// ```
    #[doc(alias = "level of detail")]
    #[derive(Copy)]
    pub struct Budget: serde {
        "Budget" {
            /// Within this distance it emits in full, and never sleeps.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            near: f32 = 0.0,
            /// From `near` to this distance, scheduled emission thins to `far_share`.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            far[into]: Option<f32> = None,
            /// The share that is left beyond `far`. If it is 0, the effect counts as unseen there.
            #[schema(range = SHARE)]
            far_share: f32 = 0.0,
            /// After this long unseen, it is no longer simulated and reports no events. When it is
            /// seen again it catches up at once, where it then stands. Weather, and effects with
            /// position parameters, never sleep.
            #[schema(unit = "s", range = NOT_NEGATIVE)]
            sleep_after[into]: Option<f32> = None,
            /// Under a scene's cap on particles, effects of lower priority give way first.
            #[doc(alias = "importance")]
            priority: f32 = 0.0,
        }
    }
    rules = Budget::check_rules;
}

impl Budget {
    fn check_rules(&self, checker: &mut Checker<'_>) {
        let is_beyond = self.far.is_none_or(|far| far >= self.near);
        checker.add(require(is_beyond, "far", "is less than `near`; make it the greater"));
    }

    /// The share of its emission at a distance.
    #[inline]
    pub(crate) fn share_at(&self, distance: f32) -> f32 {
        match self.far {
            Some(far) if distance >= far => self.far_share,
            Some(far) if distance > self.near => {
                1.0 - (1.0 - self.far_share) * (distance - self.near) / (far - self.near)
            }
            _ => 1.0,
        }
    }
}

//! Applies a playback's budget: thinning with distance, sleep, and its part of the scene's cap.

use super::control::Playback;
use crate::check;
use crate::error::Result;
use crate::limits::MAX_EMITTERS;
use crate::plan::controls::Allowance;
use crate::plan::viewers::Viewers;

impl Playback {
    /// Replaces the [`priority`](crate::Budget::priority) that its effect has.
    pub fn set_priority(&mut self, priority: f32) -> Result<()> {
        check::number("priority", priority, check::ANY)?;
        self.priority = Some(priority);
        Ok(())
    }

    /// Under a scene's cap on particles, playbacks of lower priority give way first.
    pub fn priority(&self) -> f32 {
        self.priority.unwrap_or(self.compiled.budget.priority)
    }

    /// Chooses the views that show it: those whose mask shares a bit with this. It starts as 1.
    /// Other views do not count for its [budget](crate::Budget).
    #[doc(alias = "render layers")]
    pub fn set_mask(&mut self, mask: u64) {
        self.mask = mask;
    }

    /// A view shows it if their masks share a bit.
    #[inline]
    pub fn mask(&self) -> u64 {
        self.mask
    }

    /// Whether it has been unseen for [long enough](crate::Budget::sleep_after), and so has no
    /// particles for now.
    #[inline]
    pub fn is_asleep(&self) -> bool {
        self.sleep.is_some()
    }

    /// Thins it, and lets it sleep or wakes it, by what the cameras see now.
    #[inline]
    pub(crate) fn heed(&mut self, viewers: &Viewers) {
        let budget = self.compiled.budget;
        if budget.far.is_none() && budget.sleep_after.is_none() && !self.is_asleep() {
            self.controls.detail = 1.0;
            return;
        }
        let pose = self.controls.pose;
        let distance =
            viewers.distance_to(pose.position, self.mask).map_or(0.0, |metres| metres / pose.scale);
        self.controls.detail = budget.share_at(distance);
        let Some(sleep_after) = budget.sleep_after else { return self.wake() };

        let travel = self.sleep.unwrap_or_else(|| self.planner.usual_travel(&self.compiled));
        let here = travel.around(pose.position, pose.scale);
        let is_in_view = viewers.see(here.center, here.radius, self.mask)
            || (!self.is_asleep() && {
                let behind = self.planner.around_places(travel);
                behind.center.is_finite() && viewers.see(behind.center, behind.radius, self.mask)
            });
        if distance <= budget.near || (is_in_view && self.controls.detail > 0.0) {
            self.wake();
            self.awake_until = self.awake_until.max(self.time() + f64::from(sleep_after));
        } else if self.may_fall_asleep() {
            self.reset_but_for_the_clock();
            self.sleep = Some(travel);
        }
    }

    fn may_fall_asleep(&self) -> bool {
        let is_busy =
            self.seek.is_some() || !self.controls.commands.is_empty() || self.shows_strips();
        !self.is_asleep()
            && self.planner.clock > self.awake_until
            && !is_busy
            && !self.is_finished()
    }

    /// It catches up in the next seek.
    pub(super) fn wake(&mut self) {
        if self.sleep.take().is_some() && self.seek.is_none() {
            self.seek = Some(self.planner.clock);
            self.is_catching_up = true;
        }
    }

    /// Works out the room that it would take after an advance. Returns the sum.
    fn want(&mut self, dt: f32) -> u64 {
        let seconds = if self.paused { 0.0 } else { f64::from(dt) * f64::from(self.time_scale) };
        let mut wanted = [0; MAX_EMITTERS];
        if seconds > 0.0 && !self.is_asleep() {
            let span = self.time()..self.time() + seconds;
            wanted = self.demand.during(&self.compiled, &self.controls, &span);
        }
        for (index, own) in wanted.iter_mut().enumerate().take(self.compiled.emitters.len()) {
            let replays = self.seek.is_some_and(|time| time > 0.0);
            let held = if replays {
                self.compiled.expected_particles(index)
            } else {
                self.planner.slots(index)
            };
            *own = held.max(*own);
        }
        **self.controls.allowance.get_or_insert_default() = Allowance { share: 1.0, wanted };
        wanted.into_iter().map(u64::from).sum()
    }

    /// Whether it will take no step in which it could give way.
    fn is_frozen(&self, dt: f32) -> bool {
        self.seek.is_none() && (self.paused || dt * self.time_scale == 0.0)
    }
}

/// Shares a cap among playbacks for an advance: the most important first, and equals in proportion.
pub(crate) fn share_cap(playbacks: &mut [Playback], cap: u32, dt: f32) {
    let mut claims = Vec::with_capacity(playbacks.len());
    for (index, playback) in playbacks.iter_mut().enumerate() {
        let priority = if playback.is_frozen(dt) { f32::INFINITY } else { playback.priority() };
        claims.push(Claim { priority, wanted: playback.want(dt), index });
    }
    claims.sort_by(|a, b| b.priority.total_cmp(&a.priority));
    let mut left = u64::from(cap);
    for equals in claims.chunk_by(|a, b| a.priority == b.priority) {
        let wanted: u64 = equals.iter().map(|claim| claim.wanted).sum();
        if wanted > left {
            // Rounded down, so that the parts cannot add up to more.
            let share = ((left as f64 / wanted as f64) as f32).next_down().max(0.0);
            for claim in equals {
                let playback = &mut playbacks[claim.index];
                playback.controls.allowance.get_or_insert_default().share = share;
                playback.stop_coasting();
            }
        }
        left = left.saturating_sub(wanted);
    }
}

struct Claim {
    priority: f32,
    wanted: u64,
    /// Of the playback.
    index: usize,
}

pub(crate) fn lift_cap(playbacks: &mut [Playback]) {
    for playback in playbacks {
        playback.controls.allowance = None;
        playback.demand = Default::default();
    }
}

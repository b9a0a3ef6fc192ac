//! The short way through an advance, for a GPU playback whose particles only fly on under constant forces.
//!
//! Its next step would be its last one again, and that motion has a closed form. So it plans nothing, and adds
//! up the seconds for the simulator.

use super::Playback;
use super::census::Census;

impl Playback {
    /// Lets time pass if it can do so by coasting, and says whether it has.
    pub(crate) fn coast(&mut self, dt: f32) -> bool {
        let (seconds, engine) = (f64::from(dt) * f64::from(self.time_scale), &mut self.engine);
        // Coasted time is run before any planned step, so it cannot follow one.
        let coasts = engine.clock + seconds < engine.coasts_until && !engine.has_planned;
        if coasts {
            engine.clock += seconds;
            engine.coasted += seconds;
        }
        coasts
    }

    /// For whatever may make its next step differ from its last.
    pub(crate) fn stop_coasting(&mut self) {
        self.engine.coasts_until = 0.0;
    }

    /// Settles how long the steps that have just been planned would repeat.
    pub(super) fn start_coasting(&mut self) {
        let engine = &self.engine;
        let steps = &engine.plan.steps;
        let last_round = &steps[steps.len().saturating_sub(engine.emitters.len())..];
        let repeats = (engine.on_gpu && !self.is_emitting() && engine.extent > 0)
            && last_round.iter().all(|step| step.ballistic && step.trigger_room == 0);
        if repeats {
            let changes =
                engine.emitters.iter().map(|state| &state.census).map(Census::next_change);
            self.engine.coasts_until = changes.fold(engine.history.next_change(), f64::min);
        }
    }
}

//! The room that a playback would take if the scene had no cap. It follows the schedule unthinned,
//! so that what the cap takes away does not lower the demand in turn.

use std::ops::Range;

use super::births::BirthHistory;
use super::controls::Controls;
use super::live_count::{Counted, LiveCountBound};
use crate::compile::bindings::BoundPoint;
use crate::compile::effect::CompiledEffect;
use crate::effect::parameter::Target;
use crate::limits::MAX_EMITTERS;

/// A sub-emitter that is born by chance gets this much more room than it is likely to need.
const CHANCE_MARGIN: f64 = 1.5;
/// And this many more slots, which small numbers need.
const SPARE_SLOTS: f64 = 8.0;

#[derive(Debug, Default)]
struct EmitterDemand {
    history: BirthHistory,
    live: LiveCountBound,
}

#[derive(Debug, Default)]
pub struct Demand(Vec<EmitterDemand>);

impl Demand {
    /// The slots that each emitter wants at the end of the coming advance.
    pub fn during(
        &mut self,
        effect: &CompiledEffect,
        controls: &Controls,
        span: &Range<f64>,
    ) -> [u32; MAX_EMITTERS] {
        self.0.resize_with(effect.emitters.len(), EmitterDemand::default);
        let counted = Counted { start: span.start, born_by: span.end };
        let mut births = [0u32; MAX_EMITTERS];
        let mut wanted = [0; MAX_EMITTERS];
        for command in &controls.commands {
            births[command.emitter] = births[command.emitter].saturating_add(command.count);
        }
        for &index in &effect.order {
            let emitter = &effect.emitters[index];
            let EmitterDemand { history, live } = &mut self.0[index];
            let [from, to] = match emitter.bindings.point(Target::Offset, &controls.settings) {
                Some(BoundPoint::InWorld(ends)) => ends,
                _ => [controls.previous.position, controls.pose.position],
            };
            let speed =
                from.distance(to) / (span.end - span.start) / f64::from(controls.pose.scale);
            history.advance(emitter, controls, span, speed, controls.detail, |born| {
                births[index] =
                    born.count.saturating_add(births[index].into()).min(u32::MAX.into()) as u32;
            });

            let lineage = &emitter.lineage;
            let ancestors = live.add_root_births(counted, births[lineage.root], lineage.window);
            let most = ancestors as f64 * lineage.alive_per_root;
            let likely = most * f64::from(lineage.likelihood) * CHANCE_MARGIN + SPARE_SLOTS;
            wanted[index] = most.min(likely).min(emitter.params.capacity.into()) as u32;
        }
        wanted
    }
}

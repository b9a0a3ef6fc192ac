//! Keeps a playback in the scene for each player.

use std::collections::VecDeque;
use std::sync::Arc;

use bevy::ecs::entity::EntityHashMap;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use billboard_gpu::{Effect, Error, PlaybackId, Result, Scene};

use super::extract::Wanted;
use super::groups::Groups;
use crate::components::Start;
use crate::control::{ParticleControl, PlaybackJob};
use crate::convert::IntoBillboard;
use crate::reports::{Ending, ParticleEvent, Reports};

struct Playing {
    start: Start,
    /// The last one that was tried, so that a bad one is tried once.
    effect: Option<Arc<Effect>>,
    id: Option<PlaybackId>,
    transform: Option<GlobalTransform>,
    jobs: VecDeque<PlaybackJob>,
    is_wanted: bool,
    was_finished: bool,
}

impl Playing {
    fn new(start: Start) -> Self {
        Self {
            start,
            effect: None,
            id: None,
            transform: None,
            jobs: VecDeque::new(),
            is_wanted: true,
            was_finished: false,
        }
    }

    fn remove(&mut self, scene: &mut Scene) {
        // The user's own closure may have removed it.
        self.id.take().and_then(|id| scene.despawn(id).ok());
    }

    fn play(&mut self, scene: &mut Scene, effect: &Arc<Effect>) -> Result<()> {
        if self.effect.replace(effect.clone()).is_some_and(|old| Arc::ptr_eq(&old, effect)) {
            return Ok(());
        }
        if let Some(id) = self.id {
            return scene.replace_effect(id, effect);
        }
        let id = scene.spawn_on(self.start.simulator, effect, [0.0; 3])?;
        self.id = Some(id);
        if let Some(seed) = self.start.seed {
            scene.playback_mut(id)?.set_seed(seed);
        }
        Ok(())
    }

    fn place(&mut self, scene: &mut Scene, wanted: &Wanted, groups: &Groups) -> Result<()> {
        let Some(id) = self.id else { return Ok(()) };
        let mask = wanted.group.as_ref().map_or(Some(0), |group| groups.mask_of(group));
        // Borrowing a finished playback to change it makes it cost time again.
        if scene.playback(id)?.mask() != mask.unwrap_or(0) {
            scene.playback_mut(id)?.set_mask(mask.unwrap_or(0));
        }
        if self.transform != Some(wanted.transform) {
            let playback = scene.playback_mut(id)?;
            playback.set_transform(wanted.transform.to_matrix().into_billboard())?;
            if self.transform.replace(wanted.transform).is_none() {
                playback.teleport(wanted.transform.translation().into_billboard())?;
            }
        }
        mask.map(drop).ok_or_else(|| Error::Invalid {
            field: "RenderLayers".to_owned(),
            problem: "of all players make more than 64 different sets; use fewer".to_owned(),
        })
    }
}

#[derive(Default)]
pub struct Players {
    all: EntityHashMap<Playing>,
    /// Of the playbacks in `all`.
    entities: HashMap<PlaybackId, Entity>,
}

impl Players {
    pub fn follow(
        &mut self,
        scene: &mut Scene,
        wanted: &[Wanted],
        groups: &Groups,
        reports: &mut Reports,
    ) {
        for wanted in wanted {
            let Wanted { entity, start, .. } = *wanted;
            let playing = self.all.entry(entity).or_insert_with(|| Playing::new(start));
            if playing.start != start {
                playing.id.and_then(|id| self.entities.remove(&id));
                playing.remove(scene);
                *playing = Playing::new(start);
            }
            playing.is_wanted = true;
            let had_started = playing.id.is_some();
            let played = wanted.effect.iter().try_for_each(|effect| playing.play(scene, effect));
            if played.is_err() && playing.id.is_none() {
                reports.endings.push(Ending { entity, start, has_played: false });
            }
            if let Some(id) = playing.id.filter(|_| !had_started) {
                self.entities.insert(id, entity);
            }
            reports.check(Some(entity), played);
            reports.check(Some(entity), playing.place(scene, wanted, groups));
        }
        self.all.retain(|_, playing| {
            if !playing.is_wanted {
                playing.id.and_then(|id| self.entities.remove(&id));
                playing.remove(scene);
            }
            std::mem::take(&mut playing.is_wanted)
        });
    }

    pub fn run(&mut self, scene: &mut Scene, jobs: Vec<(Entity, PlaybackJob)>, out: &mut Reports) {
        for (entity, job) in jobs {
            let Some(playing) = self.all.get_mut(&entity) else { continue };
            if playing.id.is_none() && playing.jobs.len() == ParticleControl::MAX_WAITING {
                playing.jobs.pop_front();
            }
            playing.jobs.push_back(job);
        }
        for (&entity, playing) in &mut self.all {
            let Some(id) = playing.id else { continue };
            for job in playing.jobs.drain(..) {
                out.check(Some(entity), scene.playback_mut(id).and_then(job));
            }
        }
    }

    pub fn report(&mut self, scene: &mut Scene, reports: &mut Reports) {
        reports.events.extend(scene.drain_events().filter_map(|event| {
            Some(ParticleEvent {
                entity: *self.entities.get(&event.playback)?,
                kind: event.kind,
                emitter: event.emitter,
                position: event.position.as_vec3().to_array().into(),
                velocity: event.velocity.to_array().into(),
                normal: event.normal.to_array().into(),
            })
        }));
        reports.live.clear();
        for (&entity, playing) in &mut self.all {
            let Some(playback) = playing.id.and_then(|id| scene.playback(id).ok()) else {
                continue;
            };
            reports.live.insert(entity, playback.live());
            if playback.is_finished() && !playing.was_finished {
                reports.endings.push(Ending { entity, start: playing.start, has_played: true });
            }
            playing.was_finished = playback.is_finished();
        }
    }
}

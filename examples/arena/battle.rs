//! The effects of the battle, and all that the game tells them.

use billboard_gpu::glam::{DVec3, Vec3};
use billboard_gpu::*;

use crate::numbers::DamageNumbers;
use crate::script::{self, BOW, Moment, SHIELD_SIZE, WALL_CENTER, WALL_SIZE, WAND};

const HIT_COLORS: [Color; 4] = [
    Color::rgb(1.0, 0.35, 0.05),
    Color::rgb(0.1, 0.6, 1.0),
    Color::rgb(0.2, 1.0, 0.25),
    Color::rgb(1.0, 0.1, 0.5),
];

pub struct Battle {
    engine: PlaybackId,
    muzzle: PlaybackId,
    impacts: PlaybackId,
    sword: PlaybackId,
    spell: PlaybackId,
    shield: ColliderId,
    explosion: Effect,
    numbers: DamageNumbers,
    hits: usize,
    was_stalled: bool,
}

impl Battle {
    pub fn new(scene: &mut Scene, seed: u32) -> Result<Self> {
        let start = Moment::at(0.0);
        let environment = scene.environment_mut();
        environment.add_collider(Collider::default().bounce(0.3).friction(0.5), Vec3::ZERO)?;
        let wall = Collider::default().solid(Solid::Box { size: WALL_SIZE });
        environment.add_collider(wall.response(Response::Die), WALL_CENTER)?;
        let shield = Collider::default().solid(Solid::Box { size: SHIELD_SIZE });
        let shield =
            environment.add_collider(shield.response(Response::Stick), start.shield_position())?;

        // If it comes to that, the rain gives way first, as its file says.
        scene.set_particle_cap(30_000);
        let budget = Budget::default().near(25.0).far(90.0).sleep_after(1.0);
        let torch = Effect::from_ron(include_str!("../effects/fire.ron"))?.budget(budget);
        for (position, seed) in script::torches().zip(seed..) {
            scene.spawn_with(&torch, SpawnOptions::at(position).scale(0.7).seed(seed))?;
        }

        let mut spawn = |text: &str, options: SpawnOptions| {
            scene.spawn_with(&Effect::from_ron(text)?, options.seed(seed))
        };
        spawn(include_str!("effects/rain.ron"), SpawnOptions::default())?;
        spawn(include_str!("effects/arrows.ron"), SpawnOptions::at(BOW).facing(Vec3::NEG_X))?;
        let muzzle = start.muzzle().w_axis.truncate();
        let sword = start.sword().w_axis.truncate();
        let battle = Self {
            engine: spawn(include_str!("effects/engine.ron"), SpawnOptions::at(start.drone()))?,
            muzzle: spawn(include_str!("effects/muzzle.ron"), SpawnOptions::at(muzzle))?,
            impacts: spawn(include_str!("effects/impact.ron"), SpawnOptions::default())?,
            sword: spawn(include_str!("effects/sword.ron"), SpawnOptions::at(sword))?,
            spell: spawn(include_str!("effects/spell.ron"), SpawnOptions::at(WAND))?,
            explosion: Effect::from_ron(include_str!("../effects/explosion.ron"))?,
            shield,
            numbers: DamageNumbers::new()?,
            hits: 0,
            was_stalled: false,
        };
        // Its events decide where impacts show, and the CPU reports them at once.
        scene.set_simulator(battle.muzzle, Simulator::Cpu)?;
        Ok(battle)
    }

    /// Returns whether the drone has just been hit.
    pub fn update(&mut self, scene: &mut Scene, now: &Moment) -> Result<bool> {
        scene.playback_mut(self.muzzle)?.set_transform(now.muzzle())?;
        scene.playback_mut(self.sword)?.set_transform(now.sword())?;
        scene.environment_mut().move_collider(self.shield, now.shield_position())?;
        scene.environment_mut().turn_collider(self.shield, now.shield_rotation())?;

        let engine = scene.playback_mut(self.engine)?;
        engine.move_to(now.drone())?;
        engine.set_parameter("throttle", now.throttle())?;
        engine.set_emitting(!now.is_stalled());

        let spell = scene.playback_mut(self.spell)?;
        spell.set_parameter("target", now.drone())?;
        spell.set_emitting(now.is_casting());

        self.show_impacts(scene)?;
        let is_hit = now.is_stalled() && !self.was_stalled;
        self.was_stalled = now.is_stalled();
        if is_hit {
            self.explode(scene, now.drone().into())?;
            self.numbers.show(scene, now.drone().into(), 450, Color::rgb(1.5, 1.1, 0.2))?;
        }
        self.numbers.update(scene)?;
        Ok(is_hit)
    }

    fn show_impacts(&mut self, scene: &mut Scene) -> Result<()> {
        let events: Vec<_> = scene.drain_events().collect();
        for hit in events.iter().filter(|event| event.kind == EventKind::Collision) {
            let tint = HIT_COLORS[self.hits % HIT_COLORS.len()];
            let origin = BurstOrigin::at(hit.position).facing(hit.normal).tint(tint);
            scene.playback_mut(self.impacts)?.fire(origin.velocity(Vec3::Y * 0.3))?;
            self.numbers.show(scene, hit.position, 8 + self.hits as u32 * 7 % 31, Color::WHITE)?;
            self.hits += 1;
        }
        Ok(())
    }

    /// A small blast in the air, and a larger one on the ground beneath it.
    fn explode(&self, scene: &mut Scene, position: DVec3) -> Result<()> {
        let violet = Color::rgb(0.8, 0.5, 2.0);
        let in_air = SpawnOptions::one_shot(position).scale(0.15).tint(violet);
        scene.spawn_with(&self.explosion, in_air.facing(Vec3::new(0.3, 1.0, 0.4)))?;
        scene
            .spawn_with(&self.explosion, SpawnOptions::one_shot(position.with_y(0.0)).scale(0.4))?;
        Ok(())
    }
}

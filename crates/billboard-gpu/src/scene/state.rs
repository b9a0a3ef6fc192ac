//! A scene's parts, and what concerns them all.

use std::collections::VecDeque;
use std::sync::Weak;

use billboard_core::internal::{Arena, PlaybackInternals, SimulationInternals, check};
use billboard_core::limits::MAX_ADVANCE;
use billboard_core::{Environment, Event, Particles, Playback, Result, Ribbon, Simulation};
use glam::DVec3;

use super::billboard_store::{BillboardStore, LONGEST_PLAY};
use super::lighting::{Fog, Lighting};
use super::resident::Resident;
use crate::assets::effect::EffectAssets;
use crate::assets::history::{History, Track};
use crate::assets::ribbon::RibbonAssets;
use crate::assets::store::Assets;
use crate::assets::style::Style;
use crate::assets::variant::{Stamping, Variant};
use crate::device::gpu::Gpu;
use crate::simulate::playback::ScenePlayback;

#[derive(Debug)]
pub struct PlacedRibbon {
    pub assets: RibbonAssets,
    pub position: DVec3,
    /// The scene's time when it was given its flipbook.
    pub started: f64,
    pub ribbon: Ribbon,
    pub mask: u64,
    pub track: Option<Box<Track>>,
}

/// Effects, billboards and ribbons, with their images and lights. Any number of views can show it.
///
/// A method that returns an error has changed nothing.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// # fn example(renderer: &Renderer) -> Result<()> {
/// let mut scene = Scene::new(renderer);
/// let fire = scene.spawn(&Emitter::default().rate(80.0).speed(1.0).into(), Vec3::ZERO)?;
/// let sign = scene.add_billboard(Billboard::at([2.0, 1.0, 0.0]))?;
/// scene.advance(1.0 / 60.0)?;
/// scene.despawn(fire)?;
/// scene.remove_billboard(sign)?;
/// # Ok(()) }
/// ```
pub struct Scene {
    pub(crate) simulation: Simulation,
    /// In order of spawning, which settles ties in depth.
    pub(crate) playbacks: Vec<ScenePlayback>,
    /// The effects that were spawned last, so that their copies share records.
    pub(super) recent_effects: VecDeque<Weak<EffectAssets>>,
    pub(crate) billboards: BillboardStore,
    pub(crate) ribbons: Arena<PlacedRibbon>,
    pub(crate) assets: Assets,
    pub(crate) lighting: Lighting,
    pub(crate) fog: Fog,
    pub(crate) time: f64,
    pub(crate) history: History,
    pub(crate) resident: Resident,
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene")
            .field("playbacks", &self.simulation.playback_count())
            .field("billboards", &self.billboards.entries.values().len())
            .field("ribbons", &self.ribbons.values().len())
            .finish_non_exhaustive()
    }
}

impl Scene {
    pub(crate) fn on(gpu: &Gpu) -> Self {
        Self {
            simulation: Simulation::new(),
            playbacks: Vec::new(),
            recent_effects: VecDeque::new(),
            billboards: BillboardStore::default(),
            ribbons: Arena::default(),
            assets: Assets::new(&gpu.capabilities),
            lighting: Lighting::default(),
            fog: Fog::default(),
            time: 0.0,
            history: History::default(),
            resident: Resident::new(gpu),
        }
    }

    /// Lets `dt` seconds pass, but no more than [`MAX_ADVANCE`]. CPU effects move now, and GPU
    /// effects in the next [`Renderer::prepare`](crate::Renderer::prepare).
    ///
    /// # Errors
    /// If `dt` is negative or not finite.
    pub fn advance(&mut self, dt: f32) -> Result<()> {
        self.resident.simulator.collect_reports(&mut self.simulation);
        self.simulation.advance(dt)?;
        self.history.has_advanced = true;
        let before = self.milliseconds();
        self.time += f64::from(dt.min(MAX_ADVANCE));
        if before / LONGEST_PLAY != self.milliseconds() / LONGEST_PLAY {
            self.hold_finished_flipbooks();
        }
        self.resident.stream.is_stale = true;
        self.forget_removed();
        Ok(())
    }

    /// Keeps flipbooks that have played once from starting again when the clock wraps.
    fn hold_finished_flipbooks(&mut self) {
        let now = self.milliseconds();
        for stored in self.billboards.entries.values_mut() {
            let plays_once =
                stored.billboard.look.flipbook.is_some_and(|flipbook| !flipbook.looping);
            if plays_once && now.wrapping_sub(stored.started) > LONGEST_PLAY {
                stored.started = now.wrapping_sub(LONGEST_PLAY);
                stored.look.set_started(&mut self.assets.table, stored.started);
            }
        }
    }

    /// Drops what the scene keeps for playbacks that have been removed.
    pub(super) fn forget_removed(&mut self) {
        if self.playbacks.len() != self.simulation.playback_count() {
            self.playbacks.retain(|own| self.simulation.playback(own.id).is_ok());
        }
    }

    /// What all that it holds asks of draws, each once.
    pub(crate) fn demands(&self) -> Vec<(Style, Variant)> {
        let pages = self.billboards.pages.iter().map(|(key, page)| (key.0.style, page.variant));
        let ribbons = self
            .ribbons
            .values()
            .iter()
            .map(|own| (own.assets.look.style, own.assets.look.variant));
        let effects = self.playbacks.iter().flat_map(|own| own.assets.demands());
        let has_text = |(_, variant): &(Style, Variant)| variant.stamping.contains(Stamping::TEXT);
        let labels =
            pages.clone().filter(has_text).map(|(style, variant)| (style.of_label(), variant));
        let mut demands = Vec::new();
        for demand in pages.chain(labels).chain(ribbons).chain(effects) {
            if !demands.contains(&demand) {
                demands.push(demand);
            }
        }
        demands
    }

    /// Where a playback is in `playbacks`.
    pub(crate) fn index_of(&self, playback: &Playback) -> usize {
        self.playbacks.partition_point(|own| own.serial < playback.serial())
    }

    /// Seconds that have passed in it.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The time as shaders see it: small enough for `f32`.
    pub(crate) fn wrapped_time(&self) -> f32 {
        (self.time % 4096.0) as f32
    }

    /// The time as a whole number, which wraps after 49 days. Its differences stay exact.
    pub(crate) fn milliseconds(&self) -> u32 {
        (self.time * 1000.0).round() as u64 as u32
    }

    /// The forces and colliders that all effects share.
    pub fn environment(&self) -> &Environment {
        self.simulation.environment()
    }

    /// The same, to change.
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.simulation.environment_mut()
    }

    /// Limits the living particles of all playbacks together, or with `None` lifts the limit.
    ///
    /// Each playback claims room for what it emits in its particles' longest life. Where the claims
    /// exceed the cap, those of lowest [priority](crate::Budget::priority) emit less, and lose
    /// living particles if need be. A paused playback keeps what it has.
    pub fn set_particle_cap(&mut self, cap: impl Into<Option<u32>>) {
        self.simulation.set_particle_cap(cap);
    }

    /// The limit on the living particles of all playbacks together.
    pub fn particle_cap(&self) -> Option<u32> {
        self.simulation.particle_cap()
    }

    /// Takes the events so far. Those of GPU effects arrive a few frames late.
    pub fn drain_events(&mut self) -> impl Iterator<Item = Event> {
        self.resident.simulator.collect_reports(&mut self.simulation);
        self.simulation.drain_events()
    }

    /// How many events have found no room to wait.
    pub fn lost_events(&self) -> u64 {
        self.simulation.lost_events()
    }

    /// Adds an offset to every world position, for hosts that move their origin. Nothing else
    /// changes.
    ///
    /// # Errors
    /// If the offset is not finite or is too large.
    pub fn shift_origin(&mut self, offset: impl Into<DVec3>) -> Result<()> {
        let offset = offset.into();
        check::position("offset", offset)?;
        self.simulation.shift_origin(offset)?;
        self.resident.simulator.shift_origin(offset);
        self.history.shift += offset;
        self.billboards.shift(&mut self.assets.table, offset);
        self.ribbons.values_mut().iter_mut().for_each(|ribbon| ribbon.position += offset);
        self.lighting.points.iter_mut().for_each(|light| light.position += offset);
        Ok(())
    }

    /// Replaces the lights.
    ///
    /// # Errors
    /// If a value is invalid.
    pub fn set_lighting(&mut self, lighting: Lighting) -> Result<()> {
        lighting.validate()?;
        self.lighting = lighting;
        Ok(())
    }

    /// The lights.
    pub fn lighting(&self) -> &Lighting {
        &self.lighting
    }

    /// Replaces the fog.
    ///
    /// # Errors
    /// If a value is invalid.
    pub fn set_fog(&mut self, fog: Fog) -> Result<()> {
        fog.validate()?;
        self.fog = fog;
        Ok(())
    }

    /// The fog.
    pub fn fog(&self) -> Fog {
        self.fog
    }

    /// Defines or redefines what emitters with this `behaviour` run before each step on the CPU.
    pub fn define_cpu_behaviour(
        &mut self,
        name: &str,
        behaviour: impl Fn(&mut Particles<'_>) + Send + Sync + 'static,
    ) {
        self.simulation.define_cpu_behaviour(name, behaviour);
    }

    /// Defines or redefines what emitters with this `behaviour` run before each step on the GPU.
    /// The next `prepare` compiles one shader.
    ///
    /// The WGSL defines `fn update(particle: ptr<function, Particle>, context: Context)`, and any
    /// functions, structs and constants of its own. `Particle` has `position`, `velocity`, `tint`,
    /// `alive`, `age` and `id`; `Context` has `dt`, `time`, `origin`, `parameters` and `clock`, as
    /// [`Particles`] does.
    ///
    /// # Errors
    /// [`Error::Shader`](crate::Error::Shader), with a line of `wgsl`.
    pub fn define_gpu_behaviour(&mut self, name: &str, wgsl: &str) -> Result<()> {
        self.assets.behaviours.define(name, wgsl)
    }

    /// Defines or redefines what colours the looks with this `fragment`. The shaders of draws that
    /// use any such function are then compiled again.
    ///
    /// The WGSL defines `fn shade(fragment: Fragment) -> vec4f`, which returns a premultiplied
    /// colour in linear light. `Fragment` has `color`, `uv`, `position`, `progress`, `random`,
    /// `time`, `parameters` and `clock`. `billboard_phase(clock, hertz)` runs from 0 to 1 that many
    /// times a second, however old the scene. `billboard_sample(fragment, index, uv)` reads the
    /// look's texture (0), or one of its material's [`maps`](crate::Material::maps).
    ///
    /// # Errors
    /// [`Error::Shader`](crate::Error::Shader), with a line of `wgsl`.
    pub fn define_fragment(&mut self, name: &str, wgsl: &str) -> Result<()> {
        self.assets.fragments.define(name, wgsl)
    }
}

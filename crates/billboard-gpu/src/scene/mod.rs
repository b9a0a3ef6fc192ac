//! Everything that is drawn, and the time that it shares.

pub mod billboards;
pub mod effects;
pub mod lighting;
pub mod pick;
pub mod resident;
pub mod ribbons;
mod stream;

use billboard_core::internal::{Arena, check};
use billboard_core::limits::MAX_ADVANCE;
use billboard_core::{Environment, Event, Particles, Result, Simulation, Texture};
use glam::DVec3;

use self::billboards::Billboards;
use self::effects::Effects;
use self::lighting::{Fog, Lighting};
use self::resident::Resident;
use self::ribbons::PlacedRibbon;
use crate::assets::Assets;
use crate::{Image, Renderer};

/// Effects, billboards and ribbons, with their images and lights. Any number of views can show it.
///
/// A method that returns an error has changed nothing.
pub struct Scene {
    pub(crate) simulation: Simulation,
    pub(crate) effects: Effects,
    pub(crate) billboards: Billboards,
    pub(crate) ribbons: Arena<PlacedRibbon>,
    pub(crate) assets: Assets,
    pub(crate) lighting: Lighting,
    pub(crate) fog: Fog,
    pub(crate) time: f64,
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
    /// An empty scene that knows what the renderer's device can do and hold.
    ///
    /// Another renderer can prepare it later, as after device loss. The scene then moves there: images,
    /// billboards, ribbons and CPU particles are kept, and GPU effects replay to their current time.
    pub fn new(renderer: &Renderer) -> Self {
        Self {
            simulation: Simulation::new(),
            effects: Effects::default(),
            billboards: Billboards::default(),
            ribbons: Arena::default(),
            assets: Assets::new(&renderer.gpu.can),
            lighting: Lighting::default(),
            fog: Fog::default(),
            time: 0.0,
            resident: Resident::new(renderer),
        }
    }

    /// Lets `dt` seconds pass, but no more than [`MAX_ADVANCE`]. CPU effects move now, and GPU effects in
    /// the next [`Renderer::prepare`].
    ///
    /// # Errors
    /// If `dt` is negative or not finite.
    pub fn advance(&mut self, dt: f32) -> Result<()> {
        self.resident.simulator.collect(&mut self.simulation);
        self.simulation.advance(dt)?;
        self.time += f64::from(dt.min(MAX_ADVANCE));
        self.resident.stream.is_stale = true;
        self.effects.forget_removed(&self.simulation);
        Ok(())
    }

    /// Seconds that have passed in it.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The time as shaders see it: small enough for `f32`.
    pub(crate) fn wrapped_time(&self) -> f32 {
        (self.time % 4096.0) as f32
    }

    /// The forces and colliders that all effects share.
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.simulation.environment_mut()
    }

    /// Takes the events so far. Those of GPU effects arrive a few frames late.
    pub fn drain_events(&mut self) -> impl Iterator<Item = Event> {
        self.resident.simulator.collect(&mut self.simulation);
        self.simulation.drain_events()
    }

    /// How many events have found no room to wait.
    pub fn lost_events(&self) -> u64 {
        self.simulation.lost_events()
    }

    /// Adds an offset to every world position, for hosts that move their origin. Nothing else changes.
    ///
    /// # Errors
    /// If the offset is not finite or is too large.
    pub fn shift_origin(&mut self, offset: impl Into<DVec3>) -> Result<()> {
        let offset = offset.into();
        check::position("offset", offset)?;
        self.simulation.shift_origin(offset)?;
        self.resident.simulator.shift_origin(offset);
        self.billboards.shift(&mut self.assets.table, offset);
        self.ribbons.values_mut().iter_mut().for_each(|ribbon| ribbon.position += offset);
        self.lighting.points.iter_mut().for_each(|light| light.position += offset);
        Ok(())
    }

    /// Gives a texture these pixels, also in what already shows it. It can stand in for a file or a built-in
    /// sprite.
    ///
    /// # Errors
    /// If the texture is in use and the new image does not fit the atlas.
    pub fn set_image(&mut self, texture: Texture, image: Image) -> Result<()> {
        self.assets.atlas.set_image(texture, image)
    }

    /// Frees a texture's pixels. A file is read again when it is next used.
    ///
    /// # Errors
    /// If something shows it, or the scene does not have it.
    pub fn remove_image(&mut self, texture: &Texture) -> Result<()> {
        self.effects.forget_removed(&self.simulation);
        self.assets.atlas.remove_image(texture)
    }

    /// Defines or redefines what emitters with this `behaviour` run before each step on the CPU.
    pub fn define_cpu_behaviour(
        &mut self,
        name: &str,
        behaviour: impl Fn(&mut Particles<'_>) + Send + Sync + 'static,
    ) {
        self.simulation.define_cpu_behaviour(name, behaviour);
    }

    /// Defines or redefines what emitters with this `behaviour` run before each step on the GPU. The next
    /// `prepare` compiles one shader.
    ///
    /// The WGSL defines `fn update(particle: ptr<function, Particle>, context: Context)`, and any functions,
    /// structs and constants of its own. `Particle` has `position`, `velocity`, `tint`, `alive`, `age` and `id`;
    /// `Context` has `dt`, `time`, `origin` and `parameters`, as [`Particles`] does.
    ///
    /// # Errors
    /// [`Error::Shader`](crate::Error::Shader), with a line of `wgsl`.
    pub fn define_gpu_behaviour(&mut self, name: &str, wgsl: &str) -> Result<()> {
        self.assets.behaviours.define(name, wgsl)
    }

    /// Defines or redefines what colours the looks with this `fragment`. The next `prepare` compiles the
    /// drawing shaders again.
    ///
    /// The WGSL defines `fn shade(fragment: Fragment) -> vec4f`, which returns a premultiplied colour in linear
    /// light. `Fragment` has `color`, `uv`, `position`, `progress`, `random`, `time` and `parameters`.
    ///
    /// # Errors
    /// [`Error::Shader`](crate::Error::Shader), with a line of `wgsl`.
    pub fn define_fragment(&mut self, name: &str, wgsl: &str) -> Result<()> {
        self.assets.fragments.define(name, wgsl)
    }
}

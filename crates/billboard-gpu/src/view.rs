//! One camera's picture of a scene.

use billboard_core::internal::{check, invalid};
use billboard_core::{Camera, Error, Result};
use glam::{UVec2, Vec2};

use crate::device::gpu::Gpu;
use crate::device::pipelines::compiled_so_far;
use crate::device::profiler::{PassTimes, Profiler};
use crate::device::recorder::Recorder;
use crate::frame::context::ViewSettings;
use crate::frame::draw::Draw;
use crate::frame::host_texture::HostTexture;
use crate::frame::{self, FrameMemory, Prepared};
use crate::limits::MAX_PASSES;
use crate::markers::declutter::PlacedMarker;
use crate::markers::state::MarkerState;
use crate::options::ViewOptions;
use crate::pass::{Eye, Pass, Phase};
use crate::scene::state::Scene;
use crate::target::Target;

/// The counts of a view's last [`prepare`](crate::Renderer::prepare). Those that come from the GPU
/// are a few frames old.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Living particles in the scene.
    pub live: u64,
    /// Particles that the scene's playbacks have lost to capacity.
    pub dropped: u64,
    /// Particles, billboards and ribbon pieces that were out of view. Those that the GPU culls one
    /// by one are counted only with [`profile`](crate::ViewOptions::profile).
    pub culled: u64,
    /// Draw calls, in the host's pass and in the library's own.
    pub draws: u32,
    /// Compute dispatches.
    pub dispatches: u32,
    /// Bytes written to the queue.
    pub bytes_uploaded: u64,
    /// The writes and staging buffers that those bytes took.
    pub uploads: u32,
    /// Pipelines that were compiled. A [`Preload`](crate::Preload) keeps this and `bakes` at zero.
    pub compiles: u32,
    /// Images that were mipmapped.
    pub bakes: u32,
    /// Glyphs that the scene holds.
    pub glyphs: u32,
    /// GPU memory of the scene and this view, in bytes.
    pub bytes_held: u64,
    /// The part of that which holds GPU particles.
    pub particle_bytes: u64,
    /// With [`profile`](crate::ViewOptions::profile), on a device that has `TIMESTAMP_QUERY`.
    pub gpu_times: Option<PassTimes>,
}

/// A viewport and what has been prepared for it. Use one for each camera that is drawn in a
/// submission.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// # fn example(depth: &wgpu::Texture, scale_factor: f32) -> Result<()> {
/// let mut view = View::new(1280, 720);
/// // At the start, and whenever the window changes:
/// view.resize(depth.width(), depth.height());
/// view.set_depth(Some(depth))?;
/// view.set_pixel_ratio(scale_factor)?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct View {
    pub(crate) settings: ViewSettings,
    target: Option<Target>,
    /// Those that the host has named.
    passes: Vec<Pass>,
    /// The device that it was last prepared on.
    gpu: Option<u32>,
    memory: FrameMemory,
    pub(crate) markers: MarkerState,
    profiler: Profiler,
    pub(crate) prepared: Prepared,
    pub(crate) last_camera: Option<Camera>,
    awaits_capture: bool,
    stats: Stats,
}

impl View {
    /// A view of a whole target of this size in pixels. If either is zero it draws nothing, and the
    /// scene still runs.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            settings: ViewSettings::new(UVec2::new(width, height)),
            target: None,
            passes: Vec::new(),
            gpu: None,
            memory: FrameMemory::default(),
            markers: MarkerState::default(),
            profiler: Profiler::default(),
            prepared: Prepared::default(),
            last_camera: None,
            awaits_capture: false,
            stats: Stats::default(),
        }
    }

    /// Makes it a view of a whole target of this size in pixels.
    pub fn resize(&mut self, width: u32, height: u32) {
        self.set_viewport(0, 0, width, height);
    }

    /// States the viewport that the host sets on its pass, in pixels from the target's top left.
    pub fn set_viewport(&mut self, x: u32, y: u32, width: u32, height: u32) {
        self.settings.corner = UVec2::new(x, y);
        self.settings.size = UVec2::new(width, height);
    }

    /// The viewport's X, Y, width and height, in pixels.
    pub fn viewport(&self) -> [u32; 4] {
        let ViewSettings { corner, size, .. } = self.settings;
        [corner.x, corner.y, size.x, size.y]
    }

    /// Draws into another target than the renderer's own, or with `None` into that again. The next
    /// `prepare` compiles its shaders. For several, use [`set_passes`](Self::set_passes).
    ///
    /// # Errors
    /// If the target is invalid.
    pub fn set_target(&mut self, target: impl Into<Option<Target>>) -> Result<()> {
        let target = target.into();
        target.iter().try_for_each(Target::validate)?;
        self.target = target;
        Ok(())
    }

    /// Its own target, if it has one.
    pub fn target(&self) -> Option<Target> {
        self.target
    }

    /// Shares what it shows out among several passes, which then replace its target. Draw each with
    /// [`Renderer::render_pass`](crate::Renderer::render_pass). With none, it has one pass again.
    ///
    /// # Errors
    /// If a target is invalid, or there are more than [`MAX_PASSES`].
    pub fn set_passes(&mut self, passes: &[Pass]) -> Result<()> {
        check::length("passes", passes.len(), 0..=MAX_PASSES)?;
        passes.iter().try_for_each(|pass| pass.target.validate())?;
        passes.clone_into(&mut self.passes);
        Ok(())
    }

    /// The passes that it has been given.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// The draw calls that its last `prepare` left for a pass. With none, the host can skip it.
    pub fn draws_in(&self, pass: &Pass) -> u32 {
        let all = self.settings.passes.iter().zip(&self.prepared.draws);
        all.filter(|own| own.0 == pass).map(|own| own.1.len() as u32).next().unwrap_or(0)
    }

    /// Gives it the host's depth texture, for soft particles, whole markers, splatting and reduced
    /// resolution. `prepare` copies it when one of those is in use, so it can stay attached to the
    /// pass.
    ///
    /// # Errors
    /// Unless it is a depth texture of one layer with `TEXTURE_BINDING`.
    pub fn set_depth(&mut self, texture: Option<&wgpu::Texture>) -> Result<()> {
        self.settings.eyes[0].depth =
            texture.map(|own| HostTexture::depth(own, None)).transpose()?;
        self.settings.eyes[1].depth = None;
        Ok(())
    }

    /// As [`set_depth`](Self::set_depth), for one eye and with a layer of an array.
    ///
    /// # Errors
    /// Unless it is a depth texture that has the layer and `TEXTURE_BINDING`.
    pub fn set_depth_layer(&mut self, eye: Eye, texture: &wgpu::Texture, layer: u32) -> Result<()> {
        self.settings.eyes[eye as usize].depth = Some(HostTexture::depth(texture, Some(layer))?);
        Ok(())
    }

    /// The host's depth texture, if it has been given one. In stereo it is the left eye's.
    pub fn depth(&self) -> Option<&wgpu::Texture> {
        self.settings.eyes[0].depth.as_ref().map(|own| &own.texture)
    }

    /// Gives it the host's colour texture, for looks that refract. Draw your opaque scene into it
    /// before `prepare`, which copies it when one of those is in view.
    ///
    /// # Errors
    /// Unless it is a colour texture of one layer and one sample, with `TEXTURE_BINDING`.
    pub fn set_color(&mut self, texture: Option<&wgpu::Texture>) -> Result<()> {
        self.settings.eyes[0].color =
            texture.map(|own| HostTexture::color(own, None)).transpose()?;
        self.settings.eyes[1].color = None;
        Ok(())
    }

    /// As [`set_color`](Self::set_color), for one eye and with a layer of an array.
    ///
    /// # Errors
    /// Unless it is a colour texture of one sample that has the layer and `TEXTURE_BINDING`.
    pub fn set_color_layer(&mut self, eye: Eye, texture: &wgpu::Texture, layer: u32) -> Result<()> {
        self.settings.eyes[eye as usize].color = Some(HostTexture::color(texture, Some(layer))?);
        Ok(())
    }

    /// The host's colour texture, if it has been given one. In stereo it is the left eye's.
    pub fn color(&self) -> Option<&wgpu::Texture> {
        self.settings.eyes[0].color.as_ref().map(|own| &own.texture)
    }

    /// States how far the projection shifts the picture in this frame, in pixels with Y down.
    /// [Motion vectors](crate::Attachment::Motion) leave that out.
    ///
    /// # Errors
    /// If it is not finite.
    #[doc(alias = "TAA")]
    pub fn set_jitter(&mut self, pixels: Vec2) -> Result<()> {
        check::numbers("jitter", pixels.as_ref(), check::ANY)?;
        self.settings.jitter = pixels;
        Ok(())
    }

    /// In pixels.
    pub fn jitter(&self) -> Vec2 {
        self.settings.jitter
    }

    /// Shows and picks only the playbacks, billboards and ribbons whose mask shares a bit with
    /// this. It starts with every bit set.
    #[doc(alias = "render layers")]
    pub fn set_mask(&mut self, mask: u64) {
        self.settings.mask = mask;
    }

    /// What it selects by.
    pub fn mask(&self) -> u64 {
        self.settings.mask
    }

    /// States how many of the target's pixels make one pixel of looks, labels, decluttering and
    /// picking tolerances, as a window's scale factor does. It starts as 1.
    ///
    /// The viewport, cursors and rectangles stay in the target's own pixels, and so does snapping.
    ///
    /// # Errors
    /// Unless it is from 0.1 to 16.
    #[doc(alias = "DPI", alias = "scale factor")]
    pub fn set_pixel_ratio(&mut self, ratio: f32) -> Result<()> {
        check::number("pixel_ratio", ratio, 0.1..=16.0)?;
        self.settings.pixel_ratio = ratio;
        Ok(())
    }

    /// The target's pixels in one pixel of a look.
    pub fn pixel_ratio(&self) -> f32 {
        self.settings.pixel_ratio
    }

    /// What decluttering found room for in the last `prepare`, from the highest priority down.
    pub fn placed(&self) -> &[PlacedMarker] {
        &self.markers.declutter.placed
    }

    /// Replaces the options.
    ///
    /// # Errors
    /// If a number is out of range.
    pub fn set_options(&mut self, options: ViewOptions) -> Result<()> {
        check::number("declutter_fade", options.declutter_fade, 0.0..=60.0)?;
        check::number("splat_size", options.splat_size, 0.0..=16.0)?;
        self.settings.options = options;
        Ok(())
    }

    /// The options.
    pub fn options(&self) -> ViewOptions {
        self.settings.options
    }

    /// What the last `prepare` found and cost.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    pub(crate) fn prepare(
        &mut self,
        recorder: &mut Recorder<'_>,
        scene: &mut Scene,
        eyes: [Camera; 2],
        usual_target: Target,
    ) {
        if self.gpu.replace(recorder.gpu.id) != Some(recorder.gpu.id) {
            self.memory = FrameMemory::default();
            self.profiler = Profiler::default();
        }
        self.settings.light.take_if(|light| light.gpu != recorder.gpu.id);
        self.last_camera = Some(eyes[0]);
        let compiled_before = compiled_so_far();
        self.profiler.begin(recorder, self.settings.options.profile);
        self.settings.passes = self.passes_with(usual_target);
        self.settings.counts_culled = self.profiler.is_recording;
        self.prepared = frame::prepare(
            recorder,
            scene,
            eyes,
            &self.settings,
            &mut self.memory,
            &mut self.markers,
        );
        self.awaits_capture = true;
        if !self.settings.options.capture_later {
            self.record_capture(recorder);
        }
        self.profiler.end(recorder, &self.prepared.culled_on_gpu);

        let mut stats = Stats {
            culled: self.prepared.culled + self.profiler.culled,
            draws: self.prepared.draws.iter().map(Vec::len).sum::<usize>() as u32 + recorder.draws,
            dispatches: recorder.dispatches,
            bytes_uploaded: recorder.uploaded,
            uploads: recorder.uploads,
            compiles: compiled_so_far() - compiled_before,
            bakes: recorder.bakes,
            glyphs: scene.assets.glyphs.count() as u32,
            bytes_held: scene.resident.bytes() + self.memory.bytes(),
            particle_bytes: scene.resident.simulator.pool.buffer.bytes(),
            gpu_times: self.profiler.times,
            ..Stats::default()
        };
        for (_, playback) in scene.playbacks() {
            stats.live += playback.live() as u64;
            stats.dropped += playback.dropped();
        }
        self.stats = stats;
    }

    /// Those that it draws in, if `usual` is the renderer's target.
    pub(crate) fn passes_with(&self, usual: Target) -> Vec<Pass> {
        match self.passes.is_empty() {
            true => vec![Pass::usual(self.target.unwrap_or(usual))],
            false => self.passes.clone(),
        }
    }

    pub(crate) fn capture(&mut self, recorder: &mut Recorder<'_>) -> Result<()> {
        if self.gpu != Some(recorder.gpu.id) {
            return Err(Error::NotPrepared);
        }
        self.record_capture(recorder);
        self.stats.draws += recorder.draws;
        self.stats.dispatches += recorder.dispatches;
        Ok(())
    }

    fn record_capture(&mut self, recorder: &mut Recorder<'_>) {
        self.awaits_capture = false;
        std::mem::take(&mut self.prepared.capture).record(recorder);
        self.memory.horizon.request(recorder);
    }

    /// With no pass, those of its only one.
    pub(crate) fn draws_for(&self, gpu: &Gpu, pass: Option<&Pass>) -> Result<&[Draw]> {
        if self.gpu != Some(gpu.id) {
            return Err(Error::NotPrepared);
        }
        let prepared = &self.settings.passes;
        let index = match pass {
            Some(pass) => prepared.iter().position(|own| own == pass).ok_or_else(|| {
                invalid(
                    "pass",
                    "was not among the view's when it was prepared; call `View::set_passes`",
                )
            })?,
            None if prepared.len() == 1 => 0,
            None => {
                return Err(invalid("view", "has several passes; draw each with `render_pass`"));
            }
        };
        let blends = prepared[index].has(Phase::Blended) || prepared[index].has(Phase::Overlays);
        let problem =
            "has `capture_later` set; call `Renderer::capture` before drawing what blends";
        check::require(!(blends && self.awaits_capture), "view", problem)?;
        Ok(&self.prepared.draws[index])
    }
}

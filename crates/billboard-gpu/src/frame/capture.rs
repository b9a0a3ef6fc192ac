//! The part of a frame that reads the host's depth and colour, which the host can record later.

use super::draw::Offscreen;
use super::ordering::Work;
use crate::device::recorder::Recorder;

#[derive(Default)]
pub struct Capture {
    pub copies: Vec<Offscreen>,
    pub splatting: Work,
    /// Bind group 0 for that.
    pub tested: Option<wgpu::BindGroup>,
    /// What is drawn at reduced resolution.
    pub layers: Vec<Offscreen>,
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Capture").finish_non_exhaustive()
    }
}

impl Capture {
    pub fn record(self, recorder: &mut Recorder<'_>) {
        self.copies.iter().for_each(|pass| pass.record(recorder));
        self.tested.iter().for_each(|group| self.splatting.record(recorder, group));
        self.layers.iter().for_each(|pass| pass.record(recorder));
    }
}

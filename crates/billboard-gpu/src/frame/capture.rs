//! The part of a frame that reads the host's depth and colour, which the host can record later.

use super::draw::Offscreen;
use super::ordering::Work;
use crate::device::recorder::Recorder;

pub struct Capture {
    pub copies: Vec<Offscreen>,
    pub splatting: Work,
    /// Bind group 0 for that.
    tested: wgpu::BindGroup,
    /// What is drawn at reduced resolution.
    pub layers: Vec<Offscreen>,
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Capture").finish_non_exhaustive()
    }
}

impl Capture {
    pub fn new(tested: wgpu::BindGroup) -> Self {
        Self { copies: Vec::new(), splatting: Work::default(), tested, layers: Vec::new() }
    }

    pub fn record(self, recorder: &mut Recorder<'_>) {
        self.copies.iter().for_each(|pass| pass.record(recorder));
        self.splatting.record(recorder, &self.tested);
        self.layers.iter().for_each(|pass| pass.record(recorder));
    }
}

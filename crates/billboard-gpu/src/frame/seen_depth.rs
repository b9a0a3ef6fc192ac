//! Keeps a whole copy of the host's depth, which GPU particles collide with in the next frame.

use billboard_core::Result;
use billboard_core::internal::invalid;

use super::area::Area;
use super::context::Frame;
use super::depth_copy::DepthCopy;
use super::draw::Offscreen;
use super::inputs::{InputMemory, view_uniform};
use crate::device::bindings::Group;
use crate::device::memory::{Texture, Uniforms};
use crate::device::recorder::Recorder;
use crate::scene::resident::SceneBindings;
use crate::simulate::seen::Seen;

#[derive(Debug, Default)]
pub struct SeenMemory {
    inputs: InputMemory,
    uniform: Uniforms,
    copy: Texture,
}

impl SeenMemory {
    /// Adds the pass.
    pub fn plan(
        &mut self,
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        scene: SceneBindings,
        passes: &mut Vec<Offscreen>,
    ) -> Result<Seen> {
        let Frame { view, now, .. } = frame;
        let gpu = recorder.gpu;
        let missing = || {
            invalid("depth texture", "is missing, and `collides` needs it; call `View::set_depth`")
        };
        let copy = DepthCopy::new(gpu, view, view.depth().ok_or_else(missing)?, None)?;
        let uniform = view_uniform(frame, 0, Area::whole(view.size), 1);
        let uniform = self.uniform.upload(recorder, "billboard view", &[uniform]);
        let inputs = self.inputs.upload(recorder, scene, &[], &[]);
        let group = inputs.bind(gpu, &mut Group::default(), &uniform, &inputs.no_depth);
        Ok(Seen::new(
            copy.plan(gpu, &mut self.copy, &group, view.size, passes),
            &now.eyes[0],
            now.frame,
        ))
    }

    pub fn bytes(&self) -> u64 {
        self.inputs.bytes() + self.uniform.bytes() + self.copy.bytes()
    }
}

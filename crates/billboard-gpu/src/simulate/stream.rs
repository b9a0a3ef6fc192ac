//! CPU particles, packed and uploaded once for all views.

use billboard_core::internal::{Block, PlaybackInternals, parallel};
use billboard_core::{Error, Simulation};

use super::playback::ScenePlayback;
use crate::device::memory::DataTexture;
use crate::device::recorder::Recorder;

/// Below this many texels, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 1 << 15;

#[derive(Debug, Default)]
pub struct Stream {
    /// Whether the particles may have changed since they were uploaded.
    pub is_stale: bool,
    pub texture: DataTexture,
    texels: Vec<[f32; 4]>,
}

struct PackedBlock<'a> {
    block: &'a Block,
    /// Texels per particle.
    stride: usize,
}

impl PackedBlock<'_> {
    fn texels(&self) -> usize {
        self.block.count() * self.stride
    }
}

impl Stream {
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &Simulation,
        playbacks: &mut [ScenePlayback],
    ) -> wgpu::TextureView {
        let blocks = match std::mem::take(&mut self.is_stale) {
            true => lay_out(recorder, simulation, playbacks),
            false => Vec::new(),
        };
        let total = blocks.iter().map(PackedBlock::texels).sum();
        self.texels.resize(self.texels.len().max(total), [0.0; 4]);
        let mut rest = &mut self.texels[..];
        let jobs = blocks
            .iter()
            .filter_map(|packed| Some((packed, rest.split_off_mut(..packed.texels())?)));
        parallel::for_each(&mut jobs.collect::<Vec<_>>(), total > SPLIT_ABOVE, |(packed, out)| {
            packed.block.pack(packed.stride, out);
        });
        let texels = bytemuck::cast_slice(&self.texels[..total]);
        self.texture.upload(recorder, "billboard CPU particles", texels)
    }
}

/// Gives each drawn emitter its place, and returns their blocks in that order.
fn lay_out<'a>(
    recorder: &mut Recorder<'_>,
    simulation: &'a Simulation,
    playbacks: &mut [ScenePlayback],
) -> Vec<PackedBlock<'a>> {
    let mut packed = Vec::new();
    let mut end = 0;
    for own in playbacks.iter_mut().filter(|own| !own.is_dormant) {
        let Ok(playback) = simulation.playback(own.id) else { continue };
        if playback.is_on_gpu() {
            continue;
        }
        for index in 0..own.emitters.len() {
            let assets = &own.assets.emitters[index];
            let stride = assets.upload_stride;
            let blocks = if assets.parts.is_empty() { &[] } else { playback.blocks(index) };
            let count = blocks.iter().map(Block::count).sum::<usize>() as u32;
            let fits = (recorder.gpu.capabilities.data_texels() - end) / stride;
            let memory = &mut own.emitters[index];
            memory.stream_address = end;
            memory.streamed = if count <= fits { count } else { 0 };
            if count <= fits {
                packed.extend(
                    blocks.iter().map(|block| PackedBlock { block, stride: stride as usize }),
                );
                end += count * stride;
            } else if own.is_first_refusal() {
                recorder.refuse(Error::Limit {
                    what: "CPU particles of one emitter",
                    limit: "max_texture_dimension_2d",
                    requested: count.into(),
                    fits: fits.into(),
                });
            }
        }
    }
    packed
}

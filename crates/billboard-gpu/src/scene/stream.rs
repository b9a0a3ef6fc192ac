//! CPU particles, packed and uploaded once for all views.

use billboard_core::internal::{Block, parallel};
use billboard_core::{Error, Simulation};

use super::effects::Entry;
use crate::device::Recorder;
use crate::device::memory::DataTexture;

/// Below this many texels, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 1 << 17;

#[derive(Debug, Default)]
pub struct Stream {
    pub is_stale: bool,
    pub texture: DataTexture,
    texels: Vec<[f32; 4]>,
}

impl Stream {
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &Simulation,
        entries: &mut [Entry],
    ) -> wgpu::TextureView {
        let blocks = if std::mem::take(&mut self.is_stale) {
            lay_out(recorder, simulation, entries)
        } else {
            Vec::new()
        };
        let total = blocks.iter().map(|(block, stride)| block.count() * stride).sum();
        self.texels.resize(self.texels.len().max(total), [0.0; 4]);
        let mut rest = &mut self.texels[..];
        let jobs = blocks.into_iter().filter_map(|(block, stride)| {
            Some((block, stride, rest.split_off_mut(..block.count() * stride)?))
        });
        parallel::for_each(
            &mut jobs.collect::<Vec<_>>(),
            total > SPLIT_ABOVE,
            |(block, stride, out)| block.pack(*stride, out),
        );
        self.texture.upload(
            recorder,
            "billboard CPU particles",
            bytemuck::cast_slice(&self.texels[..total]),
        )
    }
}

/// Gives each drawn emitter its place, and returns their blocks with their strides.
fn lay_out<'a>(
    recorder: &mut Recorder<'_>,
    simulation: &'a Simulation,
    entries: &mut [Entry],
) -> Vec<(&'a Block, usize)> {
    let (mut blocks, mut end) = (Vec::new(), 0);
    for entry in entries {
        let Some(playback) =
            simulation.playback(entry.id).ok().filter(|playback| !playback.is_on_gpu())
        else {
            continue;
        };
        for (index, (memory, baked)) in
            entry.emitters.iter_mut().zip(&entry.baked.emitters).enumerate()
        {
            let own = if baked.parts.is_empty() { &[] } else { playback.blocks(index) };
            let count = own.iter().map(Block::count).sum::<usize>() as u32;
            let fits = (recorder.gpu.can.data_texels() - end) / baked.upload_stride;
            memory.streamed = [end, if count <= fits { count } else { 0 }];
            if count <= fits {
                blocks.extend(own.iter().map(|block| (block, baked.upload_stride as usize)));
                end += count * baked.upload_stride;
            } else if !std::mem::replace(&mut entry.refused, true) {
                let (what, limit) = ("CPU particles of one emitter", "max_texture_dimension_2d");
                recorder.refuse(Error::Limit {
                    what,
                    limit,
                    requested: count.into(),
                    fits: fits.into(),
                });
            }
        }
    }
    blocks
}

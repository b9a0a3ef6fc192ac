//! From an HDR picture to the screen.

use billboard_gpu::glam::UVec2;
use wgpu::BindingResource::{Sampler, TextureView};

use crate::{Gpu, Stage};

#[derive(Debug)]
pub struct Post {
    halve: wgpu::RenderPipeline,
    double: wgpu::RenderPipeline,
    film: wgpu::RenderPipeline,
    copy: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    levels: Vec<wgpu::TextureView>,
}

fn fill(
    encoder: &mut wgpu::CommandEncoder,
    target: &wgpu::TextureView,
    pipeline: &wgpu::RenderPipeline,
    group: &wgpu::BindGroup,
) {
    let mut pass = Gpu::pass(encoder, target, None, None);
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, group, &[]);
    pass.draw(0..3, 0..1);
}

impl Post {
    pub fn new(gpu: &Gpu, output: wgpu::TextureFormat) -> Self {
        let wgsl = format!(
            "const ENCODE_SRGB = {};\n{}",
            !output.has_srgb_suffix(),
            include_str!("post.wgsl")
        );
        let pipeline = |entry, color| gpu.pipeline(&wgsl, entry, &[], color, None);
        let blended = wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..Stage::COLOR.into()
        };
        let linear = wgpu::FilterMode::Linear;
        Self {
            halve: pipeline("halve", Stage::COLOR.into()),
            double: pipeline("double", blended),
            film: pipeline("film", output.into()),
            copy: pipeline("copy", output.into()),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: linear,
                min_filter: linear,
                ..Default::default()
            }),
            levels: Vec::new(),
        }
    }

    pub fn resize(&mut self, gpu: &Gpu, size: UVec2) {
        let levels = 1..=size.min_element().ilog2().saturating_sub(3).max(1);
        self.levels = levels
            .map(|level| gpu.attachment(Stage::COLOR, (size >> level).max(UVec2::ONE)))
            .collect();
    }

    pub fn record(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        hdr: &wgpu::TextureView,
        output: &wgpu::TextureView,
        filmic: bool,
    ) {
        let mut filter = |pipeline, from, to| {
            fill(
                encoder,
                to,
                pipeline,
                &gpu.bind(pipeline, [TextureView(from), Sampler(&self.sampler)]),
            )
        };
        if !filmic {
            return filter(&self.copy, hdr, output);
        }
        [hdr]
            .into_iter()
            .chain(&self.levels)
            .zip(&self.levels)
            .for_each(|(from, to)| filter(&self.halve, from, to));
        self.levels.windows(2).rev().for_each(|pair| filter(&self.double, &pair[1], &pair[0]));
        let group = gpu.bind(
            &self.film,
            [TextureView(hdr), Sampler(&self.sampler), TextureView(&self.levels[0])],
        );
        fill(encoder, output, &self.film, &group);
    }
}

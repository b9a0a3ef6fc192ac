//! From an HDR picture to eight bits of sRGB.

use billboard_gpu::glam::UVec2;
use billboard_gpu::wgpu::BindingResource::{Sampler, TextureView};
use billboard_gpu::wgpu::{self, TextureFormat};

use super::gpu::{Gpu, begin_pass};

pub const HDR: TextureFormat = TextureFormat::Rgba16Float;
pub const OUTPUT: TextureFormat = TextureFormat::Rgba8Unorm;
/// In sRGB, for counts that rise fourfold from one.
pub const HEAT: [[u8; 3]; 5] =
    [[30, 50, 130], [20, 160, 160], [240, 210, 50], [230, 60, 40], [255, 255, 255]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    /// Bloom and tone mapping, as the gallery has them.
    Film,
    /// What is brighter than white is cut off.
    Plain,
    /// Colours the counts of overdraw.
    Heat,
    /// As `Plain`, on a transparent background.
    Alpha,
}

pub struct Post {
    halve: wgpu::RenderPipeline,
    double: wgpu::RenderPipeline,
    /// In the order of [`Finish`].
    finishes: [wgpu::RenderPipeline; 4],
    sampler: wgpu::Sampler,
    levels: Vec<wgpu::TextureView>,
}

impl Post {
    pub fn new(gpu: &Gpu) -> Self {
        let heat =
            HEAT.map(|[red, green, blue]| format!("vec3f({red}, {green}, {blue})")).join(", ");
        let wgsl = [
            "const ENCODE_SRGB = true;",
            include_str!("../../../../examples/src/post.wgsl"),
            &include_str!("post.wgsl").replace("HEAT_COLORS", &heat),
        ];
        let pipeline = |entry, color| gpu.pipeline(&wgsl.concat(), entry, color, None);
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        Self {
            halve: pipeline("halve", HDR.into()),
            double: pipeline("double", wgpu::ColorTargetState { blend, ..HDR.into() }),
            finishes: ["film", "copy", "heat", "with_alpha"]
                .map(|own| pipeline(own, OUTPUT.into())),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            levels: Vec::new(),
        }
    }

    pub fn resize(&mut self, gpu: &Gpu, size: UVec2) {
        let count = size.min_element().ilog2().saturating_sub(3).max(1);
        let level = |level: u32| gpu.attachment(HDR, (size >> level).max(UVec2::ONE));
        self.levels = (1..=count).map(level).collect();
    }

    pub fn record(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        [hdr, output]: [&wgpu::TextureView; 2],
        finish: Finish,
    ) {
        let mut resources = vec![TextureView(hdr), Sampler(&self.sampler)];
        if finish == Finish::Film {
            let down = [hdr].into_iter().chain(&self.levels).zip(&self.levels);
            let up = self.levels[1..].iter().zip(&self.levels).rev();
            let steps = down.map(|own| (&self.halve, own)).chain(up.map(|own| (&self.double, own)));
            for (pipeline, (from, to)) in steps {
                let mut pass = begin_pass(encoder, to, None, false);
                gpu.fill(&mut pass, pipeline, &[TextureView(from), Sampler(&self.sampler)]);
            }
            resources.push(TextureView(&self.levels[0]));
        }
        let mut pass = begin_pass(encoder, output, None, true);
        gpu.fill(&mut pass, &self.finishes[finish as usize], &resources);
    }
}

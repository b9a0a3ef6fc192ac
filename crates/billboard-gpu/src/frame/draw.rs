//! Draw calls and passes, ready to be recorded.

use glam::Vec4;

use crate::assets::light_shader::BoundLight;
use crate::device::recorder::Recorder;

#[derive(Debug)]
pub struct Draw {
    pub pipeline: wgpu::RenderPipeline,
    pub groups: Vec<wgpu::BindGroup>,
    /// Group 2.
    pub light: Option<BoundLight>,
    pub indices: Option<wgpu::Buffer>,
    pub geometry: Geometry,
}

#[derive(Clone, Debug)]
pub enum Geometry {
    Counted {
        per_instance: u32,
        instances: u32,
    },
    /// With or without indices, the arguments are two counts and then zeros.
    Indirect(wgpu::Buffer),
}

impl Draw {
    /// Two triangles over the view's [`Area`](super::area::Area).
    pub fn screen(pipeline: wgpu::RenderPipeline, groups: impl Into<Vec<wgpu::BindGroup>>) -> Self {
        let geometry = Geometry::Counted { per_instance: 6, instances: 1 };
        Self { pipeline, groups: groups.into(), light: None, indices: None, geometry }
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        (0..).zip(&self.groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
        if let Some(light) = &self.light {
            pass.set_bind_group(2, &light.group, &light.offsets);
        }
        if let Some(indices) = &self.indices {
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
        }
        match (&self.geometry, self.indices.is_some()) {
            (&Geometry::Counted { per_instance, instances }, true) => {
                pass.draw_indexed(0..per_instance, 0, 0..instances)
            }
            (&Geometry::Counted { per_instance, instances }, false) => {
                pass.draw(0..per_instance, 0..instances)
            }
            (Geometry::Indirect(arguments), true) => pass.draw_indexed_indirect(arguments, 0),
            (Geometry::Indirect(arguments), false) => pass.draw_indirect(arguments, 0),
        }
    }
}

/// A render pass of the library's own.
#[derive(Debug, Default)]
pub struct Offscreen {
    pub label: &'static str,
    /// It is cleared.
    pub color: Option<wgpu::TextureView>,
    pub depth: Option<wgpu::TextureView>,
    /// With none, the depth is kept.
    pub clear_depth: Option<f32>,
    /// The corner and the size.
    pub viewport: Option<Vec4>,
    pub scissor: Option<glam::UVec4>,
    pub draws: Vec<Draw>,
}

impl Offscreen {
    pub fn new(label: &'static str, color: &wgpu::TextureView, draw: Draw) -> Self {
        Self { label, color: Some(color.clone()), draws: vec![draw], ..Self::default() }
    }

    pub fn record(&self, recorder: &mut Recorder<'_>) {
        recorder.draws += self.draws.len() as u32;
        let mut pass = recorder.render_pass(
            self.label,
            self.color.as_ref(),
            self.depth.as_ref(),
            self.clear_depth,
        );
        if let Some(own) = self.viewport {
            pass.set_viewport(own.x, own.y, own.z, own.w, 0.0, 1.0);
        }
        if let Some(own) = self.scissor {
            pass.set_scissor_rect(own.x, own.y, own.z, own.w);
        }
        self.draws.iter().for_each(|draw| draw.record(&mut pass));
    }
}

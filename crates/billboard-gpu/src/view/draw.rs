//! One draw call, ready to be recorded.

#[derive(Debug)]
pub struct Draw {
    pub pipeline: wgpu::RenderPipeline,
    pub groups: Vec<wgpu::BindGroup>,
    pub geometry: Geometry,
}

#[derive(Clone, Debug)]
pub enum Geometry {
    /// Two triangles over the view's [`Area`](super::area::Area).
    Screen,
    Counted {
        indices: Option<wgpu::Buffer>,
        per_instance: u32,
        instances: u32,
    },
    Indirect {
        indices: Option<wgpu::Buffer>,
        arguments: wgpu::Buffer,
    },
}

impl Draw {
    pub fn screen(pipeline: wgpu::RenderPipeline, groups: impl Into<Vec<wgpu::BindGroup>>) -> Self {
        Self { pipeline, groups: groups.into(), geometry: Geometry::Screen }
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        (0..).zip(&self.groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
        match &self.geometry {
            Geometry::Screen => pass.draw(0..6, 0..1),
            Geometry::Counted { indices: None, per_instance, instances } => {
                pass.draw(0..*per_instance, 0..*instances)
            }
            Geometry::Counted { indices: Some(indices), per_instance, instances } => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
                pass.draw_indexed(0..*per_instance, 0, 0..*instances);
            }
            // Both kinds of arguments are two counts and then zeros.
            Geometry::Indirect { indices: None, arguments } => pass.draw_indirect(arguments, 0),
            Geometry::Indirect { indices: Some(indices), arguments } => {
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
                pass.draw_indexed_indirect(arguments, 0);
            }
        }
    }
}

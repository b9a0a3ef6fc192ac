//! One draw call, ready to be recorded.

#[derive(Debug)]
pub struct Draw {
    pub pipeline: wgpu::RenderPipeline,
    pub groups: Vec<wgpu::BindGroup>,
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
        Self { pipeline, groups: groups.into(), indices: None, geometry }
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        (0..).zip(&self.groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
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

//! A caption that the library itself draws.

use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{Mat4, UVec2, Vec3};
use billboard_gpu::*;

/// Text in the top left corner: a scene of one label, drawn after post-processing.
#[derive(Debug)]
pub(crate) struct Caption {
    scene: Scene,
    pub view: View,
    id: BillboardId,
    label: Label,
}

impl Caption {
    pub fn new(renderer: &Renderer, format: wgpu::TextureFormat) -> Result<Self> {
        let mut scene = Scene::new(renderer);
        let mut view = View::new(0, 0);
        view.set_target(Target::new(format))?;
        let label = Label::default().font(Font::new(dejavu::sans::regular())?).size(13.0);
        let label = label.halo(0.12).align(Align::Left).max_width(60.0).sides([Side::BelowRight]);
        Ok(Self { id: scene.add_billboard(Self::billboard(&label))?, scene, view, label })
    }

    fn billboard(label: &Label) -> Billboard {
        Billboard::text(Vec3::NEG_Z, label.clone()).look(Look::default().snap(true))
    }

    pub fn prepare(
        &mut self,
        renderer: &mut Renderer,
        encoder: &mut wgpu::CommandEncoder,
        text: &str,
        size: UVec2,
        scale: f32,
    ) -> Result<()> {
        let fits = |&end: &usize| text.is_char_boundary(end);
        let end = (0..=limits::MAX_LABEL_BYTES).rev().find(fits).unwrap_or(0);
        if text[..end] != *self.label.text {
            self.label.text = text[..end].into();
            self.scene.set_billboard(self.id, Self::billboard(&self.label))?;
        }
        self.view.resize(size.x, size.y);
        self.view.set_pixel_ratio(scale)?;
        let points = size.as_vec2() / scale;
        let projection = rh::proj::directx::orthographic(0.0, points.x, -points.y, 0.0, 0.0, 2.0);
        let camera = Camera::new(Mat4::IDENTITY, projection)?;
        renderer.prepare(encoder, &mut self.scene, &mut self.view, &camera)
    }
}

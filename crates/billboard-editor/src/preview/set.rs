//! What stands around the effect: sky, floor, light and a figure of known height.

use billboard_gpu::glam::{Quat, Vec3, Vec4};
use billboard_gpu::wgpu::util::DeviceExt;
use billboard_gpu::{Camera, Color, Lighting, wgpu};

use super::gpu::Gpu;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Background {
    Night,
    Dusk,
    Day,
    Grey,
    Black,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Set {
    pub background: Background,
    pub has_floor: bool,
    pub has_figure: bool,
    /// Around the vertical, in degrees.
    pub sun_direction: f32,
    /// Above the horizon, in degrees.
    pub sun_height: f32,
}

impl Default for Set {
    fn default() -> Self {
        Self {
            background: Background::Dusk,
            has_floor: true,
            has_figure: true,
            sun_direction: -50.0,
            sun_height: 40.0,
        }
    }
}

impl Set {
    /// The sky, the ambient light and the sun.
    fn colors(&self) -> [Color; 3] {
        let all = match self.background {
            Background::Night => [[0.006, 0.009, 0.02], [0.02, 0.025, 0.045], [0.06, 0.08, 0.12]],
            Background::Dusk => [[0.035, 0.045, 0.075], [0.08, 0.1, 0.15], [0.3, 0.28, 0.27]],
            Background::Day => [[0.36, 0.52, 0.8], [0.3, 0.37, 0.5], [1.7, 1.45, 1.1]],
            Background::Grey => [[0.16; 3], [0.45; 3], [0.8; 3]],
            Background::Black => [[0.0; 3], [0.1; 3], [0.4; 3]],
        };
        all.map(|[red, green, blue]| Color::rgb(red, green, blue))
    }

    pub fn lighting(&self) -> Lighting {
        let [_, ambient, sun] = self.colors();
        let turn = Quat::from_rotation_y(self.sun_direction.to_radians())
            * Quat::from_rotation_x(-self.sun_height.to_radians());
        Lighting::default().ambient(ambient).sun(sun).toward_sun(turn * Vec3::Z)
    }

    /// With the pipeline of `set.wgsl`.
    pub(super) fn draw(
        &self,
        gpu: &Gpu,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        camera: &Camera,
    ) {
        let [sky, ambient, sun] = self.colors().map(Vec3::from);
        let is_plain = matches!(self.background, Background::Grey | Background::Black);
        let to_clip = camera.clip_from_relative();
        let vectors: [Vec4; 5] = [
            camera.position().as_vec3().extend(0.0),
            sky.extend(f32::from(!is_plain)),
            ambient.extend(self.has_floor.into()),
            sun.extend(self.has_figure.into()),
            self.lighting().toward_sun.extend(0.0),
        ];
        let matrices = [to_clip.inverse(), to_clip];
        let uniform = gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: &[bytemuck::cast_slice(&matrices), bytemuck::cast_slice(&vectors)].concat(),
            usage: wgpu::BufferUsages::UNIFORM,
        });
        gpu.fill(pass, pipeline, &[uniform.as_entire_binding()]);
    }
}

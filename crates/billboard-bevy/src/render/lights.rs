//! Bevy's lights, for lit looks.

use std::f32::consts::PI;

use bevy::camera::visibility::RenderLayers;
use bevy::light::{DirectionalLight, PointLight, SpotLight};
use bevy::math::FloatOrd;
use bevy::prelude::*;
use bevy::render::Extract;
use billboard_gpu::{LightShader, Renderer, Result, View, wgpu};

use super::cameras::CameraState;

/// As in `lights.wgsl`.
const MOST_LIGHTS: usize = 32;
const LIGHT_BYTES: usize = 48;
const HEADER_BYTES: usize = 16;
/// The share of ambient light that Bevy's matt surfaces reflect.
const AMBIENT_SHARE: f32 = 0.45;
const LABEL: Option<&str> = Some("billboard lights");

struct Light {
    layers: RenderLayers,
    position: Vec3,
    /// Infinite for a directional light.
    range: f32,
    /// What a white surface that faces it shows, in candela per square metre; for a lamp, at 1 m.
    color: Vec3,
    /// Towards the light, along its axis.
    back: Vec3,
    /// A cosine times the first, plus the second, rises from 0 to 1 across a spot's rim.
    cone: Vec2,
}

impl Light {
    fn new(placing: &GlobalTransform, layers: Option<&RenderLayers>, color: Vec3) -> Self {
        Self {
            layers: layers.cloned().unwrap_or_default(),
            position: placing.translation(),
            range: f32::INFINITY,
            color: color / PI,
            back: placing.back().into(),
            cone: Vec2::Y,
        }
    }

    /// Directional lights come first.
    fn remoteness(&self, eye: Vec3) -> FloatOrd {
        FloatOrd(self.position.distance(eye) - self.range)
    }

    fn numbers(&self, eye: Vec3, exposure: f32) -> [Vec4; 3] {
        [
            (self.position - eye).extend(self.range.powi(-2)),
            (self.color * exposure).extend(self.cone.x),
            self.back.extend(self.cone.y),
        ]
    }
}

#[derive(Resource, Default)]
pub struct Lights(Vec<Light>);

type Source = (
    AnyOf<(&'static DirectionalLight, &'static PointLight, &'static SpotLight)>,
    &'static GlobalTransform,
    &'static InheritedVisibility,
    Option<&'static RenderLayers>,
);

pub fn extract(mut lights: ResMut<Lights>, sources: Extract<Query<Source>>) {
    lights.0.clear();
    for ((sun, point, spot), placing, _, layers) in sources.iter().filter(|own| own.2.get()) {
        let light = |color: Color, strength: f32| {
            Light::new(placing, layers, color.to_linear().to_vec3() * strength)
        };
        // Bevy spreads a spot's lumens over the whole sphere too.
        let lamp = |color, lumens: f32, range| Light { range, ..light(color, lumens / (4.0 * PI)) };
        lights.0.extend(sun.map(|own| light(own.color, own.illuminance)));
        lights.0.extend(point.map(|own| lamp(own.color, own.intensity, own.range)));
        lights.0.extend(spot.map(|own| {
            let outer = own.outer_angle.cos();
            let slope = 1.0 / (own.inner_angle.cos() - outer).max(1e-4);
            Light { cone: vec2(slope, -outer * slope), ..lamp(own.color, own.intensity, own.range) }
        }));
    }
    lights.0.retain(|light| light.range > 0.0 && light.color != Vec3::ZERO);
}

impl Lights {
    /// The uniform of a camera at `eye`.
    pub fn bytes_for(&self, camera: &CameraState, eye: Vec3, exposure: f32) -> Vec<u8> {
        let mut chosen: Vec<_> =
            self.0.iter().filter(|light| light.layers.intersects(&camera.layers)).collect();
        if chosen.len() > MOST_LIGHTS {
            chosen.select_nth_unstable_by_key(MOST_LIGHTS, |light| light.remoteness(eye));
            chosen.truncate(MOST_LIGHTS);
        }
        let header = (camera.ambient * AMBIENT_SHARE * exposure).extend(chosen.len() as f32);
        let lights = chosen.iter().flat_map(|light| light.numbers(eye, exposure));
        let rows = [header].into_iter().chain(lights);
        rows.flat_map(|row| row.to_array()).flat_map(f32::to_le_bytes).collect()
    }
}

pub struct LightProgram {
    device: wgpu::Device,
    layout: wgpu::BindGroupLayout,
    shader: LightShader,
}

impl LightProgram {
    pub fn new(device: &wgpu::Device, renderer: &Renderer) -> Result<Self> {
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: LABEL,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::FRAGMENT,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let shader = LightShader::new(renderer, include_str!("lights.wgsl"), &layout)?;
        Ok(Self { device: device.clone(), layout, shader })
    }

    /// Lights a view from a new buffer, which [`Lights::bytes_for`] fills.
    pub fn attach(&self, view: &mut View) -> Result<wgpu::Buffer> {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: LABEL,
            size: (HEADER_BYTES + MOST_LIGHTS * LIGHT_BYTES) as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: LABEL,
            layout: &self.layout,
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }],
        });
        view.set_light_shader(&self.shader, &group, &[])?;
        Ok(buffer)
    }
}

//! The host's own part: hills from noise, and a mesh of them.

use billboard_examples::{Gpu, Stage};
use billboard_gpu::glam::{DVec3, Vec2, Vec3, Vec3Swizzles, Vec4, vec2, vec3};
use billboard_gpu::{Camera, Color};
use wgpu::util::DeviceExt;

/// A UTM easting and, with north along -Z, northing. There `f32` resolves only half a metre.
pub const CENTER: DVec3 = DVec3::new(691_250.0, 0.0, -5_334_750.0);
/// The side of the map, in metres.
pub const SPAN: f32 = 120_000.0;
/// The height of the lakes, in metres.
pub const WATER: f32 = 300.0;
/// The points along a side.
const POINTS: usize = 449;
const CELL: f32 = SPAN / (POINTS - 1) as f32;

/// Smooth, from about -0.7 to 0.7.
fn noise(point: Vec2, seed: u32) -> f32 {
    let cell = point.floor();
    let within = point - cell;
    let ramp = |corner: Vec2| {
        let at = (cell + corner).as_ivec2().as_uvec2();
        let hash =
            (at.x.wrapping_mul(0x9e37_79b1) ^ at.y.wrapping_mul(0x85eb_ca6b)).wrapping_add(seed);
        let hash = (hash ^ (hash >> 15)).wrapping_mul(0x2c1b_3c6d);
        Vec2::from_angle((hash >> 16) as f32 * 0.01).dot(within - corner)
    };
    let ease = within * within * (3.0 - 2.0 * within);
    let row = |y: f32| ramp(vec2(0.0, y)) * (1.0 - ease.x) + ramp(vec2(1.0, y)) * ease.x;
    row(0.0) * (1.0 - ease.y) + row(1.0) * ease.y
}

/// `point` is in kilometres from the middle.
fn height(point: Vec2, seed: u32) -> f32 {
    let point = point - vec2(15.0, 3.0);
    let ranges = (0.42 + 1.3 * noise(point / 38.0 + 0.37, seed)).clamp(0.0, 1.0);
    let octave = |index: u32| {
        let frequency = 2.1f32.powi(index as i32);
        let turned = Vec2::from_angle(index as f32).rotate(point);
        (0.3 - noise(turned * frequency / 11.0, seed.wrapping_add(index + 1)).abs()) / frequency
    };
    let ridges: f32 = (0..5).map(octave).sum();
    let basins = noise(point / 9.0 + 0.5, seed.wrapping_add(9));
    WATER + 20.0 + 330.0 * basins + 1300.0 * ranges * ranges + ridges * (1000.0 + 1700.0 * ranges)
}

pub struct Terrain {
    /// Row by row, in metres.
    heights: Vec<f32>,
}

impl Terrain {
    pub fn new(seed: u32) -> Self {
        Self {
            heights: (0..POINTS * POINTS)
                .map(|index| height(Self::point(index) / 1000.0, seed))
                .collect(),
        }
    }

    /// In metres from the middle.
    fn point(index: usize) -> Vec2 {
        vec2((index % POINTS) as f32, (index / POINTS) as f32) * CELL - 0.5 * SPAN
    }

    /// The nearest point of the drawn triangles that is above or below a position.
    pub fn surface(&self, position: DVec3) -> DVec3 {
        let half = DVec3::splat(0.499 * f64::from(SPAN));
        let offset = (position - CENTER).clamp(-half, half);
        let cells = (offset.as_vec3().xz() + 0.5 * SPAN) / CELL;
        let first = cells.y as usize * POINTS + cells.x as usize;
        let [a, b, c, d] =
            [0, 1, POINTS, POINTS + 1].map(|step| self.heights[first + step].max(WATER));
        let Vec2 { x, y } = cells.fract();
        let height = match x + y < 1.0 {
            true => a + (b - a) * x + (c - a) * y,
            false => d + (c - d) * (1.0 - x) + (b - d) * (1.0 - y),
        };
        CENTER + offset.with_y(height.into())
    }

    /// The summits (true) and the hollows (false) that stand out for 2 km around.
    pub fn extremes(&self) -> impl Iterator<Item = (DVec3, bool)> {
        const REACH: usize = 8;
        let inner = || REACH..POINTS - REACH;
        inner().flat_map(move |row| inner().map(move |column| row * POINTS + column)).filter_map(
            |index| {
                let own = self.heights[index];
                let is_summit = own > self.heights[index + 1];
                let is_beaten = |other: &f32| if is_summit { *other > own } else { *other < own };
                let starts = (0..=2 * REACH).map(|row| index + row * POINTS - REACH * (POINTS + 1));
                let mut around = starts.flat_map(|start| &self.heights[start..=start + 2 * REACH]);
                let Vec2 { x, y } = Self::point(index);
                (!around.any(is_beaten)).then(|| (CENTER + DVec3::from(vec3(x, own, y)), is_summit))
            },
        )
    }

    /// The position and the normal.
    fn vertex(&self, index: usize) -> [Vec3; 2] {
        let rise = |step: usize| {
            let [before, after] =
                [index.checked_sub(step), Some(index + step)].map(|own| self.heights.get(own?));
            let is_inner = (1..POINTS - 1).contains(&(index % POINTS));
            before.zip(after).filter(|_| is_inner).map_or(0.0, |(before, after)| after - before)
        };
        let Vec2 { x, y } = Self::point(index);
        [vec3(x, self.heights[index], y), vec3(-rise(1), 2.0 * CELL, -rise(POINTS)).normalize()]
    }
}

pub struct TerrainRenderer {
    pipeline: wgpu::RenderPipeline,
    uniform: wgpu::Buffer,
    group: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
}

impl TerrainRenderer {
    pub fn new(gpu: &Gpu, terrain: &Terrain) -> Self {
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<[Vec3; 2]>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        };
        let shader = include_str!("terrain.wgsl");
        let pipeline = gpu.pipeline(
            shader,
            "fragment",
            &[Some(layout)],
            Stage::COLOR.into(),
            Some(Stage::DEPTH),
        );
        let vertices: Vec<_> = (0..POINTS * POINTS).map(|index| terrain.vertex(index)).collect();
        let cells = (0..POINTS * (POINTS - 1)).filter(|index| index % POINTS < POINTS - 1);
        let triangles =
            |first: usize| [0, POINTS, 1, 1, POINTS, POINTS + 1].map(|step| (first + step) as u32);
        let indices: Vec<_> = cells.map(triangles).collect();
        let buffer = |contents, usage| {
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let uniform = gpu.uniform(6 * 16);
        Self {
            group: gpu.bind(&pipeline, [uniform.as_entire_binding()]),
            vertices: buffer(bytemuck::cast_slice(&vertices), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&indices), wgpu::BufferUsages::INDEX),
            pipeline,
            uniform,
        }
    }

    /// The haze thins as the camera's `distance` grows.
    pub fn aim(&self, gpu: &Gpu, camera: &Camera, haze: Color, distance: f32) {
        let eye = (camera.position() - CENTER).as_vec3().extend(WATER);
        let haze = Vec4::from(haze).with_w(25_000.0 + 4.0 * distance);
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&camera.clip_from_relative()));
        gpu.queue.write_buffer(&self.uniform, 64, bytemuck::cast_slice(&[eye, haze]));
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..(self.indices.size() / 4) as u32, 0, 0..1);
    }
}

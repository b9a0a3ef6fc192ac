//! Instance matrices from the SIMD kernels, for
//! [`Orienting::Matrices`](crate::Orienting::Matrices).

use billboard_core::internal::{Block, Features, LookAxes, PlaybackInternals, State};
use billboard_core::{Batch, Camera, Matrix3x4, Mode, Orientation, Placement, Playback};
use glam::{DVec3, Vec3};

use super::context::Frame;
use super::records::SpanFlags;
use super::source::{Data, Source};
use crate::assets::variant::Uses;
use crate::device::gpu::Gpu;
use crate::device::layout::Texel;
use crate::options::Orienting;

/// A run of billboards that turn alike, as the kernels take them: position, size, roll and axis.
#[derive(Debug, Default)]
pub struct Orienter {
    columns: [Vec<f32>; 9],
    /// The run's orientation, and whether it has axes.
    run: (Orientation, bool),
    matrices: Vec<Matrix3x4>,
}

/// A CPU particle as an [`Orientation`] takes it.
pub struct PlacedParticle {
    pub orientation: Orientation,
    pub axes: LookAxes,
    pub placement: Placement,
    pub state: State,
    /// In the world.
    pub velocity: Vec3,
}

pub fn placed_particles(
    playback: &Playback,
    emitter: usize,
    eye: DVec3,
) -> impl Iterator<Item = PlacedParticle> {
    let compiled = &playback.compiled().emitters[emitter];
    let space = playback.space(compiled.storage.is_local);
    let own = playback.effect().emitters[emitter].look.orientation;
    let styling = playback.styling(&compiled.bindings);
    let follows_velocity = matches!(own.mode, Mode::Velocity { .. });
    playback.blocks(emitter).iter().flat_map(Block::states).map(move |mut state| {
        state.position += compiled.params.wrapping(state.position - space.to_local(eye));
        let particle = space.particle(playback.compiled(), emitter, &state, styling);
        let size = particle.size * f32::from(state.is_alive());
        let placement = Placement::at(particle.position).size(size).roll(particle.roll);
        let axes = space.look_axes(compiled, &state);
        let target = own.target.map(|target| {
            let offset =
                axes.rotation.as_dquat() * target * f64::from(axes.side * space.scale.abs());
            playback.position() + offset
        });
        let velocity = space.vector_to_world(state.velocity);
        PlacedParticle {
            orientation: own.target(target),
            axes,
            placement: placement.axis(follows_velocity.then_some(velocity)),
            state,
            velocity,
        }
    })
}

impl Orienter {
    /// If the view asks for it, orients the sources that fit, and points them at their matrices.
    pub fn orient(&mut self, gpu: &Gpu, frame: &Frame<'_>, sources: &mut [Source<'_>]) -> &[Texel] {
        let Frame { scene, ref camera, view, .. } = *frame;
        // Spans follow them in the same texture.
        let room = gpu.capabilities.data_texels() / 8 * 7;
        self.matrices.clear();
        if view.options.orienting == Orienting::Shader {
            return &[];
        }
        for source in sources {
            let first_matrix = 3 * self.matrices.len() as u32;
            match source.data {
                _ if source.variant.uses.contains(Uses::DETAILS) => continue,
                _ if source.style.is_mesh || first_matrix + 3 * source.count > room => continue,
                // The kernels know only the world's axes.
                Data::Particles { playback, emitter }
                    if source.variant.uses.contains(Uses::MODES)
                        && playback.compiled().emitters[emitter as usize]
                            .has(Features::TURNS_LOOK) =>
                {
                    continue;
                }
                Data::Particles { playback, emitter } => {
                    for particle in placed_particles(playback, emitter as usize, camera.position())
                    {
                        self.push(camera, &particle.orientation, particle.placement);
                    }
                }
                Data::Billboards(page) => {
                    for stored in
                        page.owners.iter().map(|owner| scene.billboards.entries.get((*owner)?).ok())
                    {
                        match stored.map(|stored| &stored.billboard) {
                            Some(billboard) => self.push(
                                camera,
                                &billboard.look.orientation,
                                billboard.placement(),
                            ),
                            None => {
                                self.push(camera, &self.run.0.clone(), Placement::at(DVec3::ZERO))
                            }
                        }
                    }
                }
                _ => continue,
            }
            self.flush(camera);
            source.first_matrix = first_matrix;
            source.variant = source.variant.with(Uses::MATRICES);
            source.flags |= SpanFlags::HAS_MATRICES;
        }
        bytemuck::cast_slice(&self.matrices)
    }

    fn push(&mut self, camera: &Camera, orientation: &Orientation, placement: Placement) {
        if self.run != (*orientation, placement.axis.is_some()) {
            self.flush(camera);
            self.run = (*orientation, placement.axis.is_some());
        }
        let at = (placement.position - camera.position()).as_vec3();
        let size = placement.size;
        let axis = placement.axis.unwrap_or_default();
        let values = [at.x, at.y, at.z, size.x, size.y, placement.roll, axis.x, axis.y, axis.z];
        self.columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
    }

    fn flush(&mut self, camera: &Camera) {
        let [x, y, z, width, height, roll, axis_x, axis_y, axis_z] = &self.columns;
        let batch = Batch::new(x, y, z).sizes(width, height).rolls(roll).anchor(camera.position());
        let batch = if self.run.1 { batch.axes(axis_x, axis_y, axis_z) } else { batch };
        let start = self.matrices.len();
        self.matrices.resize(start + batch.len(), Matrix3x4::default());
        let written = batch.matrices(&self.run.0, camera, &mut self.matrices[start..]);
        debug_assert!(written.is_ok(), "the columns grow together");
        self.columns.iter_mut().for_each(Vec::clear);
    }
}

//! Finds where an effect's particles go, by playing a thin copy on the CPU.

use billboard_gpu::glam::{BVec3, Vec3};
use billboard_gpu::{Effect, Mode, Particle, Result, Simulation, SizeUnit};

use super::player::Setup;
use super::stand_ins::playable;
use super::timing::Timing;

const MOMENTS: u32 = 24;
const MOST_PARTICLES: u32 = 1500;
/// The share of the visible area on each side that may lie outside.
const STRAYS: f32 = 0.008;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub min: Vec3,
    pub max: Vec3,
}

impl Extent {
    pub fn around(points: impl Iterator<Item = Vec3>) -> Option<Self> {
        let each = points.map(|point| Self { min: point, max: point });
        each.reduce(|a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) })
    }

    /// The bits of an index choose the far end of X, Y and Z.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|index| {
            Vec3::select(BVec3::from([1, 2, 4].map(|bit| index & bit != 0)), self.max, self.min)
        })
    }
}

struct Blob {
    center: Vec3,
    /// From the centre, along each axis.
    reach: Vec3,
    weight: f32,
}

impl Blob {
    fn of(particle: &Particle, effect: &Effect) -> Self {
        let emitter = &effect.emitters[particle.emitter];
        let in_world = emitter.look.size_unit == SizeUnit::World;
        let radius = if in_world { 0.5 * particle.size.max_element() } else { 0.0 };
        let is_drawn = emitter.visible || emitter.trail.is_some();
        let weight = f32::from(is_drawn) * particle.color.a.max(0.01) * radius.max(1e-3);
        let reach = match emitter.look.orientation.mode {
            // Such as a ring on the ground, which has no height.
            Mode::Fixed(turn) if emitter.mesh.is_none() => {
                let normal = turn.normalize() * Vec3::Z;
                (Vec3::ONE - normal * normal).max(Vec3::ZERO).map(f32::sqrt) * radius
            }
            _ => Vec3::splat(radius),
        };
        Self { center: particle.position.as_vec3(), reach, weight }
    }
}

/// How far blobs reach in a direction, without the strays.
fn reach(blobs: &mut [Blob], direction: Vec3) -> Option<f32> {
    let edge = |blob: &Blob| blob.center.dot(direction) + blob.reach.dot(direction.abs());
    blobs.sort_unstable_by(|a, b| edge(b).total_cmp(&edge(a)));
    let mut allowed = STRAYS * blobs.iter().map(|blob| blob.weight).sum::<f32>();
    let last_stray = |blob: &&Blob| {
        allowed -= blob.weight;
        allowed < 0.0
    };
    blobs.iter().find(last_stray).map(edge)
}

pub struct Survey {
    pub extent: Extent,
    /// When there is most to see, in seconds.
    pub best_time: f32,
}

impl Survey {
    pub fn of(setup: &Setup) -> Self {
        let extent = Extent { min: Vec3::new(-1.5, 0.0, -1.5), max: Vec3::new(1.5, 2.5, 1.5) };
        Self::play(setup).ok().flatten().unwrap_or(Self { extent, best_time: 1.0 })
    }

    fn play(setup: &Setup) -> Result<Option<Self>> {
        let mut effect = playable(&setup.effect);
        for emitter in &mut effect.emitters {
            emitter.capacity = Some(emitter.capacity.unwrap_or(u32::MAX).min(MOST_PARTICLES));
        }
        let (start, end) = Timing::of(&effect).typical();
        let mut simulation = Simulation::new();
        let id = simulation.spawn(&effect, Vec3::ZERO)?;
        simulation.playback_mut(id)?.set_seed(setup.seed);

        let mut blobs = Vec::new();
        let mut points = Vec::new();
        let mut best = (0.0, end);
        for moment in 0..MOMENTS {
            let time = start + (end - start) * (moment as f32 + 0.5) / MOMENTS as f32;
            let (position, rotation) = setup.motion.pose(0.3 * f64::from(moment));
            let playback = simulation.playback_mut(id)?;
            playback.teleport(position)?;
            playback.seek(time.into())?;
            simulation.advance(0.0)?;
            let mut light = 0.0;
            for particle in simulation.playback(id)?.particles() {
                let blob = Blob::of(&particle, &effect);
                light += blob.weight * Vec3::from(particle.color).max_element().min(2.0);
                blobs.push(blob);
            }
            best = if light > best.0 { (light, time) } else { best };
            let of_ribbons = effect.ribbons.iter().flat_map(|own| own.points.iter().copied());
            let of_strips =
                effect.strips.iter().flat_map(|own| [Some(own.point), own.second_point]);
            points
                .extend(of_ribbons.chain(of_strips.flatten()).map(|own| position + rotation * own));
            points.extend(setup.motion.moves().then_some(position));
        }
        // What stays above the floor is cut off by it, however large it is.
        let is_above = blobs.iter().all(|blob| blob.center.y > -0.1)
            && effect.emitters.iter().any(|own| own.look.soft > 0.0 || !own.colliders.is_empty());
        let lowest = Vec3::MIN.with_y(if is_above { 0.0 } else { f32::MIN });
        for sign in [-1.0, 1.0] {
            let [x, y, z] = Vec3::AXES.map(|axis| reach(&mut blobs, sign * axis));
            if let (Some(x), Some(y), Some(z)) = (x, y, z) {
                points.push((sign * Vec3::new(x, y, z)).max(lowest));
            }
        }
        Ok(Extent::around(points.into_iter()).map(|extent| Self { extent, best_time: best.1 }))
    }
}

//! What is stored of a particle.

use glam::Vec3;

/// The lowest bit of an id, which is set once the particle has stuck to a collider.
pub const STUCK: u32 = 1;

/// All that is stored of a particle, apart from its trail and its birth number.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// In simulation space.
    pub position: Vec3,
    /// In simulation space.
    pub velocity: Vec3,
    /// Seconds.
    pub age: f32,
    /// The source of its random numbers, above the [`STUCK`] bit.
    pub id: u32,
    /// Inherited or set by a behaviour.
    pub tint: Vec3,
}

// A packed particle is these one after another, as far as it needs them, and then its trail.
crate::record! {
    /// The first texel of a packed particle.
    pub struct ParticlePlace {
        position: Vec3,
        /// Negative in an empty slot.
        age: f32,
    }

    /// The second texel of a packed particle.
    pub struct ParticleMotion {
        velocity: Vec3,
        id: u32,
    }

    /// The third texel of a packed particle whose storage has extras.
    pub struct ParticleExtras {
        tint: Vec3,
        /// Counts the emitter's births.
        number: u32,
    }

    /// A past position in a particle's ring of them.
    pub struct TrailPoint {
        position: Vec3,
    }
}

impl State {
    /// Reads a packed particle.
    pub fn unpack(texels: &[crate::record::Texel], has_extras: bool) -> Self {
        let ParticlePlace { position, age } = ParticlePlace::decode(texels);
        let ParticleMotion { velocity, id } = ParticleMotion::decode(&texels[1..]);
        let tint = if has_extras { ParticleExtras::decode(&texels[2..]).tint } else { Vec3::ONE };
        Self { position, velocity, age, id, tint }
    }
}

//! What is stored of a particle.

use glam::{Quat, Vec3};

use crate::record::Texel;
use crate::values::ENDLESS;

/// The lowest bit of an id, which is set once the particle has stuck to a collider.
pub const STUCK: u32 = 1;

crate::tags! {
    /// A texel that only the particles of some emitters have.
    pub enum Extra: EXTRA {
        Tint,
        Factors,
        Clocks,
        Rotation,
        Anchor,
        Drift,
    }
}

/// The bits that [`Extras`] has for each.
pub const EXTRA_BITS: u32 = 4;
/// The texels that every particle has.
const FIRST_EXTRA: u32 = 2;

/// For each [`Extra`], its texel in a packed particle, or zero if there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras(u32);

crate::word_member!(Extras, |extras| extras.0, Extras);

impl Extras {
    /// Those whose conditions hold.
    pub(crate) fn when<const N: usize>(conditions: [(bool, Extra); N]) -> Self {
        let present = conditions.into_iter().filter(|pair| pair.0).zip(FIRST_EXTRA..);
        Self(present.map(|((_, extra), texel)| texel << (extra as u32 * EXTRA_BITS)).sum())
    }

    /// Where it is in a packed particle.
    #[inline]
    pub fn texel(self, extra: Extra) -> Option<usize> {
        let texel = self.0 >> (extra as u32 * EXTRA_BITS) & ((1 << EXTRA_BITS) - 1);
        (texel > 0).then_some(texel as usize)
    }

    /// Whether there is any but the tint.
    pub fn exceed_tint(self) -> bool {
        self.0 >> EXTRA_BITS != 0
    }

    /// The texels of a packed particle before its trail.
    pub fn head_texels(self) -> u32 {
        let all = (0..u32::BITS).step_by(EXTRA_BITS as usize);
        let last = all.map(|shift| self.0 >> shift & ((1 << EXTRA_BITS) - 1)).max();
        last.map_or(0, |texel| texel + 1).max(FIRST_EXTRA)
    }
}

/// What decides how a particle looks. Members that it does not store have neutral values.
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
    /// Inherited, given at birth, or set by a behaviour.
    pub tint: Vec3,
    /// Counts its emitter's births.
    pub number: u32,
    /// Given at birth.
    pub factors: ParticleFactors,
    /// When it rested and died.
    pub clocks: ParticleClocks,
    /// That of the effect or the burst at its birth, in simulation space.
    pub rotation: Quat,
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

    /// [`Extra::Tint`].
    pub struct ParticleTint {
        tint: Vec3,
        /// Counts the emitter's births.
        number: u32,
    }

    /// [`Extra::Factors`]. Each multiplies what the emitter says.
    pub struct ParticleFactors {
        opacity: f32,
        size: f32,
        life: f32,
    }

    /// [`Extra::Clocks`].
    pub struct ParticleClocks {
        /// The seconds for which it has not spun.
        rested: f32,
        /// Its age at death, if only its trail is left; otherwise `ENDLESS`.
        died_at: f32,
    }

    /// [`Extra::Rotation`].
    pub struct ParticleRotation {
        rotation: Quat,
    }

    /// [`Extra::Anchor`].
    pub struct ParticleAnchor {
        /// Where it has stuck, in the collider's own coordinates.
        point: Vec3,
        /// That collider's key, or zero.
        collider: u32,
    }

    /// [`Extra::Drift`].
    pub struct ParticleDrift {
        /// The part of its stored velocity that is not its own.
        velocity: Vec3,
    }

    /// A past position in a particle's ring of them.
    pub struct TrailPoint {
        position: Vec3,
    }
}

impl ParticleFactors {
    pub(crate) const ONE: Self = Self { opacity: 1.0, size: 1.0, life: 1.0 };
}

impl ParticleClocks {
    pub(crate) const AT_BIRTH: Self = Self { rested: 0.0, died_at: ENDLESS };
}

impl State {
    /// Reads a packed particle, given a function for its texels.
    #[inline]
    pub fn unpack(extras: Extras, texel: impl Fn(usize) -> Texel) -> Self {
        let ParticlePlace { position, age } = ParticlePlace::decode(&[texel(0)]);
        let ParticleMotion { velocity, id } = ParticleMotion::decode(&[texel(1)]);
        let extra = |extra| extras.texel(extra).map(|index| [texel(index)]);
        Self {
            position,
            velocity,
            age,
            id,
            tint: extra(Extra::Tint).map_or(Vec3::ONE, |own| ParticleTint::decode(&own).tint),
            number: extra(Extra::Tint).map_or(0, |own| ParticleTint::decode(&own).number),
            factors: extra(Extra::Factors)
                .map_or(ParticleFactors::ONE, |own| ParticleFactors::decode(&own)),
            clocks: extra(Extra::Clocks)
                .map_or(ParticleClocks::AT_BIRTH, |own| ParticleClocks::decode(&own)),
            rotation: extra(Extra::Rotation)
                .map_or(Quat::IDENTITY, |own| ParticleRotation::decode(&own).rotation),
        }
    }

    /// Whether it is more than an empty slot, or a trail that plays out.
    pub fn is_alive(&self) -> bool {
        self.age >= 0.0 && self.clocks.died_at == ENDLESS
    }
}

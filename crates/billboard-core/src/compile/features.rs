//! What an emitter uses, and which fast paths allow that.

use crate::state::{Extra, Extras};

crate::flags! {
    /// What an emitter uses beyond plain births and constant forces.
    pub struct Features: FEATURE {
        LOCAL_SPACE,
        RANDOM_LIFE,
                SPEED_CURVE,
        SPEED_LIMIT,
        BEHAVIOUR,
        EVENTS,
        SUB_EMITTER,
        /// Its parent lives in another space.
        OTHER_SPACE,
        HAS_CHILDREN,
        INHERITS_COLOR,
        REPLACES_OLDEST,
        /// One behind each particle.
        TRAIL,
        /// One ribbon through its particles.
        CHAIN,
        /// It turns by its velocity, which therefore never quite vanishes.
        KEEPS_HEADING,
        /// Its look uses the rotation that each particle had at birth.
        TURNED_AT_BIRTH,
        STOPS_SPINNING,
        TRAIL_PLAYS_OUT,
        RIDES,
        ALWAYS_SHOWN,
        /// Its particles take a tint and a rotation from a burst, and pass them on.
        POOLED,
        /// Parameters drive how its particles start.
        BOUND_BIRTHS,
        /// They also drive a life, size or colour that each particle keeps.
        KEEPS_FACTORS,
        FLAT,
        WRAPS,
        FAN,
        /// Its shape is stretched, or has a concentration.
        RESHAPED,
        /// Forces that vary, or that do more than accelerate by position.
        RARE_FORCES,
        /// Its own forces carry it, and its stored velocity includes that.
        DRIFTS,
        SIZED_COLLISIONS,
    }
}

crate::flags! {
    /// What sets its particles' looks apart, beyond curves of size and colour over life. None of it
    /// changes how they move.
    pub struct Traits: TRAIT {
        RANDOM_SIZE,
        RANDOM_COLOR,
        /// Roll or spin.
        ROLL,
        SPIN_CURVE,
        /// Colour or size by speed.
        BY_SPEED,
        MESH,
        /// A mesh that rolls about a random axis.
        TUMBLES,
        TWO_SIZES,
        TWO_COLORS,
        HUE,
        ANGLE_CURVE,
        /// Pitch or yaw.
        TILTS,
        ALIGNS,
        /// A mesh whose depth is not its width.
        DEEP,
    }
}

impl Traits {
    /// Those that read the emitter's [`AppearanceDetails`](super::appearance::AppearanceDetails).
    pub const DETAILS: Self = Self::all_of(&[
        Self::TWO_SIZES,
        Self::TWO_COLORS,
        Self::HUE,
        Self::ANGLE_CURVE,
        Self::TILTS,
        Self::ALIGNS,
        Self::DEEP,
    ]);
}

impl Features {
    /// Those that leave a particle's motion to its start and to the forces and colliders of a step.
    const OF_BIRTH: Self = Self::all_of(&[
        Self::LOCAL_SPACE,
        Self::RANDOM_LIFE,
        Self::SUB_EMITTER,
        Self::INHERITS_COLOR,
        Self::FLAT,
        Self::FAN,
        Self::RESHAPED,
        Self::KEEPS_HEADING,
    ]);

    /// What the ballistic kernels allow.
    pub(crate) const BALLISTIC: Self = Self::OF_BIRTH;

    /// What the bounds take into account. With any other feature they are infinite.
    pub(crate) const BOUNDED: Self = Self::all_of(&[
        Self::OF_BIRTH,
        Self::SPEED_CURVE,
        Self::SPEED_LIMIT,
        Self::EVENTS,
        Self::HAS_CHILDREN,
        Self::REPLACES_OLDEST,
        Self::TRAIL,
        Self::TURNED_AT_BIRTH,
        Self::STOPS_SPINNING,
        Self::TRAIL_PLAYS_OUT,
        Self::RIDES,
        Self::ALWAYS_SHOWN,
        Self::POOLED,
        Self::BOUND_BIRTHS,
        Self::KEEPS_FACTORS,
        Self::RARE_FORCES,
        Self::CHAIN,
        Self::DRIFTS,
        Self::SIZED_COLLISIONS,
    ]);

    /// What can be drawn from position and age alone.
    pub const PLAIN: Self = Self::all_of(&[
        Self::SPEED_CURVE,
        Self::SPEED_LIMIT,
        Self::EVENTS,
        Self::SUB_EMITTER,
        Self::HAS_CHILDREN,
        Self::TRAIL,
        Self::ALWAYS_SHOWN,
        Self::FLAT,
        Self::FAN,
        Self::RESHAPED,
        Self::BOUND_BIRTHS,
        Self::RARE_FORCES,
    ]);

    /// What takes a look's directions out of the world's axes.
    pub const TURNS_LOOK: Self = Self::all_of(&[Self::LOCAL_SPACE, Self::TURNED_AT_BIRTH]);

    /// What each particle has to store for these.
    pub(super) fn extras(self) -> Extras {
        let any = |features| self.intersects(features);
        let has_factors = any(Self::POOLED | Self::KEEPS_FACTORS);
        Extras::when([
            (
                any(Self::BEHAVIOUR | Self::INHERITS_COLOR | Self::REPLACES_OLDEST) || has_factors,
                Extra::Tint,
            ),
            (has_factors, Extra::Factors),
            (any(Self::STOPS_SPINNING | Self::TRAIL_PLAYS_OUT), Extra::Clocks),
            (
                any(Self::TURNED_AT_BIRTH) || self.contains(Self::POOLED | Self::HAS_CHILDREN),
                Extra::Rotation,
            ),
            (any(Self::RIDES), Extra::Anchor),
            (any(Self::DRIFTS), Extra::Drift),
        ])
    }
}

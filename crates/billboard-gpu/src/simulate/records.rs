//! The records of a frame's plan and of its results, beside those that the core declares.

use billboard_core::internal::{
    CompiledEffect, CompiledEmitter, Features, ForceField, ForceKind, Plan, SolidKind, Step, Traits,
};
use billboard_core::{Range, Solid, flags, record};
use glam::{Quat, Vec3, Vec4};

use crate::device::layout::uniform;

/// The word of the counters that counts events. `StepCounters` follow from the next texel on.
pub const EVENT_COUNTER: u32 = 0;

/// How much of the step shader an emitter needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SimVariant {
    /// Uniform forces, and no births.
    Ballistic,
    BallisticWithBirths,
    General,
}

impl SimVariant {
    pub const ALL: [Self; 3] = [Self::Ballistic, Self::BallisticWithBirths, Self::General];
}

flags! {
    /// What a step shader can be built without.
    pub struct StepUses: STEP {
        /// Births on a mesh or a list, in a reshaped shape, or in a fan.
        RARE_BIRTHS,
        SUB_EMITTERS,
        CHILDREN,
        TRAILS,
        CHAINS,
        EVENTS,
        BEHAVIOURS,
        FIELDS,
        NOISE,
        /// Forces that vary, or that do more than accelerate by position.
        RARE_FORCES,
        COLLIDERS,
        /// Colliders other than planes.
        SOLIDS,
        DISTANCE_FIELDS,
        DEPTH,
        MOVING_COLLIDERS,
        SIZED_COLLISIONS,
        HEADINGS,
        /// A change of scale, or a parent in another space.
        SPACES,
        /// Any but the tint.
        EXTRAS,
        HOLDS,
        FLAT,
        WRAPS,
        BOUND_BIRTHS,
        /// Rare parts of the appearance, where the step needs that.
        DETAILS,
    }
}

impl StepUses {
    /// Those that are the same in every step.
    pub fn of_emitter(emitter: &CompiledEmitter) -> Self {
        Self::when([
            (!emitter.shape.triangles.is_empty(), Self::RARE_BIRTHS),
            (emitter.has(Features::RESHAPED | Features::FAN), Self::RARE_BIRTHS),
            (emitter.has(Features::SUB_EMITTER), Self::SUB_EMITTERS),
            (emitter.has(Features::HAS_CHILDREN), Self::CHILDREN),
            (emitter.has(Features::TRAIL), Self::TRAILS),
            (emitter.has(Features::CHAIN), Self::CHAINS),
            (emitter.has(Features::EVENTS), Self::EVENTS),
            (emitter.has(Features::FLAT), Self::FLAT),
            (emitter.has(Features::WRAPS), Self::WRAPS),
            (emitter.has(Features::BOUND_BIRTHS), Self::BOUND_BIRTHS),
            (emitter.has(Features::SIZED_COLLISIONS), Self::SIZED_COLLISIONS),
            (emitter.has(Features::RARE_FORCES), Self::RARE_FORCES),
            (emitter.params.traits.intersects(Traits::DETAILS), Self::DETAILS),
            (emitter.storage.extras.exceed_tint(), Self::EXTRAS),
            (emitter.has(Features::ALWAYS_SHOWN), Self::HOLDS),
            (emitter.has(Features::OTHER_SPACE), Self::SPACES),
            (emitter.has(Features::KEEPS_HEADING), Self::HEADINGS),
            (emitter.has(Features::BEHAVIOUR), Self::BEHAVIOURS),
        ])
    }

    pub fn of_step(emitter: &CompiledEmitter, plan: &Plan, step: &Step) -> Self {
        let fields = &plan.fields[step.fields.clone()];
        let colliders = &plan.colliders[step.colliders.clone()];
        Self::of_emitter(emitter)
            | Self::when([
                (step.rescale != 1.0, Self::SPACES),
                (!fields.is_empty(), Self::FIELDS),
                (fields.iter().any(ForceField::is_rare), Self::RARE_FORCES),
                (fields.iter().any(|field| field.kind == ForceKind::CurlNoise), Self::NOISE),
                (!colliders.is_empty(), Self::COLLIDERS),
                (colliders.iter().any(|own| own.params.moves()), Self::MOVING_COLLIDERS),
                (colliders.iter().any(|own| own.params.kind != SolidKind::Plane), Self::SOLIDS),
                (
                    colliders.iter().any(|own| own.params.kind == SolidKind::Field),
                    Self::DISTANCE_FIELDS,
                ),
                (colliders.iter().any(|own| own.params.kind == SolidKind::Depth), Self::DEPTH),
            ])
    }

    /// No less than an effect's steps use, unless its scene has forces or colliders, or its own
    /// colliders move.
    pub fn of_effect(effect: &CompiledEffect) -> Self {
        let influences = effect.source.emitters.iter().map(|emitter| {
            let solids = || emitter.colliders.iter().map(|own| &own.solid);
            Self::when([
                (
                    emitter.forces.len() + emitter.varying_forces.len() > 0,
                    Self::FIELDS | Self::NOISE,
                ),
                (!emitter.colliders.is_empty(), Self::COLLIDERS | Self::SOLIDS),
                (solids().any(|own| matches!(own, Solid::DistanceField(_))), Self::DISTANCE_FIELDS),
                (solids().any(|own| matches!(own, Solid::Depth { .. })), Self::DEPTH),
            ])
        });
        effect.emitters.iter().map(Self::of_emitter).chain(influences).collect()
    }
}

flags! {
    pub struct WorkFlags: WORK {
        FIRST_REGION,
        EXTRAS,
        SUB_EMITTER,
        REPLACES_OLDEST,
        /// Whether the particles in slots that are not open are removed.
        EVICTS,
        /// Whether events go to the host.
        REPORTS,
        /// Which of two [`BirthTotal`]s to read, and whether neither has been written yet.
        ODD_TURN,
        FIRST_TURN,
    }
}

record! {
    /// One step of one region of an emitter's slots.
    pub struct SlotWork {
        first_job: u32,
        /// In the pool.
        address: u32,
        slots: u32,
        /// How many of them have been written before.
        written: u32,

        /// In the table.
        emitter: u32,
        flags: WorkFlags,
        /// How many of the slots are open to births.
        open: u32,
        /// The word at which its [`StepCounters`] start.
        counters: u32,

        acceleration: Vec3,
        drag: f32,

        /// Added to positions, because the origin has moved.
        shift: Vec3,
        dt: f32,

        life: Range,
        /// Of its [`StepBirths`] in the plan, unless the step is ballistic.
        details: u32,
        /// Texels per particle.
        stride: u32,
    }

    /// The scheduled births of a step. In a general step, [`StepDetails`] follow.
    pub struct StepBirths {
        count: u32,
        first_number: u32,
        runs: u32,
        run_count: u32,
    }

    /// All else that a general step needs. Its lists are in the plan.
    pub struct StepDetails {
        links: u32,
        link_count: u32,
        /// A sub-emitter's own, in the scratch buffer.
        spawns: u32,
        trigger_room: u32,

        fields: u32,
        field_count: u32,
        colliders: u32,
        collider_count: u32,

        /// The effect's.
        rotation: Quat,
        origin: Vec3,
        time: f32,
        low_parameters: Vec4,
        high_parameters: Vec4,
        /// In the pool.
        birth_totals: u32,
        /// Multiplies positions and velocities, because the unit has changed.
        rescale: f32,
        /// Of the core's `ParentSpace` and `BirthFactors`, if it has them.
        parent_space: u32,
        factors: u32,
        /// As in the core's `Step`.
        wrap_center: Vec3,
        since_frame: f32,
        /// The time again, exactly.
        seconds: u32,
        fraction: f32,
        /// The coordinates of its mesh's vertices in the table; zero at rest.
        deformation: u32,
    }

    /// Where a sub-emitter takes triggers in this step. It follows the core's `ChildLink`.
    pub struct ChildStep {
        spawns: u32,
        trigger_room: u32,
        counters: u32,
    }

    /// It follows the core's `ColliderParams`.
    pub struct ColliderResources {
        /// A terrain's or a field's in the table, or a `SeenCamera` in the plan.
        samples: u32,
    }

    /// The births so far of a sub-emitter that replaces its oldest.
    pub struct BirthTotal {
        births: u32,
    }

    /// What happened in one step of one emitter.
    pub struct StepCounters {
        /// Attempts to take a birth, which can exceed the births.
        claimed: u32,
        died: u32,
        replaced: u32,
        /// Of its parent, including those that found no room.
        triggers: u32,
    }

    /// A collision or a death.
    pub struct EventReport {
        position: Vec3,
        /// Those of its step, which names the step.
        counters: u32,
        velocity: Vec3,
        id: u32,
        normal: Vec3,
        /// Its key, or zero for a death.
        collider: u32,
    }
}

uniform! {
    /// The work of one dispatch.
    pub struct DispatchUniform {
        first_work: u32 => "u32",
        work_count: u32 => "u32",
        jobs: u32 => "u32",
        event_room: u32 => "u32",
        /// In one record.
        fewest_jobs: u32 => "u32",
        most_jobs: u32 => "u32",
        padding: [u32; 2] => "vec2u",
    }
}

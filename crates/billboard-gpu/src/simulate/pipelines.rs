//! The step shader and its pipelines.

use std::sync::{Arc, Mutex, PoisonError};

use billboard_core::Result;
use billboard_core::internal::{
    BirthFactors, BirthRun, CORNER_BITS, CURL_WAVES, ChildLink, ColliderParams, DirectionKind,
    FIELD_STEPS, FIRST_CHILD_CHANNEL, ForceField, ForceKind, HALTED_SHARE, HEADING_SPEED,
    IMPACTS_PER_SECOND, MAX_IMPACTS, MAX_TICKS, MISS, ParentSpace, ParticleAnchor, ParticleClocks,
    ParticleDrift, ParticleFactors, ParticleMotion, ParticlePlace, ParticleRotation, ParticleTint,
    REST_TIME, ResponseKind, SAME_TIME, SKIN, STILL_SPEED, ShapeKind, ShapeParams, SolidKind,
    Spawn, SurfaceTriangle, TrailPoint, Traits, TriggerKind,
};
use billboard_shaders::internal::{common, simulate};

use super::records::*;
use super::seen::SeenCamera;
use crate::assets::functions::CustomWgsl;
use crate::device::bindings::{self, Binding};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::pipelines::Module;
use crate::device::wgsl::{Wgsl, constants};

fn curl_noise() -> String {
    let vector = |v: glam::Vec3| format!("vec3({:?}, {:?}, {:?})", v.x, v.y, v.z);
    let terms = CURL_WAVES.map(|wave| {
        let vectors = [wave.frequency, wave.amplitude].map(vector).join(", ");
        format!("curl_wave(Wave({vectors}, {:?}, {:?}), point, renewals)", wave.phase, wave.rate)
    });
    let sum = terms.join(" + ");
    format!("fn curl_noise(point: vec3f, renewals: f32) -> vec3f {{ return {sum}; }}\n")
}

pub fn source(is_general: bool, uses: StepUses, behaviours: &CustomWgsl) -> Wgsl {
    let wgsl = constants!(Wgsl::new(), MAX_IMPACTS, MISS, REST_TIME, SKIN, EVENT_COUNTER);
    let wgsl = constants!(wgsl, HALTED_SHARE, HEADING_SPEED, STILL_SPEED, SAME_TIME);
    constants!(wgsl, MAX_TICKS, IMPACTS_PER_SECOND, FIRST_CHILD_CHANNEL, FIELD_STEPS, CORNER_BITS)
        .constant("GENERAL", is_general)
        .switches::<StepUses>(uses.bits())
        .emitters(!Traits::when([(!uses.contains(StepUses::DETAILS), Traits::DETAILS)]))
        .uniform::<DispatchUniform>()
        .names::<WorkFlags>()
        .names::<ShapeKind>()
        .names::<DirectionKind>()
        .names::<ForceKind>()
        .names::<SolidKind>()
        .names::<ResponseKind>()
        .names::<TriggerKind>()
        .loaded::<ShapeParams>("table")
        .loaded::<SurfaceTriangle>("table")
        .loaded::<SlotWork>("plan")
        .loaded::<StepBirths>("plan")
        .loaded::<StepDetails>("plan")
        .loaded::<BirthRun>("plan")
        .loaded::<BirthFactors>("plan")
        .loaded::<ParentSpace>("plan")
        .loaded::<ChildLink>("plan")
        .loaded::<ChildStep>("plan")
        .loaded::<ForceField>("plan")
        .loaded::<ColliderParams>("plan")
        .loaded::<ColliderResources>("plan")
        .loaded::<SeenCamera>("plan")
        .stored::<ParticlePlace>("pool")
        .stored::<ParticleMotion>("pool")
        .stored::<ParticleTint>("pool")
        .stored::<ParticleFactors>("pool")
        .stored::<ParticleClocks>("pool")
        .stored::<ParticleRotation>("pool")
        .stored::<ParticleAnchor>("pool")
        .record::<ParticleDrift>()
        .stored::<ParticleDrift>("pool")
        .stored::<TrailPoint>("pool")
        .record::<BirthTotal>()
        .record::<Spawn>()
        .record::<EventReport>()
        .stored::<BirthTotal>("pool")
        .stored::<Spawn>("scratch")
        .stored::<EventReport>("scratch")
        .word_offsets::<StepCounters>()
        .word_offsets::<SlotWork>()
        .word_offsets::<BirthRun>()
        .files([common::JOBS, common::CUSTOM, simulate::STEP, simulate::BIRTH, simulate::SHAPES])
        .files([simulate::MOTION, simulate::DRAG, simulate::PUSH, simulate::COLLIDERS])
        .files([simulate::FIELD, simulate::DEPTH, simulate::EXTRAS, simulate::RIDING])
        .files([simulate::INTEGRATE, simulate::OFFSPRING, &curl_noise(), &behaviours.source()])
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct StepLayout;

impl CacheKey for StepLayout {
    type Made = wgpu::BindGroupLayout;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        use Binding::{Data, DynamicUniform, Storage};
        let entries = [DynamicUniform, Data, Data, Storage, Storage, Storage, Data];
        bindings::layout(gpu, "billboard step", wgpu::ShaderStages::COMPUTE, (0..).zip(entries))
    }
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct StepPipeline {
    variant: SimVariant,
    uses: StepUses,
    behaviours: CustomWgsl,
}

/// Once frames have asked for this many general pipelines, they make do with those that there are.
const MOST_ON_DEMAND: usize = 16;

/// The general pipelines that a device has, beside the one that does everything.
#[derive(Default)]
struct Specialised {
    uses: Vec<StepUses>,
    /// Whether the host preloads, and so wants no frame to compile.
    is_closed: bool,
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct SpecialisedKey;

impl CacheKey for SpecialisedKey {
    type Made = Arc<Mutex<Specialised>>;

    fn make(&self, _: &Gpu) -> Self::Made {
        Arc::default()
    }
}

fn with_specialised<T>(gpu: &Gpu, visit: impl FnOnce(&mut Specialised) -> T) -> T {
    visit(&mut gpu.get(&SpecialisedKey).lock().unwrap_or_else(PoisonError::into_inner))
}

impl StepPipeline {
    /// The one that can run any step.
    pub fn complete(behaviours: CustomWgsl) -> Self {
        Self { variant: SimVariant::General, uses: StepUses::all(), behaviours }
    }

    /// A small one that shows whether a device can simulate. The complete one takes several times
    /// as long to compile, and few scenes need it.
    pub fn probe() -> Self {
        Self::stock(SimVariant::General, StepUses::empty())
    }

    fn stock(variant: SimVariant, uses: StepUses) -> Self {
        let uses = match variant {
            SimVariant::Ballistic => StepUses::empty(),
            SimVariant::BallisticWithBirths => uses & StepUses::RARE_BIRTHS,
            SimVariant::General => uses,
        };
        Self { variant, uses, behaviours: CustomWgsl::no_behaviours() }
    }

    /// One that can run a dispatch, without its custom behaviours.
    pub fn choose(gpu: &Gpu, variant: SimVariant, uses: StepUses) -> Self {
        if variant != SimVariant::General {
            return Self::stock(variant, uses);
        }
        let chosen = with_specialised(gpu, |known| {
            if !known.is_closed && known.uses.len() < MOST_ON_DEMAND && !known.uses.contains(&uses)
            {
                known.uses.push(uses);
            }
            let covering = known.uses.iter().filter(|known| known.contains(uses));
            covering.min_by_key(|known| known.bits().count_ones()).copied()
        });
        Self::stock(variant, chosen.unwrap_or(StepUses::all()))
    }

    /// Compiles all that steps with these uses can take.
    pub fn preload(gpu: &Gpu, uses: StepUses, behaviours: CustomWgsl) -> Result<()> {
        gpu.get(&Self::complete(behaviours))?;
        gpu.get(&Self::stock(SimVariant::BallisticWithBirths, StepUses::empty()))?;
        for variant in SimVariant::ALL {
            gpu.get(&Self::stock(variant, uses))?;
        }
        with_specialised(gpu, |known| {
            known.is_closed = true;
            known.uses.retain(|known| *known != uses);
            known.uses.push(uses);
        });
        Ok(())
    }
}

impl CacheKey for StepPipeline {
    type Made = Result<wgpu::ComputePipeline>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let (entry, is_general) = match self.variant {
            SimVariant::Ballistic => ("step_ballistic", false),
            SimVariant::BallisticWithBirths => ("step_with_births", false),
            SimVariant::General => ("step_with_births", true),
        };
        let (what, fix) = match self.behaviours.is_empty() {
            true => ("compute shaders", "update the driver"),
            false => ("a custom behaviour", "simplify the custom WGSL"),
        };
        gpu.checked(what, fix, || {
            let layout = gpu.get(&StepLayout);
            let module = Module::new(
                gpu,
                "billboard step",
                source(is_general, self.uses, &self.behaviours),
                &[&layout],
            );
            module.compute(entry)
        })
    }

    fn is_obsolete(&self) -> bool {
        self.behaviours.is_obsolete()
    }
}

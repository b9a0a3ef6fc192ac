//! An effect with everything worked out that does not change while it plays.

use super::bindings::Bindings;
use super::emitter::CompiledEmitter;
use super::features::Features;
use crate::effect::{Budget, Effect, ParameterValue};
use crate::error::{Error, Result};
use crate::geometry::resolve::{MeshFile, with_triangles};
use crate::limits::MAX_EFFECT_BYTES;
use crate::record::Texel;
use crate::schedule::LONGEST_STEP;

/// Births are counted together for this fraction of their lifetime.
pub(crate) const BINS_PER_LIFE: usize = 16;

const TEXEL_BYTES: u64 = size_of::<Texel>() as u64;
pub(crate) const MOST_TEXELS: u64 = MAX_EFFECT_BYTES / TEXEL_BYTES;

/// A validated effect, lowered for the simulators.
#[derive(Debug)]
pub struct CompiledEffect {
    /// What it was compiled from.
    pub source: Effect,
    /// In the source's order.
    pub emitters: Vec<CompiledEmitter>,
    /// Those of each ribbon.
    pub ribbons: Vec<Bindings>,
    /// Those of each strip.
    pub strips: Vec<Bindings>,
    /// Those of all its emitters.
    pub(crate) features: Features,
    pub(crate) mesh_files: Vec<MeshFile>,
    pub(crate) prewarm: f64,
    pub(crate) budget: Budget,
    /// How far a particle can extend from its position, or a ribbon or a strip from the effect's.
    pub(crate) largest_part: f32,
    /// Emitter indices, parents before children.
    pub(crate) order: Vec<usize>,
    /// No particle descends from a birth longer ago than this, in seconds.
    pub(crate) horizon: f32,
    /// When the last scheduled birth is over, in seconds; infinite if never.
    pub(crate) emission_end: f64,
}

impl CompiledEffect {
    /// Validates and lowers an effect.
    pub fn new(effect: &Effect) -> Result<Self> {
        effect.validate()?;
        let mut mesh_files = Vec::new();
        let resolved = with_triangles(effect, &mut mesh_files)?;
        // Each emitter lowers these for itself.
        let Effect { space: _, pooled: _, budget, prewarm, emitters, ribbons, strips, parameters } =
            effect;
        let lower = |bindings| Bindings::new(bindings, parameters, false);
        let emitters: Vec<_> =
            (0..emitters.len()).map(|index| CompiledEmitter::new(&resolved, index)).collect();
        let mut order: Vec<_> = (0..emitters.len()).collect();
        order.sort_by_key(|&index| emitters[index].lineage.generation);

        // Strips, and ribbons alone, never end by themselves.
        let only_ribbons = emitters.is_empty() && !ribbons.is_empty();
        let earliest_end = if only_ribbons || !strips.is_empty() { f64::INFINITY } else { -1.0 };
        let ends = emitters.iter().map(|emitter| emitter.schedule.end());
        // Weather and what a parameter places can be in view wherever the effect itself is.
        let is_everywhere = emitters.iter().any(|emitter| emitter.has(Features::WRAPS))
            || parameters.iter().any(|own| matches!(own.initial, ParameterValue::Position(_)));
        let of_particles =
            emitters.iter().map(|emitter| emitter.look.margin(emitter.largest_size).world);
        let of_ribbons = ribbons
            .iter()
            .flat_map(|ribbon| ribbon.points.iter().map(|point| point.length() + ribbon.width));
        let of_strips = strips
            .iter()
            .map(|strip| strip.point.length().max(strip.second_point.unwrap_or_default().length()));
        let compiled = Self {
            budget: budget.sleep_after(budget.sleep_after.filter(|_| !is_everywhere)),
            largest_part: of_particles.chain(of_ribbons).chain(of_strips).fold(0.0, f32::max),
            source: effect.clone(),
            mesh_files,
            ribbons: ribbons.iter().map(|ribbon| lower(&ribbon.bindings)).collect(),
            strips: strips.iter().map(|strip| lower(&strip.bindings)).collect(),
            features: emitters.iter().map(|emitter| emitter.params.features).collect(),
            prewarm: f64::from(*prewarm),
            order,
            horizon: emitters.iter().map(|emitter| emitter.lineage.window).fold(0.0, f32::max),
            emission_end: ends.fold(earliest_end, f64::max),
            emitters,
        };
        compiled.check_size().map(|()| compiled)
    }

    /// Whether compiling this effect would give it again.
    pub(crate) fn is_of(&self, effect: &Effect) -> bool {
        self.source == *effect && !self.mesh_files.iter().any(MeshFile::has_changed)
    }

    fn check_size(&self) -> Result<()> {
        let texels = |(index, emitter): (usize, &CompiledEmitter)| {
            u64::from(self.expected_particles(index)) * u64::from(emitter.storage.texels())
        };
        let requested = self.emitters.iter().enumerate().map(texels).sum::<u64>() * TEXEL_BYTES;
        if requested <= MAX_EFFECT_BYTES {
            return Ok(());
        }
        Err(Error::Limit {
            what: "bytes of particles in one effect",
            limit: "MAX_EFFECT_BYTES",
            requested,
            fits: MAX_EFFECT_BYTES,
        })
    }

    /// About how many of an emitter's particles the schedule alone keeps alive, at most.
    pub fn expected_particles(&self, emitter: usize) -> u32 {
        let CompiledEmitter { lineage, params, .. } = &self.emitters[emitter];
        // The count of the living keeps a birth for up to two bins and a step longer than it lives.
        let window = lineage.window * (1.0 + 2.0 / BINS_PER_LIFE as f32) + LONGEST_STEP;
        let root_births = self.emitters[lineage.root].schedule.most_births_within(window.into());
        (root_births * lineage.alive_per_root).min(params.capacity.into()) as u32
    }

    /// Whether particles born under this effect can live on under the other.
    pub(crate) fn has_storage_of(&self, other: &Self) -> bool {
        let storage = |emitter: &CompiledEmitter| (emitter.lineage.parent, emitter.storage);
        self.emitters.iter().map(storage).eq(other.emitters.iter().map(storage))
    }
}

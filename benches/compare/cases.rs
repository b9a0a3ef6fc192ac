//! The list of cases. `docs/performance.md` describes them.

use anyhow::Result;
use billboard_examples::Gpu;
use billboard_gpu::{Effect, Orienting, Resolution};

use self::Method::{Frames, Kernel, Own, Update};
#[cfg(feature = "unreleased")]
use crate::labels::{self, Zoom};
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::workload::Workload;
use crate::{emitters, orient, pick, sort, startup, step};

/// How a case is timed.
#[derive(Clone, Copy)]
pub enum Method {
    /// By a function that needs no GPU.
    Kernel(fn(Pace) -> Result<Outcome>),
    /// As a CPU step and its upload.
    Update(fn() -> Workload),
    /// As whole frames.
    Frames(fn() -> Workload),
    /// By a function that needs one.
    Own(fn(&Gpu, Pace) -> Result<Outcome>),
}

/// Those that share a peer's case stand together, so that xtask runs the peer once for all.
pub const CASES: &[(&str, Method)] = &[
    ("orient-4k", Kernel(orient::few)),
    ("orient-1m", Kernel(|pace| orient::many(pace, 1 << 20))),
    ("orient-10m", Kernel(|pace| orient::many(pace, 10 << 20))),
    ("step-1m", Kernel(step::one_million)),
    ("step-10m", Kernel(step::ten_million)),
    ("sort-1m", Kernel(sort::one_million)),
    ("update-dust", Update(|| dust().on_cpu())),
    ("update-crowd", Update(|| crowd().on_cpu())),
    ("embers", Frames(embers)),
    ("embers-cpu", Frames(|| embers().on_cpu())),
    ("embers-splat", Frames(|| embers().viewed(|options| options.splat_size(10.0)))),
    ("embers-matrices", Frames(embers_with_matrices)),
    ("puffs", Frames(puffs)),
    ("puffs-half", Frames(|| at_half_resolution(puffs()))),
    ("variety", Frames(Workload::variety)),
    ("variety-cpu", Frames(|| Workload::variety().on_cpu())),
    ("softpuffs", Frames(|| Workload::of(emitters::soft_puffs(PUFFS)).beside("puffs", puffs()))),
    ("mixed", Frames(|| embers().and(emitters::soft_puffs(1)).beside("embers", embers()))),
    ("embers-local", Frames(|| beside_embers(emitters::embers_in_local_space()))),
    ("embers-axis", Frames(|| beside_embers(emitters::embers_about_an_axis()))),
    ("embers-spin", Frames(|| beside_embers(emitters::embers().spin(-360.0..=360.0)))),
    ("embers-life", Frames(|| beside_embers(emitters::embers_of_random_life()))),
    ("embers-color", Frames(|| beside_embers(emitters::embers_of_random_color()))),
    ("embers-flipbook", Frames(|| beside_embers(emitters::embers_with_a_flipbook()))),
    ("embers-fades", Frames(|| beside_embers(emitters::embers_with_fades()))),
    ("embers-tiles", Frames(|| embers().beside("in list order", embers_in_small_draws()))),
    (
        "puffs-grey",
        Frames(|| puffs().beside("as colour", Workload::of(emitters::tinted_puffs(PUFFS)))),
    ),
    ("dust", Frames(dust)),
    ("dust-cpu", Frames(|| dust().on_cpu())),
    ("dust-splat", Frames(|| dust().viewed(|options| options.splat_size(4.0)))),
    (
        "dust-specks",
        Frames(|| dust().beside("two triangles", Workload::of(emitters::dust_as_quads()))),
    ),
    ("smoke", Frames(smoke)),
    ("smoke-cpu", Frames(|| smoke().on_cpu())),
    ("smoke-half", Frames(|| at_half_resolution(smoke()))),
    ("crowd", Frames(crowd)),
    ("crowd-cpu", Frames(|| crowd().on_cpu())),
    ("fountains", Frames(|| Workload::crowd(emitters::fountain(), 1000))),
    ("fires", Frames(|| Workload::fires(1000).beside("twenty alone", Workload::fires(20)))),
    ("fires-cpu", Frames(fires_on_the_cpu)),
    ("puffs-trim", Frames(trimmed_clouds)),
    ("markers-move", Frames(moving_markers)),
    ("pick", Own(pick::run)),
    #[cfg(feature = "unreleased")]
    ("labels", Own(|gpu, pace| labels::moving(gpu, pace, Zoom::Valley))),
    #[cfg(feature = "unreleased")]
    ("labels-all", Own(|gpu, pace| labels::moving(gpu, pace, Zoom::Everything))),
    #[cfg(feature = "unreleased")]
    ("scale-labels", Own(labels::ten_times_as_many)),
    ("scale-particles", Frames(ten_times_the_particles)),
    ("scale-effects", Frames(ten_times_the_effects)),
    ("startup", Own(startup::run)),
];

const PUFFS: u32 = 3000;

pub fn find(name: &str) -> Option<Method> {
    CASES.iter().find(|(known, _)| *known == name).map(|(_, method)| *method)
}

fn dust() -> Workload {
    Workload::of(emitters::dust(1_000_000))
}

fn smoke() -> Workload {
    Workload::of(emitters::smoke())
}

fn crowd() -> Workload {
    Workload::crowd(emitters::tuft(), 1000)
}

fn embers() -> Workload {
    Workload::of(emitters::embers())
}

fn puffs() -> Workload {
    Workload::of(emitters::puffs(PUFFS))
}

fn at_half_resolution(workload: Workload) -> Workload {
    workload.viewed(|options| options.resolution(Resolution::Half))
}

fn beside_embers(effect: impl Into<Effect>) -> Workload {
    Workload::of(effect).beside("embers", embers())
}

fn embers_with_matrices() -> Workload {
    let matrices = embers().on_cpu().viewed(|options| options.orienting(Orienting::Matrices));
    matrices.beside("embers-cpu", embers().on_cpu())
}

/// Each layer is a draw with too few items to be grouped by tile.
fn embers_in_small_draws() -> Workload {
    let mut emitters = vec![emitters::embers().rate(125_000.0); 8];
    (0..).zip(&mut emitters).for_each(|(layer, emitter)| emitter.look.layer = layer);
    Workload::of(Effect::default().emitters(emitters))
}

fn trimmed_clouds() -> Workload {
    let whole = Workload::of(emitters::clouds());
    whole.clone().viewed(|options| options.trim(true)).beside("whole quads", whole)
}

fn fires_on_the_cpu() -> Workload {
    Workload::fires(1000).on_cpu().beside("twenty alone", Workload::fires(20).on_cpu())
}

fn moving_markers() -> Workload {
    Workload::markers(100_000, 4000).beside("none moving", Workload::markers(100_000, 0))
}

fn ten_times_the_particles() -> Workload {
    dust().beside("a tenth of the particles", Workload::of(emitters::dust(100_000)))
}

fn ten_times_the_effects() -> Workload {
    Workload::crowd(emitters::tuft(), 10_000).beside("a tenth of the effects", crowd())
}

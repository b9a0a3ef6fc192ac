//! The cases of the peers that simulate on the CPU. Only their update systems are timed.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::tasks::{ComputeTaskPool, TaskPool};
use bevy::time::TimePlugin;

use crate::{Arguments, crowd_positions, fixed_clock};

pub const LIFE: f32 = 100.0;
pub const GRAVITY: f32 = 0.1;
pub const DRAG: f32 = 0.5;
pub const SPEED: f32 = 0.1;
pub const COLOR_AT_BIRTH: LinearRgba = LinearRgba::new(1.0, 0.5, 0.2, 0.1);
pub const COLOR_AT_DEATH: LinearRgba = LinearRgba::new(0.2, 0.5, 1.0, 0.0);

/// One effect: particles that are born at once, and halve in size over their life.
pub struct Ball {
    pub particles: u32,
    pub radius: f32,
    pub size: f32,
}

/// A particle library.
pub trait Peer {
    /// Adds its systems to the `Update` schedule.
    fn install(app: &mut App);
    /// Makes an entity play the effect.
    fn play(entity: EntityWorldMut<'_>, ball: &Ball);
    /// Counts the living particles that have aged, and so have really been stepped.
    fn stepped_particles(world: &mut World) -> usize;
}

fn timed_update(world: &mut World) -> Duration {
    // The clock ticks here.
    world.run_schedule(First);
    let start = Instant::now();
    world.run_schedule(Update);
    start.elapsed()
}

/// Runs the case that the command line names.
pub fn run<P: Peer>() -> ExitCode {
    let arguments = Arguments::parse();
    let ball;
    let positions;
    match arguments.case.as_str() {
        "dust" => {
            ball = Ball { particles: 1_000_000, radius: 10.0, size: 0.05 };
            positions = vec![Vec3::ZERO];
        }
        "crowd" => {
            ball = Ball { particles: 100, radius: 0.3, size: 0.1 };
            positions = crowd_positions();
        }
        _ => {
            eprintln!("give a case: dust or crowd");
            return ExitCode::FAILURE;
        }
    }

    // Bevy would keep some cores back for loading assets. Ours gets them all, so the peer does too.
    ComputeTaskPool::get_or_init(TaskPool::new);
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), TimePlugin));
    app.insert_resource(fixed_clock());
    P::install(&mut app);
    let world = app.world_mut();
    for position in positions {
        let transform = Transform::from_translation(position);
        P::play(world.spawn((transform, GlobalTransform::from(transform))), &ball);
    }

    let ms = arguments.time_frames(|| timed_update(world));
    let particles = P::stepped_particles(world);
    println!(r#"{{"case": "{}", "ms": {ms}, "particles": {particles}}}"#, arguments.case);
    ExitCode::SUCCESS
}

//! Compiles shaders ahead on another thread, so that dragging a value compiles none.
//!
//! Shaders have only the features that an effect uses, and a drag away from a default can switch
//! one on. So a copy with no number at its default is preloaded too.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use billboard_gpu::schema::{Field, Kind, Value};
use billboard_gpu::{Color, Effect, Error, Preload, Range};

fn nudged(field: &Field, value: &Value) -> Option<Value> {
    let allowed = field.range().unwrap_or(0.0..=1.0);
    let other = |number: f64| (0.5 * number + 0.25).clamp(*allowed.start(), *allowed.end());
    let tint = Color::rgba(0.5, 0.25, 0.75, 0.5);
    Some(match value {
        Value::Integer(number) if allowed.contains(&((number + 1) as f64)) => {
            Value::Integer(number + 1)
        }
        Value::Number(number) => Value::Number(other((*number).into()) as f32),
        Value::Range(range) => {
            let min = other(range.min.into()) as f32;
            Value::Range(Range { min, max: min + 0.25 })
        }
        Value::Vector(components) => Value::Vector(components.iter().copied().map(other).collect()),
        Value::Color(_) => Value::Color(tint),
        Value::Curve(_) => Value::Curve([(0.0, 0.25), (1.0, 0.75)].into()),
        Value::Gradient(_) => Value::Gradient([(0.0, Color::WHITE), (1.0, tint)].into()),
        _ => return None,
    })
}

/// Uses every feature that a drag could switch on in this effect.
pub fn widened(effect: &Effect) -> Effect {
    let mut wide = effect.clone();
    let mut changed = Vec::new();
    for (path, field) in effect.fields() {
        if !matches!(field.kind(), Kind::Struct(_) | Kind::List(_) | Kind::Optional(_))
            && let Ok(value) = effect.get(&path)
            && let Some(other) = nudged(field, &value)
            && wide.set(&path, other).is_ok()
        {
            changed.push((path, value));
        }
    }
    // Some numbers limit others. Whatever lies beside one that is refused goes back, if need be.
    for reach in 0..3 {
        for problem in wide.problems() {
            let Error::Invalid { field, .. } = problem else { continue };
            let near = field.rsplitn(reach + 1, '.').last().unwrap_or_default();
            for (path, value) in changed.iter().filter(|own| own.0.starts_with(near)) {
                wide.set(path, value.clone()).ok();
            }
        }
    }
    wide
}

pub struct Warmer {
    jobs: mpsc::Sender<Vec<Preload>>,
    waiting: Arc<AtomicUsize>,
}

impl Warmer {
    pub fn new() -> Self {
        let (jobs, queue) = mpsc::channel::<Vec<Preload>>();
        let waiting = Arc::new(AtomicUsize::new(0));
        let left = waiting.clone();
        std::thread::spawn(move || {
            for preloads in queue {
                // Only the newest matters. The frame reports whatever fails here.
                for mut preload in preloads.into_iter().filter(|_| left.load(Ordering::SeqCst) == 1)
                {
                    preload.run().ok();
                }
                left.fetch_sub(1, Ordering::SeqCst);
            }
        });
        Self { jobs, waiting }
    }

    pub fn run(&self, preloads: Vec<Preload>) {
        self.waiting.fetch_add(1, Ordering::SeqCst);
        self.jobs.send(preloads).ok();
    }

    #[cfg(test)]
    pub fn wait(&self) {
        while self.waiting.load(Ordering::SeqCst) > 0 {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }
}

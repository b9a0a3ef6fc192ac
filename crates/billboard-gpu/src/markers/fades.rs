//! The parts that decluttering shows, and those that it has just stopped showing.

use super::pose::Part;
use crate::scene::billboard::BillboardId;

/// After this many frames in which the scene's time has stood still, nothing waits for it.
const PATIENCE: u32 = 8;

#[derive(Clone, Copy, Debug)]
pub struct Shown {
    pub serial: u32,
    pub id: BillboardId,
    pub part: Part,
    pub opacity: f32,
    pub is_placed: bool,
}

impl Shown {
    pub fn order(&self) -> (u32, BillboardId, Part) {
        (self.serial, self.id, self.part)
    }
}

#[derive(Debug, Default)]
pub struct Fades {
    /// In order.
    pub shown: Vec<Shown>,
    /// The scene's, in the last frame.
    time: Option<f64>,
    still_frames: u32,
}

impl Fades {
    /// How far a fade gets in this frame.
    fn step(&mut self, time: f64, seconds: f32) -> f32 {
        let Some(last) = self.time.replace(time).filter(|_| time > 0.0) else { return 1.0 };
        self.still_frames = if time == last { self.still_frames.saturating_add(1) } else { 0 };
        let is_instant = seconds == 0.0 || self.still_frames > PATIENCE || time < last;
        if is_instant { 1.0 } else { (time - last) as f32 / seconds }
    }

    /// `placed` have no opacity yet.
    pub fn update(&mut self, placed: impl Iterator<Item = Shown>, time: f64, seconds: f32) {
        let step = self.step(time, seconds);
        self.shown.iter_mut().for_each(|own| own.is_placed = false);
        self.shown.extend(placed);
        // The sort is stable, so an old entry comes before its new twin.
        self.shown.sort_by_key(Shown::order);
        self.shown.dedup_by(|new, old| {
            let is_twin = new.order() == old.order();
            old.is_placed |= is_twin;
            is_twin
        });
        self.shown.retain_mut(|own| {
            own.opacity = (own.opacity + if own.is_placed { step } else { -step }).clamp(0.0, 1.0);
            own.is_placed || own.opacity > 0.0
        });
    }

    pub fn of(&self, serial: u32, id: BillboardId) -> impl Iterator<Item = &Shown> {
        let start = self.shown.partition_point(|own| own.serial < serial);
        self.shown[start..]
            .iter()
            .take_while(move |own| own.serial == serial)
            .filter(move |own| own.id == id)
    }
}

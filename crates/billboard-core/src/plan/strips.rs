//! The paths that an effect's strips have taken.

use std::collections::VecDeque;
use std::ops::Range;

use glam::{DVec3, Vec3};

use super::controls::Controls;
use crate::compile::bindings::{Bindings, BoundPoint};
use crate::effect::Strip;
use crate::effect::parameter::Target;
use crate::limits::MAX_STRIP_POINTS;

/// A swing is sampled this often, in radians, so that a slow frame still draws an arc.
const FINEST_TURN: f32 = 0.08;
const MOST_SAMPLES_PER_ADVANCE: f32 = 24.0;
/// Two kept samples span at least this share of a strip's seconds, so that all of it fits.
const CLOSEST_SHARE: f64 = 2.0 / (MAX_STRIP_POINTS - 8) as f64;
/// A shorter move than this, in the effect's unit, has no direction.
const LEAST_MOVE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
struct Sample {
    time: f64,
    /// The same twice where there is no second point.
    points: [DVec3; 2],
    /// Whether it follows a jump or a pause, and so is not joined to the one before.
    begins: bool,
}

/// Oldest first.
#[derive(Debug, Default)]
pub struct StripPath(VecDeque<Sample>);

/// A point of a strip as it is drawn.
#[derive(Clone, Copy, Debug)]
pub struct StripJoint {
    /// In the world.
    pub center: DVec3,
    /// From the point to the second point, in the world.
    pub across: Vec3,
    /// From the head (0) to the tail (1).
    pub along: f32,
    /// Whether it is not joined to the next.
    pub ends: bool,
}

/// Where a strip's points are, some share of the way through an advance.
fn points_at(strip: &Strip, bindings: &Bindings, controls: &Controls, share: f64) -> [DVec3; 2] {
    let space = controls.previous.blend(&controls.pose, share).space();
    let place = |target, own: Option<Vec3>| match bindings.point(target, &controls.settings) {
        Some(BoundPoint::InWorld([previous, next])) => Some(previous.lerp(next, share)),
        Some(BoundPoint::InEffect(own)) => Some(space.to_world(own.as_vec3())),
        None => own.map(|own| space.to_world(own)),
    };
    let first = place(Target::FirstPoint, Some(strip.point)).unwrap_or_default();
    [first, place(Target::LastPoint, strip.second_point).unwrap_or(first)]
}

impl StripPath {
    fn is_near_head(&self, points: [DVec3; 2], reach: f64) -> bool {
        let is_near =
            |head: &Sample| (0..2).all(|edge| head.points[edge].distance(points[edge]) <= reach);
        self.0.back().is_some_and(is_near)
    }

    fn push(&mut self, sample: Sample, seconds: f64) {
        let samples = &mut self.0;
        let before_head = samples.len().checked_sub(2).map(|index| samples[index].time);
        let is_crowded =
            before_head.is_some_and(|time| sample.time - time < seconds * CLOSEST_SHARE);
        if is_crowded && !sample.begins && samples.back().is_some_and(|head| !head.begins) {
            samples.pop_back();
        }
        samples.push_back(sample);
        while samples.len() > MAX_STRIP_POINTS
            || samples.get(1).is_some_and(|next| next.time + seconds <= sample.time)
        {
            samples.pop_front();
        }
    }

    /// Follows the moves of an advance that has taken this time.
    pub fn extend(
        &mut self,
        strip: &Strip,
        bindings: &Bindings,
        controls: &Controls,
        time: Range<f64>,
    ) {
        if !self.shows_at(time.start, strip) {
            self.0.clear();
        }
        let turn = controls.previous.rotation.angle_between(controls.pose.rotation);
        let count = (turn / FINEST_TURN).ceil().clamp(1.0, MOST_SAMPLES_PER_ADVANCE) as u32;
        let reach = LEAST_MOVE * f64::from(controls.pose.scale);
        for index in 0..=count {
            let share = f64::from(index) / f64::from(count);
            let points = points_at(strip, bindings, controls, share);
            if !self.is_near_head(points, reach) {
                let time = time.start + (time.end - time.start) * share;
                self.push(Sample { time, points, begins: index == 0 }, strip.seconds.into());
            }
        }
    }

    pub fn shows_at(&self, time: f64, strip: &Strip) -> bool {
        self.0.back().is_some_and(|head| head.time + f64::from(strip.seconds) > time)
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.0.iter_mut().flat_map(|sample| &mut sample.points).for_each(|point| *point += offset);
    }

    /// From the head to the tail, which slides along the oldest piece.
    pub fn joints(&self, now: f64, seconds: f32) -> impl Iterator<Item = StripJoint> {
        let oldest = now - f64::from(seconds);
        let mut newer: Option<Sample> = None;
        self.0.iter().rev().map_while(move |&sample| {
            let mut points = sample.points;
            let previous = newer.replace(sample);
            if sample.time <= oldest {
                let next = previous.filter(|next| next.time > oldest && !next.begins)?;
                let share = (oldest - sample.time) / (next.time - sample.time);
                points = [0, 1].map(|edge| points[edge].lerp(next.points[edge], share));
            }
            Some(StripJoint {
                center: points[0].midpoint(points[1]),
                across: (points[1] - points[0]).as_vec3(),
                along: ((now - sample.time) as f32 / seconds).min(1.0),
                ends: sample.begins,
            })
        })
    }
}

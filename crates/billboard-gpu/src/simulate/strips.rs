//! The joints of a playback's strips, written to the table as they change.

use billboard_core::internal::PlaybackInternals;
use billboard_core::limits::MAX_STRIP_POINTS;
use billboard_core::{Playback, Result};
use glam::Vec3;

use crate::assets::heap::Lease;
use crate::assets::records::RibbonJoint;
use crate::assets::table::Table;

/// Joints that are joined to each other.
#[derive(Clone, Copy, Debug)]
pub struct StripRun {
    pub first_joint: u32,
    pub pieces: u32,
}

/// Its joints are measured from the playback's position, in the world's axes and the effect's unit.
#[derive(Debug, Default)]
pub struct StripMemory {
    lease: Option<Lease>,
    pub runs: Vec<StripRun>,
    /// No joint is farther from that position, and no edge from its joint.
    pub radius: f32,
    pub widest: f32,
}

impl StripMemory {
    pub fn write(&mut self, playback: &Playback, index: usize, table: &mut Table) -> Result<()> {
        self.runs.clear();
        let joints: Vec<_> = playback.strip_joints(index).collect();
        if joints.len() < 2 {
            *self = Self::default();
            return Ok(());
        }
        let mut address = match &self.lease {
            Some(lease) => lease.start,
            None => {
                self.lease
                    .insert(table.lease(MAX_STRIP_POINTS * RibbonJoint::TEXELS as usize)?)
                    .start
            }
        };
        let strip = &playback.effect().strips[index];
        let scale = playback.scale();
        self.radius = 0.0;
        self.widest = 0.0;
        for run in joints.split_inclusive(|joint| joint.ends).filter(|run| run.len() > 1) {
            let pieces = run.len() as u32 - 1;
            self.runs.push(StripRun { first_joint: address, pieces });
            for joint in run {
                let width = if joint.across == Vec3::ZERO {
                    strip.width
                } else {
                    joint.across.length() / scale
                };
                let record = RibbonJoint {
                    position: (joint.center - playback.position()).as_vec3() / scale,
                    width: width * strip.width_along.at(joint.along),
                    color: strip.color_along.at(joint.along).into(),
                    u: joint.along,
                    last_joint: pieces,
                    along: joint.along,
                    across: joint.across.normalize_or_zero(),
                };
                self.radius = self.radius.max(record.position.length());
                self.widest = self.widest.max(record.width);
                table.write(address, &record.encode());
                address += RibbonJoint::TEXELS;
            }
        }
        Ok(())
    }
}

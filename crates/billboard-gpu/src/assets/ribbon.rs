//! A [`Ribbon`] as records: its look, and then its joints.

use billboard_core::internal::record::Record;
use billboard_core::internal::{CompiledLook, LookUsage};
use billboard_core::{Result, Ribbon};
use glam::Vec3;

use super::heap::Lease;
use super::look::LookAssets;
use super::records::{LOOK_TEXELS, RibbonJoint};
use super::store::Assets;
use super::style::Style;
use super::table::Table;
use super::variant::{Uses, Variant};

#[derive(Debug)]
pub struct RibbonAssets {
    lease: Lease,
    _look: LookAssets,
    pub style: Style,
    pub variant: Variant,
    pub pieces: u32,
    /// No point is farther than this from the ribbon's position.
    pub radius: f32,
    /// No edge is farther than this from its joint, even at a mitre.
    pub widest: f32,
    pub scroll: f32,
    pub repeats: bool,
}

/// Each distinct point with its share of the length, and a point wherever a curve has a key.
fn joints(ribbon: &Ribbon) -> Vec<(Vec3, f32)> {
    let length: f32 = ribbon.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let widths = ribbon.width_along.keys.iter().map(|key| key.0);
    let mut keys: Vec<_> = widths.chain(ribbon.color_along.keys.iter().map(|key| key.0)).collect();
    keys.sort_by(f32::total_cmp);
    keys.dedup();

    let mut joints = vec![(ribbon.points[0], 0.0)];
    let mut start = 0.0;
    for pair in ribbon.points.windows(2).filter(|pair| pair[0].distance(pair[1]) > 0.0) {
        let end = start + pair[0].distance(pair[1]) / length;
        for &key in keys.iter().filter(|&&key| start + 1e-5 < key && key < end - 1e-5) {
            joints.push((pair[0].lerp(pair[1], (key - start) / (end - start)), key));
        }
        joints.push((pair[1], end));
        start = end;
    }
    joints
}

impl RibbonAssets {
    /// For a ribbon that is valid.
    pub fn new(assets: &mut Assets, ribbon: &Ribbon) -> Result<Self> {
        let compiled = CompiledLook::new(&ribbon.look, LookUsage::Ribbon);
        let look = LookAssets::new(assets, &ribbon.look, &compiled)?;
        let joints = joints(ribbon);
        let pieces = joints.len() as u32 - 1;
        let mut texels = Vec::new();
        look.append_to(&compiled, &mut texels);
        for (position, along) in joints {
            let joint = RibbonJoint {
                position,
                width: ribbon.width * ribbon.width_along.at(along),
                color: ribbon.color_along.at(along).into(),
                u: along * ribbon.repeat,
                last_joint: pieces,
            };
            joint.append_to(&mut texels);
        }
        let repeats = ribbon.repeat > 1.0 || ribbon.scroll != 0.0;
        Ok(Self {
            variant: look.variant.with(Uses::when([(repeats, Uses::MAPPING)])),
            lease: assets.table.store(&texels)?,
            _look: look,
            style: Style::of(&compiled),
            pieces,
            radius: ribbon.points.iter().map(|point| point.length()).fold(0.0, f32::max),
            widest: ribbon.width * ribbon.width_along.peak(),
            scroll: ribbon.scroll,
            repeats,
        })
    }

    pub fn look(&self) -> u32 {
        self.lease.start
    }

    pub fn first_joint(&self) -> u32 {
        self.lease.start + LOOK_TEXELS
    }

    pub fn joint(&self, table: &Table, index: u32) -> Vec3 {
        RibbonJoint::decode(table.from(self.first_joint() + index * RibbonJoint::TEXELS)).position
    }
}

//! A [`Ribbon`] as records: its look and its joints.

use billboard_core::internal::record::Record;
use billboard_core::internal::{CompiledLook, LookFeatures, LookUsage};
use billboard_core::{Look, Result, Ribbon};
use glam::Vec3;

use super::heap::Lease;
use super::look::LookAssets;
use super::records::RibbonJoint;
use super::store::Assets;
use super::style::Style;
use super::variant::{Uses, Variant};

/// The look of a ribbon or a strip.
#[derive(Debug)]
pub struct BandLook {
    pub record: Lease,
    _assets: LookAssets,
    pub style: Style,
    pub variant: Variant,
    /// The seconds after which its flipbook repeats, if it does.
    period: Option<f64>,
}

impl BandLook {
    pub fn new(assets: &mut Assets, look: &Look) -> Result<Self> {
        let compiled = CompiledLook::new(look, LookUsage::Ribbon);
        let own = LookAssets::new(assets, look, &compiled)?;
        let mut texels = Vec::new();
        own.append_to(&compiled, &mut texels);
        let rate = f64::from(compiled.params.frame_rate);
        let loops = rate > 0.0 && !compiled.has(LookFeatures::PLAYS_ONCE);
        Ok(Self {
            record: assets.table.store(&texels)?,
            variant: own.variant,
            _assets: own,
            style: Style::of(&compiled),
            period: loops.then(|| f64::from(compiled.cut.count) / rate),
        })
    }

    /// The seconds that its flipbook has played, small enough for an `f32`.
    pub fn wrapped(&self, age: f64) -> f32 {
        self.period.map_or(age, |period| age % period) as f32
    }
}

#[derive(Debug)]
pub struct RibbonAssets {
    pub look: BandLook,
    pub joints: Lease,
    pub pieces: u32,
    /// No point is farther than this from the ribbon's position.
    pub radius: f32,
    /// No edge is farther than this from its joint, even at a mitre.
    pub widest: f32,
    pub scroll: f32,
    pub repeats: bool,
}

/// Each distinct point with its share of the length, and a point wherever a curve bends.
fn joints(ribbon: &Ribbon) -> Vec<(Vec3, f32)> {
    let length: f32 = ribbon.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mut keys = [ribbon.width_along.bends(), ribbon.color_along.bends()].concat();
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
    // Parameters can pull apart ends that coincide.
    if joints.len() == 1 && !ribbon.bindings.is_empty() {
        joints.extend(
            keys.into_iter()
                .filter(|key| 0.0 < *key && *key < 1.0)
                .chain([1.0])
                .map(|key| (ribbon.points[0], key)),
        );
    }
    joints
}

impl RibbonAssets {
    /// For a ribbon that is valid.
    pub fn new(assets: &mut Assets, ribbon: &Ribbon) -> Result<Self> {
        let mut look = BandLook::new(assets, &ribbon.look)?;
        let joints = joints(ribbon);
        let pieces = joints.len() as u32 - 1;
        let mut texels = Vec::new();
        for (position, along) in joints {
            let joint = RibbonJoint {
                position,
                width: ribbon.width * ribbon.width_along.at(along),
                color: ribbon.color_along.at(along).into(),
                u: along * ribbon.repeat,
                last_joint: pieces,
                along,
                across: Vec3::ZERO,
            };
            joint.append_to(&mut texels);
        }
        let repeats = ribbon.repeat > 1.0 || ribbon.scroll != 0.0;
        look.variant = look.variant.with(Uses::when([(repeats, Uses::MAPPING)]));
        Ok(Self {
            look,
            joints: assets.table.store(&texels)?,
            pieces,
            radius: ribbon.points.iter().map(|point| point.length()).fold(0.0, f32::max),
            widest: ribbon.width * ribbon.width_along.peak(),
            scroll: ribbon.scroll,
            repeats,
        })
    }
}

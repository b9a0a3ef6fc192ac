//! One particle node, and what most of its properties depend on.

use billboard_core::Range;
use glam::{Vec3, vec3};

use super::placement::Placement;
use crate::report::Fidelity;
use crate::scene::reader::Reader;
use crate::scene::tree::Tree;

pub struct Source<'a> {
    pub node: Reader<'a>,
    /// Of a GPU node.
    process: Option<Reader<'a>>,
    pub tree: &'a Tree,
    pub index: usize,
    /// Whether it is imported without the scene around it.
    pub is_alone: bool,
    pub is_gpu: bool,
    pub is_2d: bool,
    /// Whether its particles keep to the XY plane, and turn within it.
    pub is_flat: bool,
    pub is_local: bool,
    /// The pace of its clock.
    pub pace: f32,
    /// The length of a cycle, in seconds of ours.
    pub cycle: f32,
    pub gravity: Vec3,
    pub placement: Placement,
}

pub fn times(range: Range, factor: f32) -> Range {
    let [a, b] = [range.min * factor, range.max * factor];
    Range { min: a.min(b), max: a.max(b) }
}

pub fn is_zero(range: Range) -> bool {
    range.min.abs().max(range.max.abs()) < 1e-9
}

fn process_material<'a>(node: &Reader<'a>) -> Option<Reader<'a>> {
    const NAME: &str = "process_material";
    if !node.has(NAME) {
        node.unsupported(NAME, "is not set, so Godot emits nothing; give it one");
        return None;
    }
    let material = node.resource(NAME, Fidelity::Unsupported);
    if material.as_ref().is_some_and(|own| own.class() != "ParticleProcessMaterial") {
        node.unsupported(
            NAME,
            "is a custom shader, so the particles stand still; add their motion",
        );
    }
    Some(
        material
            .filter(|own| own.class() == "ParticleProcessMaterial")
            .unwrap_or_else(|| node.blank()),
    )
}

impl<'a> Source<'a> {
    /// `None` if it emits nothing.
    pub fn new(node: Reader<'a>, tree: &'a Tree, index: usize, is_alone: bool) -> Option<Self> {
        let is_gpu = node.class().starts_with("GPU");
        let is_2d = node.class().ends_with("2D");
        let process = if is_gpu { Some(process_material(&node)?) } else { None };
        let own = process.as_ref().unwrap_or(&node);

        let falling = if is_2d && !is_gpu { vec3(0.0, 980.0, 0.0) } else { vec3(0.0, -9.8, 0.0) };
        let is_known = !own.class().is_empty();
        let mut gravity = own.vector("gravity", if is_known { falling } else { Vec3::ZERO });
        let mut is_flat = own.flag("particle_flag_disable_z", false) || (is_2d && !is_gpu);
        // A 2D node makes an untouched material its own.
        if is_2d && !is_flat && gravity == falling {
            gravity = vec3(0.0, 98.0, 0.0);
            is_flat = true;
        }

        let mut pace = node.number("speed_scale", 1.0);
        if pace < 1e-3 {
            node.approximate("speed_scale", "stops the clock, so it was taken as 1");
            pace = 1.0;
        }
        let placement =
            if is_alone { Placement::IDENTITY } else { Placement::of(&node, tree, index) };
        Some(Self {
            is_local: node.flag("local_coords", false),
            cycle: (node.number("lifetime", 1.0) / pace).max(1e-3),
            node,
            process,
            tree,
            index,
            is_alone,
            is_gpu,
            is_2d,
            is_flat,
            pace,
            gravity,
            placement,
        })
    }

    /// What holds the properties of birth, motion and colour.
    pub fn process(&self) -> &Reader<'a> {
        self.process.as_ref().unwrap_or(&self.node)
    }

    /// The length of one of its steps, in seconds of ours. With no fixed rate that is a frame.
    pub fn step(&self) -> f32 {
        match self.node.count("fixed_fps", if self.is_gpu { 30 } else { 0 }) {
            0 => 1.0 / 60.0,
            stated => 1.0 / stated as f32,
        }
    }

    /// A CPU particle does not age in the step of its birth, so its curves are late by this share
    /// of its life. It is zero where that would not show.
    pub fn lag(&self) -> f32 {
        let is_on_steps =
            self.node.count("amount", 8) == 1 || self.node.share("explosiveness", 0.0) == 1.0;
        let share = self.step() / self.cycle * if is_on_steps { 1.0 } else { 0.5 };
        if self.is_gpu || share < 0.03 { 0.0 } else { share.min(0.5) }
    }

    /// What the node's scale multiplies sizes and forces by.
    pub fn unit(&self) -> f32 {
        if self.is_local { self.placement.mean_scale() } else { 1.0 }
    }
}

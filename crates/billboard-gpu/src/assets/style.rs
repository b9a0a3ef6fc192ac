//! What a look asks of the draw call that shows it.

use billboard_core::{Blend, Look, Shading};

use crate::Target;

/// How much of the shader is needed. A draw uses the highest tier among what it shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    #[default]
    Plain,
    Textured,
    Full,
}

/// The kinds of draw within a layer, in the order in which they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Cutout,
    Coverage,
    Multiply,
    /// Blended, at reduced resolution.
    Reduced,
    Blend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Style {
    pub on_top: bool,
    pub layer: i8,
    pub class: Class,
    pub tier: Tier,
    pub is_mesh: bool,
    /// Each item needs `1 << corner_shift` vertices.
    pub corner_shift: u32,
    pub additive: bool,
    pub soft: bool,
    /// Whether it could be cut to its texture's outline.
    pub trims: bool,
}

pub fn corner_shift(vertices: usize) -> u32 {
    vertices.next_power_of_two().ilog2().max(2)
}

impl Style {
    pub fn of(look: &Look) -> Self {
        let class = match look.blend {
            Blend::Cutout(_) => Class::Cutout,
            Blend::AlphaToCoverage => Class::Coverage,
            Blend::Multiply => Class::Multiply,
            _ if look.reduced_resolution => Class::Reduced,
            _ => Class::Blend,
        };
        let simple = class >= Class::Reduced
            && (look.soft == 0.0 && look.shading == Shading::Unlit && look.fragment.is_empty())
            && !look.flipbook.is_some_and(|flipbook| flipbook.blend);
        Self {
            on_top: look.on_top,
            layer: look.layer,
            class,
            tier: if simple { Tier::Textured } else { Tier::Full },
            is_mesh: false,
            corner_shift: corner_shift(look.outline.corners().len()),
            additive: look.blend == Blend::Additive,
            soft: look.soft > 0.0,
            trims: look.texture.is_some() && look.fragment.is_empty(),
        }
    }

    pub fn of_ribbon(look: &Look) -> Self {
        Self { corner_shift: 2, trims: false, ..Self::of(look) }
    }

    /// The class that a view can give it.
    pub fn class_in(&self, target: &Target, reduces: bool) -> Class {
        match self.class {
            Class::Cutout | Class::Coverage if self.on_top || !target.writes_depth() => {
                Class::Blend
            }
            Class::Coverage if !target.has_coverage() => Class::Cutout,
            Class::Reduced if !reduces => Class::Blend,
            class => class,
        }
    }
}

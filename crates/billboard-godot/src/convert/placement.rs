//! Where a node is in its scene.

use glam::{Affine3A, Mat3, Quat, Vec2, Vec3};

use crate::scene::reader::Reader;
use crate::scene::tree::Tree;
use crate::syntax::value::Value;

#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub origin: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

fn own_transform(node: &Reader<'_>) -> Affine3A {
    let convert = |value: &Value| match *value.numbers()? {
        [a, b, c, d, x, y] => {
            let axes = [a, b, 0.0, c, d, 0.0, 0.0, 0.0, 1.0, x, y, 0.0];
            Some(Affine3A::from_cols_array(&axes))
        }
        ref numbers if numbers.len() == 12 => {
            let basis = Mat3::from_cols_slice(numbers).transpose();
            Some(Affine3A::from_mat3_translation(basis, Vec3::from_slice(&numbers[9..])))
        }
        _ => None,
    };
    node.read("transform", convert).unwrap_or_else(|| {
        let scale = node.pair("scale", Vec2::ONE);
        let rotation = node.number("rotation", 0.0);
        let right = Vec2::from_angle(rotation) * scale.x;
        let down = Vec2::from_angle(rotation + node.number("skew", 0.0)).perp() * scale.y;
        let basis = Mat3::from_cols(right.extend(0.0), down.extend(0.0), Vec3::Z);
        Affine3A::from_mat3_translation(basis, node.vector("position", Vec3::ZERO))
    })
}

impl Placement {
    pub const IDENTITY: Self =
        Self { origin: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE };

    /// `node` reads the one at the index.
    pub fn of(node: &Reader<'_>, tree: &Tree, index: usize) -> Self {
        let mut whole = Affine3A::IDENTITY;
        for own in tree.line_of(index) {
            // These begin a new space.
            if matches!(own.object.class.as_str(), "Node" | "CanvasLayer" | "SubViewport") {
                break;
            }
            let own = node.beside(own.object.clone());
            whole = own_transform(&own) * whole;
            if own.flag("top_level", false) {
                break;
            }
        }
        let (mut scale, rotation, origin) = whole.to_scale_rotation_translation();
        let is_usable =
            whole.is_finite() && rotation.is_finite() && scale.abs().min_element() > 1e-6;
        if !is_usable {
            node.approximate("transform", "has no size, so only its position was kept");
            return Self {
                origin: if origin.is_finite() { origin } else { Vec3::ZERO },
                ..Self::IDENTITY
            };
        }
        let rotation = rotation.normalize();
        let rebuilt = Affine3A::from_scale_rotation_translation(scale, rotation, origin);
        if !rebuilt.abs_diff_eq(whole, 0.01 * scale.abs().max_element()) {
            node.approximate("transform", "is sheared, and was straightened");
        }
        if node.class().ends_with("2D") {
            scale.z = (scale.x * scale.y).abs().sqrt();
        }
        Self { origin, rotation, scale }
    }

    pub fn vector(&self, own: Vec3) -> Vec3 {
        self.rotation * (own * self.scale)
    }

    pub fn point(&self, own: Vec3) -> Vec3 {
        self.origin + self.vector(own)
    }

    pub fn mean_scale(&self) -> f32 {
        self.scale.abs().element_product().cbrt()
    }

    pub fn is_even(&self) -> bool {
        self.scale.abs().max_element() < 1.01 * self.scale.abs().min_element()
    }
}

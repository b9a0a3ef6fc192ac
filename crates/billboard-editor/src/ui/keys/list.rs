//! Curves and gradients as one kind of thing: a gradient's height is its opacity.

use billboard_gpu::schema::Value;
use billboard_gpu::{Color, Curve, Ease, Gradient};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    pub position: f32,
    /// A curve's factor is in the opacity, and its colour is white.
    pub color: Color,
    pub ease: Ease,
    pub is_selected: bool,
}

pub fn white(height: f32) -> Color {
    Color::rgba(1.0, 1.0, 1.0, height)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Keys {
    pub all: Vec<Key>,
    pub is_gradient: bool,
}

impl Keys {
    pub fn of(value: &Value) -> Option<Self> {
        let key = |position, color, ease| Key { position, color, ease, is_selected: false };
        let all = match value {
            Value::Curve(curve) => {
                let keys = curve.keys.iter().enumerate();
                keys.map(|(index, own)| key(own.0, white(own.1), curve.ease(index))).collect()
            }
            Value::Gradient(gradient) => {
                let keys = gradient.keys.iter().enumerate();
                keys.map(|(index, own)| key(own.0, own.1, gradient.ease(index))).collect()
            }
            _ => return None,
        };
        Some(Self { all, is_gradient: matches!(value, Value::Gradient(_)) })
    }

    pub fn gradient(&self) -> Gradient {
        let mut gradient = Gradient::from(self.all.iter().map(|key| (key.position, key.color)));
        self.all.iter().enumerate().for_each(|(index, key)| gradient.set_ease(index, key.ease));
        gradient
    }

    pub fn value(&self) -> Value {
        if self.is_gradient {
            return Value::Gradient(self.gradient());
        }
        let mut curve = Curve::from(self.all.iter().map(|key| (key.position, key.color.a)));
        self.all.iter().enumerate().for_each(|(index, key)| curve.set_ease(index, key.ease));
        Value::Curve(curve)
    }

    pub fn selected(&mut self) -> impl Iterator<Item = &mut Key> {
        self.all.iter_mut().filter(|key| key.is_selected)
    }

    pub fn select(&mut self, is_wanted: impl Fn(usize, &Key) -> bool) {
        for (index, key) in self.all.iter_mut().enumerate() {
            key.is_selected = is_wanted(index, key);
        }
    }

    pub fn sort(&mut self) {
        self.all.sort_by(|a, b| a.position.total_cmp(&b.position));
    }

    /// Where its last key lies, or 1 if that is less.
    pub fn width(&self) -> f32 {
        self.all.last().map_or(1.0, |key| key.position.max(1.0))
    }

    /// The least and the greatest height, taking in 0 and 1.
    pub fn heights(&self) -> (f32, f32) {
        let heights = self.all.iter().map(|key| key.color.a);
        (heights.clone().fold(0.0, f32::min), heights.fold(1.0, f32::max))
    }
}

pub fn presets(is_gradient: bool) -> Vec<(&'static str, Value)> {
    if !is_gradient {
        let curve =
            |keys: &[(f32, f32)], ease| Value::Curve(Curve::from(keys.to_vec()).eased(ease));
        return vec![
            ("Grow", curve(&[(0.0, 0.0), (1.0, 1.0)], Ease::Linear)),
            ("Shrink", curve(&[(0.0, 1.0), (1.0, 0.0)], Ease::Linear)),
            ("Swell", curve(&[(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)], Ease::Smooth)),
            ("Pop", curve(&[(0.0, 0.0), (0.12, 1.0), (1.0, 0.0)], Ease::Smooth)),
            ("Burst out", curve(&[(0.0, 0.0), (0.2, 0.7), (1.0, 1.0)], Ease::Smooth)),
            ("Hold", curve(&[(0.0, 0.0), (0.1, 1.0), (0.8, 1.0), (1.0, 0.0)], Ease::Smooth)),
            ("Blink", curve(&[(0.0, 1.0), (0.25, 0.0), (0.5, 1.0), (0.75, 0.0)], Ease::Step)),
        ];
    }
    let fading = |[young, middle, old]: [[f32; 3]; 3]| {
        let keys = [(0.0, young, 0.0), (0.1, young, 1.0), (0.5, middle, 0.8), (1.0, old, 0.0)];
        let keys =
            keys.map(|(at, [red, green, blue], alpha)| (at, Color::rgba(red, green, blue, alpha)));
        Value::Gradient(keys.into())
    };
    let hues =
        [[1.0, 0.1, 0.1], [1.0, 0.8, 0.0], [0.1, 0.9, 0.2], [0.1, 0.5, 1.0], [0.8, 0.1, 1.0]];
    let rainbow =
        (0..).zip(hues).map(|(index, [r, g, b])| (index as f32 / 4.0, Color::rgb(r, g, b)));
    vec![
        ("Fade out", Value::Gradient([(0.0, white(1.0)), (1.0, white(0.0))].into())),
        ("Fade in and out", fading([[1.0; 3]; 3])),
        ("Fire", fading([[6.0, 3.5, 1.0], [3.0, 0.7, 0.08], [0.8, 0.05, 0.0]])),
        ("Ice", fading([[3.0, 5.0, 6.0], [0.5, 1.8, 4.0], [0.1, 0.3, 1.5]])),
        ("Life", fading([[3.0, 5.0, 1.8], [0.4, 3.0, 0.7], [0.0, 0.8, 0.5]])),
        ("Arcane", fading([[5.0, 3.0, 6.0], [2.0, 0.4, 4.0], [0.3, 0.05, 1.5]])),
        ("Rainbow", Value::Gradient(rainbow.into())),
    ]
}

//! Copies of an effect that the preview plays in its place.

use billboard_gpu::schema::{Kind, Value};
use billboard_gpu::{Blend, Color, Effect, Gradient, Image, Look, Mesh, Shading};

/// Replaces each value for which `change` has another.
fn replace(effect: &Effect, change: impl Fn(&str, Kind, &Value) -> Option<Value>) -> Effect {
    let mut changed = effect.clone();
    for (path, field) in effect.fields() {
        let kind = field.kind().innermost();
        let is_wanted = !matches!(kind, Kind::Struct(_)) && !matches!(field.kind(), Kind::List(_));
        if is_wanted
            && let Ok(value) = changed.get(&path)
            && let Some(other) = change(field.name(), kind, &value)
        {
            changed.set(&path, other).ok();
        }
    }
    changed
}

/// Without what only a host can supply: its commands, functions and images.
pub fn playable(effect: &Effect) -> Effect {
    let playable = replace(effect, |name, _, value| match (name, value) {
        ("behaviour" | "fragment", _) => Some(Value::Text(String::new())),
        (_, Value::Variant("Named", _)) => Some(Value::Variant("Glow", Vec::new())),
        _ => None,
    });
    playable.pooled(false)
}

/// With built-in images and meshes for the files that cannot be read.
pub fn without_bad_files(effect: &Effect) -> Effect {
    replace(effect, |_, kind, value| {
        let Kind::Enum(described) = kind else { return None };
        let Value::Variant("File", fields) = value else { return None };
        let Some((_, Value::Path(path))) = fields.first() else { return None };
        let stand_in = match described.name() {
            "Model" => Mesh::load(path).is_err().then_some("Box"),
            _ => Image::load(path).is_err().then_some("Ring"),
        };
        stand_in.map(|name| Value::Variant(name, Vec::new()))
    })
}

/// Each pixel that this draws adds one to the red channel.
pub fn counting(effect: &Effect) -> Effect {
    let mut counting = replace(effect, |name, kind, _| match kind {
        Kind::Gradient => Some(Value::Gradient(Gradient::default())),
        Kind::Color if name == "color" => Some(Value::Color(Color::WHITE)),
        _ => None,
    });
    let count = |look: &mut Look| {
        look.texture = None;
        look.flipbook = None;
        look.region = None;
        look.material = None;
        look.blend = Blend::Additive;
        look.shading = Shading::Unlit;
        look.added_color = Color::BLACK;
        look.soft = 0.0;
    };
    for emitter in &mut counting.emitters {
        count(&mut emitter.look);
        emitter.trail.iter_mut().for_each(|trail| count(&mut trail.look));
        emitter.bindings.retain(|binding| !binding.field.contains("color"));
    }
    counting.ribbons.iter_mut().for_each(|own| count(&mut own.look));
    counting.strips.iter_mut().for_each(|own| count(&mut own.look));
    counting
}

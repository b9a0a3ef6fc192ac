//! Random looks, effects and billboards.

use billboard_gpu::schema::{Field, Kind, Value};

use super::*;

impl Monkey {
    pub fn texture(&mut self) -> Texture {
        self.pick(&[
            Texture::Glow,
            Texture::Ring,
            Texture::named("a"),
            Texture::named("a"),
            Texture::named("b"),
        ])
    }

    pub fn look(&mut self) -> Look {
        let blends = [
            Blend::Alpha,
            Blend::Additive,
            Blend::Additive,
            Blend::Multiply,
            Blend::Cutout(0.5),
            Blend::AlphaToCoverage,
        ];
        let axis = self.vector();
        let stretch = self.number(1.0);
        let modes = [
            Mode::ViewPlane,
            Mode::Axis(axis),
            Mode::Axis(Vec3::ZERO),
            Mode::ShortestArc(axis),
            Mode::Velocity { stretch },
        ];
        let mut look = Look::default()
            .blend(self.pick(&blends))
            .orientation(self.pick(&modes))
            .layer(self.rng.i8(-1..=1));
        look.on_top = self.rarely();
        look.snap = self.rarely();
        look.reduced_resolution = self.rarely();
        look.texture = self.rng.bool().then(|| self.texture());
        look.flipbook = (look.texture.is_some() && self.rarely())
            .then(|| Flipbook::default().columns(self.rng.u32(..4)).blend(true));
        look.soft = if self.rarely() { self.number(2.0) } else { 0.0 };
        look.shading =
            if self.rarely() { Shading::NormalMap(self.texture()) } else { Shading::Unlit };
        look.outline(self.pick(&[Outline::Quad, Outline::Quad, Outline::Diamond]))
    }

    fn emitter(&mut self) -> Emitter {
        let mut emitter = Emitter::default()
            .life(self.number(0.5))
            .speed(self.number(30.0))
            .spread(180.0)
            .size(self.number(3.0).min(9.0));
        emitter.capacity = Some(self.rng.u32(..400));
        emitter.overflow = self.pick(&[Overflow::DropNew, Overflow::ReplaceOldest]);
        emitter.trail =
            self.rarely().then(|| Trail::default().segments(self.rng.u32(..9)).look(self.look()));
        emitter.mesh = self
            .rarely()
            .then(|| Mesh::default().positions([Vec3::X, Vec3::Y, Vec3::Z]).triangles([[0, 1, 2]]));
        emitter.colliders.extend(
            self.rarely()
                .then(|| Collider::default().solid(Solid::HeightField(HeightField::default()))),
        );
        emitter.gravity(self.vector()).events(self.rarely()).look(self.look())
    }

    fn plain_effect(&mut self) -> Effect {
        let on =
            self.pick(&[Trigger::Birth, Trigger::Every(0.05), Trigger::Collision, Trigger::Death]);
        let root = self
            .emitter()
            .name("root")
            .rate(self.number(300.0))
            .bursts([Burst::of(self.rng.u32(..100))]);
        let mut effect = Effect::from(root)
            .prewarm(self.number(0.2))
            .space(self.pick(&[Space::World, Space::Local]));
        effect
            .emitters
            .extend(self.rarely().then(|| self.emitter().parent(Parent::new("root", on, 2))));
        effect.emitters.truncate(self.rng.usize(..20));
        effect
    }

    fn fields(&mut self, fields: &'static [Field]) -> Vec<(&'static str, Value)> {
        let mut values = Vec::new();
        for field in fields {
            let is_given = field.is_required() || self.rng.usize(..fields.len() + 1) < 2;
            values.extend(is_given.then(|| (field.name(), self.value(field.kind(), field))));
        }
        values
    }

    fn value(&mut self, kind: Kind, field: &'static Field) -> Value {
        let least = field.range().map_or(0.0, |range| range.start().max(0.0));
        match kind {
            Kind::Bool => Value::Bool(self.rng.bool()),
            Kind::Integer => Value::Integer(least as i64 + self.rng.i64(0..4)),
            Kind::Number => Value::Number(self.number(1.0)),
            Kind::Range => Value::Range((0.0..=self.number(3.0)).into()),
            Kind::Vector(count) => {
                Value::Vector((0..count).map(|_| self.number(3.0).into()).collect())
            }
            Kind::Rotation => self.value(Kind::Vector(4), field),
            Kind::Color => Value::Color(Color::rgb(self.number(3.0), 1.0, 0.0)),
            Kind::Curve => {
                Value::Curve(Curve::from([(0.0, self.number(1.0)), (1.0, 0.5)]).eased(Ease::Smooth))
            }
            Kind::Gradient => {
                Value::Gradient(Gradient::from([(0.0, RED), (1.0, BLUE)]).eased(Ease::Step))
            }
            Kind::Optional(inner) => self.value(*inner, field),
            Kind::List(entry) => {
                let count =
                    field.length().map_or(0, |length| *length.start()) + self.rng.usize(..2);
                Value::List((0..count).map(|_| self.value(*entry, field)).collect())
            }
            Kind::Struct(own) => Value::Struct(self.fields(own.fields())),
            Kind::Enum(own) => {
                let variant = self.rng.choice(own.variants()).unwrap();
                Value::Variant(variant.name(), self.fields(variant.fields()))
            }
            _ => field.default(),
        }
    }

    /// With some fields of the schema at random. Most changes that make it invalid are undone.
    pub fn effect(&mut self) -> Effect {
        let parameters = [Parameter::new("power", 0.5), Parameter::new("target", Vec3::X)];
        let mut effect = self.plain_effect().parameters(parameters).pooled(self.rarely());
        if let Some(root) = effect.emitters.first_mut() {
            let field = self.pick(&["rate", "size", "speed", "life"]);
            root.bindings = vec![Binding::new("power", field), Binding::new("target", "offset")];
            root.bindings.truncate(self.rng.usize(..3));
        }
        for _ in 0..self.rng.usize(..12) {
            let (path, field) = self.pick(&effect.fields());
            let mut changed = effect.clone();
            let is_set = changed.set(&path, self.value(field.kind(), field)).is_ok();
            if is_set && (changed.validate().is_ok() || self.rng.u8(..30) == 0) {
                effect = changed;
            }
        }
        for emitter in &mut effect.emitters {
            emitter.capacity = Some(emitter.capacity.unwrap_or(400));
        }
        effect
    }

    pub fn billboard(&mut self) -> Billboard {
        let size = vec2(self.number(9.0), 3.0);
        let mut billboard = Billboard::at(self.vector()).size(size).look(self.look());
        billboard.mask = self.rng.u64(1..4);
        billboard.whole = self.rarely();
        billboard.pickable = !self.rarely();
        billboard.depth_offset = if self.rarely() { self.number(9.0) } else { 0.0 };
        billboard.scale_by_distance =
            self.rarely().then(|| DistanceScale::default().far(self.number(90.0)));
        billboard.declutter = self.rng.bool().then(|| {
            let offsets = [self.vector().truncate()];
            Declutter::default()
                .priority(self.number(3.0))
                .padding(self.number(3.0))
                .offsets(offsets)
        });
        #[cfg(feature = "text")]
        if self.rarely() {
            let words = self.pick(&["", "a\nb c", "بيت", "山"]);
            let mut label = crate::text::label(words, self.number(20.0)).halo(self.number(0.2));
            label.icon = self.rarely().then(|| self.texture());
            label.background = self.rarely().then_some(BLUE);
            label.max_width = self.rarely().then(|| self.number(3.0));
            billboard = billboard.label(label.sides(Side::AROUND).optional(self.rarely()));
        }
        billboard
    }
}

//! Which fields a search shows.

use billboard_gpu::schema::{Field, Kind, Value};

#[derive(Clone, Copy)]
pub struct Filter<'a> {
    /// In lower case, with underscores between words.
    pub words: &'a str,
    pub changed_only: bool,
}

impl Filter<'_> {
    pub fn is_active(self) -> bool {
        self.changed_only || !self.words.is_empty()
    }

    fn names(self, field: &Field) -> bool {
        field.name().contains(self.words)
    }

    /// Also among the fields that are not there yet, so that the way to them shows.
    fn finds(self, kind: Kind) -> bool {
        let among =
            |fields: &[Field]| fields.iter().any(|own| self.names(own) || self.finds(own.kind()));
        match kind.innermost() {
            Kind::Struct(described) => among(described.fields()),
            Kind::Enum(described) => described.variants().iter().any(|variant| {
                variant.name().to_lowercase().contains(&self.words.replace('_', ""))
                    || among(variant.fields())
            }),
            _ => false,
        }
    }

    /// `None` if the field is hidden, and otherwise the filter for its own fields.
    pub fn apply(self, field: &Field, value: &Value) -> Option<Self> {
        if self.changed_only && *value == field.default() && !field.is_required() {
            None
        } else if self.names(field) {
            Some(Self { words: "", ..self })
        } else {
            self.finds(field.kind()).then_some(self)
        }
    }
}

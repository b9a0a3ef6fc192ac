//! The macros that declare the structs and enums of an effect.
//!
//! A field is its doc comment, perhaps `#[doc(alias = "…")]`, perhaps `#[schema(…)]`, and then
//! `name: Type = default,`. These can stand in `#[schema(…)]`:
//!
//! | Key | Meaning | Without it |
//! |---|---|---|
//! | `unit = "m/s"` | The unit | None |
//! | `range = 0..=1` | The numbers that it accepts | `ANY` |
//! | `keys = 0..=9` | Where a curve's keys can lie | From 0 to 1 |
//! | `length = 0..=8` | How many entries a list can have | None at all |
//! | `direction` | A vector that cannot be zero | |
//! | `required` | Its default is not valid, so a file has to give it | |
//! | `since = 2` | The first file format that has it | 1 |
//!
//! `rules = function;` after the type names the checks that involve more than one field.

/// Applies one key of `#[schema(…)]` to a field's description.
macro_rules! apply_key {
    ($field:ident, unit = $unit:expr) => {
        $field.unit = $unit
    };
    ($field:ident, length = $length:expr) => {
        $field.length = $length
    };
    ($field:ident, since = $version:expr) => {
        $field.since = $version
    };
    ($field:ident, direction) => {
        $field.is_direction = true
    };
    ($field:ident, required) => {
        $field.is_required = true
    };
    ($field:ident, $numbers:ident = $range:expr) => {
        $field.$numbers = *$range.start() as f64..=*$range.end() as f64
    };
}

/// What one key of `#[schema(…)]` adds to a field's documentation.
macro_rules! document_key {
    (unit = $unit:expr) => {
        concat!("\n\nUnit: ", $unit, ".")
    };
    ($($other:tt)*) => {
        ""
    };
}

/// A field's description. `$default` has the field's type.
macro_rules! describe_field {
    (
        $name:ident: $type:ty = $default:expr, [$($doc:literal)*],
        { $($own:ident: $own_value:expr),* } $(, $key:ident $(= $value:expr)?)*
    ) => {{
        #[allow(unused_mut)]
        let mut field = $crate::schema::Field {
            name: stringify!($name),
            doc: &[$($doc),*],
            kind: <$type as $crate::schema::data::Data>::KIND,
            default: || <$type as $crate::schema::data::Node>::read(&$default),
            $($own: $own_value,)*
            ..$crate::schema::Field::BLANK
        };
        $($crate::schema::declare::apply_key!(field, $key $(= $value)?);)*
        field
    }};
}

/// Declares a struct of an effect as [`plain_data!`](crate::plain_data) does, with its fields in
/// named groups. With `: serde` after its name, it gets a file form that leaves out defaults.
macro_rules! schema_struct {
    (
        $(#[doc = $doc:literal])*
        $(#[doc(alias = $alias:literal)])*
        $(#[derive($($derive:ident),*)])?
        pub struct $name:ident $(: $serde:ident)? {
            $($group:literal {$(
                $(#[doc = $field_doc:literal])*
                $(#[doc(alias = $field_alias:literal)])*
                $(#[schema($($key:ident $(= $value:expr)?),*)])?
                $field:ident $([$form:ident])? : $type:ty = $default:expr,
            )*})*
        }
        $(rules = $rules:expr;)?
    ) => {
        $crate::plain_data! {
            $(#[doc = $doc])*
            $(#[doc(alias = $alias)])*
            $(#[derive($($derive),*)])?
            $(#[cfg_attr(
                feature = "files",
                derive($serde::Deserialize),
                serde(default, deny_unknown_fields)
            )])?
            pub struct $name {$($(
                $(#[doc = $field_doc])*
                $($(#[doc = $crate::schema::declare::document_key!($key $(= $value)?)])*)?
                $(#[doc(alias = $field_alias)])*
                $field $([$form])? : $type = $default,
            )*)*}
        }
        $crate::schema::declare::schema_struct!(@write $($serde)? : $name $($($field)*)*);

        const _: () = {
            use $crate::schema::checker::Checker;
            use $crate::schema::data::{self, Data, Node};
            use $crate::schema::{Field, Kind, Struct, Value};

            const FIELDS: &[Field] = &[$($(
                $crate::schema::declare::describe_field!(
                    $field: $type = $name::default().$field, [$($field_doc)*], { group: $group }
                    $($(, $key $(= $value)?)*)?
                ),
            )*)*];

            impl Node for $name {
                data::write_from_value!();

                fn read(&self) -> Value {
                    Value::Struct(data::read_fields(self))
                }

                fn fields(&self) -> Vec<(&'static Field, &dyn Node)> {
                    FIELDS.iter().zip([$($(&self.$field as &dyn Node,)*)*]).collect()
                }

                fn fields_mut(&mut self) -> Vec<(&'static Field, &mut dyn Node)> {
                    FIELDS.iter().zip([$($(&mut self.$field as &mut dyn Node,)*)*]).collect()
                }
            }

            impl Data for $name {
                const KIND: Kind = Kind::Struct(&Struct {
                    name: stringify!($name),
                    doc: &[$($doc),*],
                    fields: FIELDS,
                });

                fn from_value(value: &Value) -> Result<Self, String> {
                    let Value::Struct(fields) = value else {
                        return Err("a `Value::Struct`".into());
                    };
                    data::write_fields(Self::default(), fields)
                }

                fn check(&self, _: &Field, checker: &mut Checker<'_>) {
                    let mut fields = FIELDS.iter();
                    $($(if let Some(field) = fields.next() {
                        Data::check(&self.$field, field, &mut checker.field(field.name));
                    })*)*
                    $($rules(self, checker);)?
                }
            }
        };
    };
    (@write : $($names:ident)*) => {};
    (@write serde : $name:ident $($field:ident)*) => {
        #[cfg(feature = "files")]
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let default = Self::default();
                let changed = 0 $(+ usize::from(self.$field != default.$field))*;
                let mut fields = serializer.serialize_struct(stringify!($name), changed)?;
                $(if self.$field != default.$field {
                    fields.serialize_field(stringify!($field), &self.$field)?;
                })*
                fields.end()
            }
        }
    };
}

/// A field of a variant as a file gives it, or leaves it out.
#[cfg(feature = "files")]
pub struct Given<T>(pub Option<T>);

#[cfg(feature = "files")]
impl<T> Default for Given<T> {
    fn default() -> Self {
        Self(None)
    }
}

#[cfg(feature = "files")]
impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Given<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Some).map(Self)
    }
}

/// Declares an enum of an effect, which can gain variants.
///
/// A variant is bare, wraps one value as in `Cutout(threshold: f32 = 0.5)`, or has named fields.
/// Files must give every field but those marked `[default]`; the others' values are what a tool
/// starts from. `#[schema(since = 2)]` can stand before a variant too.
macro_rules! schema_enum {
    (
        $(#[doc = $doc:literal])*
        $(#[doc(alias = $alias:literal)])*
        $(#[derive($($derive:ident),*)])?
        pub enum $name:ident {$(
            $(#[doc = $variant_doc:literal])*
            $(#[doc(alias = $variant_alias:literal)])*
            $(#[default $($is_default:tt)?])?
            $(#[schema(since = $since:literal)])?
            $variant:ident
            $((
                $(#[schema($($inner_key:ident $(= $inner_value:expr)?),*)])?
                $inner:ident: $inner_type:ty = $inner_default:expr
            ))?
            $({$(
                $(#[doc = $field_doc:literal])*
                $(#[schema($($key:ident $(= $value:expr)?),*)])?
                $field:ident $([$optional:ident])? : $type:ty = $default:expr,
            )*})?,
        )*}
        $(rules = $rules:expr;)?
    ) => {
        $(#[doc = $doc])*
        $(#[doc(alias = $alias)])*
        #[derive(Clone, Debug, PartialEq $($(, $derive)*)?)]
        #[cfg_attr(feature = "files", derive(serde::Serialize))]
        #[non_exhaustive]
        pub enum $name {$(
            $(#[doc = $variant_doc])*
            $($($(
                #[doc = $crate::schema::declare::document_key!($inner_key $(= $inner_value)?)]
            )*)?)?
            $(#[doc(alias = $variant_alias)])*
            $(#[default $($is_default)?])?
            $variant
            $(($inner_type))?
            $({$(
                $(#[doc = $field_doc])*
                $($(#[doc = $crate::schema::declare::document_key!($key $(= $value)?)])*)?
                #[doc = $crate::schema::declare::schema_enum!(@doc $($optional)? : $default)]
                $field: $type,
            )*})?,
        )*}

        #[cfg(feature = "files")]
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                // Serde takes defaults only from named functions, so a twin of the enum is read.
                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                enum $name {$(
                    $variant
                    $(($inner_type))?
                    $({$(
                        $(#[serde($optional)])? $field: $crate::schema::declare::Given<$type>,
                    )*})?,
                )*}

                Ok(match $name::deserialize(deserializer)? {$(
                    $name::$variant $(($inner))? $({ $($field),* })? => {
                        Self::$variant $(($inner))?
                            $({ $($field: $field.0.unwrap_or($default)),* })?
                    }
                )*})
            }
        }

        const _: () = {
            use $crate::schema::checker::Checker;
            use $crate::schema::data::{self, Data, Node};
            use $crate::schema::{Enum, Field, Kind, Value, Variant};

            const VARIANTS: &[Variant] = &[$(Variant {
                name: stringify!($variant),
                doc: &[$($variant_doc),*],
                since: 1 $(+ $since - 1)?,
                declared: &[
                    $($crate::schema::declare::describe_field!(
                        $inner: $inner_type = $inner_default, [],
                        { is_required: true, is_wrapped: true }
                        $($(, $inner_key $(= $inner_value)?)*)?
                    ))?
                    $($($crate::schema::declare::describe_field!(
                        $field: $type = $default, [$($field_doc)*],
                        { is_required: stringify!($($optional)?).is_empty() }
                        $($(, $key $(= $value)?)*)?
                    ),)*)?
                ],
            },)*];

            /// Numbers the variants.
            enum Index { $($variant),* }

            fn variant_of(value: &$name) -> &'static Variant {
                match value { $($name::$variant { .. } => &VARIANTS[Index::$variant as usize],)* }
            }

            impl Node for $name {
                data::write_from_value!();

                fn read(&self) -> Value {
                    Value::Variant(variant_of(self).name, data::read_fields(self))
                }

                fn since(&self) -> u32 {
                    variant_of(self).since
                }

                fn fields(&self) -> Vec<(&'static Field, &dyn Node)> {
                    let variant = variant_of(self);
                    let parts: Vec<&dyn Node> = match self {$(
                        Self::$variant $(($inner))? $({ $($field),* })? => {
                            vec![$($inner)? $($($field),*)?]
                        }
                    )*};
                    if variant.wrapped_struct().is_some() {
                        return parts.into_iter().flat_map(Node::fields).collect();
                    }
                    variant.declared.iter().zip(parts).collect()
                }

                fn fields_mut(&mut self) -> Vec<(&'static Field, &mut dyn Node)> {
                    let variant = variant_of(self);
                    let parts: Vec<&mut dyn Node> = match self {$(
                        Self::$variant $(($inner))? $({ $($field),* })? => {
                            vec![$($inner)? $($($field),*)?]
                        }
                    )*};
                    if variant.wrapped_struct().is_some() {
                        return parts.into_iter().flat_map(Node::fields_mut).collect();
                    }
                    variant.declared.iter().zip(parts).collect()
                }
            }

            impl Data for $name {
                const KIND: Kind = Kind::Enum(&Enum {
                    name: stringify!($name),
                    doc: &[$($doc),*],
                    variants: VARIANTS,
                });

                fn from_value(value: &Value) -> Result<Self, String> {
                    match value {
                        $(Value::Variant(stringify!($variant), fields) => {
                            let start =
                                Self::$variant $(($inner_default))? $({ $($field: $default),* })?;
                            data::write_fields(start, fields)
                        })*
                        _ => {
                            let names = [$(stringify!($variant)),*].join(", ");
                            Err(format!("a `Value::Variant` that is one of {names}"))
                        }
                    }
                }

                #[allow(unused_variables, unused_mut, reason = "some enums have no fields")]
                fn check(&self, _: &Field, checker: &mut Checker<'_>) {
                    let mut fields = variant_of(self).declared.iter();
                    match self {$(
                        Self::$variant $(($inner))? $({ $($field),* })? => {
                            $(if let Some(field) = fields.next() {
                                Data::check($inner, field, &mut checker.wrapped(field.name));
                            })?
                            $($(if let Some(field) = fields.next() {
                                Data::check($field, field, &mut checker.field(field.name));
                            })*)?
                        }
                    )*}
                    $($rules(self, checker);)?
                }
            }
        };
    };
    (@doc default : $default:expr) => {
        concat!("\n\nDefault in files: `", stringify!($default), "`.")
    };
    (@doc : $default:expr) => {
        ""
    };
}

pub(crate) use {apply_key, describe_field, document_key, schema_enum, schema_struct};

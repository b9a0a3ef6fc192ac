//! The macro behind every plain-data struct.

/// Declares a struct of public fields that can gain more without breaking anyone.
///
/// Each field states its default once. From that come `Default`, a chainable setter of the same name, and
/// a file form that omits defaults. A field marked `[into]` has a setter that converts its argument,
/// and one marked `[range]` does so for an optional range.
#[doc(hidden)]
#[macro_export]
macro_rules! plain_data {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[doc = $doc:literal])* $field:ident $([$into:ident])? : $type:ty = $default:expr,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $name {
            $($crate::plain_data!(@setter $(#[doc = $doc])* $field $($into)? : $type);)*
        }
    };
    (@setter $(#[$doc:meta])* $field:ident into : $type:ty) => {
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, value: impl Into<$type>) -> Self {
            self.$field = value.into();
            self
        }
    };
    (@setter $(#[$doc:meta])* $field:ident range : $type:ty) => {
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, value: impl Into<$crate::Range>) -> Self {
            self.$field = Some(value.into());
            self
        }
    };
    (@setter $(#[$doc:meta])* $field:ident : $type:ty) => {
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, value: $type) -> Self {
            self.$field = value;
            self
        }
    };
}

/// [`plain_data!`] for a struct that effect files hold.
macro_rules! file_data {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[doc = $doc:literal])* $field:ident $([$into:ident])? : $type:ty = $default:expr,)*
        }
    ) => {
        $crate::plain_data! {
            $(#[$meta])*
            #[cfg_attr(feature = "files", derive(serde::Deserialize), serde(default, deny_unknown_fields))]
            pub struct $name { $($(#[doc = $doc])* $field $([$into])? : $type = $default,)* }
        }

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

/// Declares an enum that effect files hold and that can gain variants.
macro_rules! file_enum {
    ($(#[$meta:meta])* pub enum $name:ident { $($variants:tt)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
        #[non_exhaustive]
        pub enum $name { $($variants)* }
    };
}

pub(crate) use {file_data, file_enum};

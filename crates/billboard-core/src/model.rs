//! The macro behind every plain-data struct.

/// Declares a struct of public fields that can gain more without breaking anyone.
///
/// Each field states its default once. From that come `Default`, a line in its documentation, and
/// a chainable setter of the same name. A field marked `[into]` converts its default and its
/// setter's argument, and one marked `[range]` converts the argument to an optional range.
#[doc(hidden)]
#[macro_export]
macro_rules! plain_data {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$doc:meta])* $field:ident $([$form:ident])? : $type:ty = $default:expr,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $(
                $(#[$doc])*
                #[doc = concat!("\n\nDefault: `", stringify!($default), "`.")]
                pub $field: $type,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::plain_data!(@default $($form)? : $default),)* }
            }
        }

        impl $name {
            $($crate::plain_data!(@setter $(#[$doc])* $field $($form)? : $type);)*
        }
    };
    (@default into : $default:expr) => { $default.into() };
    (@default $($form:ident)? : $default:expr) => { $default };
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

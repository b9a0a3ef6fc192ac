//! Records, tags and flags: the plain values that a compiled effect is made of.
//!
//! Both simulators read the same ones. Each declaration also describes itself, and the WGSL that
//! reads a record is generated from that description.

use glam::{IVec3, Quat, Vec2, Vec3, Vec4};

use crate::values::Range;

/// The unit in which records are stored and addressed: four words.
pub type Texel = [u32; 4];

/// What one word of a member holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the types of WGSL")]
pub enum Scalar {
    Bool,
    U32,
    I32,
    F32,
}

/// A type that a record can hold: one to four words of one kind.
pub trait Member: Copy {
    /// What each word holds.
    const SCALAR: Scalar;
    /// How many words it takes.
    const WORDS: usize;
    /// Writes it to the start of `words`.
    fn write(self, words: &mut [u32]);
    /// Reads it from the start of `words`.
    fn read(words: &[u32]) -> Self;
}

/// The description of one member of a record.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "as in `Member`")]
pub struct MemberLayout {
    pub name: &'static str,
    pub scalar: Scalar,
    pub words: usize,
}

/// A struct that is stored as whole texels. See `record!`.
pub trait Record {
    /// Its name in Rust and in WGSL.
    const NAME: &'static str;
    /// In order.
    const MEMBERS: &'static [MemberLayout];
    /// Adds its texels to a list.
    fn append_to(&self, texels: &mut Vec<Texel>);
}

/// Returns the first word of the next member, and moves the cursor past it. A member never
/// straddles two texels, so that one load fetches it.
#[inline(always)]
pub const fn place_member(cursor: &mut usize, words: usize) -> usize {
    let fits = *cursor % 4 + words <= 4;
    let start = if fits { *cursor } else { cursor.next_multiple_of(4) };
    *cursor = start + words;
    start
}

/// Declares a struct that shaders read or write, with members in the order of storage.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident { $($(#[$doc:meta])* $member:ident: $type:ty,)* }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[allow(missing_docs)]
        pub struct $name { $($(#[$doc])* pub $member: $type,)* }

        #[allow(dead_code, reason = "some records go only one way, or stay on the GPU")]
        impl $name {
            /// Its size.
            pub const TEXELS: u32 = {
                use $crate::internal::record::{Member, place_member};
                let mut cursor = 0;
                $(place_member(&mut cursor, <$type as Member>::WORDS);)*
                cursor.div_ceil(4) as u32
            };

            /// As it is stored.
            #[inline]
            pub fn encode(&self) -> [$crate::internal::record::Texel; Self::TEXELS as usize] {
                use $crate::internal::record::{Member, place_member};
                let mut texels = [[0; 4]; Self::TEXELS as usize];
                let words = texels.as_flattened_mut();
                let mut cursor = 0;
                $(
                    let start = place_member(&mut cursor, <$type as Member>::WORDS);
                    Member::write(self.$member, &mut words[start..]);
                )*
                texels
            }

            /// Reads the one that these texels begin with.
            #[inline]
            pub fn decode(texels: &[$crate::internal::record::Texel]) -> Self {
                use $crate::internal::record::{Member, place_member};
                let words = texels[..Self::TEXELS as usize].as_flattened();
                let mut cursor = 0;
                Self {$(
                    $member: Member::read(
                        &words[place_member(&mut cursor, <$type as Member>::WORDS)..],
                    ),
                )*}
            }
        }

        impl $crate::internal::record::Record for $name {
            const NAME: &'static str = stringify!($name);
            const MEMBERS: &'static [$crate::internal::record::MemberLayout] = &[$(
                $crate::internal::record::MemberLayout {
                    name: stringify!($member),
                    scalar: <$type as $crate::internal::record::Member>::SCALAR,
                    words: <$type as $crate::internal::record::Member>::WORDS,
                },
            )*];

            #[inline]
            fn append_to(&self, texels: &mut Vec<$crate::internal::record::Texel>) {
                texels.extend_from_slice(&self.encode());
            }
        }
    )*};
}

/// A type whose values have names in WGSL: an enum of tags, or a set of flags.
pub trait Named {
    /// What each name begins with in WGSL, such as `FORCE`.
    const PREFIX: &'static str;
    /// Each value's name in Rust, and its word.
    fn values() -> Vec<(&'static str, u32)>;
}

/// Declares an exhaustive enum that records hold. `FORCE` and `Radial` give WGSL `FORCE_RADIAL`.
#[doc(hidden)]
#[macro_export]
macro_rules! tags {
    (
        $(#[$meta:meta])*
        pub enum $name:ident: $prefix:ident { $($(#[$doc:meta])* $tag:ident,)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[allow(missing_docs)]
        pub enum $name { $($(#[$doc])* $tag,)* }

        impl $crate::internal::record::Named for $name {
            const PREFIX: &'static str = stringify!($prefix);

            fn values() -> Vec<(&'static str, u32)> {
                vec![$((stringify!($tag), Self::$tag as u32)),*]
            }
        }

        $crate::word_member!($name, |tag| tag as u32, |word| [$($name::$tag),*][word as usize]);
    };
}

/// Declares flags that records hold, each with a bit of its own. `LOOK` and `SOFT` give WGSL
/// `LOOK_SOFT`.
#[doc(hidden)]
#[macro_export]
macro_rules! flags {
    (
        $(#[$meta:meta])*
        pub struct $name:ident: $prefix:ident { $($(#[doc = $doc:literal])* $flag:ident,)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        #[allow(missing_docs, non_camel_case_types, clippy::upper_case_acronyms, dead_code)]
        const _: () = {
            enum Bit { $($flag),* }

            $crate::internal::record::bitflags! {
                impl $name: u32 { $($(#[doc = $doc])* const $flag = 1 << Bit::$flag as u32;)* }
            }

            impl $name {
                /// The flags whose conditions hold.
                #[inline]
                pub fn when<const N: usize>(conditions: [(bool, Self); N]) -> Self {
                    conditions.into_iter().filter(|pair| pair.0).map(|pair| pair.1).collect()
                }

                /// All of these together.
                pub const fn all_of(flags: &[Self]) -> Self {
                    match flags {
                        [first, rest @ ..] => first.union(Self::all_of(rest)),
                        [] => Self::empty(),
                    }
                }
            }
        };

        impl $crate::internal::record::Named for $name {
            const PREFIX: &'static str = stringify!($prefix);

            fn values() -> Vec<(&'static str, u32)> {
                vec![$((stringify!($flag), Self::$flag.bits())),*]
            }
        }

        $crate::word_member!($name, |flags| flags.bits(), $name::from_bits_retain);
    };
}

/// Lets records hold a type as one unsigned word.
#[doc(hidden)]
#[macro_export]
macro_rules! word_member {
    ($type:ty, $to_word:expr, $from_word:expr) => {
        impl $crate::internal::record::Member for $type {
            const SCALAR: $crate::internal::record::Scalar = $crate::internal::record::Scalar::U32;
            const WORDS: usize = 1;

            #[inline(always)]
            fn write(self, words: &mut [u32]) {
                const TO_WORD: fn($type) -> u32 = $to_word;
                words[0] = TO_WORD(self);
            }

            #[inline(always)]
            fn read(words: &[u32]) -> Self {
                const FROM_WORD: fn(u32) -> $type = $from_word;
                FROM_WORD(words[0])
            }
        }
    };
}

macro_rules! plain_members {
    ($($type:ty: $scalar:ident * $words:literal,)*) => {$(
        impl Member for $type {
            const SCALAR: Scalar = Scalar::$scalar;
            const WORDS: usize = $words;

            #[inline(always)]
            fn write(self, words: &mut [u32]) {
                words[..$words].copy_from_slice(&bytemuck::cast::<_, [u32; $words]>(self));
            }

            #[inline(always)]
            fn read(words: &[u32]) -> Self {
                bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..$words]))
            }
        }
    )*};
}

plain_members! {
    u32: U32 * 1,
    f32: F32 * 1,
    Vec2: F32 * 2,
    Vec3: F32 * 3,
    Vec4: F32 * 4,
    Quat: F32 * 4,
    IVec3: I32 * 3,
}

impl Member for bool {
    const SCALAR: Scalar = Scalar::Bool;
    const WORDS: usize = 1;

    #[inline(always)]
    fn write(self, words: &mut [u32]) {
        words[0] = self.into();
    }

    #[inline(always)]
    fn read(words: &[u32]) -> Self {
        words[0] != 0
    }
}

/// Stored as the least value and the width, which is what `pick` in WGSL takes.
impl Member for Range {
    const SCALAR: Scalar = Scalar::F32;
    const WORDS: usize = 2;

    #[inline(always)]
    fn write(self, words: &mut [u32]) {
        Vec2::new(self.min, self.max - self.min).write(words);
    }

    #[inline(always)]
    fn read(words: &[u32]) -> Self {
        let [min, width] = Vec2::read(words).to_array();
        Self { min, max: min + width }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::record! {
        pub struct Sample {
            pair: Vec2,
            triple: Vec3,
            flag: bool,
            count: u32,
        }
    }

    #[test]
    fn members_are_packed_in_order_without_straddling_texels() {
        let sample = Sample { pair: Vec2::splat(2.0), triple: Vec3::ONE, flag: true, count: 7 };
        let [one, two] = [1f32, 2f32].map(f32::to_bits);
        assert_eq!(sample.encode(), [[two, two, 0, 0], [one, one, one, 1], [7, 0, 0, 0]]);
        assert_eq!(Sample::decode(&sample.encode()), sample);
    }
}

//! Random numbers as a hash of particle and purpose, so that they need no storage, no order and no
//! thread.

use crate::simd::*;

/// Declares the channels, and their names for WGSL.
macro_rules! channels {
    ($($(#[$doc:meta])* $name:ident = $number:literal,)*) => {
        /// What a random number is for. Each gives an independent value for the same particle.
        /// The numbers decide how saved effects look, so they never change.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs, reason = "the names are the purposes")]
        pub enum Channel { $($(#[$doc])* $name = $number,)* }

        impl crate::record::Named for Channel {
            const PREFIX: &'static str = "CHANNEL";

            fn values() -> Vec<(&'static str, u32)> {
                vec![$((stringify!($name), $number)),*]
            }
        }
    };
}

channels! {
    Life = 1,
    Size = 2,
    Roll = 3,
    Spin = 4,
    Color = 5,
    Frame = 6,
    Speed = 7,
    Chance = 8,
    /// Two values.
    Spread = 9,
    /// Three values.
    Jitter = 11,
    TumbleHeight = 14,
    TumbleTurn = 15,
    /// Five values.
    Shape = 16,
    SizeBlend = 21,
    ColorBlend = 22,
    Hue = 23,
    Pitch = 24,
    Yaw = 25,
    PitchSpin = 26,
    YawSpin = 27,
    /// Two values.
    Escape = 28,
    /// Two values for each image of a material.
    Map = 32,
    /// Two values for each varying force.
    Force = 128,
}

const GOLDEN: u32 = 0x9e37_79b9;
const MULTIPLIERS: [u32; 2] = [0x7feb_352d, 0x846c_a68b];
const TO_UNIT: f32 = 1.0 / (1 << 24) as f32;

/// The `lowbias32` mixer of Wellons, "Prospecting for Hash Functions" (2018).
pub fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(MULTIPLIERS[0]);
    x = (x ^ (x >> 15)).wrapping_mul(MULTIPLIERS[1]);
    x ^ (x >> 16)
}

/// A new seed from an old one and a number.
pub fn derive(seed: u32, number: u32) -> u32 {
    hash(seed.wrapping_add(number.wrapping_mul(GOLDEN)))
}

/// A value in `[0, 1)`. The lowest bit of an id is the stuck flag, and must not change it.
pub fn random(id: u32, channel: Channel) -> f32 {
    (derive(id | 1, channel as u32) >> 8) as f32 * TO_UNIT
}

/// Value number `nth` of a channel, for eight particles.
#[inline(always)]
pub fn randoms<S: Simd>(ids: Words<S>, channel: Channel, nth: u32) -> Floats<S> {
    let mut x = (ids | 1) + (channel as u32 + nth).wrapping_mul(GOLDEN);
    x = (x ^ (x >> 16)) * MULTIPLIERS[0];
    x = (x ^ (x >> 15)) * MULTIPLIERS[1];
    to_floats((x ^ (x >> 16)) >> 8) * TO_UNIT
}

#[inline(always)]
pub fn randoms_in<S: Simd>(ids: Words<S>, channel: Channel, range: crate::Range) -> Floats<S> {
    if range.varies() {
        randoms(ids, channel, 0) * (range.max - range.min) + range.min
    } else {
        splat(ids.simd, range.min)
    }
}

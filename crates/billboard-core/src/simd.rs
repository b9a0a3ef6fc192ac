//! Eight-lane maths shared by the kernels.
//!
//! Everything is `inline(always)`: a function only gets the vector instructions chosen at run time
//! when it is inlined into the body of a `dispatch!`. WebAssembly chooses nothing at run time, and
//! there the large parts of kernels are never inlined, because LLVM takes many minutes over the
//! result.

use std::f32::consts::TAU;
use std::ops::{Add, Mul, Neg, Sub};

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level, dispatch};
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};
use glam::{Quat, Vec3};

pub const LANES: usize = 8;

pub type Floats<S> = f32x8<S>;
pub type Words<S> = u32x8<S>;
pub type Mask<S> = mask32x8<S>;

/// Every instruction set that this CPU can run, best first.
#[cfg(test)]
pub fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![best];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        levels.extend(best.as_avx2().map(Level::Avx2));
        levels.extend(best.as_sse4_2().map(Level::Sse4_2));
        levels.extend(best.as_sse2().map(Level::Sse2));
    }
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::splat(simd, value)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, column: &[f32], at: usize) -> Floats<S> {
    Floats::from_slice(simd, &column[at..at + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(values: Floats<S>, column: &mut [f32], at: usize) {
    values.store_slice(&mut column[at..at + LANES]);
}

/// 0, 1, 2, …, 7.
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S) -> Words<S> {
    Words::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7])
}

/// Converts words below 2³¹, which every instruction set does in one step.
#[inline(always)]
pub fn to_floats<S: Simd>(words: Words<S>) -> Floats<S> {
    words.bitcast::<i32x8<S>>().to_float()
}

/// The lanes of a mask that are set.
#[inline(always)]
pub fn set_lanes<S: Simd>(mask: Mask<S>) -> impl Iterator<Item = usize> {
    let mut bits = mask.to_bitmask();
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The sine of an angle given in turns, within 3e-7.
#[inline(always)]
pub fn sin_turns<S: Simd>(turns: Floats<S>) -> Floats<S> {
    let wrapped = turns - turns.round_ties_even();
    let folded = wrapped.abs().min(-wrapped.abs() + 0.5).copysign(wrapped);
    let x = folded * TAU;
    let square = x * x;
    let mut series = splat(x.simd, -1.0 / 39_916_800.0);
    for term in [1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        series = series.mul_add(square, term);
    }
    series * x
}

#[inline(always)]
pub fn sin_cos_turns<S: Simd>(turns: Floats<S>) -> (Floats<S>, Floats<S>) {
    let wrapped = turns - turns.round_ties_even();
    (sin_turns(wrapped), sin_turns(wrapped + 0.25))
}

/// Eight vectors, one per lane.
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn new(x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn splat(simd: S, v: Vec3) -> Self {
        Self::new(splat(simd, v.x), splat(simd, v.y), splat(simd, v.z))
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[impl AsRef<[f32]>; 3], at: usize) -> Self {
        Self::new(
            load(simd, x.as_ref(), at),
            load(simd, y.as_ref(), at),
            load(simd, z.as_ref(), at),
        )
    }

    #[inline(always)]
    pub fn store(self, [x, y, z]: &mut [&mut [f32]; 3], at: usize) {
        store(self.x, x, at);
        store(self.y, y, at);
        store(self.z, z, at);
    }

    #[inline(always)]
    pub fn gather(simd: S, lanes: &[Vec3; LANES]) -> Self {
        let mut all = Self::splat(simd, Vec3::ZERO);
        for (lane, v) in lanes.iter().enumerate() {
            all.x[lane] = v.x;
            all.y[lane] = v.y;
            all.z[lane] = v.z;
        }
        all
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.z[lane])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y.mul_sub(other.z, self.z * other.y),
            self.z.mul_sub(other.x, self.x * other.z),
            self.x.mul_sub(other.y, self.y * other.x),
        )
    }

    #[inline(always)]
    pub fn length(self) -> Floats<S> {
        self.dot(self).sqrt()
    }

    /// The unit vector, or zero for a zero vector.
    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.length().max(1e-12).recip()
    }

    /// `self + direction * amount`.
    #[inline(always)]
    pub fn plus(self, direction: Self, amount: Floats<S>) -> Self {
        Self::new(
            direction.x.mul_add(amount, self.x),
            direction.y.mul_add(amount, self.y),
            direction.z.mul_add(amount, self.z),
        )
    }

    /// The part at right angles to a unit vector.
    #[inline(always)]
    pub fn across(self, unit: Self) -> Self {
        self.plus(unit, -self.dot(unit))
    }

    /// `self` where the mask is set and `other` elsewhere.
    #[inline(always)]
    pub fn or_else(self, mask: Mask<S>, other: Self) -> Self {
        Self::new(
            mask.select(self.x, other.x),
            mask.select(self.y, other.y),
            mask.select(self.z, other.z),
        )
    }

    /// Rotates by the unit quaternions with vector part `axis` and scalar part `w`.
    #[inline(always)]
    pub fn rotate_each(self, axis: Self, w: Floats<S>) -> Self {
        let twice = axis.cross(self + self);
        self.plus(twice, w) + axis.cross(twice)
    }

    #[inline(always)]
    pub fn rotate(self, rotation: Quat) -> Self {
        let simd = self.x.simd;
        self.rotate_each(Self::splat(simd, rotation.xyz()), splat(simd, rotation.w))
    }
}

/// Eight quaternions, one per lane.
#[derive(Clone, Copy)]
pub struct Rotations<S: Simd> {
    pub axis: Vectors<S>,
    pub w: Floats<S>,
}

impl<S: Simd> Rotations<S> {
    #[inline(always)]
    pub fn splat(simd: S, rotation: Quat) -> Self {
        Self { axis: Vectors::splat(simd, rotation.xyz()), w: splat(simd, rotation.w) }
    }

    #[inline(always)]
    pub fn words(self) -> [Floats<S>; 4] {
        [self.axis.x, self.axis.y, self.axis.z, self.w]
    }

    #[inline(always)]
    pub fn normalized(self) -> Self {
        let scale = self.w.mul_add(self.w, self.axis.dot(self.axis)).sqrt().recip();
        Self { axis: self.axis * scale, w: self.w * scale }
    }

    /// The other, and then this.
    #[inline(always)]
    pub fn after(self, other: Self) -> Self {
        let axis = self.axis.cross(other.axis).plus(self.axis, other.w).plus(other.axis, self.w);
        Self { axis, w: self.w * other.w - self.axis.dot(other.axis) }
    }

    #[inline(always)]
    pub fn turn(self, vectors: Vectors<S>) -> Vectors<S> {
        vectors.rotate_each(self.axis, self.w)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $rhs:ty, |$other:ident| $x:expr, $y:expr, $z:expr) => {
        impl<S: Simd> $trait<$rhs> for Vectors<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $other: $rhs) -> Self {
                Self::new(self.x.$method($x), self.y.$method($y), self.z.$method($z))
            }
        }
    };
}
operator!(Add, add, Vectors<S>, |v| v.x, v.y, v.z);
operator!(Sub, sub, Vectors<S>, |v| v.x, v.y, v.z);
operator!(Add, add, Vec3, |v| v.x, v.y, v.z);
operator!(Sub, sub, Vec3, |v| v.x, v.y, v.z);
operator!(Mul, mul, Vec3, |v| v.x, v.y, v.z);
operator!(Mul, mul, Floats<S>, |s| s, s, s);
operator!(Mul, mul, f32, |s| s, s, s);

impl<S: Simd> Neg for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y, -self.z)
    }
}

//! Orients 4,096 billboards with ultraviolet. Prints the milliseconds of one pass, and a checksum.
//!
//! It gets its input already packed in groups of eight, and skips degenerate cases.

use std::hint::black_box;
use std::time::Instant;

use ultraviolet::{Vec3, Vec3x8, f32x8};

const COUNT: usize = 4096;
const PASSES: u32 = 2000;

fn orient(eye: Vec3x8, positions: &[Vec3x8], out: &mut [[f32; 12]]) {
    for (&position, out) in positions.iter().zip(out.chunks_exact_mut(8)) {
        let look = (eye - position).normalized();
        let right = Vec3x8::unit_y().cross(look).normalized();
        let up = look.cross(right);
        let first = f32x8::transpose([
            right.x, up.x, look.x, position.x, right.y, up.y, look.y, position.y,
        ]);
        let last = f32x8::transpose([
            right.z, up.z, look.z, position.z, right.z, up.z, look.z, position.z,
        ]);
        for (lane, matrix) in out.iter_mut().enumerate() {
            matrix[..8].copy_from_slice(&first[lane].to_array());
            matrix[8..].copy_from_slice(&last[lane].to_array()[..4]);
        }
    }
}

fn main() {
    let point = |index: usize| {
        Vec3::from(
            [0.819_172_5, 0.671_043_6, 0.549_700_5]
                .map(|step: f64| (index as f64 * step).fract() as f32 * 20.0 - 10.0),
        )
    };
    let positions: Vec<_> = (0..COUNT / 8)
        .map(|group| Vec3x8::from(std::array::from_fn::<_, 8, _>(|lane| point(8 * group + lane))))
        .collect();
    let eye = Vec3x8::splat(Vec3::new(0.0, 0.0, 30.0));
    let mut out = vec![[0.0; 12]; COUNT];
    let mut time = || {
        let start = Instant::now();
        (0..PASSES)
            .for_each(|_| orient(black_box(eye), black_box(&positions), black_box(&mut out)));
        start.elapsed().as_secs_f64() * 1e3 / f64::from(PASSES)
    };
    // The first time only warms up.
    time();
    let ms = time();
    let sum: f64 = out
        .iter()
        .flat_map(|matrix| matrix.iter().zip(1..))
        .map(|(&value, weight)| f64::from(value * weight as f32))
        .sum();
    println!("{ms} {}", sum / COUNT as f64);
}

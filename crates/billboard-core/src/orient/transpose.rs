//! Turns eight billboards held lane by lane into eight records, one after another.

use glam::Vec2;

use crate::simd::*;

/// The three axes and the centre of eight billboards.
#[derive(Clone, Copy)]
pub(super) struct Group<S: Simd> {
    pub axes: [Vectors<S>; 3],
    pub center: Vectors<S>,
}

#[inline(always)]
pub(super) fn write_matrices_3x4<S: Simd>(
    Group { axes: [x, y, z], center }: Group<S>,
    out: &mut [f32],
) {
    let out = &mut out[..LANES * 12];
    write_quads([x.x, y.x, z.x, center.x], out, 0, 12);
    write_quads([x.y, y.y, z.y, center.y], out, 4, 12);
    write_quads([x.z, y.z, z.z, center.z], out, 8, 12);
}

#[inline(always)]
pub(super) fn write_matrices_4x4<S: Simd>(
    Group { axes: [x, y, z], center }: Group<S>,
    out: &mut [f32],
) {
    let out = &mut out[..LANES * 16];
    let zero = splat(center.x.simd, 0.0);
    let one = splat(center.x.simd, 1.0);
    write_quads([x.x, x.y, x.z, zero], out, 0, 16);
    write_quads([y.x, y.y, y.z, zero], out, 4, 16);
    write_quads([z.x, z.y, z.z, zero], out, 8, 16);
    write_quads([center.x, center.y, center.z, one], out, 12, 16);
}

#[inline(always)]
pub(super) fn write_vectors<S: Simd>(vectors: &[Vectors<S>; 3], out: &mut [f32]) {
    for (index, vectors) in vectors.iter().enumerate() {
        write_triples(vectors, &mut out[3 * index..], 9);
    }
}

#[inline(always)]
pub(super) fn write_corners<S: Simd>(group: Group<S>, corners: &[Vec2], out: &mut [f32]) {
    for (index, corner) in corners.iter().enumerate() {
        let points = group.center + group.axes[0] * corner.x + group.axes[1] * corner.y;
        write_triples(&points, &mut out[3 * index..], 3 * corners.len());
    }
}

#[inline(always)]
fn write_triples<S: Simd>(vectors: &Vectors<S>, out: &mut [f32], stride: usize) {
    for lane in 0..LANES {
        vectors.lane(lane).write_to_slice(&mut out[lane * stride..]);
    }
}

/// Writes lane `i` of the four columns to `out[offset + i * stride..][..4]`.
#[inline(always)]
pub(crate) fn write_quads<S: Simd>(
    [a, b, c, d]: [Floats<S>; 4],
    out: &mut [f32],
    offset: usize,
    stride: usize,
) {
    // AVX2 shuffles both halves of a register at once, which the portable operations cannot
    // express.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let pairs =
            transpose_halves(avx2, [a.to_array(), b.to_array(), c.to_array(), d.to_array()]);
        for (lane, pair) in pairs.iter().enumerate() {
            out[offset + lane * stride..][..4].copy_from_slice(&pair[..4]);
            out[offset + (lane + 4) * stride..][..4].copy_from_slice(&pair[4..]);
        }
        return;
    }
    let a = a.split();
    let b = b.split();
    let c = c.split();
    let d = d.split();
    for (half, [a, b, c, d]) in [[a.0, b.0, c.0, d.0], [a.1, b.1, c.1, d.1]].into_iter().enumerate()
    {
        let (ac_low, ac_high) = a.interleave(c);
        let (bd_low, bd_high) = b.interleave(d);
        let (first, second) = ac_low.interleave(bd_low);
        let (third, fourth) = ac_high.interleave(bd_high);
        for (lane, quad) in [first, second, third, fourth].into_iter().enumerate() {
            quad.store_slice(&mut out[offset + (4 * half + lane) * stride..][..4]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn transpose_halves(avx2: Avx2, columns: [[f32; 8]; 4]) -> [[f32; 8]; 4] {
        use std::arch::x86_64::{
            __m256, _mm256_shuffle_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps,
        };
        let [a, b, c, d]: [__m256; 4] = bytemuck::cast(columns);
        let ab_low = _mm256_unpacklo_ps(a, b);
        let ab_high = _mm256_unpackhi_ps(a, b);
        let cd_low = _mm256_unpacklo_ps(c, d);
        let cd_high = _mm256_unpackhi_ps(c, d);
        bytemuck::cast([
            _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
            _mm256_shuffle_ps::<0xee>(ab_low, cd_low),
            _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
            _mm256_shuffle_ps::<0xee>(ab_high, cd_high),
        ])
    }
);

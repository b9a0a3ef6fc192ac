//! Times turning positions into instance matrices.

use std::cell::RefCell;
use std::hint::black_box;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use billboard_gpu::glam::{Mat3, Quat, Vec3};
use billboard_gpu::{Batch, Matrix3x4, Mode};
use rayon::prelude::*;

use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{Contender, race, time};
use crate::workload::{EYE, standard_camera};

/// Few enough to stay in the cache, and on one thread.
const FEW: usize = 4096;
const CHUNK: usize = 16_384;

/// Spread over a cube by a formula that the ultraviolet peer repeats.
fn positions(count: usize) -> [Vec<f32>; 3] {
    [0.819_172_5, 0.671_043_6, 0.549_700_5].map(|step: f64| {
        (0..count).map(|index| (index as f64 * step).fract() as f32 * 20.0 - 10.0).collect()
    })
}

fn matrix(axes: Mat3, position: Vec3) -> Matrix3x4 {
    Matrix3x4 { rows: [0, 1, 2].map(|row| axes.row(row).extend(position[row]).to_array()) }
}

fn by_cross_products(position: Vec3) -> Matrix3x4 {
    let look = (EYE - position).normalize();
    let right = Vec3::Y.cross(look).normalize();
    matrix(Mat3::from_cols(right, look.cross(right), look), position)
}

/// The recipe of the tutorials: one angle about Y, and one of elevation.
fn by_angles(position: Vec3) -> Matrix3x4 {
    let look = (EYE - position).normalize();
    let level = look.with_y(0.0).normalize();
    let yaw = Quat::from_rotation_y(level.z.clamp(-1.0, 1.0).acos().copysign(level.x));
    let pitch = Quat::from_rotation_x(-level.dot(look).clamp(-1.0, 1.0).acos().copysign(look.y));
    matrix(Mat3::from_quat(yaw * pitch), position)
}

fn one_by_one(points: &[Vec3], out: &mut [Matrix3x4], orient: impl Fn(Vec3) -> Matrix3x4) {
    for (out, &point) in black_box(out).iter_mut().zip(black_box(points)) {
        *out = orient(point);
    }
}

/// Each element has its own weight, so that a transposed matrix gives another sum.
fn checksum(matrices: &[Matrix3x4]) -> f64 {
    let mut sum = 0.0;
    for matrix in matrices {
        for (&value, weight) in matrix.rows.as_flattened().iter().zip(1..) {
            sum += f64::from(value * weight as f32);
        }
    }
    sum / matrices.len() as f64
}

struct PeerRun {
    ms: f64,
    checksum: f64,
}

/// It is a program of its own because it needs its own build flags.
fn ultraviolet() -> Result<PeerRun> {
    let output = Command::new(env!("CARGO"))
        .args(["run", "--release", "--quiet", "--target-dir"])
        .arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/ultraviolet"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/ultraviolet"))
        .env("RUSTFLAGS", "-Ctarget-cpu=native")
        .output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let (ms, checksum) = text.trim().split_once(' ').with_context(|| {
        format!("the ultraviolet peer failed: {}", String::from_utf8_lossy(&output.stderr))
    })?;
    Ok(PeerRun { ms: ms.parse()?, checksum: checksum.parse()? })
}

pub fn few(pace: Pace) -> Result<Outcome> {
    let [x, y, z] = positions(FEW);
    let points: Vec<_> = (0..FEW).map(|index| Vec3::new(x[index], y[index], z[index])).collect();
    let camera = standard_camera()?;
    let out = RefCell::new(vec![Matrix3x4::default(); FEW]);
    let kernel = || {
        let batch = black_box(Batch::new(&x, &y, &z));
        batch.matrices(&Mode::Viewpoint.into(), &camera, &mut out.borrow_mut())
    };
    let plain_loop = || one_by_one(&points, &mut out.borrow_mut(), by_cross_products);
    let acos_recipe = || one_by_one(&points, &mut out.borrow_mut(), by_angles);

    kernel()?;
    let ours = checksum(&out.borrow());
    let agrees = |sum: f64| (sum - ours).abs() < 1e-3;
    plain_loop();
    ensure!(agrees(checksum(&out.borrow())), "the plain loop's matrices differ from ours");
    acos_recipe();
    ensure!(agrees(checksum(&out.borrow())), "the acos recipe's matrices differ from ours");
    ensure!(agrees(ultraviolet()?.checksum), "ultraviolet's matrices differ from ours");

    let baselines: &mut [Contender<'_>] = &mut [
        ("plain glam loop", &mut || time(200, plain_loop)),
        ("acos recipe", &mut || time(100, acos_recipe)),
        ("ultraviolet, native build", &mut || ultraviolet().map_or(f64::NAN, |run| run.ms)),
    ];
    race(pace, 15, || time(2000, || drop(kernel())), baselines)
}

/// Reads and writes the kernel's bytes, with no arithmetic.
fn stream(x: &[f32], y: &[f32], z: &[f32], out: &mut [Matrix3x4]) {
    let inputs = x.par_chunks(CHUNK).zip(y.par_chunks(CHUNK)).zip(z.par_chunks(CHUNK));
    out.par_chunks_mut(CHUNK).zip(inputs).for_each(|(out, ((x, y), z))| {
        for (((out, &x), &y), &z) in out.iter_mut().zip(x).zip(y).zip(z) {
            out.rows = [[x; 4], [y; 4], [z; 4]];
        }
    });
}

pub fn many(pace: Pace, count: usize) -> Result<Outcome> {
    let [x, y, z] = positions(count);
    let camera = standard_camera()?;
    let out = RefCell::new(vec![Matrix3x4::default(); count]);
    let kernel =
        || Batch::new(&x, &y, &z).matrices(&Mode::Viewpoint.into(), &camera, &mut out.borrow_mut());
    kernel()?;
    let mut streaming = || time(3, || stream(&x, &y, &z, &mut out.borrow_mut()));
    race(pace, 31, || time(3, || drop(kernel())), &mut [("streaming its bytes", &mut streaming)])
}

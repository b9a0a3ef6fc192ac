//! The cases that need no GPU.

use std::cell::RefCell;
use std::hint::black_box;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use billboard_core::internal::{DepthSorter, depth_key};
use billboard_gpu::glam::{Mat3, Quat, Vec3};
use billboard_gpu::{Batch, Matrix3x4, Mode, Simulation};
use rayon::prelude::*;

use crate::frames::{EYE, Workload, camera};
use crate::outcome::{Contender, Outcome, time};

type Case = (&'static str, fn(&str) -> Result<Outcome>);

pub const CASES: &[Case] = &[
    ("orient-4k", orient_few),
    ("orient-1m", |case| orient_many(case, 1 << 20)),
    ("orient-10m", |case| orient_many(case, 10 << 20)),
    ("step-1m", step),
    ("step-10m", step_ten_times),
    ("sort-1m", sort),
];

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

fn checksum(matrices: &[Matrix3x4]) -> f64 {
    let weighted = |matrix: &Matrix3x4| {
        matrix
            .rows
            .as_flattened()
            .iter()
            .zip(1..)
            .map(|(&value, weight)| f64::from(value * weight as f32))
            .sum::<f64>()
    };
    matrices.iter().map(weighted).sum::<f64>() / matrices.len() as f64
}

/// Its milliseconds and its checksum. It is a program of its own because it needs its own build flags.
fn ultraviolet() -> Result<(f64, f64)> {
    let output = Command::new(env!("CARGO"))
        .args([
            "run",
            "--release",
            "--quiet",
            "--target-dir",
            concat!(env!("CARGO_TARGET_TMPDIR"), "/ultraviolet"),
        ])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/ultraviolet"))
        .env("RUSTFLAGS", "-Ctarget-cpu=native")
        .output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let (ms, sum) = text.trim().split_once(' ').with_context(|| {
        format!("the ultraviolet peer failed: {}", String::from_utf8_lossy(&output.stderr))
    })?;
    Ok((ms.parse()?, sum.parse()?))
}

fn orient_few(case: &str) -> Result<Outcome> {
    let ([x, y, z], camera, out) =
        (positions(4096), camera()?, RefCell::new(vec![Matrix3x4::default(); 4096]));
    let points: Vec<_> = (0..4096).map(|index| Vec3::new(x[index], y[index], z[index])).collect();
    let kernel = || {
        black_box(Batch::new(&x, &y, &z)).matrices(
            &Mode::Viewpoint.into(),
            &camera,
            &mut out.borrow_mut(),
        )
    };
    fn each(points: &[Vec3], out: &mut [Matrix3x4], orient: impl Fn(Vec3) -> Matrix3x4) {
        black_box(out)
            .iter_mut()
            .zip(black_box(points))
            .for_each(|(out, &point)| *out = orient(point));
    }
    kernel()?;
    let sums = [by_cross_products, by_angles]
        .map(|orient| checksum(&points.iter().copied().map(orient).collect::<Vec<_>>()));
    let ours = checksum(&out.borrow());
    ensure!(
        [sums[0], sums[1], ultraviolet()?.1].iter().all(|sum| (sum - ours).abs() < 1e-3),
        "the baselines' matrices differ from ours"
    );
    let contenders: &mut [Contender<'_>] = &mut [
        ("", &mut || time(2000, || drop(kernel()))),
        ("plain glam loop", &mut || {
            time(200, || each(&points, &mut out.borrow_mut(), by_cross_products))
        }),
        ("acos recipe", &mut || time(100, || each(&points, &mut out.borrow_mut(), by_angles))),
        ("ultraviolet, native build", &mut || ultraviolet().map_or(f64::NAN, |run| run.0)),
    ];
    Ok(Outcome::race(case, 15, contenders))
}

fn orient_many(case: &str, count: usize) -> Result<Outcome> {
    let ([x, y, z], camera, out) =
        (positions(count), camera()?, RefCell::new(vec![Matrix3x4::default(); count]));
    let kernel =
        || Batch::new(&x, &y, &z).matrices(&Mode::Viewpoint.into(), &camera, &mut out.borrow_mut());
    kernel()?;
    let stream = || {
        (
            out.borrow_mut().par_chunks_mut(CHUNK),
            x.par_chunks(CHUNK),
            y.par_chunks(CHUNK),
            z.par_chunks(CHUNK),
        )
            .into_par_iter()
            .for_each(|(out, x, y, z)| {
                out.iter_mut()
                    .zip(x)
                    .zip(y)
                    .zip(z)
                    .for_each(|(((out, &x), &y), &z)| out.rows = [[x; 4], [y; 4], [z; 4]]);
            });
    };
    Ok(Outcome::race(
        case,
        31,
        &mut [
            ("", &mut || time(3, || drop(kernel()))),
            ("streaming its bytes", &mut || time(3, stream)),
        ],
    ))
}

fn dust_stepper(count: u32, repeats: u32) -> Result<impl FnMut() -> f64> {
    let mut simulation = Simulation::new();
    simulation.spawn(&Workload::dust(count).effect, Vec3::ZERO)?;
    simulation.advance(1.0 / 60.0)?;
    Ok(move || time(repeats, || drop(simulation.advance(1.0 / 60.0))))
}

/// A step reads and writes seven floats a particle: position, velocity and age.
fn streamer(count: usize) -> impl FnMut() -> f64 {
    let mut floats = vec![0.0f32; 7 * count];
    move || {
        time(5, || {
            floats
                .par_chunks_mut(CHUNK)
                .for_each(|chunk| chunk.iter_mut().for_each(|value| *value += 1.0))
        })
    }
}

fn step(case: &str) -> Result<Outcome> {
    Ok(Outcome::race(
        case,
        41,
        &mut [
            ("", &mut dust_stepper(1_000_000, 5)?),
            ("streaming its bytes", &mut streamer(1_000_000)),
        ],
    ))
}

fn step_ten_times(case: &str) -> Result<Outcome> {
    let contenders: &mut [Contender<'_>] = &mut [
        ("", &mut dust_stepper(10_000_000, 5)?),
        ("streaming its bytes", &mut streamer(10_000_000)),
        // A million fit in a large cache, unless other work comes between the steps, as it does in a frame.
        ("a tenth, from memory", &mut dust_stepper(1_000_000, 1)?),
        ("a tenth, repeated", &mut dust_stepper(1_000_000, 5)?),
        ("streaming a tenth, repeated", &mut streamer(1_000_000)),
    ];
    Ok(Outcome::race(case, 21, contenders))
}

fn sort(case: &str) -> Result<Outcome> {
    let mut random = fastrand::Rng::with_seed(1);
    let entries: Vec<_> = (0..1 << 20)
        .map(|item| u64::from(depth_key(20.0 + 20.0 * random.f32())) << 32 | item)
        .collect();
    let (copy, mut sorter) = (RefCell::new(entries.clone()), DepthSorter::default());
    sorter.sort(&mut copy.borrow_mut());
    ensure!(copy.borrow().is_sorted(), "the radix sort is wrong");
    let with = |sort: &mut dyn FnMut(&mut [u64])| {
        copy.borrow_mut().copy_from_slice(&entries);
        time(1, || sort(&mut copy.borrow_mut()))
    };
    let contenders: &mut [Contender<'_>] = &mut [
        ("", &mut || with(&mut |entries| sorter.sort(entries))),
        ("sort_unstable", &mut || with(&mut |entries| entries.sort_unstable())),
        ("par_sort_unstable", &mut || with(&mut |entries| entries.par_sort_unstable())),
    ];
    Ok(Outcome::race(case, 31, contenders))
}

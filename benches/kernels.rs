//! Every CPU kernel, by size.

use std::time::Duration;

use billboard_core::internal::{CullMargin, DepthSorter, Frustum, depth_key};
use billboard_gpu::glam::{Quat, Vec2, Vec3, camera::rh};
use billboard_gpu::*;
use criterion::{
    BatchSize, Bencher, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main,
};

fn by_size(criterion: &mut Criterion, name: &str, mut bench: impl FnMut(&mut Bencher<'_>, usize)) {
    let mut group = criterion.benchmark_group(name);
    for size in [64, 4096, 1 << 16, 1 << 20] {
        group.throughput(Throughput::Elements(size as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| bench(bencher, size));
    }
}

fn columns<const N: usize>(size: usize) -> [Vec<f32>; N] {
    let mut random = fastrand::Rng::with_seed(1);
    [(); N].map(|()| (0..size).map(|_| random.f32() * 40.0 - 20.0).collect())
}

fn camera() -> Camera {
    let view = rh::view::look_at_mat4(Vec3::new(3.0, 5.0, 30.0), Vec3::ZERO, Vec3::Y);
    Camera::new(view, rh::proj::directx::perspective(0.8, 1.8, 0.1, 100.0)).unwrap()
}

fn orient(criterion: &mut Criterion) {
    let modes = [
        ("view-plane", Mode::ViewPlane),
        ("viewpoint", Mode::Viewpoint),
        ("viewpoint-up", Mode::ViewpointUp(Vec3::Y)),
        ("axis", Mode::Axis(Vec3::Y)),
        ("axis-view-plane", Mode::AxisViewPlane(Vec3::Y)),
        ("shortest-arc", Mode::ShortestArc(Vec3::Z)),
        ("velocity", Mode::Velocity { stretch: 0.1 }),
        ("fixed", Mode::Fixed(Quat::IDENTITY)),
    ];
    for (name, mode) in modes {
        by_size(criterion, &format!("orient/{name}"), |bencher, size| {
            let [x, y, z] = columns(size);
            let camera = camera();
            let mut out = vec![Matrix3x4::default(); size];
            let batch = if name == "velocity" {
                Batch::new(&x, &y, &z).axes(&y, &z, &x)
            } else {
                Batch::new(&x, &y, &z)
            };
            bencher.iter(|| batch.matrices(&mode.into(), &camera, &mut out));
        });
    }
    let layouts = [
        ("basis", Layout::Basis),
        ("3x4", Layout::Matrix3x4),
        ("4x4", Layout::Matrix4x4),
        ("corners", Layout::Corners(&Outline::Quad)),
    ];
    for (name, layout) in layouts {
        by_size(criterion, &format!("write-sized-and-rolled/{name}"), |bencher, size| {
            let [x, y, z, width, height, roll] = columns(size);
            let camera = camera();
            let mut out = vec![0u8; size * layout.stride()];
            let batch = Batch::new(&x, &y, &z).sizes(&width, &height).rolls(&roll);
            bencher.iter(|| batch.write(&Mode::Viewpoint.into(), &camera, layout, &mut out[..]));
        });
    }
}

fn simulate(criterion: &mut Criterion) {
    let falling =
        Emitter::default().life(1.0).speed(3.0).spread(180.0).gravity(Vec3::NEG_Y * 9.8).drag(0.5);
    let emitters = [
        ("ballistic", falling.clone()),
        (
            "vortex",
            falling.clone().forces([Force::Vortex {
                center: Vec3::ZERO,
                axis: Vec3::Y,
                acceleration: 2.0,
                pull: 1.0,
                radius: 2.0,
            }]),
        ),
        (
            "curl-noise",
            falling.clone().forces([Force::CurlNoise {
                acceleration: 2.0,
                size: 2.0,
                frequency: 1.0,
            }]),
        ),
        ("bounce", falling.clone().colliders([Collider::default().position(Vec3::NEG_Y)])),
        ("trail", falling.clone().trail(Trail::default())),
    ];
    let playing = |effect: Effect| {
        let mut simulation = Simulation::new();
        simulation.spawn(&effect, Vec3::ZERO).unwrap();
        simulation.advance(0.0).unwrap();
        simulation
    };
    for (name, emitter) in emitters {
        by_size(criterion, &format!("step/{name}"), |bencher, size| {
            let mut simulation =
                playing(Effect::from(emitter.clone().rate(size as f32)).prewarm(1.0));
            bencher.iter(|| simulation.advance(1.0 / 60.0));
        });
    }
    by_size(criterion, "birth", |bencher, size| {
        let burst = falling
            .clone()
            .shape(Shape::Sphere { radius: 1.0, shell: false })
            .bursts([Burst::of(size as u32)]);
        bencher.iter_batched_ref(
            || playing(burst.clone().into()),
            |simulation| simulation.advance(1.0 / 60.0),
            BatchSize::PerIteration,
        );
    });
}

fn order(criterion: &mut Criterion) {
    by_size(criterion, "cull", |bencher, size| {
        let [x, y, z] = columns(size);
        let frustum = Frustum::new(&camera(), Vec2::ONE);
        let mut kept = Vec::new();
        bencher.iter(|| {
            kept.clear();
            frustum.cull([&x, &y, &z], [&x, &y, &z], CullMargin::default(), 0, &mut kept);
        });
    });
    by_size(criterion, "sort", |bencher, size| {
        let [depths] = columns(size);
        let mut sorter = DepthSorter::default();
        let entries: Vec<_> = depths
            .into_iter()
            .zip(0..)
            .map(|(depth, item)| u64::from(depth_key(depth + 30.0)) << 32 | item)
            .collect();
        bencher.iter_batched_ref(
            || entries.clone(),
            |entries| sorter.sort(entries),
            BatchSize::LargeInput,
        );
    });
}

/// Setting the throttles of a thousand engines, beside advancing them.
fn parameters(criterion: &mut Criterion) {
    let bindings = ["rate", "speed", "color"].map(|field| Binding::new("throttle", field));
    let engine = Effect::from(Emitter::default().rate(60.0).speed(5.0).bindings(bindings));
    let engine = engine.parameters([Parameter::new("throttle", 1.0)]);
    let mut simulation = Simulation::new();
    let ids: Vec<_> = (0..1000).map(|_| simulation.spawn(&engine, Vec3::ZERO).unwrap()).collect();
    criterion.bench_function("parameters/set", |bencher| {
        bencher.iter(|| {
            ids.iter()
                .try_for_each(|&id| simulation.playback_mut(id)?.set_parameter("throttle", 0.9))
        });
    });
    criterion.bench_function("parameters/advance", |bencher| {
        bencher.iter(|| simulation.advance(1.0 / 60.0))
    });
}

/// Short runs, because there are many.
fn brief() -> Criterion {
    Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
}

criterion_group! {
    name = kernels;
    config = brief();
    targets = orient, simulate, order, parameters
}
criterion_main!(kernels);

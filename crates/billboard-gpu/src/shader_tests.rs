//! The shaders as every backend will see them, and the GPU sort alone.

use std::sync::Arc;

use billboard_core::internal::record::Named;
use billboard_core::internal::{
    DirectionKind, FilterKind, ForceKind, MaterialFeatures, ModeKind, ResponseKind, ShapeKind,
    SolidKind, TriggerKind,
};

use crate::assets::functions::{CustomWgsl, Functions};
use crate::assets::images::pages::{PAGES, Pages};
use crate::assets::light_shader::LightKey;
use crate::assets::patch;
use crate::assets::style::RenderPhase;
use crate::assets::variant::Stamping;
use crate::assets::variant::{Hosting, Uses, Variant};
use crate::device::layout::JOB_SIZE;
use crate::device::readback::Readback;
use crate::device::recorder::{Recorder, Stage};
use crate::device::wgsl::{Wgsl, snake_case};
use crate::frame::gpu_order::{Order, OrderMemory, OrderPipelinesKey, Ordering};
use crate::frame::indices::{Joining, Topology};
use crate::frame::quads::DrawKey;
use crate::frame::records::FIRST_MARK;
use crate::simulate::records::StepUses;
use crate::{Attachment, Renderer, Target, frame, host_light, matrices, simulate};

/// Variants differ in constants, and in which sections, varyings and pages are declared. So this
/// has each feature and each page alone and all of them together, spread over the ways of drawing.
fn batches(fragments: &CustomWgsl) -> Vec<DrawKey> {
    use RenderPhase::*;
    let every_page = (0..PAGES).map(Pages::only).fold(Pages::default(), Pages::union);
    let alone = Uses::all().iter().enumerate().map(|(index, uses)| Variant {
        uses: uses | Uses::PARTICLES,
        colors: if index < PAGES { Pages::only(index) } else { Pages::default() },
        maps: Pages::default(),
        hosting: Hosting::empty(),
        stamping: Stamping::from_bits_truncate(index.saturating_sub(24) as u32),
        materials: MaterialFeatures::all().iter().nth(index).unwrap_or_default(),
    });
    let together = [Variant {
        uses: Uses::all(),
        colors: every_page,
        maps: every_page,
        hosting: Hosting::empty(),
        stamping: Stamping::all(),
        materials: MaterialFeatures::all(),
    }; 10];
    let key = |(index, variant): (usize, Variant)| DrawKey {
        target: Target::new(wgpu::TextureFormat::Rgba8Unorm).encode_srgb(index % 3 == 0),
        reversed_depth: false,
        phase: [Blend, Cutout, Coverage, Multiply, Reduced][index % 5],
        variant,
        fragments: fragments.clone(),
        light: None,
        inline: index % 2 == 1,
        specks: index < 2,
    };
    let mut keys: Vec<_> = alone.chain(together).enumerate().map(key).collect();
    let depth = Target::depth_only(wgpu::TextureFormat::Depth32Float);
    let contents =
        [Attachment::Untouched, Attachment::Motion, Attachment::Normal, Attachment::Reactive];
    let several = contents
        .iter()
        .fold(depth, |all, &own| all.attachment(wgpu::TextureFormat::Rgba16Float, own));
    let targets = [depth, several, keys[0].target.multiview(true), depth, several];
    let hostings =
        [Hosting::all(), Hosting::all() - Hosting::MULTISAMPLED - Hosting::DEPTH_IN_PLACE];
    for (key, index) in keys.iter_mut().rev().zip(0..5) {
        key.target = targets[index];
        key.variant.hosting = hostings[usize::from(key.inline || key.target.multiview)];
    }
    keys
}

/// Each module, and whether WebGL2 needs it.
fn whole_sources() -> Vec<(Wgsl, bool)> {
    let mut behaviours = Functions::behaviours();
    let none = behaviours.wgsl();
    let update =
        "fn update(p: ptr<function, Particle>, c: Context) { p.tint.x = c.parameters[p.id % 8]; }";
    behaviours.define("a", update).unwrap();
    let mut fragments = Functions::fragments();
    let shade = "fn shade(f: Fragment) -> vec4f { return f.color * fwidth(f.uv.x); }";
    fragments.define("a", shade).unwrap();

    let wgsl = "@group(2) @binding(0) var<uniform> sun: vec4f;
        fn light(s: Surface) -> vec3f { return billboard_response(sun.xyz) + billboard_ambient(); }
        fn fog(s: Surface) -> vec4f { return vec4(s.world_position, s.pixel.x); }";
    let light = Arc::new(host_light::source_of(wgsl, None).unwrap());
    let mut batches = batches(&fragments.wgsl());
    batches
        .iter_mut()
        .rev()
        .step_by(3)
        .take(3)
        .for_each(|key| key.light = Some(LightKey::new(&light)));
    let mut sources = frame::shader_sources(&batches);
    sources.push((patch::source(), false));
    sources.push((simulate::pipelines::source(false, StepUses::empty(), &none), false));
    sources.push((simulate::pipelines::source(true, StepUses::all(), &behaviours.wgsl()), false));
    sources.push((matrices::export_source(), false));
    sources
}

/// As a device gets them.
fn sources() -> Vec<(String, bool)> {
    let finish = |(source, for_webgl): (Wgsl, bool)| (source.finish(65_535), for_webgl);
    whole_sources().into_iter().map(finish).collect()
}

#[test]
fn every_file_is_in_a_module_that_is_tested() {
    let sources = whole_sources();
    for (path, text) in billboard_shaders::internal::ALL {
        assert!(
            sources.iter().any(|(source, _)| source.text().contains(text)),
            "{path} is in no module"
        );
    }
}

/// The labels of each `switch` in the shaders.
fn switches() -> Vec<Vec<&'static str>> {
    let mut switches = Vec::new();
    for (_, text) in billboard_shaders::internal::ALL {
        // None of them has another inside it.
        for switch in text.split("switch ").skip(1) {
            let cases = switch.split("default:").next().unwrap().split("case ").skip(1);
            let labels = cases.flat_map(|case| case.split(':').next().unwrap().split(','));
            switches.push(labels.map(str::trim).collect());
        }
    }
    switches
}

/// WGSL needs a `default`, which would take a new tag in silence.
#[test]
fn every_tag_has_its_own_case() {
    fn check<T: Named>() {
        let name =
            |(name, _): (&str, u32)| format!("{}_{}", T::PREFIX, snake_case(name).to_uppercase());
        let tags: Vec<_> = T::values().into_iter().map(name).collect();
        let mut switches = switches();
        switches.retain(|labels| tags.iter().any(|tag| labels.contains(&tag.as_str())));
        assert!(!switches.is_empty(), "no shader switches on {}", T::PREFIX);
        for (labels, tag) in
            switches.iter().flat_map(|labels| tags.iter().map(move |tag| (labels, tag)))
        {
            assert!(
                labels.contains(&tag.as_str()),
                "the switch on {labels:?} has no case for {tag}"
            );
        }
    }
    check::<ShapeKind>();
    check::<DirectionKind>();
    check::<ForceKind>();
    check::<SolidKind>();
    check::<ResponseKind>();
    check::<TriggerKind>();
    check::<ModeKind>();
    check::<FilterKind>();
}

/// Rust allows a uniform no padding, so equal sizes mean that WGSL has none either.
#[test]
fn uniforms_have_the_same_layout_in_rust_and_wgsl() {
    let mut checked = 0;
    // Every uniform is in the first two modules or the last five.
    let sources = sources();
    for (source, _) in sources[..2].iter().chain(&sources[sources.len() - 5..]) {
        let module = naga::front::wgsl::parse_str(source).unwrap();
        for line in
            source.lines().filter(|line| line.starts_with("struct") && line.ends_with("bytes"))
        {
            let ["struct", name, "{", "//", size, "bytes"] =
                line.split(' ').collect::<Vec<_>>()[..]
            else {
                panic!("{line}")
            };
            let found = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name));
            let naga::TypeInner::Struct { members, span } = &found.unwrap().1.inner else {
                panic!("{name}")
            };
            let sizes =
                members.iter().map(|member| module.types[member.ty].inner.size(module.to_ctx()));
            assert_eq!([*span, sizes.sum()], [size.parse::<u32>().unwrap(); 2], "{name}");
            checked += 1;
        }
    }
    assert!(checked >= 10);
}

/// Declares a test that translates every module with one version of naga.
macro_rules! translation_test {
    ($name:ident, $naga:ident) => {
        #[test]
        fn $name() {
            use $naga::back::{glsl, hlsl, msl, spv};
            use $naga::valid::{Capabilities, ValidationFlags, Validator};

            for (source, for_webgl) in sources() {
                let parsed = $naga::front::wgsl::parse_str(&source);
                let module =
                    parsed.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
                let info = Validator::new(
                    ValidationFlags::all(),
                    Capabilities::default() | Capabilities::MULTIVIEW,
                )
                .validate(&module);
                let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
                assert!(
                    module.overrides.is_empty(),
                    "Safari draws nothing with an unused override"
                );
                assert!(!source.contains("(num_workgroups)"), "naga gets it wrong on DX12");

                assert!(
                    spv::write_vec(&module, &info, &Default::default(), None).unwrap().len() > 20
                );
                // Multiview needs later versions, and the pipeline's count of views.
                if source.contains("view_index") {
                    continue;
                }
                let minor = u8::from(source.contains("@invariant"));
                let options = msl::Options { lang_version: (2, minor), ..Default::default() };
                let (metal, names) =
                    msl::write_string(&module, &info, &options, &Default::default()).unwrap();
                assert!(names.entry_point_names.iter().all(Result::is_ok));
                assert_casts_no_packed_vector(&metal);
                let mut text = String::new();
                let defaults = Default::default();
                let pipeline = Default::default();
                let names =
                    hlsl::Writer::new(&mut text, &defaults, &pipeline).write(&module, &info, None);
                assert!(names.unwrap().entry_point_names.iter().all(Result::is_ok));

                // GLSL ES cannot ask a texture for its number of samples.
                let entries = module.entry_points.iter().filter(|_| !source.contains("NumSamples"));
                for entry in entries {
                    let version = if for_webgl { 300 } else { 320 };
                    let version = glsl::Version::Embedded { version, is_webgl: for_webgl };
                    let options = glsl::Options { version, ..Default::default() };
                    let pipeline = glsl::PipelineOptions {
                        shader_stage: entry.stage,
                        entry_point: entry.name.clone(),
                        multiview: None,
                    };
                    let policies = Default::default();
                    let writer =
                        glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, policies);
                    writer.unwrap().write().unwrap();
                }
            }
        }
    };
}

translation_test!(every_variant_translates_with_naga_29, naga_29);
translation_test!(every_variant_translates_with_naga_30, naga_30);
translation_test!(every_variant_translates_with_naga_31, naga_31);

/// Metal cannot cast a `packed_float3`, and naga 30 does not unpack a member before it casts it.
fn assert_casts_no_packed_vector(metal: &str) {
    let declared = metal.lines().filter_map(|line| line.trim().strip_prefix("metal::packed_"));
    let members: Vec<_> = declared.filter_map(|rest| rest.split([' ', ';']).nth(1)).collect();
    let casts = metal.split("as_type<").skip(1).filter_map(|cast| cast.split_once(">("));
    for (_, rest) in casts.filter(|(target, _)| target.ends_with('3')) {
        let operand = rest.split(')').next().unwrap();
        let last = operand.rsplit_once('.').filter(|_| !operand.contains('('));
        assert!(last.is_none_or(|last| !members.contains(&last.1)), "`{operand}` is packed");
    }
}

#[test]
#[should_panic(expected = "is packed")]
fn the_check_of_packed_vectors_finds_the_fault() {
    let source =
        "struct S { a: vec3f, b: f32 } fn f(s: S) -> vec3u { return bitcast<vec3u>(s.a); }";
    let module = naga_30::front::wgsl::parse_str(source).unwrap();
    let mut validator = naga_30::valid::Validator::new(Default::default(), Default::default());
    let info = validator.validate(&module).unwrap();
    let metal =
        naga_30::back::msl::write_string(&module, &info, &Default::default(), &Default::default());
    assert_casts_no_packed_vector(&metal.unwrap().0);
}

/// Compacts and sorts the keys whose index is no multiple of `skip`.
fn sorted_on_gpu(renderer: &Renderer, keys: &[u32], skip: usize) -> Vec<[u32; 2]> {
    let gpu = &renderer.gpu;
    let pipelines = gpu.get(&OrderPipelinesKey).unwrap();
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let jobs = (keys.len() as u32).div_ceil(JOB_SIZE);
    let topology = Topology { corner_shift: 2, joining: Joining::Fan };
    let items = keys.len() as u32;
    let ordering = Ordering { jobs, items, order: Order::ByDepth, has_ties: false, topology };
    let order =
        OrderMemory::default().begin(&mut Recorder::new(gpu, &mut encoder), pipelines, ordering);
    gpu.queue.submit([std::mem::replace(
        &mut encoder,
        gpu.device.create_command_encoder(&Default::default()),
    )
    .finish()]);

    let entries: Vec<_> = (0..).zip(keys).map(|(item, &key)| [item, key]).collect();
    let mut marks = vec![0u32; 2 * jobs as usize];
    (0..keys.len())
        .filter(|index| (index + 1) % skip != 0)
        .for_each(|index| marks[index / 32] ^= 1 << (index % 32));
    gpu.queue.write_buffer(&order.entries, 0, bytemuck::cast_slice(&entries));
    gpu.queue.write_buffer(&order.tallies, 4 * u64::from(FIRST_MARK), bytemuck::cast_slice(&marks));
    let recorder = &mut Recorder::new(gpu, &mut encoder);
    let mut readback = Readback::default();
    let mut pass = recorder.compute_pass("sort", Stage::Sort);
    order.compact(&mut pass);
    if order.needs_sorting() {
        order.sort(&mut pass);
    }
    drop(pass);
    recorder.encoder.copy_buffer_to_buffer(
        &order.list,
        0,
        &readback.reserve(gpu, order.list.size()),
        0,
        order.list.size(),
    );
    readback.request(recorder);
    gpu.queue.submit([encoder.finish()]);
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    let list: Vec<[u32; 2]> = bytemuck::cast_slice(readback.take().unwrap()).to_vec();
    list[..keys.len() - keys.len() / skip].to_vec()
}

#[test]
fn the_gpu_sort_equals_a_stable_sort() {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let renderer =
        Renderer::new(&device, &queue, Target::new(wgpu::TextureFormat::Rgba8Unorm)).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    for length in [1, 2, 63, 64, 65, 2047, 2048, 2049, 8193, 140_001] {
        let mut keys = |key: &mut dyn FnMut(u32, &mut fastrand::Rng) -> u32| {
            (0..length).map(|index| key(index, &mut rng)).collect::<Vec<_>>()
        };
        let patterns = [
            keys(&mut |_, rng| rng.u32(..)),
            keys(&mut |_, rng| rng.u32(..7) * 0x2481_0421),
            keys(&mut |_, _| u32::MAX),
            keys(&mut |index, _| index * 30_000),
            keys(&mut |index, _| !index),
            // Some tiles share a digit and others do not.
            keys(&mut |index, rng| {
                0x3e00_00ff | (index / 3000) << 24 | rng.u32(..=(index / 2500 % 2) * 999) << 8
            }),
        ];
        for (keys, skip) in patterns.iter().zip([3, usize::MAX, 1000, usize::MAX, usize::MAX, 2]) {
            let mut expected: Vec<_> = (0..)
                .zip(keys)
                .map(|(item, &key)| [item, key])
                .filter(|entry| !(entry[0] as usize + 1).is_multiple_of(skip))
                .collect();
            expected.sort_by_key(|entry| entry[1]);
            assert!(
                sorted_on_gpu(&renderer, keys, skip) == expected,
                "length {length}, skipping every {skip}"
            );
        }
    }
}

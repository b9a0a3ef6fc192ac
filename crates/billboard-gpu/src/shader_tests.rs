//! The shaders as every backend will see them, and the GPU sort alone.

use naga::back::{glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage};

use billboard_core::internal::record::Named;
use billboard_core::internal::{
    DirectionKind, ForceKind, ModeKind, ResponseKind, ShapeKind, SolidKind, TriggerKind,
};

use crate::assets::functions::Functions;
use crate::device::layout::JOB_SIZE;
use crate::device::readback::Readback;
use crate::device::recorder::{Recorder, Stage};
use crate::device::wgsl::snake_case;
use crate::frame::gpu_order::{OrderMemory, OrderPipelinesKey};
use crate::frame::indices::{Joining, Topology};
use crate::frame::records::NO_ITEM;
use crate::{Renderer, Target, frame, matrices, simulate};

/// Each module, and whether WebGL2 needs it.
fn sources() -> Vec<(String, bool)> {
    let mut behaviours = Functions::behaviours();
    let none = behaviours.wgsl();
    let update =
        "fn update(p: ptr<function, Particle>, c: Context) { p.tint.x = c.parameters[p.id % 8]; }";
    behaviours.define("a", update).unwrap();
    let mut fragments = Functions::fragments();
    let shade = "fn shade(f: Fragment) -> vec4f { return f.color * fwidth(f.uv.x); }";
    fragments.define("a", shade).unwrap();

    let mut sources = frame::shader_sources(&fragments.wgsl());
    sources.push((simulate::pipelines::source(&none), false));
    sources.push((simulate::pipelines::source(&behaviours.wgsl()), false));
    sources.push((matrices::export_source(), false));
    sources.into_iter().map(|(source, for_webgl)| (source.into(), for_webgl)).collect()
}

#[test]
fn every_file_is_in_a_module_that_is_tested() {
    let sources = sources();
    for (path, text) in billboard_shaders::internal::ALL {
        assert!(sources.iter().any(|(source, _)| source.contains(text)), "{path} is in no module");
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
    check::<crate::assets::effect::ItemKind>();
}

fn compile(source: &str) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), Default::default()).validate(&module);
    (module, info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source))))
}

/// Rust allows a uniform no padding, so equal sizes mean that WGSL has none either.
#[test]
fn uniforms_have_the_same_layout_in_rust_and_wgsl() {
    let mut checked = 0;
    for (source, _) in sources() {
        let module = compile(&source).0;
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
    assert!(checked > 10);
}

fn translate(
    module: &Module,
    info: &ModuleInfo,
    entry: (ShaderStage, &str),
    for_webgl: bool,
) -> usize {
    let mut text = String::new();
    let shader_stage = entry.0;
    let entry_point = entry.1.to_owned();
    let words = spv::write_vec(module, info, &spv::Options::default(), None).unwrap();
    let metal = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (metal, reflection) = msl::write_string(module, info, &metal, &Default::default()).unwrap();
    assert!(reflection.entry_point_names.iter().all(Result::is_ok));
    let reflection = hlsl::Writer::new(&mut text, &Default::default(), &Default::default())
        .write(module, info, None)
        .unwrap();
    assert!(reflection.entry_point_names.iter().all(Result::is_ok));
    let version =
        glsl::Version::Embedded { version: if for_webgl { 300 } else { 320 }, is_webgl: for_webgl };
    // GLSL ES cannot ask a texture for its number of samples.
    if module
        .functions
        .iter()
        .all(|(_, function)| for_webgl || function.name.as_deref() != Some("host_samples"))
    {
        let options = glsl::Options { version, ..Default::default() };
        let pipeline = glsl::PipelineOptions { shader_stage, entry_point, multiview: None };
        glsl::Writer::new(&mut text, module, info, &options, &pipeline, Default::default())
            .unwrap()
            .write()
            .unwrap();
    }
    words.len().min(metal.len()).min(text.len())
}

#[test]
fn every_variant_translates_to_spirv_msl_hlsl_and_glsl_es() {
    let mut variants = 0;
    for (source, for_webgl) in sources() {
        let (module, info) = compile(&source);
        let mut settings = vec![naga::back::PipelineConstants::default()];
        for name in module.overrides.iter().map(|(_, setting)| setting.name.clone().unwrap()) {
            let values = 0..if name == "PHASE" { 5 } else { 2 };
            let with = |known: &naga::back::PipelineConstants, value: u8| {
                known.clone().into_iter().chain([(name.clone(), value.into())]).collect()
            };
            settings = settings
                .iter()
                .flat_map(|known| values.clone().map(|value| with(known, value)))
                .collect();
        }
        for (entry, constants) in module
            .entry_points
            .iter()
            .flat_map(|entry| settings.iter().map(move |constants| (entry, constants)))
        {
            let entry = (entry.stage, entry.name.as_str());
            let (module, info) =
                pipeline_constants::process_overrides(&module, &info, Some(entry), constants)
                    .unwrap();
            assert!(translate(&module, &info, entry, for_webgl) > 20);
            variants += 1;
        }
    }
    assert!(variants > 200, "{variants}");
}

/// Compacts and sorts the keys whose index is no multiple of `skip`.
fn sorted_on_gpu(renderer: &Renderer, keys: &[u32], skip: usize) -> Vec<[u32; 2]> {
    let gpu = &renderer.gpu;
    let pipelines = gpu.get(&OrderPipelinesKey).unwrap();
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let jobs = (keys.len() as u32).div_ceil(JOB_SIZE);
    let topology = Topology { corner_shift: 2, joining: Joining::Fan };
    let few = skip == 3;
    let order = OrderMemory::default().begin(
        &mut Recorder::new(gpu, &mut encoder),
        pipelines,
        jobs,
        topology,
        few,
    );
    gpu.queue.submit([std::mem::replace(
        &mut encoder,
        gpu.device.create_command_encoder(&Default::default()),
    )
    .finish()]);

    let entries: Vec<_> = (0..).zip(keys).map(|(item, &key)| [item, key]).collect();
    let mut marks = vec![if few { 0 } else { u32::MAX }; 2 * jobs as usize];
    (0..keys.len())
        .filter(|index| (index + 1) % skip != 0)
        .for_each(|index| marks[index / 32] ^= 1 << (index % 32));
    gpu.queue.write_buffer(&order.entries, 0, bytemuck::cast_slice(&entries));
    gpu.queue.write_buffer(&order.marks, 0, bytemuck::cast_slice(&marks));
    let recorder = &mut Recorder::new(gpu, &mut encoder);
    let mut readback = Readback::default();
    let mut pass = recorder.compute_pass("sort", Stage::Sort);
    order.compact(&mut pass);
    order.sort(&mut pass);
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
    list.into_iter()
        .take((keys.len() - keys.len() / skip).next_multiple_of(256))
        .take_while(|entry| entry[0] != NO_ITEM)
        .collect()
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

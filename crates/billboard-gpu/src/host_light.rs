//! Lighting particles with the host's own shadow maps, lights and fog.

use std::sync::Arc;

use billboard_core::internal::unique_number;
use billboard_core::{Error, Result};
use billboard_shaders::internal::common;

use crate::assets::foreign::Foreign;
use crate::assets::light_shader::{BoundLight, LightSource};
use crate::compat;
use crate::device::bindings;
use crate::device::gpu::Gpu;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::renderer::Renderer;
use crate::target::Target;
use crate::view::View;

const LABEL: &str = "billboard light";
const SIGNATURE: &str = "fn light(surface: Surface) -> vec3f";
const TRIAL_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const HELPERS: &str = "
    fn billboard_response(toward: vec3f) -> vec3f { return toward; }
    fn billboard_ambient() -> vec3f { return vec3(1.0); }
    fn billboard_scene_light() -> vec3f { return vec3(1.0); }";
const NO_FOG: &str = "\nfn hosted_fog(surface: Surface) -> vec4f { return vec4(0.0); }\n";

/// The host's WGSL for the light on lit looks, and for the fog in front of all.
///
/// It declares its bindings in `@group(2)`, and defines `fn light(surface: Surface) -> vec3f`. It
/// may define `fn fog(surface: Surface) -> vec4f`, which gives a colour and the share that it
/// hides. `Surface` has `position` (from the camera), `world_position`, `normal` and `pixel`.
/// `billboard_response(toward)` and `billboard_ambient()` say how the look takes light, and
/// `billboard_scene_light()` gives the scene's own.
///
/// ```no_run
/// # use billboard_gpu::*;
/// # fn light(renderer: &Renderer, view: &mut View, layout: &wgpu::BindGroupLayout,
/// #     group: &wgpu::BindGroup) -> Result<()> {
/// let wgsl = "
///     @group(2) @binding(0) var<uniform> toward_sun: vec3f;
///     fn light(surface: Surface) -> vec3f {
///         return 0.2 * billboard_ambient() + billboard_response(toward_sun);
///     }";
/// let shader = LightShader::new(renderer, wgsl, layout)?;
/// view.set_light_shader(&shader, group, &[])?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct LightShader {
    gpu: Gpu,
    source: Arc<LightSource>,
    /// Uses the host's group and no other, so that mistakes show before any frame.
    trial: wgpu::RenderPipeline,
    empty: wgpu::BindGroup,
}

fn entry_point(light: &str, fog: &str) -> String {
    format!(
        "@fragment fn billboard_trial() -> @location(0) vec4f {{ \
         return vec4({light}(Surface()), 1.0) + {fog}(Surface()); }}"
    )
}

pub(crate) fn source_of(wgsl: &str, layout: Option<&wgpu::BindGroupLayout>) -> Result<LightSource> {
    let check = |fog| {
        let trial = [common::SURFACE, HELPERS, &entry_point("light", fog)].concat();
        Foreign::check(
            "light",
            wgsl,
            &[&trial, "fn billboard_clear(s: Surface) -> vec4f { return vec4f(); }"].concat(),
            SIGNATURE,
        )
    };
    let foreign = check("billboard_clear")?;
    let has_fog =
        foreign.module.functions.iter().any(|(_, own)| own.name.as_deref() == Some("fog"));
    if has_fog {
        check("fog")?;
    }
    let mut groups =
        foreign.module.global_variables.iter().filter_map(|(_, own)| own.binding.as_ref());
    if groups.any(|binding| binding.group != 2) || foreign.has_overrides_or_entry_points() {
        let problem = "declares an override, an entry point, or a binding outside `@group(2)`; \
                       move its bindings there, and remove the rest";
        return Err(Error::Shader { name: "light".into(), line: None, problem: problem.into() });
    }
    let wgsl = foreign.renamed("hosted_") + if has_fog { "\n" } else { NO_FOG };
    let types =
        foreign.module.global_variables.iter().map(|(_, own)| &foreign.module.types[own.ty].inner);
    let textures = types.filter(|own| matches!(own, naga::TypeInner::Image { .. })).count();
    Ok(LightSource { number: unique_number(), wgsl, has_fog, textures, layout: layout.cloned() })
}

impl LightShader {
    /// Checks the WGSL against the layout of its bind group, whose entries must be visible to
    /// fragments.
    ///
    /// # Errors
    /// [`Error::Shader`] with a line of `wgsl`, or if it does not suit the layout or the device.
    pub fn new(renderer: &Renderer, wgsl: &str, layout: &wgpu::BindGroupLayout) -> Result<Self> {
        let gpu = &renderer.gpu;
        let source = Arc::new(source_of(wgsl, Some(layout))?);
        gpu.checked("this light shader", "make its bindings match the layout", || {
            let vertex = "@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }";
            let fragment = entry_point("hosted_light", "hosted_fog");
            let text =
                Wgsl::new().files([common::SURFACE, HELPERS, &source.wgsl, vertex, &fragment]);
            let none = bindings::layout(gpu, LABEL, wgpu::ShaderStages::NONE, []);
            let module = Module::new(gpu, LABEL, text, &[&none, &none, layout]);
            let output = Output::opaque(Target::new(TRIAL_FORMAT), wgpu::CompareFunction::Always);
            Self {
                gpu: gpu.clone(),
                trial: module.render("vertex", "billboard_trial", output),
                empty: bindings::bind(gpu, LABEL, &none, []),
                source,
            }
        })
    }

    /// Records a draw that is never run, because nothing else compares a group with a layout.
    fn check_group(&self, group: &wgpu::BindGroup, offsets: &[u32]) -> Result<()> {
        let device = &self.gpu.device;
        let fix =
            "make it with the light shader's layout, and give one offset for each dynamic binding";
        self.gpu.checked("this bind group", fix, || {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
            let texture = device.create_texture(&compat::flat_texture(
                Some(LABEL),
                TRIAL_FORMAT,
                usage,
                [1, 1],
            ));
            let mut encoder = device.create_command_encoder(&Default::default());
            let mut recorder = Recorder::new(&self.gpu, &mut encoder);
            let mut pass = recorder.render_pass(
                LABEL,
                Some(&texture.create_view(&Default::default())),
                None,
                None,
            );
            pass.set_pipeline(&self.trial);
            pass.set_bind_group(0, &self.empty, &[]);
            pass.set_bind_group(1, &self.empty, &[]);
            pass.set_bind_group(2, group, offsets);
            pass.draw(0..3, 0..1);
            drop(pass);
            drop(encoder.finish());
        })
    }
}

impl View {
    /// Lights lit looks by the host's shader instead of the scene's lighting. `offsets` are the
    /// group's dynamic ones. Drawing then also changes the pass's bind group 2, except in a target
    /// with no picture. With fog in the shader, splatting steps aside.
    ///
    /// # Errors
    /// If the group or the offsets do not suit the shader's layout.
    pub fn set_light_shader(
        &mut self,
        shader: &LightShader,
        group: &wgpu::BindGroup,
        offsets: &[u32],
    ) -> Result<()> {
        let is_same = |own: &BoundLight| {
            Arc::ptr_eq(&own.source, &shader.source)
                && own.group == *group
                && own.offsets == offsets
        };
        if !self.settings.light.as_ref().is_some_and(is_same) {
            shader.check_group(group, offsets)?;
            let source = shader.source.clone();
            self.settings.light = Some(BoundLight {
                gpu: shader.gpu.id,
                source,
                group: group.clone(),
                offsets: offsets.to_vec(),
            });
        }
        Ok(())
    }

    /// Goes back to the scene's lighting. So does a view that meets another renderer.
    pub fn remove_light_shader(&mut self) {
        self.settings.light = None;
    }

    /// Whether it has the host's light.
    pub fn has_light_shader(&self) -> bool {
        self.settings.light.is_some()
    }
}

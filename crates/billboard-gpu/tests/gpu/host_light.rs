//! The host's own WGSL and bind group as light and fog.

use billboard_gpu::wgpu::util::DeviceExt;

use super::*;

const SUN: &str = "
    struct Sun { toward: vec3f, shadow_below: f32, color: vec3f }
    @group(2) @binding(0) var<uniform> view: Sun;
    fn light(surface: Surface) -> vec3f {
        let lit = f32(surface.world_position.y > view.shadow_below);
        return 0.25 * billboard_ambient() + view.color * lit * billboard_response(view.toward);
    }";
const FOG: &str = "
    fn fog(surface: Surface) -> vec4f {
        let share = select(0.0, -surface.position.z / 100.0, surface.pixel.x > 32.0);
        return vec4(0.0, 0.0, 1.0, share);
    }";

fn layout(rig: &Rig, ty: wgpu::BindingType) -> wgpu::BindGroupLayout {
    let entries = &[wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }];
    rig.host
        .device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
}

fn bind(
    rig: &Rig,
    layout: &wgpu::BindGroupLayout,
    resource: wgpu::BindingResource<'_>,
) -> wgpu::BindGroup {
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource }];
    rig.host.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

/// The sun is at an offset of 256 bytes.
fn sun(rig: &Rig) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let ty = wgpu::BufferBindingType::Uniform;
    let layout = layout(
        rig,
        wgpu::BindingType::Buffer { ty, has_dynamic_offset: true, min_binding_size: None },
    );
    let numbers = [&[0.0f32; 64][..], &[0.0, 0.6, 0.8, 2.0, 1.0, 0.5, 0.0, 0.0]].concat();
    let buffer = &rig.host.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&numbers),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let own = wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(32) };
    let group = bind(rig, &layout, wgpu::BindingResource::Buffer(own));
    (layout, group)
}

fn light_by(rig: &mut Rig, wgsl: &str) {
    let (layout, group) = sun(rig);
    let shader = LightShader::new(&rig.host.renderer, wgsl, &layout).unwrap();
    rig.view.set_light_shader(&shader, &group, &[256]).unwrap();
}

#[test]
fn it_lights_lit_looks_through_their_materials_until_it_is_removed() {
    everywhere(|rig| {
        light_by(rig, SUN);
        let lit = Look::default().shading(Shading::Flat);
        let leaf = Material::default().back_light(Color::WHITE).ambient(0.0);
        rig.add(square(Vec3::X * -20.0, 16.0).look(lit.clone()));
        rig.add(square(Vec3::ZERO, 16.0).look(lit.material(leaf)));
        rig.add(square(Vec3::X * 20.0, 16.0));
        let picture = rig.draw();
        assert_color(picture.at(-20, 2), Color::rgb(1.05, 0.65, 0.25));
        assert_color(picture.at(-20, 1), Color::rgb(0.25, 0.25, 0.25));
        assert_color(picture.at(0, 2), Color::rgb(1.0, 0.5, 0.0));
        assert_color(picture.at(20, 1), Color::WHITE);
        rig.view.remove_light_shader();
        rig.scene.set_lighting(Lighting::default().ambient(GREEN).sun(Color::BLACK)).unwrap();
        assert_color(rig.draw().at(-20, 2), GREEN);
    });
}

#[test]
fn its_fog_colours_what_covers_and_dims_what_adds() {
    for options in [
        ViewOptions::default(),
        ViewOptions::default().resolution(Resolution::Half).splat_size(16.0),
    ] {
        let mut rig = Rig::new();
        light_by(&mut rig, &[SUN, FOG].concat());
        rig.share_depth();
        rig.set_options(options);
        let blended = Look::default().reduced_resolution(true);
        rig.add(square(Vec3::Y * 20.0, 16.0).color(with_alpha(RED, 0.5)).look(blended.clone()));
        rig.add(square(Vec3::Y * -20.0, 16.0).color(RED).look(blended.fog(false)));
        rig.spawn(Simulator::Gpu, burst(1).size(12.0).color(RED).look(additive()));
        rig.run(0.02);
        let picture = rig.draw();
        assert_color(picture.at(-4, 20), vec4(0.5, 0.0, 0.0, 0.5));
        assert_color(picture.at(4, 20), vec4(0.25, 0.0, 0.25, 0.5));
        assert_color(picture.at(4, 0), Vec4::X * 0.5);
        assert_color(picture.at(4, -20), RED);
    }
}

#[test]
fn smoke_receives_the_shadow_that_a_cutout_casts() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::Z * 20.0, 10.0).look(cutout().shading(Shading::Flat)).mask(2));
    rig.add(square(Vec3::ZERO, 40.0).look(Look::default().shading(Shading::Flat)));
    let map = rig.draw_depth(Target::depth_only(DEPTH), &[Phase::Cutouts]);
    let sample_type = wgpu::TextureSampleType::Depth;
    let view_dimension = wgpu::TextureViewDimension::D2;
    let layout = layout(
        &rig,
        wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false },
    );
    let group = bind(
        &rig,
        &layout,
        wgpu::BindingResource::TextureView(&map.create_view(&Default::default())),
    );
    let wgsl = "
        @group(2) @binding(0) var map: texture_depth_2d;
        fn light(surface: Surface) -> vec3f {
            let nearest = textureLoad(map, vec2i(surface.pixel), 0);
            return vec3(select(0.2, 1.0, -surface.position.z / 100.0 <= nearest));
        }";
    let shader = LightShader::new(&rig.host.renderer, wgsl, &layout).unwrap();
    rig.view.set_light_shader(&shader, &group, &[]).unwrap();
    rig.view.set_mask(1);
    let picture = rig.draw();
    assert_color(picture.at(4, 4), Color::rgb(0.2, 0.2, 0.2));
    assert_color(picture.at(5, 4), Color::WHITE);
}

#[test]
fn mistakes_are_refused_before_any_frame() {
    let mut rig = Rig::new();
    let (layout, group) = sun(&rig);
    let refusal = |wgsl: &str| LightShader::new(&rig.host.renderer, wgsl, &layout).unwrap_err();
    assert!(matches!(refusal(&SUN.replace("0.25", "nope")), Error::Shader { line: Some(6), .. }));
    assert!(refusal("fn other() {}").to_string().contains("fn light(surface: Surface)"));
    assert!(refusal(&SUN.replace("group(2)", "group(1)")).to_string().contains("`@group(2)`"));
    assert!(
        refusal(&SUN.replace("binding(0)", "binding(7)")).to_string().contains("match the layout")
    );
    assert!(matches!(refusal(&[SUN, "fn fog() {}"].concat()), Error::Shader { .. }));

    let shader = LightShader::new(&rig.host.renderer, SUN, &layout).unwrap();
    let sampler = rig.host.device.create_sampler(&Default::default());
    let other = self::layout(&rig, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering));
    let other = bind(&rig, &other, wgpu::BindingResource::Sampler(&sampler));
    for (group, offsets) in [(&other, &[][..]), (&group, &[]), (&group, &[512])] {
        assert!(
            rig.view.set_light_shader(&shader, group, offsets).is_err()
                && !rig.view.has_light_shader()
        );
    }
}

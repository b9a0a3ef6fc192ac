//! Joins the WGSL stages into modules.

use billboard_core::internal::constants::CURL_WAVES;
use billboard_shaders::ORIENTATION;
use billboard_shaders::internal::*;

use crate::assets::functions::Functions;
use crate::layout::wgsl_constants;

fn join(stages: &[&str]) -> String {
    // Only a host's fragment function can take derivatives in a branch, and the branch is uniform per triangle.
    let head = "diagnostic(off, derivative_uniformity);\n";
    [head, &wgsl_constants(), ORIENTATION, &stages.concat()].concat()
}

fn curl_noise() -> String {
    let terms = CURL_WAVES.map(|wave| {
        let ([x, y, z], [a, b, c]) = (wave.frequency.to_array(), wave.amplitude.to_array());
        let (phase, rate) = (wave.phase, wave.rate);
        format!("curl_wave(point, renewals, vec3({x:?}, {y:?}, {z:?}), vec3({a:?}, {b:?}, {c:?}), {phase:?}, {rate:?})")
    });
    format!(
        "fn curl_noise(point: vec3f, renewals: f32) -> vec3f {{ return {}; }}\n",
        terms.join(" + ")
    )
}

pub fn step(behaviours: &Functions) -> String {
    let own = [STEP, BIRTH, MOTION, FORCES, COLLIDE, OFFSPRING].concat();
    join(&[TABLE, RANDOM, APPEARANCE, JOBS, CUSTOM, &own, &curl_noise(), &behaviours.to_wgsl()])
}

fn with_sprites(compute: bool, stages: &[&str]) -> String {
    let source = if compute { FROM_STORAGE } else { FROM_TEXTURES };
    join(&[
        TABLE,
        RANDOM,
        APPEARANCE,
        JOBS,
        VIEW,
        SPAN,
        source,
        SPRITE,
        QUAD,
        RIBBON,
        ATLAS,
        &stages.concat(),
    ])
}

pub fn draw(compute: bool, fragments: &Functions) -> String {
    with_sprites(compute, &[SRGB, CUSTOM, VERTEX, PLAIN, FRAGMENT, &fragments.to_wgsl()])
}

pub fn cull() -> String {
    with_sprites(true, &[CULL, SPLAT])
}

pub fn write_quads() -> String {
    with_sprites(true, &[SURVIVORS, WRITE_QUADS])
}

pub fn export() -> String {
    with_sprites(true, &[EXPORT])
}

pub fn order() -> String {
    join(&[JOBS, SURVIVORS, SCAN, COMPACT, SORT])
}

pub fn add_splats() -> String {
    join(&[VIEW, SRGB, COVER_AREA, ADD_SPLATS])
}

pub fn reduced() -> String {
    join(&[VIEW, SRGB, COVER_AREA, REDUCED])
}

pub fn copy_depth(multisampled: bool) -> String {
    let (texture, samples) = match multisampled {
        true => ("texture_multisampled_2d", "i32(textureNumSamples(host_depth))"),
        false => ("texture_2d", "1"),
    };
    let host = format!(
        "alias HostDepth = {texture}<f32>;\nfn host_samples() -> i32 {{ return {samples}; }}\n"
    );
    join(&[VIEW, COVER_AREA, COPY_DEPTH, &host])
}

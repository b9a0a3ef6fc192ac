//! Textures that Godot makes from gradients and noise.

use fastnoise_lite::{
    CellularDistanceFunction, CellularReturnType, FastNoiseLite, FractalType, NoiseType,
};
use glam::{UVec2, Vec2, Vec3, Vec4, uvec2, vec3};
use image::RgbaImage;

use super::picture::{Budget, Picture, to_bytes};
use crate::limits::MAX_BAKED_SIDE;
use crate::report::Fidelity;
use crate::sampled::color::encoded;
use crate::sampled::gradient::Ramp;
use crate::scene::reader::Reader;

/// The size that a texture states, and that at which it is baked.
fn sizes(texture: &Reader<'_>, default: UVec2) -> [UVec2; 2] {
    let stated = uvec2(texture.count("width", default.x), texture.count("height", default.y));
    let stated = stated.clamp(UVec2::ONE, UVec2::splat(16_384));
    [stated, stated.min(UVec2::splat(MAX_BAKED_SIDE))]
}

fn points(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

/// `is_3d` says whether a texture of floats holds linear light.
pub fn gradient(texture: &Reader<'_>, is_3d: bool, budget: &Budget) -> Result<Picture, String> {
    let ramp = Ramp::new(texture).ok_or("holds no gradient; give it one")?;
    let default =
        if texture.class() == "GradientTexture1D" { uvec2(256, 1) } else { uvec2(64, 64) };
    let [stated, size] = sizes(texture, default);
    budget.spend(size, 2)?;
    let last = (size - 1).max(UVec2::ONE).as_vec2();
    let colors: Vec<_> = points(size).map(|at| ramp.at_point(at.as_vec2() / last)).collect();
    let is_linear = is_3d && !ramp.is_clamped();
    let brightest = colors.iter().map(|color| color.truncate().max_element()).fold(1.0, f32::max);
    let gain = if is_linear { brightest } else { 1.0 };
    let pixels = RgbaImage::from_fn(size.x, size.y, |x, y| {
        let color = colors[(y * size.x + x) as usize];
        to_bytes(if is_linear { encoded((color / gain).with_w(color.w)) } else { color })
    });
    Ok(Picture { size: stated, gain, ..Picture::new(pixels) })
}

fn generator(noise: &Reader<'_>) -> FastNoiseLite {
    use {CellularDistanceFunction as Distance, CellularReturnType as Cell, NoiseType as Kind};

    fn pick<T: Copy>(noise: &Reader<'_>, name: &str, choices: &[T]) -> Option<T> {
        // The second is the default of each but the distance.
        let default = u32::from(name != "cellular_distance_function");
        Some(choices[noise.choice(name, default, choices.len() as u32) as usize])
    }
    let seed = noise.get("seed").and_then(|(seed, _)| seed.id()?.parse::<i64>().ok());
    let mut own = FastNoiseLite::with_seed(seed.unwrap_or(0) as i32);
    let kinds = [
        Kind::OpenSimplex2,
        Kind::OpenSimplex2S,
        Kind::Cellular,
        Kind::Perlin,
        Kind::ValueCubic,
        Kind::Value,
    ];
    own.set_noise_type(pick(noise, "noise_type", &kinds));
    own.set_frequency(Some(noise.number("frequency", 0.01).clamp(-10.0, 10.0)));
    let fractals =
        [FractalType::None, FractalType::FBm, FractalType::Ridged, FractalType::PingPong];
    own.set_fractal_type(pick(noise, "fractal_type", &fractals));
    own.set_fractal_octaves(Some(noise.count("fractal_octaves", 5).clamp(1, 10) as i32));
    own.set_fractal_lacunarity(Some(noise.number("fractal_lacunarity", 2.0).clamp(-3.0, 3.0)));
    own.set_fractal_gain(Some(noise.number("fractal_gain", 0.5).clamp(-4.0, 4.0)));
    own.set_fractal_weighted_strength(Some(noise.share("fractal_weighted_strength", 0.0)));
    own.set_fractal_ping_pong_strength(Some(noise.number("fractal_ping_pong_strength", 2.0)));
    let distances =
        [Distance::Euclidean, Distance::EuclideanSq, Distance::Manhattan, Distance::Hybrid];
    own.set_cellular_distance_function(pick(noise, "cellular_distance_function", &distances));
    let results = [
        Cell::CellValue,
        Cell::Distance,
        Cell::Distance2,
        Cell::Distance2Add,
        Cell::Distance2Sub,
        Cell::Distance2Mul,
        Cell::Distance2Div,
    ];
    own.set_cellular_return_type(pick(noise, "cellular_return_type", &results));
    own.set_cellular_jitter(Some(noise.number("cellular_jitter", 1.0)));
    own
}

pub fn noise(texture: &Reader<'_>, budget: &Budget) -> Result<Picture, String> {
    const EFFORT: u32 = 24;
    let settings =
        texture.resource("noise", Fidelity::Approximate).ok_or("holds no noise; give it one")?;
    let [stated, size] = sizes(texture, UVec2::splat(512));
    budget.spend(size, EFFORT)?;
    let generator = generator(&settings);
    let offset = settings.pair("offset", Vec2::ZERO).clamp_length_max(1e3);
    let whole = stated.as_vec2();
    let is_seamless = texture.flag("seamless", false);
    let skirt = whole * texture.number("seamless_blend_skirt", 0.1).clamp(0.01, 1.0);
    let plain = |at: Vec2| generator.get_noise_2d(at.x + offset.x, at.y + offset.y);
    // Near its first edges, it fades into what lies beyond the last.
    let value = |at: Vec2| {
        let own = if is_seamless { (at / skirt).min(Vec2::ONE) } else { Vec2::ONE };
        let blend = |share: f32, near: f32, far: &dyn Fn() -> f32| {
            if share < 1.0 {
                near + (far() - near) * (1.0 - share * share * (3.0 - 2.0 * share))
            } else {
                near
            }
        };
        let row = |at: Vec2| blend(own.x, plain(at), &|| plain(at + whole.with_y(0.0)));
        blend(own.y, row(at), &|| row(at + whole.with_x(0.0)))
    };
    let values: Vec<_> =
        points(size).map(|at| value(at.as_vec2() * whole / size.as_vec2())).collect();
    let [low, high] = match texture.flag("normalize", true) {
        true => [f32::min, f32::max].map(|end| values.iter().copied().reduce(end).unwrap_or(0.0)),
        false => [-1.0, 1.0],
    };
    let inverts = texture.flag("invert", false);
    let ramp = Ramp::of(texture, "color_ramp");
    let color = |x: u32, y: u32| {
        // Godot makes a seamless image by swapping its quarters.
        let at = (uvec2(x, y) + size / 2 * u32::from(is_seamless)) % size;
        let share = (values[(at.y * size.x + at.x) as usize] - low) / (high - low).max(1e-9);
        let share = if inverts { 1.0 - share } else { share };
        ramp.as_ref().map_or(Vec4::splat(share).with_w(1.0), |ramp| ramp.at(share))
    };
    let bump = texture.flag("as_normal_map", false).then(|| texture.number("bump_strength", 8.0));
    let pixels = RgbaImage::from_fn(size.x, size.y, |x, y| {
        let Some(bump) = bump else { return to_bytes(color(x, y)) };
        let [here, right, below] =
            [color(x, y), color(x + 1, y), color(x, y + 1)].map(|own| own.x * bump);
        to_bytes(
            (vec3(here - right, below - here, 1.0).normalize_or(Vec3::Z) * 0.5 + 0.5).extend(1.0),
        )
    });
    settings.note_the_rest();
    Ok(Picture { size: stated, ..Picture::new(pixels) })
}

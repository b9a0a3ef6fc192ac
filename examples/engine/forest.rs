//! Trees, each of which is one cut-out billboard.

use anyhow::Result;
use billboard_gpu::glam::{Vec2, Vec3, vec2, vec3};
use billboard_gpu::*;

/// `point` runs from (-1, 0) at the bottom left to (1, 1).
fn conifer(point: Vec2) -> Color {
    let across = point.x.abs();
    let needles = (point.x * 61.0).sin() * (point.y * 173.0 + point.x * 23.0).sin();
    let tier = ((point.y + 0.09 * across + 0.012 * (point.x * 37.0).sin()) * 9.0).fract();
    let reach = (1.0 - point.y) * (1.1 - 0.42 * tier) + 0.05 * needles * (1.0 - point.y).sqrt();
    if point.y + 0.09 * across > 0.17 && across < reach {
        let shade = 1.0 - 0.55 * tier + 0.2 * needles;
        Color::rgb(0.06 * shade, 0.17 * shade, 0.06 * shade)
    } else {
        Color::rgba(0.12, 0.07, 0.04, (across < 0.07 && point.y < 0.3).into())
    }
}

pub fn plant(scene: &mut Scene, seed: u32) -> Result<()> {
    let texture = Texture::named("conifer");
    let pixel =
        |x, y| conifer(vec2((x as f32 + 0.5) / 128.0 - 1.0, 1.0 - (y as f32 + 0.5) / 512.0));
    scene.set_image(texture.clone(), Image::from_fn(256, 512, pixel)?)?;
    let upright = Orientation::from(Mode::Axis(Vec3::Y)).pivot(vec2(0.0, -0.5));
    let needles = Material::default().back_light(Color::rgb(0.2, 0.2, 0.1));
    let look = Look::default()
        .texture(texture)
        .blend(Blend::Cutout(0.5))
        .shading(Shading::Round)
        .material(needles)
        .orientation(upright);

    let mut random = fastrand::Rng::with_seed(seed.into());
    for _ in 0..420 {
        let place = (vec3(random.f32(), 0.5, random.f32()) - 0.5) * 64.0;
        let size = vec2(2.6, 6.0) * (0.7 + 0.6 * random.f32());
        let is_in_clearing = place.length() < 10.0 || (place.z > 0.0 && place.x.abs() < 9.0);
        if !is_in_clearing {
            scene.add_billboard(Billboard::at(place).size(size).look(look.clone()))?;
        }
    }
    Ok(())
}

//! Text as an image, and a caption that the library itself draws.

use std::convert::Infallible;

use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{IVec2, Mat4, UVec2, Vec2, Vec3, vec2};
use billboard_gpu::*;
use embedded_graphics::mono_font::{MonoTextStyle, iso_8859_1::FONT_7X13};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{DrawTarget, Drawable, OriginDimensions, Pixel, Point, Size};
use embedded_graphics::text::{Baseline, Text};

const GLYPH: UVec2 = UVec2::new(7, 13);
const LONGEST_LINE: usize = 110;

struct Ink {
    size: UVec2,
    pixels: Vec<bool>,
}

impl Ink {
    fn index(&self, at: IVec2) -> Option<usize> {
        let at = UVec2::try_from(at).ok().filter(|at| at.cmplt(self.size).all())?;
        Some((at.y * self.size.x + at.x) as usize)
    }
}

impl OriginDimensions for Ink {
    fn size(&self) -> Size {
        Size::new(self.size.x, self.size.y)
    }
}

impl DrawTarget for Ink {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, _) in pixels {
            self.index(IVec2::new(point.x, point.y))
                .into_iter()
                .for_each(|index| self.pixels[index] = true);
        }
        Ok(())
    }
}

/// White text with a dark edge, in a grid of equal cells. Lines are centred if there are several
/// texts.
pub fn lettering(texts: &[impl AsRef<str>], columns: u32) -> Result<Image> {
    let extent = |text: &str| {
        let widest = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
        UVec2::new(widest as u32, text.lines().count() as u32) * GLYPH + 2
    };
    let cell = texts.iter().map(|text| extent(text.as_ref())).fold(UVec2::ONE, UVec2::max);
    let size = cell * UVec2::new(columns, (texts.len() as u32).div_ceil(columns));
    let mut ink = Ink { size, pixels: vec![false; size.element_product() as usize] };
    for (index, text) in (0..).zip(texts.iter().map(AsRef::as_ref)) {
        let at =
            (cell * UVec2::new(index % columns, index / columns) + (cell - extent(text)) / 2 + 1)
                .as_ivec2();
        let style = MonoTextStyle::new(&FONT_7X13, BinaryColor::On);
        let Ok(_) =
            Text::with_baseline(text, Point::new(at.x, at.y), style, Baseline::Top).draw(&mut ink);
    }
    Image::from_fn(size.x, size.y, |x, y| {
        let inked = |step: i32| {
            ink.index(IVec2::new(x as i32 + step % 3 - 1, y as i32 + step / 3 - 1))
                .is_some_and(|at| ink.pixels[at])
        };
        if inked(4) {
            Color::WHITE
        } else {
            Color::rgba(0.0, 0.0, 0.0, 0.85 * f32::from((0..9).any(inked)))
        }
    })
}

/// Text in the top left corner: a scene of one label, drawn after post-processing.
#[derive(Debug)]
pub(crate) struct Caption {
    scene: Scene,
    pub view: View,
    label: BillboardId,
    text: String,
}

impl Caption {
    pub fn new(renderer: &Renderer, format: wgpu::TextureFormat) -> Result<Self> {
        let mut scene = Scene::new(renderer);
        let mut view = View::new(0, 0);
        view.set_target(Target::new(format))?;
        Ok(Self {
            label: scene.add_billboard(Billboard::default().size(Vec2::ZERO))?,
            scene,
            view,
            text: String::new(),
        })
    }

    pub fn prepare(
        &mut self,
        renderer: &mut Renderer,
        encoder: &mut wgpu::CommandEncoder,
        text: &str,
        size: UVec2,
        scale: f32,
    ) -> Result<()> {
        if text != self.text {
            let lines = text.lines().flat_map(|line| {
                let letters: Vec<_> = line.chars().chain([' ']).collect();
                letters.chunks(LONGEST_LINE).map(String::from_iter).collect::<Vec<_>>()
            });
            let image = lettering(&[lines.take(40).collect::<Vec<_>>().join("\n")], 1)?;
            let texture = Texture::named("caption");
            let label = Billboard::at(Vec3::new(8.0, -8.0, -1.0))
                .size(vec2(image.width() as f32, image.height() as f32));
            let look = Look::default()
                .texture(texture.clone())
                .orientation(Orientation::default().pivot(vec2(-0.5, 0.5)));
            self.scene.set_image(texture, image)?;
            self.scene.set_billboard(self.label, label.look(look))?;
            self.text = text.to_owned();
        }
        self.view.resize(size.x, size.y);
        let points = size.as_vec2() / scale.round().max(1.0);
        let camera = Camera::new(
            Mat4::IDENTITY,
            rh::proj::directx::orthographic(0.0, points.x, -points.y, 0.0, 0.0, 2.0),
        )?;
        renderer.prepare(encoder, &mut self.scene, &mut self.view, &camera)
    }
}

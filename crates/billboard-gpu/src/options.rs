//! The choices that trade one cost for another in a view.

use billboard_core::plain_data;

plain_data! {
    /// How a view draws. Only `resolution` changes the picture visibly.
    ///
    /// Splatting steps aside in a stereo view, and reduced resolution with multiview.
    ///
    /// ```
    /// # use billboard_gpu::{*, glam::*};
    /// let mut view = View::new(1280, 720);
    /// view.set_options(ViewOptions::default().resolution(Resolution::Half).splat_size(4.0))?;
    /// # Ok::<(), Error>(())
    /// ```
    #[derive(Copy)]
    pub struct ViewOptions {
        /// Where billboards are turned.
        orienting: Orienting = Orienting::Shader,
        /// Where items are culled and sorted.
        sorting: Sorting = Sorting::Auto,
        /// Additive particles up to this many pixels across, at most 16, are rasterised by a
        /// compute shader. Zero turns it off. It applies to layers in which
        /// all blending is additive.
        splat_size: f32 = 0.0,
        /// The resolution of looks that have `reduced_resolution` set.
        resolution: Resolution = Resolution::Full,
        /// Cuts large sprites to an octagon around their visible texels: less fill for twice the
        /// vertices.
        trim: bool = false,
        /// Leaves the reading of the host's depth and colour to
        /// [`Renderer::capture`](crate::Renderer::capture), so that `prepare` can come before the
        /// host's prepass and opaque pass.
        capture_later: bool = false,
        /// Lets soft edges sample the host's depth instead of a copy. It applies if no pass that
        /// blends may write depth: each [says so](crate::Target::read_only_depth), and has no
        /// `depth_ops`. OpenGL and multiview still copy.
        depth_in_place: bool = false,
        /// Keeps a copy of the view's depth for colliders of [`Solid::Depth`](crate::Solid::Depth).
        /// If several views do, the last counts.
        collides: bool = false,
        /// The seconds in which decluttering fades a marker in or out, up to 60. It goes by the
        /// scene's time; while that stands still, changes show at once.
        declutter_fade: f32 = 0.2,
        /// Reads back what the GPU culled, and times its passes if the device has
        /// `TIMESTAMP_QUERY`.
        profile: bool = false,
    }
}

impl ViewOptions {
    pub(crate) fn reduces(&self) -> bool {
        self.resolution != Resolution::Full
    }
}

/// Where billboards are turned. Both ways give the same picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Orienting {
    /// In the vertex shader, from the camera's vectors.
    #[default]
    Shader,
    /// By the SIMD kernels, which upload a matrix for each billboard and CPU particle. GPU
    /// particles, meshes, ribbons and looks that follow their effect are still turned by the
    /// shader.
    Matrices,
}

/// Where items are culled and sorted. A draw with GPU particles or splatting always uses the GPU,
/// and a device without compute shaders always uses the CPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sorting {
    /// On the CPU, unless a draw has thousands of billboards or ribbon pieces.
    #[default]
    Auto,
    /// With SIMD and a parallel radix sort, uploading four bytes for each visible item.
    Cpu,
    /// In compute shaders.
    Gpu,
}

/// Pixels of the view for each pixel that is drawn, along each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Resolution {
    /// One.
    #[default]
    Full,
    /// Two: a quarter of the fill.
    Half,
    /// Four: a sixteenth of the fill.
    Quarter,
}

impl Resolution {
    pub(crate) fn divisor(self) -> u32 {
        1 << self as u32
    }
}

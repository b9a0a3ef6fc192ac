//! Where an image comes from.

use std::path::PathBuf;
use std::sync::Arc;

use crate::schema::declare::schema_enum;

schema_enum! {
    /// Where an image comes from.
    #[derive(Eq, Hash)]
    pub enum Texture {
        /// A soft round light.
        Glow,
        /// A bright core with four rays.
        Spark,
        /// A thin soft circle.
        Ring,
        /// A billowing puff. With a flipbook, it rolls through a seamless loop.
        Smoke,
        /// A band that fades towards its top and bottom, for trails and beams.
        Streak,
        /// A PNG, JPEG, WebP, TGA, BMP, KTX2 or DDS file. In an effect file the path is relative to
        /// that file.
        File(path: PathBuf = PathBuf::new()),
        /// An image that the host has added to the scene under this name.
        Named(name: Arc<str> = Arc::default()),
        /// Cloudy grey noise that tiles. As a material's map, its three channels differ.
        #[schema(since = 2)]
        Noise,
    }
}

impl Texture {
    /// The image that the host has added under this name.
    pub fn named(name: &str) -> Self {
        Self::Named(name.into())
    }
}

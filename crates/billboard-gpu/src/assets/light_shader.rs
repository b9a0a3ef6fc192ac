//! The host's WGSL for light and fog, as pipelines know it.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

#[derive(Debug)]
pub struct LightSource {
    /// Unlike that of any other.
    pub number: u32,
    /// It defines `hosted_light` and `hosted_fog`.
    pub wgsl: String,
    pub has_fog: bool,
    /// How many it binds.
    pub textures: usize,
    /// Of group 2. Only a source that is never compiled has none.
    pub layout: Option<wgpu::BindGroupLayout>,
}

/// Names one, without keeping it alive.
#[derive(Clone, Debug)]
pub struct LightKey {
    number: u32,
    source: Weak<LightSource>,
}

impl LightKey {
    pub fn new(source: &Arc<LightSource>) -> Self {
        Self { number: source.number, source: Arc::downgrade(source) }
    }

    /// `None` once the host has dropped it.
    pub fn source(&self) -> Option<Arc<LightSource>> {
        self.source.upgrade()
    }
}

impl PartialEq for LightKey {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for LightKey {}

impl Hash for LightKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

/// One with the host's resources for a frame.
#[derive(Clone, Debug)]
pub struct BoundLight {
    /// That of the renderer that made it.
    pub gpu: u32,
    pub source: Arc<LightSource>,
    pub group: wgpu::BindGroup,
    pub offsets: Vec<u32>,
}

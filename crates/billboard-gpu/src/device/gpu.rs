//! A device, its queue, and all that is made once for it.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll, Waker};

use billboard_core::internal::unique_number;
use billboard_core::{Error, Result};
use wgpu::WasmNotSendSync;

use super::capabilities::Capabilities;

/// Names something that is made once for a device, such as a layout or a pass's pipelines.
pub trait CacheKey: Hash + Eq + Clone + WasmNotSendSync + 'static {
    type Made: Clone + WasmNotSendSync + 'static;

    fn make(&self, gpu: &Gpu) -> Self::Made;

    /// Whether nothing can ask for it again, so that it can be dropped.
    fn is_obsolete(&self) -> bool {
        false
    }
}

/// The map of one type of key.
trait AnyMap: Any + WasmNotSendSync {}

impl<T: Any + WasmNotSendSync> AnyMap for T {}

#[derive(Clone)]
pub struct Gpu {
    /// Unlike that of any other renderer.
    pub id: u32,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub capabilities: Capabilities,
    pub pipeline_cache: Option<wgpu::PipelineCache>,
    cache: Arc<Mutex<HashMap<TypeId, Box<dyn AnyMap>>>>,
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gpu").field("capabilities", &self.capabilities).finish_non_exhaustive()
    }
}

impl Gpu {
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        capabilities: Capabilities,
        pipeline_cache: Option<wgpu::PipelineCache>,
    ) -> Self {
        Self {
            id: unique_number(),
            device: device.clone(),
            queue: queue.clone(),
            capabilities,
            pipeline_cache,
            cache: Arc::default(),
        }
    }

    /// Finds or makes what a key names. Refusals are kept too, so that nothing is compiled twice.
    pub fn get<K: CacheKey>(&self, key: &K) -> K::Made {
        if let Some(known) = self.with_map(|map: &mut HashMap<K, _>| map.get(key).cloned()) {
            return known;
        }
        // Not under the lock, because making one thing can ask for another.
        let made = key.make(self);
        self.with_map(|map: &mut HashMap<K, _>| {
            map.retain(|key, _| !key.is_obsolete());
            map.entry(key.clone()).or_insert(made).clone()
        })
    }

    /// Whether it has been made, or refused, already.
    pub fn has<K: CacheKey>(&self, key: &K) -> bool {
        self.with_map(|map: &mut HashMap<K, _>| map.contains_key(key))
    }

    fn with_map<K: CacheKey, T>(&self, visit: impl FnOnce(&mut HashMap<K, K::Made>) -> T) -> T {
        let mut maps = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let new = || Box::new(HashMap::<K, K::Made>::new()) as Box<dyn AnyMap>;
        let map: &mut dyn Any = &mut **maps.entry(TypeId::of::<K>()).or_insert_with(new);
        visit(map.downcast_mut().expect("each map is stored under the type of its keys"))
    }

    /// Makes something that the device may not support, and returns its complaint instead of
    /// raising it. A browser's WebGPU answers too late for this, so there complaints go to the
    /// host's error handler.
    pub fn checked<T>(&self, what: &str, fix: &'static str, make: impl FnOnce() -> T) -> Result<T> {
        if self.capabilities.in_browser {
            return Ok(make());
        }
        let outer = self.device.push_error_scope(wgpu::ErrorFilter::Internal);
        let inner = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let made = make();
        let [invalid, internal] = [inner, outer].map(|scope| {
            match std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(error) => error,
                Poll::Pending => None,
            }
        });
        let Some(error) = invalid.or(internal) else { return Ok(made) };
        let message = error.to_string();
        let cause = message.lines().map(str::trim).rfind(|line| !line.is_empty());
        let capability = format!("{what} ({})", cause.unwrap_or_default());
        Err(Error::Unsupported { capability, fix })
    }
}

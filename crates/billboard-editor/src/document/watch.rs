//! Notices when other programs change files. It polls, which also works on network drives.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(250);

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Default)]
struct Watched {
    stamps: HashMap<PathBuf, Stamp>,
    has_changed: bool,
}

/// Its thread ends when it is dropped.
pub struct Watcher(Arc<Mutex<Watched>>);

impl Watcher {
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        let watched = Arc::new(Mutex::new(Watched::default()));
        let weak = Arc::downgrade(&watched);
        std::thread::spawn(move || {
            while let Some(watcher) = weak.upgrade().map(Self) {
                if watcher.with(Watched::poll) {
                    wake();
                }
                drop(watcher);
                std::thread::sleep(INTERVAL);
            }
        });
        Self(watched)
    }

    fn with<T>(&self, visit: impl FnOnce(&mut Watched) -> T) -> T {
        visit(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn watch(&self, paths: Vec<PathBuf>) {
        self.with(|watched| {
            watched.stamps.retain(|path, _| paths.contains(path));
            for path in paths {
                watched.stamps.entry(path).or_insert_with_key(|path| stamp(path));
            }
        });
    }

    /// Whether any has changed since the last call.
    pub fn take_change(&self) -> bool {
        self.with(|watched| std::mem::take(&mut watched.has_changed))
    }
}

impl Watched {
    fn poll(&mut self) -> bool {
        for (path, known) in &mut self.stamps {
            let now = stamp(path);
            self.has_changed |= std::mem::replace(known, now) != now;
        }
        self.has_changed
    }
}

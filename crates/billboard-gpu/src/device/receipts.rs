//! Finds out whether commands that change lasting memory were ever run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::recorder::Recorder;

#[derive(Debug, Default)]
pub struct Receipts {
    /// Each encoder that is under way holds a copy.
    any_lost: Arc<AtomicBool>,
}

/// Reports a loss if it is dropped unused, as it is with an encoder that is never submitted.
struct Receipt(Option<Arc<AtomicBool>>);

impl Receipt {
    fn confirm(mut self) {
        self.0 = None;
    }
}

impl Drop for Receipt {
    fn drop(&mut self) {
        self.0.iter().for_each(|any_lost| any_lost.store(true, Ordering::Relaxed));
    }
}

impl Receipts {
    pub fn request(&self, recorder: &mut Recorder<'_>) {
        let receipt = Receipt(Some(self.any_lost.clone()));
        recorder.encoder.on_submitted_work_done(move || receipt.confirm());
    }

    pub fn any_pending(&self) -> bool {
        Arc::strong_count(&self.any_lost) > 1
    }

    /// Whether an encoder has been dropped since the last call.
    pub fn take_loss(&self) -> bool {
        self.any_lost.swap(false, Ordering::Relaxed)
    }
}

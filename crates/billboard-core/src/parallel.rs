//! The only place that knows whether rayon is compiled in. Work runs in the caller's current pool.

/// How many threads can share a job.
pub fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Runs both closures, perhaps at once.
pub fn join(a: impl FnOnce() + Send, b: impl FnOnce() + Send) {
    #[cfg(feature = "rayon")]
    rayon::join(a, b);
    #[cfg(not(feature = "rayon"))]
    {
        a();
        b();
    }
}

/// Visits every item, on several threads if `split` says that the work repays waking them.
pub fn for_each<T: Send>(items: &mut [T], split: bool, visit: impl Fn(&mut T) + Send + Sync) {
    if split && items.len() > 1 && threads() > 1 {
        #[cfg(feature = "rayon")]
        return rayon::iter::ParallelIterator::for_each(
            rayon::iter::IntoParallelIterator::into_par_iter(items),
            visit,
        );
    }
    items.iter_mut().for_each(visit);
}

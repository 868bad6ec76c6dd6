//! Doing something for every note, on several threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// How many notes a thread takes at a time.
const BATCH: usize = 64;

/// Calls `work` with each number below `count`, on all cores.
///
/// It starts its own threads. It runs while an index is being built, and a thread of a shared pool
/// that took other work meanwhile could end up waiting for that same index.
pub(crate) fn for_each(count: usize, work: impl Fn(usize) + Sync) {
    let next = AtomicUsize::new(0);
    let drain = || {
        let starts = std::iter::repeat_with(|| next.fetch_add(BATCH, Ordering::Relaxed));
        starts
            .take_while(|&first| first < count)
            .flat_map(|first| first..count.min(first + BATCH))
            .for_each(&work);
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 1..cores.min(count.div_ceil(BATCH)) {
            // If the system has no thread to give, this one does the work.
            _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}

/// As [`for_each`], with the results in order.
pub(crate) fn map<T: Send + Sync>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let results: Vec<_> = std::iter::repeat_with(OnceLock::new).take(count).collect();
    for_each(count, |index| _ = results[index].set(work(index)));
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

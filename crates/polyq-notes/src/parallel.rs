//! Doing something for every note, on several threads.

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

//! Doing something for every note, on several threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// How many notes a thread takes at a time while an index is built.
const BATCH: usize = 64;

/// Calls `work` with each number below `count`, on all cores.
pub(crate) fn for_each(count: usize, work: impl Fn(usize) + Sync) {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    in_batches(count, BATCH, cores, |batch| batch.for_each(&work));
}

/// What `work` makes of each `size` of the numbers below `count`, in order. It is shared between
/// polyq's crates, and is no part of the interface.
///
/// The threads are its own. It runs while an index is being built, and a thread of a shared pool
/// that took other work meanwhile could come to wait for that same index.
pub fn in_batches<T: Send>(
    count: usize,
    size: usize,
    threads: usize,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let drain = || {
        let starts = std::iter::repeat_with(|| next.fetch_add(size, Ordering::Relaxed));
        starts
            .take_while(|&first| first < count)
            .map(|first| (first, work(first..count.min(first + size))))
            .collect::<Vec<_>>()
    };
    let mut made = thread::scope(|scope| {
        // If the system has no thread to give, this one does the work.
        let others =
            (1..threads.min(count.div_ceil(size))).map(|_| thread::Builder::new().spawn_scoped(scope, drain));
        let others: Vec<_> = others.flatten().collect();
        let mut made = drain();
        for other in others {
            made.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        made
    });
    made.sort_unstable_by_key(|(first, _)| *first);
    made.into_iter().map(|(_, made)| made).collect()
}

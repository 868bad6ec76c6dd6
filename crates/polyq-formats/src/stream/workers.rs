//! Threads that do jobs, and give the results back in the order of the jobs.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{Builder, Scope};

use polyq_ir::Limits;

/// A worker's stack, for each level that a document or query may nest.
const STACK_PER_LEVEL: usize = 32 << 10;

/// A pool of scoped threads, which end when it is dropped.
#[derive(Debug)]
pub struct Workers<J, R> {
    jobs: Sender<(J, SyncSender<R>)>,
    results: VecDeque<Receiver<R>>,
    count: usize,
}

impl<J: Send, R: Send> Workers<J, R> {
    /// Starts as many of `count` threads as the system grants, with the stack that `limits` call for.
    /// `None` if it grants none.
    pub fn start<'s>(
        scope: &'s Scope<'s, '_>,
        count: usize,
        limits: &Limits,
        work: &'s (impl Fn(J) -> R + Sync),
    ) -> Option<Self>
    where
        J: 's,
        R: 's,
    {
        let levels = limits.document_nesting.max(limits.query_nesting.unwrap_or(0));
        let stack_bytes = levels.clamp(Limits::QUERY_NESTING, 1 << 15) * STACK_PER_LEVEL;
        let (jobs, queue) = channel::<(J, SyncSender<R>)>();
        let queue = Arc::new(Mutex::new(queue));
        let started = (0..count).map_while(|_| {
            let queue = queue.clone();
            let serve = move || {
                while let Some((job, result)) = queue.lock().ok().and_then(|queue| queue.recv().ok()) {
                    if result.send(work(job)).is_err() {
                        break;
                    }
                }
            };
            Builder::new().stack_size(stack_bytes).spawn_scoped(scope, serve).ok()
        });
        let count = started.count();
        (count > 0).then(|| Self { jobs, results: VecDeque::new(), count })
    }

    /// Whether a thread might run out of work before the next result is dealt with.
    pub fn has_room(&self) -> bool {
        self.results.len() < 2 * self.count + 2
    }

    /// Whether every result was taken.
    pub fn is_idle(&self) -> bool {
        self.results.is_empty()
    }

    /// Queues a job.
    pub fn give(&mut self, job: J) {
        let (sender, result) = sync_channel(1);
        self.results.push_back(result);
        // Sending fails only after every thread has panicked, which `take` finds out.
        let _ = self.jobs.send((job, sender));
    }

    /// Waits for the oldest result. `None` if its thread panicked, which the scope passes on.
    pub fn take(&mut self) -> Option<R> {
        self.results.pop_front()?.recv().ok()
    }
}

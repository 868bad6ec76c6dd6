//! Takes the records of any source through the query.
//!
//! A source reads records and hands them to a [`Batch`], on any thread. The batch turns them into
//! [`Step`]s, which go back to the calling thread in order. What a failure ends, what is charged to
//! the budget, and what waits for the end of an input are all decided here, so they cannot differ
//! between sources.

use std::ops::ControlFlow::{self, Continue};

use super::batch::{Batch, Collector};
use super::gathered::Kept;
use super::place::Within;
use super::setup::{Driver, Mode};
use super::steps::{Ends, Out, Step};
use crate::{Code, Error};

/// An input that has been opened.
pub(super) trait RecordSource {
    /// Hands its records to batches of `pass`, and their steps to `out`, until that breaks.
    fn scan<'d, C: Collector>(self, pass: Pass<'_, 'd, C>, out: Out<'_, 'd, C::Part>) -> ControlFlow<()>;
}

/// How the records of one input are run.
pub(super) struct Pass<'p, 'd, C> {
    pub(super) driver: &'p Driver<'d>,
    pub(super) mode: Mode,
    collector: &'p C,
}

impl<'p, 'd, C: Collector> Pass<'p, 'd, C> {
    pub(super) fn batch(&self, within: Within<'p>) -> Batch<'p, 'd, C> {
        Batch::new(self.driver, self.collector, self.mode, within)
    }
}

impl<'d> Driver<'d> {
    pub(super) fn pass<'p, C>(&'p self, collector: &'p C, mode: Mode) -> Pass<'p, 'd, C> {
        Pass { driver: self, mode, collector }
    }

    /// Runs the query on one input.
    pub(super) fn run<C: Collector>(
        &self,
        source: impl RecordSource,
        mode: Mode,
        within: Within<'_>,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        let (mut gathering, mut flow) = (Gathering::default(), Continue(()));
        let _ = source.scan(self.pass(collector, mode), &mut |step| {
            flow = match step {
                _ if self.joins_inputs => out(step),
                Step::EndOfDocument => self.finish(std::mem::take(&mut gathering), within, collector, out),
                step => self.gather(step, &mut gathering, out),
            };
            flow
        });
        flow?;
        let is_due = if mode == Mode::Documents {
            !gathering.kept.is_empty()
        } else {
            self.gathers() && !self.joins_inputs
        };
        if is_due { self.finish(gathering, within, collector, out) } else { Continue(()) }
    }

    /// Calls `work` on each `size` of `items`, on several threads, and `deliver` on this one with
    /// the results in order, until it breaks.
    #[cfg(feature = "folders")]
    pub(super) fn in_order<'i, I: Sync, R: Send>(
        &self,
        items: &'i [I],
        size: usize,
        work: impl Fn(&'i [I]) -> R + Sync,
        mut deliver: impl FnMut(R) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut batches = items.chunks(size);
        std::thread::scope(|scope| {
            let threads = self.threads.min(batches.len());
            let start = || polyq_formats::plumbing::Workers::start(scope, threads, self.limits, &work);
            let Some(mut workers) = (threads > 1).then(start).flatten() else {
                return batches.try_for_each(|batch| deliver(work(batch)));
            };
            loop {
                while workers.has_room()
                    && let Some(batch) = batches.next()
                {
                    workers.give(batch);
                }
                match workers.take() {
                    Some(made) => deliver(made)?,
                    None => return Continue(()),
                }
            }
        })
    }

    /// Keeps the values that wait, and passes on every other step.
    pub(super) fn gather<P>(
        &self,
        step: Step<'d, P>,
        gathering: &mut Gathering,
        out: Out<'_, 'd, P>,
    ) -> ControlFlow<()> {
        let Step::Kept(kept) = step else {
            gathering.has_failed |= matches!(step, Step::Failed(..));
            gathering.is_unreadable |= matches!(step, Step::Failed(_, Ends::Input));
            return out(step);
        };
        gathering.computed_bytes += kept.iter().map(|kept| kept.computed_bytes).sum::<usize>();
        gathering.kept.extend(kept);
        if gathering.computed_bytes <= self.limits.value_bytes {
            return Continue(());
        }
        let message = format!("the query computes a value of more than {} bytes", self.limits.value_bytes);
        let help = "compute less, or raise the value size limit";
        out(Step::Failed(Error::new(Code::LimitExceeded, message).with_help(help), Ends::Search))
    }

    /// Runs the rest of the query on what was gathered.
    pub(super) fn finish<C: Collector>(
        &self,
        gathering: Gathering,
        within: Within<'_>,
        collector: &C,
        out: Out<'_, 'd, C::Part>,
    ) -> ControlFlow<()> {
        // An answer from some of the records would pass for that of all.
        if gathering.has_failed && (!self.keep_going || gathering.is_unreadable && gathering.kept.is_empty())
        {
            return Continue(());
        }
        let mut batch = self.pass(collector, Mode::Records).batch(within);
        let _ = batch.finish_gathered(&gathering.kept, within);
        batch.finish().into_iter().try_for_each(out)
    }
}

/// The values that have come out of the stages.
#[derive(Default)]
pub(super) struct Gathering {
    kept: Vec<Kept>,
    computed_bytes: usize,
    has_failed: bool,
    /// Whether an input failed as a whole.
    is_unreadable: bool,
}

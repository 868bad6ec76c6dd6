//! Takes the records of any source through the query.
//!
//! A source reads records and hands them to a [`Batch`], on any thread. The batch turns them into
//! [`Step`]s, which go back to the calling thread in order. What a failure ends, what is charged to
//! the budget, and what waits for the end of an input are all decided here, so they cannot differ
//! between sources.

use std::ops::ControlFlow::{self, Break, Continue};

use polyq_core::Reads;
use polyq_core::plumbing::Fork;
use polyq_ir::{Expr, Kind, Span};

use super::batch::{Batch, Collector, Mode};
use super::found::Progress;
use super::gathered::Kept;
use super::ledger::Cost;
use super::place::Within;
use super::route::{Route, Stage, Wants};
use super::runs::{Findings, Lane};
use super::{Call, Choices};
use crate::arrange::{Arranged, Key};
use crate::unmatched::Probes;
use crate::{Code, Error, Limits, Pointer, Program, Query, Run};

/// One thing that came of a batch. `P` is what a [`Collector`] makes of results.
pub(super) enum Step<'d, P> {
    Made(P),
    /// Values that came out of the stages, and wait for the rest of the query.
    Kept(Vec<Kept>),
    /// The end of a document whose values were kept.
    EndOfDocument,
    Failed(Error, Reach),
    Warned(Error),
    /// With the error to give if the budget does not cover it.
    Charged(Cost, Option<Error>),
    /// Those of the query, and those of the arrangement's keys.
    Findings(Findings<'d>, Findings<'d>),
    Waiting,
    Progress(Progress),
}

#[cfg(feature = "folders")]
impl<P> Step<'_, P> {
    pub(super) fn progress(name: &str, done: u64, total: Option<u64>) -> Self {
        Self::Progress(Progress { name: name.to_owned(), done, total })
    }
}

/// What a failure ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    Record,
    Input,
    Search,
}

/// Takes the steps in order. A `Break` ends the search.
pub(super) type Out<'o, 'd, P> = &'o mut dyn FnMut(Step<'d, P>) -> ControlFlow<()>;

/// An input that has been opened.
pub(super) trait Source {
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

/// What stays the same throughout one call.
pub(super) struct Driver<'d> {
    pub(super) query: &'d Query,
    pub(super) call: Call,
    pub(super) route: &'d Route,
    /// The stages that run on single records: those of the route, unless the call rules them out.
    pub(super) stages: &'d [Stage],
    pub(super) pointer: Option<&'d Pointer>,
    pub(super) limits: &'d Limits,
    pub(super) keep_going: bool,
    pub(super) threads: usize,
    /// The whole query, each stage, and the rest if there is one.
    pub(super) lanes: Vec<Lane<'d>>,
    pub(super) rest_lane: Option<usize>,
    pub(super) key_lanes: Vec<Lane<'d>>,
    /// The fields of a record that a reader must build.
    pub(super) reads: Reads,
    /// If not, `reads` serves only the first test, and a record that passes is then built whole.
    pub(super) builds_all_it_reads: bool,
    /// Whether a key asks for the pointer of a match, which takes the whole document.
    pub(super) needs_pointers: bool,
    /// Whether the records of several inputs make one list.
    pub(super) joins_inputs: bool,
}

impl<'d> Driver<'d> {
    pub(super) fn new(
        query: &'d Query,
        run: &Run<'d>,
        route: &'d Route,
        arranged: &'d Arranged,
        choices: Choices<'d>,
        call: Call,
    ) -> Self {
        // `eval` gives a filter the whole document, and to a slurped list a prefix leads nowhere.
        let is_split = match call {
            Call::Select => true,
            Call::Eval => route.input != Wants::EachRecord,
            Call::Slurp => route.input != Wants::EachRecord && route.prefix.is_empty(),
        };
        let (stages, rest) =
            if is_split { (&route.stages[..], route.rest.as_ref()) } else { (&[][..], Some(query)) };
        let fork = Fork::of(run);
        let probes = choices.explains.then(|| Probes::of_query(query));
        let mut lanes = vec![Lane { fork: fork.clone(), probes }];
        lanes.extend(stages.iter().map(Stage::query).chain(rest.map(Some)).map(|part| match part {
            Some(part) if !std::sync::Arc::ptr_eq(&part.0, &query.0) => Lane::of(part, None),
            _ => Lane { fork: fork.clone(), probes: None },
        }));
        let watch = |key: &'d Key| Lane::of(&key.query, choices.explains.then(|| Probes::of_key(&key.query)));
        let (reads, builds_all_it_reads) = reads_of(stages, arranged.keys_on_matches());
        Self {
            query,
            call,
            route,
            stages,
            pointer: choices.pointer,
            limits: &query.options().settings.limits,
            keep_going: choices.keep_going,
            threads: choices.threads,
            rest_lane: rest.map(|_| lanes.len() - 1),
            lanes,
            key_lanes: arranged.keys().iter().map(watch).collect(),
            reads,
            builds_all_it_reads,
            needs_pointers: arranged.needs_pointers(),
            joins_inputs: false,
        }
    }

    /// What is done with each document of a stream.
    pub(super) fn mode_of_stream(&self) -> Mode {
        let has_pointer = self.pointer.is_some();
        match (self.call, self.route.input) {
            (Call::Eval, _) | (Call::Select, Wants::EachDocument) => Mode::Documents,
            (Call::Select, Wants::ListOrDocument) if has_pointer && !self.stages.is_empty() => {
                Mode::Documents
            }
            (Call::Select, _) if self.route.has_pages => Mode::Records,
            _ if has_pointer => Mode::Records,
            _ => Mode::Rows,
        }
    }

    /// What is done with the only document of an input.
    pub(super) fn mode_of_lone(&self, is_list: bool) -> Mode {
        match (self.call, self.route.input) {
            (Call::Slurp, _) | (Call::Select, Wants::EachRecord) => Mode::Records,
            (Call::Eval, _) | (_, Wants::EachDocument) => Mode::Documents,
            _ if is_list && !self.stages.is_empty() => Mode::Records,
            (_, Wants::List) if !is_list => Mode::Records,
            _ => Mode::Documents,
        }
    }

    /// What a failed record ends. A note is a file of its own, so the others are still searched.
    pub(super) fn reach(&self, within: Within<'_>) -> Reach {
        if self.keep_going || matches!(within, Within::Notes(_)) { Reach::Record } else { Reach::Input }
    }

    /// Whether the values that come out of the stages wait for the end of their input, or in
    /// [`Mode::Documents`] for the end of their document.
    #[inline]
    pub(super) fn gathers(&self) -> bool {
        self.call != Call::Select || self.rest_lane.is_some()
    }

    pub(super) fn pass<'p, C>(&'p self, collector: &'p C, mode: Mode) -> Pass<'p, 'd, C> {
        Pass { driver: self, mode, collector }
    }

    /// Runs the query on one input.
    pub(super) fn run<C: Collector>(
        &self,
        source: impl Source,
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
            gathering.is_unreadable |= matches!(step, Step::Failed(_, Reach::Input));
            return out(step);
        };
        gathering.computed_bytes += kept.iter().map(|kept| kept.computed_bytes).sum::<usize>();
        gathering.kept.extend(kept);
        if gathering.computed_bytes <= self.limits.value_bytes {
            return Continue(());
        }
        let message = format!("the query computes a value of more than {} bytes", self.limits.value_bytes);
        let help = "compute less, or raise the value size limit";
        out(Step::Failed(Error::new(Code::LimitExceeded, message).with_help(help), Reach::Search))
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

/// Sends the steps of a batch to `out`. It breaks if that does, or if the batch ended its input.
pub(super) fn deliver<'d, P>(steps: Vec<Step<'d, P>>, out: Out<'_, 'd, P>) -> ControlFlow<()> {
    let ends_input = steps.iter().any(|step| matches!(step, Step::Failed(_, Reach::Input | Reach::Search)));
    steps.into_iter().try_for_each(out)?;
    if ends_input { Break(()) } else { Continue(()) }
}

/// The fields that the stages and then the keys read of a record, and whether that is all of them.
fn reads_of<'q>(stages: &'q [Stage], keys: impl Iterator<Item = &'q Query>) -> (Reads, bool) {
    let union = |queries: &[&Query]| {
        let programs = queries.iter().map(|query| query.program());
        let roots = programs.flat_map(|program| program.formulas().values().chain([program.root()]));
        Reads::of(&Program::filter(Expr::new(Kind::List(roots.cloned().collect()), Span::default())))
    };
    let replaced_at = stages.iter().position(|stage| matches!(stage, Stage::Map(_) | Stage::Elements(_)));
    let mut queries: Vec<_> =
        stages[..replaced_at.map_or(stages.len(), |at| at + 1)].iter().filter_map(Stage::query).collect();
    queries.extend(keys.filter(|_| replaced_at.is_none()));
    match (union(&queries), stages.first()) {
        (all, Some(Stage::Test(test))) if all == Reads::ALL && queries.len() > 1 => (union(&[test]), false),
        (reads, _) => (reads, true),
    }
}

//! What the driver works out once for a call: what runs on each record, and what a reader must build.

use polyq_core::Reads;
use polyq_core::plumbing::Fork;
use polyq_ir::{Expr, Kind, Span};

use super::place::Within;
use super::route::{Route, Stage, Wants};
use super::runs::Lane;
use super::steps::Ends;
use super::{Call, Choices};
use crate::arrange::{Arranged, Key};
use crate::unmatched::Probes;
use crate::{Limits, Pointer, Program, Query, Run};

/// What is done with each document of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// The whole query runs on it.
    Documents,
    /// Its records go through the stages.
    Records,
    /// It is one record, even if it is a list.
    Rows,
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
    pub(super) fn failure_ends(&self, within: Within<'_>) -> Ends {
        if self.keep_going || matches!(within, Within::Notes(_)) { Ends::Record } else { Ends::Input }
    }

    /// Whether the values that come out of the stages wait for the end of their input, or in
    /// [`Mode::Documents`] for the end of their document.
    #[inline]
    pub(super) fn gathers(&self) -> bool {
        self.call != Call::Select || self.rest_lane.is_some()
    }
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

//! The runs of several queries on one batch of records.

use polyq_core::plumbing::{Fork, MeteredRun};

use super::found::{Found, TextValue};
use super::place::Within;
use crate::unmatched::{Probes, Survey};
use crate::{Data, Query, Result, Run};

/// A query that any thread can start a run of.
#[derive(Debug)]
pub(super) struct Lane<'q> {
    pub(super) fork: Fork<'q>,
    /// The fields to watch for, if the caller wants to know of those that never come.
    pub(super) probes: Option<Probes>,
}

impl<'q> Lane<'q> {
    pub(super) fn of(query: &'q Query, probes: Option<Probes>) -> Self {
        Self { fork: Fork::of(&query.run()), probes }
    }
}

pub(crate) struct Runs<'r, 'q> {
    lanes: &'r [Lane<'q>],
    runs: Vec<(MeteredRun<'r>, Option<Survey>)>,
    /// Whether any run has evaluated since the cost was last taken.
    is_used: bool,
}

/// What each run found besides results: its warnings, and the fields that it saw.
pub(super) type Findings<'q> = Vec<(Fork<'q>, Option<Survey>)>;

impl<'r, 'q> Runs<'r, 'q> {
    pub(super) fn start(lanes: &'r [Lane<'q>], within: Within<'r>) -> Self {
        let notes = if let Within::Notes(notes) = within { Some((notes.host(), notes.this())) } else { None };
        let start =
            |lane: &'r Lane<'q>| (lane.fork.start(notes), lane.probes.as_ref().and_then(Probes::survey));
        Self { lanes, runs: lanes.iter().map(start).collect(), is_used: false }
    }

    #[inline(always)]
    pub(super) fn test(&mut self, lane: usize, record: &TextValue<'_>, note: Option<usize>) -> Result<bool> {
        self.runs[lane].0.decide(record).map_or_else(|| self.run(lane).test(record, note), Ok)
    }

    pub(super) fn run(&mut self, lane: usize) -> &mut MeteredRun<'r> {
        self.is_used = true;
        &mut self.runs[lane].0
    }

    /// As [`Self::eval`], if the query only names a field and no survey is watching.
    #[inline(always)]
    pub(crate) fn field<'a>(&self, lane: usize, subject: &TextValue<'a>) -> Option<TextValue<'a>> {
        let (run, survey) = &self.runs[lane];
        survey
            .as_ref()
            .is_none_or(|survey| survey.has_result && !survey.is_open())
            .then(|| run.field(subject))?
    }

    /// The value of a lane's query on `subject`, which is `found` or a form of it.
    pub(crate) fn eval<'a>(
        &mut self,
        lane: usize,
        subject: &TextValue<'a>,
        found: &Found<'_>,
        given: Vec<(usize, Data)>,
    ) -> Result<TextValue<'a>> {
        let value = self.run(lane).eval(subject, found.place.note, given)?;
        if let Some((probes, survey)) = self.survey(lane) {
            survey.has_result |= !value.is_null();
            if survey.is_open() {
                survey.look_at(probes, subject, |outline| outline.add(subject_of(found, subject)));
            }
        }
        Ok(value)
    }

    #[inline]
    pub(crate) fn unmetered(&mut self, lane: usize) -> &mut Run<'r> {
        self.runs[lane].0.unmetered()
    }

    #[inline]
    pub(super) fn survey(&mut self, lane: usize) -> Option<(&'r Probes, &mut Survey)> {
        self.lanes[lane].probes.as_ref().zip(self.runs[lane].1.as_mut())
    }

    #[inline]
    pub(super) fn take_overrun(&mut self) -> u64 {
        if !std::mem::take(&mut self.is_used) {
            return 0;
        }
        self.runs.iter_mut().fold(0, |sum, (run, _)| sum.saturating_add(run.take_overrun()))
    }

    pub(super) fn finish(self) -> Findings<'q> {
        let finished = self.lanes.iter().zip(self.runs);
        finished.map(|(lane, (run, survey))| (lane.fork.with_warnings_of(run), survey)).collect()
    }
}

/// `subject` with all its fields, if it is a record that was built in part.
fn subject_of<'f>(found: &'f Found<'_>, subject: &TextValue<'f>) -> TextValue<'f> {
    if subject.as_node().is_some() { found.record() } else { subject.clone() }
}

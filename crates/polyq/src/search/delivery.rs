//! The calling thread's end of a search: it keeps the budget, and hands the caller its events.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Event;
use super::ledger::Ledger;
use super::runs::{Findings, Lane};
use super::setup::Driver;
use super::steps::{Ends, Step};
use crate::unmatched::Survey;
use crate::{Error, Query, Run};

pub(crate) type Receive<'r, T> = &'r mut dyn FnMut(Event<T>) -> ControlFlow<()>;

pub(super) struct Delivery<'r, 'q, 'd, T> {
    receive: Receive<'r, T>,
    /// With several inputs, a failure that ends one is only an event.
    has_several_inputs: bool,
    ledger: Ledger,
    /// The run that has the warnings of the query.
    run: &'r mut Run<'q>,
    survey: Survey,
    keys: Vec<(Run<'d>, Survey)>,
    pub(super) has_failed: bool,
    /// What ended the search, other than the caller.
    pub(super) fatal: Option<Error>,
    pub(super) is_stopped: bool,
}

impl<'r, 'q, 'd, T> Delivery<'r, 'q, 'd, T> {
    pub(super) fn new(
        driver: &Driver<'d>,
        keys: impl Iterator<Item = &'d Query>,
        run: &'r mut Run<'q>,
        has_several_inputs: bool,
        receive: Receive<'r, T>,
    ) -> Self {
        Self {
            receive,
            has_several_inputs,
            ledger: Ledger::new(driver.limits),
            run,
            survey: Survey::default(),
            keys: keys.map(|key| (key.run(), Survey::default())).collect(),
            has_failed: false,
            fatal: None,
            is_stopped: false,
        }
    }

    /// Takes the next step. `made` takes what a collector made of some results.
    pub(super) fn take<P>(
        &mut self,
        driver: &Driver<'_>,
        step: Step<'_, P>,
        made: impl FnOnce(P, Receive<'_, T>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let event = match step {
            Step::Made(part) => return made(part, &mut |event| self.send(event)),
            Step::Charged(cost, error) => {
                let is_paid = self.ledger.pays(cost);
                let Some(error) = error.filter(|_| !is_paid) else { return Continue(()) };
                return self.end(error);
            }
            Step::Findings(query, keys) => {
                self.absorb(driver, query, keys);
                return Continue(());
            }
            // The driver has dealt with these.
            Step::Kept(_) | Step::EndOfDocument => return Continue(()),
            Step::Failed(error, Ends::Search) => return self.end(error),
            Step::Failed(error, Ends::Input) if !self.has_several_inputs => return self.end(error),
            Step::Failed(error, _) => Event::Failed(error),
            Step::Warned(warning) => Event::Warned(warning),
            Step::Waiting => Event::Waiting,
            Step::Progress(progress) => Event::Progress(progress),
        };
        self.send(event)
    }

    pub(super) fn send(&mut self, event: Event<T>) -> ControlFlow<()> {
        self.has_failed |= matches!(event, Event::Failed(_));
        let flow = (self.receive)(event);
        self.is_stopped |= flow.is_break();
        flow
    }

    /// The survey of the query's fields, and the warnings and the survey of each key.
    pub(super) fn into_findings(self) -> (Survey, Vec<(Vec<Error>, Survey)>) {
        (self.survey, self.keys.into_iter().map(|(run, survey)| (run.warnings(), survey)).collect())
    }

    fn end(&mut self, error: Error) -> ControlFlow<()> {
        self.has_failed = true;
        self.fatal.get_or_insert(error);
        Break(())
    }

    fn absorb(&mut self, driver: &Driver<'_>, query: Findings<'_>, keys: Findings<'_>) {
        let merge = |total: &mut Survey, lane: &Lane<'_>, survey: Option<Survey>| {
            lane.probes.iter().zip(survey).for_each(|(probes, survey)| total.merge(probes, survey));
        };
        for (lane, (fork, survey)) in driver.lanes.iter().zip(query) {
            fork.join(self.run);
            merge(&mut self.survey, lane, survey);
        }
        for ((lane, (fork, survey)), (run, total)) in driver.key_lanes.iter().zip(keys).zip(&mut self.keys) {
            fork.join(run);
            merge(total, lane, survey);
        }
    }
}

//! Running a query on records that several threads share. Only polyq's own search uses this.

use jiff::Timestamp;
use polyq_ir::{Data, Result};

use super::Run;
use crate::eval::Evaluator;
use crate::plan::Predicate;
use crate::warnings::Warnings;
use crate::{Host, Node, Plan, Value};

/// A copy of a [`Run`] that can go to another thread. All copies read the same clock.
#[derive(Clone, Debug)]
pub struct Fork<'q> {
    plan: &'q Plan,
    warnings: Warnings,
    now: Timestamp,
}

impl<'q> Fork<'q> {
    /// A fork of `run`, without its warnings, notes or pointer.
    pub fn of(run: &Run<'q>) -> Self {
        Self { plan: run.plan, warnings: Warnings::default(), now: run.now }
    }

    /// Starts a run that gives each record the whole step limit.
    pub fn start<'r>(&self, notes: Option<(&'r dyn Host, Option<usize>)>) -> MeteredRun<'r>
    where
        'q: 'r,
    {
        let run = Run { warnings: Some(Warnings::default()), now: self.now, ..Run::new(self.plan, false) };
        let run = match notes {
            Some((host, this)) => run.in_notes(host, this),
            None => run,
        };
        MeteredRun { run, overrun: 0 }
    }

    /// The same fork, with the warnings that `run` collected.
    pub fn with_warnings_of(&self, run: MeteredRun<'_>) -> Self {
        Self { warnings: run.run.warnings.unwrap_or_default(), ..*self }
    }

    /// Adds its warnings to those of `run`.
    pub fn join(self, run: &mut Run<'_>) {
        run.warnings.get_or_insert_default().merge(self.warnings);
    }
}

/// A run in which no record's outcome depends on the records before it. It reports what each one
/// cost, so that its caller can keep one budget for all threads.
#[derive(Debug)]
pub struct MeteredRun<'r> {
    run: Run<'r>,
    overrun: u64,
}

impl<'r> MeteredRun<'r> {
    /// The run itself. What is done with it is not charged.
    #[inline]
    pub fn unmetered(&mut self) -> &mut Run<'r> {
        &mut self.run
    }

    /// The front matter of a note, as a record whose links resolve from that note.
    pub fn note_record<'a, N: Node<'a>>(host: &dyn Host, note: usize) -> Value<'a, N> {
        Value::front_matter(host, note)
    }

    /// Whether the query holds of `record`, if that takes no evaluation.
    #[inline]
    pub fn decide<'a, N: Node<'a>>(&self, record: &Value<'a, N>) -> Option<bool> {
        self.run.plan.decide(record.as_node()?)
    }

    /// Whether the query holds of `record`, which may lie in a note.
    pub fn test<'a, N: Node<'a>>(&mut self, record: &Value<'a, N>, note: Option<usize>) -> Result<bool> {
        self.metered(record, note, |evaluator| evaluator.truth())
    }

    /// The query's value on `record`, if that takes no evaluation.
    #[inline]
    pub fn field<'a, N: Node<'a>>(&self, record: &Value<'a, N>) -> Option<Value<'a, N>> {
        let root = &self.run.plan.root;
        let ((Some(op), _) | (None, Predicate::Truthy(op, _))) = (&root.value, &root.test) else {
            return None;
        };
        op.field_of(record.as_node()?).map(Value::new)
    }

    /// The query's value on `record`. `given` has the values of some formulas, by their index.
    pub fn eval<'a, N: Node<'a>>(
        &mut self,
        record: &Value<'a, N>,
        note: Option<usize>,
        given: Vec<(usize, Data)>,
    ) -> Result<Value<'a, N>> {
        self.metered(record, note, |mut evaluator| {
            given.into_iter().for_each(|(index, data)| evaluator.preset_formula(index, data.into()));
            evaluator.result()
        })
    }

    /// The steps that records took beyond what their size allows, since the last call.
    #[inline]
    pub fn take_overrun(&mut self) -> u64 {
        std::mem::take(&mut self.overrun)
    }

    #[inline(never)]
    fn metered<'a, N: Node<'a>, T>(
        &mut self,
        record: &Value<'a, N>,
        note: Option<usize>,
        evaluate: impl FnOnce(Evaluator<'_, '_, 'a, N>) -> Result<T>,
    ) -> Result<T> {
        let limits = &self.run.plan.settings.limits;
        self.run.budget.steps = limits.steps;
        let outcome = evaluate(Evaluator::new(&mut self.run, record, note));
        let overrun = |run: &Run<'_>| limits.steps.saturating_sub(run.budget.steps);
        // Measuring a record takes time, so it is done only for one that was costly.
        if overrun(&self.run) > Self::allowance(limits.steps) {
            let wanted = overrun(&self.run);
            Evaluator::continuing(&mut self.run, record, note).earn_at_least(wanted);
            self.overrun = self.overrun.saturating_add(overrun(&self.run));
        }
        outcome
    }

    /// The steps that each record adds to a budget of `steps`, whatever its size.
    pub fn allowance(steps: u64) -> u64 {
        steps >> 14
    }
}

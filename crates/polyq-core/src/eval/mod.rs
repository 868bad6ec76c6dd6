//! The evaluator. As in the compiler, each case has a function of its own to keep frames small.

mod arithmetic;
mod compare;
mod direct;
mod elements;
mod notes;
mod ops;
mod paths;
mod spend;
mod truth;

use jiff::SignedDuration;
use jiff::tz::TimeZone;
use polyq_ir::{Code, Error, Limits, Mismatch, Result, Span};

pub(crate) use self::compare::Comparing;
use crate::plan::Test;
use crate::time::Moment;
use crate::{Node, Run, Value, View};

/// The state of one run on one record.
pub(crate) struct Evaluator<'r, 'q, 'a, N> {
    pub(crate) run: &'r mut Run<'q>,
    record: &'r Value<'a, N>,
    /// The note that the record is the front matter of.
    note: Option<usize>,
    /// The lambda parameters in scope, innermost last.
    pub(crate) variables: Vec<Value<'a, N>>,
    /// The formulas' values, where they were needed.
    formulas: Vec<Option<Value<'a, N>>>,
    /// The element that a hop is testing, with its name.
    element: Option<(&'a str, N)>,
}

impl<'r, 'q, 'a, N: Node<'a>> Evaluator<'r, 'q, 'a, N> {
    #[inline]
    pub(crate) fn new(run: &'r mut Run<'q>, record: &'r Value<'a, N>, note: Option<usize>) -> Self {
        run.budget.restart(&run.plan.settings.limits, run.plan.traits.size);
        Self::continuing(run, record, note)
    }

    #[inline]
    fn continuing(run: &'r mut Run<'q>, record: &'r Value<'a, N>, note: Option<usize>) -> Self {
        Self { run, record, note, variables: Vec::new(), formulas: Vec::new(), element: None }
    }

    /// Whether the plan holds of the record.
    #[inline]
    pub(crate) fn truth(mut self) -> Result<bool> {
        let plan = self.run.plan;
        self.test(&plan.root.test, self.record).map_err(|error| plan.sources.attach(error))
    }

    /// The plan's value on the record.
    pub(crate) fn result(mut self) -> Result<Value<'a, N>> {
        let plan = self.run.plan;
        let value = match (&plan.root.value, &plan.root.test) {
            (Some(op), _) | (None, Test::Truthy(op, _)) => self.eval(op, self.record),
            (None, test) => self.test(test, self.record).map(Value::of),
        };
        let value = value.map_err(|error| plan.sources.attach(error))?;
        if plan.traits.repeats && value.built_depth() > 0 {
            self.check_printed_size(&value)?;
        }
        Ok(value)
    }

    /// The plan's value as matches: a list's items, nothing of null, or else the value.
    pub(crate) fn items(self) -> Result<Vec<Value<'a, N>>> {
        let value = self.result()?;
        Ok(match value.view() {
            View::Null => Vec::new(),
            View::List => value.into_items(),
            _ => vec![value],
        })
    }

    #[inline]
    pub(crate) fn limits(&self) -> &'q Limits {
        &self.run.plan.settings.limits
    }

    pub(crate) fn zone(&mut self) -> TimeZone {
        let settings = &self.run.plan.settings;
        self.run.zone.get_or_insert_with(|| settings.zone()).clone()
    }

    /// The date that `value` is or spells.
    pub(crate) fn moment(&mut self, value: &Value<'a, N>) -> Option<Moment> {
        match value.meaning() {
            Some(crate::value::Meaning::Moment(moment)) => Some(moment.clone()),
            _ => Moment::parse(value.as_str()?, || self.zone()),
        }
    }

    /// The instant of the date that `value` is or spells.
    pub(crate) fn since_epoch(&mut self, value: &Value<'a, N>) -> Option<SignedDuration> {
        Some(self.moment(value)?.instant(|| self.zone()).since_epoch())
    }

    /// Notes a warning. It is described only if it is collected and the first of its kind.
    pub(crate) fn warn(&mut self, code: Code, span: Span, describe: impl FnOnce() -> Error) {
        if let Some(warnings) = &mut self.run.warnings {
            warnings.add(code, span, describe);
        }
    }

    /// What an operation gives for operands that it cannot use.
    pub(crate) fn mismatch(
        &mut self,
        mismatch: Mismatch,
        code: Code,
        span: Span,
        describe: impl FnOnce() -> Error,
    ) -> Result<Value<'a, N>> {
        match mismatch {
            Mismatch::False => return Ok(Value::of(false)),
            Mismatch::Null => {}
            Mismatch::Warn => self.warn(code, span, describe),
            _ => return Err(describe()),
        }
        Ok(Value::NULL)
    }
}

//! The evaluator. As in the compiler, each case has a function of its own to keep frames small.

mod arithmetic;
mod compare;
mod direct;
mod elements;
mod extensions;
mod lists;
mod notes;
mod only;
mod ops;
mod paths;
mod scopes;
mod spend;
mod truth;

use jiff::SignedDuration;
use jiff::tz::TimeZone;
use polyq_ir::{Code, Error, Limits, Mismatch, Notation, Result, Span};

pub(crate) use self::compare::Comparing;
use crate::plan::Predicate;
use crate::settings::Environment;
use crate::time::Moment;
use crate::{Host, Node, Run, Value, View};

/// The state of one run on one record.
pub(crate) struct Evaluator<'r, 'q, 'a, N> {
    pub(crate) run: &'r mut Run<'q>,
    pub(crate) host: Option<&'q dyn Host>,
    /// The functions, clock and zone of the node being evaluated.
    environment: &'q Environment,
    /// An error that could not be returned where it arose, such as a warning under strictness. It
    /// is returned when evaluation ends.
    failure: Option<Error>,
    record: &'r Value<'a, N>,
    /// Whether a regex was used on this record.
    pub(crate) has_searched: bool,
    /// The note that the record is the front matter of.
    note: Option<usize>,
    /// The variables in scope, innermost last.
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

    /// Starts on a record with the budget as it is.
    #[inline]
    pub(crate) fn continuing(run: &'r mut Run<'q>, record: &'r Value<'a, N>, note: Option<usize>) -> Self {
        let (host, failure) = run.host().map_or_else(|error| (None, Some(error)), |host| (host, None));
        Self {
            host,
            environment: &run.plan.settings.environment,
            failure,
            has_searched: false,
            run,
            record,
            note,
            variables: Vec::new(),
            formulas: Vec::new(),
            element: None,
        }
    }

    /// Whether the plan holds of the record.
    #[inline]
    pub(crate) fn truth(mut self) -> Result<bool> {
        let holds = self.test(&self.run.plan.root.test, self.record);
        self.conclude(holds)
    }

    #[inline]
    fn conclude<T>(&mut self, outcome: Result<T>) -> Result<T> {
        self.failure.take().map_or(outcome, Err).map_err(|error| self.run.plan.sources.attach(error))
    }

    /// The plan's value on the record.
    pub(crate) fn result(mut self) -> Result<Value<'a, N>> {
        let plan = self.run.plan;
        let value = match (&plan.root.value, &plan.root.test) {
            (Some(op), _) | (None, Predicate::Truthy(op, _)) => self.eval(op, self.record),
            (None, test) => self.test(test, self.record).map(Value::of),
        };
        let value = match plan.program.notation() {
            Notation::Readable => value.and_then(|value| self.readable(value)),
            _ => value,
        };
        let value = self.conclude(value)?;
        if plan.traits.repeats && value.built_depth() > 0 {
            self.check_printed_size(&value)?;
        }
        Ok(value)
    }

    /// The plan's value as matches: a list's items, none for null, or else the value.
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
        self.run.zone.get_or_insert_with(|| self.environment.zone()).clone()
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
        if self.environment.strict {
            self.failure.get_or_insert_with(|| as_error(describe()));
        } else if let Some(warnings) = &mut self.run.warnings {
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

/// A warning as an error. `suspicious` is no code of an error, and those warnings are about types.
#[cold]
fn as_error(warning: Error) -> Error {
    if warning.code() != Code::Suspicious {
        return warning;
    }
    let error = Error::new(Code::InvalidType, warning.message());
    let error = warning.labels().fold(error, |error, (span, label)| error.with_label(span, label));
    warning.help().into_iter().flat_map(str::lines).fold(error, Error::with_help)
}

mod arranging;
pub(crate) mod fork;
mod notes;

use std::collections::HashSet;
use std::fmt;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use polyq_ir::{Error, Result, Selection};

use self::notes::HeldHost;
pub use self::notes::NoteMatch;
use crate::budget::Budget;
use crate::eval::Evaluator;
use crate::warnings::Warnings;
use crate::{Document, Node, Plan, Pointer, Target, Value, View};

/// One run of a query over any number of documents. They share one reading of the clock and one
/// step budget, and the run collects their warnings. It is `Send`, so a request can hold it across an
/// `.await`.
///
/// ```
/// # use polyq_core::{Plan, Settings, Sources};
/// # use polyq_ir::{Expr, Program, Span, Step};
/// # let done = Program::filter(Expr::path(vec![Step::key("done")], Span::default()));
/// # let query = Plan::new(&done, Settings::default(), Sources::default())?;
/// let document = serde_json::json!({"tasks": {"a": {"done": true}, "b": {}}});
/// let tasks = "/tasks".parse()?;
/// let mut run = query.run().at(&tasks);
/// assert_eq!(run.select(&document)?.len(), 1);
/// assert!(run.warnings().is_empty());
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub struct Run<'q> {
    pub(crate) plan: &'q Plan,
    pub(crate) budget: Budget,
    /// The steps left for compiling regexes; `None` before the first.
    pub(crate) regex_preparation: Option<u64>,
    /// `None` if they are not collected.
    pub(crate) warnings: Option<Warnings>,
    pub(crate) now: Timestamp,
    /// The zone, once it was needed.
    pub(crate) zone: Option<TimeZone>,
    host: Option<HeldHost<'q>>,
    pub(crate) this: Option<usize>,
    /// The note whose links were last looked through, and what they name.
    pub(crate) linked: Option<(usize, HashSet<Target>)>,
    at: Option<&'q Pointer>,
}

impl<'q> Run<'q> {
    #[inline]
    pub(crate) fn new(plan: &'q Plan, collect_warnings: bool) -> Self {
        Self {
            plan,
            budget: Budget::new(&plan.settings.limits),
            regex_preparation: None,
            warnings: collect_warnings.then(Warnings::default),
            now: match plan.settings.environment.now {
                None if plan.traits.reads_clock => Timestamp::now(),
                fixed => fixed.unwrap_or(Timestamp::UNIX_EPOCH),
            },
            zone: None,
            host: None,
            this: None,
            linked: None,
            at: None,
        }
    }

    /// Moves the root of every document to `pointer`. A list's items or an object's member
    /// values are then the records.
    #[must_use]
    pub fn at(mut self, pointer: &'q Pointer) -> Self {
        self.at = Some(pointer);
        self
    }

    /// Whether the query holds of `record`.
    ///
    /// # Errors
    ///
    /// `invalid-type`, `invalid-value`, `not-a-number` or `limit-exceeded`.
    #[inline]
    pub fn matches<'a, D: Document<'a>>(&mut self, record: D) -> Result<bool> {
        let record = self.root(record)?;
        self.truth(record)
    }

    #[inline]
    fn truth<'a>(&mut self, record: impl Node<'a>) -> Result<bool> {
        self.plan.decide(record).map_or_else(|| self.evaluate_truth(record), Ok)
    }

    #[inline(never)]
    pub(crate) fn evaluate_truth<'a>(&mut self, record: impl Node<'a>) -> Result<bool> {
        Evaluator::new(self, &Value::new(record), None).truth()
    }

    /// The query's value on `document`.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn eval<'a, D: Document<'a>>(&mut self, document: D) -> Result<Value<'a, D::Node>> {
        let root = Value::new(self.root(document)?);
        self.eval_value(&root)
    }

    /// The query's value on the result of another.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn eval_value<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>) -> Result<Value<'a, N>> {
        Evaluator::new(self, value, None).result()
    }

    /// The matches in `document`, in document order.
    ///
    /// # Errors
    ///
    /// As [`Self::matches`].
    pub fn select<'a, D: Document<'a>>(&mut self, document: D) -> Result<Vec<Value<'a, D::Node>>> {
        let root = self.root(document)?;
        match self.plan.selection {
            Selection::Records if self.at.is_some() && root.view() == View::Object => {
                self.filter(root.members().map(|(_, record)| record))
            }
            Selection::Records => self.filter(root.records()),
            _ => Evaluator::new(self, &Value::new(root), None).items(),
        }
    }

    /// The warnings so far, in the order of the query's text. One that came repeatedly is here
    /// once, with a count in its message.
    pub fn warnings(&self) -> Vec<Error> {
        self.warnings.as_ref().map(|warnings| warnings.summed_up(&self.plan.sources)).unwrap_or_default()
    }

    #[inline]
    fn root<'a, D: Document<'a>>(&self, document: D) -> Result<D::Node> {
        match self.at {
            Some(pointer) => pointer.find(document.root()),
            None => Ok(document.root()),
        }
    }

    fn filter<'a, N: Node<'a>>(&mut self, records: impl Iterator<Item = N>) -> Result<Vec<Value<'a, N>>> {
        let mut matches = Vec::new();
        for record in records {
            if self.truth(record)? {
                matches.push(self.visible_part(Value::new(record))?);
            }
        }
        Ok(matches)
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("steps", &self.budget.steps).finish_non_exhaustive()
    }
}

//! Charging work and memory to the run's budget.

use std::fmt;
use std::ops::ControlFlow;

use polyq_ir::{Result, Selection};

use super::Evaluator;
use crate::budget::{BYTES_PER_STEP, too_large, too_slow};
use crate::plan::KeyTree;
use crate::value::{Event, ListBuilder, SLOT};
use crate::{Node, Reads, Value};

/// How many values of the largest size may be held at once.
const HELD_VALUES: usize = 3;

impl<'q, 'a, N: Node<'a>> Evaluator<'_, 'q, 'a, N> {
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        match self.run.budget.steps.checked_sub(steps as u64) {
            Some(left) => self.run.budget.steps = left,
            None => return self.earn_and_spend(steps as u64),
        }
        Ok(())
    }

    /// Charges for reading this much text.
    #[inline]
    pub(crate) fn scan(&mut self, bytes: usize) -> Result<()> {
        self.spend(bytes / (2 * BYTES_PER_STEP))
    }

    /// Charges for making a string of this size, before it is made.
    pub(crate) fn allocate(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.limits().value_bytes {
            return Err(too_large(self.limits()));
        }
        self.spend(2 + bytes / BYTES_PER_STEP)
    }

    /// Records that the operation in progress holds `value`, besides the `before` bytes.
    #[inline]
    pub(crate) fn hold(&mut self, before: usize, value: &Value<'a, N>) -> Result<()> {
        self.run.budget.held = before.saturating_add(value.weight());
        if self.run.budget.held / HELD_VALUES > self.limits().value_bytes {
            return Err(too_large(self.limits()));
        }
        Ok(())
    }

    /// A list of these values, each charged.
    pub(crate) fn list_of(&mut self, items: impl IntoIterator<Item = Value<'a, N>>) -> Result<Value<'a, N>> {
        let mut list = ListBuilder::new(self.limits());
        for item in items {
            self.spend(1)?;
            list.push(item)?;
        }
        Ok(list.finish())
    }

    /// The string that `write` makes, which is stopped at the limits.
    pub(crate) fn text_of(
        &mut self,
        write: impl FnOnce(&mut Text<'_, '_, 'q, 'a, N>) -> fmt::Result,
    ) -> Result<Value<'a, N>> {
        let mut text = Text { evaluator: self, text: String::new(), outcome: Ok(()) };
        // The only failure is the one kept in `outcome`.
        let _ = write(&mut text);
        text.outcome.map(|()| Value::of(text.text))
    }

    /// Refuses a value that would be too large to print, although sharing its parts keeps it small.
    pub(crate) fn check_printed_size(&mut self, value: &Value<'a, N>) -> Result<usize> {
        let limit = self.limits().value_bytes;
        let bytes = printed_size(value, limit);
        if bytes > limit { Err(too_large(self.limits())) } else { Ok(bytes) }
    }

    /// Raises the step budget in proportion to what the query reads of the record, once per
    /// record. Few queries need those steps, so the record is measured only when they run out.
    pub(crate) fn earn(&mut self) {
        self.earn_at_least(u64::MAX);
    }

    /// As [`Self::earn`], but it stops measuring once the record has given `wanted` steps.
    pub(crate) fn earn_at_least(&mut self, wanted: u64) {
        let (plan, rate) = (self.run.plan, self.limits().steps_per_value);
        if std::mem::replace(&mut self.run.budget.earned, true) || rate == 0 {
            return;
        }
        // A long query without loops takes its own length in steps on each value.
        let rate = rate.saturating_add(plan.traits.size);
        let enough = usize::try_from(wanted.div_ceil(rate))
            .unwrap_or(usize::MAX)
            .saturating_mul(SLOT)
            .min(MEASURED_BYTES);
        let bytes = match &plan.visible {
            Some(keys) => self.visible_size(keys),
            None => read_size(self.record, plan.reads(), enough).saturating_add(self.note_size()),
        };
        let values = bytes.div_ceil(SLOT).max(1) as u64;
        self.run.budget.steps = self.run.budget.steps.saturating_add(values.saturating_mul(rate));
    }

    fn note_size(&self) -> usize {
        // Any note may be among the backlinks of this one.
        self.host.zip(self.note).map_or(0, |(host, note)| host.body(note).len() + host.count() * SLOT / 2)
    }

    /// What is read of the input once a schema has cut each record down to `keys`.
    fn visible_size(&self, keys: &KeyTree) -> usize {
        let plan = self.run.plan;
        let size = |record: Value<'a, N>| {
            keys.cut(&record, self.limits()).map_or(0, |kept| read_size(&kept, plan.reads(), MEASURED_BYTES))
        };
        let add = |bytes: usize, record| bytes.saturating_add(SLOT + size(record));
        match self.record.as_node().filter(|_| plan.selection == Selection::Items) {
            Some(document) => document.records().map(Value::new).fold(0, add),
            None => self.record.items().fold(size(self.record.clone()), add),
        }
    }

    #[cold]
    fn earn_and_spend(&mut self, steps: u64) -> Result<()> {
        self.earn();
        let left = self.run.budget.steps.checked_sub(steps);
        self.run.budget.steps = left.unwrap_or(0);
        left.map(drop).ok_or_else(too_slow)
    }
}

/// Measuring stops here, so that it ends even on a caller's cyclic document.
const MEASURED_BYTES: usize = u32::MAX as usize;

/// The bytes of the parts of `record` that are read, or at least `enough`. The rest must not count: a
/// reader may not have built it, and a schema may hide it.
fn read_size<'a, N: Node<'a>>(record: &Value<'a, N>, reads: &Reads, enough: usize) -> usize {
    let (mut bytes, mut pending) = (0_usize, vec![(record.clone(), reads)]);
    while let Some((value, reads)) = pending.pop().filter(|_| bytes < enough) {
        let Some(members) = reads.members() else {
            bytes = bytes.saturating_add(printed_size(&value, enough));
            continue;
        };
        let before = pending.len();
        pending.extend(value.items().map(|item| (item, reads)));
        // Where a lookup is a scan, it is charged for the entries that it passes over.
        bytes = bytes.saturating_add((pending.len() - before + value.scan_cost()).saturating_mul(SLOT));
        pending.extend(members.iter().filter_map(|(key, reads)| Some((value.get(key)?, reads))));
    }
    bytes
}

/// The bytes of `value` with nothing shared or borrowed; more than `limit` once past it.
fn printed_size<'a, N: Node<'a>>(value: &Value<'a, N>, limit: usize) -> usize {
    let (mut bytes, mut depth) = (0_usize, 0);
    let _ = value.walk(|event| {
        if let Event::Enter(key, value) = event {
            // Indented, a list or an object takes two lines that each start with two spaces a level.
            let text = key.map_or(0, |key| key.len()) + value.text_len();
            bytes = bytes.saturating_add(SLOT.max(4 * depth) + text);
            depth += usize::from(!value.view().is_scalar());
        } else {
            depth -= 1;
        }
        if bytes > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    bytes
}

/// A string being written under the limits.
pub(crate) struct Text<'e, 'r, 'q, 'a, N> {
    evaluator: &'e mut Evaluator<'r, 'q, 'a, N>,
    text: String,
    outcome: Result<()>,
}

impl<'a, N: Node<'a>> fmt::Write for Text<'_, '_, '_, 'a, N> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let limits = self.evaluator.limits();
        self.outcome = match self.text.len().saturating_add(piece.len()) {
            size if size > limits.value_bytes => Err(too_large(limits)),
            _ => self.evaluator.spend(1 + piece.len() / BYTES_PER_STEP),
        };
        self.outcome.as_ref().map(|()| self.text.push_str(piece)).map_err(|_| fmt::Error)
    }
}

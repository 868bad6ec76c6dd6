//! What a search needs of a run to sort, group and show its results.

use std::sync::Arc;

use polyq_ir::Result;

use super::Run;
use crate::eval::Evaluator;
use crate::time::Moment;
use crate::value::Meaning;
use crate::{Node, Target, Value};

/// For polyq's own search. They are no part of the interface.
#[doc(hidden)]
impl Run<'_> {
    /// `record` with only the fields that the query's schema allows.
    #[inline]
    pub fn visible_part<'a, N: Node<'a>>(&self, record: Value<'a, N>) -> Result<Value<'a, N>> {
        match &self.plan.visible {
            Some(keys) => keys.cut(&record, &self.plan.settings.limits),
            None => Ok(record),
        }
    }

    /// The nanoseconds from the start of 1970 to the date or datetime that `value` is or spells. A
    /// date, and a datetime without an offset, are read in the query's time zone.
    pub fn instant<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>) -> Option<i128> {
        let settings = &self.plan.settings;
        let mut zone = || self.zone.get_or_insert_with(|| settings.zone()).clone();
        let moment = match value.meaning() {
            Some(Meaning::Moment(moment)) => moment.clone(),
            _ => Moment::parse(value.as_str()?, &mut zone)?,
        };
        Some(moment.instant(zone).since_epoch().as_nanos())
    }

    /// The path of the note that `value` links to, if it is a link in a note and that resolves.
    #[inline]
    pub fn linked_path<'a, N: Node<'a>>(&mut self, value: &Value<'a, N>) -> Option<Arc<str>> {
        if value.as_node().is_some()
            || !(value.is_link() || value.origin().is_some() && value.spells_wikilink())
        {
            return None;
        }
        let mut evaluator = Evaluator::new(self, value, None);
        match evaluator.target(value) {
            Ok(Some(Target::Note(note))) => Some(evaluator.host?.path(note)),
            _ => None,
        }
    }

    /// The number that a string stands for: a duration in words, as milliseconds, or a number with
    /// a fixed count of digits.
    pub fn quantity<'a, N: Node<'a>>(value: &Value<'a, N>) -> Option<f64> {
        value.duration_millis().or_else(|| value.decimal())
    }

    /// A copy that borrows nothing. Unlike [`Value::to_data`], it keeps dates, durations and links as such.
    pub fn detach<'a, 'b, N: Node<'a>, M: Node<'b>>(value: &Value<'a, N>) -> Value<'b, M> {
        value.detached()
    }

    /// An object of these members.
    pub fn object<'a, N: Node<'a>>(
        &self,
        members: impl IntoIterator<Item = (Arc<str>, Value<'a, N>)>,
    ) -> Result<Value<'a, N>> {
        Value::object(members, &self.plan.settings.limits)
    }
}

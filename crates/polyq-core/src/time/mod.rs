//! Dates, datetimes and durations.

mod duration;
mod format;
mod moment;
mod spelling;

pub(crate) use duration::Duration;
pub(crate) use format::{Tokens, copied_token, format};
pub(crate) use moment::{Instant, Moment};

use crate::value::Meaning;
use crate::{Node, Run, Value};

/// The steps that reading or moving a date is worth.
pub(crate) const STEPS: usize = 16;

impl Run<'_> {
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
}

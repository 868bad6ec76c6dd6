//! Dates, datetimes and durations.

mod duration;
mod format;
mod moment;
mod spelling;

pub(crate) use duration::Duration;
pub(crate) use format::{Tokens, copied_token, format};
pub(crate) use moment::{Instant, Moment};

/// The steps that reading or moving a date is charged.
pub(crate) const STEPS: usize = 16;

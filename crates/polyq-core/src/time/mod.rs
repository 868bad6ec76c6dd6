//! Dates, datetimes and durations.

mod duration;
mod format;
mod moment;

pub(crate) use duration::Duration;
pub(crate) use format::format;
pub(crate) use moment::{Instant, Moment};

/// The steps that reading or moving a date is worth.
pub(crate) const STEPS: usize = 16;

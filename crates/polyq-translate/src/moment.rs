//! Dates and datetimes as constants of a filter.

use std::cmp::Ordering;

use jiff::civil::{self, Date, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

const EPOCH: DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

/// More than any zone's distance from UTC.
const TWO_DAYS: SignedDuration = SignedDuration::from_hours(48);

/// A date or a datetime, with what a target needs to know of the query's time zone to compare
/// stored values with it.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    /// The instant, as the time since 1970 in UTC. That of a date is the start of its day.
    pub since_epoch: SignedDuration,
    /// The day in the query's zone on which it falls.
    pub day: Date,
    /// How the start of `day` compares with it: `Equal` or `Less`.
    pub day_start: Ordering,
    /// The offset from UTC, in seconds, of a nearby time that is written without one.
    pub offset: i32,
    /// If the clocks change nearby: the first time on the clock, in seconds since 1970, that has
    /// another offset than `offset`, and that other offset.
    pub change: Option<(i64, i32)>,
}

impl Moment {
    /// Reads a date, or a datetime with an offset, as the evaluator prints it. `None` before the
    /// year 2, and where the zone's offset has seconds, which the printed form rounds away.
    pub fn new(printed: &str, zone: &TimeZone) -> Option<Self> {
        let pieces = Pieces::parse(printed).ok().filter(|pieces| pieces.date().year() > 1)?;
        let (since_epoch, day) = match pieces.time() {
            None => (start_of(pieces.date(), zone), pieces.date()),
            Some(time) => {
                let instant = instant(pieces.date().to_datetime(time), pieces.to_numeric_offset()?);
                (zone.to_offset(clamped(instant)).seconds() % 60 == 0).then_some(())?;
                let days = (-3..=3).rev().filter_map(|n| pieces.date().checked_add(TWO_DAYS / 2 * n).ok());
                (instant, days.into_iter().find(|day| start_of(*day, zone) <= instant)?)
            }
        };
        let (from, to) = (clamped(since_epoch - TWO_DAYS), clamped(since_epoch + TWO_DAYS));
        let offset = zone.to_offset(from).seconds();
        // A time that the clocks skip or repeat is read with the offset before the change.
        let change = zone.following(from).next().filter(|next| next.timestamp() < to).map(|next| {
            let after = next.offset().seconds();
            (next.timestamp().as_second() + i64::from(offset.max(after)), after)
        });
        Some(Self { since_epoch, day, day_start: start_of(day, zone).cmp(&since_epoch), offset, change })
    }
}

fn instant(clock: DateTime, offset: Offset) -> SignedDuration {
    clock.duration_since(EPOCH) - SignedDuration::from_secs(offset.seconds().into())
}

fn start_of(day: Date, zone: &TimeZone) -> SignedDuration {
    let (AmbiguousOffset::Unambiguous { offset }
    | AmbiguousOffset::Gap { before: offset, .. }
    | AmbiguousOffset::Fold { before: offset, .. }) = zone.to_ambiguous_timestamp(day.into()).offset();
    instant(day.into(), offset)
}

/// jiff's timestamps end a day before its dates do.
fn clamped(since_epoch: SignedDuration) -> Timestamp {
    Timestamp::from_duration(since_epoch).unwrap_or(Timestamp::MAX)
}

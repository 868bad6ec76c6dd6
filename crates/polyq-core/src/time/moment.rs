use std::fmt;

use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use super::Duration;

/// A date, or an instant with the offset or zone that it is shown in.
#[derive(Clone, Debug)]
pub(crate) enum Moment {
    Date(civil::Date),
    Instant(ZonedDateTime),
}

impl Moment {
    /// Reads `2024-02-16` or `2024-02-16T09:30`, with optional seconds and offset. A datetime
    /// without an offset is in `zone`.
    pub(crate) fn parse(text: &str, zone: impl FnOnce() -> TimeZone) -> Option<Self> {
        // ISO 8601 has terser forms, but `20240216` is more often an identifier than a date.
        let extended = matches!(
            text.as_bytes(),
            [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _]
                | [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _, _, _, _, b':', ..]
        );
        if !extended || text.ends_with(']') {
            return None;
        }
        let pieces = Pieces::parse(text).ok()?;
        let Some(time) = pieces.time() else { return Some(Self::Date(pieces.date())) };
        let zone = pieces.to_numeric_offset().map_or_else(zone, TimeZone::fixed);
        pieces.date().to_datetime(time).to_zoned_datetime(zone).ok().map(Self::Instant)
    }

    /// What a clock and a calendar in its zone show. A date is at midnight.
    pub(crate) fn civil(&self) -> civil::DateTime {
        match self {
            Self::Date(date) => (*date).into(),
            Self::Instant(zoned) => zoned.datetime(),
        }
    }

    /// The instant. That of a date is the start of its day in `zone`.
    pub(crate) fn zoned(&self, zone: impl FnOnce() -> TimeZone) -> Option<ZonedDateTime> {
        match self {
            Self::Date(date) => date.to_zoned_datetime(zone()).ok(),
            Self::Instant(zoned) => Some(zoned.clone()),
        }
    }

    pub(crate) fn timestamp(&self, zone: impl FnOnce() -> TimeZone) -> Option<Timestamp> {
        self.zoned(zone).map(|zoned| zoned.timestamp())
    }

    /// The time from `earlier` to this. Two dates are whole days apart, whatever the clocks did.
    pub(crate) fn since(&self, earlier: &Self, zone: impl Fn() -> TimeZone) -> Option<SignedDuration> {
        match (self, earlier) {
            (Self::Date(date), Self::Date(earlier)) => Some(date.duration_since(*earlier)),
            _ => Some(self.timestamp(&zone)?.duration_since(earlier.timestamp(&zone)?)),
        }
    }

    /// This moment moved by `duration`, if that is on the calendar. A date that moves by whole
    /// days stays a date.
    pub(crate) fn plus(&self, duration: Duration, zone: impl FnOnce() -> TimeZone) -> Option<Self> {
        let (calendar, clock) = duration.parts()?;
        match self {
            Self::Date(date) if duration.is_whole_days() => {
                date.checked_add(calendar).ok()?.checked_add(clock).ok().map(Self::Date)
            }
            _ => self.zoned(zone)?.checked_add(calendar).ok()?.checked_add(clock).ok().map(Self::Instant),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date(date) => write!(f, "{date}"),
            Self::Instant(zoned) if zoned.offset().is_zero() => write!(f, "{}", zoned.timestamp()),
            Self::Instant(zoned) => write!(f, "{}", zoned.timestamp().display_with_offset(zoned.offset())),
        }
    }
}

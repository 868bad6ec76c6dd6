use std::fmt;

use jiff::civil::{self, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::{Duration, spelling};

const EPOCH: DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

/// A date, or an instant with the offset or zone that it is shown in.
#[derive(Clone, Debug)]
pub(crate) enum Moment {
    Date(civil::Date),
    Instant(Instant),
}

/// A local date and time, with its offset and zone. jiff's `Zoned` will not do: it ends a day short of
/// `9999-12-31`, which is how people write "never".
#[derive(Clone, Debug)]
pub(crate) struct Instant {
    clock: DateTime,
    offset: Offset,
    zone: TimeZone,
}

impl Instant {
    pub(crate) fn at(timestamp: Timestamp, zone: TimeZone) -> Self {
        let offset = zone.to_offset(timestamp);
        Self { clock: offset.to_datetime(timestamp), offset, zone }
    }

    /// The instant at which the clocks of `zone` show `clock`. A time that daylight saving skips or
    /// repeats is read with the offset before the change.
    fn showing(clock: DateTime, zone: TimeZone) -> Self {
        match zone.to_ambiguous_timestamp(clock).offset() {
            AmbiguousOffset::Unambiguous { offset } | AmbiguousOffset::Fold { before: offset, .. } => {
                Self { clock, offset, zone }
            }
            AmbiguousOffset::Gap { before: offset, .. } => Self { clock, offset, zone }.settled(),
        }
    }

    /// The same instant, with the offset that its zone has then.
    fn settled(self) -> Self {
        match self.timestamp() {
            Some(timestamp) => Self::at(timestamp, self.zone),
            None => self,
        }
    }

    pub(super) fn clock(&self) -> DateTime {
        self.clock
    }

    pub(super) fn offset(&self) -> Offset {
        self.offset
    }

    pub(crate) fn timestamp(&self) -> Option<Timestamp> {
        self.offset.to_timestamp(self.clock).ok()
    }

    pub(crate) fn since_epoch(&self) -> SignedDuration {
        self.clock.duration_since(EPOCH) - SignedDuration::from_secs(self.offset.seconds().into())
    }
}

impl Moment {
    /// Reads a date or a datetime as [`spelling::pieces`] does. One without an offset is in `zone`.
    pub(crate) fn parse(text: &str, zone: impl FnOnce() -> TimeZone) -> Option<Self> {
        let pieces = spelling::pieces(text)?;
        let Some(time) = pieces.time() else { return Some(Self::Date(pieces.date())) };
        let zone = pieces.to_numeric_offset().map_or_else(zone, TimeZone::fixed);
        Some(Self::Instant(Instant::showing(pieces.date().to_datetime(time), zone)))
    }

    /// The same instant as the clocks of `zone` show it. A date stays as it is.
    pub(crate) fn in_zone(self, zone: impl FnOnce() -> TimeZone) -> Self {
        match self {
            Self::Instant(ref instant) if let Some(timestamp) = instant.timestamp() => {
                Self::Instant(Instant::at(timestamp, zone()))
            }
            _ => self,
        }
    }

    /// Its local date and time. A date is at midnight.
    pub(crate) fn civil(&self) -> DateTime {
        match self {
            Self::Date(date) => (*date).into(),
            Self::Instant(instant) => instant.clock,
        }
    }

    /// The instant. That of a date is the start of its day in `zone`.
    pub(crate) fn instant(&self, zone: impl FnOnce() -> TimeZone) -> Instant {
        match self {
            Self::Date(date) => Instant::showing((*date).into(), zone()),
            Self::Instant(instant) => instant.clone(),
        }
    }

    /// The time from `earlier` to this. Two dates are whole days apart, whatever the clocks did.
    pub(crate) fn since(&self, earlier: &Self, zone: impl Fn() -> TimeZone) -> SignedDuration {
        match (self, earlier) {
            (Self::Date(date), Self::Date(earlier)) => date.duration_since(*earlier),
            _ => self.instant(&zone).since_epoch() - earlier.instant(&zone).since_epoch(),
        }
    }

    /// The time from `earlier` to this, as whole months on the calendar and a rest.
    pub(crate) fn months_since(&self, earlier: &Self, zone: impl Fn() -> TimeZone) -> Duration {
        let month_number =
            |moment: &Self| i32::from(moment.civil().year()) * 12 + i32::from(moment.civil().month());
        let most = month_number(self) - month_number(earlier);
        let split = [most, most - 1].into_iter().find_map(|months| {
            let months = Duration::from_months(months.into());
            let rest = self.since(&earlier.plus(months, &zone)?, &zone);
            (!rest.is_negative()).then(|| months.plus(Duration::of(rest)))
        });
        split.unwrap_or_else(|| Duration::of(self.since(earlier, zone)))
    }

    /// This moment moved by `duration`, or `None` outside the years that jiff supports. A date that moves by whole
    /// days stays a date.
    pub(crate) fn plus(&self, duration: Duration, zone: impl FnOnce() -> TimeZone) -> Option<Self> {
        let (months, rest) = duration.parts()?;
        if let (Self::Date(date), true) = (self, duration.is_whole_days()) {
            return date.checked_add(months).ok()?.checked_add(rest).ok().map(Self::Date);
        }
        let mut instant = self.instant(zone);
        if !months.is_zero() {
            instant = Instant::showing(instant.clock.checked_add(months).ok()?, instant.zone);
        }
        instant.clock = instant.clock.checked_add(rest).ok()?;
        Some(Self::Instant(instant.settled()))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date(date) => write!(f, "{date}"),
            Self::Instant(Instant { clock, offset, .. }) if offset.is_zero() => write!(f, "{clock}Z"),
            Self::Instant(Instant { clock, offset, .. }) => {
                write!(f, "{}", Pieces::from(*clock).with_offset(*offset))
            }
        }
    }
}

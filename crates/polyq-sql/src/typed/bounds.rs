//! Fits a constant to a column's type. `n > 2.5` on integers is `n > 2`, and `n = 2.5` is false.

use std::cmp::Ordering;

use jiff::civil::{self, DateTime};
use jiff::{SignedDuration, Timestamp};
use polyq_ir::{Data, Number};
use polyq_translate::{Moment, Reason};

const FIRST_DAY: DateTime = civil::datetime(1, 1, 1, 0, 0, 0, 0);

/// Where a constant lies among the values that a column can hold.
pub(super) enum Bound {
    /// A value with no other between it and the constant, and how it compares with the constant.
    Near(Data, Ordering),
    /// Every value compares with the constant in this way.
    Beyond(Ordering),
}

impl Bound {
    pub(super) fn exact(value: impl Into<Data>) -> Self {
        Self::Near(value.into(), Ordering::Equal)
    }

    /// The value that equals the constant, if there is one.
    pub(super) fn equal(self) -> Option<Data> {
        match self {
            Self::Near(value, Ordering::Equal) => Some(value),
            _ => None,
        }
    }

    pub(super) fn integer(number: Number<'_>) -> Result<Self, Reason> {
        let whole = number.as_i128().and_then(|whole| i64::try_from(whole).ok());
        // The cast saturates, so that a constant out of range is near the first or last integer.
        Self::near(whole.unwrap_or(number.as_f64().floor() as i64).into(), number)
    }

    pub(super) fn float(number: Number<'_>) -> Result<Self, Reason> {
        Self::near(number.as_f64().clamp(f64::MIN, f64::MAX).into(), number)
    }

    fn near(value: Number<'_>, number: Number<'_>) -> Result<Self, Reason> {
        let ordering = value.partial_cmp(&number).ok_or(Reason::new("SQL has no such number"))?;
        Ok(Self::Near(value.into(), ordering))
    }

    /// Among strings that hold no NUL.
    pub(super) fn text_without_nul(text: &str) -> Self {
        match text.split_once('\0') {
            Some((start, _)) => Self::Near(start.into(), Ordering::Less),
            None => Self::exact(text),
        }
    }

    /// Among dates, which compare with `text` as their ISO spelling does.
    pub(super) fn date(text: &str) -> Self {
        match first_not_before(text, SignedDuration::from_hours(24), |time| time.date().to_string()) {
            Some((_, day)) => Self::Near(day.as_str().into(), day.as_str().cmp(text)),
            None => Self::Beyond(Ordering::Less),
        }
    }

    /// Among timestamps of whole microseconds.
    pub(super) fn instant(moment: &Moment) -> Self {
        let dropped = moment.since_epoch.subsec_nanos().rem_euclid(1000);
        match in_utc(moment.since_epoch - SignedDuration::from_nanos(dropped.into())) {
            Some(time) => Self::Near(format!("{time}Z").into(), 0.cmp(&dropped)),
            None => Self::Beyond(Ordering::Less),
        }
    }
}

/// What a clock in UTC shows. `None` after the year 9999.
pub(crate) fn in_utc(since_epoch: SignedDuration) -> Option<DateTime> {
    jiff::tz::Offset::UTC.to_datetime(Timestamp::UNIX_EPOCH).checked_add(since_epoch).ok()
}

/// The first multiple of `unit` from the year 1 on whose spelling is not less than `text`, and that
/// spelling. Spellings are in the order of time, so this is a binary search.
pub(super) fn first_not_before(
    text: &str,
    unit: SignedDuration,
    spell: impl Fn(DateTime) -> String,
) -> Option<(DateTime, String)> {
    let nth = |n: i64| FIRST_DAY.checked_add(SignedDuration::from_secs(n * unit.as_secs())).ok();
    let (mut low, mut high) = (0, DateTime::MAX.duration_since(FIRST_DAY).as_secs() / unit.as_secs() + 1);
    while low < high {
        let middle = low.midpoint(high);
        if spell(nth(middle)?).as_str() < text { low = middle + 1 } else { high = middle }
    }
    nth(low).map(|time| (time, spell(time)))
}

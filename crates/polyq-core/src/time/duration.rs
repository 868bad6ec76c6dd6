use jiff::{SignedDuration, Span};
use polyq_ir::Number;

use crate::numbers::tidy;

const DAY: f64 = 86_400_000.0;

/// A length of time. Years, months and days move a date on the calendar; their fractions, and
/// the duration as a number, count a year as 365 days and a month as 30.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Duration {
    years: f64,
    months: f64,
    days: f64,
    milliseconds: f64,
}

impl Duration {
    pub(crate) const HELP: &str =
        "write one number and one of y, M, w, d, h, m or s; to combine them, add twice: + \"1d\" + \"12h\"";

    pub(crate) fn from_milliseconds(milliseconds: f64) -> Self {
        Self { milliseconds, ..Self::default() }
    }

    /// Reads one number and one unit, such as `7d` or `-2 weeks`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let amount: f64 = amount.trim_end().parse().ok()?;
        let zero = Self::default();
        let one = match unit {
            "y" | "year" | "years" => Self { years: 1.0, ..zero },
            "M" | "month" | "months" => Self { months: 1.0, ..zero },
            "w" | "week" | "weeks" => Self { days: 7.0, ..zero },
            "d" | "day" | "days" => Self { days: 1.0, ..zero },
            "h" | "hour" | "hours" => Self::from_milliseconds(3_600_000.0),
            "m" | "minute" | "minutes" => Self::from_milliseconds(60_000.0),
            "s" | "second" | "seconds" => Self::from_milliseconds(1000.0),
            _ => return None,
        };
        Some(one.map(|part| part * amount)).filter(|duration| duration.is_finite())
    }

    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let Self { years, months, days, milliseconds } = self;
        Self {
            years: change(years),
            months: change(months),
            days: change(days),
            milliseconds: change(milliseconds),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            years: self.years + other.years,
            months: self.months + other.months,
            days: self.days + other.days,
            milliseconds: self.milliseconds + other.milliseconds,
        }
    }

    pub(crate) fn is_finite(self) -> bool {
        self.total().is_finite()
    }

    pub(crate) fn milliseconds(self) -> Number<'static> {
        tidy(self.total())
    }

    pub(super) fn is_whole_days(self) -> bool {
        self.remainder() % DAY == 0.0
    }

    /// What moves on the calendar, and what on the clock; `None` beyond their ranges.
    pub(super) fn parts(self) -> Option<(Span, SignedDuration)> {
        // A span has one sign, so days that oppose the months move on the clock.
        let months = self.whole_months();
        let days = if months * self.days < 0.0 { 0.0 } else { self.days.trunc() };
        let calendar = Span::new().try_months(months as i64).ok()?.try_days(days as i64).ok()?;
        let milliseconds = self.remainder() + (self.days.trunc() - days) * DAY;
        let nanoseconds = (milliseconds.fract() * 1e6).round() as i64;
        Some((
            calendar,
            SignedDuration::from_millis(milliseconds as i64)
                .checked_add(SignedDuration::from_nanos(nanoseconds))?,
        ))
    }

    fn whole_months(self) -> f64 {
        (self.years * 12.0 + self.months).trunc()
    }

    /// The milliseconds beyond its whole months and days.
    fn remainder(self) -> f64 {
        (((self.years * 12.0 + self.months).fract() * 30.0 + self.days.fract()) * DAY).round()
            + self.milliseconds
    }

    fn total(self) -> f64 {
        (self.years * 365.0 + self.months * 30.0 + self.days) * DAY + self.milliseconds
    }
}

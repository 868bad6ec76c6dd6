use jiff::{SignedDuration, Span};
use polyq_ir::Number;

use crate::numbers::tidy;

const DAY: f64 = 86_400_000.0;

/// A length of time. Years and months move a date on the calendar. Their fractions, and the
/// duration as a number, count a year as 365 days and a month as 30.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Duration {
    years: f64,
    months: f64,
    milliseconds: f64,
}

impl Duration {
    pub(crate) const HELP: &str =
        "write one number and one of y, M, w, d, h, m or s, as in \"7d\"; to combine them, add twice";

    pub(crate) fn from_milliseconds(milliseconds: f64) -> Self {
        Self { milliseconds, ..Self::default() }
    }

    /// Reads one number and one unit, such as `7d` or `-2 weeks`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let amount: f64 = amount.trim_end().parse().ok()?;
        let fixed = |milliseconds: f64| Self::from_milliseconds((amount * milliseconds).round());
        let duration = match unit {
            "y" | "year" | "years" => Self { years: amount, ..Self::default() },
            "M" | "month" | "months" => Self { months: amount, ..Self::default() },
            "w" | "week" | "weeks" => fixed(7.0 * DAY),
            "d" | "day" | "days" => fixed(DAY),
            "h" | "hour" | "hours" => fixed(3_600_000.0),
            "m" | "minute" | "minutes" => fixed(60_000.0),
            "s" | "second" | "seconds" => fixed(1000.0),
            _ => return None,
        };
        duration.is_finite().then_some(duration)
    }

    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self {
            years: change(self.years),
            months: change(self.months),
            milliseconds: change(self.milliseconds),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            years: self.years + other.years,
            months: self.months + other.months,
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
        self.beyond_months() % DAY == 0.0
    }

    /// Its whole months, and the rest; `None` beyond their ranges.
    pub(super) fn parts(self) -> Option<(Span, SignedDuration)> {
        let months = Span::new().try_months(self.in_months() as i64).ok()?;
        let rest = self.beyond_months();
        let nanoseconds = SignedDuration::from_nanos((rest.fract() * 1e6).round() as i64);
        Some((months, SignedDuration::from_millis(rest as i64).checked_add(nanoseconds)?))
    }

    fn in_months(self) -> f64 {
        self.years * 12.0 + self.months
    }

    /// The milliseconds beyond its whole months.
    fn beyond_months(self) -> f64 {
        (self.in_months().fract() * 30.0 * DAY).round() + self.milliseconds
    }

    fn total(self) -> f64 {
        (self.years * 365.0 + self.months * 30.0) * DAY + self.milliseconds
    }
}

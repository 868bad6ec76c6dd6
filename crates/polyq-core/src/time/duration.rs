use jiff::{SignedDuration, Span};
use polyq_ir::{Number, Property};

use crate::numbers::tidy;

const SECOND: f64 = 1000.0;
const MINUTE: f64 = 60.0 * SECOND;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;
/// The mean month of the Gregorian calendar.
const MONTH: f64 = 30.436_875 * DAY;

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

    fn from_milliseconds(milliseconds: f64) -> Self {
        Self { milliseconds, ..Self::default() }
    }

    pub(super) fn from_months(months: f64) -> Self {
        Self { months, ..Self::default() }
    }

    pub(crate) fn of(time: SignedDuration) -> Self {
        Self::from_milliseconds(time.as_secs() as f64 * SECOND + f64::from(time.subsec_nanos()) / 1e6)
    }

    /// Reads one number and one unit, such as `7d` or `-2 weeks`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let amount: f64 = amount.trim_end().parse().ok()?;
        let fixed = |milliseconds: f64| Self::from_milliseconds((amount * milliseconds).round());
        let duration = match unit {
            "y" | "year" | "years" => Self { years: amount, ..Self::default() },
            "M" | "month" | "months" => Self::from_months(amount),
            "w" | "week" | "weeks" => fixed(7.0 * DAY),
            "d" | "day" | "days" => fixed(DAY),
            "h" | "hour" | "hours" => fixed(HOUR),
            "m" | "minute" | "minutes" => fixed(MINUTE),
            "s" | "second" | "seconds" => fixed(SECOND),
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

    /// Its whole length in `unit`, if that is a unit of time.
    pub(crate) fn measured_in(self, unit: Property) -> Option<f64> {
        let months = self.in_months() + self.milliseconds / MONTH;
        Some(match unit {
            Property::Years => months / 12.0,
            Property::Months => months,
            Property::Weeks => self.total() / (7.0 * DAY),
            Property::Days => self.total() / DAY,
            Property::Hours => self.total() / HOUR,
            Property::Minutes => self.total() / MINUTE,
            Property::Seconds => self.total() / SECOND,
            Property::Milliseconds => self.total(),
            _ => return None,
        })
    }

    /// Its rough length without a sign, such as `3 days`, by the thresholds of Moment.js.
    pub(crate) fn in_words(self) -> String {
        let length = (self.in_months() * MONTH + self.milliseconds).abs();
        if (length / SECOND).round() < 45.0 {
            return "a few seconds".to_owned();
        }
        // Each unit, with the count from which the next one is used.
        let units =
            [(MINUTE, "minute", 45.0), (HOUR, "hour", 22.0), (DAY, "day", 26.0), (MONTH, "month", 11.0)];
        let fitting = units.into_iter().find(|(size, _, limit)| (length / size).round() < *limit);
        let (size, name) = fitting.map_or((12.0 * MONTH, "year"), |(size, name, _)| (size, name));
        match (length / size).round() {
            count if count > 1.0 => format!("{count} {name}s"),
            _ if name == "hour" => "an hour".to_owned(),
            _ => format!("a {name}"),
        }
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

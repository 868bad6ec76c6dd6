use serde::{Deserialize, Serialize};

/// Makes the enum, the list of its variants and their names from rows of `Variant = "name"`.
macro_rules! properties {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Something that a string, a list, a date or a duration has, and that reads like a field.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Property {
            $($(#[$doc])* $variant,)*
        }

        impl Property {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name of the member that stands in for it on an object.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

properties! {
    /// How many code points or items.
    Length = "length",
    /// The year.
    Year = "year",
    /// The month, from 1.
    Month = "month",
    /// The day of the month, from 1.
    Day = "day",
    /// The hour, from 0.
    Hour = "hour",
    /// The minute, from 0.
    Minute = "minute",
    /// The second, from 0.
    Second = "second",
    /// The day of the week, from 0 for Sunday.
    DayOfWeek = "dayOfWeek",
    /// The millisecond, from 0.
    Millisecond = "millisecond",
    /// A duration in years, with any fraction.
    Years = "years",
    /// A duration in months, with any fraction.
    Months = "months",
    /// A duration in weeks, with any fraction.
    Weeks = "weeks",
    /// A duration in days, with any fraction.
    Days = "days",
    /// A duration in hours, with any fraction.
    Hours = "hours",
    /// A duration in minutes, with any fraction.
    Minutes = "minutes",
    /// A duration in seconds, with any fraction.
    Seconds = "seconds",
    /// A duration in milliseconds, with any fraction.
    Milliseconds = "milliseconds",
}

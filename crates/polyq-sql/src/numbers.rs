//! Exact comparison with large numbers. From 2^53 on, converting between an integer and a float can
//! round. Such a number is whole, so stored integers are compared with its digits, and stored floats
//! with its nearest float.

use std::cmp::Ordering;

use polyq_ir::{Comparison, Number};
use polyq_translate::Reason;

/// 2^53: below it, every integer is a float.
pub(crate) const EXACT_FLOATS: f64 = 9_007_199_254_740_992.0;

/// 2^63: from here on SQLite reads an integer as a float.
pub(crate) const INTEGERS: f64 = 9_223_372_036_854_775_808.0;

/// The comparison to use when a constant is replaced by the nearest value that can be stored.
/// `nearest` is how that value compares with the constant.
pub(crate) fn toward(comparison: Comparison, nearest: Ordering) -> Comparison {
    match (comparison.holds(Ordering::Less), nearest) {
        (_, Ordering::Equal) => comparison,
        (true, Ordering::Greater) => Comparison::Less,
        (true, Ordering::Less) => Comparison::LessOrEqual,
        (false, Ordering::Greater) => Comparison::GreaterOrEqual,
        (false, Ordering::Less) => Comparison::Greater,
    }
}

/// Whether its magnitude is less than `bound`.
pub(crate) fn is_below(number: Number<'_>, bound: f64) -> bool {
    Number::from(-bound) < number && number < Number::from(bound)
}

/// A whole number of at least 2^53 in magnitude.
pub(crate) struct Large {
    /// Its exact value, in decimal.
    pub(crate) digits: String,
    pub(crate) nearest: f64,
    /// How `nearest` compares with the exact value.
    rounding: Ordering,
}

impl Large {
    pub(crate) fn new(number: Number<'_>) -> Result<Self, Reason> {
        let nearest = number.as_f64();
        let rounding = Number::from(nearest).partial_cmp(&number).filter(|_| nearest.is_finite());
        let rounding = rounding.ok_or(Reason::new("this number is beyond the range of a float"))?;
        let digits = if number.is_integer() { number.to_string() } else { format!("{nearest:.0}") };
        Ok(Self { digits, nearest, rounding })
    }

    /// The float that equals it, if one does.
    pub(crate) fn as_float(&self) -> Option<f64> {
        self.rounding.is_eq().then_some(self.nearest)
    }

    /// The comparison of a stored float with `nearest` that has the same result as `comparison` with
    /// the number.
    pub(crate) fn among_floats(&self, comparison: Comparison) -> Comparison {
        toward(comparison, self.rounding)
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.nearest < 0.0
    }
}

/// The number as a driver can bind it: an integer if it is whole and fits, else a float.
pub(crate) fn plain(number: Number<'_>) -> polyq_ir::Data {
    let whole = number.as_i128().and_then(|whole| i64::try_from(whole).ok());
    whole.map_or_else(|| number.as_f64().into(), Into::into)
}

//! Arithmetic on numbers: exact while both are integers and the result fits 128 bits.

use std::cmp::Ordering;

use polyq_ir::{Number, Operator};

/// Up to here every integer is a float.
const EXACT: f64 = 9_007_199_254_740_992.0;

/// A computed float, as an integer if it is one, so that `6 / 2` prints as `3`.
pub(crate) fn tidy(float: f64) -> Number<'static> {
    if float.fract() == 0.0 && float.abs() <= EXACT { (float as i64).into() } else { float.into() }
}

fn integer(number: Number<'_>) -> Option<i128> {
    number.as_i128().filter(|_| number.is_integer())
}

/// `None` if the result is not finite, as after a division by zero.
pub(crate) fn apply(operator: Operator, left: Number<'_>, right: Number<'_>) -> Option<Number<'static>> {
    let exact = integer(left).zip(integer(right)).and_then(|(left, right)| match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right).filter(|quotient| quotient * right == left),
        Operator::Remainder => left.checked_rem(right),
        _ => None,
    });
    if let Some(exact) = exact {
        return Some(exact.into());
    }
    let (left, right) = (left.as_f64(), right.as_f64());
    let float = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
        _ => return None,
    };
    float.is_finite().then(|| tidy(float))
}

/// The order for sorting, which must be total: NaN comes last.
pub(crate) fn total_order(left: Number<'_>, right: Number<'_>) -> Ordering {
    left.partial_cmp(&right).unwrap_or_else(|| left.as_f64().is_nan().cmp(&right.as_f64().is_nan()))
}

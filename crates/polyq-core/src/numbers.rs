//! Arithmetic on numbers: exact while both are integers and the result fits 128 bits.

use std::cmp::Ordering;

use polyq_ir::Number;
use polyq_ir::Operator::{self, *};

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
        Add | AddOrJoin | CheckedAdd => left.checked_add(right),
        Subtract | CheckedSubtract => left.checked_sub(right),
        Multiply | CheckedMultiply => left.checked_mul(right),
        Divide | CheckedDivide => left.checked_div(right).filter(|quotient| quotient * right == left),
        Remainder => left.checked_rem(right),
        CheckedFloorDivide => floored(left, right).map(|(quotient, _)| quotient),
        CheckedModulo => floored(left, right).map(|(_, rest)| rest),
        _ => None,
    });
    if let Some(exact) = exact {
        return Some(exact.into());
    }
    let (left, right) = (left.as_f64(), right.as_f64());
    let float = match operator {
        Add | AddOrJoin | CheckedAdd => left + right,
        Subtract | CheckedSubtract => left - right,
        Multiply | CheckedMultiply => left * right,
        Divide | CheckedDivide => left / right,
        Remainder => left % right,
        CheckedFloorDivide => ((left - modulo(left, right)) / right).round(),
        CheckedModulo => modulo(left, right),
        _ => return None,
    };
    float.is_finite().then(|| tidy(float))
}

/// The quotient rounded down, and what that leaves over.
fn floored(left: i128, right: i128) -> Option<(i128, i128)> {
    let (quotient, rest) = (left.checked_div(right)?, left.checked_rem(right)?);
    Some(if rest != 0 && (rest < 0) != (right < 0) { (quotient - 1, rest + right) } else { (quotient, rest) })
}

fn modulo(left: f64, right: f64) -> f64 {
    let rest = left % right;
    if rest != 0.0 && (rest < 0.0) != (right < 0.0) { rest + right } else { rest }
}

/// Whether a wrong operand is an error, rather than null and a warning.
pub(crate) fn is_checked(operator: Operator) -> bool {
    matches!(
        operator,
        CheckedAdd | CheckedSubtract | CheckedMultiply | CheckedDivide | CheckedFloorDivide | CheckedModulo
    )
}

/// The order for sorting, which must be total: NaN comes last.
pub(crate) fn total_order(left: Number<'_>, right: Number<'_>) -> Ordering {
    left.partial_cmp(&right).unwrap_or_else(|| left.as_f64().is_nan().cmp(&right.as_f64().is_nan()))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[test]
    fn every_operator_has_a_meaning() {
        for &operator in Operator::ALL {
            assert!(apply(operator, 7.into(), 2.into()).is_some(), "{operator:?}");
            assert!(apply(operator, 7.5.into(), 2.into()).is_some(), "{operator:?}");
        }
    }

    #[rstest]
    #[case("7", "2", "3", "1")]
    #[case("-7", "2", "-4", "1")]
    #[case("7", "-2", "-4", "-1")]
    #[case("-7.5", "2", "-4", "0.5")]
    #[case("-6", "2", "-3", "0")]
    fn floor_division_rounds_down(
        #[case] left: &str,
        #[case] right: &str,
        #[case] quotient: &str,
        #[case] rest: &str,
    ) {
        let (left, right) = (Number::parse(left).unwrap(), Number::parse(right).unwrap());
        assert_eq!(apply(CheckedFloorDivide, left, right), Number::parse(quotient));
        assert_eq!(apply(CheckedModulo, left, right), Number::parse(rest));
    }
}

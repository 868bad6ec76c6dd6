use polyq_ir::{Number, Operator};

use super::{Args, Fault, Outcome};
use crate::numbers::{apply, tidy};
use crate::value::Meaning;
use crate::{Node, Value};

pub(super) fn abs<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if args.number(0)? < Number::from(0) { negate(args) } else { Ok(args.subject().clone()) }
}

pub(super) fn negate<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    if let Some(Meaning::Duration(duration)) = args.subject().meaning() {
        return Ok(Value::duration(duration.map(|part| -part)));
    }
    let number = args.number(0)?;
    // An integer of any size changes its sign in its text.
    if number.is_integer() && number.as_i128().is_none_or(|int| int == i128::MIN) {
        let digits = number.to_string();
        let negated = digits.strip_prefix('-').map_or_else(|| format!("-{digits}"), str::to_owned);
        return Ok(Number::parse(&negated).map_or(Value::NULL, Value::of));
    }
    Ok(Value::of(apply(Operator::Subtract, 0.into(), number).unwrap_or((-number.as_f64()).into())))
}

pub(super) fn round<'a, N: Node<'a>>(
    args: &mut Args<'_, '_, '_, 'a, N>,
    to_whole: fn(f64) -> f64,
) -> Outcome<'a, N> {
    let number = args.number(0)?;
    Ok(if number.is_integer() { args.subject().clone() } else { Value::of(tidy(to_whole(number.as_f64()))) })
}

pub(super) fn sum<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::of(total(args)?.0))
}

pub(super) fn average<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (total, count) = total(args)?;
    Ok(apply(Operator::Divide, total, count.into()).map_or(Value::NULL, Value::of))
}

/// The sum of the subject's items, and how many they are.
fn total<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Result<(Number<'static>, usize), Fault> {
    let (mut total, mut count) = (Number::from(0), 0);
    for item in args.list()?.items() {
        args.evaluator.spend(2 + item.text_len() / 8)?;
        let number = item.as_number().ok_or_else(|| Fault::expected("a number in the list", &item))?;
        total =
            apply(Operator::Add, total, number).unwrap_or_else(|| (total.as_f64() + number.as_f64()).into());
        count += 1;
    }
    Ok((total, count))
}

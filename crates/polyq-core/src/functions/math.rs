use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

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

/// The middle number, or the mean of the middle two.
pub(super) fn median<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let count = total(args)?.1;
    let sorted = super::sorting::sort(args)?;
    let (Some(low), Some(high)) = (sorted.at(count.saturating_sub(1) / 2), sorted.at(count / 2)) else {
        return Ok(Value::NULL);
    };
    let half = |value: &Value<'a, N>| value.as_number().map_or(0.0, |number| number.as_f64() / 2.0);
    Ok(if count % 2 == 1 { low.clone() } else { Value::of(tidy(half(&low) + half(&high))) })
}

pub(super) fn standard_deviation<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (total, count) = total(args)?;
    let mean = total.as_f64() / count as f64;
    let squares = args.list()?.items().filter_map(|item| Some((item.as_number()?.as_f64() - mean).powi(2)));
    Ok(if count == 0 { Value::NULL } else { Value::of(tidy((squares.sum::<f64>() / count as f64).sqrt())) })
}

pub(super) fn numbers<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let items = args.items()?;
    Ok(args.evaluator.list_of(items.into_iter().filter(|item| item.as_number().is_some()))?)
}

/// As JavaScript's `Math.round`, on the number scaled by a power of ten.
pub(super) fn round_half_up<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (number, digits) = (args.number(0)?, args.optional_whole(1)?.unwrap_or(0).clamp(-300, 300) as i32);
    let scale = 10_f64.powi(digits.abs());
    let scaled = if digits < 0 { number.as_f64() / scale } else { number.as_f64() * scale };
    if (number.is_integer() && digits >= 0) || !scaled.is_finite() {
        return Ok(Value::of(number));
    }
    let whole = if scaled.fract() == -0.5 { scaled.trunc() } else { scaled.round() };
    Ok(Value::of(tidy(if digits < 0 { whole * scale } else { whole / scale })))
}

/// As JavaScript's `toFixed`, which rounds an exact half away from zero.
pub(super) fn to_fixed<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (number, digits) = (args.number(0)?.as_f64(), args.optional_whole(1)?.unwrap_or(0));
    let Ok(digits @ ..=100) = usize::try_from(digits) else {
        return Err(Fault::malformed(&digits.to_string(), "a count of digits", "ask for 0 to 100 digits"));
    };
    args.evaluator.spend(16 + digits)?;
    let text = with_digits(number, digits);
    args.evaluator.allocate(text.len())?;
    Ok(Value::special(Meaning::Decimal, text))
}

/// As JavaScript's `toFixed`.
fn with_digits(number: f64, digits: usize) -> String {
    let (sign, size) = (if number < 0.0 { "-" } else { "" }, number.abs());
    // Rust rounds a half to even. A float ends in such a half just when this product is odd.
    let is_half = (size * 2_f64.powi(digits as i32 + 1)) % 2.0 == 1.0;
    if !is_half {
        return format!("{sign}{size:.digits$}");
    }
    if digits == 0 {
        return format!("{sign}{}", size.ceil());
    }
    // Its exact digits end in 25 or 75, so rounding up carries nothing.
    let exact = format!("{size:.0$}", digits + 1);
    let (kept, last_two) = exact.split_at(exact.len() - 2);
    format!("{sign}{kept}{}", if last_two == "25" { 3 } else { 8 })
}

/// A hash of all that tells this evaluation from another, so that the same run gives the same numbers
/// on any count of threads.
pub(super) fn random<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let (record, variables) = (args.subject(), args.evaluator.variables.clone());
    let inputs = args
        .evaluator
        .text_of(|out| variables.iter().chain([record]).try_for_each(|value| write!(out, "{value},")))?;
    let path = args.evaluator.host.zip(record.origin()).map(|(host, origin)| host.path(origin.note));
    let mut hasher = DefaultHasher::new();
    (args.evaluator.run.now, args.call.span.start(), path, inputs.as_str()).hash(&mut hasher);
    Ok(Value::of(Number::from((hasher.finish() >> 11) as f64 / (1_u64 << 53) as f64)))
}

//! The JSON spelling of the numbers that YAML and TOML write otherwise.

use std::borrow::Cow;
use std::fmt::Write;

use polyq_ir::{Code, Error, Number, Result, Span};

/// The most digits of an integer in another base than ten, whose conversion is quadratic.
const DIGITS: usize = 4096;

/// The JSON for a decimal such as `+1.10`, `007`, `.5` or `1.e3`; `None` if `text` is none.
pub(crate) fn decimal(text: &str) -> Option<Cow<'_, str>> {
    if Number::parse(text).is_some() {
        return Some(text.into());
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_at(mantissa.find('.').unwrap_or(mantissa.len()));
    if !whole.bytes().all(|byte| byte.is_ascii_digit()) || whole.is_empty() && fraction.len() < 2 {
        return None;
    }
    let whole = Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    let fraction = if fraction == "." { ".0" } else { fraction };
    let json = format!("{sign}{whole}{fraction}{exponent}");
    Number::parse(&json).is_some().then_some(json.into())
}

/// The decimal digits of an integer of any size that is written at `span` in base `radix`.
pub(crate) fn from_radix(digits: &str, radix: u32, span: impl Into<Span>) -> Result<String> {
    const LIMB: u64 = 1_000_000_000;
    if digits.len() > DIGITS {
        return Err(Error::new(Code::LimitExceeded, format!("the number has more than {DIGITS} digits"))
            .with_label(span, "this number")
            .with_help("write it as a string"));
    }
    let mut limbs = vec![0];
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            carry += *limb * u64::from(radix);
            (*limb, carry) = (carry % LIMB, carry / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut decimal = String::new();
    for limb in limbs.iter().rev() {
        let width = if decimal.is_empty() { 0 } else { 9 };
        let _ = write!(decimal, "{limb:0width$}");
    }
    Ok(decimal)
}

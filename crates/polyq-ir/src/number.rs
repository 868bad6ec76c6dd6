use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// A number, compared by its exact value: `1` equals `1.0`, and integers of any size compare
/// exactly, also against floats. NaN equals nothing and has no order.
///
/// ```
/// use polyq_ir::Number;
///
/// assert_eq!(Number::from(1), Number::from(1.0));
/// assert!(Number::from(9_007_199_254_740_993_i64) > Number::from(9_007_199_254_740_992.0));
/// assert_eq!(Number::parse("1.10").unwrap().to_string(), "1.10");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Number<'a>(Repr<'a>);

#[derive(Clone, Copy, Debug)]
enum Repr<'a> {
    Int(i64),
    /// An `i128` as bytes, whose alignment does not widen every value.
    Wide([u8; 16]),
    Float(f64),
    /// A JSON number as it was written. It is decoded only when it is compared.
    Text(&'a str),
}

/// A number's value, however it is stored.
#[derive(Clone, Copy)]
enum Exact<'a> {
    Int(i128),
    Float(f64),
    /// The digits of an integer beyond `i128`.
    Huge(&'a str),
}

impl<'a> Number<'a> {
    /// The number that `text` spells in JSON's syntax. It prints as `text` again.
    #[inline]
    pub fn parse(text: &'a str) -> Option<Self> {
        is_json_number(text.as_bytes()).then_some(Self(Repr::Text(text)))
    }

    /// The value, if it is a whole number that fits.
    #[inline]
    pub fn as_i128(self) -> Option<i128> {
        match self.exact() {
            Exact::Int(int) => Some(int),
            Exact::Float(float) if float.fract() == 0.0 && fits_i128(float) => Some(float as i128),
            _ => None,
        }
    }

    /// The nearest float.
    #[inline]
    pub fn as_f64(self) -> f64 {
        match self.exact() {
            Exact::Int(int) => int as f64,
            Exact::Float(float) => float,
            Exact::Huge(digits) => digits.parse().unwrap_or(f64::NAN),
        }
    }

    /// Whether it is stored as an integer: true for `2`, false for `2.0`.
    #[inline]
    pub fn is_integer(self) -> bool {
        !matches!(self.exact(), Exact::Float(_))
    }

    /// Whether JSON can hold it: false for the infinities and NaN.
    #[inline]
    pub fn is_json(self) -> bool {
        !matches!(self.0, Repr::Float(float) if !float.is_finite())
    }

    /// The text it was parsed from, if it was.
    pub fn spelling(self) -> Option<&'a str> {
        match self.0 {
            Repr::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The same value without its spelling, which is faster to compare.
    #[must_use]
    #[inline]
    pub fn decoded(self) -> Self {
        match self.exact() {
            Exact::Int(int) => int.into(),
            Exact::Float(float) if float.is_finite() => float.into(),
            _ => self,
        }
    }

    #[inline]
    fn exact(self) -> Exact<'a> {
        match self.0 {
            Repr::Int(int) => Exact::Int(int.into()),
            Repr::Wide(bytes) => Exact::Int(i128::from_ne_bytes(bytes)),
            Repr::Float(float) => Exact::Float(float),
            Repr::Text(text) => decode(text),
        }
    }
}

fn decode(text: &str) -> Exact<'_> {
    if let Some(short) = decode_short(text.as_bytes()) {
        short
    } else if text.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E')) {
        Exact::Float(text.parse().unwrap_or(f64::NAN))
    } else {
        text.parse().map_or(Exact::Huge(text), Exact::Int)
    }
}

/// A number such as `12` or `-0.25` of at most fifteen digits. Those and the power of ten are exact as
/// floats, so one division rounds them correctly.
#[inline]
fn decode_short(text: &[u8]) -> Option<Exact<'static>> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let magnitude =
        Some(text.strip_prefix(b"-").unwrap_or(text)).filter(|digits| digits.len() <= POWERS.len())?;
    let (mut digits, mut decimals) = (0_i64, 0);
    for (place, &byte) in magnitude.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' => decimals = magnitude.len() - place - 1,
            _ => return None,
        }
    }
    let sign = if magnitude.len() < text.len() { -1 } else { 1 };
    Some(match decimals {
        0 => Exact::Int((sign * digits).into()),
        _ => Exact::Float(sign as f64 * (digits as f64 / POWERS[decimals])),
    })
}

#[inline]
fn is_json_number(text: &[u8]) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let rest = match text.strip_prefix(b"-").unwrap_or(text) {
        [b'0', rest @ ..] => Some(rest),
        digits => after_digits(digits),
    };
    let rest = match rest {
        Some([b'.', digits @ ..]) => after_digits(digits),
        rest => rest,
    };
    let rest = match rest {
        Some([b'e' | b'E', b'+' | b'-', digits @ ..] | [b'e' | b'E', digits @ ..]) => after_digits(digits),
        rest => rest,
    };
    rest.is_some_and(<[u8]>::is_empty)
}

fn fits_i128(float: f64) -> bool {
    (i128::MIN as f64..i128::MAX as f64).contains(&float)
}

fn compare_digits(left: &str, right: &str) -> Ordering {
    match (left.strip_prefix('-'), right.strip_prefix('-')) {
        (None, None) => (left.len(), left).cmp(&(right.len(), right)),
        (Some(left), Some(right)) => (right.len(), right).cmp(&(left.len(), left)),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
    }
}

fn compare(left: Exact<'_>, right: Exact<'_>) -> Option<Ordering> {
    use Exact::{Float, Huge, Int};
    match (left, right) {
        (Int(left), Int(right)) => Some(left.cmp(&right)),
        (Float(left), Float(right)) => left.partial_cmp(&right),
        (Huge(left), Huge(right)) => Some(compare_digits(left, right)),
        (Huge(digits), Int(_)) => Some(compare_digits(digits, "0")),
        (Int(int), Float(float)) if fits_i128(float) => {
            Some(int.cmp(&(float as i128)).then(0.0.partial_cmp(&float.fract())?))
        }
        // A float near a huge integer is whole, so printing it without a fraction loses nothing.
        (Huge(digits), Float(float)) if float.is_finite() => {
            Some(compare_digits(digits, &format!("{float:.0}")))
        }
        (Int(_) | Huge(_), Float(float)) => 0.0.partial_cmp(&float),
        (Float(_), _) | (Int(_), Huge(_)) => compare(right, left).map(Ordering::reverse),
    }
}

impl PartialEq for Number<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Repr::Int(left), Repr::Int(right)) => Some(left.cmp(right)),
            _ => compare_exactly(self, other),
        }
    }
}

/// Out of line, so that comparing two small integers stays short.
#[inline(never)]
fn compare_exactly(left: &Number<'_>, right: &Number<'_>) -> Option<Ordering> {
    compare(left.exact(), right.exact())
}

/// Prints JSON's syntax, and `inf`, `-inf` or `NaN` for what JSON cannot hold.
impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Repr::Int(int) => write!(f, "{int}"),
            Repr::Wide(bytes) => write!(f, "{}", i128::from_ne_bytes(bytes)),
            Repr::Float(float) => write!(f, "{float:?}"),
            Repr::Text(text) => f.write_str(text),
        }
    }
}

/// Serde has no arbitrary precision: an integer beyond 128 bits becomes the nearest float.
impl Serialize for Number<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Exact::Int(int) = self.exact() else {
            return serializer.serialize_f64(self.as_f64());
        };
        match (i64::try_from(int), u64::try_from(int)) {
            (Ok(int), _) => serializer.serialize_i64(int),
            (_, Ok(int)) => serializer.serialize_u64(int),
            _ => serializer.serialize_i128(int),
        }
    }
}

impl From<i128> for Number<'_> {
    #[inline]
    fn from(int: i128) -> Self {
        Self(i64::try_from(int).map_or(Repr::Wide(int.to_ne_bytes()), Repr::Int))
    }
}

impl From<f64> for Number<'_> {
    #[inline]
    fn from(float: f64) -> Self {
        Self(Repr::Float(float))
    }
}

macro_rules! from_integers {
    ($($int:ty)*) => {$(
        impl From<$int> for Number<'_> {
            #[inline]
            fn from(int: $int) -> Self {
                (int as i128).into()
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

/// A [`Number`] that owns its spelling.
///
/// ```
/// use polyq_ir::{Number, NumberBuf};
///
/// let owned = Number::parse(&String::from("1.10")).map(NumberBuf::from).unwrap();
/// assert_eq!(owned.get().spelling(), Some("1.10"));
/// ```
#[derive(Clone, Debug)]
pub struct NumberBuf(Stored);

#[derive(Clone, Debug)]
enum Stored {
    Value(Number<'static>),
    Text(Arc<str>),
}

impl NumberBuf {
    /// The number.
    #[inline]
    pub fn get(&self) -> Number<'_> {
        match &self.0 {
            Stored::Value(number) => *number,
            Stored::Text(text) => Number(Repr::Text(text)),
        }
    }
}

impl From<Number<'_>> for NumberBuf {
    #[inline]
    fn from(number: Number<'_>) -> Self {
        let value = |repr| Stored::Value(Number(repr));
        Self(match number.0 {
            Repr::Int(int) => value(Repr::Int(int)),
            Repr::Wide(bytes) => value(Repr::Wide(bytes)),
            Repr::Float(float) => value(Repr::Float(float)),
            // Every integer but `-0` prints as it is written.
            Repr::Text(text) => match text.parse() {
                Ok(int) if text != "-0" => value(Repr::Int(int)),
                _ => Stored::Text(text.into()),
            },
        })
    }
}

impl PartialEq for NumberBuf {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering::{Equal, Greater, Less};

    use rstest::rstest;

    use super::*;

    proptest::proptest! {
        #[test]
        fn a_short_number_is_decoded_as_any_other(text in r"-?(0|[1-9][0-9]{0,9})(\.[0-9]{1,9})?") {
            let (number, float) = (Number::parse(&text).unwrap(), text.parse::<f64>().unwrap());
            assert_eq!((number.as_f64(), number.is_integer()), (float, !text.contains('.')));
        }
    }

    #[rstest]
    #[case("1", "1.0", Equal)]
    #[case("-0", "0.0", Equal)]
    #[case("1", "1.5", Less)]
    #[case("-1", "-1.5", Greater)]
    #[case("0", "-0.5", Greater)]
    #[case("9007199254740993", "9007199254740992.0", Greater)]
    #[case("170141183460469231731687303715884105727", "1.7014118346046923e38", Less)]
    #[case("170141183460469231731687303715884105728", "1.7014118346046923e38", Equal)]
    #[case(
        "1000000000000000000000000000000000000000001",
        "1000000000000000000000000000000000000000000",
        Greater
    )]
    #[case(
        "-1000000000000000000000000000000000000000001",
        "-1000000000000000000000000000000000000000000",
        Less
    )]
    #[case("-1000000000000000000000000000000000000000001", "-5", Less)]
    #[case("1000000000000000000000000000000000000000001", "1e400", Less)]
    fn compares_exactly(#[case] left: &str, #[case] right: &str, #[case] expected: Ordering) {
        let (left, right) = (Number::parse(left).unwrap(), Number::parse(right).unwrap());
        assert_eq!(left.partial_cmp(&right), Some(expected));
        assert_eq!(right.partial_cmp(&left), Some(expected.reverse()));
    }

    #[rstest]
    fn refuses_what_json_refuses(
        #[values("", "-", "01", "1.", ".5", "+1", "1e", "1e+", "1 ", "0x1", "nan")] text: &str,
    ) {
        assert!(Number::parse(text).is_none());
    }

    #[rstest]
    fn keeps_its_spelling(
        #[values("1.10", "2.0", "-0", "1E5", "7", "123456789012345678901234567890")] text: &str,
    ) {
        assert_eq!(NumberBuf::from(Number::parse(text).unwrap()).get().to_string(), text);
    }

    #[test]
    fn nan_has_no_order() {
        for other in [Number::from(1), f64::NAN.into(), Number::parse(&"9".repeat(50)).unwrap()] {
            assert_eq!(Number::from(f64::NAN).partial_cmp(&other), None);
        }
    }
}

//! Reads KDL's numbers, exactly.

use polyq_ir::{Code, Data, Error, Number, Result, Span};

/// The widest hexadecimal, octal or binary number. Turning one into decimal takes quadratic time.
const BITS: usize = 1 << 16;
/// A limb holds this many decimal digits.
const LIMB_DIGITS: usize = 9;
const LIMB: u64 = 10_u64.pow(LIMB_DIGITS as u32);
/// So many digits of any radix, times a limb, fit in a `u64`.
const CHUNK: usize = 8;

/// The value of a number that the grammar has accepted.
pub(crate) fn read(text: &str, span: Span) -> Result<Data> {
    if let Some(number) = Number::parse(text) {
        return Ok(number.into());
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.trim_start_matches(['+', '-']).replace('_', "");
    let decimal = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => to_decimal(digits, 16, span)?,
        Some(("0o", digits)) => to_decimal(digits, 8, span)?,
        Some(("0b", digits)) => to_decimal(digits, 2, span)?,
        _ => unsigned,
    };
    let significant = decimal.trim_start_matches('0');
    let zero = if significant.starts_with(|first: char| first.is_ascii_digit()) { "" } else { "0" };
    let json = [sign, zero, significant].concat();
    Number::parse(&json).map(Data::from).ok_or_else(|| {
        Error::new(Code::Syntax, "this number is malformed").with_label(span, "not a KDL number")
    })
}

/// The same number in decimal, perhaps with leading zeros.
fn to_decimal(digits: &str, radix: u32, span: Span) -> Result<String> {
    let digits: Vec<_> = digits.trim_start_matches('0').chars().filter_map(|c| c.to_digit(radix)).collect();
    let bits = digits
        .split_first()
        .map_or(0, |(first, rest)| 1 + first.ilog2() as usize + rest.len() * radix.ilog2() as usize);
    if bits > BITS {
        return Err(Error::new(Code::LimitExceeded, format!("this number is wider than {BITS} bits"))
            .with_label(span, "too wide")
            .with_help("write it in decimal, where a number may have any size"));
    }
    // The least significant limb comes first.
    let mut limbs: Vec<u64> = Vec::new();
    for chunk in digits.chunks(CHUNK) {
        let scale = u64::from(radix).pow(chunk.len() as u32);
        let mut carry = chunk.iter().fold(0, |value, &digit| value * u64::from(radix) + u64::from(digit));
        for limb in &mut limbs {
            let product = *limb * scale + carry;
            (*limb, carry) = (product % LIMB, product / LIMB);
        }
        while carry > 0 {
            limbs.push(carry % LIMB);
            carry /= LIMB;
        }
    }
    Ok(limbs.iter().rev().map(|limb| format!("{limb:0LIMB_DIGITS$}")).collect())
}

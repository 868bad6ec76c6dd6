//! The types of plain scalars in YAML 1.1, as PyYAML and so Ansible read them. Unlike the
//! specification, they take a lone `y` or `n` for a string.

use std::borrow::Cow;
use std::ops::Range;

use polyq_ir::Result;

use crate::number::{decimal, from_radix};
use crate::tree::Kind;

/// The type and content of a scalar that is not one of the words that all versions share.
pub(super) fn plain(text: &str, span: Range<usize>) -> Result<(Kind, Cow<'_, str>)> {
    Ok(match text {
        "yes" | "Yes" | "YES" | "on" | "On" | "ON" => (Kind::True, "".into()),
        "no" | "No" | "NO" | "off" | "Off" | "OFF" => (Kind::False, "".into()),
        _ => number(text, span)?.map_or((Kind::String, text.into()), |json| (Kind::Number, json.into())),
    })
}

fn number(text: &str, span: Range<usize>) -> Result<Option<String>> {
    let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !magnitude.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return Ok(None);
    }
    let plain = magnitude.replace('_', "");
    let in_radix = |digits: &str, radix| {
        let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        is_number.then(|| from_radix(digits, radix, span.clone())).transpose()
    };
    let json = match plain.as_bytes() {
        [b'0', b'x', ..] => in_radix(&plain[2..], 16)?,
        [b'0', b'b', ..] => in_radix(&plain[2..], 2)?,
        _ if plain.contains(':') => base_60(&plain),
        _ if plain.contains('.') => {
            let has_unsigned_exponent =
                plain.split_once(['e', 'E']).is_some_and(|(_, exponent)| !exponent.starts_with(['+', '-']));
            decimal(&plain).filter(|_| !has_unsigned_exponent).map(Cow::into_owned)
        }
        [b'0', ..] => in_radix(&plain, 8)?,
        digits => digits.iter().all(u8::is_ascii_digit).then(|| plain.clone()),
    };
    Ok(json.map(|json| if text.starts_with('-') { format!("-{json}") } else { json }))
}

/// A number such as `1:30` or `1:02:03.5`.
fn base_60(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut parts = whole.split(':');
    let first =
        parts.next().filter(|first| is_digits(first) && (!first.starts_with('0') || !fraction.is_empty()))?;
    let sum = parts.try_fold(first.parse::<u128>().ok()?, |sum, part| {
        let part = Some(part).filter(|part| part.len() <= 2 && is_digits(part))?.parse::<u128>().ok()?;
        sum.checked_mul(60)?.checked_add(part).filter(|_| part < 60)
    })?;
    decimal(&format!("{sum}{fraction}"))
        .filter(|_| is_digits(fraction.get(1..).unwrap_or_default()))
        .map(Cow::into_owned)
}

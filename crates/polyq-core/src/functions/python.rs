//! Conversions between numbers and text, as Python does them.

use std::fmt::{self, Write};

use polyq_ir::Number;

use super::{Args, Outcome};
use crate::{Node, Value};

/// `int(text)`, or else `float(text)`. What JSON cannot hold, such as `nan`, gives null.
pub(super) fn parse_number<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let Some(text) = args.subject().as_str().map(str::trim) else {
        return super::convert::parse_number(args);
    };
    args.evaluator.spend(text.len() / 8)?;
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    if !text.match_indices('_').all(|(at, _)| at > 0 && is_digit_at(at - 1) && is_digit_at(at + 1)) {
        return Ok(Value::NULL);
    }
    let text = text.replace('_', "");
    let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let float = text.parse().ok().filter(|float: &f64| float.is_finite());
        return Ok(float.map_or(Value::NULL, |float| Value::of(Number::from(float))));
    }
    let integer = match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits if text.starts_with('-') => format!("-{digits}"),
        digits => digits.to_owned(),
    };
    Ok(Number::parse(&integer).map_or(Value::NULL, |number| Value::of(number.decoded())))
}

/// A string as it is, and anything else as `json.dumps` writes it without spaces.
pub(super) fn to_json<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let json = super::convert::to_json(args)?;
    let Some(mut rest) = json.as_str().filter(|_| args.subject().as_str().is_none()) else { return Ok(json) };
    Ok(args.evaluator.text_of(|out| {
        while let Some(start) =
            rest.find(|first: char| first == '"' || first == '-' || first.is_ascii_digit())
        {
            out.write_str(&rest[..start])?;
            let write = if rest[start..].starts_with('"') { write_string } else { write_number };
            rest = write(out, &rest[start..])?;
        }
        out.write_str(rest)
    })?)
}

/// Writes the string that `json` starts with in ASCII, and returns what follows it.
fn write_string<'j>(out: &mut impl Write, json: &'j str) -> Result<&'j str, fmt::Error> {
    let mut is_escaped = true;
    for (at, character) in json.char_indices() {
        if character < '\x7f' {
            out.write_char(character)?;
        } else {
            character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
        }
        if character == '"' && !is_escaped {
            return Ok(&json[at + 1..]);
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    Ok("")
}

/// Writes the value of the number that `json` starts with, and returns what follows it.
fn write_number<'j>(out: &mut impl Write, json: &'j str) -> Result<&'j str, fmt::Error> {
    let (spelling, rest) = json.split_at(json.find([',', ']', '}']).unwrap_or(json.len()));
    match Number::parse(spelling) {
        Some(number) if number.is_integer() => write!(out, "{}", number.decoded())?,
        Some(number) if number.as_f64().is_finite() => write_float(out, number.as_f64())?,
        _ => out.write_str(spelling)?,
    }
    Ok(rest)
}

/// Rust's `{:?}` turns to an exponent where Python does, which writes its sign and two digits.
fn write_float(out: &mut impl Write, float: f64) -> fmt::Result {
    let text = format!("{float:?}");
    match text.split_once('e') {
        Some((digits, exponent)) => write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0)),
        None => out.write_str(&text),
    }
}

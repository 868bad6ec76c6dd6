//! Conversions between numbers and text, as Python does them.

use std::fmt::{self, Write};
use std::ops::ControlFlow;

use polyq_ir::Number;
use polyq_ir::text::JsonString;

use super::{Args, Outcome};
use crate::value::Event;
use crate::{Node, Value, View};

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
    let value = args.subject();
    if value.as_str().is_some() {
        return Ok(value.clone());
    }
    Ok(args.evaluator.text_of(|out| {
        let mut is_first = true;
        let walked = value.walk(|event| {
            write_event(out, event, &mut is_first).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        walked.break_value().map_or(Ok(()), Err)
    })?)
}

fn write_event<'a, N: Node<'a>>(
    out: &mut impl Write,
    event: Event<'_, 'a, N>,
    is_first: &mut bool,
) -> fmt::Result {
    let (key, value) = match event {
        Event::Enter(key, value) => (key, value),
        Event::Leave(view) => {
            *is_first = false;
            return out.write_char(if view == View::List { ']' } else { '}' });
        }
    };
    if !std::mem::replace(is_first, !value.view().is_scalar()) {
        out.write_char(',')?;
    }
    if let Some(key) = key {
        write_string(out, &key)?;
        out.write_char(':')?;
    }
    match value.view() {
        View::List => out.write_char('['),
        View::Object => out.write_char('{'),
        View::String(text) => write_string(out, text),
        View::Number(number) if number.is_integer() => write!(out, "{}", number.decoded()),
        View::Number(number) if number.as_f64().is_finite() => write_float(out, number.as_f64()),
        _ => write!(out, "{value}"),
    }
}

fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
    JsonString(text).to_string().encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
        Ok(ascii @ ..0x7f) => out.write_char(ascii.into()),
        _ => write!(out, "\\u{unit:04x}"),
    })
}

/// Rust's `{:?}` turns to an exponent where Python does, which writes its sign and two digits.
fn write_float(out: &mut impl Write, float: f64) -> fmt::Result {
    let text = format!("{float:?}");
    match text.split_once('e') {
        Some((digits, exponent)) => write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0)),
        None => out.write_str(&text),
    }
}

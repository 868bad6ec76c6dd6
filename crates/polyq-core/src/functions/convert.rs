//! Asking for a value's type, and changing it.

use std::fmt::{self, Write};

use polyq_ir::{Number, Truthiness};

use super::{Args, Fault, Outcome};
use crate::numbers::tidy;
use crate::value::Meaning;
use crate::{Node, Value, View};

pub(super) fn not_null<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(args.values.iter().find(|value| !value.is_null()).unwrap_or(args.null).clone())
}

pub(super) fn type_name<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::borrowed(match args.subject().view() {
        View::Null => "null",
        View::Bool(_) => "boolean",
        View::Number(_) => "number",
        View::String(_) => "string",
        View::List => "array",
        View::Object => "object",
    }))
}

pub(super) fn is_type<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    const TYPES: &str =
        "the types are string, number, boolean, list, object, date, datetime, duration and link";
    let (value, view) = (args.subject(), args.subject().view());
    Ok(Value::of(match args.string(1)?.to_ascii_lowercase().as_str() {
        "string" => {
            value.as_str().is_some()
                && matches!(value.meaning(), None | Some(Meaning::Tag | Meaning::Text(_) | Meaning::Decimal))
        }
        "number" => value.as_number().is_some(),
        "boolean" => matches!(view, View::Bool(_)),
        "list" => view == View::List,
        "object" => view == View::Object,
        "null" => view == View::Null,
        "date" => args.evaluator.moment(value).is_some(),
        "datetime" => matches!(args.evaluator.moment(value), Some(crate::time::Moment::Instant(_))),
        "duration" => matches!(value.meaning(), Some(Meaning::Duration(_))),
        "link" => match value.meaning() {
            None => value.spells_wikilink(),
            Some(meaning) => matches!(meaning, Meaning::Link(_)),
        },
        "file" => value.as_note().is_some(),
        "regexp" => super::regexes::is_regex(value),
        "tag" => value.is_tag(),
        name @ ("html" | "image" | "icon") => {
            matches!(value.meaning(), Some(Meaning::Text(own)) if *own == name)
        }
        other => return Err(Fault::malformed(other, "a type", TYPES)),
    }))
}

pub(super) fn is_truthy<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(Value::of(args.subject().is_truthy(Truthiness::ZeroIsFalse)))
}

pub(super) fn to_list<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let value = args.subject().clone();
    Ok(if value.is_list() { value } else { args.evaluator.list_of([value])? })
}

pub(super) fn to_json<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let value = args.subject();
    Ok(if value.as_str().is_some() {
        value.clone()
    } else {
        args.evaluator.text_of(|out| write!(out, "{value}"))?
    })
}

pub(super) fn to_text<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let value = args.subject();
    Ok(args.evaluator.text_of(|out| write_text(out, value))?)
}

/// Writes a value as a person would: a string without quotes, `2.0` as `2`, and null not at all.
pub(super) fn write_text<'a, N: Node<'a>>(out: &mut impl Write, value: &Value<'a, N>) -> fmt::Result {
    match value.view() {
        View::Null => Ok(()),
        View::String(text) => out.write_str(text),
        View::Number(number) if number.is_integer() => write!(out, "{}", number.decoded()),
        View::Number(number) => write!(out, "{}", tidy(number.as_f64())),
        _ => write!(out, "{value}"),
    }
}

pub(super) fn parse_number<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    Ok(match args.subject().view() {
        View::Number(_) => args.subject().clone(),
        View::String(text) => Number::parse(text).map_or(Value::NULL, |number| Value::of(number.decoded())),
        _ => Value::NULL,
    })
}

pub(super) fn to_number<'a, N: Node<'a>>(args: &mut Args<'_, '_, '_, 'a, N>) -> Outcome<'a, N> {
    let value = args.subject();
    if let Some(time) = args.evaluator.since_epoch(value) {
        return Ok(Value::of(time.as_millis()));
    }
    match value.view() {
        View::Number(number) => Ok(Value::of(number)),
        View::Bool(value) => Ok(Value::of(i32::from(value))),
        View::String("") => Ok(Value::NULL),
        View::String(text) => {
            let text = text.trim();
            let integer = text
                .parse::<i128>()
                .ok()
                .map(Number::from)
                .or(Number::parse(text).filter(|number| number.is_integer()));
            let number =
                integer.or_else(|| text.parse().ok().filter(|float: &f64| float.is_finite()).map(tidy));
            number
                .map(Value::of)
                .ok_or_else(|| Fault::malformed(text, "a number", "write it in decimal, as in 3.14 or -2e3"))
        }
        _ => Err(Fault::expected("a string, a number, a boolean or a date", value)),
    }
}

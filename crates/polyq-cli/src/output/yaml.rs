//! YAML that means the same in versions 1.1 and 1.2.

use polyq::{Node, Number, Value, View};
use polyq_ir::text::JsonString;

use super::palette::{Palette, new_line, paint};

/// YAML allows no longer key without a `?` before it.
const LONGEST_KEY: usize = 1024;

/// Writes `value` where the line is, and any further lines from the column `indent` on.
pub(super) fn write<'a, N: Node<'a>>(
    out: &mut String,
    value: &Value<'a, N>,
    indent: usize,
    palette: &Palette,
) {
    match value.view() {
        View::Null => paint(out, palette.keyword, "null"),
        View::Bool(value) => paint(out, palette.keyword, value),
        View::Number(value) => paint(out, palette.number, number(value)),
        View::String(text) => paint(out, palette.string, string(text)),
        View::List if is_empty(value) => out.push_str("[]"),
        View::Object if is_empty(value) => out.push_str("{}"),
        View::List | View::Object => write_block(out, value, indent, palette),
    }
}

fn write_block<'a, N: Node<'a>>(out: &mut String, value: &Value<'a, N>, indent: usize, palette: &Palette) {
    let children =
        value.items().map(|item| (None, item)).chain(value.members().map(|(key, value)| (Some(key), value)));
    for (index, (key, child)) in children.enumerate() {
        if index > 0 {
            new_line(out, indent);
        }
        match key.map(|key| string(&key)) {
            None => out.push_str("- "),
            Some(key) if key.len() >= LONGEST_KEY => {
                paint(out, palette.key, format_args!("? {key}"));
                new_line(out, indent);
                out.push_str(": ");
            }
            Some(key) => {
                paint(out, palette.key, key);
                out.push(':');
                if is_empty(&child) { out.push(' ') } else { new_line(out, indent + 2) }
            }
        }
        write(out, &child, indent + 2, palette);
    }
}

/// Whether it has no items or members, and so fits on its key's line.
fn is_empty<'a, N: Node<'a>>(value: &Value<'a, N>) -> bool {
    value.items().next().is_none() && value.members().next().is_none()
}

/// In YAML 1.1 a float needs a point, and its exponent a sign.
fn number(number: Number<'_>) -> String {
    let (float, text) = (number.as_f64(), number.to_string());
    match text.split_once(['e', 'E']) {
        _ if !number.is_json() => (if float.is_nan() {
            ".nan"
        } else if float > 0.0 {
            ".inf"
        } else {
            "-.inf"
        })
        .into(),
        Some((digits, exponent)) => {
            let point = if digits.contains('.') { "" } else { ".0" };
            format!("{digits}{point}e{}{exponent}", if exponent.starts_with(['+', '-']) { "" } else { "+" })
        }
        None => text,
    }
}

/// Only what starts with a letter and is no keyword is left without quotes.
fn string(text: &str) -> String {
    let keywords = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_plain = text.starts_with(|c: char| c.is_alphabetic() || c == '/')
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-./@+()".contains(c))
        && !keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(text));
    if is_plain {
        return text.to_owned();
    }
    // JSON leaves these raw. YAML takes the first two for line breaks, and forbids the others.
    ['\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}']
        .into_iter()
        .fold(JsonString(text).to_string(), |quoted, c| {
            quoted.replace(c, &format!("\\u{:04x}", u32::from(c)))
        })
}

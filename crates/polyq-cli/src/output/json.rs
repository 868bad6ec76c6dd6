use polyq::{Node, Value, View};
use polyq_ir::text::JsonString;

use super::palette::{Palette, new_line, paint};

/// Writes `value`, on one line or else indented from the given column on.
pub(super) fn write<'a, N: Node<'a>>(
    out: &mut String,
    value: &Value<'a, N>,
    indent: Option<usize>,
    palette: &Palette,
) {
    let (open, close) = match value.view() {
        View::Bool(value) => return paint(out, palette.keyword, value),
        View::Number(number) if number.is_json() => return paint(out, palette.number, number),
        View::Null | View::Number(_) => return paint(out, palette.keyword, "null"),
        View::String(text) => return paint(out, palette.string, JsonString(text)),
        View::List => ('[', ']'),
        View::Object => ('{', '}'),
    };
    let inner = indent.map(|indent| indent + 2);
    let children =
        value.items().map(|item| (None, item)).chain(value.members().map(|(key, value)| (Some(key), value)));
    let mut is_empty = true;
    out.push(open);
    for (key, child) in children {
        if !std::mem::replace(&mut is_empty, false) {
            out.push(',');
        }
        if let Some(inner) = inner {
            new_line(out, inner);
        }
        if let Some(key) = key {
            paint(out, palette.key, JsonString(&key));
            out.push_str(if indent.is_some() { ": " } else { ":" });
        }
        write(out, &child, inner, palette);
    }
    if let Some(indent) = indent.filter(|_| !is_empty) {
        new_line(out, indent);
    }
    out.push(close);
}

/// Copies valid JSON without the white space between its tokens.
pub(super) fn write_compacted(out: &mut String, json: &str) {
    let bytes = json.as_bytes();
    out.reserve(json.len());
    let (mut copied, mut at) = (0, 0);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        if byte == b'"' {
            while let Some(special) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
                at += special + 1;
                if bytes[at - 1] == b'"' {
                    break;
                }
                at += 1;
            }
        } else if byte.is_ascii_whitespace() {
            out.push_str(&json[copied..at - 1]);
            copied = at;
        }
    }
    out.push_str(&json[copied..]);
}

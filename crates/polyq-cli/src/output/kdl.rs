//! KDL nodes as KDL 2, without their comments.

use std::borrow::Cow;
use std::fmt::Write;

use kdl::{KdlEntry, KdlIdentifier, KdlNode, KdlValue};
use polyq_ir::text::is_unprintable;

use super::palette::{Palette, new_line, paint};

const INDENT: usize = 4;

pub(super) fn write(out: &mut String, node: &KdlNode, indent: usize, palette: &Palette) {
    annotation(out, node.ty(), palette);
    paint(out, palette.key, identifier(node.name().value()));
    for entry in node.entries() {
        out.push(' ');
        write_entry(out, entry, palette);
    }
    let Some(children) = node.children() else { return };
    out.push_str(" {");
    for child in children.nodes() {
        new_line(out, indent + INDENT);
        write(out, child, indent + INDENT, palette);
    }
    if !children.nodes().is_empty() {
        new_line(out, indent);
    }
    out.push('}');
}

fn write_entry(out: &mut String, entry: &KdlEntry, palette: &Palette) {
    if let Some(name) = entry.name() {
        out.push_str(&identifier(name.value()));
        out.push('=');
    }
    annotation(out, entry.ty(), palette);
    let written =
        entry.format().map(|format| format.value_repr.as_str()).filter(|written| !written.is_empty());
    match (entry.value(), written) {
        (KdlValue::String(text), Some(written)) if written == text => {
            paint(out, palette.string, identifier(text))
        }
        (KdlValue::String(text), _) => paint(out, palette.string, quoted(text)),
        (KdlValue::Integer(_) | KdlValue::Float(_), Some(written)) => paint(out, palette.number, written),
        (value, _) => paint(out, palette.keyword, value),
    }
}

fn annotation(out: &mut String, annotation: Option<&KdlIdentifier>, palette: &Palette) {
    if let Some(name) = annotation {
        paint(out, palette.annotation, format_args!("({})", identifier(name.value())));
    }
}

/// A string without quotes, where KDL allows that.
fn identifier(text: &str) -> Cow<'_, str> {
    let is_bare = !text.contains(needs_escape) && KdlValue::from(text).to_string() == text;
    if is_bare && !text.is_empty() { text.into() } else { quoted(text).into() }
}

/// Control characters, and the other line breaks and direction marks that KDL forbids in a string.
fn needs_escape(character: char) -> bool {
    is_unprintable(character)
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}' | '\u{feff}')
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if needs_escape(character) => drop(write!(quoted, "{}", character.escape_unicode())),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

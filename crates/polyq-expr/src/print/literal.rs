//! Writes constants.

use polyq_ir::Data;

use crate::variant::Variant;

/// Gives `None` if `data` holds something that has no literal: an infinity, NaN, or in mdbase an object.
pub(super) fn write_literal(text: &mut String, data: &Data, variant: Variant) -> Option<()> {
    match data {
        Data::String(string) => write_string(text, string),
        Data::List(items) => {
            text.push('[');
            for (index, item) in items.iter().enumerate() {
                text.push_str(if index > 0 { ", " } else { "" });
                write_literal(text, item, variant)?;
            }
            text.push(']');
        }
        Data::Object(_) if variant == Variant::Mdbase => return None,
        Data::Object(object) => {
            text.push('{');
            for (index, (key, value)) in object.members().iter().enumerate() {
                text.push_str(if index > 0 { ", " } else { "" });
                write_string(text, key);
                text.push_str(": ");
                write_literal(text, value, variant)?;
            }
            text.push('}');
        }
        Data::Number(number) if !number.get().is_json() => return None,
        _ => text.push_str(&data.to_string()),
    }
    Some(())
}

/// In double quotes, unless single ones save an escape.
pub(super) fn write_string(text: &mut String, string: &str) {
    let quote = if string.contains('"') && !string.contains('\'') { '\'' } else { '"' };
    text.push(quote);
    for character in string.chars() {
        match character {
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '\t' => text.push_str("\\t"),
            _ if character == '\\' || character == quote => text.extend(['\\', character]),
            _ => text.push(character),
        }
    }
    text.push(quote);
}

/// Whether it is written with a leading `-`.
pub(super) fn is_negative(data: &Data) -> bool {
    data.as_number().is_some_and(|number| number.to_string().starts_with('-'))
}

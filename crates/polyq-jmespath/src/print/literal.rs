//! Writes names and constants, in the plainest form that holds them.

use polyq_ir::Data;
use polyq_ir::text::{JsonString, is_identifier};

pub(super) fn write_key(text: &mut String, key: &str) {
    if is_identifier(key) {
        text.push_str(key);
    } else {
        text.push_str(&JsonString(key).to_string());
    }
}

/// Gives `None` if there is a number in `data` that JSON cannot hold.
pub(super) fn write_literal(text: &mut String, data: &Data) -> Option<()> {
    let (quote, content) = match data.as_str() {
        Some(raw) if !raw.contains(|character: char| character == '\\' || character.is_control()) => {
            ("'", raw.to_owned())
        }
        _ => ("`", data.is_json().then(|| data.to_string())?),
    };
    text.extend([quote, &content.replace(quote, &format!("\\{quote}")), quote]);
    Some(())
}

//! Text made safe to show, and JSON's strings.

use std::borrow::Cow;
use std::fmt::{self, Write};

/// The first 60 code points of `text`, and an ellipsis if there are more: for a message.
pub fn shortened(text: &str) -> Cow<'_, str> {
    text.char_indices().nth(60).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]).into())
}

/// Whether a terminal would act on this character, or reorder text for it, rather than show it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters written as escapes, such as `\n` and `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe.into()
}

/// Prints a string as JSON writes it, with its quotes. No control character is left raw.
#[derive(Clone, Copy, Debug)]
pub struct JsonString<'a>(pub &'a str);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut written = 0;
        for (at, special) in self.0.match_indices(|c: char| is_unprintable(c) || c == '"' || c == '\\') {
            f.write_str(&self.0[written..at])?;
            written = at + special.len();
            match special {
                "\"" => f.write_str("\\\"")?,
                "\\" => f.write_str("\\\\")?,
                "\n" => f.write_str("\\n")?,
                "\r" => f.write_str("\\r")?,
                "\t" => f.write_str("\\t")?,
                _ => special.chars().try_for_each(|control| write!(f, "\\u{:04x}", u32::from(control)))?,
            }
        }
        f.write_str(&self.0[written..])?;
        f.write_char('"')
    }
}

/// The text of a JSON string, given with its quotes; `None` if it is malformed.
pub fn unquote_json(quoted: &str) -> Option<Cow<'_, str>> {
    let inner = quoted.strip_prefix('"')?.strip_suffix('"')?;
    if inner.bytes().all(|byte| byte >= b' ' && byte != b'\\' && byte != b'"') {
        return Some(inner.into());
    }
    serde_json::from_str::<String>(quoted).ok().map(Cow::Owned)
}

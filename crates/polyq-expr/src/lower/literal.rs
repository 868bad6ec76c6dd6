//! The values of strings and numbers.

use polyq_ir::{Data, Number};
use polyq_syntax::{Mistake, span_of};

use super::Result;
use crate::grammar::Pair;

pub(super) fn string(quoted: &Pair<'_>) -> Result<Data> {
    let written = quoted.as_str();
    let inner = &written[1..written.len() - 1];
    if !inner.contains('\\') {
        return Ok(inner.into());
    }
    let (mut text, mut characters) = (String::with_capacity(inner.len()), inner.char_indices());
    while let Some((at, character)) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        text.push(match escaped.map(|(_, escaped)| escaped) {
            None => character,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(same @ ('\\' | '"' | '\'')) => same,
            Some(other) => return Err(unknown_escape(other, span_of(quoted).start() + 1 + at)),
        });
    }
    Ok(text.into())
}

fn unknown_escape(escaped: char, at: usize) -> Mistake {
    let message = format!(r#"expected one of the escapes \\ \" \' \n \r \t, found `\{escaped}`"#);
    Mistake::new(at..at + 1 + escaped.len_utf8(), message, "unknown escape")
        .help(format!(r"a backslash that belongs to the text, as in a regex, is doubled: `\\{escaped}`"))
        .fix(format!(r"\\{escaped}"))
}

/// The grammar's numbers are JSON's, with any leading zeros.
pub(super) fn number(mut digits: &str) -> Data {
    while let [b'0', b'0'..=b'9', ..] = digits.as_bytes() {
        digits = &digits[1..];
    }
    Number::parse(digits).map(Data::from).unwrap_or_default()
}

/// The number with the other sign and the same digits, if `data` is a number.
pub(super) fn opposite(data: &Data) -> Option<Data> {
    let text = data.as_number()?.to_string();
    let opposite = text.strip_prefix('-').map_or_else(|| format!("-{text}"), str::to_owned);
    Number::parse(&opposite).map(Data::from)
}

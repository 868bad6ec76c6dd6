use std::fmt::{self, Write};

use jiff::civil::DateTime;

/// The tokens of a date pattern, each before its own prefixes, with their `strftime` forms.
const TOKENS: [(&str, &str); 17] = [
    ("YYYY", "%Y"),
    ("YY", "%y"),
    ("MMMM", "%B"),
    ("MMM", "%b"),
    ("MM", "%m"),
    ("M", "%-m"),
    ("DD", "%d"),
    ("D", "%-d"),
    ("dddd", "%A"),
    ("ddd", "%a"),
    ("HH", "%H"),
    ("H", "%-H"),
    ("hh", "%I"),
    ("A", "%p"),
    ("mm", "%M"),
    ("ss", "%S"),
    ("SSS", "%3f"),
];

/// Writes `datetime` as `pattern` says. What is no token, or stands in `[brackets]`, is copied.
pub(crate) fn format(out: &mut impl Write, datetime: DateTime, mut pattern: &str) -> fmt::Result {
    while let Some(first) = pattern.chars().next() {
        pattern = if let Some(rest) = pattern.strip_prefix('[') {
            let (literal, rest) = rest.split_once(']').unwrap_or((pattern, ""));
            out.write_str(literal)?;
            rest
        } else if let Some((token, directive)) = TOKENS.iter().find(|(token, _)| pattern.starts_with(token)) {
            write!(out, "{}", datetime.strftime(directive))?;
            &pattern[token.len()..]
        } else {
            out.write_char(first)?;
            &pattern[first.len_utf8()..]
        };
    }
    Ok(())
}

//! KDL's quoted, raw and multi-line strings.

use std::borrow::Cow;
use std::ops::Range;

use polyq_ir::{Error, Result};

use super::syntax::{Scalar, Version};
use crate::source::invalid;
use crate::tree::Kind;

pub(super) const NOT_CLOSED: &str = "a KDL string is not closed on its line";

/// The string at `start`, or `None` if none starts there.
#[inline]
pub(super) fn string(text: &str, start: usize, version: Version) -> Result<Option<Scalar<'_>>> {
    let rest = &text.as_bytes()[start..];
    let (content, end) = match (rest.first(), version) {
        (Some(b'"'), _) if let Some(length) = plain_length(rest) => {
            (text[start + 1..start + length - 1].into(), start + length)
        }
        (Some(b'"'), _) => any_string(text, start..start, version)?,
        (Some(b'r'), Version::One) | (Some(b'#'), Version::Two) => {
            let quote = 1 + rest[1..].iter().take_while(|&&byte| byte == b'#').count();
            if rest.get(quote) != Some(&b'"') {
                return Ok(None);
            }
            any_string(text, start..start + quote, version)?
        }
        _ => return Ok(None),
    };
    Ok(Some(Scalar { kind: Kind::String, content, span: start..end }))
}

/// The length of the commonest kind of string: printable ASCII between two quotes, without escapes.
#[inline]
fn plain_length(rest: &[u8]) -> Option<usize> {
    let close = 1 + rest[1..].iter().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\' | 0x80..))?;
    (close > 1 && rest[close] == b'"').then_some(close + 1)
}

/// The text and the end of a string. `prefix` is what makes it raw, up to its first quote.
fn any_string(text: &str, prefix: Range<usize>, version: Version) -> Result<(Cow<'_, str>, usize)> {
    let is_raw = !prefix.is_empty();
    let is_multiline = version == Version::Two && text[prefix.end..].starts_with(r#"""""#);
    let quotes = if is_multiline { r#"""""# } else { "\"" };
    let closer = [quotes, text[prefix.clone()].trim_start_matches('r')].concat();
    let opener = prefix.start..prefix.end + quotes.len();
    if is_multiline && version.newline(&text[opener.end..]).is_none() {
        return Err(invalid(r#"in KDL, `"""` must end its line"#, opener)
            .with_help("write the text on the lines below, or between single double quotes"));
    }
    let end = body_end(text, &opener, &closer, version, is_raw, is_multiline)?;
    let mut body = Cow::Borrowed(&text[opener.end..end]);
    let has_escapes = !is_raw && body.contains('\\');
    if has_escapes && version == Version::Two {
        body = without_escaped_space(&body).into();
    }
    if is_multiline {
        body = dedented(&body).ok_or_else(|| badly_indented(opener.start..end + closer.len()))?.into();
    }
    if has_escapes {
        body = unescaped(&body, version).into();
    }
    Ok((body, end + closer.len()))
}

/// Checks each character and escape up to the `closer`, and returns its offset.
fn body_end(
    text: &str,
    opener: &Range<usize>,
    closer: &str,
    version: Version,
    is_raw: bool,
    is_multiline: bool,
) -> Result<usize> {
    let mut at = opener.end;
    loop {
        let rest = &text[at..];
        let next =
            rest.chars().next().ok_or_else(|| invalid("a KDL string is never closed", opener.clone()))?;
        let here = at..at + next.len_utf8();
        at = match next {
            // Comparing the hashes one by one ends at the first that is missing, however many are due.
            '"' if rest.len() >= closer.len() && rest.bytes().zip(closer.bytes()).all(|(a, b)| a == b) => {
                return Ok(at);
            }
            '\\' if !is_raw && version == Version::Two && rest[1..].starts_with(char::is_whitespace) => {
                text.len() - rest[1..].trim_start().len()
            }
            '\\' if !is_raw => at + escape(rest, version).ok_or_else(|| no_such_escape(text, at))?.1,
            _ if version == Version::Two && !is_multiline && version.is_newline(next) => {
                return Err(invalid(NOT_CLOSED, opener.clone())
                    .with_help(r#"close it, or put text of several lines between lines of `"""`"#));
            }
            _ if version.forbids(next) => {
                return Err(invalid("KDL does not allow this character in a string", here)
                    .with_help(format!("write it as `{}`", next.escape_unicode())));
            }
            _ => here.end,
        };
    }
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str, version: Version) -> Option<(char, usize)> {
    let character = match (text.as_bytes().get(1)?, version) {
        (same @ (b'"' | b'\\'), _) | (same @ b'/', Version::One) => char::from(*same),
        (b'b', _) => '\u{8}',
        (b'f', _) => '\u{c}',
        (b'n', _) => '\n',
        (b'r', _) => '\r',
        (b't', _) => '\t',
        (b's', Version::Two) => ' ',
        _ => {
            let after = text.strip_prefix(r"\u{")?;
            let digits = after.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
            let character = char::from_u32(u32::from_str_radix(&after[..digits], 16).ok()?)?;
            return after[digits..].starts_with('}').then_some((character, digits + 4));
        }
    };
    Some((character, 2))
}

fn without_escaped_space(mut body: &str) -> String {
    let mut kept = String::with_capacity(body.len());
    while let Some((before, after)) = body.split_once('\\') {
        if after.starts_with(char::is_whitespace) {
            kept.push_str(before);
            body = after.trim_start();
        } else {
            // The escape was checked, so one ASCII character follows.
            let (escaped, rest) = body.split_at(before.len() + 2);
            kept.push_str(escaped);
            body = rest;
        }
    }
    kept + body
}

/// The lines between the first and the last, less the indentation that the last one shows.
fn dedented(body: &str) -> Option<String> {
    let body = body.replace("\r\n", "\n");
    let mut lines = body.split(|next| Version::Two.is_newline(next));
    let indent = lines.next_back().filter(|last| last.trim().is_empty())?;
    let lines =
        lines.skip(1).map(|line| if line.trim().is_empty() { Some("") } else { line.strip_prefix(indent) });
    Some(lines.collect::<Option<Vec<_>>>()?.join("\n"))
}

fn unescaped(mut body: &str, version: Version) -> String {
    let mut text = String::with_capacity(body.len());
    while let Some(at) = body.find('\\')
        && let Some((character, length)) = escape(&body[at..], version)
    {
        text.push_str(&body[..at]);
        text.push(character);
        body = &body[at + length..];
    }
    text + body
}

fn no_such_escape(text: &str, at: usize) -> Error {
    invalid("KDL has no such escape", at..text.ceil_char_boundary(at + 2))
        .with_help(r"write a backslash as `\\`, and a character as in `\u{e9}`")
}

fn badly_indented(span: Range<usize>) -> Error {
    invalid("a multi-line KDL string is not indented like its closing quotes", span).with_help(
        r#"put the closing `"""` on a line of its own, and start each line with the same white space"#,
    )
}

//! Splits KDL of either version into tokens, for the guard. It finds where each ends, and leaves
//! what it means to the `kdl` crate.

use std::ops::Range;

use polyq_ir::Result;

use crate::source::invalid;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A bare name, number or keyword.
    Word,
    String,
    /// White space, or a line that `\` continues.
    Space,
    /// A line break, with any `//` comment before it.
    LineEnd,
    BlockComment,
    Slashdash,
    /// One of `{}();=`.
    Mark(char),
}

pub(super) fn is_newline(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_space(character: char) -> bool {
    (character.is_whitespace() || character == '\u{feff}') && !is_newline(character)
}

/// The token at `start`, which is before the end of `text`.
pub(super) fn token(text: &str, start: usize) -> Result<(Token, Range<usize>)> {
    let rest = &text[start..];
    let unclosed = |what| invalid(format!("a KDL {what} is never closed"), start..start + 1);
    let (token, after) = match rest.as_bytes() {
        [b'/', b'-', ..] => (Token::Slashdash, &rest[2..]),
        [b'/', b'*', ..] => (Token::BlockComment, after_comment(rest).ok_or_else(|| unclosed("comment"))?),
        [b'/', b'/', ..] => (Token::LineEnd, after_line(rest)),
        [b'\\', ..] => {
            let after = after_continuation(&rest[1..]);
            (Token::Space, after.ok_or_else(|| invalid("in KDL, `\\` must end its line", start..start + 1))?)
        }
        [mark @ (b'{' | b'}' | b'(' | b')' | b';' | b'='), ..] => {
            (Token::Mark(char::from(*mark)), &rest[1..])
        }
        _ if rest.starts_with(is_newline) => (Token::LineEnd, after_line(rest)),
        _ if rest.starts_with(is_space) => (Token::Space, rest.trim_start_matches(is_space)),
        _ if rest.strip_prefix('r').unwrap_or(rest).trim_start_matches('#').starts_with('"') => {
            (Token::String, after_string(rest).ok_or_else(|| unclosed("string"))?)
        }
        _ => {
            let ends_word = |next: char| "{}();=\\/\"".contains(next) || is_space(next) || is_newline(next);
            match rest.find(ends_word).unwrap_or(rest.len()) {
                0 => return Err(invalid("in KDL, text with a `/` in it needs quotes", start..start + 1)),
                length => (Token::Word, &rest[length..]),
            }
        }
    };
    Ok((token, start..text.len() - after.len()))
}

fn after_line(text: &str) -> &str {
    let mut rest = text.trim_start_matches(|character| !is_newline(character)).chars();
    let is_return = rest.next() == Some('\r');
    rest.as_str().strip_prefix('\n').filter(|_| is_return).unwrap_or(rest.as_str())
}

fn after_continuation(mut text: &str) -> Option<&str> {
    loop {
        text = text.trim_start_matches(is_space);
        if !text.starts_with("/*") {
            let ends_line = text.is_empty() || text.starts_with("//") || text.starts_with(is_newline);
            return ends_line.then(|| after_line(text));
        }
        text = after_comment(text)?;
    }
}

fn after_comment(text: &str) -> Option<&str> {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(&text[at..])
}

fn after_string(text: &str) -> Option<&str> {
    let (prefix, quoted) = text.split_at(text.find('"')?);
    let hashes = prefix.trim_start_matches('r');
    let is_multiline = !prefix.starts_with('r')
        && quoted.strip_prefix("\"\"\"").is_some_and(|rest| rest.starts_with(is_newline));
    let (quotes, body) = quoted.split_at(if is_multiline { 3 } else { 1 });
    if !prefix.is_empty() {
        return body.split_once(&format!("{quotes}{hashes}")).map(|(_, after)| after);
    }
    let mut characters = body.chars();
    loop {
        if let Some(after) = characters.as_str().strip_prefix(quotes) {
            return Some(after);
        }
        if characters.next()? == '\\' {
            characters.next();
        }
    }
}

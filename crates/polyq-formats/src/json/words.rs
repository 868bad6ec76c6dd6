//! The strings, keys, numbers and keywords of JSONC and JSON5.

use std::borrow::Cow;

use super::fault::{Cause, Expected, Fault};
use super::syntax::{self, Syntax, fault};
use crate::encoding::STAND_IN;
use crate::number::{decimal, from_radix};
use crate::tree::Kind;

pub(super) struct Word<'t> {
    pub(super) kind: Kind,
    pub(super) content: Cow<'t, str>,
    pub(super) end: usize,
    /// Whether strict JSON would refuse it.
    pub(super) is_relaxed: bool,
}

pub(super) fn scalar(text: &str, at: usize, syntax: Syntax) -> Result<Word<'_>, Fault> {
    match (text.as_bytes().get(at), syntax) {
        (Some(b'"'), _) | (Some(b'\''), Syntax::Json5) => string(text, at, syntax),
        _ => bare(text, at, syntax),
    }
}

pub(super) fn key(text: &str, at: usize, syntax: Syntax) -> Result<Word<'_>, Fault> {
    match (text.as_bytes().get(at), syntax) {
        (Some(b'"'), _) | (Some(b'\''), Syntax::Json5) => string(text, at, syntax),
        (_, Syntax::Json5) => identifier(text, at),
        _ => Err(fault(text.as_bytes(), at, Cause::Expected(Expected::Key))),
    }
}

fn bare(text: &str, at: usize, syntax: Syntax) -> Result<Word<'_>, Fault> {
    let bytes = text.as_bytes();
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let end = at + bytes[at..].iter().take_while(in_word).count();
    let written = &text[at..end];
    let strict = syntax::word(bytes, at);
    if strict.is_ok_and(|strict_end| strict_end == end) {
        return Ok(Word {
            kind: syntax::kind_of_word(bytes[at]),
            content: written.into(),
            end,
            is_relaxed: false,
        });
    }
    let json = match (written, syntax) {
        ("NaN", _) | ("+NaN" | "-NaN", Syntax::Json5) => Some("nan".into()),
        ("Infinity", _) | ("+Infinity", Syntax::Json5) => Some("inf".into()),
        ("-Infinity", _) => Some("-inf".into()),
        (_, Syntax::Json5) => json5_number(written),
        _ => None,
    };
    // A word that the text ends in may be the start of a right one.
    let wrong = if end == bytes.len() { end } else { strict.unwrap_or_else(|fault| fault.at) };
    let content = json.ok_or_else(|| fault(bytes, wrong, Cause::Expected(Expected::Value)))?;
    Ok(Word { kind: Kind::Number, content, end, is_relaxed: true })
}

fn json5_number(written: &str) -> Option<Cow<'_, str>> {
    let magnitude = written.strip_prefix(['+', '-']).unwrap_or(written);
    match magnitude.as_bytes() {
        [b'0', b'x' | b'X', digits @ ..]
            if !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit) =>
        {
            let sign = if written.starts_with('-') { "-" } else { "" };
            Some(format!("{sign}{}", from_radix(&magnitude[2..], 16, 0..0).ok()?).into())
        }
        [b'0', b'0'..=b'9', ..] => None,
        _ => decimal(written),
    }
}

fn string(text: &str, start: usize, syntax: Syntax) -> Result<Word<'_>, Fault> {
    let (bytes, quote) = (text.as_bytes(), text.as_bytes()[start]);
    let (mut at, mut copied, mut decoded) = (start + 1, start + 1, String::new());
    let mut is_relaxed = quote != b'"';
    loop {
        match bytes.get(at) {
            Some(&byte) if byte == quote => break,
            Some(b'\\') => {
                decoded.push_str(&text[copied..at]);
                let strict = syntax::escape(bytes, at).map(|(end, character)| (end, Some(character)));
                is_relaxed |= strict.is_err();
                let (end, character) = strict.or_else(|fault| further_escape(text, at, fault, syntax))?;
                decoded.extend(character);
                (at, copied) = (end, end);
            }
            Some(b' '..) => at += 1,
            Some(&byte) if syntax == Syntax::Json5 && !['\n', '\r', STAND_IN].contains(&char::from(byte)) => {
                (at, is_relaxed) = (at + 1, true);
            }
            _ => return Err(fault(bytes, at, Cause::Control)),
        }
    }
    let content =
        if copied == start + 1 { text[copied..at].into() } else { (decoded + &text[copied..at]).into() };
    Ok(Word { kind: Kind::String, content, end: at + 1, is_relaxed })
}

/// The end of an escape that strict JSON `refused`, and the character that it stands for, if any.
fn further_escape(
    text: &str,
    at: usize,
    refused: Fault,
    syntax: Syntax,
) -> Result<(usize, Option<char>), Fault> {
    if refused.cause == Cause::Surrogate && syntax != Syntax::Strict {
        return Ok((at + 6, Some(char::REPLACEMENT_CHARACTER)));
    }
    let rest = &text[at + 1..];
    let next = rest.chars().next().filter(|_| syntax == Syntax::Json5).ok_or(refused)?;
    let character = match next {
        '\r' if rest.starts_with("\r\n") => return Ok((at + 3, None)),
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => None,
        'x' => {
            return Ok((
                at + 4,
                char::from_u32(syntax::hexadecimal(text.as_bytes(), at + 2..at + 4)?.into()),
            ));
        }
        'v' => Some('\u{b}'),
        '0' if !rest[1..].starts_with(|digit: char| digit.is_ascii_digit()) => Some('\0'),
        'u' | '0'..='9' | STAND_IN => return Err(refused),
        same => Some(same),
    };
    Ok((at + 1 + next.len_utf8(), character))
}

/// A key without quotes: a name as ECMAScript 5 writes them.
fn identifier(text: &str, start: usize) -> Result<Word<'_>, Fault> {
    let (bytes, mut name, mut at) = (text.as_bytes(), String::new(), start);
    while let Some(written) = text[at..].chars().next() {
        let is_escape = written == '\\' && bytes.get(at + 1).is_none_or(|&next| next == b'u');
        let (end, character) =
            if is_escape { syntax::escape(bytes, at)? } else { (at + written.len_utf8(), written) };
        let is_allowed = match character {
            '$' | '_' => true,
            _ if name.is_empty() => unicode_ident::is_xid_start(character),
            _ => unicode_ident::is_xid_continue(character) || matches!(character, '\u{200c}' | '\u{200d}'),
        };
        if !is_allowed {
            break;
        }
        name.push(character);
        at = end;
    }
    if name.is_empty() {
        return Err(fault(bytes, start, Cause::Expected(Expected::Key)));
    }
    let content = if name == text[start..at] { text[start..at].into() } else { name.into() };
    Ok(Word { kind: Kind::String, content, end: at, is_relaxed: true })
}

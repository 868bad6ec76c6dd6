//! Strict JSON's grammar. Each function validates one thing that starts at `at`, and returns its end.
//!
//! The text is already known to be UTF-8. With the `jiter` crate in place of this, a search ran a third
//! more instructions, and integers ended at 4,300 digits.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};

use super::fault::{Cause, Expected, Fault};
use crate::Format;
use crate::reading::Reading;
use crate::tree::Kind;

pub(super) type End = Result<usize, Fault>;

/// Which of JSON's relatives a text may be. The functions here read strict JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Strict,
    Jsonc,
    Json5,
}

impl Syntax {
    pub(super) fn of(reading: &Reading) -> Self {
        match reading.format {
            Format::Json5 => Self::Json5,
            format if format == Format::Jsonc || reading.lenient_json => Self::Jsonc,
            _ => Self::Strict,
        }
    }
}

/// A fault at `at`, which is truncation if the text ends there.
#[cold]
pub(super) fn fault(bytes: &[u8], at: usize, cause: Cause) -> Fault {
    Fault { at, cause: if at < bytes.len() { cause } else { Cause::Truncated } }
}

/// The offset of the first byte from `at` on that is no white space.
#[inline]
pub(super) fn after_space(bytes: &[u8], mut at: usize) -> usize {
    while let Some(b' ' | b'\t' | b'\r' | b'\n') = bytes.get(at) {
        at += 1;
    }
    at
}

/// Moves over white space, which is seldom there, and returns the next byte, or NUL at the end.
#[inline(always)]
fn peek(bytes: &[u8], at: &mut usize) -> u8 {
    match bytes.get(*at) {
        Some(&byte) if byte > b' ' => byte,
        _ => {
            *at = after_space(bytes, *at);
            bytes.get(*at).copied().unwrap_or(0)
        }
    }
}

/// The offset of a member's value, in a valid object whose key ends at `at`.
#[inline(always)]
pub(super) fn after_colon(bytes: &[u8], mut at: usize) -> usize {
    peek(bytes, &mut at);
    at += 1;
    peek(bytes, &mut at);
    at
}

/// Any value, which may hold `room` levels of lists and objects.
#[inline(always)]
pub(super) fn value(bytes: &[u8], at: usize, room: usize) -> End {
    match bytes.get(at) {
        Some(b'"') => string(bytes, at).map(|(end, _)| end),
        Some(b'{' | b'[') => container(bytes, at, room),
        _ => word(bytes, at),
    }
}

fn container(bytes: &[u8], at: usize, room: usize) -> End {
    let room = enter(at, room)?;
    if bytes.get(at) == Some(&b'[') {
        list(bytes, at, |at| value(bytes, at, room))
    } else {
        object(bytes, at, |_, at| value(bytes, at, room))
    }
}

/// The room that is left inside the list or object at `at`.
#[inline]
pub(super) fn enter(at: usize, room: usize) -> End {
    room.checked_sub(1).ok_or(Fault { at, cause: Cause::TooDeep(0) })
}

/// A list, whose items `item` reads.
#[inline(always)]
pub(super) fn list(bytes: &[u8], mut at: usize, mut item: impl FnMut(usize) -> End) -> End {
    at += 1;
    if peek(bytes, &mut at) == b']' {
        return Ok(at + 1);
    }
    loop {
        at = item(at)?;
        match peek(bytes, &mut at) {
            b',' => at += 1,
            b']' => return Ok(at + 1),
            _ => return Err(fault(bytes, at, Cause::Expected(Expected::ListComma))),
        }
        if peek(bytes, &mut at) == b']' {
            return Err(fault(bytes, at, Cause::TrailingComma));
        }
    }
}

/// A string as it is written, between its quotes.
#[derive(Clone, Copy)]
pub(super) struct Quoted {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) has_escapes: bool,
}

/// An object, whose values `member` reads.
#[inline(always)]
pub(super) fn object(bytes: &[u8], mut at: usize, mut member: impl FnMut(Quoted, usize) -> End) -> End {
    at += 1;
    if peek(bytes, &mut at) == b'}' {
        return Ok(at + 1);
    }
    loop {
        let key;
        (at, key) = match peek(bytes, &mut at) {
            b'"' => string(bytes, at)?,
            b'}' => return Err(fault(bytes, at, Cause::TrailingComma)),
            _ => return Err(fault(bytes, at, Cause::Expected(Expected::Key))),
        };
        if peek(bytes, &mut at) != b':' {
            return Err(fault(bytes, at, Cause::Expected(Expected::Colon)));
        }
        at += 1;
        peek(bytes, &mut at);
        at = member(key, at)?;
        match peek(bytes, &mut at) {
            b',' => at += 1,
            b'}' => return Ok(at + 1),
            _ => return Err(fault(bytes, at, Cause::Expected(Expected::ObjectComma))),
        }
    }
}

#[inline(always)]
pub(super) fn string(bytes: &[u8], at: usize) -> Result<(usize, Quoted), Fault> {
    let mut quoted = Quoted { start: at + 1, end: at + 1, has_escapes: false };
    loop {
        quoted.end = plain_run(bytes, quoted.end);
        match bytes.get(quoted.end) {
            Some(b'"') => return Ok((quoted.end + 1, quoted)),
            Some(b'\\') => (quoted.end, quoted.has_escapes) = (escape(bytes, quoted.end)?.0, true),
            _ => return Err(fault(bytes, quoted.end, Cause::Control)),
        }
    }
}

/// The bytes of a string up to a quote, a backslash or a control character, sixteen at a time.
#[inline(always)]
fn plain_run(bytes: &[u8], mut at: usize) -> usize {
    while let Some(sixteen) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        // Vectors of this width need no choice at run time.
        let marks = dispatch!(Level::baseline(), simd => string_stops(simd, sixteen));
        if marks != 0 {
            return at + marks.trailing_zeros() as usize;
        }
        at += 16;
    }
    while bytes.get(at).is_some_and(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')) {
        at += 1;
    }
    at
}

#[inline(always)]
fn string_stops<S: Simd>(simd: S, bytes: &[u8; 16]) -> u64 {
    let block = u8x16::from_slice(simd, bytes);
    // Flipping bit 1 makes `"` the byte just above the controls.
    ((block ^ u8x16::splat(simd, 2)).simd_le(0x20) | block.simd_eq(b'\\')).to_bitmask()
}

/// An escape, with the character that it stands for.
#[inline(never)]
pub(super) fn escape(bytes: &[u8], at: usize) -> Result<(usize, char), Fault> {
    let character = match bytes.get(at + 1) {
        Some(&same @ (b'"' | b'\\' | b'/')) => char::from(same),
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        Some(b'u') => return unicode_escape(bytes, at),
        _ => return Err(fault(bytes, at + 1, Cause::Escape)),
    };
    Ok((at + 2, character))
}

fn unicode_escape(bytes: &[u8], at: usize) -> Result<(usize, char), Fault> {
    let unit = |start: usize| hexadecimal(bytes, start..start + 4);
    let first = unit(at + 2)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Ok((at + 6, character));
    }
    let lone = Fault { at: at + 5, cause: Cause::Surrogate };
    match &bytes[at + 6..] {
        [] | [b'\\'] => Err(fault(bytes, bytes.len(), Cause::Truncated)),
        [b'\\', b'u', ..] => {
            let pair = char::decode_utf16([first, unit(at + 8)?]).next().and_then(Result::ok);
            pair.map(|character| (at + 12, character)).ok_or(lone)
        }
        _ => Err(lone),
    }
}

/// The number that up to four hexadecimal digits of an escape spell.
pub(super) fn hexadecimal(bytes: &[u8], mut digits: Range<usize>) -> Result<u16, Fault> {
    digits.try_fold(0, |unit, at| {
        let digit = bytes.get(at).and_then(|&digit| char::from(digit).to_digit(16));
        digit.map(|digit| unit << 4 | digit as u16).ok_or_else(|| fault(bytes, at, Cause::Escape))
    })
}

/// Appends what the validated content of a string says.
pub(super) fn unescape(mut written: &str, decoded: &mut String) {
    while let Some(backslash) = memchr::memchr(b'\\', written.as_bytes())
        && let Ok((end, character)) = escape(written.as_bytes(), backslash)
    {
        decoded.push_str(&written[..backslash]);
        decoded.push(character);
        written = &written[end..];
    }
    decoded.push_str(written);
}

/// A number, `true`, `false` or `null`.
#[inline(always)]
pub(super) fn word(bytes: &[u8], at: usize) -> End {
    let keyword: &[u8] = match bytes.get(at) {
        Some(b't') => b"true",
        Some(b'f') => b"false",
        Some(b'n') => b"null",
        _ => return number(bytes, at),
    };
    let end = at + keyword.iter().zip(&bytes[at..]).take_while(|(expected, found)| expected == found).count();
    if end == at + keyword.len() { Ok(end) } else { Err(fault(bytes, end, Cause::Expected(Expected::Value))) }
}

/// What a valid [`word`] is, by its first byte.
#[inline]
pub(super) fn kind_of_word(first: u8) -> Kind {
    match first {
        b't' => Kind::True,
        b'f' => Kind::False,
        b'n' => Kind::Null,
        _ => Kind::Number,
    }
}

#[inline(always)]
fn number(bytes: &[u8], mut at: usize) -> End {
    let digits = |start: usize| {
        let mut end = start;
        while bytes.get(end).is_some_and(u8::is_ascii_digit) {
            end += 1;
        }
        if end > start { Ok(end) } else { Err(fault(bytes, end, Cause::Expected(Expected::Value))) }
    };
    let first = at + usize::from(bytes.get(at) == Some(&b'-'));
    at = digits(first)?;
    if at > first + 1 && bytes[first] == b'0' {
        return Err(fault(bytes, first + 1, Cause::Expected(Expected::Value)));
    }
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if let Some(b'e' | b'E') = bytes.get(at) {
        at = digits(at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Ok(at)
}

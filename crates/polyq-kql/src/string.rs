//! Reads and writes KDL's strings.

use std::borrow::Cow;

use polyq_ir::Span;
use polyq_ir::text::{is_unprintable, shortened};
use polyq_syntax::{Mistake, full_span};

use crate::grammar::{Pair, Rule, ends_word, is_disallowed, is_newline, is_number_like, is_reserved};

/// Each letter that may follow a backslash, and what the two stand for.
const ESCAPES: [(char, char); 8] = [
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('\\', '\\'),
    ('"', '"'),
    ('b', '\u{8}'),
    ('f', '\u{c}'),
    ('s', ' '),
];

/// A character of a string's body, after its escape is resolved.
#[derive(Clone, Copy)]
struct Unit {
    character: char,
    /// An escaped character is never a line's end or indentation.
    is_escaped: bool,
    offset: usize,
}

impl Unit {
    fn is_space(&self) -> bool {
        !self.is_escaped && self.character.is_whitespace()
    }

    fn is_newline(&self) -> bool {
        !self.is_escaped && is_newline(self.character)
    }

    fn span(&self) -> Span {
        Span::new(self.offset, self.offset + if self.is_escaped { 1 } else { self.character.len_utf8() })
    }
}

/// The value of a bare, quoted or raw string.
pub(crate) fn read<'a>(pair: &Pair<'a>) -> Result<Cow<'a, str>, Mistake> {
    let (text, span) = (pair.as_str(), full_span(pair));
    if pair.as_rule() == Rule::bare {
        return bare(text, span).map(Cow::Borrowed);
    }
    let quoted = text.trim_start_matches('#');
    let is_multi_line = quoted.starts_with(r#"""""#);
    let fence = text.len() - quoted.len() + if is_multi_line { 3 } else { 1 };
    let body = text.get(fence..text.len() - fence).unwrap_or_default();
    let has_escapes = pair.as_rule() == Rule::quoted && body.contains('\\');
    if !is_multi_line && !has_escapes && !body.contains(is_newline) {
        return Ok(body.into());
    }
    let units = units(body, span.start() + fence, has_escapes)?;
    if is_multi_line {
        return dedent(&units, span, fence).map(Cow::Owned);
    }
    match units.iter().find(|unit| unit.is_newline()) {
        Some(newline) => {
            let line = span.start()..newline.offset;
            Err(Mistake::new(line, "this string is not closed on its line", "it starts here")
                .help(r#"write `\n` for a line break, or use a multi-line string in `"""`"#))
        }
        None => Ok(units.iter().map(|unit| unit.character).collect()),
    }
}

fn bare(word: &str, span: Span) -> Result<&str, Mistake> {
    let message = if is_reserved(word) {
        format!("`{word}` is reserved")
    } else if is_number_like(word) {
        format!("`{}` starts like a number", shortened(word))
    } else {
        return Ok(word);
    };
    Err(Mistake::new(span, message, "not a bare string").help("as a string it needs quotes").fix(write(word)))
}

/// Resolves the escapes of a body that starts at `start`, and makes CRLF one character.
fn units(body: &str, start: usize, has_escapes: bool) -> Result<Vec<Unit>, Mistake> {
    let (mut units, mut rest) = (Vec::new(), body);
    while let Some(first) = rest.chars().next() {
        let offset = start + body.len() - rest.len();
        let after = &rest[first.len_utf8()..];
        let is_escaped = has_escapes && first == '\\';
        let character;
        (character, rest) = match first {
            _ if is_escaped && after.starts_with(char::is_whitespace) => (None, after.trim_start()),
            _ if is_escaped => escape(after).ok_or_else(|| bad_escape(after, offset))?,
            '\r' => (Some(first), after.strip_prefix('\n').unwrap_or(after)),
            _ => (Some(first), after),
        };
        units.extend(character.map(|character| Unit { character, is_escaped, offset }));
    }
    Ok(units)
}

/// What the text after a backslash stands for, and the text after that.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let Some(braced) = text.strip_prefix("u{") else {
        return ESCAPES
            .iter()
            .find_map(|&(letter, meaning)| Some((Some(meaning), text.strip_prefix(letter)?)));
    };
    let (digits, rest) = braced.split_once('}')?;
    if digits.len() > 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    Some((Some(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?), rest))
}

fn bad_escape(after: &str, offset: usize) -> Mistake {
    let Some(code) = after.strip_prefix('u') else {
        let letter = after.chars().next().unwrap_or_default();
        return Mistake::new(
            offset..offset + 1 + letter.len_utf8(),
            format!(r"unknown escape `\{letter}`"),
            "here",
        )
        .help(r##"write `\\` for a backslash, or use a raw string such as `#"C:\dir"#`"##)
        .fix_at(offset..offset, r"\");
    };
    let rest = code.strip_prefix('{').unwrap_or(code).trim_start_matches(|c: char| c.is_ascii_hexdigit());
    let end = offset + 1 + after.len() - rest.strip_prefix('}').unwrap_or(rest).len();
    Mistake::new(offset..end, "this escape names no Unicode character", "here")
        .help(r"write one to six hex digits in braces, such as `\u{e9}`; surrogates are not characters")
        .maybe_fix(code.get(..4).filter(|_| end == offset + 6).map(|digits| format!(r"\u{{{digits}}}")))
}

/// The value of a multi-line string: its inner lines, without the indentation of the last.
fn dedent(units: &[Unit], span: Span, fence: usize) -> Result<String, Mistake> {
    let lines: Vec<_> = units.split(Unit::is_newline).collect();
    // An escaped newline leaves no unit, and cannot stand for the one that must open the string.
    let opens_a_line = units.first().is_some_and(|first| first.offset == span.start() + fence);
    let ([[], inner @ .., indent], true) = (lines.as_slice(), opens_a_line) else {
        let message = "a multi-line string must start with a line break";
        return Err(Mistake::new(span.start()..span.start() + fence, message, "text follows this")
            .help(r#"break the line after `"""`, or use one `"` on each side"#));
    };
    if !indent.iter().all(Unit::is_space) {
        let message = "a multi-line string must end on a line of its own";
        return Err(Mistake::new(span.end() - fence..span.end(), message, "text stands before this")
            .help(r#"break the line before `"""`"#));
    }
    let dedented = inner.iter().map(|line| {
        let Some(first) = line.iter().find(|unit| !unit.is_space()) else { return Ok(String::new()) };
        let shared = line.iter().zip(*indent).take_while(|(a, b)| a.is_space() && a.character == b.character);
        if shared.count() < indent.len() {
            let message = "this line is not indented as the closing quotes are";
            return Err(Mistake::new(first.span(), message, "its text starts here").help(
                "start each line with exactly the spaces and tabs that stand before the closing quotes",
            ));
        }
        Ok(line[indent.len()..].iter().map(|unit| unit.character).collect())
    });
    Ok(dedented.collect::<Result<Vec<_>, _>>()?.join("\n"))
}

/// `text` as a string in a query: bare if that is safe wherever it stands, or else quoted.
pub(crate) fn write(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| !ends_word(c) && !is_disallowed(c) && !is_unprintable(c);
    let reads_as_itself = text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '-'))
        && text.ends_with(|last: char| last.is_alphanumeric() || matches!(last, '_' | '-'))
        && !text.contains([',', ':']);
    if reads_as_itself && text.chars().all(is_plain) && !is_reserved(text) && !is_number_like(text) {
        return text.into();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match ESCAPES.iter().find(|&&(_, meaning)| meaning == character && meaning != ' ') {
            Some(&(letter, _)) => quoted.extend(['\\', letter]),
            None if is_newline(character) || is_disallowed(character) || is_unprintable(character) => {
                quoted.extend(character.escape_unicode());
            }
            None => quoted.push(character),
        }
    }
    (quoted + "\"").into()
}

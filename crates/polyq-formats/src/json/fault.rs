//! What is wrong with a piece of JSON, and how to say so.

use polyq_ir::Error;
use polyq_ir::text::shortened;

use crate::source::{Source, invalid, too_deep};

/// How far from a fault its explanation looks.
pub(super) const REACH: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The text ends inside a value.
    Truncated,
    /// The next record starts inside this one.
    CutOff,
    Expected(Expected),
    TrailingComma,
    Escape,
    Surrogate,
    Control,
    /// With the limit.
    TooDeep(usize),
    /// A value follows the list that was taken for the whole document.
    SecondValue,
    /// The key of a list that was streamed comes again.
    RepeatedKey,
    OpenComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expected {
    Value,
    Key,
    Colon,
    ListComma,
    ObjectComma,
    End,
}

impl Fault {
    /// The error, with its place in the file. `is_strict` says that JSONC was not allowed.
    /// The records before it end at `read_to`. They may not be at hand, so it underlines none of them.
    #[cold]
    pub(super) fn explain(self, source: &Source<'_>, read_to: usize, is_strict: bool) -> Error {
        if let Err(undecodable) = source.check_decoded(self.at..self.at + 1) {
            return undecodable;
        }
        let text = &*source.text;
        let at = text.floor_char_boundary(self.at);
        let here = at..text.ceil_char_boundary(at + 1);
        let escape = || text[..at].rfind('\\').unwrap_or(at)..here.end;
        let error = match self.cause {
            Cause::Truncated => invalid("the JSON ends in the middle of a value", at..at)
                .with_help("the input looks truncated; or a quote, `]` or `}` is missing"),
            Cause::CutOff => invalid("the record ends in the middle of a value", at..at)
                .with_help("the line looks truncated; or a `]` or `}` is missing"),
            Cause::Expected(expected) => unexpected(text, read_to.min(at), at, expected),
            Cause::TrailingComma => invalid("JSON does not allow a trailing comma", here)
                .with_help("remove the comma before this bracket"),
            Cause::Escape => invalid("JSON has no such escape", escape())
                .with_help(r"write a backslash as `\\`, and a character as `\u` and four hexadecimal digits"),
            Cause::Surrogate => invalid("a string holds half of a surrogate pair", escape())
                .with_help("write both halves, or the character itself"),
            Cause::Control if text[at..].starts_with(['\n', '\r']) => {
                invalid("a string is not closed on its line", at..at)
                    .with_help(r"the line looks truncated; or close the string, or write the break as `\n`")
            }
            Cause::Control => invalid("a string holds a control character", here)
                .with_help(r"write it as an escape, such as `\t` or `\u001b`"),
            Cause::TooDeep(limit) => too_deep(limit, at),
            Cause::SecondValue => {
                invalid("another value follows the list that was read as the document", here)
                    .with_help("if the lists are the records of a stream, say so with `--format jsonl`")
            }
            Cause::RepeatedKey => invalid("the key of the list that was searched comes again", here).with_help(
                "the last value of a key counts, but the first was too large to hold back; remove one of them",
            ),
            Cause::OpenComment => invalid("a comment is never closed", at..at + 2)
                .with_help("the input looks truncated; or add the `*/`"),
        };
        let is_jsonc = matches!(self.cause, Cause::TrailingComma | Cause::Surrogate)
            || matches!(self.cause, Cause::Expected(_)) && is_comment_or_float(text, &error);
        source.locate(if is_jsonc && is_strict {
            error.with_help("or allow it with `--format jsonc`")
        } else {
            error
        })
    }
}

/// Whether an error is at something that JSONC allows.
fn is_comment_or_float(text: &str, error: &Error) -> bool {
    let rest = &text[error.span().map_or(0, |span| span.start())..];
    ["//", "/*", "NaN", "Infinity", "-Infinity"].iter().any(|allowed| rest.starts_with(allowed))
}

fn unexpected(text: &str, read_to: usize, at: usize, expected: Expected) -> Error {
    let in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-' | '+' | '.');
    // A misspelt word or number is found out after its first bytes.
    let before = &text[text.ceil_char_boundary(at.saturating_sub(REACH).max(read_to))..at];
    let after = &text[at..text.floor_char_boundary(at + REACH)];
    let back = before.len() - before.trim_end_matches(in_word).len();
    let forward = after.len() - after.trim_start_matches(in_word).len();
    let is_comment = after.starts_with("//") || after.starts_with("/*");
    let is_word = forward > 0 || back > 0 && expected == Expected::Value && !is_comment;
    let span = if is_word { at - back..at + forward } else { at..text.ceil_char_boundary(at + 1) };
    let found = &text[span.clone()];
    let wanted = match expected {
        Expected::Value => "a value",
        Expected::Key => "a key in double quotes",
        Expected::Colon => "`:`",
        Expected::ListComma => "`,` or `]`",
        Expected::ObjectComma => "`,` or `}`",
        Expected::End => "the end of the document",
    };
    let plain = format!("expected {wanted} in the JSON, found `{}`", shortened(found));
    let (message, help) = match (found, expected) {
        ("#", _) => ("JSON does not allow comments that start with `#`", "remove the comment"),
        _ if is_comment => ("JSON does not allow comments", "remove the comment"),
        ("'", _) => ("JSON does not allow single quotes", "write double quotes, or use `--format json5`"),
        ("“" | "”" | "‘" | "’", _) => {
            ("JSON does not allow curly quotes", "write straight double quotes")
        }
        ("\u{feff}", _) => ("a byte-order mark stands inside the JSON", "remove it"),
        ("\0", _) => ("the JSON holds a NUL byte", "if it is UTF-16, say so with `--encoding utf-16le`"),
        ("NaN" | "Infinity" | "-Infinity", _) => ("JSON has no NaN or Infinity", "write `null`, or a string"),
        ("True" | "False" | "None", _) => (&*plain, "JSON spells them `true`, `false` and `null`"),
        (_, Expected::Key) if is_word => {
            ("a JSON key needs double quotes", "put it in double quotes, or use `--format json5`")
        }
        (_, Expected::Value) if is_word && found.starts_with(|first: char| !first.is_alphabetic()) => {
            (&*plain, "write a number as in `-0.5e3`, without `+` or leading zeros; put other text in quotes")
        }
        (_, Expected::Value) if is_word => (&*plain, "put text in double quotes"),
        ("\"" | "{" | "[", Expected::ListComma | Expected::ObjectComma) => {
            (&*plain, "a comma may be missing")
        }
        (",", Expected::Value | Expected::End) => {
            (&*plain, "remove the comma, or put the values that it separates in `[` and `]`")
        }
        _ => return invalid(plain, span),
    };
    invalid(message, span).with_help(help)
}

//! What is wrong with a piece of JSON, and how to say so.

use polyq_ir::Error;
use polyq_ir::text::shortened;

use crate::Encoding;
use crate::encoding::STAND_IN;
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
    pub(super) fn is_second_value(self) -> bool {
        self.cause == Cause::SecondValue
    }

    /// As [`Self::explain`], where `source` has stand-ins for those of `bytes` that are no UTF-8.
    #[cold]
    pub(crate) fn explain_decoded(self, source: &Source<'_>, bytes: &[u8], encoding: Encoding) -> Error {
        let is_stand_in = source.text.get(self.at..).is_some_and(|rest| rest.starts_with(STAND_IN));
        if is_stand_in && !bytes[self.at].is_ascii() {
            source.locate(encoding.malformed(self.at))
        } else {
            self.explain(source)
        }
    }

    /// The error, with its place in the file.
    pub(crate) fn explain(self, source: &Source<'_>) -> Error {
        let text = &*source.text;
        let at = text.floor_char_boundary(self.at);
        let here = at..text.ceil_char_boundary(at + 1);
        let escape = || text[..at].rfind('\\').unwrap_or(at)..here.end;
        source.locate(match self.cause {
            Cause::Truncated => invalid("the JSON ends in the middle of a value", at..at)
                .with_help("the input looks truncated; or a quote, `]` or `}` is missing"),
            Cause::CutOff => invalid("the record ends in the middle of a value", at..at)
                .with_help("the line looks truncated; or a `]` or `}` is missing"),
            Cause::Expected(expected) => unexpected(text, at, expected),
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
        })
    }
}

fn unexpected(text: &str, at: usize, expected: Expected) -> Error {
    let in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-' | '+' | '.');
    // A misspelt word or number is found out after its first bytes.
    let before = &text[text.ceil_char_boundary(at.saturating_sub(REACH))..at];
    let after = &text[at..text.floor_char_boundary(at + REACH)];
    let back = before.len() - before.trim_end_matches(in_word).len();
    let forward = after.len() - after.trim_start_matches(in_word).len();
    let is_comment = after.starts_with("//") || after.starts_with("/*") || after.starts_with('#');
    let is_word = forward > 0 || back > 0 && expected == Expected::Value;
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
        _ if is_comment => ("JSON does not allow comments", "remove the comment"),
        ("'", _) => ("JSON does not allow single quotes", "write strings and keys in double quotes"),
        ("“" | "”" | "‘" | "’", _) => {
            ("JSON does not allow curly quotes", "write straight double quotes")
        }

        ("\u{feff}", _) => ("a byte-order mark stands inside the JSON", "remove it"),
        ("\0", _) => ("the JSON holds a NUL byte", "if it is UTF-16, say so with `--encoding utf-16le`"),
        ("NaN" | "Infinity" | "-Infinity", _) => ("JSON has no NaN or Infinity", "write `null`, or a string"),
        ("True" | "False" | "None", _) => (&*plain, "JSON spells them `true`, `false` and `null`"),
        (_, Expected::Key) if is_word => ("a JSON key needs double quotes", "put it in double quotes"),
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

//! What several frontends need to read text and to report on it.

mod arity;
mod habits;
mod nesting;
mod stop;

use std::borrow::Cow;
use std::fmt::{self, Write};

pub use self::arity::check_arity;
pub use self::nesting::{Nesting, out_of_stack};
pub use self::stop::Stop;
use crate::{Code, Error, Result, Span};

/// The `limit-exceeded` error for a query that nests more than `limit` levels at `span`.
pub fn too_deep(limit: usize, span: impl Into<Span>) -> Error {
    Error::new(Code::LimitExceeded, format!("the query nests more than {limit} levels deep"))
        .with_label(span, "the limit is passed here")
        .with_help("flatten the query, or raise the query nesting limit")
}

/// The `limit-exceeded` error for a document that nests more than `limit` levels.
pub fn document_too_deep(limit: usize) -> Error {
    Error::new(Code::LimitExceeded, format!("the document nests more than {limit} levels deep"))
        .with_help("flatten the document, or raise the document nesting limit")
}

/// Refuses brackets nested more than `limit` deep, before a recursive parser meets them.
///
/// Text between two of the same byte from `quotes` is skipped, and a backslash in it escapes
/// the next byte.
///
/// # Errors
///
/// `limit-exceeded`, at the first bracket too many.
pub fn check_brackets(text: &str, quotes: &[u8], limit: usize) -> Result<()> {
    if text.len() <= limit {
        return Ok(());
    }
    let (mut depth, mut quote) = (0_usize, None);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => drop(bytes.next()),
            (Some(open), _) => quote = (open != byte).then_some(open),
            (None, b'(' | b'[' | b'{') if depth == limit => return Err(too_deep(limit, at..at + 1)),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => quote = quotes.contains(&byte).then_some(byte),
        }
    }
    Ok(())
}

/// The candidate that `word` is most likely a misspelling of, if any is near.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let tolerance = word.len().div_ceil(3).min(3);
    let scored = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    scored
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, best)| best)
}

/// The one of `choices` that is called `name`. `what` says what they are, such as `"dialect"`.
///
/// # Errors
///
/// `invalid-value`, with a list of the names.
pub fn one_of<T: Copy>(what: &str, name: &str, choices: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    choices.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names: Vec<_> = choices.iter().copied().map(name_of).collect();
        Error::new(Code::InvalidValue, format!("unknown {what} `{}`", shortened(name)))
            .with_help(format!("choose one of {}", names.join(", ")))
    })
}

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

/// Whether `text` is ASCII letters, digits and underscores, and starts with no digit.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// What stands between the brackets, if `text` is wholly one `[[link]]`.
#[inline]
pub fn link_target(text: &str) -> Option<&str> {
    let target = text.strip_prefix("[[")?.strip_suffix("]]")?;
    (!target.is_empty() && !target.contains("]]") && !target.contains("[[") && !target.contains('\n'))
        .then_some(target)
}

/// Prints a string as JSON writes it, with its quotes. No control character is left raw.
#[derive(Clone, Copy, Debug)]
pub struct JsonString<'a>(pub &'a str);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut written = 0;
        for (at, special) in self.0.match_indices(|c: char| c.is_control() || c == '"' || c == '\\') {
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

//! Splitting an info string into words, however the tools that read Markdown spell them:
//! `js title="a b"`, `{.js #id}`, `rust,no_run`, `js {1,3} [label]`.

use std::ops::Range;
use std::str::FromStr;

use polyq::{Error, Result};

/// The marks whose value is free text. It may hold a comma, unless commas separate the words.
const FREE_TEXT: [&str; 12] =
    ["document", "on", "path", "file", "pick", "at", "this", "note", "key", "formula", "arg", "argjson"];

/// `name`, `name=value` or `name="a value"`.
#[derive(Clone, Debug)]
pub(super) struct Word<'t> {
    pub(super) name: &'t str,
    /// `None` also if its quote is never closed.
    pub(super) value: Option<String>,
    /// Where it is in the page.
    pub(super) span: Range<usize>,
}

/// The words of the info string at `info` in `page`.
pub(super) fn words(page: &str, info: Range<usize>) -> Vec<Word<'_>> {
    let (mut words, mut rest, mut uses_commas) = (Vec::new(), &page[info.clone()], false);
    loop {
        let text = rest.trim_start_matches(is_separator);
        if text.is_empty() {
            return words;
        }
        uses_commas |= words.len() == 1 && rest.starts_with(',');
        let (name, value, length) = first_word(text, uses_commas);
        let start = info.end - text.len();
        words.push(Word { name, value, span: start..start + length });
        rest = &text[length..];
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | '{' | '}')
}

/// The name, the value and the length of the word that `text` starts with.
fn first_word(text: &str, uses_commas: bool) -> (&str, Option<String>, usize) {
    // Another tool's label or highlighted text may hold any words.
    let label = [('[', ']'), ('"', '"'), ('\'', '\''), ('/', '/')]
        .into_iter()
        .find_map(|(open, close)| Some(text.strip_prefix(open)?.find(close)? + 2));
    let name = &text[..label.or_else(|| text.find(|c| c == '=' || is_separator(c))).unwrap_or(text.len())];
    let Some(rest) = text[name.len()..].strip_prefix('=') else { return (name, None, name.len()) };
    let (value, length) = match rest.chars().next() {
        Some('"') => json_string(rest).or_else(|| quoted(rest, '"')).unzip(),
        // In `pick`, single quotes are JMESPath's own.
        Some('\'') if name != "pick" => quoted(rest, '\'').unzip(),
        _ => {
            let length = bare_length(rest, uses_commas || !FREE_TEXT.contains(&name));
            (Some(rest[..length].to_owned()), Some(length))
        }
    };
    // A quote that is never closed must not swallow the marks after it.
    (name, value, name.len() + 1 + length.unwrap_or_else(|| bare_length(rest, false)))
}

fn json_string(text: &str) -> Option<(String, usize)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    Some((strings.next()?.ok()?, strings.byte_offset()))
}

fn quoted(text: &str, quote: char) -> Option<(String, usize)> {
    let (inside, _) = text[1..].split_once(quote)?;
    Some((inside.to_owned(), inside.len() + 2))
}

/// A value without quotes ends at white space, or at a `}` or separating `,` outside its own brackets.
fn bare_length(text: &str, ends_at_any_comma: bool) -> usize {
    let text = text.split(char::is_whitespace).next().unwrap_or_default();
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        match character {
            '}' if depth == 0 => return at,
            ',' if depth == 0 && (ends_at_any_comma || at + 1 == text.len()) => return at,
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    text.len()
}

impl Word<'_> {
    /// Its value, or else its name.
    pub(super) fn text(&self) -> &str {
        self.value.as_deref().unwrap_or(self.name)
    }

    pub(super) fn parse<T: FromStr<Err = Error>>(&self) -> Result<T> {
        self.text().parse().map_err(|error| self.fault(error))
    }

    /// `error`, pointing at this word.
    pub(super) fn fault(&self, error: Error) -> Error {
        let placed = Error::new(error.code(), error.message()).with_label(self.span.clone(), "");
        error.help().into_iter().flat_map(str::lines).fold(placed, Error::with_help)
    }
}

//! The words of a block's info string: its language, then the marks that say what it is.

use std::ops::Range;
use std::str::FromStr;

use polyq::{Error, Result};
use polyq_ir::text::nearest;

use super::block::Block;
use crate::case::{malformed, unknown};

/// Each mark that gives a block its role, with the marks that may go with it.
const ROLES: [(&str, &[&str]); 6] = [
    ("document", &["path"]),
    ("query", &["on", "pick", "at", "this", "note"]),
    ("result", &["warning"]),
    ("matches", &["warning"]),
    ("count", &["warning"]),
    ("error", &["warning"]),
];

#[derive(Debug)]
pub(super) struct Marks<'t> {
    pub(super) language: Option<Word<'t>>,
    words: Vec<Word<'t>>,
}

/// `name`, `name=value` or `name="a value"`.
#[derive(Clone, Debug)]
pub(super) struct Word<'t> {
    pub(super) name: &'t str,
    pub(super) value: Option<String>,
    span: Range<usize>,
}

impl<'t> Marks<'t> {
    pub(super) fn of(block: &Block<'t>) -> Self {
        let (info, start) = block.info();
        let (mut words, mut rest) = (Vec::new(), info.trim_start());
        while !rest.is_empty() {
            let word = Word::first_of(rest, start + info.len() - rest.len());
            rest = rest[word.span.len()..].trim_start();
            words.push(word);
        }
        Self { language: (!words.is_empty()).then(|| words.remove(0)), words }
    }

    /// The mark that says what the block is, if it is one of ours. Other tools have words of their
    /// own, so a strange word is an error only beside a mark, when it resembles one, or where
    /// an expected block is `due`.
    pub(super) fn role(&self, due: bool) -> Result<Option<&Word<'t>>> {
        let roles = ROLES.map(|(role, _)| role);
        if let Some(first) = self.language.as_ref().filter(|first| roles.contains(&first.name))
            && (due || first.value.is_some())
        {
            return Err(first
                .fault(malformed("a mark goes after the block's language").with_help("put `text` first")));
        }
        // As rustdoc and other tools would spell it: `js,query=expr`, `js query:expr`.
        let is_glued = |word: &&Word<'_>| {
            word.name.contains([',', ':'])
                && word.name.split([',', ':']).any(|piece| roles[..4].contains(&piece))
        };
        if let Some(word) = self.language.iter().chain(&self.words).find(is_glued) {
            return Err(word.fault(
                malformed("this is no mark").with_help("put a space before a mark, and `=` before its value"),
            ));
        }
        let role = self
            .words
            .iter()
            .find_map(|word| Some((word, ROLES.iter().find(|(role, _)| *role == word.name)?.1)));
        let Some((role, companions)) = role else {
            let misspelt = self.words.iter().find(|word| nearest(word.name, roles).is_some());
            if let Some(word) = misspelt {
                return Err(word.fault(unknown("mark", word.name, &roles)));
            }
            return self.words.iter().try_for_each(|word| word.check_unmarked(due, &roles)).map(|()| None);
        };
        for (index, word) in self.words.iter().enumerate() {
            let needs_value = word.name != role.name || matches!(word.name, "document" | "query");
            let problem = if word.name != role.name && !companions.contains(&word.name) {
                unknown(&format!("mark for a `{}` block,", role.name), word.name, companions)
            } else if self.words[..index].iter().any(|earlier| earlier.name == word.name) {
                malformed(format!("`{}` is here twice", word.name))
            } else if needs_value != word.value.is_some() {
                let advice = if needs_value {
                    "needs a value after `=`, with any quote closed"
                } else {
                    "takes no value"
                };
                malformed(format!("`{}` {advice}", word.name))
            } else {
                continue;
            };
            return Err(word.fault(problem));
        }
        Ok(Some(role))
    }

    pub(super) fn get(&self, name: &str) -> Option<&Word<'t>> {
        self.words.iter().find(|word| word.name == name)
    }
}

impl<'t> Word<'t> {
    /// The word that `text` starts with. A quoted value is a JSON string.
    fn first_of(text: &'t str, start: usize) -> Self {
        let bare = text.split(char::is_whitespace).next().unwrap_or(text);
        let (name, value, length) = match bare.split_once('=') {
            Some((name, value)) if value.starts_with('"') => {
                let mut strings =
                    serde_json::Deserializer::from_str(&text[name.len() + 1..]).into_iter::<String>();
                match strings.next().and_then(Result::ok) {
                    Some(value) => (name, Some(value), name.len() + 1 + strings.byte_offset()),
                    None => (name, None, text.len()),
                }
            }
            Some((name, value)) => (name, Some(value.to_owned()), bare.len()),
            None => (bare, None, bare.len()),
        };
        Self { name, value, span: start..start + length }
    }

    fn check_unmarked(&self, due: bool, roles: &[&str]) -> Result<()> {
        match ROLES.iter().find(|(_, companions)| self.value.is_some() && companions.contains(&self.name)) {
            Some((role, _)) => {
                Err(self.fault(malformed(format!("`{}=` goes with a mark such as `{role}`", self.name))))
            }
            None if due => Err(self.fault(unknown("mark", self.name, roles))),
            None => Ok(()),
        }
    }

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

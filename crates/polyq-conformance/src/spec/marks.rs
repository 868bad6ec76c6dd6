//! Telling our marks from other tools' attributes, and from misspellings of our marks.

use std::ops::Range;

use polyq::{Data, Result};

use super::words::{Word, words};
use crate::flags::Flags;
use crate::json;
use crate::malformed::{malformed, unknown};

const QUERY_MARKS: &[&str] = &[
    "skip",
    "warning",
    "on",
    "file",
    "pick",
    "at",
    "this",
    "note",
    "timezone",
    "now",
    "order-strings",
    "key",
    "formula",
    "arg",
    "argjson",
];
const EXPECTATION_MARKS: &[&str] = &["skip", "warning"];

/// Each mark that gives a block its role, with the marks that may go with it.
const ROLES: [(&str, &[&str]); 6] = [
    ("document", &["skip", "path", "file"]),
    ("query", QUERY_MARKS),
    ("result", EXPECTATION_MARKS),
    ("matches", EXPECTATION_MARKS),
    ("count", EXPECTATION_MARKS),
    ("error", EXPECTATION_MARKS),
];

/// The marks that take `NAME=VALUE`, and may be repeated.
const ASSIGNMENTS: [&str; 4] = ["key", "formula", "arg", "argjson"];

/// Marks that other tools use too, so that they mean nothing on a block without a role.
const SHARED: [&str; 3] = ["file", "key", "skip"];

/// The languages of code that R Markdown and Quarto run.
const CHUNKS: [&str; 4] = ["r", "R", "python", "julia"];

/// Other tools' attributes that could be taken for a misspelt or a forgotten mark.
const FOREIGN: &[&str] = &[
    "alt",
    "as",
    "collapse",
    "copy",
    "diff",
    "editable",
    "expandable",
    "hidden",
    "ignore",
    "in",
    "jquery",
    "line",
    "linenos",
    "linenums",
    "lines",
    "live",
    "no",
    "nocopy",
    "node",
    "nolint",
    "noplayground",
    "notest",
    "nowrap",
    "twoslash",
    "wrap",
];

#[derive(Debug)]
pub(super) struct Marks<'t> {
    pub(super) language: Option<Word<'t>>,
    words: Vec<Word<'t>>,
}

impl<'t> Marks<'t> {
    pub(super) fn of(page: &'t str, info: Range<usize>) -> Self {
        let is_braced = page[info.clone()].trim_start().starts_with('{');
        let mut words = words(page, info);
        // In braces, Pandoc's language is the first class, and R Markdown's is the first word.
        let class = words.iter().position(|word| is_braced && word.name.starts_with('.'));
        let first = words.first().filter(|word| word.value.is_none() || !is_braced && is_role(word.name));
        let language = class.or(first.map(|_| 0)).map(|index| words.remove(index));
        let language = language.map(|word| Word { name: word.name.trim_start_matches('.'), ..word });
        // R Markdown has options of its own called `error` and `results`.
        let is_ours = |word: &Word<'_>| matches!(word.name, "query" | "document");
        if is_braced
            && language.as_ref().is_some_and(|word| CHUNKS.contains(&word.name))
            && !words.iter().any(is_ours)
        {
            words.clear();
        }
        Self { language, words }
    }

    /// The language, or an empty string for a bare fence.
    pub(super) fn language_name(&self) -> &str {
        self.language.as_ref().map_or("", |language| language.name)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Word<'t>> {
        self.words.iter().find(|word| word.name == name)
    }

    /// The mark that says what the block is, unchecked.
    pub(super) fn role(&self) -> Option<&Word<'t>> {
        self.words.iter().find(|word| is_role(word.name))
    }

    /// Why the block is skipped, if it is.
    pub(super) fn skip(&self) -> Option<String> {
        self.get("skip").map(|word| word.value.clone().unwrap_or_else(|| "marked `skip`".to_owned()))
    }

    /// Fails on a mark that is misspelt, misplaced or malformed. `is_assumed` says that the block is
    /// a query even without a role, and `is_due` that the query before it has no expectation yet.
    pub(super) fn check(&self, is_assumed: bool, is_due: bool) -> Result<()> {
        self.check_spelling(is_due)?;
        let role = self.role().map(|word| word.name).or(is_assumed.then_some("query"));
        match ROLES.iter().find(|(name, _)| Some(*name) == role) {
            Some((role, companions)) => self.check_companions(role, companions),
            None => self.words.iter().try_for_each(|word| self.check_unmarked(word, is_due)),
        }
    }

    fn check_spelling(&self, is_due: bool) -> Result<()> {
        let roles = ROLES.map(|(role, _)| role);
        if let Some(first) = self
            .language
            .as_ref()
            .filter(|first| is_role(first.name) && (is_due && first.name != "query" || first.value.is_some()))
        {
            return Err(first
                .fault(malformed("a mark goes after the block's language").with_help("put `text` first")));
        }
        let is_glued = |word: &&Word<'_>| {
            word.name.contains(':') && word.name.split(':').any(|piece| roles[..4].contains(&piece))
        };
        if let Some(word) = self.language.iter().chain(&self.words).find(is_glued) {
            let help = "put a space before a mark, and `=` before its value";
            return Err(word.fault(malformed("this is no mark").with_help(help)));
        }
        if self.role().is_some() {
            Ok(())
        } else {
            // Only after a query can a word such as `counter` be meant as an expectation.
            let likely = if is_due { &roles[..] } else { &roles[..2] };
            self.words.iter().try_for_each(|word| check_near_miss(word, likely))
        }
    }

    fn check_companions(&self, role: &str, companions: &[&str]) -> Result<()> {
        for (index, word) in self.words.iter().enumerate() {
            let is_repeated = self.words[..index].iter().any(|earlier| earlier.name == word.name);
            let problem = if !is_role(word.name) && owner(word.name).is_none() {
                check_near_miss(word, companions)?;
                continue;
            } else if word.name != role && !companions.contains(&word.name) {
                unknown(&format!("mark for a `{role}` block,"), word.name, companions)
            } else if is_repeated && !ASSIGNMENTS.contains(&word.name) {
                malformed(format!("`{}` is here twice", word.name))
            } else {
                match (word.name, &word.value) {
                    ("skip", _) | ("result" | "matches" | "count" | "error" | "order-strings", None) => {
                        continue;
                    }
                    ("result" | "matches" | "count" | "error" | "order-strings", Some(_)) => {
                        malformed(format!("`{}` takes no value", word.name))
                    }
                    (name, None) => {
                        malformed(format!("`{name}` needs a value after `=`, with any quote closed"))
                    }
                    (_, Some(_)) => continue,
                }
            };
            return Err(word.fault(problem));
        }
        Ok(())
    }

    /// Checks a word on a block without a role, in case the role was forgotten.
    fn check_unmarked(&self, word: &Word<'_>, is_due: bool) -> Result<()> {
        let language = self.language_name();
        let is_shared =
            SHARED.contains(&word.name) || word.name == "path" && !matches!(language, "md" | "markdown");
        if let Some(role) = owner(word.name).filter(|_| word.value.is_some() && !is_shared) {
            return Err(word.fault(malformed(format!("`{}=` goes with a mark such as `{role}`", word.name))));
        }
        // A plain word such as `output`, just where an expectation would stand, was meant as one.
        let is_plain = word.value.is_none() && word.name.bytes().all(|byte| byte.is_ascii_lowercase());
        if is_due
            && matches!(language, "json" | "text")
            && is_plain
            && !is_shared
            && !FOREIGN.contains(&word.name)
        {
            return Err(word.fault(unknown("mark", word.name, &ROLES.map(|(role, _)| role))));
        }
        Ok(())
    }

    /// The flags that a query's marks set.
    pub(super) fn flags(&self) -> Result<Flags> {
        let mut flags = Flags::default();
        for word in &self.words {
            let name = if word.name == "argjson" { "arg" } else { word.name };
            if Flags::NAMES.contains(&name) {
                flag_value(word)
                    .and_then(|value| flags.set(name, &value))
                    .map_err(|error| word.fault(error))?;
            }
        }
        Ok(flags)
    }
}

/// A mark's value as a case file would write it.
fn flag_value(word: &Word<'_>) -> Result<Data> {
    let Some(text) = word.value.as_deref() else { return Ok(true.into()) };
    if !ASSIGNMENTS.contains(&word.name) {
        return Ok(text.into());
    }
    let (name, value) =
        text.split_once('=').ok_or_else(|| malformed(format!("write {}=NAME=VALUE", word.name)))?;
    let value = if word.name == "argjson" { json::parse_data(value)? } else { value.into() };
    Ok(Data::object([(name, value)]))
}

fn is_role(name: &str) -> bool {
    ROLES.iter().any(|(role, _)| *role == name)
}

/// A role that the mark called `name` may go with.
fn owner(name: &str) -> Option<&'static str> {
    ROLES.iter().find(|(_, companions)| companions.contains(&name)).map(|(role, _)| *role)
}

/// Fails if `word` is one of `marks` but for its case, a slip or two, or being cut short.
fn check_near_miss(word: &Word<'_>, marks: &[&str]) -> Result<()> {
    let name = word.name.trim_start_matches('.').to_lowercase();
    let is_near = |mark: &&&str| {
        let slips = if name.len().max(mark.len()) > 5 { 2 } else { 1 };
        let is_cut_short = word.value.is_some() && name.len() >= 3 && mark.starts_with(&name);
        // Pandoc's classes, such as `.error`, are other tools' unless they name a dialect or a document.
        let is_class = word.name.starts_with('.') && word.value.is_none();
        let is_label = name.starts_with(['[', '/']);
        !is_class && !is_label && (is_cut_short || strsim::osa_distance(&name, mark) <= slips)
    };
    match marks.iter().find(is_near).filter(|_| !FOREIGN.contains(&&*name) && owner(word.name).is_none()) {
        Some(mark) => {
            let error = malformed(format!("unknown mark `{}`", word.name))
                .with_help(format!("did you mean `{mark}`?"));
            Err(word.fault(error))
        }
        None => Ok(()),
    }
}

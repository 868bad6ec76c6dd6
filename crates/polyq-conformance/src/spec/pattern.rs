//! Finding examples in any text by regular expressions.

use std::ops::Range;
use std::rc::Rc;

use polyq::{Code, Dialect, Error, Format, Result};
use regex::{Captures, Regex, RegexBuilder};

use super::example::Example;
use super::page::{Page, Snippet};
use crate::case::Case;
use crate::input::{Given, Input};
use crate::json;
use crate::malformed::unknown;

/// The groups after the first two are expectations. Of several that match, the first here counts.
const GROUPS: [&str; 6] = ["query", "document", "error", "result", "matches", "count"];

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    regex: Regex,
    dialect: Dialect,
}

impl Pattern {
    pub(super) fn new(dialect: Dialect, pattern: &str) -> Result<Self> {
        let invalid = |message: &str| Error::new(Code::InvalidValue, format!("in the pattern: {message}"));
        let regex = RegexBuilder::new(pattern).multi_line(true).crlf(true).build().map_err(|error| {
            // The message draws the pattern and a caret, and then says what is wrong.
            let text = error.to_string();
            let (drawing, reason) = text.rsplit_once("error: ").unwrap_or(("", &text));
            drawing.lines().skip(1).fold(invalid(reason), Error::with_help)
        })?;
        let names = || regex.capture_names().flatten();
        if let Some(stranger) = names().find(|name| !GROUPS.contains(name)) {
            let error = unknown("group", stranger, &GROUPS);
            return Err(invalid(error.message()).with_help(error.help().unwrap_or_default()));
        }
        if !names().any(|name| name == "query") && !names().eq(["document"]) {
            return Err(
                invalid("there is no group `query`").with_help("name the query's part, as in (?<query>.+)")
            );
        }
        Ok(Self { regex, dialect })
    }

    pub(super) fn as_str(&self) -> &str {
        self.regex.as_str()
    }
}

/// The examples that `patterns` find. `accept` is told the index of the pattern and the place of
/// each match that has a query, and says whether to take it. A match that has only a document
/// gives that to the later ones that have none.
pub(super) fn examples(
    page: &Rc<Page>,
    patterns: &[Pattern],
    mut accept: impl FnMut(usize, Option<usize>) -> bool,
) -> Vec<Example> {
    let of_pattern =
        |index: usize| patterns[index].regex.captures_iter(&page.text).map(move |found| (index, found));
    let mut matches: Vec<_> = (0..patterns.len()).flat_map(of_pattern).collect();
    matches.sort_by_key(|(_, found)| found.get_match().start());

    let (mut examples, mut shared) = (Vec::new(), None);
    for (index, found) in matches {
        let dialect = patterns[index].dialect;
        let document = group(page, &found, "document").map(|text| (input(text.text(), dialect), text));
        let Some(query) = group(page, &found, "query") else {
            if document.is_some() && accept(index, None) {
                shared = document;
            }
            continue;
        };
        if !accept(index, Some(query.start())) {
            continue;
        }
        let mut case = Case::parsing(dialect, query.text());
        let (input, document) = document.or_else(|| shared.clone()).unzip();
        case.input = input.unwrap_or(case.input);
        let mut example = Example::new(query, case, document);
        if let Some((kind, text)) =
            GROUPS[2..].iter().find_map(|&kind| Some((kind, group(page, &found, kind)?)))
        {
            let kind = if kind == "error" && !is_code(text.text()) { "any error" } else { kind };
            example.expect(kind, text, None);
        }
        examples.push(example);
    }
    examples
}

/// What a group matched, trimmed, unless that is nothing. In a Markdown table, `\|` stands for `|`.
fn group(page: &Rc<Page>, found: &Captures<'_>, name: &str) -> Option<Snippet> {
    let matched = found.name(name)?;
    let text = matched.as_str().trim();
    let start = matched.end() - matched.as_str().trim_start().len();
    let Range { mut start, end } = (!text.is_empty()).then_some(start..start + text.len())?;
    let mut snippet = Snippet::empty(page, start..end);
    if page.line(page.line_at(start)).trim_start().starts_with('|') && !page.has_extension(&["rst"]) {
        while let Some(length) = page.text[start..end].find("\\|") {
            snippet.push(start..start + length);
            start += length + 1;
        }
    }
    snippet.push(start..end);
    Some(snippet)
}

/// Broken JSON is often valid YAML, so what starts as JSON does is held to be JSON.
fn input(text: &str, dialect: Dialect) -> Rc<Input> {
    let is_json = text.starts_with(['{', '[']) || json::parse(text).is_ok();
    let format = match dialect {
        _ if is_json => Format::Json,
        Dialect::Kql => Format::Kdl,
        _ => Format::from_content(text),
    };
    Rc::new(Input::new(Given::of_text(text.to_owned(), format)))
}

/// Whether `text` is meant as an error code, rightly spelt or not, rather than as prose.
fn is_code(text: &str) -> bool {
    text.parse::<Code>().is_ok()
        || text.contains('-') && text.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-')
}

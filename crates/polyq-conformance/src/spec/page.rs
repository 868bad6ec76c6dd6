//! Checking one page: each query, on the documents above it, against the block that follows it.

use std::collections::HashSet;
use std::rc::Rc;

use polyq::{Error, Query, Result};

use super::SpecChecker;
use super::bless::Edit;
use super::block::{Block, blocks};
use super::marks::{Marks, Word};
use crate::case::{Answer, Case, Expected, Flags, Refusal, malformed, unknown};
use crate::input::{Given, Input};
use crate::judge::{judge, judge_warning, observed};
use crate::{backends, json};

#[derive(Default)]
pub(super) struct Checked {
    pub(super) passed: usize,
    /// They point into the page, which is not attached yet.
    pub(super) failures: Vec<Error>,
    pub(super) edits: Vec<Edit>,
}

struct Page<'b> {
    checker: &'b SpecChecker,
    documents: Vec<Document<'b>>,
    latest: Latest<'b>,
    checked: Checked,
}

struct Document<'b> {
    name: String,
    block: &'b Block<'b>,
    input: Rc<Input>,
    is_used: bool,
}

/// Whether a query is waiting for its expected block.
enum Latest<'b> {
    Nothing,
    Query(Box<Example<'b>>),
    /// A block whose marks were reported, which may have been a query.
    Malformed,
}

struct Example<'b> {
    case: Case,
    query: &'b Block<'b>,
    document: Option<&'b Block<'b>>,
}

pub(super) fn check(text: &str, checker: &SpecChecker) -> Checked {
    let blocks = blocks(text);
    let mut page =
        Page { checker, documents: Vec::new(), latest: Latest::Nothing, checked: Checked::default() };
    for block in &blocks {
        if let Err(error) = page.read(block) {
            page.latest = Latest::Malformed;
            page.checked.failures.push(error);
        }
    }
    page.finish_query();
    let mut checked = page.checked;
    let unused = page.documents.iter().filter(|document| !document.is_used);
    checked
        .failures
        .extend(unused.filter_map(|document| Some(document.block.place(document.input.load().err()?))));
    // Each query on a broken document fails in the same place.
    let mut places = HashSet::new();
    checked.failures.retain(|failure| places.insert(failure.span()));
    checked.failures.sort_by_key(Error::span);
    checked
}

impl<'b> Page<'b> {
    fn read(&mut self, block: &'b Block<'b>) -> Result<()> {
        let marks = Marks::of(block);
        let Some(role) = marks.role(matches!(self.latest, Latest::Query(_)))? else {
            if let Some(dialect) = marks.language.and_then(|language| self.checker.dialect_of(language.name))
            {
                self.record(
                    Query::parse(dialect, block.query()).map(drop).map_err(|error| block.place(&error)),
                );
            }
            return Ok(());
        };
        if !block.is_closed {
            return Err(role.fault(malformed("this block is never closed")));
        }
        match role.name {
            "document" => {
                self.finish_query();
                self.define(block, &marks, role)
            }
            "query" => {
                self.finish_query();
                self.latest = Latest::Query(Box::new(self.example(block, &marks, role)?));
                Ok(())
            }
            _ => match std::mem::replace(&mut self.latest, Latest::Nothing) {
                Latest::Query(example) => self.expect(*example, block, &marks, role),
                Latest::Malformed => Ok(()),
                Latest::Nothing => {
                    Err(role.fault(malformed(format!("this `{}` block follows no query", role.name))))
                }
            },
        }
    }

    fn define(&mut self, block: &'b Block<'b>, marks: &Marks<'_>, role: &Word<'_>) -> Result<()> {
        let (name, text) = (role.text().to_owned(), block.text().to_owned());
        let given = match marks.get("path") {
            Some(path) => {
                let earlier = self.documents.iter().rfind(|document| document.name == name);
                let mut notes = match earlier.map(|document| &document.input.given) {
                    Some(Given::Notes(notes)) => notes.clone(),
                    _ => Vec::new(),
                };
                notes.push((path.text().to_owned(), text));
                Given::Notes(notes)
            }
            None => Given::Text(text, marks.language.as_ref().unwrap_or(role).parse()?),
        };
        self.documents.push(Document { name, block, input: Rc::new(Input::new(given)), is_used: false });
        Ok(())
    }

    fn example(&mut self, query: &'b Block<'b>, marks: &Marks<'_>, role: &Word<'_>) -> Result<Example<'b>> {
        let document = match marks.get("on") {
            Some(on) => Some(self.named(on)?),
            None => self.documents.last(),
        };
        let mut flags = Flags::default();
        for word in Flags::NAMES.iter().filter_map(|name| marks.get(name)) {
            flags.set(word.name, word.text()).map_err(|error| word.fault(error))?;
        }
        let case = Case {
            dialect: role.parse()?,
            expression: query.query().to_owned(),
            input: document.map_or_else(|| Rc::new(Input::null()), |document| document.input.clone()),
            flags,
            expected: Expected::Parses,
            warning: None,
        };
        Ok(Example { case, query, document: document.map(|document| document.block) })
    }

    fn named(&self, on: &Word<'_>) -> Result<&Document<'b>> {
        self.documents.iter().rfind(|document| document.name == on.text()).ok_or_else(|| {
            let names: Vec<_> = self.documents.iter().map(|document| &*document.name).collect();
            on.fault(match names[..] {
                [] => malformed("there is no document above this query"),
                _ => unknown("document", on.text(), &names),
            })
        })
    }

    /// A query that no expected block follows must parse.
    fn finish_query(&mut self) {
        if let Latest::Query(example) = std::mem::replace(&mut self.latest, Latest::Nothing) {
            let parsed = Query::parse(example.case.dialect, &example.case.expression);
            self.record(parsed.map(drop).map_err(|error| example.query.place(&error)));
        }
    }

    fn expect(
        &mut self,
        mut example: Example<'b>,
        block: &Block<'_>,
        marks: &Marks<'_>,
        role: &Word<'_>,
    ) -> Result<()> {
        example.case.warning = marks.get("warning").map(Word::parse).transpose()?;
        // An unreadable block, such as an empty one, can still be blessed, so its query still runs.
        let written = expected(role.name, block.text());
        let unreadable = written.as_ref().err().map(|error| block.place(error));
        example.case.expected = written.unwrap_or_else(|_| Expected::stand_in(role.name));
        for document in &mut self.documents {
            document.is_used |= Rc::ptr_eq(&document.input, &example.case.input);
        }
        let verdict =
            backends::answer(&example.case).map_err(|error| example.query.place(&error)).and_then(|answer| {
                let judged =
                    judge(&example.case, &answer).map_err(|error| example.blame(&answer, block, &error));
                let Some(failure) = unreadable.or(judged.err()) else { return Ok(None) };
                example.blessing(&answer, block).filter(|_| self.checker.bless).map(Some).ok_or(failure)
            });
        match verdict {
            Ok(Some(edit)) => self.checked.edits.push(edit),
            verdict => self.record(verdict.map(drop)),
        }
        Ok(())
    }

    fn record(&mut self, verdict: Result<()>) {
        match verdict {
            Ok(()) => self.checked.passed += 1,
            Err(failure) => self.checked.failures.push(failure),
        }
    }
}

impl Example<'_> {
    /// An error that nobody expected is shown where it is; any other failure, at the expectation.
    fn blame(&self, answer: &Answer, expected: &Block<'_>, failure: &Error) -> Error {
        match &answer.value {
            _ if matches!(self.case.expected, Expected::Error(_)) => expected.place(failure),
            Err(Refusal::Query(error)) => self.query.place(error),
            Err(Refusal::Document(error)) => self.document.unwrap_or(self.query).place(error),
            Ok(_) => expected.place(failure),
        }
    }

    /// The edit of `block` that would make the example true, if there is one.
    fn blessing(&self, answer: &Answer, block: &Block<'_>) -> Option<Edit> {
        // A block that lacks its closing fence runs on over prose, which must not be lost.
        let has_swallowed = block
            .text()
            .lines()
            .any(|line| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence)));
        if has_swallowed || judge_warning(&self.case, answer).is_err() {
            return None;
        }
        let lines = match (&self.case.expected, &answer.value) {
            (Expected::Error(_), Err(refusal)) => vec![refusal.error().code().to_string()],
            (Expected::Error(_), Ok(_)) | (_, Err(_)) => return None,
            (_, Ok(value)) => json::lines(&observed(&self.case, value).ok()?),
        };
        Some(block.replaced_by(&lines))
    }
}

fn expected(role: &str, text: &str) -> Result<Expected> {
    match role {
        "result" => json::parse_data(text).map(Expected::Result),
        "matches" => Expected::matches(json::parse_data(text)?),
        "count" => Expected::count(&json::parse_data(text)?),
        _ => text.trim().parse().map(Expected::Error),
    }
}

impl Expected {
    /// Any expectation of the kind that `role` marks.
    fn stand_in(role: &str) -> Self {
        match role {
            "result" => Self::Result(polyq::Data::Null),
            "matches" => Self::Select(polyq::Data::Null),
            "count" => Self::Count(0),
            _ => Self::Error(polyq::Code::Syntax),
        }
    }
}

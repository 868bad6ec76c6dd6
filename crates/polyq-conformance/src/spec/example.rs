//! One example of a page: a check whose failures point into the page.

use std::cell::OnceCell;

use polyq::{Code, Data, Error, Result};

use super::bless::Edit;
use super::fence::Block;
use super::page::{Page, Snippet};
use crate::case::{Answer, Case, Expected, Refusal};
use crate::check::{Check, Judged, Task};
use crate::judge::{judge, judge_warning, observed};
use crate::{Outcome, json};

pub(super) struct Example {
    pub(super) check: Check,
    /// Where it starts in the page.
    pub(super) start: usize,
    /// `None` if it is skipped or malformed, so that nothing runs.
    query: Option<Snippet>,
    document: Option<Snippet>,
    expectation: Option<Expectation>,
    /// The edit that would make it true, once it has been found false.
    pub(super) blessing: OnceCell<Edit>,
}

struct Expectation {
    snippet: Snippet,
    /// Why its text is no expectation. The query still runs, so that an empty block can be blessed.
    unreadable: Option<Error>,
    /// The block that holds it, if it may be rewritten.
    block: Option<Block>,
}

impl Example {
    /// An example that passes if `query` parses, until it is given an expectation.
    pub(super) fn new(query: Snippet, case: Case, document: Option<Snippet>) -> Self {
        let start = query.start();
        let label = Outcome {
            dialect: Some(case.dialect),
            expression: Some(case.expression.clone()),
            ..label(&query.page, start)
        };
        Self { query: Some(query), document, ..Self::without_query(Check::new(label, Ok(case)), start) }
    }

    pub(super) fn without_query(check: Check, start: usize) -> Self {
        Self { check, start, query: None, document: None, expectation: None, blessing: OnceCell::new() }
    }

    /// A failure that no query is behind, such as a misspelt mark. `error` points into `page`.
    pub(super) fn malformed(page: &Page, error: Error) -> Self {
        let start = error.span().map_or(0, |span| span.start());
        Self::without_query(Check::new(label(page, start), Err(page.attach(error))), start)
    }

    /// A block that is marked `skip`.
    pub(super) fn skipped(block: &Snippet, why: String) -> Self {
        let start = block.start();
        let label =
            Outcome { expression: Some(block.text().trim_end().to_owned()), ..label(&block.page, start) };
        Self::without_query(Check { label, task: Task::Skip(why), is_chosen: true }, start)
    }

    /// Reads `snippet` as a `result`, `matches`, `count` or `error`, which `kind` names. Any other
    /// kind expects an error, whatever its code.
    pub(super) fn expect(&mut self, kind: &str, snippet: Snippet, block: Option<Block>) {
        let text = snippet.text();
        let (written, stand_in) = match kind {
            "result" => (json::parse_data(text).map(Expected::Result), Expected::Result(Data::Null)),
            "matches" => (json::parse_data(text).and_then(Expected::matches), Expected::Select(Data::Null)),
            "count" => (json::parse_data(text).and_then(|count| Expected::count(&count)), Expected::Count(0)),
            "error" => (text.trim().parse().map(Some).map(Expected::Error), Expected::Error(None)),
            _ => (Ok(Expected::Error(None)), Expected::Error(None)),
        };
        let unreadable = written.as_ref().err().map(|error| snippet.place(error));
        if let Task::Run(case) = &mut self.check.task {
            case.expected = written.unwrap_or(stand_in);
        }
        self.expectation = Some(Expectation { snippet, unreadable, block });
    }

    pub(super) fn expect_warning(&mut self, code: Option<Code>) {
        if let Task::Run(case) = &mut self.check.task {
            case.warning = code.or(case.warning);
        }
    }

    /// What `polyq check` says about its query, apart from the warning that it expects.
    pub(super) fn hints(&self) -> Vec<Error> {
        let Some((case, snippet)) = self.check.case().zip(self.query.as_ref()) else { return Vec::new() };
        let hints = case.query().map(|query| query.hints()).unwrap_or_default();
        hints
            .iter()
            .filter(|hint| Some(hint.code()) != case.warning)
            .map(|hint| snippet.place(hint))
            .collect()
    }

    /// An error that nobody expected is shown where it is; any other failure, at the expectation.
    fn blame(&self, case: &Case, answer: &Answer, failure: Error) -> Error {
        match (&answer.value, &self.document, &self.expectation) {
            (Ok(_), _, Some(expectation)) => expectation.snippet.place(&failure),
            (_, _, Some(expectation)) if matches!(case.expected, Expected::Error(_)) => {
                expectation.snippet.place(&failure)
            }
            (Err(Refusal::Document(error)), Some(document), _) => document.place(error),
            (Err(refusal), ..) => self.locate(refusal.error().clone()),
            (Ok(_), ..) => self.locate(failure),
        }
    }

    fn edit_for(&self, case: &Case, answer: &Answer) -> Option<Edit> {
        let block = self.expectation.as_ref()?.block.as_ref()?;
        // A block that lacks its closing fence runs on over prose, which must not be lost.
        let is_fence = |line: &str| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
        if block.contents.text().lines().any(is_fence) || judge_warning(case, answer).is_err() {
            return None;
        }
        let lines = match (&case.expected, &answer.value) {
            (Expected::Error(_), Err(refusal)) => vec![refusal.error().code().to_string()],
            (Expected::Error(_), Ok(_)) | (_, Err(_)) => return None,
            (_, Ok(value)) => json::lines(&observed(case, value).ok()?),
        };
        Some(block.replaced_by(&lines))
    }
}

impl Judged for Example {
    fn check(&self) -> &Check {
        &self.check
    }

    fn judge(&self, case: &Case, answer: &Answer) -> Result<()> {
        let unreadable = self.expectation.as_ref().and_then(|expectation| expectation.unreadable.clone());
        let wrong = || judge(case, answer).err().map(|failure| self.blame(case, answer, failure));
        let Some(failure) = unreadable.or_else(wrong) else { return Ok(()) };
        if let Some(edit) = self.edit_for(case, answer) {
            self.blessing.get_or_init(|| edit);
        }
        Err(failure)
    }

    fn locate(&self, problem: Error) -> Error {
        self.query.as_ref().map(|query| query.place(&problem)).unwrap_or(problem)
    }
}

fn label(page: &Page, offset: usize) -> Outcome {
    Outcome::at(&page.path, page.line_at(offset) + 1)
}

//! Running the examples in a specification.

mod bless;
mod each_line;
mod example;
mod fence;
mod finder;
mod marked;
mod marks;
mod page;
mod pattern;
mod sections;
mod words;

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use polyq::{Code, Dialect, Error, Format, Result};

use self::example::Example;
use self::finder::{Finder, Unmarked};
use self::page::Page;
use self::pattern::Pattern;
use crate::check::Check;
use crate::{Harness, Outcome, Report, files};

/// Runs the examples in a specification: fenced blocks with marks after their language, and
/// whatever [`assume`](Self::assume) and [`pattern`](Self::pattern) find.
///
/// ~~~~
/// let spec = tempfile::tempdir()?;
/// let page = "```js query=expr\n1 + 1\n```\n\n```json result\n3\n```\n";
/// std::fs::write(spec.path().join("sums.md"), page)?;
///
/// let report = polyq_conformance::SpecChecker::default().run(&[spec.path()])?;
/// assert_eq!(report.failures[0].position().map(|at| at.line), Some(6));
/// # Ok::<(), polyq::Error>(())
/// ~~~~
#[derive(Clone, Debug, Default)]
pub struct SpecChecker {
    unmarked: Unmarked,
    harness: Harness,
    bless: bool,
}

/// The results of running the examples.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpecReport {
    /// How many examples are true, or are known failures.
    pub passed: usize,
    /// How many of those were made true by rewriting their expected block.
    pub blessed: usize,
    /// A diagnostic for each false example and each malformed block, which points into its file.
    pub failures: Vec<Error>,
    /// An error for each file that could not be read or rewritten.
    pub unreadable: Vec<Error>,
    /// The same run as a [`Runner`](crate::Runner) reports it: with every example, the warnings,
    /// and each format.
    pub details: Report,
}

impl SpecChecker {
    /// Checks that every unmarked block in `language` parses as `dialect`. The empty language is
    /// that of bare fences.
    #[must_use]
    pub fn assume(mut self, language: impl Into<String>, dialect: Dialect) -> Self {
        self.unmarked.assumed.push((language.into(), dialect));
        self
    }

    /// Takes each line of an assumed block as a query, without a trailing `//` comment.
    #[must_use]
    pub fn each_line(mut self, each_line: bool) -> Self {
        self.unmarked.each_line = each_line;
        self
    }

    /// Finds examples in any text by a regular expression. Its group `query` is a query in
    /// `dialect`; `document`, and one of `result`, `matches`, `count` and `error`, are optional.
    ///
    /// ```
    /// let spec = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&spec, "So `2 * 3` gives 6, and `2 + 3` gives 6.")?;
    ///
    /// let checker = polyq_conformance::SpecChecker::default();
    /// let checker = checker.pattern(polyq::Dialect::Expr, r"`(?<query>.+?)` gives (?<result>\d+)")?;
    /// assert_eq!(checker.run(&[&spec])?.failures[0].position().map(|at| at.column), Some(39));
    /// # Ok::<(), polyq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `invalid-value` if it is malformed or has other groups.
    pub fn pattern(mut self, dialect: Dialect, regex: &str) -> Result<Self> {
        self.unmarked.patterns.push(Pattern::new(dialect, regex)?);
        Ok(self)
    }

    /// Assumes dialects and matches patterns only under this heading, or another that is given
    /// this way. Marked examples run wherever they are.
    #[must_use]
    pub fn section(mut self, heading: impl Into<String>) -> Self {
        self.unmarked.sections.push(heading.into());
        self
    }

    /// Chooses the implementations to test and their known failures.
    #[must_use]
    pub fn harness(self, harness: Harness) -> Self {
        Self { harness, ..self }
    }

    /// Rewrites each expected block that is wrong, and no other byte. It never turns a value into
    /// an error, or an error into a value.
    #[must_use]
    pub fn bless(self, bless: bool) -> Self {
        Self { bless, ..self }
    }

    /// Checks the files among `paths`, whatever their extensions, and the Markdown and MDX files
    /// under those that are folders. With a pattern, it checks every text file there.
    ///
    /// # Errors
    ///
    /// As [`Runner::run`](crate::Runner::run), and `invalid-value` if it is to bless the answers
    /// of several implementations.
    pub fn run(&self, paths: &[impl AsRef<Path>]) -> Result<SpecReport> {
        if self.bless && self.harness.implementations.len() > 1 {
            return Err(Error::new(
                Code::InvalidValue,
                "cannot bless the answers of several implementations",
            )
            .with_help("test only the one whose answers the examples should show"));
        }
        let mut finder = Finder::new(&self.unmarked);
        let (mut examples, mut pages) = (Vec::new(), Vec::new());
        for found in files::find(paths, |path| self.wants(path)) {
            match found.and_then(|path| Ok(Rc::new(Page::new(path.clone(), files::read_text(&path)?)))) {
                Ok(page) => {
                    let first = examples.len();
                    examples.extend(finder.examples(&page));
                    pages.extend((first < examples.len()).then_some((page, first..examples.len())));
                }
                Err(error) => examples.push(Example::without_query(Check::unreadable(error), 0)),
            }
        }
        if examples.is_empty() {
            return Err(no_example(&finder.found_nothing()));
        }

        let mut details = self.harness.run(&examples)?;
        details.warnings.extend(examples.iter().flat_map(Example::hints).chain(finder.found_nothing()));
        let mut blessed = 0;
        for (page, range) in pages.into_iter().filter(|_| self.bless) {
            match bless_page(&page, &examples[range.clone()], &mut details.outcomes[range]) {
                Ok(count) => blessed += count,
                Err(error) => details.add_unwritable(files::naming(&page.path)(error)),
            }
        }
        Ok(SpecReport::new(details, blessed))
    }

    /// Whether a file in a folder is one to check.
    fn wants(&self, path: &Path) -> bool {
        Format::from_path(path) == Some(Format::Markdown)
            || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mdx"))
            || !self.unmarked.patterns.is_empty() && !self.harness.has_file(path) && files::is_text(path)
    }
}

impl SpecReport {
    fn new(details: Report, blessed: usize) -> Self {
        // Each query on a broken document fails in the same place, which is shown once.
        let mut places = HashSet::new();
        let failures =
            details.outcomes().iter().filter(|outcome| !outcome.is_unreadable).filter_map(|outcome| {
                let failure = outcome.failure.clone()?;
                let is_new = places.insert((&outcome.implementation, &outcome.file, failure.span()));
                let tested =
                    outcome.implementation.as_ref().map(|name| format!("the implementation is `{name}`"));
                is_new.then(|| tested.iter().fold(failure, Error::with_help))
            });
        let (failures, unreadable) = (failures.collect(), details.unreadable().cloned().collect());
        Self { passed: details.passed(), blessed, failures, unreadable, details }
    }
}

/// Rewrites the expected blocks of the examples that failed, and lets them pass. Returns how many.
fn bless_page(page: &Page, examples: &[Example], outcomes: &mut [Outcome]) -> Result<usize> {
    let failed = examples.iter().zip(outcomes).filter(|(_, outcome)| outcome.failure.is_some());
    let (edits, mended): (Vec<_>, Vec<_>) =
        failed.filter_map(|(example, outcome)| Some((example.blessing.get()?, outcome))).unzip();
    if !edits.is_empty() {
        bless::rewrite(page, &edits)?;
    }
    mended.into_iter().for_each(|outcome| outcome.failure = None);
    Ok(edits.len())
}

fn no_example(reasons: &[Error]) -> Error {
    let error = Error::new(Code::InvalidValue, "found no example to run");
    if reasons.is_empty() {
        return error
            .with_help("mark a block, as in ```js query=expr, or find examples with --assume or --pattern");
    }
    reasons
        .iter()
        .flat_map(|reason| [Some(reason.message()), reason.help()])
        .flatten()
        .fold(error, Error::with_help)
}
